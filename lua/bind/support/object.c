/* The one registrar for every type of userdata. The other support files build on it, and it calls none. */
#include <string.h>

#include "support/bind.h"

typedef struct box {
    void *object;
    bool busy;
} box;

static const bind_type *own_type(lua_State *L) {
    return lua_touserdata(L, lua_upvalueindex(1));
}

static int close_object(lua_State *L) {
    const bind_type *type = own_type(L);
    box *held = luaL_checkudata(L, 1, type->name);
    if (held->busy)
        return luaL_error(L, "this %s is in use and cannot be closed", type->name);
    void *object = held->object;
    held->object = NULL;
    if (object)
        type->destroy(object);
    return 0;
}

static int describe_object(lua_State *L) {
    const bind_type *type = own_type(L);
    const box *held = luaL_checkudata(L, 1, type->name);
    if (held->object && type->describe)
        type->describe(L, held->object);
    else
        lua_pushfstring(L, held->object ? "%s" : "%s (closed)", type->name);
    return 1;
}

static int pack_object(lua_State *L) {
    own_type(L)->pack(L, bind_check(L, 1, own_type(L)));
    return 1;
}

static int unpack_object(lua_State *L) {
    size_t size;
    const char *bytes = luaL_checklstring(L, 1, &size);
    own_type(L)->unpack(L, bytes, size);
    return 1;
}

static void set_function(lua_State *L, const char *name, lua_CFunction function, const bind_type *type) {
    lua_pushlightuserdata(L, (void *)type);
    lua_pushcclosure(L, function, 1);
    lua_setfield(L, -2, name);
}

/* Fills the metatable before publishing it, so that running out of memory leaves no half-made type. */
static void push_metatable(lua_State *L, const bind_type *type) {
    if (luaL_getmetatable(L, type->name) == LUA_TTABLE)
        return;
    lua_pop(L, 1);
    lua_newtable(L);
    lua_pushstring(L, type->name);
    lua_setfield(L, -2, "__name");
    set_function(L, "__gc", close_object, type);
    set_function(L, "__close", close_object, type);
    set_function(L, "__tostring", describe_object, type);
    if (type->pack) {
        set_function(L, "__pack", pack_object, type);
        set_function(L, "__unpack", unpack_object, type);
        lua_pushstring(L, type->module);
        lua_setfield(L, -2, "__module");
    }
    lua_newtable(L);
    set_function(L, "close", close_object, type);
    if (type->methods)
        luaL_setfuncs(L, type->methods, 0);
    lua_setfield(L, -2, "__index");
    if (type->metamethods)
        luaL_setfuncs(L, type->metamethods, 0);
    lua_pushvalue(L, -1);
    lua_setfield(L, LUA_REGISTRYINDEX, type->name);
}

void bind_register(lua_State *L, const bind_type *type) {
    push_metatable(L, type);
    lua_pop(L, 1);
}

void **bind_new(lua_State *L, const bind_type *type) {
    luaL_checkstack(L, 6, NULL);
    box *held = lua_newuserdatauv(L, sizeof *held, 1);
    *held = (box){0};
    push_metatable(L, type);
    lua_setmetatable(L, -2);
    return &held->object;
}

static void *open_object(lua_State *L, const box *held, const bind_type *type) {
    if (!held->object || held->busy)
        luaL_error(L, "this %s is %s", type->name, held->busy ? "in use by the call in progress" : "closed");
    return held->object;
}

void *bind_check(lua_State *L, int index, const bind_type *type) {
    return open_object(L, luaL_checkudata(L, index, type->name), type);
}

void *bind_test(lua_State *L, int index, const bind_type *type) {
    const box *held = luaL_testudata(L, index, type->name);
    return held ? open_object(L, held, type) : NULL;
}

void bind_set_busy(lua_State *L, int index, bool busy) {
    ((box *)lua_touserdata(L, index))->busy = busy;
}

void *bind_scratch(lua_State *L, size_t count, size_t size) {
    if (size && count > (SIZE_MAX / 2) / size)
        luaL_error(L, "out of memory");
    luaL_checkstack(L, 6, NULL);
    return memset(lua_newuserdatauv(L, count * size, 0), 0, count * size);
}

static int free_buffer(lua_State *L) {
    perch_buffer_free(luaL_checkudata(L, 1, "perch.buffer"));
    return 0;
}

perch_buffer *bind_new_buffer(lua_State *L) {
    perch_buffer *buffer = bind_scratch(L, 1, sizeof *buffer);
    luaL_newmetatable(L, "perch.buffer");
    lua_pushcfunction(L, free_buffer);
    lua_setfield(L, -2, "__gc");
    lua_setmetatable(L, -2);
    return buffer;
}

void bind_push_buffer(lua_State *L, perch_buffer *buffer) {
    lua_pushlstring(L, buffer->data, buffer->size);
    perch_buffer_free(buffer);
}
