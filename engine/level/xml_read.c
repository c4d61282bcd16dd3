/* From an XML tree to a level. Sections may come in any order or nested; what is unknown is kept. */
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/number.h"
#include "base/text.h"
#include "level/level_private.h"
#include "level/xml.h"
#include "perch/file.h"
#include "perch/scene.h"

enum { LARGEST_FILE = 8 << 20, MOST_WARNINGS = 50, MOST_ATTRIBUTES = 64, MOST_UNKNOWN_ELEMENTS = 10000 };

#define GAME_FAILS "; the base game cannot load a file that has it"

typedef struct level_reader {
    const char *name;
    perch_level *level;
    perch_buffer warnings;
    int warning_count, unknown_elements;
    bool has_width, has_slingshot;
    perch_error *error;
} level_reader;

/* An attribute that an element may have. Without `number`, its text is left in `text`. */
typedef struct field {
    const char *name;
    double *number;
    bool required, seen;
    char text[64];
} field;

static const char *name_of(const xmlNode *node) {
    return (const char *)node->name;
}

#define REFUSE(reader, node, format, ...)                                                                    \
    FAIL((reader)->error, PERCH_ERROR_FORMAT, "%s:%ld: " format, (reader)->name, xmlGetLineNo(node),         \
         __VA_ARGS__)

/* Each distinct warning is given once, at its first line. */
__attribute__((format(printf, 3, 4))) static void warn(level_reader *reader, const xmlNode *node,
                                                       const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *end = text; (end = strchr(end, '\n'));)
        *end = ' ';
    if (reader->warning_count > MOST_WARNINGS ||
        (reader->warnings.data && strstr(reader->warnings.data, text)))
        return;
    buffer_format(&reader->warnings, "%s:%ld: %s\n", reader->name, xmlGetLineNo(node),
                  reader->warning_count++ < MOST_WARNINGS ? text : "further unknown things are kept too");
}

static perch_status keep(level_reader *reader, extras *kept, const char *name, const char *value) {
    return extras_set(kept, name, value) ? PERCH_OK : FAIL_MEMORY(reader->error);
}

static perch_status keep_prefixed(level_reader *reader, extras *kept, const xmlChar *prefix,
                                  const xmlChar *name, const char *value) {
    xmlChar *whole = prefix && name ? xmlBuildQName(name, prefix, NULL, 0) : xmlStrdup(name ? name : prefix);
    perch_status status = whole ? keep(reader, kept, (const char *)whole, value) : FAIL_MEMORY(reader->error);
    xmlFree(whole);
    return status;
}

/* libxml2 leaves an ampersand in a namespace's address as a character reference. */
static perch_status keep_namespace(level_reader *reader, extras *kept, const xmlNs *space) {
    xmlNode *text = space->href ? xmlStringGetNodeList(NULL, space->href) : NULL;
    const char *address = text && text->content ? (const char *)text->content : "";
    perch_status status = keep_prefixed(reader, kept, BAD_CAST "xmlns", space->prefix, address);
    xmlFreeNodeList(text);
    return status;
}

static perch_status read_field(level_reader *reader, const xmlNode *node, field *known, const char *value) {
    if (known->seen)
        return REFUSE(reader, node, "<%s> has %s twice", name_of(node), known->name);
    known->seen = true;
    value += strspn(value, " ");
    size_t length = strlen(value);
    while (length > 0 && value[length - 1] == ' ')
        length--;
    if (known->number && (length > 0 || known->required) && !number_parse(value, known->number))
        return REFUSE(reader, node, "%s of <%s> must be a number, not \"%.40s\"", known->name, name_of(node),
                      value);
    if (known->number)
        return PERCH_OK;
    if (length >= sizeof known->text)
        return REFUSE(reader, node, "%s of <%s> is too long to be a name", known->name, name_of(node));
    memcpy(known->text, value, length);
    return PERCH_OK;
}

static perch_status read_attribute(level_reader *reader, const xmlNode *node, const xmlAttr *attribute,
                                   field *fields, extras *kept) {
    static const char *const familiar[] = {"id", "aVelocity", "highScore", NULL};
    const char *name = (const char *)attribute->name;
    const char *value = attribute->children ? (const char *)attribute->children->content : "";
    for (field *known = fields; known->name && !attribute->ns; known++)
        if (text_same(known->name, name))
            return read_field(reader, node, known, value);
    if (text_find(familiar, name) < 0)
        warn(reader, node, "unknown attribute %.60s of <%.60s> is kept, and has no effect", name,
             name_of(node));
    return keep_prefixed(reader, kept, attribute->ns ? attribute->ns->prefix : NULL, attribute->name, value);
}

static perch_status read_attributes(level_reader *reader, const xmlNode *node, field *fields, extras *kept) {
    for (const xmlNs *space = node->nsDef; space; space = space->next)
        TRY(keep_namespace(reader, kept, space));
    for (const xmlAttr *next = node->properties; next; next = next->next)
        TRY(read_attribute(reader, node, next, fields, kept));
    int count = 0; /* of what is kept, since a repeated section adds to its first and is saved as one */
    for (const char *name = kept->attributes; name && *name; name = extras_next(name))
        count++;
    if (count > MOST_ATTRIBUTES)
        return REFUSE(reader, node, "<%s> has more than %d unknown attributes", name_of(node),
                      MOST_ATTRIBUTES);
    for (const field *known = fields; known->name; known++)
        if (known->required && !known->seen)
            return REFUSE(reader, node, "<%s> has no %s", name_of(node), known->name);
    return PERCH_OK;
}

/* The game's reader stumbles on comments inside its lists. */
static void strip_comments(xmlNode *node) {
    for (xmlNode *child = node->children, *next; child; child = next) {
        next = child->next;
        if (child->type == XML_COMMENT_NODE) {
            xmlUnlinkNode(child);
            xmlFreeNode(child);
        } else if (child->type == XML_ELEMENT_NODE) {
            strip_comments(child);
        }
    }
}

/* libxml2 writes these characters unescaped in a namespace, so the saved level would not read back. */
static perch_status check_namespaces(level_reader *reader, const xmlNode *node) {
    for (const xmlNs *space = node->nsDef; space; space = space->next)
        if (space->href && strpbrk((const char *)space->href, "<\t\n\r"))
            return REFUSE(reader, node, "a namespace of <%.60s> is not an address", name_of(node));
    for (const xmlNode *child = node->children; child; child = child->next)
        if (child->type == XML_ELEMENT_NODE)
            TRY(check_namespaces(reader, child));
    return PERCH_OK;
}

/* The game takes every element in its two lists, at any depth, for a bird or a piece. Items and their lists
 * are saved in those two, wherever the file had them. */
static bool is_saved_in_a_list(const xmlNode *node) {
    static const char *const parents[] = {"Birds", "Bird", "GameObjects", NULL};
    const char *parent = name_of(node->parent);
    return text_find(parents, parent) >= 0 || text_find(xml_piece_elements, parent) >= 0;
}

static perch_status keep_element(level_reader *reader, xmlNode *node, extras *kept) {
    if (++reader->unknown_elements > MOST_UNKNOWN_ELEMENTS)
        return REFUSE(reader, node, "more than %d unknown elements", MOST_UNKNOWN_ELEMENTS);
    TRY(check_namespaces(reader, node));
    warn(reader, node, "unknown element <%.60s> is kept, and Perch ignores it%s", name_of(node),
         is_saved_in_a_list(node) ? GAME_FAILS : "");
    strip_comments(node);
    xmlBuffer *text = xmlBufferCreate();
    bool whole = text && xmlBufferCCat(text, "    ") == 0 && xmlNodeDump(text, node->doc, node, 0, 0) >= 0 &&
                 xmlBufferCCat(text, "\n") == 0 &&
                 extras_add_child(kept, (const char *)xmlBufferContent(text));
    xmlBufferFree(text);
    return whole ? PERCH_OK : FAIL_MEMORY(reader->error);
}

/* Puts the file and line before a complaint from the level itself. */
static perch_status locate(level_reader *reader, const xmlNode *node, perch_status status,
                           const perch_error *cause) {
    if (status == PERCH_ERROR_MEMORY)
        return FAIL_MEMORY(reader->error);
    return status == PERCH_OK ? PERCH_OK : REFUSE(reader, node, "%s", cause->message);
}

static perch_status read_type(level_reader *reader, const xmlNode *node, perch_kind kind, const char *given,
                              perch_type *type, extras *kept) {
    static const perch_type stand_ins[] = {PERCH_SQUARE_SMALL, PERCH_PIG_SMALL, PERCH_TNT, PERCH_PLATFORM};
    int found = text_find(perch_type_names(), given);
    bool known = found >= 0 && perch_type_kind((perch_type)found) == kind;
    *type = known ? (perch_type)found : stand_ins[kind];
    if (known || (!*given && kind >= PERCH_KIND_TNT))
        return PERCH_OK;
    if (!*given)
        return REFUSE(reader, node, "<%s> has no type", name_of(node));
    warn(reader, node, "unknown %s type \"%s\" is kept, and treated as %s%s", xml_piece_elements[kind], given,
         perch_type_names()[*type], xml_game_reads_type(kind) ? GAME_FAILS : "");
    return keep(reader, kept, "type", given);
}

static perch_status read_material(level_reader *reader, const xmlNode *node, const char *given,
                                  perch_material *material, extras *kept) {
    int found = text_find(perch_material_names(), given);
    *material = found < 0 ? PERCH_WOOD : (perch_material)found;
    if (found >= 0 || !*given)
        return PERCH_OK;
    warn(reader, node, "unknown material \"%s\" is kept, and treated as wood" GAME_FAILS, given);
    return keep(reader, kept, "material", given);
}

static perch_status read_piece(level_reader *reader, const xmlNode *node, perch_kind kind, extras *kept) {
    perch_piece piece = perch_piece_make(PERCH_PLATFORM, 0, 0);
    field fields[] = {{.name = "type"},
                      {.name = "material"},
                      {.name = "x", .number = &piece.x, .required = true},
                      {.name = "y", .number = &piece.y, .required = true},
                      {.name = "rotation", .number = &piece.rotation},
                      {.name = kind == PERCH_KIND_PLATFORM ? "scaleX" : NULL, .number = &piece.scale_x},
                      {.name = "scaleY", .number = &piece.scale_y},
                      {0}};
    TRY(read_attributes(reader, node, fields, kept));
    TRY(read_type(reader, node, kind, fields[0].text, &piece.type, kept));
    if (kind == PERCH_KIND_BLOCK)
        TRY(read_material(reader, node, fields[1].text, &piece.material, kept));
    perch_error cause;
    return locate(reader, node, perch_level_add(reader->level, &piece, &cause), &cause);
}

static perch_status read_bird(level_reader *reader, const xmlNode *node, extras *kept) {
    field fields[] = {{.name = "type", .required = true}, {0}};
    TRY(read_attributes(reader, node, fields, kept));
    int found = text_find(perch_bird_names(), fields[0].text);
    if (found < 0) {
        warn(reader, node, "unknown bird \"%s\" is kept, and treated as BirdRed" GAME_FAILS, fields[0].text);
        TRY(keep(reader, kept, "type", fields[0].text));
    }
    perch_level *level = reader->level;
    perch_bird birds[PERCH_MAX_BIRDS + 1];
    for (size_t i = 0; i < level->bird_count; i++)
        birds[i] = level->birds[i];
    birds[level->bird_count] = found < 0 ? PERCH_BIRD_RED : (perch_bird)found;
    perch_error cause;
    return locate(reader, node, perch_level_set_birds(level, birds, level->bird_count + 1, &cause), &cause);
}

static perch_status read_section(level_reader *reader, const xmlNode *node, level_section section) {
    perch_scene scene = reader->level->scene;
    double width = scene.width;
    field fields[SECTION_COUNT][5] = {
        [SECTION_LEVEL] = {{.name = "width", .number = &width}},
        [SECTION_CAMERA] = {{.name = "x", .number = &scene.camera_x},
                            {.name = "y", .number = &scene.camera_y},
                            {.name = "minWidth", .number = &scene.camera_min_width},
                            {.name = "maxWidth", .number = &scene.camera_max_width}},
        [SECTION_SLINGSHOT] = {{.name = "x", .number = &scene.slingshot_x},
                               {.name = "y", .number = &scene.slingshot_y}}};
    TRY(read_attributes(reader, node, fields[section], &reader->level->sections[section]));
    if (width != floor(width) || width < 1 || width > PERCH_MAX_WIDTH)
        return REFUSE(reader, node, "width is %g; it must be a whole number from 1 to %d", width,
                      PERCH_MAX_WIDTH);
    scene.width = (int)width;
    reader->has_width |= fields[SECTION_LEVEL][0].seen;
    reader->has_slingshot |= section == SECTION_SLINGSHOT;
    reader->level->has_score |= section == SECTION_SCORE;
    perch_error cause;
    return locate(reader, node, perch_level_set_scene(reader->level, &scene, &cause), &cause);
}

static perch_status read_children(level_reader *reader, const xmlNode *parent, extras *kept);

/* A piece or a bird. Its extras are gathered apart, because the level's arrays move as they grow. */
static perch_status read_item(level_reader *reader, const xmlNode *node, int kind) {
    perch_level *level = reader->level;
    extras kept = {0};
    size_t index = kind < 0 ? level->bird_count : level->size;
    perch_status status =
        kind < 0 ? read_bird(reader, node, &kept) : read_piece(reader, node, (perch_kind)kind, &kept);
    if (status == PERCH_OK)
        status = read_children(reader, node, &kept);
    if (status == PERCH_OK)
        (kind < 0 ? level->bird_extras : level->piece_extras)[index] = kept;
    else
        extras_free(&kept);
    return status;
}

static perch_status read_element(level_reader *reader, xmlNode *node, extras *parent_kept) {
    static const char *const sections[] = {"Level",       "Camera", "Birds", "Slingshot",
                                           "GameObjects", "Score",  NULL};
    const char *name = name_of(node);
    int section = text_find(sections, name), kind = text_find(xml_piece_elements, name);
    if (text_same(name, "BirdsAmount") ||
        (text_same(name, "GameObject") && xmlHasProp(node, BAD_CAST "label")))
        return REFUSE(reader, node, "<%s> belongs to the obsolete label format, whose labels name no types",
                      name);
    if (kind >= 0 || text_same(name, "Bird"))
        return read_item(reader, node, kind);
    if (section < 0)
        return keep_element(reader, node, parent_kept);
    if (section == SECTION_LEVEL && parent_kept)
        return REFUSE(reader, node, "<%s> is inside another; a file holds one level", name);
    TRY(read_section(reader, node, (level_section)section));
    return read_children(reader, node, &reader->level->sections[section]);
}

static perch_status read_children(level_reader *reader, const xmlNode *parent, extras *kept) {
    for (xmlNode *node = parent->children; node; node = node->next) {
        if (node->type == XML_ELEMENT_NODE)
            TRY(read_element(reader, node, kept));
        else if (node->type == XML_TEXT_NODE && !xmlIsBlankNode(node))
            warn(reader, node, "stray text inside <%.60s> is left out", name_of(parent));
    }
    return PERCH_OK;
}

/* The default slingshot stands at the edge of a world of width 1, where the waiting birds have no ground. */
static void place_default_slingshot(const level_reader *reader, int default_width) {
    if (!reader->has_width)
        reader->level->scene.width = default_width;
    perch_level_seat_birds(reader->level);
}

static perch_status read_root(level_reader *reader, xmlNode *root) {
    if (!text_same(name_of(root), "Level"))
        return REFUSE(reader, root, "this is not a level: it starts with <%s>, not <Level>", name_of(root));
    reader->level = perch_level_new();
    if (!reader->level)
        return FAIL_MEMORY(reader->error);
    const int default_width = reader->level->scene.width;
    reader->level->scene.width = 1; /* the game's value when a file gives none */
    TRY(read_element(reader, root, NULL));
    if (!reader->has_slingshot)
        place_default_slingshot(reader, default_width);
    return buffer_finish(&reader->warnings, reader->error);
}

perch_status perch_level_parse(const char *bytes, size_t size, const char *name, perch_level **level,
                               perch_error *error) {
    *level = NULL;
    if (size > LARGEST_FILE)
        return FAIL(error, PERCH_ERROR_FORMAT, "%s: larger than the limit of %d bytes", name, LARGEST_FILE);
    xmlDoc *document = NULL;
    TRY(xml_parse_document(bytes, size, name, &document, error));
    level_reader reader = {.name = name, .error = error};
    perch_status status = read_root(&reader, xmlDocGetRootElement(document));
    xmlFreeDoc(document);
    if (status != PERCH_OK) {
        perch_buffer_free(&reader.warnings);
        perch_level_free(reader.level);
        return status;
    }
    reader.level->warnings = reader.warnings.data;
    *level = reader.level;
    return PERCH_OK;
}

perch_status perch_level_load(const char *path, perch_level **level, perch_error *error) {
    *level = NULL;
    perch_buffer bytes = {0};
    TRY(perch_file_read(path, LARGEST_FILE, &bytes, error));
    perch_status status = perch_level_parse(bytes.data, bytes.size, path, level, error);
    perch_buffer_free(&bytes);
    return status;
}
