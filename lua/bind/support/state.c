/* What a Lua state has once: its context, and the paths to the modules. */
#include <stdio.h>
#include <string.h>

#include "perch/file.h"
#include "perch/lua.h"
#include "support/bind.h"

static void destroy_context(void *context) {
    perch_context_free(context);
}

static const bind_type context_type = {.name = "perch.Context", .destroy = destroy_context};

perch_context *bind_context(lua_State *L) {
    if (lua_rawgetp(L, LUA_REGISTRYINDEX, &context_type) == LUA_TNIL) {
        lua_pop(L, 1);
        void **slot = bind_new(L, &context_type);
        *slot = bind_allocated(L, perch_context_new(0));
        lua_pushvalue(L, -1);
        lua_rawsetp(L, LUA_REGISTRYINDEX, &context_type);
    }
    perch_context *context =
        lua_islightuserdata(L, -1) ? lua_touserdata(L, -1) : bind_check(L, -1, &context_type);
    lua_pop(L, 1);
    return context;
}

void bind_share_context(lua_State *L, perch_context *context) {
    lua_pushlightuserdata(L, context);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &context_type);
}

const char *bind_push_prefix(lua_State *L) {
    perch_buffer *shipped = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_shipped_path("", shipped, &error), &error);
    const char *prefix = lua_pushlstring(L, shipped->data, shipped->size - strlen("/share/perch/"));
    lua_remove(L, -2);
    return prefix;
}

/* Puts the string on top of the stack before a search path of the package table at index 1. */
static void prepend_path(lua_State *L, const char *name) {
    lua_getfield(L, 1, name);
    lua_concat(L, 2);
    lua_setfield(L, 1, name);
}

static int add_paths(lua_State *L) {
    if (lua_getglobal(L, "package") != LUA_TTABLE)
        return luaL_error(L, "Perch needs Lua's package library; call luaL_openlibs first");
    const char *prefix = bind_push_prefix(L);
    lua_pushfstring(L, "%s/share/lua/5.4/?.lua;%s/share/lua/5.4/?/init.lua;", prefix, prefix);
    prepend_path(L, "path");
    lua_pushfstring(L, "%s/lib/lua/5.4/?.so;", prefix);
    prepend_path(L, "cpath");
    return 0;
}

perch_status perch_lua_register(lua_State *state, perch_error *error) {
    lua_pushcfunction(state, add_paths);
    if (lua_pcall(state, 0, 0, 0) == LUA_OK)
        return PERCH_OK;
    if (error) {
        error->status = PERCH_ERROR_FAILED;
        snprintf(error->message, sizeof error->message, "%s", lua_tostring(state, -1));
    }
    lua_pop(state, 1);
    return PERCH_ERROR_FAILED;
}

static int push_context(lua_State *L) {
    lua_pushlightuserdata(L, bind_context(L));
    return 1;
}

perch_context *perch_lua_context(lua_State *state) {
    lua_pushcfunction(state, push_context);
    perch_context *context = lua_pcall(state, 0, 1, 0) == LUA_OK ? lua_touserdata(state, -1) : NULL;
    lua_pop(state, 1);
    return context;
}
