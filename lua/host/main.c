/* The `perch` program: a Lua state that hands its arguments to perch.cli. */
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <stdio.h>

#include "perch/lua.h"

static int run(lua_State *L) {
    char **arguments = lua_touserdata(L, 1);
    perch_error error;
    luaL_openlibs(L);
    if (perch_lua_register(L, &error) != PERCH_OK)
        return luaL_error(L, "%s", error.message);
    lua_getglobal(L, "require");
    lua_pushliteral(L, "perch.cli");
    lua_call(L, 1, 1);
    lua_newtable(L);
    for (int i = 1; arguments[i]; i++) {
        lua_pushstring(L, arguments[i]);
        lua_rawseti(L, -2, i);
    }
    lua_call(L, 1, 1);
    return 1;
}

int main(int count, char **arguments) {
    lua_State *L = count > 0 ? luaL_newstate() : NULL;
    if (!L)
        return 2;
    lua_pushcfunction(L, run);
    lua_pushlightuserdata(L, arguments);
    int status = 2;
    if (lua_pcall(L, 1, 1, 0) == LUA_OK)
        status = (int)lua_tointeger(L, -1);
    else
        fprintf(stderr, "perch: %s\n", lua_tostring(L, -1));
    lua_close(L);
    return status;
}
