/* perch.cmaes */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "perch/cmaes.h"
#include "support/scores.h"

static const bind_type cmaes_type;

static const bind_field fields[] = {
    OTHER_FIELD(mean),
    OTHER_FIELD(lower),
    OTHER_FIELD(upper),
    NUMBER_FIELD(perch_cmaes_options, sigma, 0, PERCH_CMAES_MAX_VALUE),
    INTEGER_FIELD(perch_cmaes_options, population, 2, PERCH_CMAES_MAX_POPULATION),
    INTEGER_FIELD(perch_cmaes_options, restarts, 0, INT_MAX),
    INTEGER_FIELD(perch_cmaes_options, flat_generations, 1, INT_MAX),
    BOOLEAN_FIELD(perch_cmaes_options, active),
    NUMBER_FIELD(perch_cmaes_options, target, -INFINITY, INFINITY),
    NUMBER_FIELD(perch_cmaes_options, max_evaluations, 1, INFINITY),
    NUMBER_FIELD(perch_cmaes_options, value_tolerance, 0, INFINITY),
    NUMBER_FIELD(perch_cmaes_options, step_tolerance, 0, INFINITY),
    SEED_FIELD(perch_cmaes_options, seed),
    END_OF_FIELDS};

static perch_cmaes *check_search(lua_State *L) {
    return bind_check(L, 1, &cmaes_type);
}

/* Pushes scratch with a bound for each coordinate, from one number or a list. NULL when there is none. */
static const double *read_bounds(lua_State *L, const char *name, size_t size) {
    int type = bind_option(L, 1, name);
    if (type == LUA_TNIL)
        return NULL;
    if (type == LUA_TNUMBER) {
        double bound = lua_tonumber(L, -1), *bounds = bind_scratch(L, size, sizeof *bounds);
        for (size_t i = 0; i < size; i++)
            bounds[i] = bound;
        return bounds;
    }
    size_t count;
    const double *bounds = bind_check_scores(L, -1, name, &count);
    if (count != size)
        luaL_error(L, "'%s' has %I numbers, but the mean has %I", name, (lua_Integer)count,
                   (lua_Integer)size);
    return bounds;
}

static int cmaes_new(lua_State *L) {
    perch_cmaes_options options = perch_cmaes_default_options();
    bind_read_options(L, 1, fields, &options);
    if (bind_option(L, 1, "mean") == LUA_TNIL)
        return luaL_error(L, "the option 'mean' is required");
    size_t size;
    const double *mean = bind_check_scores(L, -1, "mean", &size);
    const double *lower = read_bounds(L, "lower", size), *upper = read_bounds(L, "upper", size);
    perch_error error;
    perch_cmaes **slot = (perch_cmaes **)bind_new(L, &cmaes_type);
    bind_require(L, perch_cmaes_new(size, mean, lower, upper, &options, slot, &error), &error);
    return 1;
}

/* Copies numbers out of the search, which a finaliser could close while Lua tables are being made. */
static double *push_copy_space(lua_State *L, perch_cmaes_state *state, bool whole_population) {
    *state = perch_cmaes_get_state(check_search(L));
    double *space = bind_scratch(L, state->size * (whole_population ? state->population : 1), sizeof *space);
    if (perch_cmaes_get_state(check_search(L)).population != state->population)
        luaL_error(L, "the search changed while it was being read");
    return space;
}

static int cmaes_ask(lua_State *L) {
    perch_cmaes_state state;
    double *points = push_copy_space(L, &state, true);
    memcpy(points, perch_cmaes_ask(check_search(L)), state.size * state.population * sizeof *points);
    lua_createtable(L, (int)state.population, 0);
    for (size_t i = 0; i < state.population; i++) {
        bind_push_numbers(L, points + i * state.size, state.size);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static int cmaes_tell(lua_State *L) {
    size_t count;
    check_search(L);
    const double *values = bind_check_scores(L, 2, "the values", &count);
    perch_error error;
    bind_require(L, perch_cmaes_tell(check_search(L), values, count, &error), &error);
    return 0;
}

static int cmaes_stopped(lua_State *L) {
    lua_pushstring(L, perch_cmaes_get_state(check_search(L)).stopped);
    return 1;
}

static int cmaes_best(lua_State *L) {
    perch_cmaes_state state;
    double value, *point = push_copy_space(L, &state, false);
    const double *best = perch_cmaes_best(check_search(L), &value);
    if (!best) {
        lua_pushnil(L);
        return 1;
    }
    bind_push_numbers(L, memcpy(point, best, state.size * sizeof *point), state.size);
    lua_pushnumber(L, value);
    return 2;
}

static int cmaes_state(lua_State *L) {
    perch_cmaes_state state;
    double *mean = push_copy_space(L, &state, false);
    perch_cmaes_mean(check_search(L), mean);
    lua_newtable(L);
    bind_set_integer(L, "generation", (lua_Integer)state.generation);
    bind_set_integer(L, "evaluations", (lua_Integer)state.evaluations);
    bind_set_integer(L, "population", (lua_Integer)state.population);
    bind_set_integer(L, "restarts", state.restarts);
    bind_set_number(L, "sigma", state.sigma);
    bind_push_numbers(L, mean, state.size);
    lua_setfield(L, -2, "mean");
    return 1;
}

static void pack(lua_State *L, const void *search) {
    perch_buffer *bytes = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_cmaes_pack(search, bytes, &error), &error);
    bind_push_buffer(L, bytes);
}

static int cmaes_dump(lua_State *L) {
    pack(L, check_search(L));
    return 1;
}

static void unpack(lua_State *L, const char *bytes, size_t size) {
    perch_error error;
    perch_cmaes **slot = (perch_cmaes **)bind_new(L, &cmaes_type);
    bind_require(L, perch_cmaes_unpack(bytes, size, slot, &error), &error);
}

static int cmaes_restore(lua_State *L) {
    size_t size;
    const char *bytes = luaL_checklstring(L, 1, &size);
    perch_error error;
    perch_cmaes **slot = (perch_cmaes **)bind_new(L, &cmaes_type);
    return perch_cmaes_unpack(bytes, size, slot, &error) == PERCH_OK ? 1 : bind_fail(L, &error);
}

static void destroy(void *search) {
    perch_cmaes_free(search);
}

static const luaL_Reg methods[] = {{"ask", cmaes_ask},   {"tell", cmaes_tell},   {"stopped", cmaes_stopped},
                                   {"best", cmaes_best}, {"state", cmaes_state}, {"dump", cmaes_dump},
                                   {NULL, NULL}};

static const bind_type cmaes_type = {.name = "perch.Cmaes",
                                     .module = "perch.cmaes",
                                     .methods = methods,
                                     .destroy = destroy,
                                     .pack = pack,
                                     .unpack = unpack};

BIND_MODULE(cmaes) {
    static const luaL_Reg functions[] = {{"new", cmaes_new}, {"restore", cmaes_restore}, {NULL, NULL}};
    bind_register(L, &cmaes_type);
    luaL_newlib(L, functions);
    return 1;
}
