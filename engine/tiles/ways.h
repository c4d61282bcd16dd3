/* Ways across a level that pass through the fewest barriers. */
#ifndef PERCH_TILES_WAYS_H
#define PERCH_TILES_WAYS_H

#include "perch/tiles.h"

typedef struct ways {
    int *crossed;  /* for each cell, the barriers on the best way to it, or -1 if there is no way */
    int *previous; /* the cell before it on that way, or -1 */
} ways;

/* Barriers on the level's edge cannot be crossed, nor those where `fixed` has the byte `mark`; it may be
 * NULL. Returns false when out of memory. */
bool ways_find(const perch_tiles *level, int from, const char *barriers, const char *fixed, char mark,
               ways *found);
void ways_free(ways *found);

#endif
