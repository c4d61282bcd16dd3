/* perch.core.json: reading JSON. perch.json writes it. */
#include <cJSON.h>
#include <math.h>
#include <string.h>

#include "support/bind.h"

#define LARGEST_EXACT_INTEGER 9007199254740992.0

enum { TEXT = 1, NULL_VALUE, OBJECT_METATABLE };

static void destroy(void *tree) {
    cJSON_Delete(tree);
}

static const bind_type tree_type = {.name = "perch.JsonTree", .destroy = destroy};

static void push_value(lua_State *L, const cJSON *value);

static void push_container(lua_State *L, const cJSON *container) {
    lua_Integer count = 0;
    lua_newtable(L);
    for (const cJSON *item = container->child; item; item = item->next) {
        if (cJSON_IsObject(container))
            lua_pushstring(L, item->string);
        else
            lua_pushinteger(L, ++count);
        push_value(L, item);
        lua_rawset(L, -3);
    }
    if (cJSON_IsObject(container) && !container->child) {
        lua_pushvalue(L, OBJECT_METATABLE);
        lua_setmetatable(L, -2);
    }
}

static void push_value(lua_State *L, const cJSON *value) {
    luaL_checkstack(L, 4, NULL);
    double number = value->valuedouble;
    if (cJSON_IsNumber(value) && number == floor(number) && fabs(number) <= LARGEST_EXACT_INTEGER)
        lua_pushinteger(L, (lua_Integer)number);
    else if (cJSON_IsNumber(value))
        lua_pushnumber(L, number);
    else if (cJSON_IsString(value))
        lua_pushstring(L, value->valuestring);
    else if (cJSON_IsBool(value))
        lua_pushboolean(L, cJSON_IsTrue(value));
    else if (cJSON_IsNull(value))
        lua_pushvalue(L, NULL_VALUE);
    else
        push_container(L, value);
}

/* Gives the value, or nil and the number of bytes before the fault. */
static int json_decode(lua_State *L) {
    const char *text = bind_check_text(L, TEXT), *end = text;
    luaL_checktype(L, OBJECT_METATABLE, LUA_TTABLE);
    void **tree = bind_new(L, &tree_type);
    lua_toclose(L, -1);
    *tree = cJSON_ParseWithLengthOpts(text, strlen(text) + 1, &end, true);
    if (*tree) {
        push_value(L, *tree);
        return 1;
    }
    luaL_pushfail(L);
    lua_pushinteger(L, end - text);
    return 2;
}

BIND_MODULE(core_json) {
    static const luaL_Reg functions[] = {{"decode", json_decode}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
