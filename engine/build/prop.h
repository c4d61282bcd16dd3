/* Props: slender columns of the fewest blocks that reach a given height. */
#ifndef PERCH_BUILD_PROP_H
#define PERCH_BUILD_PROP_H

#include "perch/level.h"

#define PROP_WIDTH 0.22
#define PROP_STEP 0.005 /* the height of every prop is a multiple of this */

enum { PROP_STEPS = 2800, PROP_MOST_BLOCKS = 12 };

/* A prop's height counts the gap under each of its blocks. */
typedef struct prop_table {
    uint8_t blocks[PROP_STEPS];  /* by height in steps; 0 if no prop is that high */
    uint8_t highest[PROP_STEPS]; /* which block is on top */
} prop_table;

/* `allowed` is by block type, or NULL for all. */
void prop_table_fill(prop_table *table, const bool *allowed);

/* The height, in steps, of the prop with the fewest blocks from `low` to `high`, and of those the nearest to
 * `best`. 0 if there is none. */
int prop_choose(const prop_table *table, double low, double best, double high);

/* Gives the number of blocks, which come from the lowest up. */
int prop_lay(const prop_table *table, int steps, double x, double floor, perch_material material,
             perch_piece blocks[PROP_MOST_BLOCKS]);

#endif
