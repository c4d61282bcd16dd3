/* A level being annealed, with an energy that is low when it looks like a model's examples.
 *
 * The energy has three parts. Windows: the n-th copy of a pattern that a level of this size would hold m
 * times costs log((n - 1/2) / m), so their sum is the Kullback-Leibler divergence from the examples, with a
 * fixed price for an unseen window. Neighbours: a price for each avoided pair. Tiles: a pull towards each
 * target. */
#ifndef PERCH_TILES_MOSAIC_H
#define PERCH_TILES_MOSAIC_H

#include "tiles/patterns.h"

enum { LONGEST_PATCH = 8, MOST_CHANGED = LONGEST_PATCH * LONGEST_PATCH };
enum { MOST_TOUCHED = SHAPES * (LONGEST_PATCH + 2) * (LONGEST_PATCH + 2) };

enum { SHIFT_BUCKETS = 4096 };

/* Lays an example over the mosaic. */
typedef struct shift {
    const rimmed *example;
    int down, across; /* from a cell of the mosaic to that of the example */
} shift;

typedef struct window {
    uint64_t key;
    int pattern;  /* or UNSEEN */
    bool touched; /* by the change in hand */
} window;

typedef struct tile_target {
    int count;
    double pull; /* 0 if the count is free */
} tile_target;

typedef struct mosaic {
    const perch_patterns *model;
    rimmed grid;
    tile_target targets[SYMBOLS];
    int counts[SYMBOLS];
    window *windows[SHAPES];
    int *copies; /* of each pattern */
    float log_windows[SHAPES][EDGE_SETS];

    int borrowed[SHIFT_BUCKETS]; /* cells that were changed through each shift, by its hash */

    /* The change in hand, with what undoes it. */
    double cost;
    int changed_count, touched_count;
    struct {
        int index;
        unsigned char symbol;
    } changed[MOST_CHANGED];
    struct {
        window *at, before;
        int shape;
    } touched[MOST_TOUCHED];
} mosaic;

/* Returns false when out of memory. Close the mosaic either way. */
bool mosaic_open(mosaic *level, const perch_patterns *model, const perch_tiles *start);
void mosaic_close(mosaic *level);

/* Counts the tiles and windows, once the grid is laid out. */
void mosaic_count(mosaic *level);

/* A change is some calls of mosaic_set within one patch, then mosaic_cost, and then mosaic_end. */
void mosaic_set(mosaic *level, int row, int column, int symbol);
double mosaic_cost(mosaic *level);
void mosaic_end(mosaic *level, bool keep);

/* How many of a cell's four neighbours make an avoided pair with it. */
int mosaic_avoided(const mosaic *level, int index);

/* Whether a cell lies in a window that no example has. */
bool mosaic_is_odd(const mosaic *level, int row, int column);

/* How many cells have come through a shift. Annealing stops using one that has given its share, since it
 * would otherwise grow a patch into a copy of the whole example. */
int *mosaic_borrowed(mosaic *level, shift from);

/* A rectangle of a grid. */
typedef struct block {
    int row, column, rows, columns;
} block;

/* Tries to copy `tries` patches into a block, where the mask allows; it may be NULL. */
void mosaic_anneal(mosaic *level, block where, const char *mask, int tries, double temperature,
                   perch_random *random);

/* Anneals harder around each avoided pair that is left. */
void mosaic_mend(mosaic *level, const char *mask, perch_random *random);

/* Adds or removes single tiles, where that costs least, until there are `count`. */
void mosaic_force_count(mosaic *level, int symbol, int count, const char *mask, perch_random *random);

static inline int mask_at(const mosaic *level, const char *mask, int row, int column) {
    return mask ? mask[(size_t)(row - 1) * (size_t)level->grid.columns + (size_t)column - 1]
                : PERCH_CELL_FRESH;
}

#endif
