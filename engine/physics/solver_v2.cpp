/* The seam on Box2D 2.4, the family that the game itself runs on. Nothing here or in Box2D throws. */
#include <box2d/box2d.h>

#include <cmath>
#include <memory>
#include <new>

#include "perch/physics.h"
#include "physics/solver.h"

constexpr float FAST_MOVE = 0.04F;
constexpr float CALM_TIME = 0.1F; /* for which bodies must keep under `sleep_speed` */

struct tracked_body {
    b2Body *body;
    float calm; /* seconds for which it has been slow */
    bool is_stirred;
};

struct solver final : b2ContactListener {
    explicit solver(const solver_settings &given)
        : settings(given), world(b2Vec2(0, -given.gravity)),
          bodies(new (std::nothrow) tracked_body[given.bodies]()),
          stirred(new (std::nothrow) b2Body *[given.bodies]) {
    }

    void BeginContact(b2Contact *contact) override {
        if (touch)
            touch(data, id_of(contact->GetFixtureA()), id_of(contact->GetFixtureB()));
    }

    static int id_of(b2Fixture *fixture) {
        return static_cast<int>(fixture->GetUserData().pointer) + SOLVER_TERRAIN;
    }

    solver_settings settings;
    b2World world;
    std::unique_ptr<tracked_body[]> bodies;
    std::unique_ptr<b2Body *[]> stirred; /* a stack, for sleep_calm_groups */
    b2Body *terrain = nullptr;
    b2Fixture *ground = nullptr;
    solver_touch *touch = nullptr;
    void *data = nullptr;
    bool has_bullets = false;
};

static b2Vec2 convert(solver_vector vector) {
    return {vector.x, vector.y};
}

/* The first contact in a process fills a global table, so it must not be made by two threads at once. */
static bool make_first_contact() {
    b2World world(b2Vec2(0, 0));
    b2PolygonShape box;
    box.SetAsBox(1, 1);
    b2BodyDef definition;
    definition.type = b2_dynamicBody;
    world.CreateBody(&definition)->CreateFixture(&box, 1);
    world.CreateBody(&definition)->CreateFixture(&box, 1);
    world.Step(0, 1, 1);
    return true;
}

const char *perch_solver_name(void) {
    return "Box2D " PERCH_BOX2D_VERSION;
}

int solver_substeps(int /* iterations */) {
    return 1;
}

solver *solver_new(const solver_settings *settings) {
    [[maybe_unused]] static const bool ready = make_first_contact();
    std::unique_ptr<solver> made(new (std::nothrow) solver(*settings));
    if (!made || !made->bodies || !made->stirred)
        return nullptr;
    made->world.SetContinuousPhysics(false);
    made->world.SetAutoClearForces(false); /* there are only impulses */
    made->world.SetContactListener(made.get());
    b2BodyDef fixed;
    made->terrain = made->world.CreateBody(&fixed);
    return made.release();
}

void solver_free(solver *world) {
    delete world;
}

static b2Fixture *attach(b2Body *body, int id, const solver_shape &shape, float mass) {
    b2PolygonShape polygon;
    polygon.m_count = shape.count;
    polygon.m_centroid = convert(shape.centroid);
    for (int i = 0; i < shape.count; i++) {
        polygon.m_vertices[i] = convert(shape.points[i]);
        polygon.m_normals[i] = convert(shape.normals[i]);
    }
    b2CircleShape circle;
    circle.m_radius = shape.radius;
    b2FixtureDef fixture;
    fixture.shape = &polygon;
    if (shape.radius > 0)
        fixture.shape = &circle;
    fixture.restitution = shape.bounce;
    fixture.friction = shape.friction;
    fixture.filter.groupIndex = shape.spares_projectiles ? -1 : 0;
    fixture.userData.pointer = static_cast<uintptr_t>(id - SOLVER_TERRAIN);
    if (mass > 0) {
        b2MassData unit;
        fixture.shape->ComputeMass(&unit, 1);
        fixture.density = mass / unit.mass;
    }
    return body->CreateFixture(&fixture);
}

void solver_set_ground(solver *world, const solver_shape *shape) {
    if (world->ground)
        world->terrain->DestroyFixture(world->ground);
    world->ground = attach(world->terrain, SOLVER_TERRAIN, *shape, 0);
}

void solver_add_terrain(solver *world, const solver_shape *shape) {
    attach(world->terrain, SOLVER_TERRAIN, *shape, 0);
}

void solver_add(solver *world, int id, const solver_body *body) {
    b2BodyDef definition;
    definition.type = b2_dynamicBody;
    definition.position = convert(body->motion.position);
    definition.angle = std::atan2(body->motion.facing.y, body->motion.facing.x);
    definition.gravityScale = body->gravity_scale;
    definition.linearDamping = body->linear_damping;
    definition.angularDamping = body->angular_damping;
    definition.bullet = body->continuous;
    world->has_bullets = world->has_bullets || body->continuous;
    b2Body *made = world->world.CreateBody(&definition);
    world->bodies[id] = {made, 0, false};
    attach(made, id, body->shape, body->mass);
    made->SetLinearVelocity(convert(body->motion.velocity));
    made->SetAngularVelocity(body->motion.spin);
}

void solver_remove(solver *world, int id) {
    world->world.DestroyBody(world->bodies[id].body);
    world->bodies[id].body = nullptr;
}

void solver_push(solver *world, int id, solver_vector impulse) {
    world->bodies[id].body->ApplyLinearImpulseToCenter(convert(impulse), true);
}

bool solver_begin(solver * /* world */) {
    return true; /* its steps correct positions without adding speed */
}

static bool is_slow(const b2Body *body, float speed) {
    return body->GetLinearVelocity().LengthSquared() < speed * speed &&
           std::fabs(body->GetAngularVelocity()) < speed;
}

/* A bird at the top of its arc is slow too. */
static bool is_supported(b2Body *body) {
    for (b2ContactEdge *edge = body->GetContactList(); edge; edge = edge->next)
        if (edge->contact->IsTouching())
            return true;
    return false;
}

static bool is_calm(const solver *world, b2Body *body) {
    return is_slow(body, world->settings.sleep_speed) && is_supported(body);
}

/* Box2D 2.4 fixes its own speed for sleep when it is compiled. So this spreads out from each restless body
 * through what it touches, and puts the others to sleep. */
static void sleep_calm_groups(solver *world) {
    tracked_body *first = world->bodies.get(), *end = first + world->settings.bodies;
    int count = 0;
    for (tracked_body *each = first; each < end; each++) {
        const bool is_awake = each->body && each->body->IsAwake();
        each->calm = is_awake && is_calm(world, each->body) ? each->calm + world->settings.step : 0;
        each->is_stirred = is_awake && each->calm < CALM_TIME;
        if (each->is_stirred)
            world->stirred[count++] = each->body;
    }
    while (count > 0) {
        for (b2ContactEdge *edge = world->stirred[--count]->GetContactList(); edge; edge = edge->next) {
            const int id = solver::id_of(edge->other->GetFixtureList());
            if (id == SOLVER_TERRAIN || first[id].is_stirred || !edge->contact->IsTouching())
                continue;
            first[id].is_stirred = true;
            world->stirred[count++] = edge->other;
        }
    }
    for (tracked_body *each = first; each < end; each++)
        if (each->body && each->calm > 0 && !each->is_stirred)
            each->body->SetAwake(false);
}

void solver_resume(solver *world, bool asleep) {
    world->touch = nullptr;
    world->world.Step(0, 1, 1);
    for (b2Body *body = world->world.GetBodyList(); body; body = body->GetNext())
        if (asleep || is_calm(world, body))
            body->SetAwake(false);
}

/* Box2D 2.4 looks for times of impact for every body or for none, which is dear. It matters only while a
 * continuous body moves a good part of its own width in a step. */
static bool has_fast_bullet(solver *world) {
    const float least_speed = FAST_MOVE / world->settings.step;
    for (b2Body *body = world->world.GetBodyList(); world->has_bullets && body; body = body->GetNext())
        if (body->IsBullet() && body->GetLinearVelocity().LengthSquared() > least_speed * least_speed)
            return true;
    return false;
}

void solver_step(solver *world, solver_touch *touch, void *data) {
    world->touch = touch;
    world->data = data;
    world->world.SetContinuousPhysics(has_fast_bullet(world));
    world->world.Step(world->settings.step, world->settings.iterations, world->settings.position_iterations);
    if (world->settings.sleep_speed > 0)
        sleep_calm_groups(world);
}

bool solver_read(const solver *world, int id, solver_motion *motion) {
    const b2Body *body = world->bodies[id].body;
    if (!body->IsAwake())
        return false;
    const b2Transform &place = body->GetTransform();
    const b2Vec2 &velocity = body->GetLinearVelocity();
    *motion = {
        {place.p.x, place.p.y}, {place.q.c, place.q.s}, {velocity.x, velocity.y}, body->GetAngularVelocity()};
    return true;
}
