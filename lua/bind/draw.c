/* perch.core.draw: pictures as bytes. perch.draw checks the options and writes the files. */
#include "perch/draw.h"

#include "support/bind.h"

static double number_at(lua_State *L, const char *name, double otherwise) {
    double value = bind_option(L, -1, name) == LUA_TNUMBER ? lua_tonumber(L, -1) : otherwise;
    lua_pop(L, 1);
    return value;
}

static bool flag_at(lua_State *L, const char *name) {
    bind_option(L, -1, name);
    bool value = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return value;
}

/* Reads the result of settling that is on top of the stack. */
static void read_endings(lua_State *L, const perch_level *level, perch_ending *endings) {
    size_t size = perch_level_size(level);
    bind_option(L, -1, "pieces");
    if (bind_list_size(L, -1, "the pieces of 'settled'") != size)
        luaL_error(L, "'settled' is of another level: this one has %I pieces", (lua_Integer)size);
    for (size_t i = 0; i < size; i++) {
        const perch_piece *piece = &perch_level_pieces(level)[i];
        lua_rawgeti(L, -1, (lua_Integer)i + 1);
        endings[i] = (perch_ending){number_at(L, "x", piece->x), number_at(L, "y", piece->y),
                                    number_at(L, "rotation", piece->rotation), flag_at(L, "fell"),
                                    flag_at(L, "broken")};
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
}

/* Takes levels, their captions, their results of settling, and options. */
static int draw_levels(lua_State *L) {
    static const bind_field fields[] = {CHOICE_FIELD(perch_draw_options, format, perch_picture_format_names),
                                        INTEGER_FIELD(perch_draw_options, width, 16, PERCH_MAX_PICTURE_SIDE),
                                        INTEGER_FIELD(perch_draw_options, columns, 1, PERCH_MAX_PANELS),
                                        BOOLEAN_FIELD(perch_draw_options, crop), END_OF_FIELDS};
    perch_draw_options options = perch_draw_default_options();
    bind_read_options(L, 4, fields, &options);
    luaL_checktype(L, 2, LUA_TTABLE);
    luaL_checktype(L, 3, LUA_TTABLE);
    size_t count, pieces = 0;
    const perch_level **levels = bind_check_levels(L, 1, &count);
    for (size_t i = 0; i < count && i < PERCH_MAX_PANELS; i++)
        pieces += perch_level_size(levels[i]);
    perch_panel *panels = bind_scratch(L, count, sizeof *panels);
    perch_ending *endings = bind_scratch(L, pieces, sizeof *endings);
    for (size_t i = 0; i < count && i < PERCH_MAX_PANELS; i++) {
        panels[i].level = levels[i];
        if (lua_rawgeti(L, 2, (lua_Integer)i + 1) == LUA_TSTRING)
            panels[i].caption = lua_tostring(L, -1);
        if (lua_rawgeti(L, 3, (lua_Integer)i + 1) == LUA_TTABLE) {
            read_endings(L, levels[i], endings);
            panels[i].endings = endings;
            endings += perch_level_size(levels[i]);
        }
        lua_pop(L, 2);
    }
    perch_error error;
    perch_buffer *picture = bind_new_buffer(L);
    bind_require(L, perch_draw_levels(bind_context(L), panels, count, &options, picture, &error), &error);
    bind_push_buffer(L, picture);
    return 1;
}

BIND_MODULE(core_draw) {
    static const luaL_Reg functions[] = {{"levels", draw_levels}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
