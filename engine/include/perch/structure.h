/* Genetic operators on structures. A genome is a level, and its genes are its pieces other than platforms.
 *
 * Every operator sorts the genes, so that equal structures are equal levels, and drops their extra XML
 * attributes. Platforms, birds and the scene stay as they are. */
#ifndef PERCH_STRUCTURE_H
#define PERCH_STRUCTURE_H

#include "perch/level.h"
#include "perch/random.h"

enum { PERCH_MAX_GENES = 1000 };

typedef struct perch_structure_options {
    int min_blocks, max_blocks;
    double left, right, top; /* the centres of blocks stay within these, and blocks stay above the ground */
    double grid;             /* the spacing of discrete positions */
    double step;             /* the farthest that a position mutation moves a block */
    unsigned materials;      /* a bit for each perch_material that blocks may get */
} perch_structure_options;

PERCH_API perch_structure_options perch_structure_default_options(void);
PERCH_API perch_status perch_structure_check_options(const perch_structure_options *options,
                                                     perch_error *error);

typedef enum perch_initialiser {
    PERCH_INITIALISE_RANDOM,
    PERCH_INITIALISE_NON_OVERLAPPING, /* has fewer blocks than it drew if the region fills up */
    PERCH_INITIALISE_DISCRETE,
    PERCH_INITIALISE_DISCRETE_NON_OVERLAPPING,
    PERCH_INITIALISE_COMPOUND, /* one ready-made group on the ground, then discrete blocks */
    PERCH_INITIALISER_COUNT
} perch_initialiser;

typedef enum perch_crossover {
    PERCH_CROSS_SAMPLE, /* one child: a sample of the distinct genes, of the parents' mean size */
    PERCH_CROSS_COMMON, /* two children: each has the shared genes and half of the others */
    PERCH_CROSS_SPLICE, /* one child: the first parent's lower part, and what rests on it of the second's top
                         */
    PERCH_CROSSOVER_COUNT
} perch_crossover;

typedef enum perch_mutation {
    /* These change one block. */
    PERCH_MUTATE_TYPE,
    PERCH_MUTATE_ROTATION,
    PERCH_MUTATE_X,
    PERCH_MUTATE_Y,
    PERCH_MUTATE_MATERIAL,

    /* These build. What they add rests on its supports, with its centre between them. */
    PERCH_MUTATE_DROP,   /* one block onto the structure or the ground */
    PERCH_MUTATE_BRIDGE, /* a beam across two supports of one height */
    PERCH_MUTATE_FRAME,  /* two posts and a beam */
    PERCH_MUTATE_REMOVE, /* a piece that carries nothing */
    PERCH_MUTATE_MIRROR, /* one half becomes the image of the other */
    PERCH_MUTATION_COUNT
} perch_mutation;

/* Replaces the level's genes with from min_blocks to max_blocks new ones. */
PERCH_API perch_status perch_structure_initialise(perch_level *level, perch_initialiser how,
                                                  const perch_structure_options *options,
                                                  perch_random *random, perch_error *error);

/* The parents become the children. A crossover with one child leaves `second` as it is. */
PERCH_API perch_status perch_structure_cross(perch_level *first, perch_level *second, perch_crossover how,
                                             const perch_structure_options *options, perch_random *random,
                                             perch_error *error);

/* `applied` is false when the operator found no place to act, or a limit on blocks forbade it. */
PERCH_API perch_status perch_structure_mutate(perch_level *level, perch_mutation how,
                                              const perch_structure_options *options, perch_random *random,
                                              bool *applied, perch_error *error);

/* The total height of the empty bands between the ground and the top piece. A gap of the size between
 * shapes at rest does not count, nor does one directly under a platform. */
PERCH_API perch_status perch_structure_gaps(const perch_level *level, double *gaps, perch_error *error);

/* Numbers the groups of pieces that rest on each other: `parts[i]` becomes the least index in piece i's
 * group. Platforms, like the ground, join nothing. */
PERCH_API void perch_structure_parts(const perch_level *level, size_t *parts);

#endif
