/* The full account of a level that is left alone. */
#include "physics/settle.h"

#include <stdlib.h>

#include "base/error.h"

#define LONGEST_TIME 600

perch_settle_options perch_settle_default_options(void) {
    return (perch_settle_options){
        .time = 10, .limits = {.shift = 0.2, .drop = 0.2, .turn = 10}, .rules = perch_default_rules()};
}

const char *const *perch_fate_names(void) {
    static const char *const names[] = {"stood", "turned", "shifted", "dropped", "left", "destroyed", NULL};
    return names;
}

void perch_settled_free(perch_settled *settled) {
    free(settled->pieces);
    perch_recording_free(&settled->recording);
    *settled = (perch_settled){0};
}

perch_status settle_begin(world *scene, const perch_level *level, const perch_settle_options *options,
                          perch_error *error) {
    if (!(options->time >= 0 && options->time <= LONGEST_TIME))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "'time' must be from 0 to %d seconds", LONGEST_TIME);
    if (!(options->limits.shift >= 0 && options->limits.drop >= 0 && options->limits.turn >= 0))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a limit cannot be below 0");
    TRY(world_init(scene, level, &options->rules, 0, error));
    perch_status status = sag_measure(scene, error);
    if (status == PERCH_OK)
        status = world_start(scene, error);
    if (status != PERCH_OK)
        world_free(scene);
    return status;
}

perch_limits settle_moved(const world *scene, size_t id) {
    const perch_piece *start = &scene->pieces[id];
    perch_pose pose = world_pose(scene, id);
    return (perch_limits){.shift = fabs(pose.x - start->x),
                          .drop = fmax(0, start->y - pose.y - scene->actors[id].sag),
                          .turn = fabs(pose.rotation - start->rotation)};
}

perch_fate settle_fate(const world *scene, size_t id, const perch_limits *limits) {
    if (scene->pieces[id].type == PERCH_PLATFORM)
        return PERCH_STOOD;
    if (!scene->actors[id].present)
        return scene->actors[id].destroyed ? PERCH_DESTROYED : PERCH_LEFT_WORLD;
    perch_limits moved = settle_moved(scene, id);
    if (moved.drop > limits->drop)
        return PERCH_DROPPED;
    if (moved.shift > limits->shift)
        return PERCH_SHIFTED;
    return moved.turn > limits->turn ? PERCH_TURNED : PERCH_STOOD;
}

static void note_speeds(const world *scene, perch_settled_piece *pieces) {
    for (size_t id = 0; id < scene->size; id++) {
        if (!scene->actors[id].present)
            continue;
        solver_vector velocity = scene->actors[id].motion.velocity;
        double speed = sqrtf(velocity.x * velocity.x + velocity.y * velocity.y);
        pieces[id].mean_speed += (speed - pieces[id].mean_speed) / scene->steps;
        pieces[id].peak_speed = speed > pieces[id].peak_speed ? speed : pieces[id].peak_speed;
    }
}

static void sum_up(const world *scene, const perch_limits *limits, perch_settled *settled) {
    settled->time = scene->steps * scene->rules->step;
    settled->broken = scene->lost;
    for (size_t id = 0; id < scene->size; id++) {
        perch_settled_piece *piece = &settled->pieces[id];
        piece->pose = world_pose(scene, id);
        piece->moved = settle_moved(scene, id);
        piece->damage = scene->actors[id].damage;
        piece->fate = settle_fate(scene, id, limits);
        settled->fate = piece->fate > settled->fate ? piece->fate : settled->fate;
        if (piece->pose.present)
            settled->moved = (perch_limits){fmax(settled->moved.shift, piece->moved.shift),
                                            fmax(settled->moved.drop, piece->moved.drop),
                                            fmax(settled->moved.turn, piece->moved.turn)};
    }
}

static perch_status watch(const perch_context *context, world *scene, const perch_settle_options *options,
                          perch_settled *settled, perch_error *error) {
    recorder camera;
    TRY(recorder_init(&camera, scene, options->record, &settled->recording, error));
    settled->count = scene->size;
    settled->pieces = calloc(scene->size + 1, sizeof *settled->pieces);
    if (!settled->pieces)
        return FAIL_MEMORY(error);
    for (int last = world_steps_in(scene, options->time); scene->steps < last && !scene->at_rest;) {
        if (perch_context_cancelled(context))
            return FAIL_CANCELLED(error);
        TRY(recorder_capture(&camera, scene, false, error));
        world_step(scene);
        note_speeds(scene, settled->pieces);
    }
    sum_up(scene, &options->limits, settled);
    return recorder_capture(&camera, scene, true, error);
}

perch_status perch_settle(const perch_context *context, const perch_level *level,
                          const perch_settle_options *options, perch_settled *settled, perch_error *error) {
    *settled = (perch_settled){0};
    world scene;
    TRY(settle_begin(&scene, level, options, error));
    perch_status status = watch(context, &scene, options, settled, error);
    world_free(&scene);
    if (status != PERCH_OK)
        perch_settled_free(settled);
    return status;
}
