/* Gauss-Seidel on positions, in two stages. Pieces deep inside each other are eased apart as Box2D 2 does
 * it. Then the skins are cleared from the ground up, moving only the upper body of each contact, which
 * takes a few sweeps where sharing the move would take a thousand. */
#include "physics/solver_v3_overlaps.h"

#include <stdlib.h>

#include "base/buffer.h"

#define INSTANT 1e-6F
#define TOLERANCE 2e-4F
#define DEEP 0.03F        /* twice the depth of pieces that are stacked with no gap */
#define EASED 0.02F       /* the depth that the first stage leaves to the second */
#define EASING 0.3F       /* the share of a depth that the first stage corrects at a time */
#define LONGEST 0.1F      /* correction in one round, since the contacts hold only for small moves */
#define LEVEL_ENOUGH 0.7F /* the upward part of the normal of a contact that bears weight */

enum { MOST_ROUNDS = 8, MOST_SWEEPS = 100 };

typedef struct mover {
    b2Vec2 shift;
    float turn;
} mover;

/* One body's part in a point of contact. */
typedef struct side {
    mover *body;
    float lever, inverse_mass, inverse_inertia;
} side;

typedef struct row {
    side first, second;
    b2Vec2 normal; /* from the first to the second */
    float separation, impulse;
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

static side make_side(const problem *work, int id, b2Vec2 anchor, b2Vec2 normal) {
    side made = {.body = &work->movers[id], .lever = b2Cross(anchor, normal)};
    if (id < work->count) {
        made.inverse_mass = 1 / b2Body_GetMass(work->bodies[id]);
        made.inverse_inertia = 1 / b2Body_GetRotationalInertia(work->bodies[id]);
    }
    return made;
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
        for (int j = 0; a >= id && b >= id && j < manifold->pointCount; j++) {
            const b2ManifoldPoint *point = &manifold->points[j];
            work->rows[work->row_count++] = (row){make_side(work, a, point->anchorA, manifold->normal),
                                                  make_side(work, b, point->anchorB, manifold->normal),
                                                  manifold->normal, point->separation, 0};
            work->depth = b2MaxFloat(work->depth, -point->separation);
        }
    }
    return true;
}

static bool find_rows(problem *work, b2WorldId world) {
    overlaps_find(world);
    work->row_count = 0;
    work->depth = 0;
    for (int id = 0; id < work->count; id++)
        if (B2_IS_NON_NULL(work->bodies[id]) && !add_rows_of(work, id))
            return false;
    return true;
}

static float gap_at(const row *point) {
    const mover *a = point->first.body, *b = point->second.body;
    return point->separation + b2Dot(b2Sub(b->shift, a->shift), point->normal) +
           b->turn * point->second.lever - a->turn * point->first.lever;
}

/* How far a unit of impulse moves this side of the contact. */
static float yield_of(const side *part) {
    return part->inverse_mass + part->inverse_inertia * part->lever * part->lever;
}

static void push_side(const side *part, b2Vec2 normal, float impulse) {
    part->body->shift = b2MulAdd(part->body->shift, impulse * part->inverse_mass, normal);
    part->body->turn += impulse * part->inverse_inertia * part->lever;
}

/* Widens the gap, or narrows it by taking back earlier pushes. Returns the size of the change. */
static float widen(row *point, float by) {
    float yield = yield_of(&point->first) + yield_of(&point->second);
    float impulse = b2MaxFloat(by / yield, -point->impulse);
    point->impulse += impulse;
    push_side(&point->first, point->normal, -impulse);
    push_side(&point->second, point->normal, impulse);
    return b2AbsFloat(impulse * yield);
}

static void ease_apart(problem *work) {
    for (size_t i = 0; i < work->row_count; i++)
        work->rows[i].separation = b2MaxFloat(work->rows[i].separation + EASED, -LONGEST);
    float change = 1;
    for (int sweep = 0; sweep < MOST_SWEEPS && change > TOLERANCE; sweep++) {
        change = 0;
        for (row *point = work->rows; point < work->rows + work->row_count; point++)
            if (gap_at(point) < 0)
                change = b2MaxFloat(change, widen(point, -EASING * gap_at(point)));
    }
}

static void hold_lower_side(row *point) {
    side *lower = point->normal.y > 0 ? &point->first : &point->second;
    side *upper = point->normal.y > 0 ? &point->second : &point->first;
    if (b2AbsFloat(point->normal.y) > LEVEL_ENOUGH && upper->inverse_mass > 0)
        lower->inverse_mass = lower->inverse_inertia = 0;
}

static void lift_clear(problem *work) {
    for (row *point = work->rows; point < work->rows + work->row_count; point++) {
        point->separation = b2MaxFloat(point->separation, -DEEP);
        hold_lower_side(point);
    }
    float change = 1;
    for (int sweep = 0; sweep < MOST_SWEEPS && change > TOLERANCE; sweep++) {
        change = 0;
        for (row *point = work->rows; point < work->rows + work->row_count; point++)
            change = b2MaxFloat(change, widen(point, -gap_at(point)));
    }
}

static void move_bodies(problem *work) {
    for (int id = 0; id < work->count; id++) {
        b2BodyId body = work->bodies[id];
        if (B2_IS_NULL(body))
            continue;
        b2Rot rotation = b2IntegrateRotation(b2Body_GetRotation(body), work->movers[id].turn);
        b2Vec2 centre = b2Add(b2Body_GetWorldCenterOfMass(body), work->movers[id].shift);
        b2Vec2 offset = b2RotateVector(rotation, b2Body_GetLocalCenterOfMass(body));
        b2Body_SetTransform(body, b2Sub(centre, offset), rotation);
        work->movers[id] = (mover){0};
    }
}

bool overlaps_resolve(b2WorldId world, const b2BodyId *bodies, int count) {
    problem work = {.bodies = bodies, .count = count, .movers = calloc((size_t)count + 1, sizeof(mover))};
    bool fine = work.movers && find_rows(&work, world);
    for (int round = 0; fine && round < MOST_ROUNDS && work.depth > DEEP; round++) {
        ease_apart(&work);
        move_bodies(&work);
        fine = find_rows(&work, world);
    }
    if (fine) {
        lift_clear(&work);
        move_bodies(&work);
    }
    free(work.movers);
    free(work.contacts);
    free(work.rows);
    return fine;
}
