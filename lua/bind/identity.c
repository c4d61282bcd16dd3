/* perch.core.identity: tells whether two paths lead to one file, through any links. */
#include <sys/stat.h>

#include "support/bind.h"

/* A string that only this file has, or nothing if there is no such file. */
static int identity_of(lua_State *L) {
    struct stat facts;
    if (stat(bind_check_text(L, 1), &facts) != 0)
        return 0;
    lua_pushfstring(L, "%I:%I", (lua_Integer)facts.st_dev, (lua_Integer)facts.st_ino);
    return 1;
}

BIND_MODULE(core_identity) {
    static const luaL_Reg functions[] = {{"of", identity_of}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
