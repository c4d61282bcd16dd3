/* A program with its own Lua state. It gives a stranger's fitness script a function to call, shows the
 * progress of an evolution, and cancels it. Usage: host FITNESS.lua, such as host_fitness.lua */
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <perch/lua.h>
#include <stdio.h>

enum { CANCEL_AFTER = 3 };

static const char program[] =
    "local path, price_of, show_progress = ...\n"
    "local perch = require 'perch'\n"
    "perch.progress.listen(show_progress)\n"
    "local fitness = perch.fitness.load(path, { restricted = true, globals = { price_of = price_of } })\n"
    "perch.evolve.run { fitness = fitness, generations = 100, population = 8 }\n";

/* What the host knows and Perch does not. */
static int price_of(lua_State *L) {
    static const char *const materials[] = {"ice", "wood", "stone", NULL};
    lua_pushinteger(L, 1 + luaL_checkoption(L, 1, NULL, materials));
    return 1;
}

static int show_progress(lua_State *L) {
    lua_getfield(L, 1, "done");
    lua_getfield(L, 1, "total");
    lua_Number done = lua_tonumber(L, -2);
    printf("generation %.0f of %.0f\n", done, lua_tonumber(L, -1));
    if (done >= CANCEL_AFTER) /* a Cancel button may do this from any thread */
        perch_context_set_cancelled(perch_lua_context(L), true);
    return 0;
}

static int evolve(lua_State *L, const char *path) {
    perch_error error;
    luaL_openlibs(L);
    if (perch_lua_register(L, &error) != PERCH_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    luaL_loadstring(L, program);
    lua_pushstring(L, path);
    lua_pushcfunction(L, price_of);
    lua_pushcfunction(L, show_progress);
    if (lua_pcall(L, 3, 0, 0) == LUA_OK)
        return 0;

    perch_context *context = perch_lua_context(L);
    if (!perch_context_cancelled(context)) {
        fprintf(stderr, "%s\n", lua_tostring(L, -1));
        return 1;
    }
    perch_context_set_cancelled(context, false); /* the state is ready for its next call */
    puts("cancelled");
    return 0;
}

int main(int count, char **arguments) {
    if (count != 2) {
        fputs("usage: host FITNESS.lua\n", stderr);
        return 2;
    }
    lua_State *L = luaL_newstate();
    if (!L)
        return 1;
    int status = evolve(L, arguments[1]);
    lua_close(L);
    return status;
}
