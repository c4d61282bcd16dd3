/* The level as a container, and the checks that keep bad numbers out of it. */
#include <libxml/tree.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/number.h"
#include "base/text.h"
#include "level/level_private.h"

perch_level *perch_level_new(void) {
    perch_level *level = calloc(1, sizeof *level);
    if (level)
        level->scene = (perch_scene){.width = 2,
                                     .camera_y = 2,
                                     .camera_min_width = 20,
                                     .camera_max_width = 30,
                                     .slingshot_x = -8,
                                     .slingshot_y = -2.5};
    return level;
}

static void free_birds(perch_level *level) {
    for (size_t i = 0; i < level->bird_count; i++)
        extras_free(&level->bird_extras[i]);
    free(level->bird_extras);
    free(level->birds);
}

void perch_level_free(perch_level *level) {
    if (!level)
        return;
    for (int i = 0; i < SECTION_COUNT; i++)
        extras_free(&level->sections[i]);
    for (size_t i = 0; i < level->size; i++)
        extras_free(&level->piece_extras[i]);
    free(level->piece_extras);
    free(level->pieces);
    free_birds(level);
    free(level->warnings);
    free(level);
}

static bool reserve_pieces(perch_level *level, size_t count) {
    return array_reserve(&level->pieces, &level->piece_capacity, count, sizeof *level->pieces) &&
           array_reserve(&level->piece_extras, &level->extras_capacity, count, sizeof *level->piece_extras);
}

perch_level *perch_level_copy(const perch_level *level) {
    perch_level *copy = perch_level_new();
    if (!copy)
        return NULL;
    copy->scene = level->scene;
    copy->has_score = level->has_score;
    bool whole = reserve_pieces(copy, level->size) &&
                 perch_level_set_birds(copy, level->birds, level->bird_count, NULL) == PERCH_OK;
    for (int i = 0; whole && i < SECTION_COUNT; i++)
        whole = extras_copy(&copy->sections[i], &level->sections[i]);
    for (size_t i = 0; whole && i < level->size; i++) {
        copy->pieces[copy->size++] = level->pieces[i];
        whole = extras_copy(&copy->piece_extras[i], &level->piece_extras[i]);
    }
    for (size_t i = 0; whole && i < level->bird_count; i++)
        whole = extras_copy(&copy->bird_extras[i], &level->bird_extras[i]);
    if (whole)
        return copy;
    perch_level_free(copy);
    return NULL;
}

static perch_status check_number(const char *name, double value, double limit, perch_error *error) {
    if (fabs(value) <= limit)
        return PERCH_OK;
    return FAIL(error, PERCH_ERROR_ARGUMENT, "%s is %g; it must be within %.0f of 0", name, value, limit);
}

perch_scene perch_level_scene(const perch_level *level) {
    return level->scene;
}

perch_status perch_level_set_scene(perch_level *level, const perch_scene *scene, perch_error *error) {
    if (scene->width < 1 || scene->width > PERCH_MAX_WIDTH)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "width is %d; it must be from 1 to %d", scene->width,
                    PERCH_MAX_WIDTH);
    const double numbers[] = {scene->camera_x,         scene->camera_y,    scene->camera_min_width,
                              scene->camera_max_width, scene->slingshot_x, scene->slingshot_y};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        TRY(check_number("a camera or slingshot value", numbers[i], PERCH_MAX_COORDINATE, error));
    level->scene = *scene;
    return PERCH_OK;
}

const perch_piece *perch_level_pieces(const perch_level *level) {
    return level->pieces;
}

size_t perch_level_size(const perch_level *level) {
    return level->size;
}

size_t perch_level_count(const perch_level *level, perch_kind kind) {
    size_t count = 0;
    for (size_t i = 0; i < level->size; i++)
        count += perch_type_kind(level->pieces[i].type) == kind;
    return count;
}

/* Checks a piece, and clears the fields that its kind does not have. */
static perch_status admit(const perch_piece *given, perch_piece *piece, perch_error *error) {
    *piece = *given;
    if ((unsigned)piece->type >= PERCH_TYPE_COUNT || (unsigned)piece->material >= PERCH_MATERIAL_COUNT)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a piece has no such type or material");
    if (perch_type_kind(piece->type) != PERCH_KIND_BLOCK)
        piece->material = PERCH_WOOD;
    if (piece->type != PERCH_PLATFORM)
        piece->scale_x = piece->scale_y = 1;
    TRY(check_number("x", piece->x, PERCH_MAX_COORDINATE, error));
    TRY(check_number("y", piece->y, PERCH_MAX_COORDINATE, error));
    TRY(check_number("rotation", piece->rotation, PERCH_MAX_COORDINATE, error));
    TRY(check_number("the x scale", piece->scale_x, PERCH_MAX_SCALE, error));
    return check_number("the y scale", piece->scale_y, PERCH_MAX_SCALE, error);
}

static perch_status check_index(const perch_level *level, size_t index, perch_error *error) {
    if (index < level->size)
        return PERCH_OK;
    return FAIL(error, PERCH_ERROR_ARGUMENT, "no piece at index %zu of %zu", index, level->size);
}

perch_status perch_level_add(perch_level *level, const perch_piece *piece, perch_error *error) {
    perch_piece admitted;
    TRY(admit(piece, &admitted, error));
    if (level->size == PERCH_MAX_PIECES)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a level holds at most %d pieces", PERCH_MAX_PIECES);
    if (!reserve_pieces(level, level->size + 1))
        return FAIL_MEMORY(error);
    level->piece_extras[level->size] = (extras){0};
    level->pieces[level->size++] = admitted;
    return PERCH_OK;
}

perch_status perch_level_set(perch_level *level, size_t index, const perch_piece *piece, perch_error *error) {
    perch_piece admitted;
    TRY(check_index(level, index, error));
    TRY(admit(piece, &admitted, error));
    const perch_piece *old = &level->pieces[index];
    extras *kept = &level->piece_extras[index];
    bool retyped = admitted.type != old->type;
    if ((retyped && !extras_set(kept, "type", NULL)) ||
        ((retyped || admitted.material != old->material) && !extras_set(kept, "material", NULL)))
        return FAIL_MEMORY(error);
    level->pieces[index] = admitted;
    return PERCH_OK;
}

void perch_level_remove(perch_level *level, size_t index) {
    if (index >= level->size)
        return;
    extras_free(&level->piece_extras[index]);
    size_t after = --level->size - index;
    memmove(&level->pieces[index], &level->pieces[index + 1], after * sizeof *level->pieces);
    memmove(&level->piece_extras[index], &level->piece_extras[index + 1], after * sizeof(extras));
}

const perch_bird *perch_level_birds(const perch_level *level) {
    return level->birds;
}

size_t perch_level_bird_count(const perch_level *level) {
    return level->bird_count;
}

perch_status perch_level_set_birds(perch_level *level, const perch_bird *birds, size_t count,
                                   perch_error *error) {
    if (count > PERCH_MAX_BIRDS)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a level holds at most %d birds", PERCH_MAX_BIRDS);
    for (size_t i = 0; i < count; i++)
        if ((unsigned)birds[i] >= PERCH_BIRD_COUNT)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "bird %zu has no such type", i + 1);
    perch_bird *copied = calloc(count + 1, sizeof *copied);
    extras *kept = calloc(count + 1, sizeof *kept);
    if (!copied || !kept) {
        free(copied);
        free(kept);
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        copied[i] = birds[i];
        if (i < level->bird_count && level->birds[i] == birds[i]) {
            kept[i] = level->bird_extras[i];
            level->bird_extras[i] = (extras){0};
        }
    }
    free_birds(level);
    level->birds = copied;
    level->bird_extras = kept;
    level->bird_count = count;
    return PERCH_OK;
}

const char *perch_level_attribute(const perch_level *level, size_t index, const char *name) {
    return index < level->size ? extras_get(&level->piece_extras[index], name) : NULL;
}

static bool is_xml_text(const char *text) {
    for (const char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' && *at != '\t' && *at != '\n' && *at != '\r')
            return false;
    return xmlCheckUTF8((const xmlChar *)text);
}

perch_status perch_level_set_attribute(perch_level *level, size_t index, const char *name, const char *value,
                                       perch_error *error) {
    static const char *const own[] = {"type", "material", "x", "y", "rotation", "scaleX", "scaleY", NULL};
    TRY(check_index(level, index, error));
    if (!is_xml_text(name) || xmlValidateNCName((const xmlChar *)name, 0) != 0 || text_find(own, name) >= 0)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "'%s' cannot be the name of an added attribute", name);
    if (value && !is_xml_text(value))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the value of '%s' is not text that XML can hold", name);
    return extras_set(&level->piece_extras[index], name, value) ? PERCH_OK : FAIL_MEMORY(error);
}

const char *perch_level_warnings(const perch_level *level) {
    return level->warnings ? level->warnings : "";
}
