/* perch.core.bounded: the parts of perch.workers.sandbox.bounded that Lua would make slow. */
#include "support/bind.h"

enum { FEW_ARGUMENTS = 8, MOST_BYTES = 1 << 25 };
enum { WRAPPED = 1, BYTES_PER_ARGUMENT };

/* The order of table.sort as a function, so that each comparison is a call, which the guard sees. */
static int bounded_less(lua_State *L) {
    lua_settop(L, 2);
    lua_pushboolean(L, lua_compare(L, 1, 2, LUA_OPLT));
    return 1;
}

static int call_if_light(lua_State *L) {
    const int count = lua_gettop(L);
    if (count > FEW_ARGUMENTS) {
        double bytes = count * lua_tonumber(L, lua_upvalueindex(BYTES_PER_ARGUMENT));
        for (int i = 1; i <= count; i++)
            if (lua_type(L, i) == LUA_TSTRING)
                bytes += (double)lua_rawlen(L, i);
        if (bytes > MOST_BYTES)
            return luaL_error(L, "these arguments could take too long, for a restricted script");
    }
    return lua_tocfunction(L, lua_upvalueindex(WRAPPED))(L);
}

/* variadic(f, bytes) gives a version of a library function that refuses too much to read. One long string
 * can be passed a million times at no cost in memory. Each argument counts as `bytes` more than it holds. */
static int bounded_variadic(lua_State *L) {
    luaL_argcheck(L, lua_iscfunction(L, WRAPPED) && !lua_getupvalue(L, WRAPPED, 1), WRAPPED,
                  "C function without upvalues expected");
    bind_check_finite(L, BYTES_PER_ARGUMENT);
    lua_settop(L, BYTES_PER_ARGUMENT);
    lua_pushcclosure(L, call_if_light, BYTES_PER_ARGUMENT);
    return 1;
}

BIND_MODULE(core_bounded) {
    static const luaL_Reg functions[] = {
        {"less", bounded_less}, {"variadic", bounded_variadic}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
