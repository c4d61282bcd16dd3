/* The inside of a pattern model. */
#ifndef PERCH_TILES_PATTERNS_H
#define PERCH_TILES_PATTERNS_H

#include "perch/patterns.h"

enum { SYMBOLS = PERCH_TILE_SYMBOLS, OUTSIDE = 0, UNSEEN = -1 };
enum { DOWN, ACROSS, AXES };

/* A level inside a rim of OUTSIDE, so that windows also learn what lies along an edge. Its own rows and
 * columns count from 1. */
typedef struct rimmed {
    int rows, columns;
    unsigned char *cells;
} rimmed;

static inline int rimmed_index(const rimmed *grid, int row, int column) {
    return row * (grid->columns + 2) + column;
}

static inline size_t rimmed_size(const rimmed *grid) {
    return (size_t)(grid->rows + 2) * (size_t)(grid->columns + 2);
}

/* Returns false when out of memory. A level without cells gives a grid that is all OUTSIDE. */
bool rimmed_copy(const perch_tiles *level, rimmed *grid);

/* Refuses a level that is empty, too large, or not printable ASCII. */
perch_status patterns_check_level(const perch_tiles *level, perch_error *error);

/* ---- Windows: squares of 2 x 2 and 3 x 3 cells, named by their top left cell ---- */

enum { SHAPES = 2, EDGE_SETS = 16 };

static inline int shape_side(int shape) {
    return shape + 2;
}

/* A window's key is the sum of its symbols times these, so changing a cell updates it in one step. */
static inline uint64_t window_factor(int side, int row, int column) {
    static const uint64_t factors[] = {
        0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 0xd6e8feb86659fd93, 0xa0761d6478bd642f,
        0xe7037ed1a0b428db, 0x8ebc6af09c88c6e3, 0x589965cc75374cc3, 0x1d8e4e27c47d124f, 0xeb44accab455d165,
        0xc2b2ae3d27d4eb4f, 0x165667b19e3779f9, 0x85ebca77c2b2ae63, 0x27d4eb2f165667c5};
    const int first = side == 3 ? 5 : side - 1;
    return factors[first + row * side + column];
}

uint64_t window_key(const rimmed *grid, int side, int row, int column);

/* Which edges of its level a window crosses, as bits. */
int window_edges(const rimmed *grid, int side, int row, int column);

/* Counts a grid's windows of one side by the edges that they cross. */
void count_windows(const rimmed *grid, int side, double counts[EDGE_SETS]);

/* A window that the examples have. */
typedef struct pattern {
    float log_share; /* among the windows of its shape that cross the same edges */
    unsigned char shape, edges;
} pattern;

/* A place in an example. */
typedef struct source {
    uint64_t key;
    int example, row, column;
} source;

/* From keys to runs of equal keys in a sorted list of sources. */
typedef struct run {
    uint64_t key;
    int first, count;
} run;

typedef struct run_table {
    run *slots;
    int bits;
} run_table;

static inline size_t run_home(const run_table *table, uint64_t key) {
    return (key * 0xff51afd7ed558ccd) >> (64 - table->bits);
}

static inline size_t run_next(const run_table *table, size_t slot) {
    return (slot + 1) & (((size_t)1 << table->bits) - 1);
}

/* The slot of a key, or UNSEEN. */
static inline int run_find(const run_table *table, uint64_t key) {
    for (size_t slot = run_home(table, key);; slot = run_next(table, slot)) {
        if (table->slots[slot].count == 0)
            return UNSEEN;
        if (table->slots[slot].key == key)
            return (int)slot;
    }
}

/* ---- Habits: what all the examples have in common ---- */

/* How the place along an axis matters. A patch is copied only between places of one band. */
typedef struct banding {
    int bands;     /* 1 if it does not matter */
    bool periodic; /* bands repeat, as rooms do; otherwise they divide the level, as sky and ground do */
} banding;

static inline int band_of(banding axis, int place, int length) {
    if (axis.bands == 1 || place < 1)
        return 0;
    if (axis.periodic)
        return (place - 1) % axis.bands;
    return (int)((2 * (int64_t)place - 1) * axis.bands / (2 * (int64_t)length));
}

typedef struct tile_habit {
    double *densities; /* in each example, off its edge, in rising order */
    double mean;       /* of those */
    double edge_share; /* of all cells on an edge */
    double
        side_shares[AXES]; /* of the left and right edges without their corners, and of the top and bottom */
    int exact;             /* the count that every example has, or 0 */
    int partner;           /* an earlier symbol with the same count in every example, or 0 */
    bool is_partner;       /* of a later symbol */
    bool unique, always;
} tile_habit;

struct perch_patterns {
    size_t count;
    perch_tiles *examples;
    rimmed *grids;
    int *by_area; /* the examples' indices, from the smallest */
    char *text;   /* holds the examples' cells */
    char unique[SYMBOLS], alphabet[SYMBOLS];

    run_table windows; /* a window's slot here is its index in `patterns` */
    pattern *patterns;
    run_table anchors; /* of tiles and windows with their bands, into `sources` */
    source *sources;

    banding axes[AXES];
    tile_habit tiles[SYMBOLS];
    bool avoided[AXES][SYMBOLS][SYMBOLS]; /* a tile, and the one below it or to its right */
    int background;                       /* the commonest tile off the edge */
    int barrier, floor; /* a tile that never walls anything off, or 0; and what replaces it */
    bool has_pockets;   /* of bare floor, which the barrier does wall off */
};

uint64_t anchor_key(const perch_patterns *model, const rimmed *grid, uint64_t key, int row, int column);

/* These fill in the habits of a model that has its examples. They return false when out of memory. */
bool learn_counts(perch_patterns *model);
bool learn_bands(perch_patterns *model);
bool learn_neighbours(perch_patterns *model);
bool learn_barrier(perch_patterns *model);

/* Counts the tiles that the model's barrier walls off. With `opened`, which holds the level's cells, it also
 * opens a way to each, through cells that the mask does not keep. Returns -1 when out of memory. */
int find_cut_off(const perch_patterns *model, const perch_tiles *level, const char *mask, char *opened);

#endif
