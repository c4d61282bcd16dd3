/* perch.random */
#include <stdlib.h>
#include <string.h>

#include "support/bind.h"

enum { LONGEST_VECTOR = 1 << 24 };

static const bind_type random_type;

perch_random *bind_check_random(lua_State *L, int index) {
    return bind_check(L, index, &random_type);
}

static int push_random(lua_State *L, perch_random random) {
    void **slot = bind_new(L, &random_type);
    *slot = memcpy(bind_allocated(L, malloc(sizeof random)), &random, sizeof random);
    return 1;
}

static int random_new(lua_State *L) {
    uint64_t seed = (uint64_t)luaL_optinteger(L, 1, 0);
    if (lua_isnoneornil(L, 2))
        return push_random(L, perch_random_seed(seed));
    return push_random(L, perch_random_stream(seed, (uint64_t)luaL_checkinteger(L, 2)));
}

static int random_copy(lua_State *L) {
    return push_random(L, *bind_check_random(L, 1));
}

static int random_seed(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)(perch_random_bits(bind_check_random(L, 1)) >> 11));
    return 1;
}

static int random_uniform(lua_State *L) {
    double low = luaL_opt(L, bind_check_finite, 2, 0), high = luaL_opt(L, bind_check_finite, 3, 1);
    lua_pushnumber(L, perch_random_between(bind_check_random(L, 1), low, high));
    return 1;
}

static int random_integer(lua_State *L) {
    lua_Integer low = luaL_checkinteger(L, 2), high = luaL_checkinteger(L, 3);
    luaL_argcheck(L, low <= high, 3, "the range is empty");
    uint64_t offset = perch_random_below(bind_check_random(L, 1), (uint64_t)high - (uint64_t)low + 1);
    uint64_t drawn = (uint64_t)low + offset;
    lua_pushinteger(L, (lua_Integer)drawn);
    return 1;
}

static int random_chance(lua_State *L) {
    double probability = bind_check_finite(L, 2);
    lua_pushboolean(L, perch_random_uniform(bind_check_random(L, 1)) < probability);
    return 1;
}

static int random_normal(lua_State *L) {
    double mean = luaL_opt(L, bind_check_finite, 2, 0), deviation = luaL_opt(L, bind_check_finite, 3, 1);
    lua_pushnumber(L, mean + deviation * perch_random_normal(bind_check_random(L, 1)));
    return 1;
}

static int random_normals(lua_State *L) {
    lua_Integer count = bind_check_range(L, 2, 0, LONGEST_VECTOR);
    lua_createtable(L, (int)count, 0);
    perch_random *random = bind_check_random(L, 1);
    for (lua_Integer i = 1; i <= count; i++) {
        lua_pushnumber(L, perch_random_normal(random));
        lua_rawseti(L, -2, i);
    }
    return 1;
}

static int random_pick(lua_State *L) {
    size_t count = bind_list_size(L, 2, "the choices"), chosen = 0;
    luaL_argcheck(L, count > 0, 2, "the list is empty");
    if (lua_isnoneornil(L, 3)) {
        chosen = perch_random_below(bind_check_random(L, 1), count);
    } else {
        double *weights = bind_scratch(L, count, sizeof *weights);
        bind_read_numbers(L, 3, "the weights", weights, count);
        chosen = perch_random_weighted(bind_check_random(L, 1), weights, count);
        luaL_argcheck(L, chosen < count, 3, "no weight is above 0");
    }
    lua_rawgeti(L, 2, (lua_Integer)chosen + 1);
    lua_pushinteger(L, (lua_Integer)chosen + 1);
    return 2;
}

static int random_shuffle(lua_State *L) {
    perch_random *random = bind_check_random(L, 1);
    for (lua_Integer last = (lua_Integer)bind_list_size(L, 2, "the items"); last > 1; last--) {
        lua_Integer other = 1 + (lua_Integer)perch_random_below(random, (uint64_t)last);
        lua_rawgeti(L, 2, last);
        lua_rawgeti(L, 2, other);
        lua_rawseti(L, 2, last);
        lua_rawseti(L, 2, other);
    }
    lua_settop(L, 2);
    return 1;
}

static void pack(lua_State *L, const void *random) {
    lua_pushlstring(L, random, sizeof(perch_random));
}

static void unpack(lua_State *L, const char *bytes, size_t size) {
    perch_random random = {{0}};
    if (size == sizeof random)
        memcpy(&random, bytes, size);
    if (!(random.state[0] | random.state[1] | random.state[2] | random.state[3]))
        luaL_error(L, "a saved random generator is damaged");
    push_random(L, random);
}

static const luaL_Reg methods[] = {{"copy", random_copy},       {"seed", random_seed},
                                   {"uniform", random_uniform}, {"integer", random_integer},
                                   {"chance", random_chance},   {"normal", random_normal},
                                   {"normals", random_normals}, {"pick", random_pick},
                                   {"shuffle", random_shuffle}, {NULL, NULL}};

static const bind_type random_type = {.name = "perch.Random",
                                      .module = "perch.random",
                                      .methods = methods,
                                      .destroy = free,
                                      .pack = pack,
                                      .unpack = unpack};

BIND_MODULE(random) {
    static const luaL_Reg functions[] = {{"new", random_new}, {NULL, NULL}};
    bind_register(L, &random_type);
    luaL_newlib(L, functions);
    return 1;
}
