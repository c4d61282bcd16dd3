/* The inside of a game. */
#ifndef PERCH_PHYSICS_GAME_H
#define PERCH_PHYSICS_GAME_H

#include "perch/play.h"
#include "physics/world.h"

struct perch_game {
    perch_level *level;
    perch_rules rules;
    world scene; /* never started between calls */
    size_t birds_used;
    double path_step; /* the step that it began with, which shapes a bird's path in every branch */
};

/* Red when none is left, so that aiming still works. */
perch_bird game_next_bird(const perch_game *game);

perch_status game_check_shot(perch_shot shot, perch_error *error);

/* Where a bird leaves the slingshot, and how fast. */
typedef struct launch {
    perch_point position, velocity;
} launch;

launch game_launch(const perch_game *game, perch_shot shot);

/* The same, after so many seconds of free flight. */
launch game_flown(const perch_game *game, launch from, double time);

#endif
