/* perch.core.measures */
#include "perch/measures.h"

#include "support/bind.h"

static const bind_type index_type;

static int measures_of(lua_State *L) {
    static const char *const plurals[PERCH_KIND_COUNT] = {"blocks", "pigs", "tnt", "platforms"};
    const perch_level *level = bind_check_level(L, 1);
    perch_measures measures = perch_measure(level);
    size_t birds = perch_level_bird_count(level), kinds[PERCH_KIND_COUNT];
    for (perch_kind kind = PERCH_KIND_BLOCK; kind < PERCH_KIND_COUNT; kind++)
        kinds[kind] = perch_level_count(level, kind);
    lua_createtable(L, 0, 16);
    for (int kind = 0; kind < PERCH_KIND_COUNT; kind++)
        bind_set_integer(L, plurals[kind], (lua_Integer)kinds[kind]);
    for (int material = 0; material < PERCH_MATERIAL_COUNT; material++)
        bind_set_integer(L, perch_material_names()[material], (lua_Integer)measures.materials[material]);
    bind_set_integer(L, "pieces", (lua_Integer)measures.pieces);
    bind_set_integer(L, "birds", (lua_Integer)birds);
    bind_set_number(L, "width", measures.width);
    bind_set_number(L, "height", measures.height);
    bind_set_number(L, "area", measures.area);
    bind_set_number(L, "density", measures.density);
    return 1;
}

static int measures_is_copy(lua_State *L) {
    perch_error error;
    bool is_copy;
    bind_require(L, perch_is_copy(bind_check_level(L, 1), bind_check_level(L, 2), &is_copy, &error), &error);
    lua_pushboolean(L, is_copy);
    return 1;
}

static int measures_coverage(lua_State *L) {
    perch_error error;
    double coverage;
    bind_require(L, perch_coverage(bind_check_level(L, 1), bind_check_level(L, 2), &coverage, &error),
                 &error);
    lua_pushnumber(L, coverage);
    return 1;
}

static int measures_index(lua_State *L) {
    bool is_empty = lua_isnoneornil(L, 1);
    size_t count = 0;
    const perch_level **levels = is_empty ? NULL : bind_check_levels(L, 1, &count);
    void **slot = bind_new(L, &index_type);
    *slot = bind_allocated(L, perch_copy_index_new());
    perch_error error;
    for (size_t i = 0; i < count; i++)
        bind_require(L, perch_copy_index_add(*slot, levels[i], &error), &error);
    return 1;
}

static int index_size(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)perch_copy_index_size(bind_check(L, 1, &index_type)));
    return 1;
}

static int index_add(lua_State *L) {
    perch_error error;
    bind_require(L, perch_copy_index_add(bind_check(L, 1, &index_type), bind_check_level(L, 2), &error),
                 &error);
    return index_size(L);
}

static int index_find(lua_State *L) {
    const double share = lua_isnoneornil(L, 3) ? PERCH_COPY_SHARE : bind_check_finite(L, 3);
    const perch_copy_index *index = bind_check(L, 1, &index_type);
    perch_error error;
    size_t found;
    bind_require(L, perch_copy_index_find_share(index, bind_check_level(L, 2), share, &found, &error),
                 &error);
    if (found < perch_copy_index_size(index))
        lua_pushinteger(L, (lua_Integer)found + 1);
    else
        lua_pushnil(L);
    return 1;
}

static void destroy(void *index) {
    perch_copy_index_free(index);
}

static const luaL_Reg methods[] = {{"add", index_add}, {"find", index_find}, {NULL, NULL}};
static const luaL_Reg metamethods[] = {{"__len", index_size}, {NULL, NULL}};

static const bind_type index_type = {.name = "perch.CopyIndex",
                                     .module = "perch.core.measures",
                                     .methods = methods,
                                     .metamethods = metamethods,
                                     .destroy = destroy};

BIND_MODULE(core_measures) {
    static const luaL_Reg functions[] = {{"of", measures_of},
                                         {"is_copy", measures_is_copy},
                                         {"index", measures_index},
                                         {"coverage", measures_coverage},
                                         {NULL, NULL}};
    bind_register(L, &index_type);
    luaL_newlib(L, functions);
    return 1;
}
