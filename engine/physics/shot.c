/* One shot: the bird's flight, its power, and the wait for everything to come to rest. */
#include "base/error.h"
#include "physics/game.h"

enum { NEVER = -1, SPLIT_BIRDS = 3, STEPS_OF_APPROACH = 2 };

typedef struct flight {
    world scene;
    perch_bird bird;
    int contact_steps[PERCH_PROJECTILES], first_contact;
    bool tapped;
} flight;

perch_shoot_options perch_shoot_default_options(void) {
    return (perch_shoot_options){.preview = INFINITY};
}

static void split(world *scene) {
    const perch_rules *rules = scene->rules;
    solver_motion whole = scene->actors[scene->size].motion;
    world_remove(scene, scene->size);
    for (int i = 0; i < SPLIT_BIRDS; i++) {
        double turn = (rules->split_turn + (1 - i) * rules->split_spread) * RADIANS;
        solver_motion part = whole;
        part.velocity = (solver_vector){(float)(whole.velocity.x * cos(turn) - whole.velocity.y * sin(turn)),
                                        (float)(whole.velocity.x * sin(turn) + whole.velocity.y * cos(turn))};
        world_launch(scene, scene->size + (size_t)i, &rules->birds[PERCH_BIRD_BLUE], part);
    }
}

static void boost(world *scene) {
    solver_vector velocity = scene->actors[scene->size].motion.velocity;
    double speed = hypot((double)velocity.x, (double)velocity.y), impulse = scene->rules->boost_impulse;
    if (speed > 0)
        world_push(scene, scene->size, impulse * velocity.x / speed, impulse * velocity.y / speed);
}

static void lay_egg(world *scene) {
    solver_motion still = {.position = scene->actors[scene->size].motion.position, .facing = {1, 0}};
    world_launch(scene, scene->size + PERCH_EGG, &scene->rules->egg, still);
    world_push(scene, scene->size + PERCH_EGG, 0, -scene->rules->egg_impulse);
    world_push(scene, scene->size, 0, scene->rules->lift_impulse);
}

static void detonate(world *scene, size_t id) {
    world_remove(scene, id);
    damage_explode(scene, scene->actors[id].motion.position, &scene->projectiles[id - scene->size]->blast);
}

static void use_power(flight *shot) {
    world *scene = &shot->scene;
    shot->tapped = shot->bird != PERCH_BIRD_RED;
    if (shot->bird == PERCH_BIRD_BLUE) {
        split(scene);
    } else if (shot->bird == PERCH_BIRD_YELLOW) {
        boost(scene);
    } else if (shot->bird == PERCH_BIRD_WHITE) {
        lay_egg(scene);
    } else if (shot->bird == PERCH_BIRD_BLACK) {
        detonate(scene, scene->size);
        if (shot->first_contact == NEVER)
            shot->first_contact = scene->steps;
    }
}

/* A tap counts once the bird is clear of the slingshot, and for all but the black one until it touches. */
static bool hears_tap(const flight *shot) {
    const world *scene = &shot->scene;
    const actor *bird = &scene->actors[scene->size];
    const perch_bird_rules *rules = &scene->rules->birds[shot->bird];
    double front = bird->motion.position.x - rules->offset.x + rules->width;
    return bird->present && front > scene->stage.slingshot_x + scene->rules->tap_distance &&
           (shot->first_contact == NEVER || shot->bird == PERCH_BIRD_BLACK);
}

static bool is_still(const solver_motion *motion) {
    return hypot((double)motion->velocity.x, (double)motion->velocity.y) < SLEEP_SPEED &&
           fabs((double)motion->spin) < SLEEP_SPIN;
}

/* Explodes or removes a projectile that has touched something, once its time has come. */
static void retire(flight *shot, size_t slot) {
    world *scene = &shot->scene;
    size_t id = scene->size + slot;
    if (shot->contact_steps[slot] == NEVER)
        shot->contact_steps[slot] = scene->steps;
    if (shot->first_contact == NEVER)
        shot->first_contact = scene->steps;
    int since = scene->steps - shot->contact_steps[slot];
    if (slot == PERCH_EGG ||
        (shot->bird == PERCH_BIRD_BLACK && since >= world_steps_in(scene, scene->rules->fuse_time)))
        detonate(scene, id);
    else if (since >= world_steps_in(scene, scene->rules->linger_time) && is_still(&scene->actors[id].motion))
        world_remove(scene, id);
}

/* Returns whether any projectile is left. */
static bool tend_projectiles(flight *shot) {
    bool any = false;
    for (size_t slot = 0; slot < PERCH_PROJECTILES; slot++) {
        const actor *projectile = &shot->scene.actors[shot->scene.size + slot];
        if (projectile->present && projectile->touched)
            retire(shot, slot);
        any = any || projectile->present;
    }
    return any;
}

static bool has_pigs(const world *scene) {
    for (size_t id = 0; id < scene->size; id++)
        if (scene->actors[id].present && perch_type_kind(scene->pieces[id].type) == PERCH_KIND_PIG)
            return true;
    return false;
}

static bool has_seen_enough(const flight *shot, double preview) {
    const world *scene = &shot->scene;
    if (isinf(preview) || shot->first_contact == NEVER)
        return false;
    return (scene->steps - shot->first_contact) * scene->rules->step >= preview || !has_pigs(scene);
}

static perch_status fly(const perch_context *context, flight *shot, double tap,
                        const perch_shoot_options *options, perch_recording *recording, perch_error *error) {
    world *scene = &shot->scene;
    recorder camera;
    TRY(recorder_init(&camera, scene, options->record, recording, error));
    int last = world_steps_in(scene, scene->rules->shot_time);
    int tap_step = tap < scene->rules->shot_time ? world_steps_in(scene, tap) : NEVER;
    for (bool busy = true; busy && scene->steps < last && !has_seen_enough(shot, options->preview);) {
        if (perch_context_cancelled(context))
            return FAIL_CANCELLED(error);
        TRY(recorder_capture(&camera, scene, false, error));
        if (scene->steps == tap_step && hears_tap(shot))
            use_power(shot);
        world_step(scene);
        busy = tend_projectiles(shot) || !scene->at_rest;
    }
    return recorder_capture(&camera, scene, true, error);
}

/* Substeps follow the true parabola more closely than the game's whole steps, by 0.2 units in a high arc, and
 * a branch may take longer steps. This much more downward speed puts a bird on the game's path, so that a
 * shot means the same everywhere. */
static double path_correction(const perch_game *game) {
    const perch_rules *rules = &game->rules;
    double gravity = rules->gravity * rules->birds[game_next_bird(game)].body.gravity_scale;
    return gravity * game->path_step *
           (1 - rules->step / game->path_step / solver_substeps(rules->iterations)) / 2;
}

/* How many steps the bird flies with nothing else happening. Skipping them changes the last digits, and so
 * how a collapse ends, which only rough rules can afford. */
static int count_idle_steps(const perch_game *game, perch_shot aim) {
    const perch_rules *rules = &game->rules;
    perch_impact impact;
    if (rules->sleep_speed == 0 || !game->scene.at_rest ||
        rules->birds[game_next_bird(game)].body.linear_damping > 0 ||
        perch_game_trace(game, aim, &impact, NULL) != PERCH_OK)
        return 0;
    const int steps = world_steps_in(&game->scene, fmin(impact.time, aim.tap)) - STEPS_OF_APPROACH;
    return steps > 0 ? steps : 0;
}

static void load_bird(flight *shot, const perch_game *game, perch_shot aim, bool is_filmed) {
    world *scene = &shot->scene;
    scene->steps = is_filmed ? 0 : count_idle_steps(game, aim);
    launch from = game_flown(game, game_launch(game, aim), scene->steps * game->rules.step);
    from.velocity.y -= path_correction(game);
    solver_motion motion = {.position = {(float)from.position.x, (float)from.position.y},
                            .facing = {1, 0},
                            .velocity = {(float)from.velocity.x, (float)from.velocity.y}};
    world_launch(scene, scene->size, &scene->rules->birds[shot->bird], motion);
    for (size_t slot = 0; slot < PERCH_PROJECTILES; slot++)
        shot->contact_steps[slot] = NEVER;
}

/* A bird that is cut short may have been holding something up, so the next world must start awake. */
static void clear_projectiles(world *scene) {
    for (size_t id = scene->size; id < scene->size + PERCH_PROJECTILES; id++)
        if (scene->actors[id].present)
            world_remove(scene, id);
}

perch_status perch_game_shoot(const perch_context *context, perch_game *game, perch_shot shot,
                              const perch_shoot_options *options, perch_shot_report *report,
                              perch_error *error) {
    *report = (perch_shot_report){0};
    TRY(game_check_shot(shot, error));
    if (!(options->preview >= 0))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "'preview' cannot be below 0 seconds");
    perch_game_state state = perch_game_get_state(game);
    if (state.over)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the game is over: no %s is left",
                    state.left[PERCH_KIND_PIG] == 0 ? "pig" : "bird");
    flight made = {.bird = game_next_bird(game), .first_contact = NEVER};
    TRY(world_copy(&made.scene, &game->scene, game->level, &game->rules, error));
    perch_status status = world_start(&made.scene, error);
    if (status == PERCH_OK) {
        load_bird(&made, game, shot, options->record > 0);
        status = fly(context, &made, shot.tap, options, &report->recording, error);
    }
    if (status != PERCH_OK) {
        world_free(&made.scene);
        perch_recording_free(&report->recording);
        return status;
    }
    report->time = made.scene.steps * game->rules.step;
    report->tapped = made.tapped;
    clear_projectiles(&made.scene);
    world_stop(&made.scene);
    world_free(&game->scene);
    game->scene = made.scene;
    game->birds_used++;
    return PERCH_OK;
}
