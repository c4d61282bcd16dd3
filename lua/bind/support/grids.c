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
