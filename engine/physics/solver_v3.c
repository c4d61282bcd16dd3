/* The seam on Box2D 3, set up to behave as much like the game's Box2D 2 as it can. */
#include <box2d/box2d.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "perch/physics.h"
#include "physics/solver.h"
#include "physics/solver_v3_overlaps.h"

/* Box2D 2 keeps resting shapes apart by a skin; here two rounded edges make the same gap. */
#define SKIN ((float)PERCH_REST_GAP / 2)
#define LONGEST_MOVE 2.0F /* in one step, as in Box2D 2 */
#define STIFFEST 0.125F   /* contact hertz over substeps a second; softer ones sag under tall stacks */
#define SLEEP_THRESHOLD                                                                                      \
    0.02F /* of a body's fastest point: Box2D 2's limits on speed and on spin together                       \
           */

#define TOUCHING 0.005F /* the widest gap between skins at which Box2D 2 has a contact */
#define STILL 0.02F     /* units or radians a second, under which a body's contacts are taken not to change */

enum { ITERATIONS_A_SUBSTEP = 10, FEWEST_SUBSTEPS = 4, MOST_NEIGHBOURS = 64, MOST_APART = 16 };

/* The shapes that Box2D 3 has in contact with a body, but that Box2D 2 would not. 0 is a free place. */
typedef struct near_misses {
    int shapes[MOST_APART];
    bool is_stirred; /* it moved before this step, or has a new contact */
} near_misses;

struct solver {
    solver_settings settings;
    int substeps;
    b2WorldId world;
    b2BodyId terrain;
    near_misses *apart; /* for each body; a pair is kept by the later of its two */
    b2BodyId bodies[];
};

/* Box2D keeps its worlds in one table of 128, which it does not guard. */
static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t table_has_room = PTHREAD_COND_INITIALIZER;

static b2Vec2 convert(solver_vector vector) {
    return (b2Vec2){vector.x, vector.y};
}

const char *perch_solver_name(void) {
    return "Box2D " PERCH_BOX2D_VERSION;
}

int solver_substeps(int iterations) {
    int substeps = (iterations + ITERATIONS_A_SUBSTEP - 1) / ITERATIONS_A_SUBSTEP;
    return substeps > FEWEST_SUBSTEPS ? substeps : FEWEST_SUBSTEPS;
}

static b2WorldId create_world(const b2WorldDef *definition) {
    pthread_mutex_lock(&table_lock);
    b2WorldId world = b2CreateWorld(definition);
    while (B2_IS_NULL(world)) {
        pthread_cond_wait(&table_has_room, &table_lock);
        world = b2CreateWorld(definition);
    }
    pthread_mutex_unlock(&table_lock);
    return world;
}

solver *solver_new(const solver_settings *settings) {
    solver *made = calloc(1, sizeof *made + (size_t)settings->bodies * sizeof made->bodies[0]);
    near_misses *apart = calloc((size_t)settings->bodies + 1, sizeof *apart);
    if (!made || !apart) {
        free(made);
        free(apart);
        return NULL;
    }
    made->apart = apart;
    b2WorldDef definition = b2DefaultWorldDef();
    definition.gravity = (b2Vec2){0, -settings->gravity};
    definition.enableContinuous = false;
    definition.maximumLinearSpeed = LONGEST_MOVE / settings->step;
    made->settings = *settings;
    made->substeps = solver_substeps(settings->iterations);
    definition.contactHertz = STIFFEST * (float)made->substeps / settings->step;
    made->world = create_world(&definition);
    b2BodyDef fixed = b2DefaultBodyDef();
    made->terrain = b2CreateBody(made->world, &fixed);
    return made;
}

void solver_free(solver *world) {
    if (!world)
        return;
    pthread_mutex_lock(&table_lock);
    b2DestroyWorld(world->world);
    pthread_cond_signal(&table_has_room);
    pthread_mutex_unlock(&table_lock);
    free(world->apart);
    free(world);
}

static b2Polygon make_polygon(const solver_shape *shape, float radius) {
    b2Polygon polygon = {.count = shape->count, .centroid = convert(shape->centroid), .radius = radius};
    for (int i = 0; i < shape->count; i++) {
        polygon.vertices[i] = convert(shape->points[i]);
        polygon.normals[i] = convert(shape->normals[i]);
    }
    return polygon;
}

/* A shape's user data is the address of its body's slot, or NULL on terrain. */
static void attach(b2BodyId body, b2BodyId *slot, const solver_shape *shape) {
    b2ShapeDef definition = b2DefaultShapeDef();
    definition.userData = slot;
    definition.material.friction = shape->friction;
    definition.material.restitution = shape->bounce;
    definition.filter.groupIndex = shape->spares_projectiles ? -1 : 0;
    definition.enableContactEvents = true;
    definition.invokeContactCreation = false; /* moving bodies find the terrain themselves */
    definition.updateBodyMass = slot != NULL;
    if (shape->radius > 0) {
        b2CreateCircleShape(body, &definition, &(b2Circle){.radius = shape->radius});
    } else {
        b2Polygon polygon = make_polygon(shape, SKIN);
        b2CreatePolygonShape(body, &definition, &polygon);
    }
}

static int id_of(const solver *world, b2ShapeId shape) {
    const b2BodyId *slot = b2Shape_GetUserData(shape);
    return slot ? (int)(slot - world->bodies) : SOLVER_TERRAIN;
}

void solver_add_terrain(solver *world, const solver_shape *shape) {
    attach(world->terrain, NULL, shape);
}

/* The skin weighs nothing. */
static void set_mass(b2BodyId made, const solver_body *body) {
    b2Polygon bare = make_polygon(&body->shape, 0);
    b2Circle circle = {.radius = body->shape.radius};
    b2MassData unit = circle.radius > 0 ? b2ComputeCircleMass(&circle, 1) : b2ComputePolygonMass(&bare, 1);
    float about_centre = unit.rotationalInertia - unit.mass * b2Dot(unit.center, unit.center);
    b2Body_SetMassData(made, (b2MassData){body->mass, unit.center, about_centre * body->mass / unit.mass});
}

void solver_add(solver *world, int id, const solver_body *body) {
    b2BodyDef definition = b2DefaultBodyDef();
    definition.type = b2_dynamicBody;
    definition.position = convert(body->motion.position);
    definition.rotation = (b2Rot){body->motion.facing.x, body->motion.facing.y};
    definition.gravityScale = body->gravity_scale;
    definition.linearDamping = body->linear_damping;
    definition.angularDamping = body->angular_damping;
    definition.sleepThreshold = SLEEP_THRESHOLD;
    definition.isBullet = body->continuous;
    if (body->continuous)
        b2World_EnableContinuous(world->world, true);
    b2BodyId made = world->bodies[id] = b2CreateBody(world->world, &definition);
    attach(made, &world->bodies[id], &body->shape);
    set_mass(made, body);
    b2Body_SetLinearVelocity(made, convert(body->motion.velocity));
    b2Body_SetAngularVelocity(made, body->motion.spin);
}

void solver_remove(solver *world, int id) {
    b2DestroyBody(world->bodies[id]);
    world->bodies[id] = b2_nullBodyId;
    world->apart[id] = (near_misses){0};
}

void solver_push(solver *world, int id, solver_vector impulse) {
    b2Body_ApplyLinearImpulseToCenter(world->bodies[id], convert(impulse), true);
}

bool solver_begin(solver *world) {
    return overlaps_resolve(world->world, world->bodies, world->settings.bodies);
}

void solver_resume(solver *world, bool asleep) {
    overlaps_find(world->world);
    for (int id = 0; asleep && id < world->settings.bodies; id++)
        if (B2_IS_NON_NULL(world->bodies[id]))
            b2Body_SetAwake(world->bodies[id], false);
}

/* Box2D 3 begins a contact four times as far out as Box2D 2. Pieces that rattle would seldom part that far,
 * and so would not be hurt when they meet again. These functions begin and end contacts as the game does. */
static bool is_touching(const b2Manifold *manifold) {
    for (int i = 0; i < manifold->pointCount; i++)
        if (manifold->points[i].separation <= TOUCHING || manifold->points[i].totalNormalImpulse > 0)
            return true;
    return false;
}

/* Notes whether a pair is apart, and returns whether it was. A full list forgets its oldest. */
static bool set_apart(solver *world, b2ShapeId a, b2ShapeId b, bool is_apart) {
    bool a_keeps = id_of(world, a) > id_of(world, b);
    int *shapes = world->apart[id_of(world, a_keeps ? a : b)].shapes, other = a_keeps ? b.index1 : a.index1;
    int place = 0;
    while (place < MOST_APART - 1 && shapes[place] != other)
        place++;
    bool was_apart = shapes[place] == other;
    if (is_apart) {
        memmove(shapes + 1, shapes, (size_t)place * sizeof *shapes);
        shapes[0] = other;
    } else if (was_apart) {
        memmove(shapes + place, shapes + place + 1, (size_t)(MOST_APART - 1 - place) * sizeof *shapes);
        shapes[MOST_APART - 1] = 0;
    }
    return was_apart;
}

static void watch_contacts(solver *world, b2BodyId body, solver_touch *touch, void *data) {
    b2ContactData contacts[MOST_NEIGHBOURS];
    int count = b2Body_GetContactData(body, contacts, MOST_NEIGHBOURS);
    for (const b2ContactData *each = contacts; each < contacts + count; each++) {
        bool touches = is_touching(&each->manifold);
        if (set_apart(world, each->shapeIdA, each->shapeIdB, !touches) && touches)
            touch(data, id_of(world, each->shapeIdA), id_of(world, each->shapeIdB));
    }
}

static bool is_moving(b2BodyId body) {
    return b2LengthSquared(b2Body_GetLinearVelocity(body)) > STILL * STILL ||
           b2AbsFloat(b2Body_GetAngularVelocity(body)) > STILL;
}

void solver_step(solver *world, solver_touch *touch, void *data) {
    b2World_Step(world->world, world->settings.step, world->substeps);
    b2ContactEvents events = b2World_GetContactEvents(world->world);
    for (const b2ContactBeginTouchEvent *each = events.beginEvents;
         each < events.beginEvents + events.beginCount; each++) {
        set_apart(world, each->shapeIdA, each->shapeIdB, true);
        int a = id_of(world, each->shapeIdA), b = id_of(world, each->shapeIdB);
        world->apart[a > b ? a : b].is_stirred = true;
    }
    for (int id = 0; id < world->settings.bodies; id++) {
        b2BodyId body = world->bodies[id];
        bool moves = B2_IS_NON_NULL(body) && is_moving(body);
        if (B2_IS_NON_NULL(body) && (moves || world->apart[id].is_stirred))
            watch_contacts(world, body, touch, data);
        world->apart[id].is_stirred = moves;
    }
}

bool solver_read(const solver *world, int id, solver_motion *motion) {
    b2BodyId body = world->bodies[id];
    if (!b2Body_IsAwake(body))
        return false;
    b2Transform place = b2Body_GetTransform(body);
    b2Vec2 velocity = b2Body_GetLinearVelocity(body);
    *motion = (solver_motion){{place.p.x, place.p.y},
                              {place.q.c, place.q.s},
                              {velocity.x, velocity.y},
                              b2Body_GetAngularVelocity(body)};
    return true;
}
