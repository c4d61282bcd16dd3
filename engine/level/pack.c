/* Levels as bytes. One with nothing unknown in it is its arrays; any other is its XML. */
#include "base/buffer.h"
#include "base/error.h"
#include "level/level_private.h"

enum { PLAIN_FORM = 1 }; /* no XML begins with this byte */

static bool any_kept(const extras *list, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (list[i].attributes || list[i].children)
            return true;
    return false;
}

perch_status perch_level_pack(const perch_level *level, perch_buffer *bytes, perch_error *error) {
    if (level->has_score || any_kept(level->sections, SECTION_COUNT) ||
        any_kept(level->piece_extras, level->size) || any_kept(level->bird_extras, level->bird_count))
        return perch_level_to_xml(level, bytes, error);
    const perch_scene *scene = &level->scene;
    const int32_t counts[] = {PLAIN_FORM, scene->width, (int32_t)level->bird_count, (int32_t)level->size};
    const double view[] = {scene->camera_x,         scene->camera_y,    scene->camera_min_width,
                           scene->camera_max_width, scene->slingshot_x, scene->slingshot_y};
    buffer_append(bytes, counts, sizeof counts);
    buffer_append(bytes, view, sizeof view);
    buffer_append(bytes, level->birds, level->bird_count * sizeof *level->birds);
    buffer_append(bytes, level->pieces, level->size * sizeof *level->pieces);
    return buffer_finish(bytes, error);
}

static bool unpack_plain(byte_reader *reader, perch_level *level) {
    int32_t counts[4];
    double view[6];
    perch_bird birds[PERCH_MAX_BIRDS];
    reader_take(reader, counts, sizeof counts);
    reader_take(reader, view, sizeof view);
    size_t bird_count = (uint32_t)counts[2], size = (uint32_t)counts[3];
    if (reader->failed || bird_count > PERCH_MAX_BIRDS ||
        reader->left != bird_count * sizeof *birds + size * sizeof(perch_piece))
        return false;
    reader_take(reader, birds, bird_count * sizeof *birds);
    perch_scene scene = {counts[1], view[0], view[1], view[2], view[3], view[4], view[5]};
    bool whole = perch_level_set_scene(level, &scene, NULL) == PERCH_OK &&
                 perch_level_set_birds(level, birds, bird_count, NULL) == PERCH_OK;
    for (size_t i = 0; whole && i < size; i++) {
        perch_piece piece;
        reader_take(reader, &piece, sizeof piece);
        whole = perch_level_add(level, &piece, NULL) == PERCH_OK;
    }
    return whole;
}

perch_status perch_level_unpack(const char *bytes, size_t size, perch_level **level, perch_error *error) {
    if (size == 0 || bytes[0] != PLAIN_FORM)
        return perch_level_parse(bytes, size, "a packed level", level, error);
    *level = perch_level_new();
    if (!*level)
        return FAIL_MEMORY(error);
    if (unpack_plain(&(byte_reader){.next = bytes, .left = size}, *level))
        return PERCH_OK;
    perch_level_free(*level);
    *level = NULL;
    return FAIL(error, PERCH_ERROR_FORMAT, "a packed level is damaged");
}
