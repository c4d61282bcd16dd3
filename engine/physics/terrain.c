/* The ground, the platforms and the slingshot's post.
 *
 * Any other shape, even one that nothing touches, changes the order of Box2D's sums, and so how a collapse
 * ends. For saved shots to repeat, a world therefore starts with a plain slab and no post. It gets the
 * ground's true ends and the post only once a piece comes near them, which in most plays is never. */
#include "physics/world.h"

#define OVERHANG 5.0 /* of the slab, past the world's edges */
#define NEAR 1.6     /* half of the longest piece, and its move in a step */

static void add(world *scene, const perch_outline *outline, bool spares_projectiles) {
    solver_shape shape = shape_from_outline(outline, scene->rules->terrain_friction);
    shape.spares_projectiles = spares_projectiles;
    solver_add_terrain(scene->solver, &shape);
}

static void add_post(world *scene) {
    perch_outline post = perch_scene_post(&scene->stage);
    add(scene, &post, true);
}

static void set_ground(world *scene) {
    perch_box box = perch_scene_ground(&scene->stage);
    if (!scene->has_ends) {
        box.right = scene->bounds.right + OVERHANG;
        box.left = -box.right;
    }
    perch_outline ground = {
        4, {{box.left, box.bottom}, {box.right, box.bottom}, {box.right, box.top}, {box.left, box.top}}};
    solver_shape shape = shape_from_outline(&ground, scene->rules->terrain_friction);
    solver_set_ground(scene->solver, &shape);
}

static bool is_near_an_end(const world *scene, solver_vector at) {
    perch_box ground = perch_scene_ground(&scene->stage);
    return at.x < ground.left + NEAR || at.x > ground.right - NEAR;
}

static bool is_near_the_post(const world *scene, solver_vector at) {
    return fabs(at.x - scene->stage.slingshot_x) < NEAR && at.y < scene->stage.slingshot_y + NEAR;
}

void terrain_start(world *scene) {
    for (size_t id = 0; id < scene->size; id++) {
        const actor *body = &scene->actors[id];
        scene->has_ends = scene->has_ends || (body->present && is_near_an_end(scene, body->motion.position));
        scene->has_post =
            scene->has_post || (body->present && is_near_the_post(scene, body->motion.position));
    }
    set_ground(scene);
    if (scene->has_post)
        add_post(scene);
}

void terrain_add_platform(world *scene, size_t id) {
    perch_outline outline = world_outline(scene, id);
    if (shape_is_solid(&scene->pieces[id]) && !world_excludes(scene, perch_outline_bounds(&outline)))
        add(scene, &outline, false);
}

void terrain_follow(world *scene, solver_vector at) {
    if (!scene->has_ends && is_near_an_end(scene, at)) {
        scene->has_ends = true;
        set_ground(scene);
    }
    if (!scene->has_post && is_near_the_post(scene, at)) {
        scene->has_post = true;
        add_post(scene);
    }
}
