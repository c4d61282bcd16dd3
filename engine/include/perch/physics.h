/* The game's rules, and what becomes of a level that is left alone under them. */
#ifndef PERCH_PHYSICS_H
#define PERCH_PHYSICS_H

#include "perch/context.h"
#include "perch/geometry.h"

/* The Box2D that this build uses, as in "Box2D 3.1.1". */
PERCH_API const char *perch_solver_name(void);

/* ---- Rules ----
 * Where a member is 0, the base game's behaviour holds for whatever that game lacks. */

typedef struct perch_body_rules {
    double mass; /* 0 means its area times `density` */
    double density;
    double gravity_scale, linear_damping, angular_damping, friction;
    double life;     /* birds and eggs take no damage */
    double defence;  /* taken off the damage of each collision */
    double bounce;   /* restitution; the higher of two counts */
    bool continuous; /* it never passes through a thin piece between two steps */
} perch_body_rules;

typedef struct perch_blast {
    double radius, damage, impulse;
} perch_blast;

typedef struct perch_bird_rules {
    perch_body_rules body;
    double width, height;
    double factors[PERCH_MATERIAL_COUNT]; /* multiply the damage that it does to blocks */
    bool round;                           /* a circle as wide as `width`, rather than an octagon */
    perch_point offset;                   /* of its centre from where the slingshot holds it */
    perch_blast blast;                    /* of the black bird or the egg; with no radius it is TNT's */
} perch_bird_rules;

/* How one type of piece differs from the catalogue and from its material. Pigs and TNT count as wood. */
typedef struct perch_shape_rules {
    perch_outline outline;
    double mass[PERCH_MATERIAL_COUNT], life[PERCH_MATERIAL_COUNT];
} perch_shape_rules;

/* A collision costs its relative speed, or that times the attacker's mass and `momentum_damage`. */
typedef enum perch_damage_law { PERCH_DAMAGE_BY_SPEED, PERCH_DAMAGE_BY_MOMENTUM } perch_damage_law;

/* At centre distance d, a blast's damage and impulse are multiplied by 1 / d, or by 1 - d / radius. */
typedef enum perch_blast_law { PERCH_BLAST_INVERSE, PERCH_BLAST_LINEAR } perch_blast_law;

typedef struct perch_rules {
    double gravity;
    double step;    /* seconds */
    int iterations; /* of Box2D 2.4; version 3 takes substeps in proportion */
    double terrain_friction;
    perch_body_rules blocks[PERCH_MATERIAL_COUNT], pigs[3], tnt;

    double blast_radius, blast_damage, blast_impulse; /* of TNT */

    perch_bird_rules birds[PERCH_BIRD_COUNT], egg;
    double launch_speed;             /* at full pull */
    double split_turn, split_spread; /* degrees: of the middle of the blue bird's three; between them */
    double boost_impulse, lift_impulse, egg_impulse; /* the yellow bird; the white bird and its egg */
    double fuse_time, linger_time;                   /* from first contact to exploding; to leaving */
    double shot_time;                                /* the longest that one shot is followed */
    double pig_score, block_score, spare_bird_score;

    perch_damage_law damage_law;
    perch_blast_law blast_law;
    int position_iterations; /* of Box2D 2.4, if they are not `iterations` too */
    double momentum_damage;
    double safe_time;    /* seconds from the level's start in which nothing is hurt */
    double tap_distance; /* a tap counts once a bird's x plus its width is this far past the slingshot's x */
    perch_shape_rules shapes[PERCH_PLATFORM];
    double sleep_speed; /* above 0, touching bodies sleep once all are slower than this; quick but rough */
} perch_rules;

/* Those of Science Birds. */
PERCH_API perch_rules perch_default_rules(void);

/* Every function that takes rules refuses those that the solvers could not survive. */
PERCH_API perch_status perch_rules_check(const perch_rules *rules, perch_error *error);

/* ---- Recordings ---- */

enum { PERCH_MAX_RECORDED_POSES = 2000000 };

typedef struct perch_pose {
    double x, y, rotation;
    bool present;
} perch_pose;

/* Frame f has its time at times[f], and body b at poses[f * bodies + b]. The level's pieces come first. */
typedef struct perch_recording {
    size_t frames, bodies;
    double *times;
    perch_pose *poses;
} perch_recording;

PERCH_API void perch_recording_free(perch_recording *recording);

/* ---- Settling ---- */

/* How far a piece may end from its start, and still stand. Where the rules make pieces smaller than the
 * catalogue does, the drop leaves out what comes of their closing up. */
typedef struct perch_limits {
    double shift, drop; /* sideways and downward */
    double turn;        /* degrees */
} perch_limits;

typedef struct perch_settle_options {
    double time; /* seconds, unless everything sleeps sooner */
    perch_limits limits;
    perch_rules rules;
    double record; /* seconds between recorded frames, or 0 for none */
} perch_settle_options;

PERCH_API perch_settle_options perch_settle_default_options(void);

/* From the mildest to the worst. */
typedef enum perch_fate {
    PERCH_STOOD,
    PERCH_TURNED,
    PERCH_SHIFTED,
    PERCH_DROPPED,
    PERCH_LEFT_WORLD,
    PERCH_DESTROYED
} perch_fate;

/* "stood", "turned" and so on, ending with NULL. */
PERCH_API const char *const *perch_fate_names(void);

typedef struct perch_settled_piece {
    perch_pose pose; /* its last, if it is no longer present */
    perch_fate fate;
    perch_limits moved;
    double mean_speed, peak_speed; /* over the simulated time for which it was present */
    double damage;
} perch_settled_piece;

typedef struct perch_settled {
    perch_fate fate;    /* the worst of any piece; the level is stable when this is PERCH_STOOD */
    perch_limits moved; /* the most of any piece that is still present */
    double time;
    size_t broken, count;
    perch_settled_piece *pieces; /* in the level's order, platforms included */
    perch_recording recording;
} perch_settled;

PERCH_API void perch_settled_free(perch_settled *settled);

/* These simulate on the calling thread, and only poll the context, so tasks of its pool may call them.
 * A level whose pieces are piled into each other by the hundred gives PERCH_ERROR_FAILED at once. */
PERCH_API perch_status perch_settle(const perch_context *context, const perch_level *level,
                                    const perch_settle_options *options, perch_settled *settled,
                                    perch_error *error);

/* The verdict alone, which is known sooner. */
PERCH_API perch_status perch_stands(const perch_context *context, const perch_level *level,
                                    const perch_settle_options *options, bool *stands, perch_error *error);

/* As perch_stands, but also false for a narrow escape that another solver might not share. */
PERCH_API perch_status perch_stands_robustly(const perch_context *context, const perch_level *level,
                                             const perch_settle_options *options, bool *stands,
                                             perch_error *error);

#endif
