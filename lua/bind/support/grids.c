#include "support/grids.h"

#include <string.h>

const char *bind_check_grids(lua_State *L, int index, size_t cells, size_t *count) {
    index = lua_absindex(L, index);
    *count = bind_list_size(L, index, "the grids");
    char *grids = bind_scratch(L, *count, cells);
    for (size_t i = 0; i < *count; i++) {
        if (lua_rawgeti(L, index, (lua_Integer)i + 1) != LUA_TSTRING || lua_rawlen(L, -1) != cells)
            luaL_error(L, "grid %I must be a string of %I bytes", (lua_Integer)i + 1, (lua_Integer)cells);
        memcpy(grids + i * cells, lua_tostring(L, -1), cells);
        lua_pop(L, 1);
    }
    return grids;
}

perch_tiles bind_check_tiles(lua_State *L, int index) {
    index = lua_absindex(L, index);
    bind_option(L, index, "columns");
    const lua_Integer columns = lua_tointeger(L, -1);
    const size_t size = bind_option(L, index, "cells") == LUA_TSTRING ? lua_rawlen(L, -1) : 0;
    if (size == 0 || size > PERCH_TILES_MAX_CELLS || columns < 1 || size % (size_t)columns != 0) {
        luaL_error(L, "expected a tile level");
        return (perch_tiles){0};
    }
    const perch_tiles level = {(int)(size / (size_t)columns), (int)columns, lua_tostring(L, -1)};
    lua_pop(L, 2);
    return level;
}

const perch_tiles *bind_check_tile_levels(lua_State *L, int index, size_t *count) {
    *count = bind_list_size(L, index, "the levels");
    perch_tiles *levels = bind_scratch(L, *count, sizeof *levels);
    for (size_t i = 0; i < *count; i++) {
        lua_rawgeti(L, index, (lua_Integer)i + 1);
        levels[i] = bind_check_tiles(L, -1);
        lua_pop(L, 1);
    }
    return levels;
}
