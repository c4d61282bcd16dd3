/* perch.core.spelling: lets the Lua half suggest names as the bindings do. */
#include "support/bind.h"

static int distance(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)bind_edit_distance(luaL_checkstring(L, 1), luaL_checkstring(L, 2)));
    return 1;
}

BIND_MODULE(core_spelling) {
    static const luaL_Reg functions[] = {{"distance", distance}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
