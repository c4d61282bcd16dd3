/* How big a level is, and whether it copies another. docs/levels.md defines the terms. */
#ifndef PERCH_MEASURES_H
#define PERCH_MEASURES_H

#include "perch/level.h"

#define PERCH_COPY_SHARE 0.9

/* All of these are of the movable pieces: blocks, pigs and TNT. */
typedef struct perch_measures {
    size_t pieces;
    size_t materials[PERCH_MATERIAL_COUNT]; /* blocks of each */
    double width;
    double height; /* of the highest point, above the ground */
    double area;
    double density; /* the area, over that of the box around the pieces */
} perch_measures;

PERCH_API perch_measures perch_measure(const perch_level *level);

/* The area that the movable pieces of two levels share, over the area that either covers, from 0 to 1. Each
 * piece counts as its box. */
PERCH_API perch_status perch_coverage(const perch_level *a, const perch_level *b, double *coverage,
                                      perch_error *error);

/* Whether 90% of a level's movable pieces have a twin in `original`: one of the same shape and rotation
 * within 0.1 units, whatever its material. The level may be moved as a whole, and mirrored. */
PERCH_API perch_status perch_is_copy(const perch_level *level, const perch_level *original, bool *is_copy,
                                     perch_error *error);

/* Finds which of many levels a level copies. It keeps no reference to them. NULL when out of memory. */
typedef struct perch_copy_index perch_copy_index;

PERCH_API perch_copy_index *perch_copy_index_new(void);
PERCH_API void perch_copy_index_free(perch_copy_index *index);
PERCH_API size_t perch_copy_index_size(const perch_copy_index *index);
PERCH_API perch_status perch_copy_index_add(perch_copy_index *index, const perch_level *level,
                                            perch_error *error);

/* Gives the first of the added levels that this one copies, or the index's size when there is none. */
PERCH_API perch_status perch_copy_index_find(const perch_copy_index *index, const perch_level *level,
                                             size_t *found, perch_error *error);

/* The same, where this share of the pieces, from 0 to 1, must have a twin. */
PERCH_API perch_status perch_copy_index_find_share(const perch_copy_index *index, const perch_level *level,
                                                   double share, size_t *found, perch_error *error);

#endif
