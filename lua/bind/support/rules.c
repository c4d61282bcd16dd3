/* Rules as tables. */
#include <math.h>

#include "support/physics.h"

/* The engine knows the bounds of each rule, and perch_rules_check words the complaint. */
#define RULE(type, name) NUMBER_FIELD(type, name, -HUGE_VAL, HUGE_VAL)
/* clang-format off */
#define BIRD_RULE(name, member) {name, BIND_NUMBER, offsetof(perch_bird_rules, member), -HUGE_VAL, HUGE_VAL, NULL}
/* clang-format on */
#define BODY_RULES                                                                                           \
    RULE(perch_body_rules, mass), RULE(perch_body_rules, density), RULE(perch_body_rules, gravity_scale),    \
        RULE(perch_body_rules, linear_damping), RULE(perch_body_rules, angular_damping),                     \
        RULE(perch_body_rules, friction), RULE(perch_body_rules, bounce),                                    \
        BOOLEAN_FIELD(perch_body_rules, continuous)

_Static_assert(offsetof(perch_bird_rules, body) == 0, "birds share the offsets of BODY_RULES");

static const bind_field piece_fields[] = {BODY_RULES, RULE(perch_body_rules, life),
                                          RULE(perch_body_rules, defence), END_OF_FIELDS};

static const bind_field bird_fields[] = {BODY_RULES,
                                         RULE(perch_bird_rules, width),
                                         RULE(perch_bird_rules, height),
                                         BIRD_RULE("wood", factors[PERCH_WOOD]),
                                         BIRD_RULE("stone", factors[PERCH_STONE]),
                                         BIRD_RULE("ice", factors[PERCH_ICE]),
                                         BOOLEAN_FIELD(perch_bird_rules, round),
                                         BIRD_RULE("offset_x", offset.x),
                                         BIRD_RULE("offset_y", offset.y),
                                         BIRD_RULE("blast_radius", blast.radius),
                                         BIRD_RULE("blast_damage", blast.damage),
                                         BIRD_RULE("blast_impulse", blast.impulse),
                                         END_OF_FIELDS};

static const char *const *damage_laws(void) {
    static const char *const names[] = {"speed", "momentum", NULL};
    return names;
}

static const char *const *blast_laws(void) {
    static const char *const names[] = {"inverse", "linear", NULL};
    return names;
}

/* A table of its own within the rules. */
/* clang-format off */
#define GROUP(name, member) {name, BIND_OTHER, offsetof(perch_rules, member), 0, 0, NULL}
/* clang-format on */

static const bind_field rule_fields[] = {RULE(perch_rules, gravity),
                                         RULE(perch_rules, step),
                                         INTEGER_FIELD(perch_rules, iterations, 1, 1000),
                                         INTEGER_FIELD(perch_rules, position_iterations, 0, 1000),
                                         NUMBER_FIELD(perch_rules, sleep_speed, 0, 1),
                                         RULE(perch_rules, terrain_friction),
                                         RULE(perch_rules, blast_radius),
                                         RULE(perch_rules, blast_damage),
                                         RULE(perch_rules, blast_impulse),
                                         RULE(perch_rules, launch_speed),
                                         RULE(perch_rules, split_turn),
                                         RULE(perch_rules, split_spread),
                                         RULE(perch_rules, boost_impulse),
                                         RULE(perch_rules, lift_impulse),
                                         RULE(perch_rules, egg_impulse),
                                         RULE(perch_rules, fuse_time),
                                         RULE(perch_rules, linger_time),
                                         RULE(perch_rules, shot_time),
                                         RULE(perch_rules, pig_score),
                                         RULE(perch_rules, block_score),
                                         RULE(perch_rules, spare_bird_score),
                                         CHOICE_FIELD(perch_rules, damage_law, damage_laws),
                                         CHOICE_FIELD(perch_rules, blast_law, blast_laws),
                                         RULE(perch_rules, momentum_damage),
                                         RULE(perch_rules, safe_time),
                                         RULE(perch_rules, tap_distance),
                                         GROUP("shapes", shapes),
                                         GROUP("wood", blocks[PERCH_WOOD]),
                                         GROUP("stone", blocks[PERCH_STONE]),
                                         GROUP("ice", blocks[PERCH_ICE]),
                                         GROUP("BasicSmall", pigs[0]),
                                         GROUP("BasicMedium", pigs[1]),
                                         GROUP("BasicBig", pigs[2]),
                                         GROUP("TNT", tnt),
                                         GROUP("BirdRed", birds[PERCH_BIRD_RED]),
                                         GROUP("BirdBlue", birds[PERCH_BIRD_BLUE]),
                                         GROUP("BirdYellow", birds[PERCH_BIRD_YELLOW]),
                                         GROUP("BirdBlack", birds[PERCH_BIRD_BLACK]),
                                         GROUP("BirdWhite", birds[PERCH_BIRD_WHITE]),
                                         GROUP("egg", egg),
                                         END_OF_FIELDS};

/* NULL for a field that is no group of bodies. */
static const bind_field *fields_of(const bind_field *group) {
    if (group->kind != BIND_OTHER || group->offset == offsetof(perch_rules, shapes))
        return NULL;
    return group->offset >= offsetof(perch_rules, birds) ? bird_fields : piece_fields;
}

/* ---- Shapes: { RectBig = { outline = { { x, y }, ... }, life = { wood = 100 } } } ---- */

/* clang-format off */
#define BY_MATERIAL(name, material) {name, BIND_NUMBER, (material) * sizeof(double), -HUGE_VAL, HUGE_VAL, NULL}
/* clang-format on */

static const bind_field material_fields[] = {BY_MATERIAL("wood", PERCH_WOOD),
                                             BY_MATERIAL("stone", PERCH_STONE), BY_MATERIAL("ice", PERCH_ICE),
                                             END_OF_FIELDS};

/* These read the value on top of the stack. */
static void read_outline(lua_State *L, perch_outline *outline) {
    size_t count = bind_list_size(L, -1, "an outline");
    if (count > PERCH_MAX_VERTICES)
        luaL_error(L, "an outline has at most %d corners", PERCH_MAX_VERTICES);
    outline->count = (int)count;
    for (size_t i = 0; i < count; i++) {
        double corner[2];
        lua_rawgeti(L, -1, (lua_Integer)i + 1);
        bind_read_numbers(L, -1, "a corner of an outline", corner, 2);
        outline->points[i] = (perch_point){corner[0], corner[1]};
        lua_pop(L, 1);
    }
}

static void read_shape(lua_State *L, perch_shape_rules *shape) {
    static const bind_field fields[] = {OTHER_FIELD(outline), OTHER_FIELD(mass), OTHER_FIELD(life),
                                        END_OF_FIELDS};
    bind_read_options(L, -1, fields, shape);
    if (bind_option(L, -1, "outline") != LUA_TNIL)
        read_outline(L, &shape->outline);
    bind_option(L, -2, "mass");
    bind_read_options(L, -1, material_fields, shape->mass);
    bind_option(L, -3, "life");
    bind_read_options(L, -1, material_fields, shape->life);
    lua_pop(L, 3);
}

static void read_shapes(lua_State *L, perch_rules *rules) {
    bind_field types[PERCH_PLATFORM + 1] = {END_OF_FIELDS};
    for (int type = 0; type < PERCH_PLATFORM; type++)
        types[type] = (bind_field){.name = perch_type_names()[type], .kind = BIND_OTHER};
    bind_read_options(L, -1, types, rules);
    for (int type = 0; type < PERCH_PLATFORM; type++) {
        if (bind_option(L, -1, types[type].name) != LUA_TNIL)
            read_shape(L, &rules->shapes[type]);
        lua_pop(L, 1);
    }
}

static void set_by_material(lua_State *L, const char *name, const double *values) {
    if (values[PERCH_WOOD] == 0 && values[PERCH_STONE] == 0 && values[PERCH_ICE] == 0)
        return;
    bind_push_options(L, material_fields, values);
    lua_setfield(L, -2, name);
}

/* Only what is set, so a shape that is as in the catalogue gives an empty table. */
static void push_shape(lua_State *L, const perch_shape_rules *shape) {
    lua_newtable(L);
    set_by_material(L, "mass", shape->mass);
    set_by_material(L, "life", shape->life);
    if (shape->outline.count == 0)
        return;
    lua_createtable(L, shape->outline.count, 0);
    for (int i = 0; i < shape->outline.count; i++) {
        bind_push_numbers(L, (double[]){shape->outline.points[i].x, shape->outline.points[i].y}, 2);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "outline");
}

/* ---- The whole table ---- */

static void push_module(lua_State *L, const char *name) {
    lua_getglobal(L, "require");
    lua_pushstring(L, name);
    lua_call(L, 1, 1);
}

void bind_count_simulations(lua_State *L, size_t more) {
    push_module(L, "perch.internal.ambient");
    lua_getfield(L, -1, "simulations");
    lua_Integer count = lua_tointeger(L, -1);
    lua_pop(L, 1);
    bind_set_integer(L, "simulations", count + (lua_Integer)more);
    lua_pop(L, 1);
}

void bind_read_rules(lua_State *L, int index, perch_rules *rules) {
    if (bind_option(L, index, "rules") != LUA_TTABLE) {
        push_module(L, "perch.internal.rules");
        lua_getfield(L, -1, "resolve");
        lua_replace(L, -2);
        lua_insert(L, -2);
        lua_call(L, 1, 1);
    }
    bind_read_options(L, -1, rule_fields, rules);
    for (const bind_field *group = rule_fields; group->name; group++) {
        if (!fields_of(group))
            continue;
        bind_option(L, -1, group->name);
        bind_read_options(L, -1, fields_of(group), (char *)rules + group->offset);
        lua_pop(L, 1);
    }
    if (bind_option(L, -1, "shapes") != LUA_TNIL)
        read_shapes(L, rules);
    lua_pop(L, 2);
    perch_error error;
    bind_require(L, perch_rules_check(rules, &error), &error);
}

void bind_push_rules(lua_State *L, const perch_rules *rules) {
    bind_push_options(L, rule_fields, rules);
    for (const bind_field *group = rule_fields; group->name; group++) {
        if (!fields_of(group))
            continue;
        bind_push_options(L, fields_of(group), (const char *)rules + group->offset);
        lua_setfield(L, -2, group->name);
    }
    lua_newtable(L);
    for (int type = 0; type < PERCH_PLATFORM; type++) {
        push_shape(L, &rules->shapes[type]);
        lua_setfield(L, -2, perch_type_names()[type]);
    }
    lua_setfield(L, -2, "shapes");
}
