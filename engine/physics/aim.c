/* A bird's free flight in closed form. */
#include <stdlib.h>

#include "base/error.h"
#include "physics/game.h"

#define TOUCHING 0.02  /* shapes collide while their skins meet */
#define ON_TARGET 1e-3 /* how near an arc must pass */

enum { REFINEMENTS = 30 };

static double gravity_on_bird(const perch_game *game) {
    return game->rules.gravity * game->rules.birds[game_next_bird(game)].body.gravity_scale;
}

/* The game adds gravity before it moves a body, which puts the body a little below the true parabola. */
static double extra_fall(const perch_game *game, double time) {
    return gravity_on_bird(game) * time * game->path_step / 2;
}

static perch_point position_at(const perch_game *game, const launch *from, double time) {
    double fall = gravity_on_bird(game) * time * time / 2 + extra_fall(game, time);
    return (perch_point){from->position.x + from->velocity.x * time,
                         from->position.y + from->velocity.y * time - fall};
}

launch game_flown(const perch_game *game, launch from, double time) {
    return (launch){position_at(game, &from, time),
                    {from.velocity.x, from.velocity.y - gravity_on_bird(game) * time}};
}

/* The time of the early (side -1) or late (side 1) flight that covers an offset, or NaN. */
static double flight_time(perch_point offset, double speed, double gravity, double side) {
    double distance = hypot(offset.x, offset.y), half = speed * speed - gravity * offset.y;
    if (gravity == 0)
        return distance / speed;
    double root = sqrt(half * half - gravity * gravity * distance * distance);
    return sqrt(2 * (half + side * root)) / fabs(gravity);
}

/* The bird starts from where it is pulled back to, which depends on the angle, so this iterates. */
static bool find_arc(const perch_game *game, perch_point target, double pull, double side, perch_arc *arc) {
    double gravity = gravity_on_bird(game), speed = pull * game->rules.launch_speed;
    *arc = (perch_arc){.shot = {.tap = INFINITY}};
    launch from = game_launch(game, arc->shot);
    arc->shot.pull = pull;
    for (int i = 0; i < REFINEMENTS; i++) {
        perch_point offset = {target.x - from.position.x,
                              target.y - from.position.y + extra_fall(game, arc->time)};
        double time = arc->time = flight_time(offset, speed, gravity, side);
        if (!isfinite(time))
            return false;
        arc->shot.angle = atan2(offset.y + gravity * time * time / 2, offset.x) / RADIANS;
        from = game_launch(game, arc->shot);
    }
    perch_point reached = position_at(game, &from, arc->time);
    return hypot(reached.x - target.x, reached.y - target.y) < ON_TARGET;
}

bool perch_game_aim(const perch_game *game, perch_point target, double pull, perch_arc *low,
                    perch_arc *high) {
    return pull > 0 && pull <= 1 && find_arc(game, target, pull, -1, low) &&
           find_arc(game, target, pull, 1, high);
}

typedef struct obstacle {
    size_t piece;
    perch_outline outline;
    perch_box box;
} obstacle;

static size_t list_obstacles(const world *scene, obstacle *obstacles) {
    size_t count = 0;
    for (size_t id = 0; id < scene->size; id++) {
        const perch_piece *piece = &scene->pieces[id];
        if (piece->type == PERCH_PLATFORM ? !shape_is_solid(piece) : !scene->actors[id].present)
            continue;
        perch_outline outline = world_outline(scene, id);
        obstacles[count++] = (obstacle){id, outline, perch_outline_bounds(&outline)};
    }
    return count;
}

/* The one that the bird is deepest in, or NULL. */
static const obstacle *find_touched(const perch_outline *bird, perch_box box, const obstacle *obstacles,
                                    size_t count) {
    const obstacle *touched = NULL;
    double deepest = -TOUCHING;
    for (const obstacle *each = obstacles; each < obstacles + count; each++) {
        if (each->box.left > box.right + TOUCHING || each->box.right < box.left - TOUCHING ||
            each->box.bottom > box.top + TOUCHING || each->box.top < box.bottom - TOUCHING)
            continue;
        double depth = perch_outline_depth(bird, &each->outline);
        if (depth > deepest) {
            deepest = depth;
            touched = each;
        }
    }
    return touched;
}

static perch_impact follow_arc(const perch_game *game, launch from, const obstacle *obstacles, size_t count) {
    perch_outline shape = shape_of_projectile(&game->rules.birds[game_next_bird(game)]);
    perch_box ground = perch_scene_ground(&game->scene.stage);
    perch_impact impact = {0};
    for (int step = 0, last = world_steps_in(&game->scene, game->rules.shot_time); step <= last; step++) {
        impact.time = step * game->rules.step;
        impact.point = position_at(game, &from, impact.time);
        solver_motion place = {.position = {(float)impact.point.x, (float)impact.point.y}, .facing = {1, 0}};
        perch_outline bird = shape_placed(shape, &place);
        perch_box box = perch_outline_bounds(&bird);
        if (world_excludes(&game->scene, box))
            break;
        const obstacle *touched = find_touched(&bird, box, obstacles, count);
        if (touched ||
            (box.bottom < ground.top + TOUCHING && box.right > ground.left && box.left < ground.right)) {
            impact.obstacle = touched ? PERCH_HITS_PIECE : PERCH_HITS_GROUND;
            impact.piece = touched ? touched->piece : 0;
            break;
        }
    }
    return impact;
}

perch_status perch_game_trace(const perch_game *game, perch_shot shot, perch_impact *impact,
                              perch_error *error) {
    TRY(game_check_shot(shot, error));
    obstacle *obstacles = malloc((game->scene.size + 1) * sizeof *obstacles);
    if (!obstacles)
        return FAIL_MEMORY(error);
    *impact = follow_arc(game, game_launch(game, shot), obstacles, list_obstacles(&game->scene, obstacles));
    free(obstacles);
    return PERCH_OK;
}
