/* The constructive builder, after Stephenson and Renz. docs/builder.md describes the method. */
#ifndef PERCH_BUILDER_H
#define PERCH_BUILDER_H

#include "perch/context.h"
#include "perch/level.h"
#include "perch/physics.h"

enum {
    PERCH_PIG_TYPE_COUNT = PERCH_TNT - PERCH_PIG_SMALL,
    PERCH_MAX_SUPPORTS = 3,
    PERCH_MAX_STRUCTURES = 6,
    PERCH_MAX_OCCUPANTS = 100 /* of pigs, and of TNT */
};

/* Both ends count. */
typedef struct perch_range {
    int min, max;
} perch_range;

/* What gets one material. */
typedef enum perch_strategy {
    PERCH_BY_ROW,
    PERCH_BY_CLUSTER,
    PERCH_BY_STRUCTURE,
    PERCH_BY_CHANCE,
    PERCH_STRATEGY_COUNT
} perch_strategy;

/* "row", "cluster", "structure" and "chance", then NULL. */
PERCH_API const char *const *perch_strategy_names(void);

/* Every array of doubles below is a table of relative weights. */
typedef struct perch_occupants {
    perch_range pigs, tnt; /* low counts are likelier than high ones */
    double pig_types[PERCH_PIG_TYPE_COUNT];
    double shelter, spread;   /* how much a spot's rank owes to cover, and to distance from the others */
    const perch_rules *rules; /* by which a bird must reach each pig; NULL for the default */
} perch_occupants;

typedef struct perch_builder_options {
    uint64_t seed;
    perch_range structures, pieces; /* pieces: blocks, pigs and TNT */
    perch_occupants occupants;
    double blocks[PERCH_BLOCK_TYPE_COUNT];  /* lying flat; triangles and circles go only on top */
    double upright[PERCH_BLOCK_TYPE_COUNT]; /* on end; only rectangles can be */
    double supports[PERCH_MAX_SUPPORTS];
    double materials[PERCH_MATERIAL_COUNT];
    double strategies[PERCH_STRATEGY_COUNT];
    bool forbidden[PERCH_BLOCK_TYPE_COUNT][PERCH_MATERIAL_COUNT];
    double swaps;             /* the chance that a row has blocks swapped for others of their height */
    double hills;             /* the chance that a structure on the ground gets one */
    double platforms;         /* the chance that a structure after the first floats */
    bool verify;              /* keep only levels that stand robustly in simulation */
    const perch_rules *rules; /* NULL for the default; they stand for those of `occupants` too */
} perch_builder_options;

PERCH_API perch_builder_options perch_builder_default_options(void);

/* Fills `levels` with `count` new ones, or with NULL on failure. Level i depends only on i and the options.
 */
PERCH_API perch_status perch_builder_build(perch_context *context, const perch_builder_options *options,
                                           perch_level **levels, size_t count, perch_error *error);

/* Adds pigs and TNT to any level, in its best free spots. On failure the level is as it was. */
PERCH_API perch_status perch_builder_add_pigs(perch_level *level, const perch_occupants *occupants,
                                              uint64_t seed, perch_error *error);

/* Replaces the birds with ones that suit the level's materials. A count of 0 suits its pigs. */
PERCH_API perch_status perch_builder_give_birds(perch_level *level, size_t count, perch_error *error);

/* The same under other rules. */
PERCH_API perch_status perch_builder_choose_birds(perch_level *level, const perch_rules *rules, size_t count,
                                                  perch_error *error);

#endif
