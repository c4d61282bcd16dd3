#include "support/picture.h"

perch_draw_options bind_read_draw_options(lua_State *L, int index) {
    static const bind_field fields[] = {CHOICE_FIELD(perch_draw_options, format, perch_picture_format_names),
                                        INTEGER_FIELD(perch_draw_options, width, 16, PERCH_MAX_PICTURE_SIDE),
                                        INTEGER_FIELD(perch_draw_options, columns, 1, PERCH_MAX_PANELS),
                                        BOOLEAN_FIELD(perch_draw_options, crop), END_OF_FIELDS};
    perch_draw_options options = perch_draw_default_options();
    bind_read_options(L, index, fields, &options);
    return options;
}
