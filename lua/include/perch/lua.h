/* Perch in a program that has its own Lua 5.4 state. Link with perch-lua. */
#ifndef PERCH_LUA_H
#define PERCH_LUA_H

#include "perch/context.h"

struct lua_State;

/* Lets `require "perch"` find the modules that belong with this library. Needs the package library. */
PERCH_API perch_status perch_lua_register(struct lua_State *state, perch_error *error);

/* The state's own context, for setting its jobs and cancelling its calls. NULL when out of memory. */
PERCH_API perch_context *perch_lua_context(struct lua_State *state);

#endif
