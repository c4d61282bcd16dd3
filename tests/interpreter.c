/* Stands in for lua5.4 in a build with sanitizers, whose runtime must be in the program from its start.
 * Preloading it instead would reach every shell, compiler and browser that the specs start. */
#include <dlfcn.h>
#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>

/* Libraries stay loaded, or LeakSanitizer would take what their globals hold for leaks. */
__attribute__((visibility("default"))) int dlclose(void *handle) {
    (void)handle;
    return 0;
}

int main(int count, char **arguments) {
    lua_State *L = count > 1 ? luaL_newstate() : NULL;
    if (!L)
        return 2;
    luaL_openlibs(L);
    lua_newtable(L);
    for (int i = 0; i < count; i++) {
        lua_pushstring(L, arguments[i]);
        lua_rawseti(L, -2, i - 1);
    }
    lua_setglobal(L, "arg");
    int failed = luaL_dofile(L, arguments[1]);
    if (failed)
        fprintf(stderr, "%s\n", lua_tostring(L, -1));
    lua_close(L);
    return failed;
}
