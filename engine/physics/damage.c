/* What collisions and blasts do to pieces, under the laws of the base game and of the competition's fork. */
#include "base/buffer.h"
#include "physics/world.h"

#define NEAREST_BLAST 0.05 /* a blast may divide by its distance */

/* Under the law of momentum. In the fork, the ground has no mass to count but a platform has. */
#define PLATFORM_MASS 1.0
#define ORDINARY_SHARE 0.5 /* of the damage, in any collision but a bird's with a block */
#define NEAR_GROUND 0.25

static bool is_piece(const world *scene, int id) {
    return id != SOLVER_TERRAIN && (size_t)id < scene->size;
}

static void wound(world *scene, size_t id, double damage) {
    if (scene->steps >= scene->safe_steps)
        scene->actors[id].damage += damage;
}

static solver_vector velocity_of(const world *scene, int id) {
    return id == SOLVER_TERRAIN ? (solver_vector){0, 0} : scene->actors[id].motion.velocity;
}

static solver_vector closing_velocity(const world *scene, int first, int second) {
    solver_vector a = velocity_of(scene, first), b = velocity_of(scene, second);
    return (solver_vector){a.x - b.x, a.y - b.y};
}

/* The fork blames the other body if the two still close in after the step, and otherwise the piece itself. */
static double attacking_mass(const world *scene, const collision *hit, size_t id, int by) {
    solver_vector after = closing_velocity(scene, hit->first, hit->second);
    if (after.x * hit->closing.x + after.y * hit->closing.y <= 0)
        return world_mass(scene, id);
    if (by != SOLVER_TERRAIN)
        return world_mass(scene, (size_t)by);
    perch_outline outline = world_outline(scene, id);
    bool on_ground = perch_outline_bounds(&outline).bottom < PERCH_GROUND_Y + NEAR_GROUND;
    return on_ground ? world_mass(scene, id) : PLATFORM_MASS;
}

static void hurt(world *scene, const collision *hit, int victim, int by) {
    if (!is_piece(scene, victim))
        return;
    size_t id = (size_t)victim;
    const perch_piece *piece = &scene->pieces[id];
    bool by_momentum = scene->rules->damage_law == PERCH_DAMAGE_BY_MOMENTUM;
    double damage = hypot((double)hit->closing.x, (double)hit->closing.y);
    if (by != SOLVER_TERRAIN && !is_piece(scene, by) && perch_type_kind(piece->type) == PERCH_KIND_BLOCK) {
        damage *= scene->projectiles[(size_t)by - scene->size]->factors[piece->material];
        if (by_momentum)
            damage *= world_mass(scene, (size_t)by) * scene->rules->momentum_damage;
    } else if (by_momentum) {
        damage *= attacking_mass(scene, hit, id, by) * scene->rules->momentum_damage * ORDINARY_SHARE;
    }
    wound(scene, id, fmax(damage - world_body_rules(scene, id)->defence, 0));
}

static void collide(world *scene, const collision *hit) {
    hurt(scene, hit, hit->first, hit->second);
    hurt(scene, hit, hit->second, hit->first);
}

/* The actors still hold their velocities from before the step, which are those of the collision. */
void damage_note_touch(void *data, int first, int second) {
    world *scene = data;
    collision hit = {first, second, closing_velocity(scene, first, second)};
    if (first != SOLVER_TERRAIN)
        scene->actors[first].touched = true;
    if (second != SOLVER_TERRAIN)
        scene->actors[second].touched = true;
    if (array_reserve(&scene->collisions, &scene->collision_capacity, scene->collision_count + 1, sizeof hit))
        scene->collisions[scene->collision_count++] = hit;
    else
        collide(scene, &hit); /* out of memory, the velocities from before the step must do */
}

void damage_deal_collisions(world *scene) {
    for (size_t i = 0; i < scene->collision_count; i++)
        collide(scene, &scene->collisions[i]);
    scene->collision_count = 0;
}

static void blast(world *scene, solver_vector centre, const perch_blast *own) {
    const perch_rules *rules = scene->rules;
    perch_blast power = {rules->blast_radius, rules->blast_damage, rules->blast_impulse};
    if (own && own->radius > 0)
        power = *own;
    for (size_t id = 0; id < scene->size; id++) {
        const actor *body = &scene->actors[id];
        if (!body->present)
            continue;
        perch_outline outline = world_outline(scene, id);
        if (shape_distance(&outline, (perch_point){centre.x, centre.y}) > power.radius)
            continue;
        double x = body->motion.position.x - centre.x, y = body->motion.position.y - centre.y;
        double distance = fmax(hypot(x, y), NEAREST_BLAST), share = 1 / distance;
        if (rules->blast_law == PERCH_BLAST_LINEAR)
            share = fmax(1 - distance / power.radius, 0);
        wound(scene, id, power.damage * share);
        world_push(scene, id, power.impulse * share * x / distance, power.impulse * share * y / distance);
    }
}

/* A blast may destroy an earlier piece, or more TNT, so this goes round until nothing explodes. */
void damage_remove_destroyed(world *scene) {
    for (bool exploded = true; exploded;) {
        exploded = false;
        for (size_t id = 0; id < scene->size; id++) {
            actor *body = &scene->actors[id];
            if (!body->present || body->damage == 0 || body->damage < world_life(scene, id))
                continue;
            body->destroyed = true;
            world_remove(scene, id);
            if (scene->pieces[id].type == PERCH_TNT) {
                blast(scene, body->motion.position, NULL);
                exploded = true;
            }
        }
    }
}

void damage_explode(world *scene, solver_vector centre, const perch_blast *own) {
    blast(scene, centre, own);
    damage_remove_destroyed(scene);
}
