/* The `perch` program: a Lua state that hands its arguments to perch.cli. */
#include <lualib.h>
#include <sched.h>
#include <stdio.h>

#include "host.h"
#include "perch/lua.h"

/* As it loads, OpenBLAS starts a spinning thread for each core it sees, and Perch never uses them. So the
 * program shows one core until its libraries have loaded. The environment cannot be changed that early. */
static cpu_set_t all_cores;

static void hide_cores(void) {
    int current = sched_getcpu();
    if (current < 0 || sched_getaffinity(0, sizeof all_cores, &all_cores) != 0)
        return;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(current, &one);
    sched_setaffinity(0, sizeof one, &one);
}

__attribute__((used, section(".preinit_array"))) static void (*const before_libraries)(void) = hide_cores;

static void show_cores(void) {
    if (CPU_COUNT(&all_cores) > 0)
        sched_setaffinity(0, sizeof all_cores, &all_cores);
}

static int open_host(lua_State *L) {
    static const luaL_Reg functions[] = {{"protect", host_protect},
                                         {"read_line", host_read_line},
                                         {"history", host_history},
                                         {"terminal_size", host_terminal_size},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}

static int run(lua_State *L) {
    char **arguments = lua_touserdata(L, 1);
    perch_error error;
    luaL_openlibs(L);
    if (perch_lua_register(L, &error) != PERCH_OK)
        return luaL_error(L, "%s", error.message);
    luaL_requiref(L, "perch.host", open_host, false);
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
    show_cores();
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
