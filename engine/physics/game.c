/* A game between shots. */
#include "physics/game.h"

#include <stdlib.h>

#include "base/error.h"

static perch_status come_to_rest(const perch_context *context, world *scene, perch_error *error) {
    TRY(world_start(scene, error));
    int last = world_steps_in(scene, perch_settle_default_options().time);
    while (scene->steps < last && !scene->at_rest) {
        if (perch_context_cancelled(context))
            return FAIL_CANCELLED(error);
        world_step(scene);
    }
    world_stop(scene);
    scene->safe_steps = 0; /* it has passed by the time that a player has aimed */
    return PERCH_OK;
}

static perch_status drop_lost_birds(perch_level *level, perch_error *error) {
    perch_bird kept[PERCH_MAX_BIRDS];
    size_t count = 0;
    for (size_t i = 0; i < perch_level_bird_count(level); i++)
        if (!perch_level_loses_bird(level, i))
            kept[count++] = perch_level_birds(level)[i];
    return count == perch_level_bird_count(level) ? PERCH_OK
                                                  : perch_level_set_birds(level, kept, count, error);
}

/* With no world yet. */
static perch_game *allocate(const perch_level *level, const perch_rules *rules) {
    perch_game *game = calloc(1, sizeof *game);
    if (!game)
        return NULL;
    game->rules = *rules;
    game->level = perch_level_copy(level);
    if (game->level)
        return game;
    free(game);
    return NULL;
}

perch_status perch_game_new(const perch_context *context, const perch_level *level, const perch_rules *rules,
                            perch_game **game, perch_error *error) {
    *game = NULL;
    perch_game *made = allocate(level, rules);
    if (!made)
        return FAIL_MEMORY(error);
    made->path_step = rules->step;
    perch_status status = drop_lost_birds(made->level, error);
    if (status == PERCH_OK)
        status = world_init(&made->scene, made->level, &made->rules, PERCH_PROJECTILES, error);
    if (status == PERCH_OK)
        status = come_to_rest(context, &made->scene, error);
    if (status == PERCH_OK)
        *game = made;
    else
        perch_game_free(made);
    return status;
}

perch_game *perch_game_copy(const perch_game *game) {
    perch_game *copy = allocate(game->level, &game->rules);
    if (!copy)
        return NULL;
    copy->birds_used = game->birds_used;
    copy->path_step = game->path_step;
    if (world_copy(&copy->scene, &game->scene, copy->level, &copy->rules, NULL) == PERCH_OK)
        return copy;
    perch_game_free(copy);
    return NULL;
}

perch_status perch_game_vary(const perch_game *game, const perch_rules *rules, perch_game **varied,
                             perch_error *error) {
    *varied = NULL;
    TRY(perch_rules_check(rules, error));
    *varied = perch_game_copy(game);
    if (!*varied)
        return FAIL_MEMORY(error);
    (*varied)->rules = *rules;
    return PERCH_OK;
}

void perch_game_free(perch_game *game) {
    if (!game)
        return;
    world_free(&game->scene);
    perch_level_free(game->level);
    free(game);
}

const perch_level *perch_game_level(const perch_game *game) {
    return game->level;
}

const perch_rules *perch_game_rules(const perch_game *game) {
    return &game->rules;
}

perch_game_state perch_game_get_state(const perch_game *game) {
    const world *scene = &game->scene;
    perch_game_state state = {.birds_used = game->birds_used,
                              .birds_left = perch_level_bird_count(game->level) - game->birds_used};
    bool pig_died = false, pig_escaped = false;
    for (size_t id = 0; id < scene->size; id++) {
        perch_kind kind = perch_type_kind(scene->pieces[id].type);
        if (kind == PERCH_KIND_PIG && !scene->actors[id].present) {
            pig_died = true;
            pig_escaped = pig_escaped || scene->actors[id].falls_forever;
        }
        if (scene->actors[id].present || kind == PERCH_KIND_PLATFORM)
            state.left[kind]++;
        else
            state.score += kind == PERCH_KIND_PIG ? game->rules.pig_score : game->rules.block_score;
    }
    state.won = state.left[PERCH_KIND_PIG] == 0 && pig_died && !pig_escaped;
    state.over = state.left[PERCH_KIND_PIG] == 0 || state.birds_left == 0;
    if (state.won)
        state.score += (double)state.birds_left * game->rules.spare_bird_score;
    return state;
}

perch_pose perch_game_pose(const perch_game *game, size_t index) {
    return world_pose(&game->scene, index);
}

double perch_game_life(const perch_game *game, size_t index) {
    const world *scene = &game->scene;
    if (scene->pieces[index].type == PERCH_PLATFORM)
        return INFINITY;
    const actor *body = &scene->actors[index];
    return body->present ? world_life(scene, index) - body->damage : 0;
}

perch_bird game_next_bird(const perch_game *game) {
    bool any = game->birds_used < perch_level_bird_count(game->level);
    return any ? perch_level_birds(game->level)[game->birds_used] : PERCH_BIRD_RED;
}

perch_status game_check_shot(perch_shot shot, perch_error *error) {
    if (!(fabs(shot.angle) <= 360))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a shot's angle must be from -360 to 360 degrees");
    if (!(shot.pull >= 0 && shot.pull <= 1))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a shot's pull must be from 0 to 1");
    if (!(shot.tap >= 0))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a shot's tap cannot come before 0 seconds");
    return PERCH_OK;
}

launch game_launch(const perch_game *game, perch_shot shot) {
    perch_point pouch = perch_scene_pouch(&game->scene.stage),
                offset = game->rules.birds[game_next_bird(game)].offset;
    double x = shot.pull * cos(shot.angle * RADIANS), y = shot.pull * sin(shot.angle * RADIANS);
    return (launch){{pouch.x + offset.x - x, pouch.y + offset.y - y},
                    {x * game->rules.launch_speed, y * game->rules.launch_speed}};
}
