/* The seam: all that the engine asks of Box2D. solver_v2.cpp and solver_v3.c implement it, and know no
 * rule of the game. Bodies are numbered by the caller, from 0. */
#ifndef PERCH_PHYSICS_SOLVER_H
#define PERCH_PHYSICS_SOLVER_H

#include "perch/geometry.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SOLVER_TERRAIN = -1 };

typedef struct solver solver;

typedef struct solver_vector {
    float x, y;
} solver_vector;

typedef struct solver_settings {
    float gravity;
    float step;
    int iterations, position_iterations;
    float sleep_speed; /* if above Box2D's own, touching bodies sleep once all are slower than this */
    int bodies;        /* every body's number is below this */
} solver_settings;

/* Convex, anticlockwise and of some area. It goes to Box2D as it is, past the hull builders, which abort
 * on a thin shape (2.4) or replace it with a unit square (3). */
typedef struct solver_shape {
    int count;
    solver_vector points[PERCH_MAX_VERTICES], normals[PERCH_MAX_VERTICES], centroid;
    float radius; /* above 0, the shape is a circle about the origin instead */
    float friction, bounce;
    bool spares_projectiles; /* they pass through it */
} solver_shape;

typedef struct solver_motion {
    solver_vector position, facing; /* facing is the cosine and sine of its angle */
    solver_vector velocity;
    float spin; /* radians a second */
} solver_motion;

typedef struct solver_body {
    solver_shape shape;
    solver_motion motion;
    float mass, gravity_scale, linear_damping, angular_damping;
    bool continuous;
} solver_body;

/* Called during a step for two bodies that begin to touch. Either may be SOLVER_TERRAIN. */
typedef void solver_touch(void *data, int first, int second);

/* Into how many parts a step divides its time. */
int solver_substeps(int iterations);

/* NULL when out of memory. Hold one at a time on a thread: when Box2D 3 has no world left, this waits. */
solver *solver_new(const solver_settings *settings);
void solver_free(solver *world);

/* All terrain is one fixed body. The ground is the one part of it that can be replaced. */
void solver_set_ground(solver *world, const solver_shape *shape);
void solver_add_terrain(solver *world, const solver_shape *shape);
void solver_add(solver *world, int id, const solver_body *body);
void solver_remove(solver *world, int id);
void solver_push(solver *world, int id, solver_vector impulse);

/* Before the first step, call one of these two. This one is for pieces as a level places them, which may
 * overlap; it is false when out of memory. */
bool solver_begin(solver *world);

/* Finds the contacts that exist already, so that they will not count as new. May put everything to sleep. */
void solver_resume(solver *world, bool asleep);

void solver_step(solver *world, solver_touch *touch, void *data);

/* False, leaving `motion` alone, when the body sleeps. */
bool solver_read(const solver *world, int id, solver_motion *motion);

#ifdef __cplusplus
}
#endif

#endif
