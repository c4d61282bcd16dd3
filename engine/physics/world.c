#include "physics/world.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

/* The game has no ceiling or cellar. These keep every coordinate where single precision still works. */
#define CEILING 5000.0
#define GROUND_DEPTH 20.0
#define GROUND_OVERHANG 5.0

#define NEAREST_BLAST 0.05 /* a blast divides by its distance */

static bool is_piece(const world *scene, int id) {
    return id != SOLVER_TERRAIN && (size_t)id < scene->size;
}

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

static perch_outline own_outline(const world *scene, size_t id) {
    return id < scene->size ? *perch_type_outline(scene->pieces[id].type)
                            : shape_of_projectile(scene->projectiles[id - scene->size]);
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
    body->present = !world_excludes(scene, perch_piece_bounds(piece));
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
    double half = perch_level_scene(level).width * PERCH_SCREEN_WIDTH / 2;
    *scene = (world){.pieces = perch_level_pieces(level),
                     .size = perch_level_size(level),
                     .spare = spare,
                     .rules = rules,
                     .bounds = {-half, PERCH_GROUND_Y - GROUND_DEPTH, half, CEILING}};
    TRY(perch_rules_check(rules, error));
    TRY(shapes_check_crowding(level, error));
    TRY(allocate(scene, error));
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

static double mass_of(const world *scene, size_t id) {
    const perch_body_rules *rules = world_body_rules(scene, id);
    perch_outline outline = own_outline(scene, id);
    return rules->mass > 0 ? rules->mass : rules->density * perch_outline_area(&outline, NULL);
}

static void add_body(world *scene, size_t id) {
    const perch_body_rules *rules = world_body_rules(scene, id);
    perch_outline outline = own_outline(scene, id);
    solver_body body = {.shape = shape_from_outline(&outline, rules->friction),
                        .motion = scene->actors[id].motion,
                        .mass = (float)mass_of(scene, id),
                        .gravity_scale = (float)rules->gravity_scale,
                        .linear_damping = (float)rules->linear_damping,
                        .angular_damping = (float)rules->angular_damping,
                        .projectile = id >= scene->size};
    solver_add(scene->solver, (int)id, &body);
}

static void add_terrain(world *scene, const perch_outline *outline) {
    if (world_excludes(scene, perch_outline_bounds(outline)))
        return;
    solver_shape shape = shape_from_outline(outline, scene->rules->terrain_friction);
    solver_add_terrain(scene->solver, &shape);
}

perch_status world_start(world *scene, perch_error *error) {
    const perch_rules *rules = scene->rules;
    solver_settings settings = {.gravity = (float)rules->gravity,
                                .step = (float)rules->step,
                                .iterations = rules->iterations,
                                .bodies = (int)(scene->size + scene->spare)};
    scene->solver = solver_new(&settings);
    if (!scene->solver)
        return FAIL_MEMORY(error);
    double side = scene->bounds.right + GROUND_OVERHANG, bottom = scene->bounds.bottom;
    perch_outline ground = {
        4, {{-side, bottom}, {side, bottom}, {side, PERCH_GROUND_Y}, {-side, PERCH_GROUND_Y}}};
    add_terrain(scene, &ground);
    for (size_t id = 0; id < scene->size; id++) {
        if (scene->actors[id].present) {
            add_body(scene, id);
        } else if (is_platform(scene, id) && shape_is_solid(&scene->pieces[id])) {
            perch_outline platform = world_outline(scene, id);
            add_terrain(scene, &platform);
        }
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
    scene->solver = NULL;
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

static void blast(world *scene, solver_vector centre) {
    const perch_rules *rules = scene->rules;
    for (size_t id = 0; id < scene->size; id++) {
        actor *body = &scene->actors[id];
        if (!body->present)
            continue;
        perch_outline outline = world_outline(scene, id);
        if (shape_distance(&outline, (perch_point){centre.x, centre.y}) > rules->blast_radius)
            continue;
        double x = body->motion.position.x - centre.x, y = body->motion.position.y - centre.y;
        double distance = fmax(hypot(x, y), NEAREST_BLAST), impulse = rules->blast_impulse / distance;
        body->damage += rules->blast_damage / distance;
        world_push(scene, id, impulse * x / distance, impulse * y / distance);
    }
}

/* ---- A step ---- */

static void hurt(world *scene, int id, int by, double speed) {
    if (id == SOLVER_TERRAIN)
        return;
    scene->actors[id].touched = true;
    if (!is_piece(scene, id))
        return;
    const perch_piece *piece = &scene->pieces[id];
    if (by != SOLVER_TERRAIN && !is_piece(scene, by) && perch_type_kind(piece->type) == PERCH_KIND_BLOCK)
        speed *= scene->projectiles[(size_t)by - scene->size]->factors[piece->material];
    scene->actors[id].damage += speed;
}

static solver_vector velocity_of(const world *scene, int id) {
    return id == SOLVER_TERRAIN ? (solver_vector){0, 0} : scene->actors[id].motion.velocity;
}

/* The actors still hold their velocities from before the step, which are those of the collision. */
static void touch(void *data, int first, int second) {
    world *scene = data;
    solver_vector a = velocity_of(scene, first), b = velocity_of(scene, second);
    double speed = hypot((double)a.x - b.x, (double)a.y - b.y);
    hurt(scene, first, second, speed);
    hurt(scene, second, first, speed);
}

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
    if (has_left(scene, id))
        world_remove(scene, id);
    return true;
}

/* A blast may destroy an earlier piece, or more TNT, so this goes round until nothing explodes. */
static void remove_destroyed(world *scene) {
    for (bool exploded = true; exploded;) {
        exploded = false;
        for (size_t id = 0; id < scene->size; id++) {
            actor *body = &scene->actors[id];
            if (!body->present || body->damage == 0 || body->damage < world_body_rules(scene, id)->life)
                continue;
            body->destroyed = true;
            world_remove(scene, id);
            if (scene->pieces[id].type == PERCH_TNT) {
                blast(scene, body->motion.position);
                exploded = true;
            }
        }
    }
}

void world_explode(world *scene, solver_vector centre) {
    blast(scene, centre);
    remove_destroyed(scene);
}

void world_step(world *scene) {
    solver_step(scene->solver, touch, scene);
    scene->steps++;
    scene->unrest = scene->creep = 0;
    bool awake = false;
    for (size_t id = 0; id < scene->size + scene->spare; id++)
        if (scene->actors[id].present && follow(scene, id))
            awake = true;
    scene->quiet_steps = larger(scene->unrest, scene->creep) < 1 ? scene->quiet_steps + 1 : 0;
    scene->at_rest = !awake || scene->quiet_steps >= world_steps_in(scene, SLEEP_TIME);
    remove_destroyed(scene);
}
