/* What only the program gives to Lua, as the module perch.host. */
#ifndef PERCH_HOST_H
#define PERCH_HOST_H

#include <lauxlib.h>
#include <lua.h>

/* protect(f, handler, ...) calls f so that Ctrl-C stops it. It gives "done", "failed" or "interrupted",
 * then the results or the handler's message. */
int host_protect(lua_State *L);

#endif
