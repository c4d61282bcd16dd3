/* The one table of the game's numbers, and the bounds within which a fork may change them. */
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "perch/physics.h"

static perch_body_rules block(double friction) {
    return (perch_body_rules){.density = 1,
                              .gravity_scale = 0.5,
                              .linear_damping = 1,
                              .angular_damping = 0.05,
                              .friction = friction,
                              .life = 5};
}

static perch_body_rules weighed(double mass, double gravity_scale, double life) {
    return (perch_body_rules){.mass = mass,
                              .density = 1,
                              .gravity_scale = gravity_scale,
                              .angular_damping = 0.05,
                              .friction = 0.4,
                              .life = life};
}

static perch_bird_rules bird(double width, double height, double mass, double angular_damping) {
    perch_bird_rules made = {weighed(mass, 0.48, 1), width, height, {1, 1, 1}};
    made.body.angular_damping = angular_damping;
    return made;
}

perch_rules perch_default_rules(void) {
    perch_rules rules = {
        .gravity = 9.81,
        .step = 0.02,
        .iterations = 100,
        .terrain_friction = 0.4,
        .blocks = {[PERCH_WOOD] = block(4), [PERCH_STONE] = block(4), [PERCH_ICE] = block(0.74)},
        .pigs = {weighed(0.1, 0.5, 2), weighed(1, 1, 4), weighed(1, 1, 6)},
        .tnt = weighed(1, 1, 2),
        .blast_radius = 2,
        .blast_damage = 3,
        .blast_impulse = 1.5,
        .birds = {[PERCH_BIRD_RED] = bird(0.46, 0.45, 0.5, 0),
                  [PERCH_BIRD_BLUE] = bird(0.45, 0.44, 0.5, 0),
                  [PERCH_BIRD_YELLOW] = bird(0.56, 0.53, 0.5, 0),
                  [PERCH_BIRD_BLACK] = bird(0.64, 0.86, 1, 0.05),
                  [PERCH_BIRD_WHITE] = bird(0.80, 0.94, 1, 0.05)},
        .egg = {weighed(1, 1, 1), 0.45, 0.58, {1, 1, 1}},
        .launch_speed = 10,
        .split_turn = 5,
        .split_spread = 10,
        .boost_impulse = 4,
        .lift_impulse = 10,
        .egg_impulse = 6,
        .fuse_time = 0.6,
        .linger_time = 3,
        .shot_time = 15,
        .pig_score = 5000,
        .block_score = 500,
        .spare_bird_score = 10000,
    };
    static const double blue[] = {[PERCH_WOOD] = 0.25, [PERCH_STONE] = 0, [PERCH_ICE] = 2};
    memcpy(rules.birds[PERCH_BIRD_BLUE].factors, blue, sizeof blue);
    return rules;
}

typedef struct bounded {
    const char *name;
    double value, low, high;
} bounded;

#define BOUNDED(owner, member, low, high)                                                                    \
    { #member, (owner)->member, low, high }

static perch_status check_all(const char *owner, const bounded *rules, size_t count, perch_error *error) {
    for (const bounded *rule = rules; rule < rules + count; rule++) {
        if (rule->value >= rule->low && rule->value <= rule->high)
            continue;
        char low[NUMBER_TEXT_SIZE], high[NUMBER_TEXT_SIZE];
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the rule '%s%s%s' must be from %s to %s", owner,
                    *owner ? "." : "", rule->name, number_format(rule->low, low),
                    number_format(rule->high, high));
    }
    return PERCH_OK;
}

static perch_status check_body(const char *name, const perch_body_rules *body, perch_error *error) {
    const bounded rules[] = {BOUNDED(body, mass, body->mass == 0 ? 0 : 0.01, 100),
                             BOUNDED(body, density, 0.01, 100),
                             BOUNDED(body, gravity_scale, -10, 10),
                             BOUNDED(body, linear_damping, 0, 100),
                             BOUNDED(body, angular_damping, 0, 100),
                             BOUNDED(body, friction, 0, 100),
                             BOUNDED(body, life, 0.001, 1e9)};
    return check_all(name, rules, COUNT_OF(rules), error);
}

static perch_status check_bird(const char *name, const perch_bird_rules *flier, perch_error *error) {
    const bounded rules[] = {BOUNDED(flier, width, 0.1, 5),
                             BOUNDED(flier, height, 0.1, 5),
                             {"wood", flier->factors[PERCH_WOOD], 0, 1000},
                             {"stone", flier->factors[PERCH_STONE], 0, 1000},
                             {"ice", flier->factors[PERCH_ICE], 0, 1000}};
    TRY(check_body(name, &flier->body, error));
    return check_all(name, rules, COUNT_OF(rules), error);
}

perch_status perch_rules_check(const perch_rules *rules, perch_error *error) {
    const bounded general[] = {
        BOUNDED(rules, gravity, 0, 100),         BOUNDED(rules, step, 0.001, 0.1),
        BOUNDED(rules, iterations, 1, 1000),     BOUNDED(rules, terrain_friction, 0, 100),
        BOUNDED(rules, blast_radius, 0, 100),    BOUNDED(rules, blast_damage, 0, 1000),
        BOUNDED(rules, blast_impulse, 0, 100),   BOUNDED(rules, launch_speed, 0.1, 100),
        BOUNDED(rules, split_turn, -90, 90),     BOUNDED(rules, split_spread, 0, 90),
        BOUNDED(rules, boost_impulse, 0, 100),   BOUNDED(rules, lift_impulse, 0, 100),
        BOUNDED(rules, egg_impulse, 0, 100),     BOUNDED(rules, fuse_time, 0, 600),
        BOUNDED(rules, linger_time, 0, 600),     BOUNDED(rules, shot_time, 0.1, 600),
        BOUNDED(rules, pig_score, 0, 1e9),       BOUNDED(rules, block_score, 0, 1e9),
        BOUNDED(rules, spare_bird_score, 0, 1e9)};
    TRY(check_all("", general, COUNT_OF(general), error));
    for (int i = 0; i < PERCH_MATERIAL_COUNT; i++)
        TRY(check_body(perch_material_names()[i], &rules->blocks[i], error));
    for (size_t i = 0; i < COUNT_OF(rules->pigs); i++)
        TRY(check_body(perch_type_names()[PERCH_PIG_SMALL + i], &rules->pigs[i], error));
    for (int i = 0; i < PERCH_BIRD_COUNT; i++)
        TRY(check_bird(perch_bird_names()[i], &rules->birds[i], error));
    TRY(check_body("TNT", &rules->tnt, error));
    return check_bird("egg", &rules->egg, error);
}
