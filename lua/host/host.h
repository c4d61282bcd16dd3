/* What only the program gives to Lua, as the module perch.host. */
#ifndef PERCH_HOST_H
#define PERCH_HOST_H

#include <lauxlib.h>
#include <lua.h>

/* protect(f, handler, ...) calls f so that Ctrl-C stops it. It gives "done", "failed" or "interrupted",
 * then the results or the handler's message. */
int host_protect(lua_State *L);

/* read_line(prompt, completer) gives a line, false for Ctrl-C, or nothing for Ctrl-D. */
int host_read_line(lua_State *L);

/* history("add", line), history("load", path) or history("save", path) */
int host_history(lua_State *L);

/* terminal_size() gives the columns and the rows. */
int host_terminal_size(lua_State *L);

#endif
