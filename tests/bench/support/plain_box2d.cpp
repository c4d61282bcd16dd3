/* The baseline of the checking benchmark: one thread of Box2D 2.4 at the game's settings, with a body for
 * each piece, stepped until all sleep or 10 s pass. It shares no code with the engine.
 *
 * Input, for each level: its half width and its number of pieces; then for each piece x, y, radians, mass
 * (0 for density 1, -1 for fixed), gravity scale, damping, friction, life, and its counted corners.
 * Output: the seconds that simulating took, then 1 or 0 for each level. */
#include <box2d/box2d.h>

#include <chrono>
#include <cmath>
#include <iostream>
#include <vector>

struct piece {
    b2Vec2 start;
    float angle, mass, gravity_scale, damping, friction, life;
    b2PolygonShape shape;
    b2Body *body;
};

struct level {
    float half_width;
    std::vector<piece> pieces;
};

struct damage : b2ContactListener {
    void BeginContact(b2Contact *contact) override {
        b2Body *a = contact->GetFixtureA()->GetBody(), *b = contact->GetFixtureB()->GetBody();
        for (b2Body *body : {a, b})
            // NOLINTNEXTLINE(performance-no-int-to-ptr): Box2D keeps user data as an integer
            if (auto *hit = reinterpret_cast<piece *>(body->GetUserData().pointer))
                hit->life -= (a->GetLinearVelocity() - b->GetLinearVelocity()).Length();
    }
};

static bool read(level &next) {
    size_t count = 0;
    std::cin >> next.half_width >> count;
    next.pieces.resize(count);
    for (piece &each : next.pieces) {
        std::cin >> each.start.x >> each.start.y >> each.angle >> each.mass >> each.gravity_scale >>
            each.damping >> each.friction >> each.life >> count;
        std::vector<b2Vec2> corners(count);
        for (b2Vec2 &corner : corners)
            std::cin >> corner.x >> corner.y;
        each.shape.Set(corners.data(), static_cast<int>(count));
    }
    return static_cast<bool>(std::cin);
}

static void add(b2World &world, piece &each) {
    b2BodyDef definition;
    definition.type = each.mass < 0 ? b2_staticBody : b2_dynamicBody;
    definition.position = each.start;
    definition.angle = each.angle;
    definition.gravityScale = each.gravity_scale;
    definition.linearDamping = each.damping;
    definition.angularDamping = 0.05F;
    definition.userData.pointer = each.mass < 0 ? 0 : reinterpret_cast<uintptr_t>(&each);
    b2MassData unit;
    each.shape.ComputeMass(&unit, 1);
    each.body = world.CreateBody(&definition);
    each.body->CreateFixture(&each.shape, each.mass > 0 ? each.mass / unit.mass : 1)
        ->SetFriction(each.friction);
}

static bool stands(level copy) {
    b2World world({0, -9.81F});
    damage listener;
    world.SetContinuousPhysics(false);
    world.SetContactListener(&listener);
    piece ground = {{0, -4.5F}, 0, -1, 0, 0, 0.4F, 1, {}, nullptr};
    ground.shape.SetAsBox(copy.half_width, 1);
    add(world, ground);
    for (piece &each : copy.pieces)
        add(world, each);
    bool awake = true;
    for (int step = 0; step < 500 && awake; step++) {
        world.Step(0.02F, 100, 100);
        awake = false;
        for (piece &each : copy.pieces) {
            if (each.life <= 0)
                each.body->SetEnabled(false);
            awake = awake || (each.mass >= 0 && each.life > 0 && each.body->IsAwake());
        }
    }
    for (const piece &each : copy.pieces) {
        b2Vec2 moved = each.body->GetPosition() - each.start;
        bool turned = std::abs(each.body->GetAngle() - each.angle) > 10 * b2_pi / 180;
        if (each.life <= 0 || std::abs(moved.x) > 0.2F || moved.y < -0.2F || turned)
            return false;
    }
    return true;
}

int main() {
    std::vector<level> levels;
    for (level next; read(next);)
        levels.push_back(next);
    std::vector<bool> verdicts;
    verdicts.reserve(levels.size());
    auto began = std::chrono::steady_clock::now();
    for (const level &each : levels)
        verdicts.push_back(stands(each));
    std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count() << '\n';
    for (bool verdict : verdicts)
        std::cout << verdict;
    std::cout << '\n';
}
