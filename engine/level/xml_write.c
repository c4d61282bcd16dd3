/* The writer. The game's reader wants its sections in this order, whitespace between all elements,
 * end tags on Birds and GameObjects, and a type on every object. */
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/number.h"
#include "level/level_private.h"
#include "level/xml.h"
#include "perch/file.h"

static void write_attribute(perch_buffer *xml, const char *name, const char *value) {
    buffer_format(xml, " %s=\"", name);
    while (*value) {
        size_t plain = strcspn(value, "&<>\"\t\n\r");
        buffer_append(xml, value, plain);
        value += plain;
        if (*value)
            buffer_format(xml, "&#%d;", *value++);
    }
    buffer_text(xml, "\"");
}

static void write_number(perch_buffer *xml, const char *name, double value) {
    char text[NUMBER_TEXT_SIZE];
    write_attribute(xml, name, number_format(value, text));
}

/* The name that the file gave, where the engine only has a stand-in for it. */
static void write_name(perch_buffer *xml, const extras *kept, const char *attribute, const char *known) {
    const char *given = extras_get(kept, attribute);
    write_attribute(xml, attribute, given ? given : known);
}

static bool is_namespace(const char *name) {
    return strcmp(name, "xmlns") == 0 || strncmp(name, "xmlns:", strlen("xmlns:")) == 0;
}

static void write_some_attributes(perch_buffer *xml, const extras *kept, const char *const *written,
                                  bool namespaces) {
    for (const char *name = kept->attributes; name && *name; name = extras_next(name)) {
        bool repeated = false;
        for (size_t i = 0; written && written[i]; i++)
            repeated = repeated || strcmp(written[i], name) == 0;
        if (!repeated && is_namespace(name) == namespaces)
            write_attribute(xml, name, name + strlen(name) + 1);
    }
}

/* Namespaces come first, as the reader meets them, so that a saved level saves the same again. */
static void write_kept_attributes(perch_buffer *xml, const extras *kept, const char *const *written) {
    write_some_attributes(xml, kept, written, true);
    write_some_attributes(xml, kept, written, false);
}

static void close_element(perch_buffer *xml, const char *name, const extras *kept,
                          const char *const *written) {
    write_kept_attributes(xml, kept, written);
    if (kept->children)
        buffer_format(xml, ">\n%s    </%s>\n", kept->children, name);
    else
        buffer_text(xml, " />\n");
}

static void open_list(perch_buffer *xml, const char *start, const extras *kept) {
    buffer_text(xml, start);
    write_kept_attributes(xml, kept, NULL);
    buffer_text(xml, ">\n");
}

static void close_list(perch_buffer *xml, const char *end, const extras *kept) {
    buffer_text(xml, kept->children ? kept->children : "");
    buffer_text(xml, end);
}

static void write_piece(perch_buffer *xml, const perch_piece *piece, const extras *kept) {
    perch_kind kind = perch_type_kind(piece->type);
    const char *written[] = {"type", NULL, NULL, NULL};
    buffer_format(xml, "    <%s", xml_piece_elements[kind]);
    write_name(xml, kept, "type", perch_type_names()[piece->type]);
    if (kind == PERCH_KIND_BLOCK) {
        write_name(xml, kept, "material", perch_material_names()[piece->material]);
        written[1] = "material";
    }
    write_number(xml, "x", piece->x);
    write_number(xml, "y", piece->y);
    write_number(xml, "rotation", piece->rotation);
    if (piece->scale_x != 1 || piece->scale_y != 1) {
        write_number(xml, "scaleX", piece->scale_x);
        write_number(xml, "scaleY", piece->scale_y);
        written[1] = "scaleX";
        written[2] = "scaleY";
    }
    close_element(xml, xml_piece_elements[kind], kept, written);
}

static void write_birds(perch_buffer *xml, const perch_level *level) {
    static const char *const written[] = {"type", NULL};
    open_list(xml, "  <Birds", &level->sections[SECTION_BIRDS]);
    for (size_t i = 0; i < level->bird_count; i++) {
        buffer_text(xml, "    <Bird");
        write_name(xml, &level->bird_extras[i], "type", perch_bird_names()[level->birds[i]]);
        close_element(xml, "Bird", &level->bird_extras[i], written);
    }
    close_list(xml, "  </Birds>\n", &level->sections[SECTION_BIRDS]);
}

perch_status perch_level_to_xml(const perch_level *level, perch_buffer *xml, perch_error *error) {
    const perch_scene *scene = &level->scene;
    const extras *sections = level->sections;
    buffer_format(xml, "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<Level width=\"%d\"", scene->width);
    open_list(xml, "", &sections[SECTION_LEVEL]);

    buffer_text(xml, "  <Camera");
    write_number(xml, "x", scene->camera_x);
    write_number(xml, "y", scene->camera_y);
    write_number(xml, "minWidth", scene->camera_min_width);
    write_number(xml, "maxWidth", scene->camera_max_width);
    close_element(xml, "Camera", &sections[SECTION_CAMERA], NULL);
    if (level->has_score) {
        buffer_text(xml, "  <Score");
        close_element(xml, "Score", &sections[SECTION_SCORE], NULL);
    }
    write_birds(xml, level);

    buffer_text(xml, "  <Slingshot");
    write_number(xml, "x", scene->slingshot_x);
    write_number(xml, "y", scene->slingshot_y);
    close_element(xml, "Slingshot", &sections[SECTION_SLINGSHOT], NULL);

    open_list(xml, "  <GameObjects", &sections[SECTION_OBJECTS]);
    for (size_t i = 0; i < level->size; i++)
        write_piece(xml, &level->pieces[i], &level->piece_extras[i]);
    close_list(xml, "  </GameObjects>\n", &sections[SECTION_OBJECTS]);
    close_list(xml, "</Level>\n", &sections[SECTION_LEVEL]);
    return buffer_finish(xml, error);
}

perch_status perch_level_save(const perch_level *level, const char *path, perch_error *error) {
    perch_buffer xml = {0};
    TRY(perch_level_to_xml(level, &xml, error));
    perch_status status = perch_file_write(path, xml.data, xml.size, error);
    perch_buffer_free(&xml);
    return status;
}
