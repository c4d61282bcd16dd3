/* perch.core.cells: each function takes what it converts, and then whether the cells are dense. */
#include "perch/cells.h"

#include "support/bind.h"

static int cells_spell(lua_State *L) {
    const char *word = bind_check_text(L, 1);
    const bool dense = lua_toboolean(L, 2);
    perch_buffer *row = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_cells_spell(word, dense, row, &error), &error);
    bind_push_buffer(L, row);
    return 1;
}

static int cells_read(lua_State *L) {
    size_t size;
    const char *row = luaL_checklstring(L, 1, &size);
    const bool dense = lua_toboolean(L, 2);
    perch_buffer *word = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_cells_read(row, size, dense, word, &error), &error);
    bind_push_buffer(L, word);
    return 1;
}

static int cells_draw(lua_State *L) {
    char image[PERCH_IMAGE_CELLS];
    perch_cells_draw(bind_check_level(L, 1), lua_toboolean(L, 2), image);
    lua_pushlstring(L, image, sizeof image);
    return 1;
}

static int cells_repair(lua_State *L) {
    size_t size;
    const char *image = luaL_checklstring(L, 1, &size);
    const bool dense = lua_toboolean(L, 2);
    if (size != PERCH_IMAGE_CELLS)
        return luaL_error(L, "an image has %d cells, not %I", PERCH_IMAGE_CELLS, (lua_Integer)size);
    perch_error error;
    bind_require(L, perch_cells_repair(image, dense, bind_new_level(L), &error), &error);
    return 1;
}

BIND_MODULE(core_cells) {
    static const luaL_Reg functions[] = {{"spell", cells_spell},
                                         {"read", cells_read},
                                         {"draw", cells_draw},
                                         {"repair", cells_repair},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    bind_set_string(L, "alphabet", perch_cells_alphabet());
    bind_set_integer(L, "side", PERCH_IMAGE_SIDE);
    return 1;
}
