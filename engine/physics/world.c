#include "physics/world.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

/* The game has no ceiling or cellar. These keep every coordinate where single precision still works. */
#define CEILING 5000.0

#define STRAIGHT_DOWN 0.05 /* the most sideways speed of a piece that falls for ever */

static bool is_platform(const world *scene, size_t id) {
    return id < scene->size && scene->pieces[id].type == PERCH_PLATFORM;
}

bool world_excludes(const world *scene, perch_box box) {
    const perch_box *bounds = &scene->bounds;
    return box.right < bounds->left || box.left > bounds->right || box.top < bounds->bottom ||
           box.bottom > bounds->top;
}

const perch_body_rules *world_body_rules(const world *scene, size_t id) {
    if (id >= scene->size)
        return &scene->projectiles[id - scene->size]->body;
    const perch_piece *piece = &scene->pieces[id];
    switch (perch_type_kind(piece->type)) {
    case PERCH_KIND_BLOCK:
        return &scene->rules->blocks[piece->material];
    case PERCH_KIND_PIG:
        return &scene->rules->pigs[piece->type - PERCH_PIG_SMALL];
    default:
        return &scene->rules->tnt;
    }
}

static const perch_shape_rules *shape_rules(const world *scene, size_t id) {
    return &scene->rules->shapes[scene->pieces[id].type];
}

static perch_outline own_outline(const world *scene, size_t id) {
    if (id >= scene->size)
        return shape_of_projectile(scene->projectiles[id - scene->size]);
    const perch_outline *ruled = &shape_rules(scene, id)->outline;
    return ruled->count > 0 ? *ruled : *perch_type_outline(scene->pieces[id].type);
}

/* 0 unless it is round. */
static double radius_of(const world *scene, size_t id) {
    const perch_bird_rules *projectile = id < scene->size ? NULL : scene->projectiles[id - scene->size];
    return projectile && projectile->round ? projectile->width / 2 : 0;
}

perch_outline world_outline(const world *scene, size_t id) {
    if (is_platform(scene, id))
        return perch_piece_outline(&scene->pieces[id]);
    return shape_placed(own_outline(scene, id), &scene->actors[id].motion);
}

perch_pose world_pose(const world *scene, size_t id) {
    if (is_platform(scene, id))
        return (perch_pose){scene->pieces[id].x, scene->pieces[id].y, scene->pieces[id].rotation, true};
    const actor *body = &scene->actors[id];
    double start = id < scene->size ? scene->pieces[id].rotation : 0;
    double angle = atan2((double)body->motion.facing.y, (double)body->motion.facing.x) / RADIANS;
    return (perch_pose){body->motion.position.x, body->motion.position.y,
                        start + remainder(angle - start, 360), body->present};
}

int world_steps_in(const world *scene, double seconds) {
    return (int)ceil(seconds / scene->rules->step - 1e-6);
}

/* ---- Making a world ---- */

static void place_piece(world *scene, size_t id) {
    const perch_piece *piece = &scene->pieces[id];
    actor *body = &scene->actors[id];
    body->motion.position = (solver_vector){(float)piece->x, (float)piece->y};
    body->motion.facing =
        (solver_vector){(float)cos(piece->rotation * RADIANS), (float)sin(piece->rotation * RADIANS)};
    perch_box box = perch_piece_bounds(piece);
    if (piece->type == PERCH_TNT) { /* just outside, it lasts one step so as to explode */
        box.left -= scene->rules->blast_radius;
        box.right += scene->rules->blast_radius;
    }
    body->present = !world_excludes(scene, box);
    scene->lost += !body->present;
}

static perch_status allocate(world *scene, perch_error *error) {
    scene->actors = calloc(scene->size + scene->spare + 1, sizeof *scene->actors);
    scene->projectiles = calloc(scene->spare + 1, sizeof *scene->projectiles);
    if (scene->actors && scene->projectiles)
        return PERCH_OK;
    world_free(scene);
    return FAIL_MEMORY(error);
}

perch_status world_init(world *scene, const perch_level *level, const perch_rules *rules, size_t spare,
                        perch_error *error) {
    perch_scene stage = perch_level_scene(level);
    double half = stage.width * PERCH_SCREEN_WIDTH / 2;
    *scene = (world){.pieces = perch_level_pieces(level),
                     .size = perch_level_size(level),
                     .spare = spare,
                     .rules = rules,
                     .stage = stage,
                     .bounds = {-half, perch_scene_ground(&stage).bottom, half, CEILING}};
    TRY(perch_rules_check(rules, error));
    TRY(shapes_check_crowding(level, error));
    TRY(allocate(scene, error));
    scene->safe_steps = world_steps_in(scene, rules->safe_time);
    for (size_t id = 0; id < scene->size; id++)
        if (!is_platform(scene, id))
            place_piece(scene, id);
    return PERCH_OK;
}

perch_status world_copy(world *copy, const world *scene, const perch_level *level, const perch_rules *rules,
                        perch_error *error) {
    *copy = *scene;
    copy->pieces = perch_level_pieces(level);
    copy->rules = rules;
    TRY(allocate(copy, error));
    memcpy(copy->actors, scene->actors, scene->size * sizeof *copy->actors);
    return PERCH_OK;
}

void world_free(world *scene) {
    world_stop(scene);
    free(scene->actors);
    free(scene->projectiles);
    *scene = (world){0};
}

double world_mass(const world *scene, size_t id) {
    const perch_body_rules *rules = world_body_rules(scene, id);
    if (id < scene->size && shape_rules(scene, id)->mass[scene->pieces[id].material] > 0)
        return shape_rules(scene, id)->mass[scene->pieces[id].material];
    if (rules->mass > 0)
        return rules->mass;
    double radius = radius_of(scene, id);
    perch_outline outline = own_outline(scene, id);
    return rules->density * (radius > 0 ? M_PI * radius * radius : perch_outline_area(&outline, NULL));
}

double world_life(const world *scene, size_t id) {
    double own = scene->pieces[id].type == PERCH_PLATFORM
                     ? 0
                     : shape_rules(scene, id)->life[scene->pieces[id].material];
    return own > 0 ? own : world_body_rules(scene, id)->life;
}

static void add_body(world *scene, size_t id) {
    const perch_body_rules *rules = world_body_rules(scene, id);
    perch_outline outline = own_outline(scene, id);
    solver_body body = {.shape = shape_from_outline(&outline, rules->friction),
                        .motion = scene->actors[id].motion,
                        .mass = (float)world_mass(scene, id),
                        .gravity_scale = (float)rules->gravity_scale,
                        .linear_damping = (float)rules->linear_damping,
                        .angular_damping = (float)rules->angular_damping,
                        .continuous = rules->continuous};
    body.shape.radius = (float)radius_of(scene, id);
    body.shape.bounce = (float)rules->bounce;
    body.shape.spares_projectiles = id >= scene->size;
    solver_add(scene->solver, (int)id, &body);
}

perch_status world_start(world *scene, perch_error *error) {
    const perch_rules *rules = scene->rules;
    solver_settings settings = {.gravity = (float)rules->gravity,
                                .step = (float)rules->step,
                                .iterations = rules->iterations,
                                .position_iterations = rules->position_iterations ? rules->position_iterations
                                                                                  : rules->iterations,
                                .sleep_speed = (float)rules->sleep_speed,
                                .bodies = (int)(scene->size + scene->spare)};
    scene->solver = solver_new(&settings);
    if (!scene->solver)
        return FAIL_MEMORY(error);
    terrain_start(scene);
    for (size_t id = 0; id < scene->size; id++) {
        if (scene->actors[id].present)
            add_body(scene, id);
        else if (is_platform(scene, id))
            terrain_add_platform(scene, id);
    }
    if (scene->resumed)
        solver_resume(scene->solver, scene->at_rest);
    else if (!solver_begin(scene->solver))
        return FAIL_MEMORY(error);
    scene->resumed = true;
    scene->steps = scene->quiet_steps = 0;
    return PERCH_OK;
}

void world_stop(world *scene) {
    solver_free(scene->solver);
    free(scene->collisions);
    scene->solver = NULL;
    scene->collisions = NULL;
    scene->collision_capacity = 0;
}

/* ---- Acting on it ---- */

static void disturb(world *scene) {
    scene->quiet_steps = 0;
    scene->at_rest = false;
}

void world_launch(world *scene, size_t id, const perch_bird_rules *projectile, solver_motion motion) {
    scene->projectiles[id - scene->size] = projectile;
    scene->actors[id] = (actor){.motion = motion, .present = true};
    add_body(scene, id);
    disturb(scene);
}

void world_push(world *scene, size_t id, double x, double y) {
    solver_push(scene->solver, (int)id, (solver_vector){(float)x, (float)y});
    solver_read(scene->solver, (int)id, &scene->actors[id].motion);
    disturb(scene);
}

void world_remove(world *scene, size_t id) {
    solver_remove(scene->solver, (int)id);
    scene->actors[id].present = false;
    scene->lost += id < scene->size;
    disturb(scene);
}

/* ---- A step ---- */

static float squared(float x, float y) {
    return x * x + y * y;
}

static float larger(float a, float b) {
    return a > b ? a : b;
}

static float over_sleep(float speed_squared, float spin_squared) {
    return sqrtf(larger(speed_squared / (float)(SLEEP_SPEED * SLEEP_SPEED),
                        spin_squared / (float)(SLEEP_SPIN * SLEEP_SPIN)));
}

static void note_motion(world *scene, const solver_motion *was, const solver_motion *now) {
    float moved = squared(now->position.x - was->position.x, now->position.y - was->position.y);
    float turned = squared(now->facing.x - was->facing.x, now->facing.y - was->facing.y);
    float speed = squared(now->velocity.x, now->velocity.y);
    scene->creep = larger(scene->creep, over_sleep(moved, turned) / (float)scene->rules->step);
    scene->unrest = larger(scene->unrest, over_sleep(speed, now->spin * now->spin));
}

static bool has_left(const world *scene, size_t id) {
    solver_vector at = scene->actors[id].motion.position;
    if (!world_excludes(scene, (perch_box){at.x, at.y, at.x, at.y}))
        return false;
    perch_outline outline = world_outline(scene, id);
    return world_excludes(scene, perch_outline_bounds(&outline));
}

/* Returns whether it is awake. */
static bool follow(world *scene, size_t id) {
    actor *body = &scene->actors[id];
    solver_motion was = body->motion;
    if (!solver_read(scene->solver, (int)id, &body->motion)) {
        body->motion = (solver_motion){.position = was.position, .facing = was.facing};
        return false;
    }
    note_motion(scene, &was, &body->motion);
    if (id < scene->size)
        terrain_follow(scene, body->motion.position);
    body->is_leaving = has_left(scene, id);
    return true;
}

static void leave(world *scene, size_t id) {
    actor *body = &scene->actors[id];
    body->is_leaving = false;
    body->falls_forever =
        body->motion.position.y < scene->bounds.bottom && fabsf(body->motion.velocity.x) < STRAIGHT_DOWN;
    world_remove(scene, id);
    if (id < scene->size && scene->pieces[id].type == PERCH_TNT && !body->falls_forever)
        damage_explode(scene, body->motion.position, NULL);
}

void world_step(world *scene) {
    solver_step(scene->solver, damage_note_touch, scene);
    scene->steps++;
    scene->unrest = scene->creep = 0;
    bool awake = false;
    for (size_t id = 0; id < scene->size + scene->spare; id++)
        if (scene->actors[id].present && follow(scene, id))
            awake = true;
    scene->quiet_steps = larger(scene->unrest, scene->creep) < 1 ? scene->quiet_steps + 1 : 0;
    scene->at_rest = !awake || scene->quiet_steps >= world_steps_in(scene, SLEEP_TIME);
    damage_deal_collisions(scene);
    for (size_t id = 0; id < scene->size + scene->spare; id++)
        if (scene->actors[id].is_leaving && scene->actors[id].present)
            leave(scene, id);
    damage_remove_destroyed(scene);
}
