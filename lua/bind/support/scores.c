#include "support/scores.h"

double *bind_check_scores(lua_State *L, int index, const char *what, size_t *count) {
    index = lua_absindex(L, index);
    *count = bind_list_size(L, index, what);
    double *scores = bind_scratch(L, *count, sizeof *scores);
    for (size_t i = 0; i < *count; i++) {
        if (lua_rawgeti(L, index, (lua_Integer)i + 1) != LUA_TNUMBER)
            luaL_error(L, "item %I of %s must be a number, not %s", (lua_Integer)i + 1, what,
                       luaL_typename(L, -1));
        scores[i] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    return scores;
}

void bind_push_places(lua_State *L, const size_t *places, size_t count) {
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        lua_pushinteger(L, (lua_Integer)places[i] + 1);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}
