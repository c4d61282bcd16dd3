/* The one table of the game's numbers, and the bounds within which a fork may change them. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "perch/physics.h"

#define FURTHEST_CORNER 2.5
#define SHORTEST_EDGE 0.01
#define SHALLOWEST_CORNER 1e-4
#define SMALLEST_AREA 0.01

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
    perch_bird_rules made = {
        .body = weighed(mass, 0.48, 1), .width = width, .height = height, .factors = {1, 1, 1}};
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
        .egg = {.body = weighed(1, 1, 1), .width = 0.45, .height = 0.58, .factors = {1, 1, 1}},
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
        .momentum_damage = 1,
        .tap_distance = 1.85,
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
                             BOUNDED(body, life, 0.001, 1e9),
                             BOUNDED(body, defence, 0, 1e9),
                             BOUNDED(body, bounce, 0, 1)};
    return check_all(name, rules, COUNT_OF(rules), error);
}

static perch_status check_bird(const char *name, const perch_bird_rules *flier, perch_error *error) {
    const bounded rules[] = {BOUNDED(flier, width, 0.1, 5),
                             BOUNDED(flier, height, 0.1, 5),
                             {"wood", flier->factors[PERCH_WOOD], 0, 1000},
                             {"stone", flier->factors[PERCH_STONE], 0, 1000},
                             {"ice", flier->factors[PERCH_ICE], 0, 1000},
                             {"offset_x", flier->offset.x, -1, 1},
                             {"offset_y", flier->offset.y, -1, 1},
                             {"blast_radius", flier->blast.radius, 0, 100},
                             {"blast_damage", flier->blast.damage, 0, 1000},
                             {"blast_impulse", flier->blast.impulse, 0, 100}};
    TRY(check_body(name, &flier->body, error));
    return check_all(name, rules, COUNT_OF(rules), error);
}

/* Every corner must lie well to the left of every edge that it is not on. */
static bool is_solid_outline(const perch_outline *outline) {
    if (outline->count < 3 || outline->count > PERCH_MAX_VERTICES)
        return false;
    for (int i = 0; i < outline->count; i++) {
        perch_point from = outline->points[i], to = outline->points[(i + 1) % outline->count];
        double length = hypot(to.x - from.x, to.y - from.y);
        if (!(fabs(from.x) <= FURTHEST_CORNER && fabs(from.y) <= FURTHEST_CORNER && length >= SHORTEST_EDGE))
            return false;
        for (int j = 2; j < outline->count; j++) {
            perch_point corner = outline->points[(i + j) % outline->count];
            double left = (to.x - from.x) * (corner.y - from.y) - (to.y - from.y) * (corner.x - from.x);
            if (!(left / length >= SHALLOWEST_CORNER))
                return false;
        }
    }
    return perch_outline_area(outline, NULL) >= SMALLEST_AREA;
}

static perch_status check_shape(const char *name, const perch_shape_rules *shape, perch_error *error) {
    if (shape->outline.count != 0 && !is_solid_outline(&shape->outline))
        return FAIL(
            error, PERCH_ERROR_ARGUMENT,
            "the outline of %s must be convex and anticlockwise, with 3 to %d corners within 2.5 of its "
            "origin and an area of at least 0.01",
            name, PERCH_MAX_VERTICES);
    for (int i = 0; i < PERCH_MATERIAL_COUNT; i++) {
        const bounded rules[] = {{"mass", shape->mass[i], shape->mass[i] == 0 ? 0 : 0.01, 100},
                                 {"life", shape->life[i], shape->life[i] == 0 ? 0 : 0.001, 1e9}};
        TRY(check_all(name, rules, COUNT_OF(rules), error));
    }
    return PERCH_OK;
}

perch_status perch_rules_check(const perch_rules *rules, perch_error *error) {
    const bounded general[] = {BOUNDED(rules, gravity, 0, 100),
                               BOUNDED(rules, step, 0.001, 0.1),
                               BOUNDED(rules, iterations, 1, 1000),
                               BOUNDED(rules, terrain_friction, 0, 100),
                               BOUNDED(rules, blast_radius, 0, 100),
                               BOUNDED(rules, blast_damage, 0, 1000),
                               BOUNDED(rules, blast_impulse, 0, 100),
                               BOUNDED(rules, launch_speed, 0.1, 100),
                               BOUNDED(rules, split_turn, -90, 90),
                               BOUNDED(rules, split_spread, 0, 90),
                               BOUNDED(rules, boost_impulse, 0, 100),
                               BOUNDED(rules, lift_impulse, 0, 100),
                               BOUNDED(rules, egg_impulse, 0, 100),
                               BOUNDED(rules, fuse_time, 0, 600),
                               BOUNDED(rules, linger_time, 0, 600),
                               BOUNDED(rules, shot_time, 0.1, 600),
                               BOUNDED(rules, pig_score, 0, 1e9),
                               BOUNDED(rules, block_score, 0, 1e9),
                               BOUNDED(rules, spare_bird_score, 0, 1e9),
                               BOUNDED(rules, position_iterations, 0, 1000),
                               BOUNDED(rules, sleep_speed, 0, 1),
                               BOUNDED(rules, momentum_damage, 0, 1000),
                               BOUNDED(rules, safe_time, 0, 600),
                               BOUNDED(rules, tap_distance, -1000, 1000),
                               BOUNDED(rules, damage_law, 0, PERCH_DAMAGE_BY_MOMENTUM),
                               BOUNDED(rules, blast_law, 0, PERCH_BLAST_LINEAR)};
    TRY(check_all("", general, COUNT_OF(general), error));
    for (int i = 0; i < PERCH_MATERIAL_COUNT; i++)
        TRY(check_body(perch_material_names()[i], &rules->blocks[i], error));
    for (size_t i = 0; i < COUNT_OF(rules->pigs); i++)
        TRY(check_body(perch_type_names()[PERCH_PIG_SMALL + i], &rules->pigs[i], error));
    for (int i = 0; i < PERCH_BIRD_COUNT; i++)
        TRY(check_bird(perch_bird_names()[i], &rules->birds[i], error));
    for (int i = 0; i < PERCH_PLATFORM; i++)
        TRY(check_shape(perch_type_names()[i], &rules->shapes[i], error));
    TRY(check_body("TNT", &rules->tnt, error));
    return check_bird("egg", &rules->egg, error);
}
