/* Lists of forbidden blocks, which the builder and the guide share. */
#include <string.h>

#include "support/bind.h"

/* Reads "wood RectBig", "RectBig" or "wood" from the top of the stack. */
static void forbid(lua_State *L, bool forbidden[][PERCH_MATERIAL_COUNT]) {
    if (lua_type(L, -1) != LUA_TSTRING)
        luaL_error(L, "'forbidden' must list strings such as 'wood RectBig', not %s", luaL_typename(L, -1));
    const char *text = lua_tostring(L, -1), *space = strchr(text, ' ');
    int material = -1, type = -1, top = lua_gettop(L);
    if (space || (text[0] >= 'a' && text[0] <= 'z')) {
        lua_pushlstring(L, text, space ? (size_t)(space - text) : strlen(text));
        material = bind_choice(L, -1, "material", perch_material_names());
    }
    if (space || material < 0) {
        lua_pushstring(L, space ? space + 1 : text);
        type = bind_choice(L, -1, "type", perch_type_names());
    }
    if (type >= PERCH_BLOCK_TYPE_COUNT)
        luaL_error(L, "only blocks can be forbidden, not %s", perch_type_names()[type]);
    for (int t = 0; t < PERCH_BLOCK_TYPE_COUNT; t++)
        for (int m = 0; m < PERCH_MATERIAL_COUNT; m++)
            forbidden[t][m] |= (type < 0 || t == type) && (material < 0 || m == material);
    lua_settop(L, top);
}

void bind_read_forbidden(lua_State *L, int index, bool forbidden[][PERCH_MATERIAL_COUNT]) {
    size_t count = bind_option(L, index, "forbidden") == LUA_TNIL ? 0 : bind_list_size(L, -1, "'forbidden'");
    for (size_t i = 1; i <= count; i++) {
        lua_rawgeti(L, -1, (lua_Integer)i);
        forbid(L, forbidden);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
}
