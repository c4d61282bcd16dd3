/* A level in motion under the game's rules.
 *
 * Between world_start and world_stop it has a solver. At other times it is plain data, so it can be copied,
 * and starting equal data gives equal results. */
#ifndef PERCH_PHYSICS_WORLD_H
#define PERCH_PHYSICS_WORLD_H

#include <math.h>

#include "perch/physics.h"
#include "perch/scene.h"
#include "physics/solver.h"

#define RADIANS (M_PI / 180)

/* A body sleeps once it has kept under both speeds for this long. */
#define SLEEP_SPEED 0.01
#define SLEEP_SPIN (2 * RADIANS)
#define SLEEP_TIME 0.5

typedef struct actor {
    solver_motion motion;
    double damage;
    double sag;     /* see sag.c */
    bool present;   /* never so for a platform, which is part of the terrain */
    bool destroyed; /* rather than lost over the edge */
    bool touched;
    bool is_leaving;    /* within a step */
    bool falls_forever; /* it went straight down past the ground, so the game never removes it */
} actor;

/* Two bodies that began to touch in this step. */
typedef struct collision {
    int first, second;
    solver_vector closing; /* the first's velocity less the second's, before the step */
} collision;

typedef struct world {
    const perch_piece *pieces;
    size_t size, spare; /* actors: one for each piece, then spare ones for projectiles */
    actor *actors;
    const perch_bird_rules **projectiles; /* what each spare actor is */
    const perch_rules *rules;
    perch_scene stage;
    perch_box bounds;
    bool has_ends, has_post; /* see terrain.c */
    int safe_steps;          /* before which nothing is hurt */

    solver *solver;
    collision *collisions;
    size_t collision_count, collision_capacity;
    int steps, quiet_steps; /* since the start; since something last moved */

    /* The most of any actor in the last step, where 1 is the least that keeps a body awake. Solvers part
     * overlapping bodies without giving them speed, so a change of pose is measured apart. */
    float unrest, creep;

    size_t lost; /* pieces no longer present */
    bool resumed, at_rest;
} world;

/* The level and the rules must outlive the world, unchanged. */
perch_status world_init(world *scene, const perch_level *level, const perch_rules *rules, size_t spare,
                        perch_error *error);
void world_free(world *scene);

/* Of a world that is not started and has no projectile. The copy borrows an equal level and equal rules. */
perch_status world_copy(world *copy, const world *scene, const perch_level *level, const perch_rules *rules,
                        perch_error *error);

perch_status world_start(world *scene, perch_error *error);
void world_stop(world *scene);
void world_step(world *scene);

void world_launch(world *scene, size_t id, const perch_bird_rules *projectile, solver_motion motion);
void world_push(world *scene, size_t id, double x, double y);
void world_remove(world *scene, size_t id);

/* Whether a box is wholly outside the world. */
bool world_excludes(const world *scene, perch_box box);

/* The number of steps that covers so many seconds. */
int world_steps_in(const world *scene, double seconds);

const perch_body_rules *world_body_rules(const world *scene, size_t id);
double world_mass(const world *scene, size_t id);
double world_life(const world *scene, size_t id); /* at the start */
perch_pose world_pose(const world *scene, size_t id);

/* Where it is now, or for a platform where it always is. */
perch_outline world_outline(const world *scene, size_t id);

/* ---- terrain.c ---- */

void terrain_start(world *scene);
void terrain_add_platform(world *scene, size_t id);

/* Tells the terrain where a piece has moved to. */
void terrain_follow(world *scene, solver_vector at);

/* ---- damage.c ---- */

/* A solver_touch. The damage is dealt once the actors hold their velocities from after the step. */
void damage_note_touch(void *data, int first, int second);
void damage_deal_collisions(world *scene);
void damage_remove_destroyed(world *scene);

/* With no blast of its own, it is that of TNT. */
void damage_explode(world *scene, solver_vector centre, const perch_blast *own);

/* ---- sag.c ---- */

/* Sets each actor's `sag`, in a world that has not moved yet. */
perch_status sag_measure(world *scene, perch_error *error);

/* ---- shapes.c ---- */

solver_shape shape_from_outline(const perch_outline *outline, double friction);
perch_outline shape_of_projectile(const perch_bird_rules *projectile);
perch_outline shape_placed(perch_outline outline, const solver_motion *motion);

/* 0 from inside. */
double shape_distance(const perch_outline *outline, perch_point point);

/* False for a platform too thin to collide with. */
bool shape_is_solid(const perch_piece *platform);

/* Refuses a level with so many pieces inside each other that a step would take seconds. */
perch_status shapes_check_crowding(const perch_level *level, perch_error *error);

/* ---- recorder.c ---- */

typedef struct recorder {
    perch_recording *recording;
    size_t time_capacity, pose_capacity;
    int interval, last_step; /* an interval of 0 records nothing */
} recorder;

perch_status recorder_init(recorder *camera, const world *scene, double interval, perch_recording *recording,
                           perch_error *error);

/* Adds a frame if one is due, or if this is the last chance. */
perch_status recorder_capture(recorder *camera, const world *scene, bool last, perch_error *error);

#endif
