/* Projected Gauss-Seidel on positions: the least movement, by mass, that leaves no contact overlapping. */
#include "physics/solver_v3_overlaps.h"

#include <stdlib.h>

#include "base/buffer.h"

#define OVERSHOOT 1.6F /* over-relaxation: a push crosses a tall stack in fewer sweeps */
#define INSTANT 1e-6F
#define TOLERANCE 2e-4F
#define DEEPEST 0.1F   /* resolved in one round, since the contacts hold only for small moves */
#define SHALLOW 0.025F /* once nothing is deeper, this round is the last */

enum { MOST_ROUNDS = 8, MOST_SWEEPS = 1000 };

typedef struct mover {
    b2Vec2 shift;
    float turn, inverse_mass, inverse_inertia;
} mover;

/* One point of contact. */
typedef struct row {
    mover *first, *second;
    b2Vec2 normal;
    float first_lever, second_lever, separation, mass, impulse;
} row;

typedef struct problem {
    const b2BodyId *bodies;
    int count;
    mover *movers; /* the terrain's comes last */
    b2ContactData *contacts;
    row *rows;
    size_t contact_capacity, row_count, row_capacity;
    float depth;
} problem;

void overlaps_find(b2WorldId world) {
    b2World_Step(world, INSTANT, 1);
}

static int place_of(const problem *work, b2ShapeId shape) {
    const b2BodyId *slot = b2Shape_GetUserData(shape);
    return slot ? (int)(slot - work->bodies) : work->count;
}

static void add_row(problem *work, mover *first, mover *second, b2Vec2 normal, const b2ManifoldPoint *point) {
    float a = b2Cross(point->anchorA, normal), b = b2Cross(point->anchorB, normal);
    float yield = first->inverse_mass + second->inverse_mass + first->inverse_inertia * a * a +
                  second->inverse_inertia * b * b;
    work->rows[work->row_count++] =
        (row){first, second, normal, a, b, b2MaxFloat(point->separation, -DEEPEST), 1 / yield, 0};
    work->depth = b2MaxFloat(work->depth, -point->separation);
}

/* Both bodies list a contact; the earlier one adds it. */
static bool add_rows_of(problem *work, int id) {
    int room = b2Body_GetContactCapacity(work->bodies[id]);
    if (!array_reserve(&work->contacts, &work->contact_capacity, (size_t)room, sizeof *work->contacts) ||
        !array_reserve(&work->rows, &work->row_capacity, work->row_count + 2 * (size_t)room, sizeof(row)))
        return false;
    int found = b2Body_GetContactData(work->bodies[id], work->contacts, room);
    for (int i = 0; i < found; i++) {
        const b2Manifold *manifold = &work->contacts[i].manifold;
        int a = place_of(work, work->contacts[i].shapeIdA), b = place_of(work, work->contacts[i].shapeIdB);
        for (int j = 0; a >= id && b >= id && j < manifold->pointCount; j++)
            add_row(work, &work->movers[a], &work->movers[b], manifold->normal, &manifold->points[j]);
    }
    return true;
}

static bool pose_problem(problem *work) {
    work->row_count = 0;
    work->depth = 0;
    for (int id = 0; id < work->count; id++)
        if (B2_IS_NON_NULL(work->bodies[id]))
            work->movers[id] = (mover){.inverse_mass = 1 / b2Body_GetMass(work->bodies[id]),
                                       .inverse_inertia = 1 / b2Body_GetRotationalInertia(work->bodies[id])};
    for (int id = 0; id < work->count; id++)
        if (B2_IS_NON_NULL(work->bodies[id]) && !add_rows_of(work, id))
            return false;
    return true;
}

/* Returns the largest correction. */
static float sweep(problem *work) {
    float largest = 0;
    for (size_t i = 0; i < work->row_count; i++) {
        row *point = &work->rows[i];
        mover *a = point->first, *b = point->second;
        float gap = point->separation + b2Dot(b2Sub(b->shift, a->shift), point->normal) +
                    b->turn * point->second_lever - a->turn * point->first_lever;
        float push = b2MaxFloat(-gap * point->mass * OVERSHOOT, -point->impulse);
        point->impulse += push;
        a->shift = b2MulSub(a->shift, push * a->inverse_mass, point->normal);
        b->shift = b2MulAdd(b->shift, push * b->inverse_mass, point->normal);
        a->turn -= push * a->inverse_inertia * point->first_lever;
        b->turn += push * b->inverse_inertia * point->second_lever;
        largest = b2MaxFloat(largest, -gap);
    }
    return largest;
}

static void move(b2BodyId body, const mover *by) {
    b2Rot rotation = b2IntegrateRotation(b2Body_GetRotation(body), by->turn);
    b2Vec2 centre = b2Add(b2Body_GetWorldCenterOfMass(body), by->shift);
    b2Body_SetTransform(body, b2Sub(centre, b2RotateVector(rotation, b2Body_GetLocalCenterOfMass(body))),
                        rotation);
}

bool overlaps_resolve(b2WorldId world, const b2BodyId *bodies, int count) {
    problem work = {.bodies = bodies, .count = count, .movers = calloc((size_t)count + 1, sizeof(mover))};
    bool fine = work.movers != NULL;
    for (int round = 0; fine && round < MOST_ROUNDS; round++) {
        overlaps_find(world);
        fine = pose_problem(&work);
        for (int i = 0; fine && i < MOST_SWEEPS && sweep(&work) > TOLERANCE; i++)
            continue;
        for (int id = 0; fine && id < count; id++)
            if (B2_IS_NON_NULL(bodies[id]))
                move(bodies[id], &work.movers[id]);
        if (work.depth < SHALLOW)
            break;
    }
    free(work.movers);
    free(work.contacts);
    free(work.rows);
    return fine;
}
