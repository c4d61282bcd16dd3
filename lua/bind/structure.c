/* perch.core.structure: the engine's genetic operators as plain functions. */
#include <math.h>

#include "perch/structure.h"
#include "support/scores.h"

static const char *const initialisers[PERCH_INITIALISER_COUNT + 1] = {"random", "non_overlapping", "discrete",
                                                                      "discrete_non_overlapping", "compound"};
static const char *const crossovers[PERCH_CROSSOVER_COUNT + 1] = {"sample", "common", "splice"};
static const char *const mutations[PERCH_MUTATION_COUNT + 1] = {
    "type", "rotation", "x", "y", "material", "drop", "bridge", "frame", "remove", "mirror"};

/* Each operator is a closure over its options and its number. */
static const perch_structure_options *own_options(lua_State *L) {
    return lua_touserdata(L, lua_upvalueindex(1));
}

static int own_number(lua_State *L) {
    return (int)lua_tointeger(L, lua_upvalueindex(2));
}

static int initialise(lua_State *L) {
    bind_check_random(L, 1);
    perch_level **slot = bind_new_level(L);
    *slot = bind_allocated(L, perch_level_new());
    perch_error error;
    perch_status status =
        perch_structure_initialise(*slot, own_number(L), own_options(L), bind_check_random(L, 1), &error);
    bind_require(L, status, &error);
    return 1;
}

static int cross(lua_State *L) {
    lua_settop(L, 3);
    perch_level **first = bind_new_level(L), **second = bind_new_level(L);
    *first = bind_allocated(L, perch_level_copy(bind_check_level(L, 1)));
    *second = bind_allocated(L, perch_level_copy(bind_check_level(L, 2)));
    perch_error error;
    perch_status status = perch_structure_cross(*first, *second, own_number(L), own_options(L),
                                                bind_check_random(L, 3), &error);
    bind_require(L, status, &error);
    int children = own_number(L) == PERCH_CROSS_COMMON ? 2 : 1;
    lua_settop(L, 3 + children);
    return children;
}

static int mutate(lua_State *L) {
    perch_level *level = bind_check_level(L, 1);
    bool applied;
    perch_error error;
    perch_status status = perch_structure_mutate(level, own_number(L), own_options(L),
                                                 bind_check_random(L, 2), &applied, &error);
    bind_require(L, status, &error);
    lua_pushboolean(L, applied);
    return 1;
}

static unsigned read_materials(lua_State *L, int index) {
    unsigned materials = 0;
    for (size_t i = bind_list_size(L, index, "'materials'"); i > 0; i--) {
        lua_rawgeti(L, index, (lua_Integer)i);
        materials |= 1U << bind_choice(L, -1, "material", perch_material_names());
        lua_pop(L, 1);
    }
    return materials;
}

/* The options are under the table on top of the stack. */
static void add_operators(lua_State *L, const char *const *names, lua_CFunction function) {
    for (int i = 0; names[i]; i++) {
        lua_pushvalue(L, -2);
        lua_pushinteger(L, i);
        lua_pushcclosure(L, function, 2);
        lua_setfield(L, -2, names[i]);
    }
}

static int structure_operators(lua_State *L) {
    static const bind_field fields[] = {
        INTEGER_FIELD(perch_structure_options, min_blocks, 1, PERCH_MAX_GENES),
        INTEGER_FIELD(perch_structure_options, max_blocks, 1, PERCH_MAX_GENES),
        NUMBER_FIELD(perch_structure_options, left, -INFINITY, INFINITY),
        NUMBER_FIELD(perch_structure_options, right, -INFINITY, INFINITY),
        NUMBER_FIELD(perch_structure_options, top, -INFINITY, INFINITY),
        NUMBER_FIELD(perch_structure_options, grid, 0, INFINITY),
        NUMBER_FIELD(perch_structure_options, step, 0, INFINITY),
        OTHER_FIELD(materials),
        END_OF_FIELDS};
    lua_settop(L, 1);
    bool has_materials = bind_option(L, 1, "materials") != LUA_TNIL;
    perch_structure_options *options = bind_scratch(L, 1, sizeof *options);
    *options = perch_structure_default_options();
    bind_read_options(L, 1, fields, options);
    if (has_materials)
        options->materials = read_materials(L, 2);
    perch_error error;
    bind_require(L, perch_structure_check_options(options, &error), &error);
    lua_newtable(L);
    add_operators(L, initialisers, initialise);
    add_operators(L, crossovers, cross);
    add_operators(L, mutations, mutate);
    return 1;
}

static int structure_gaps(lua_State *L) {
    double gaps;
    perch_error error;
    bind_require(L, perch_structure_gaps(bind_check_level(L, 1), &gaps, &error), &error);
    lua_pushnumber(L, gaps);
    return 1;
}

/* Gives each piece the least index in its part. */
static int structure_parts(lua_State *L) {
    size_t count = perch_level_size(bind_check_level(L, 1)), *parts = bind_scratch(L, count, sizeof *parts);
    const perch_level *level = bind_check_level(L, 1);
    luaL_argcheck(L, perch_level_size(level) == count, 1, "the level changed while it was being read");
    perch_structure_parts(level, parts);
    bind_push_places(L, parts, count);
    return 1;
}

BIND_MODULE(core_structure) {
    static const luaL_Reg functions[] = {{"operators", structure_operators},
                                         {"gaps", structure_gaps},
                                         {"parts", structure_parts},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
