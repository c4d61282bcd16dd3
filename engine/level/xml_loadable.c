/* Whether the base game can load a level as the writer saves it. The game takes every element in Birds and
 * GameObjects for a bird or a piece, and looks each type and material up without checking that it exists. */
#include <string.h>

#include "base/error.h"
#include "level/level_private.h"
#include "level/xml.h"

#define CANNOT_LOAD "the base game cannot load this level, which has the unknown "

static perch_status check_children(const extras *kept, perch_error *error) {
    const char *name = kept->children ? strchr(kept->children, '<') : NULL;
    if (!name)
        return PERCH_OK;
    return FAIL(error, PERCH_ERROR_FAILED, CANNOT_LOAD "element %.*s>", (int)strcspn(name, " />"), name);
}

static perch_status check_name(const extras *kept, const char *attribute, perch_error *error) {
    const char *unknown = extras_get(kept, attribute);
    return unknown ? FAIL(error, PERCH_ERROR_FAILED, CANNOT_LOAD "%s \"%s\"", attribute, unknown) : PERCH_OK;
}

static perch_status check_piece(const perch_piece *piece, const extras *kept, perch_error *error) {
    if (xml_game_reads_type(perch_type_kind(piece->type)))
        TRY(check_name(kept, "type", error));
    if (perch_type_kind(piece->type) == PERCH_KIND_BLOCK)
        TRY(check_name(kept, "material", error));
    return check_children(kept, error);
}

perch_status perch_level_check_loadable(const perch_level *level, perch_error *error) {
    TRY(check_children(&level->sections[SECTION_BIRDS], error));
    TRY(check_children(&level->sections[SECTION_OBJECTS], error));
    for (size_t i = 0; i < level->bird_count; i++) {
        TRY(check_name(&level->bird_extras[i], "type", error));
        TRY(check_children(&level->bird_extras[i], error));
    }
    for (size_t i = 0; i < level->size; i++)
        TRY(check_piece(&level->pieces[i], &level->piece_extras[i], error));
    return PERCH_OK;
}
