/* Whether a level stands, found with as few steps as the answer allows. */
#include "base/error.h"
#include "physics/settle.h"

/* The limits apply to where a piece ends. One that is this much further still is not coming back. */
static const perch_limits beyond_return = {.shift = 0.5, .drop = 0.2, .turn = 30};
enum { STEPS_BETWEEN_LOOKS = 8 };

/* Sleep takes half a second under a speed. Whatever stays under a fifth of that speed for a fifth of that
 * time is accelerating too slowly to stay awake. */
#define CALM_SHARE 0.2

/* A robust level stays within this share of each limit and of each piece's life. */
#define ROBUST_SHARE 0.6

typedef struct trial {
    perch_limits limits;
    double life_share; /* how much of its life a piece may lose */
    double tilt;
} trial;

static bool all_within(const world *scene, const perch_limits *limits, double life_share) {
    for (size_t id = 0; id < scene->size; id++) {
        if (settle_fate(scene, id, limits) != PERCH_STOOD)
            return false;
        if (scene->actors[id].damage > life_share * world_body_rules(scene, id)->life)
            return false;
    }
    return true;
}

static perch_status judge(const perch_context *context, world *scene, double time, const trial *test,
                          bool *stands, perch_error *error) {
    perch_limits hopeless = {test->limits.shift + beyond_return.shift, test->limits.drop + beyond_return.drop,
                             test->limits.turn + beyond_return.turn};
    int last = world_steps_in(scene, time), enough_calm = world_steps_in(scene, CALM_SHARE * SLEEP_TIME);
    for (int calm = 0; scene->steps < last && !scene->at_rest && calm < enough_calm && !scene->lost;) {
        if (perch_context_cancelled(context))
            return FAIL_CANCELLED(error);
        world_step(scene);
        calm = scene->unrest < CALM_SHARE ? calm + 1 : 0;
        if (scene->steps % STEPS_BETWEEN_LOOKS == 0 && !all_within(scene, &hopeless, test->life_share))
            break;
    }
    *stands = all_within(scene, &test->limits, test->life_share);
    return PERCH_OK;
}

static perch_status run_trial(const perch_context *context, const perch_level *level,
                              const perch_settle_options *options, const trial *test, bool *stands,
                              perch_error *error) {
    *stands = false;
    world scene;
    TRY(settle_begin(&scene, level, options, test->tilt, error));
    perch_status status = judge(context, &scene, options->time, test, stands, error);
    world_free(&scene);
    return status;
}

perch_status perch_stands(const perch_context *context, const perch_level *level,
                          const perch_settle_options *options, bool *stands, perch_error *error) {
    return run_trial(context, level, options, &(trial){options->limits, 1, 0}, stands, error);
}

perch_status perch_stands_robustly(const perch_context *context, const perch_level *level,
                                   const perch_settle_options *options, bool *stands, perch_error *error) {
    const perch_limits *limits = &options->limits;
    trial strict = {{limits->shift * ROBUST_SHARE, limits->drop * ROBUST_SHARE, limits->turn * ROBUST_SHARE},
                    ROBUST_SHARE,
                    0};
    return run_trial(context, level, options, &strict, stands, error);
}
