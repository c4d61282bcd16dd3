/* Rules and recordings as tables. */
#include "support/physics.h"

#include <math.h>

/* The engine knows the bounds of each rule, and perch_rules_check words the complaint. */
#define RULE(type, name) NUMBER_FIELD(type, name, -HUGE_VAL, HUGE_VAL)
/* clang-format off */
#define FACTOR(name, material) {name, BIND_NUMBER, offsetof(perch_bird_rules, factors[material]), 0, HUGE_VAL, NULL}
/* clang-format on */
#define BODY_RULES                                                                                           \
    RULE(perch_body_rules, mass), RULE(perch_body_rules, density), RULE(perch_body_rules, gravity_scale),    \
        RULE(perch_body_rules, linear_damping), RULE(perch_body_rules, angular_damping),                     \
        RULE(perch_body_rules, friction)

_Static_assert(offsetof(perch_bird_rules, body) == 0, "birds share the offsets of BODY_RULES");

static const bind_field piece_fields[] = {BODY_RULES, RULE(perch_body_rules, life), END_OF_FIELDS};

static const bind_field bird_fields[] = {BODY_RULES,
                                         RULE(perch_bird_rules, width),
                                         RULE(perch_bird_rules, height),
                                         FACTOR("wood", PERCH_WOOD),
                                         FACTOR("stone", PERCH_STONE),
                                         FACTOR("ice", PERCH_ICE),
                                         END_OF_FIELDS};

/* A table of its own within the rules. */
/* clang-format off */
#define GROUP(name, member) {name, BIND_OTHER, offsetof(perch_rules, member), 0, 0, NULL}
/* clang-format on */

static const bind_field rule_fields[] = {RULE(perch_rules, gravity),
                                         RULE(perch_rules, step),
                                         INTEGER_FIELD(perch_rules, iterations, 1, 1000),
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

static const bind_field *fields_of(const bind_field *group) {
    return group->offset >= offsetof(perch_rules, birds) ? bird_fields : piece_fields;
}

static void push_module(lua_State *L, const char *name) {
    lua_getglobal(L, "require");
    lua_pushstring(L, name);
    lua_call(L, 1, 1);
}

void bind_count_simulation(lua_State *L) {
    push_module(L, "perch.internal.ambient");
    lua_getfield(L, -1, "simulations");
    lua_Integer count = lua_tointeger(L, -1);
    lua_pop(L, 1);
    bind_set_integer(L, "simulations", count + 1);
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
        if (group->kind != BIND_OTHER)
            continue;
        bind_option(L, -1, group->name);
        bind_read_options(L, -1, fields_of(group), (char *)rules + group->offset);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    perch_error error;
    bind_require(L, perch_rules_check(rules, &error), &error);
}

void bind_push_rules(lua_State *L, const perch_rules *rules) {
    bind_push_options(L, rule_fields, rules);
    for (const bind_field *group = rule_fields; group->name; group++) {
        if (group->kind != BIND_OTHER)
            continue;
        bind_push_options(L, fields_of(group), (const char *)rules + group->offset);
        lua_setfield(L, -2, group->name);
    }
}

double bind_read_record(lua_State *L, int index, const perch_rules *rules) {
    int type = bind_option(L, index, "record");
    if (type != LUA_TNIL && type != LUA_TBOOLEAN && type != LUA_TNUMBER)
        luaL_error(L, "'record' must be true or the seconds between frames, not %s", luaL_typename(L, -1));
    double interval = type == LUA_TNUMBER ? lua_tonumber(L, -1) : lua_toboolean(L, -1) * rules->step;
    lua_pop(L, 1);
    return interval;
}

void bind_set_pose(lua_State *L, const perch_pose *pose) {
    bind_set_number(L, "x", pose->x);
    bind_set_number(L, "y", pose->y);
    bind_set_number(L, "rotation", pose->rotation);
}

static void push_pieces(lua_State *L, const perch_pose *poses, size_t count) {
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        if (poses[i].present) {
            lua_createtable(L, 0, 3);
            bind_set_pose(L, &poses[i]);
        } else {
            lua_pushboolean(L, false);
        }
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}

static void push_projectiles(lua_State *L, const perch_pose *poses, size_t count, const char *const *names) {
    lua_newtable(L);
    for (size_t i = 0, listed = 0; i < count; i++) {
        if (!poses[i].present)
            continue;
        lua_createtable(L, 0, 4);
        bind_set_string(L, "type", names[i]);
        bind_set_pose(L, &poses[i]);
        lua_rawseti(L, -2, (lua_Integer)++listed);
    }
}

void bind_push_frames(lua_State *L, const perch_recording *recording, size_t pieces,
                      const char *const *names) {
    lua_createtable(L, (int)recording->frames, 0);
    for (size_t frame = 0; frame < recording->frames; frame++) {
        const perch_pose *poses = recording->poses + frame * recording->bodies;
        lua_createtable(L, 0, 3);
        bind_set_number(L, "time", recording->times[frame]);
        push_pieces(L, poses, pieces);
        lua_setfield(L, -2, "pieces");
        push_projectiles(L, poses + pieces, recording->bodies - pieces, names);
        lua_setfield(L, -2, "birds");
        lua_rawseti(L, -2, (lua_Integer)frame + 1);
    }
}
