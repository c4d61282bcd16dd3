/* Playing a level. Between shots a game is plain data, and each shot builds a fresh world from it, so a copy
 * goes on exactly as its original would, and the same shots on the same level always end the same way. */
#ifndef PERCH_PLAY_H
#define PERCH_PLAY_H

#include "perch/geometry.h"
#include "perch/physics.h"

typedef struct perch_game perch_game;

/* Lets the level settle first. Like perch_settle, this and perch_game_shoot only poll the context. */
PERCH_API perch_status perch_game_new(const perch_context *context, const perch_level *level,
                                      const perch_rules *rules, perch_game **game, perch_error *error);

/* NULL when out of memory. */
PERCH_API perch_game *perch_game_copy(const perch_game *game);
PERCH_API void perch_game_free(perch_game *game);

/* A copy that goes on under other rules, from the same poses and wounds. */
PERCH_API perch_status perch_game_vary(const perch_game *game, const perch_rules *rules, perch_game **varied,
                                       perch_error *error);

/* The level as it was given, less any birds that the game loses (see scene.h), and the rules. Both last as
 * long as the game. */
PERCH_API const perch_level *perch_game_level(const perch_game *game);
PERCH_API const perch_rules *perch_game_rules(const perch_game *game);

typedef struct perch_game_state {
    size_t left[PERCH_KIND_COUNT]; /* pieces of each kind */
    size_t birds_used, birds_left;
    double score;
    bool won, over; /* a level is won when its last pig dies, so one with no pig is over and not won */
} perch_game_state;

PERCH_API perch_game_state perch_game_get_state(const perch_game *game);

/* By the piece's index in the level. A platform's life is infinite. */
PERCH_API perch_pose perch_game_pose(const perch_game *game, size_t index);
PERCH_API double perch_game_life(const perch_game *game, size_t index);

/* ---- Shooting ---- */

typedef struct perch_shot {
    double angle; /* of the flight, in degrees anticlockwise from the right */
    double pull;  /* from 0 to 1 */
    double tap;   /* seconds after leaving the slingshot; INFINITY for no tap */
} perch_shot;

/* In a shot's recording, the bird follows the level's pieces, then two more of a blue bird, then the egg. */
enum { PERCH_PROJECTILES = 4, PERCH_EGG = 3 };

typedef struct perch_shoot_options {
    double record; /* seconds between recorded frames, or 0 for none */

    /* For trying shots cheaply: if finite, end at a win or this long after the first contact, at rest or not.
     * Up to then all is as in the whole shot. */
    double preview;
} perch_shoot_options;

PERCH_API perch_shoot_options perch_shoot_default_options(void);

typedef struct perch_shot_report {
    double time;
    bool tapped; /* the bird has a power, and the tap came neither too early nor too late for it */
    perch_recording recording;
} perch_shot_report;

/* Shoots the next bird and runs until all is at rest. On failure the game is unchanged. */
PERCH_API perch_status perch_game_shoot(const perch_context *context, perch_game *game, perch_shot shot,
                                        const perch_shoot_options *options, perch_shot_report *report,
                                        perch_error *error);

/* ---- Aiming ---- */

typedef enum perch_obstacle { PERCH_HITS_NOTHING, PERCH_HITS_GROUND, PERCH_HITS_PIECE } perch_obstacle;

/* Where the next bird first touches something if it is not tapped. */
typedef struct perch_impact {
    perch_obstacle obstacle;
    size_t piece;
    double time;
    perch_point point; /* of the bird's centre */
} perch_impact;

PERCH_API perch_status perch_game_trace(const perch_game *game, perch_shot shot, perch_impact *impact,
                                        perch_error *error);

typedef struct perch_arc {
    perch_shot shot;
    double time; /* to reach the target */
} perch_arc;

/* The low and the high arc of the next bird through a point. False when it is out of range. */
PERCH_API bool perch_game_aim(const perch_game *game, perch_point target, double pull, perch_arc *low,
                              perch_arc *high);

#endif
