/* Whether a level stands, found with as few steps as the answer allows. */
#include "base/error.h"
#include "physics/settle.h"

/* The limits apply to where a piece ends. One that is this much further still is not coming back. */
static const perch_limits beyond_return = {.shift = 0.5, .drop = 0.2, .turn = 30};
enum { STEPS_BETWEEN_LOOKS = 8 };

/* Sleep takes half a second under a speed. Whatever stays under a fifth of that speed for a fifth of that
 * time is accelerating too slowly to stay awake. */
#define CALM_SHARE 0.2

/* A robust level stays within this share of each limit and of each piece's life, and starts with no two
 * movable pieces deeper in each other than the gap at which they rest, give or take rounding. */
#define ROBUST_SHARE 0.5
#define ROBUST_OVERLAP (PERCH_REST_GAP + 0.001)

typedef struct trial {
    perch_limits limits;
    double life_share; /* how much of its life a piece may lose */
    bool may_be_tangled;
} trial;

static bool all_within(const world *scene, const perch_limits *limits, double life_share) {
    for (size_t id = 0; id < scene->size; id++) {
        if (settle_fate(scene, id, limits) != PERCH_STOOD)
            return false;
        if (scene->actors[id].damage > life_share * world_life(scene, id))
            return false;
    }
    return true;
}

/* Whether every piece would still be within the limits if it crept on until it fell asleep. */
static bool is_out_of_reach(const world *scene, const trial *test) {
    double distance = scene->creep * SLEEP_SPEED * SLEEP_TIME, turn = scene->creep * SLEEP_SPIN * SLEEP_TIME;
    perch_limits room = {test->limits.shift - distance, test->limits.drop - distance,
                         test->limits.turn - turn / RADIANS};
    return all_within(scene, &room, test->life_share);
}

static perch_status judge(const perch_context *context, world *scene, double time, const trial *test,
                          bool *stands, perch_error *error) {
    perch_limits hopeless = {test->limits.shift + beyond_return.shift, test->limits.drop + beyond_return.drop,
                             test->limits.turn + beyond_return.turn};
    int last = world_steps_in(scene, time), enough_calm = world_steps_in(scene, CALM_SHARE * SLEEP_TIME);
    for (int calm = 0; scene->steps < last && !scene->at_rest && !scene->lost;) {
        if (perch_context_cancelled(context))
            return FAIL_CANCELLED(error);
        world_step(scene);
        calm = scene->unrest < CALM_SHARE ? calm + 1 : 0;
        if (calm >= enough_calm && is_out_of_reach(scene, test))
            break;
        if (scene->steps % STEPS_BETWEEN_LOOKS == 0 && !all_within(scene, &hopeless, test->life_share))
            break;
    }
    *stands = all_within(scene, &test->limits, test->life_share);
    return PERCH_OK;
}

typedef struct tangle {
    const perch_piece *pieces;
    bool found;
} tangle;

/* Terrain can only push a piece straight out, but each solver parts two movable pieces in its own way. */
static void note_tangle(void *data, size_t first, size_t second, double depth) {
    (void)depth;
    tangle *search = data;
    if (search->pieces[first].type != PERCH_PLATFORM && search->pieces[second].type != PERCH_PLATFORM)
        search->found = true;
}

static bool is_tangled(const perch_level *level) {
    tangle search = {perch_level_pieces(level), false};
    perch_level_overlaps(level, ROBUST_OVERLAP, note_tangle, &search);
    return search.found;
}

static perch_status run_trial(const perch_context *context, const perch_level *level,
                              const perch_settle_options *options, const trial *test, bool *stands,
                              perch_error *error) {
    *stands = false;
    world scene;
    TRY(settle_begin(&scene, level, options, error));
    perch_status status = PERCH_OK;
    if (test->may_be_tangled || !is_tangled(level))
        status = judge(context, &scene, options->time, test, stands, error);
    world_free(&scene);
    return status;
}

perch_status perch_stands(const perch_context *context, const perch_level *level,
                          const perch_settle_options *options, bool *stands, perch_error *error) {
    return run_trial(context, level, options, &(trial){options->limits, 1, true}, stands, error);
}

perch_status perch_stands_robustly(const perch_context *context, const perch_level *level,
                                   const perch_settle_options *options, bool *stands, perch_error *error) {
    const perch_limits *limits = &options->limits;
    perch_limits strict = {limits->shift * ROBUST_SHARE, limits->drop * ROBUST_SHARE,
                           limits->turn * ROBUST_SHARE};
    return run_trial(context, level, options, &(trial){strict, ROBUST_SHARE, false}, stands, error);
}
