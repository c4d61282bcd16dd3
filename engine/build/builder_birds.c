/* Where birds can fly, and which birds a level gets. */
#include <math.h>

#include "base/error.h"
#include "build/builder.h"
#include "perch/scene.h"

#define GRAZE 0.2 /* about a bird's radius: a path that comes this near a platform is blocked */

enum { PIGS_PER_BIRD = 3, PATH_STEPS = 120 };

/* A red bird's path from a full pull. */
typedef struct flight {
    perch_point from;
    double speed, fall, angle;
} flight;

static flight flight_at(const perch_level *level, const perch_rules *rules, double angle) {
    perch_scene scene = perch_level_scene(level);
    perch_point pouch = perch_scene_pouch(&scene), from = {pouch.x - cos(angle), pouch.y - sin(angle)};
    return (flight){from, rules->launch_speed,
                    rules->gravity * rules->birds[PERCH_BIRD_RED].body.gravity_scale, angle};
}

double birds_ceiling(const perch_level *level, const perch_rules *rules, double x) {
    flight shot = flight_at(level, rules, M_PI / 4);
    double squared = shot.speed * shot.speed, dx = x - shot.from.x;
    return shot.from.y + squared / (2 * shot.fall) - shot.fall * dx * dx / (2 * squared);
}

/* `arc` is -1 for the low shot and 1 for the high one. The angle is NAN if the target is out of range. */
static flight aim(const perch_level *level, const perch_rules *rules, perch_point target, int arc) {
    flight shot = flight_at(level, rules, M_PI / 4);
    double squared = shot.speed * shot.speed, fall = shot.fall;
    /* Where the bird leaves from depends on the angle. */
    for (int refinement = 0; refinement < 3; refinement++) {
        double dx = target.x - shot.from.x, dy = target.y - shot.from.y;
        double root = sqrt(squared * squared - fall * (fall * dx * dx + 2 * dy * squared));
        shot = flight_at(level, rules, atan2(squared + arc * root, fall * dx));
    }
    return shot;
}

static bool meets(const flight *shot, const perch_piece *platform, double end_x) {
    perch_outline outline = perch_piece_outline(platform);
    perch_box box = perch_outline_bounds(&outline);
    double along = shot->speed * cos(shot->angle), up = shot->speed * sin(shot->angle);
    for (int step = 0; step < PATH_STEPS; step++) {
        double t = (end_x - shot->from.x) / along * step / PATH_STEPS;
        double x = shot->from.x + along * t, y = shot->from.y + up * t - shot->fall * t * t / 2;
        if (x < box.left - GRAZE || x > box.right + GRAZE || y > box.top + GRAZE)
            continue;
        perch_outline bird = {
            4,
            {{x - GRAZE, y - GRAZE}, {x + GRAZE, y - GRAZE}, {x + GRAZE, y + GRAZE}, {x - GRAZE, y + GRAZE}}};
        if (perch_outline_depth(&bird, &outline) > 0)
            return true;
    }
    return false;
}

bool birds_reach(const perch_level *level, const perch_rules *rules, perch_point target) {
    const perch_piece *pieces = perch_level_pieces(level);
    for (int arc = -1; arc <= 1; arc += 2) {
        flight shot = aim(level, rules, target, arc);
        bool is_clear = !isnan(shot.angle);
        for (size_t i = 0; is_clear && i < perch_level_size(level); i++)
            is_clear = pieces[i].type != PERCH_PLATFORM || !meets(&shot, &pieces[i], target.x);
        if (is_clear)
            return true;
    }
    return false;
}

/* Yellow for wood, black for stone and blue for ice, unless the rules make another bird hit it harder. */
static perch_bird best_against(const perch_rules *rules, perch_material material) {
    static const perch_bird usual[PERCH_MATERIAL_COUNT] = {
        [PERCH_WOOD] = PERCH_BIRD_YELLOW, [PERCH_STONE] = PERCH_BIRD_BLACK, [PERCH_ICE] = PERCH_BIRD_BLUE};
    perch_bird best = usual[material];
    for (perch_bird bird = PERCH_BIRD_RED; bird < PERCH_BIRD_COUNT; bird++)
        if (rules->birds[bird].factors[material] > rules->birds[best].factors[material])
            best = bird;
    return best;
}

/* How much of the level is each bird's work: each block goes to the best against it, pigs that are open to
 * the sky go to white, and red has a part of anything. */
static void share_work(const perch_level *level, const perch_rules *rules, double work[PERCH_BIRD_COUNT]) {
    double blocks = (double)perch_level_count(level, PERCH_KIND_BLOCK);
    double pigs = (double)perch_level_count(level, PERCH_KIND_PIG);
    work[PERCH_BIRD_RED] = 0.28;
    for (size_t i = 0; i < perch_level_size(level); i++) {
        const perch_piece *piece = &perch_level_pieces(level)[i];
        perch_kind kind = perch_type_kind(piece->type);
        if (kind == PERCH_KIND_BLOCK)
            work[best_against(rules, piece->material)] += 1 / blocks;
        else if (kind == PERCH_KIND_PIG && perch_level_drop(level, piece) < piece->y + 1)
            work[PERCH_BIRD_WHITE] += 0.25 / pigs;
    }
}

perch_status perch_builder_give_birds(perch_level *level, size_t count, perch_error *error) {
    perch_rules rules = perch_default_rules();
    return perch_builder_choose_birds(level, &rules, count, error);
}

perch_status perch_builder_choose_birds(perch_level *level, const perch_rules *rules, size_t count,
                                        perch_error *error) {
    if (count > PERCH_MAX_BIRDS)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a level holds at most %d birds", PERCH_MAX_BIRDS);
    if (count == 0) {
        count = 1 + (perch_level_count(level, PERCH_KIND_PIG) + PIGS_PER_BIRD - 1) / PIGS_PER_BIRD;
        count = count < PERCH_MAX_BIRDS ? count : PERCH_MAX_BIRDS;
    }
    perch_bird birds[PERCH_MAX_BIRDS];
    double work[PERCH_BIRD_COUNT] = {0}, given[PERCH_BIRD_COUNT] = {0};
    share_work(level, rules, work);
    for (size_t i = 0; i < count; i++) {
        /* Each place goes to the kind with the most work for every bird that it has so far. */
        perch_bird best = PERCH_BIRD_RED;
        for (perch_bird bird = best; bird < PERCH_BIRD_COUNT; bird++)
            best = work[bird] / (2 * given[bird] + 1) > work[best] / (2 * given[best] + 1) ? bird : best;
        given[best]++;
        birds[i] = best;
    }
    return perch_level_set_birds(level, birds, count, error);
}
