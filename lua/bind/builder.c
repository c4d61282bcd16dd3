/* perch.builder */
#include "perch/builder.h"

#include <string.h>

#include "support/physics.h"

enum { MOST_LEVELS = 1000000 };

#define HEAVIEST 1e9

static const char *const support_names[] = {"one", "two", "three", NULL};

/* A table of weights, whose keys are the first `count` of `names`. */
typedef struct weight_table {
    const char *option;
    const char *const *names;
    int count;
    double *weights;
} weight_table;

enum { TABLE_COUNT = 6 };

static weight_table table_at(perch_builder_options *options, int index) {
    const weight_table tables[TABLE_COUNT] = {
        {"pig_types", perch_type_names() + PERCH_PIG_SMALL, PERCH_PIG_TYPE_COUNT,
         options->occupants.pig_types},
        {"blocks", perch_type_names(), PERCH_BLOCK_TYPE_COUNT, options->blocks},
        {"upright", perch_type_names(), PERCH_RECT_FAT + 1, options->upright},
        {"supports", support_names, PERCH_MAX_SUPPORTS, options->supports},
        {"materials", perch_material_names(), PERCH_MATERIAL_COUNT, options->materials},
        {"strategies", perch_strategy_names(), PERCH_STRATEGY_COUNT, options->strategies}};
    return tables[index];
}

/* A given table replaces the default one: what it leaves out has no weight. */
static void read_weights(lua_State *L, int index, weight_table table) {
    bind_field fields[PERCH_BLOCK_TYPE_COUNT + 1] = {END_OF_FIELDS};
    for (int i = 0; i < table.count; i++)
        fields[i] = (bind_field){table.names[i], BIND_NUMBER, i * sizeof(double), 0, HEAVIEST, NULL};
    if (bind_option(L, index, table.option) != LUA_TNIL) {
        memset(table.weights, 0, table.count * sizeof(double));
        bind_read_options(L, -1, fields, table.weights);
    }
    lua_pop(L, 1);
}

static int range_end(lua_State *L, const char *name) {
    int whole = 0;
    lua_Integer value = lua_type(L, -1) == LUA_TNUMBER ? lua_tointegerx(L, -1, &whole) : 0;
    if (!whole || value < 0 || value > PERCH_MAX_PIECES)
        luaL_error(L, "'%s' must be a count, or a range such as { 2, 5 }", name);
    lua_pop(L, 1);
    return (int)value;
}

static void read_range(lua_State *L, int index, const char *name, perch_range *range) {
    int type = bind_option(L, index, name);
    if (type == LUA_TTABLE) {
        lua_rawgeti(L, -1, 1);
        range->min = range_end(L, name);
        lua_rawgeti(L, -1, 2);
        range->max = range_end(L, name);
    } else if (type != LUA_TNIL) {
        lua_pushvalue(L, -1);
        range->min = range->max = range_end(L, name);
    }
    lua_pop(L, 1);
}

/* The fields from FIRST_OCCUPANT_FIELD on are all that add_pigs takes. */
enum { FIRST_OCCUPANT_FIELD = 12 };

static const bind_field fields[] = {
    OTHER_FIELD(structures),
    OTHER_FIELD(pieces),
    OTHER_FIELD(blocks),
    OTHER_FIELD(upright),
    OTHER_FIELD(supports),
    OTHER_FIELD(materials),
    OTHER_FIELD(strategies),
    OTHER_FIELD(forbidden),
    NUMBER_FIELD(perch_builder_options, swaps, 0, 1),
    NUMBER_FIELD(perch_builder_options, hills, 0, 1),
    NUMBER_FIELD(perch_builder_options, platforms, 0, 1),
    BOOLEAN_FIELD(perch_builder_options, verify),
    [FIRST_OCCUPANT_FIELD] = OTHER_FIELD(pigs),
    OTHER_FIELD(tnt),
    OTHER_FIELD(pig_types),
    OTHER_FIELD(rules),
    SEED_FIELD(perch_builder_options, seed),
    {"shelter", BIND_NUMBER, offsetof(perch_builder_options, occupants.shelter), -100, 100, NULL},
    {"spread", BIND_NUMBER, offsetof(perch_builder_options, occupants.spread), -100, 100, NULL},
    END_OF_FIELDS};

/* Pushes scratch that holds the rules. */
static void read_options(lua_State *L, int index, const bind_field *known, perch_builder_options *options) {
    lua_settop(L, index);
    bind_read_options(L, index, known, options);
    perch_rules *rules = bind_scratch(L, 1, sizeof *rules);
    *rules = perch_default_rules();
    bind_read_rules(L, index, rules);
    options->rules = options->occupants.rules = rules;
    read_range(L, index, "structures", &options->structures);
    read_range(L, index, "pieces", &options->pieces);
    read_range(L, index, "pigs", &options->occupants.pigs);
    read_range(L, index, "tnt", &options->occupants.tnt);
    bind_read_forbidden(L, index, options->forbidden);
    for (int i = 0; i < TABLE_COUNT; i++)
        read_weights(L, index, table_at(options, i));
}

static void set_range(lua_State *L, const char *name, perch_range range) {
    lua_createtable(L, 2, 0);
    lua_pushinteger(L, range.min);
    lua_rawseti(L, -2, 1);
    lua_pushinteger(L, range.max);
    lua_rawseti(L, -2, 2);
    lua_setfield(L, -2, name);
}

static int builder_defaults(lua_State *L) {
    perch_builder_options options = perch_builder_default_options();
    bind_push_options(L, fields, &options);
    set_range(L, "structures", options.structures);
    set_range(L, "pieces", options.pieces);
    set_range(L, "pigs", options.occupants.pigs);
    set_range(L, "tnt", options.occupants.tnt);
    for (int i = 0; i < TABLE_COUNT; i++) {
        weight_table table = table_at(&options, i);
        lua_newtable(L);
        for (int j = 0; j < table.count; j++)
            bind_set_number(L, table.names[j], table.weights[j]);
        lua_setfield(L, -2, table.option);
    }
    return 1;
}

/* Pushes a list of levels, or nil and a message. */
static int build(lua_State *L, size_t count, int index) {
    perch_builder_options options = perch_builder_default_options();
    read_options(L, index, fields, &options);
    if (options.verify)
        bind_count_simulations(L, count);
    perch_level **levels = bind_scratch(L, count, sizeof *levels);
    perch_level ***slots = bind_new_levels(L, count);
    perch_error error;
    if (perch_builder_build(bind_context(L), &options, levels, count, &error) != PERCH_OK)
        return bind_fail(L, &error);
    for (size_t i = 0; i < count; i++)
        *slots[i] = levels[i];
    return 1;
}

static int builder_build_all(lua_State *L) {
    return build(L, (size_t)bind_check_range(L, 1, 0, MOST_LEVELS), 2);
}

static int builder_build(lua_State *L) {
    int results = build(L, 1, 1);
    if (results == 1)
        lua_rawgeti(L, -1, 1);
    return results;
}

static int builder_add_pigs(lua_State *L) {
    perch_builder_options options = perch_builder_default_options();
    options.occupants.pigs = (perch_range){1, 4};
    options.occupants.tnt = (perch_range){0, 0};
    read_options(L, 2, fields + FIRST_OCCUPANT_FIELD, &options);
    perch_error error;
    if (perch_builder_add_pigs(bind_check_level(L, 1), &options.occupants, options.seed, &error) != PERCH_OK)
        return bind_fail(L, &error);
    lua_settop(L, 1);
    return 1;
}

static int builder_give_birds(lua_State *L) {
    static const bind_field known[] = {OTHER_FIELD(rules), END_OF_FIELDS};
    size_t count = lua_isnoneornil(L, 2) ? 0 : (size_t)bind_check_range(L, 2, 1, PERCH_MAX_BIRDS);
    perch_rules rules = perch_default_rules();
    bind_read_options(L, 3, known, &rules);
    bind_read_rules(L, 3, &rules);
    perch_error error;
    bind_require(L, perch_builder_choose_birds(bind_check_level(L, 1), &rules, count, &error), &error);
    lua_settop(L, 1);
    return 1;
}

BIND_MODULE(builder) {
    static const luaL_Reg functions[] = {{"build", builder_build},           {"build_all", builder_build_all},
                                         {"add_pigs", builder_add_pigs},     {"defaults", builder_defaults},
                                         {"give_birds", builder_give_birds}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
