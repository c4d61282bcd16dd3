/* Plain values and errors between Lua and the engine. */
#include <math.h>
#include <string.h>

#include "support/bind.h"

enum { LONGEST_LIST = 1 << 24 };

int bind_fail(lua_State *L, const perch_error *error) {
    if (error->status != PERCH_ERROR_FILE && error->status != PERCH_ERROR_FORMAT &&
        error->status != PERCH_ERROR_FAILED)
        return luaL_error(L, "%s", error->message);
    luaL_pushfail(L);
    lua_pushstring(L, error->message);
    return 2;
}

void bind_require(lua_State *L, perch_status status, const perch_error *error) {
    if (status != PERCH_OK)
        luaL_error(L, "%s", error->message);
}

void bind_warn(lua_State *L, const char *message) {
    lua_getglobal(L, "require");
    lua_pushliteral(L, "perch.progress");
    lua_call(L, 1, 1);
    lua_getfield(L, -1, "warn");
    lua_pushstring(L, message);
    lua_call(L, 1, 0);
    lua_pop(L, 1);
}

void *bind_allocated(lua_State *L, void *pointer) {
    if (!pointer)
        luaL_error(L, "out of memory");
    return pointer;
}

const char *bind_check_text(lua_State *L, int index) {
    size_t length;
    const char *text = luaL_checklstring(L, index, &length);
    luaL_argcheck(L, strlen(text) == length, index, "it holds a NUL byte");
    return text;
}

double bind_check_finite(lua_State *L, int index) {
    double value = luaL_checknumber(L, index);
    luaL_argcheck(L, isfinite(value), index, "finite number expected");
    return value;
}

lua_Integer bind_check_range(lua_State *L, int index, lua_Integer low, lua_Integer high) {
    lua_Integer value = luaL_checkinteger(L, index);
    if (value < low || value > high)
        luaL_argerror(L, index, lua_pushfstring(L, "%I is not from %I to %I", value, low, high));
    return value;
}

size_t bind_list_size(lua_State *L, int index, const char *what) {
    if (!lua_istable(L, index))
        luaL_error(L, "%s must be a list, not %s", what, luaL_typename(L, index));
    size_t size = lua_rawlen(L, index);
    if (size > LONGEST_LIST) /* a table with holes can claim any length */
        luaL_error(L, "%s may hold at most %d items", what, LONGEST_LIST);
    return size;
}

const perch_bytes *bind_check_parts(lua_State *L, int index, size_t *count) {
    index = lua_absindex(L, index);
    const bool listed = lua_istable(L, index);
    *count = listed ? bind_list_size(L, index, "the parts") : 1;
    if (!listed)
        luaL_checkstring(L, index);
    perch_bytes *parts = bind_scratch(L, *count, sizeof *parts);
    if (!listed)
        parts[0].data = lua_tolstring(L, index, &parts[0].size);
    for (size_t i = 0; listed && i < *count; i++) {
        if (lua_rawgeti(L, index, (lua_Integer)i + 1) != LUA_TSTRING)
            luaL_argerror(L, index, "string or list of strings expected");
        parts[i].data = lua_tolstring(L, -1, &parts[i].size);
        lua_pop(L, 1);
    }
    return parts;
}

void bind_read_numbers(lua_State *L, int index, const char *what, double *numbers, size_t count) {
    size_t size = bind_list_size(L, index, what);
    if (size != count)
        luaL_error(L, "%s must hold %I numbers, not %I", what, (lua_Integer)count, (lua_Integer)size);
    for (size_t i = 0; i < count; i++) {
        bool number = lua_rawgeti(L, index, (lua_Integer)i + 1) == LUA_TNUMBER;
        numbers[i] = lua_tonumber(L, -1);
        if (!number || !isfinite(numbers[i]))
            luaL_error(L, "item %I of %s is not a finite number", (lua_Integer)i + 1, what);
        lua_pop(L, 1);
    }
}

void bind_push_numbers(lua_State *L, const double *numbers, size_t count) {
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        lua_pushnumber(L, numbers[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}

void bind_push_names(lua_State *L, const char *const *names) {
    lua_newtable(L);
    for (int i = 0; names[i]; i++) {
        lua_pushstring(L, names[i]);
        lua_rawseti(L, -2, i + 1);
    }
}

void bind_push_lines(lua_State *L, const char *text) {
    lua_newtable(L);
    lua_Integer count = 0;
    for (const char *end; (end = strchr(text, '\n')); text = end + 1) {
        lua_pushlstring(L, text, (size_t)(end - text));
        lua_rawseti(L, -2, ++count);
    }
}

void bind_set_number(lua_State *L, const char *name, double value) {
    lua_pushnumber(L, value);
    lua_setfield(L, -2, name);
}

void bind_set_integer(lua_State *L, const char *name, lua_Integer value) {
    lua_pushinteger(L, value);
    lua_setfield(L, -2, name);
}

void bind_set_boolean(lua_State *L, const char *name, bool value) {
    lua_pushboolean(L, value);
    lua_setfield(L, -2, name);
}

void bind_set_string(lua_State *L, const char *name, const char *value) {
    lua_pushstring(L, value);
    lua_setfield(L, -2, name);
}
