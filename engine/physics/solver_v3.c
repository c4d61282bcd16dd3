/* The seam on Box2D 3, set up to behave as much like the game's Box2D 2 as it can. */
#include <box2d/box2d.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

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

enum { ITERATIONS_A_SUBSTEP = 10, FEWEST_SUBSTEPS = 4 };

struct solver {
    solver_settings settings;
    int substeps;
    b2WorldId world;
    b2BodyId terrain;
    b2ShapeId ground;
    bool has_stepped;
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
    if (!made)
        return NULL;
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
static b2ShapeId attach(const solver *world, b2BodyId body, b2BodyId *slot, const solver_shape *shape) {
    b2ShapeDef definition = b2DefaultShapeDef();
    definition.userData = slot;
    definition.material.friction = shape->friction;
    definition.material.restitution = shape->bounce;
    definition.filter.groupIndex = shape->spares_projectiles ? -1 : 0;
    definition.enableContactEvents = true;
    definition.invokeContactCreation =
        world->has_stepped; /* at first, new bodies find the terrain themselves */
    definition.updateBodyMass = slot != NULL;
    if (shape->radius > 0)
        return b2CreateCircleShape(body, &definition, &(b2Circle){.radius = shape->radius});
    b2Polygon polygon = make_polygon(shape, SKIN);
    return b2CreatePolygonShape(body, &definition, &polygon);
}

static int id_of(const solver *world, b2ShapeId shape) {
    const b2BodyId *slot = b2Shape_GetUserData(shape);
    return slot ? (int)(slot - world->bodies) : SOLVER_TERRAIN;
}

void solver_set_ground(solver *world, const solver_shape *shape) {
    if (B2_IS_NON_NULL(world->ground))
        b2DestroyShape(world->ground, false);
    world->ground = attach(world, world->terrain, NULL, shape);
}

void solver_add_terrain(solver *world, const solver_shape *shape) {
    attach(world, world->terrain, NULL, shape);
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
    definition.sleepThreshold = fmaxf(SLEEP_THRESHOLD, world->settings.sleep_speed);
    definition.isBullet = body->continuous;
    if (body->continuous)
        b2World_EnableContinuous(world->world, true);
    b2BodyId made = world->bodies[id] = b2CreateBody(world->world, &definition);
    attach(world, made, &world->bodies[id], &body->shape);
    set_mass(made, body);
    b2Body_SetLinearVelocity(made, convert(body->motion.velocity));
    b2Body_SetAngularVelocity(made, body->motion.spin);
}

void solver_remove(solver *world, int id) {
    b2DestroyBody(world->bodies[id]);
    world->bodies[id] = b2_nullBodyId;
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

void solver_step(solver *world, solver_touch *touch, void *data) {
    b2World_Step(world->world, world->settings.step, world->substeps);
    world->has_stepped = true;
    b2ContactEvents events = b2World_GetContactEvents(world->world);
    for (int i = 0; i < events.beginCount; i++)
        touch(data, id_of(world, events.beginEvents[i].shapeIdA),
              id_of(world, events.beginEvents[i].shapeIdB));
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
