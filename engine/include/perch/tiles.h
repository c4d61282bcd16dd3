/* Tile levels in GVGAI's text format: a line a row, and a character a tile. It knows nothing of any game. */
#ifndef PERCH_TILES_H
#define PERCH_TILES_H

#include "perch/draw.h"
#include "perch/random.h"

enum { PERCH_TILES_MAX_CELLS = 1 << 24, PERCH_TILES_MAX_CLUSTERED = 1000 };

/* A view of rows x columns symbols, row by row. */
typedef struct perch_tiles {
    int rows, columns;
    const char *cells;
} perch_tiles;

/* `alphabet` lists the game's symbols, which are printable ASCII. The level is a view of `cells`, which the
 * caller frees. Blank lines are skipped, and so are spaces around a row unless a space is a
 * symbol. A fault is given as "name:line:column: cause". */
PERCH_API perch_status perch_tiles_parse(const char *text, size_t size, const char *name,
                                         const char *alphabet, perch_tiles *level, perch_buffer *cells,
                                         perch_error *error);
PERCH_API perch_status perch_tiles_load(const char *path, const char *alphabet, perch_tiles *level,
                                        perch_buffer *cells, perch_error *error);

/* The fewest moves up, down, left and right from one cell to another without entering a symbol in `blocked`,
 * or -1 when there is no way. Cells count from 0, row by row. */
PERCH_API perch_status perch_tiles_steps(const perch_tiles *level, size_t from, size_t to,
                                         const char *blocked, int *steps, perch_error *error);

/* ---- Sets of levels, as `count` grids of `size` symbols that follow one another ---- */

/* The Hamming distance: how many cells differ. */
PERCH_API size_t perch_tiles_distance(const char *a, const char *b, size_t size);

/* The mean distance over all pairs, or 0 if there is none. */
PERCH_API double perch_tiles_mean_distance(const char *grids, size_t count, size_t size);

/* Projects the grids on their first two principal components, and clusters them by k-means with the number of
 * clusters at the elbow, at most `most`. `chosen` gets the index of the grid nearest each centre. */
PERCH_API perch_status perch_tiles_representatives(const char *grids, size_t count, size_t size, size_t most,
                                                   perch_random *random, size_t *chosen, size_t *chosen_count,
                                                   perch_error *error);

/* ---- Pictures ---- */

typedef enum perch_look {
    PERCH_LOOK_LETTER, /* the symbol itself, on a coloured square */
    PERCH_LOOK_FLOOR,
    PERCH_LOOK_WALL,
    PERCH_LOOK_WATER,
    PERCH_LOOK_CRATE,
    PERCH_LOOK_DOOR,
    PERCH_LOOK_KEY,
    PERCH_LOOK_GEM,
    PERCH_LOOK_PLAYER,
    PERCH_LOOK_MONSTER
} perch_look;

/* "letter", "floor" and so on, then NULL. */
PERCH_API const char *const *perch_look_names(void);

typedef struct perch_tile_style {
    perch_look look;
    int colour; /* 0xRRGGBB, or -1 for the look's own */
} perch_tile_style;

enum { PERCH_TILE_SYMBOLS = 128 };

typedef struct perch_tile_panel {
    perch_tiles level;
    const char *caption; /* or NULL */
    perch_tile_style styles[PERCH_TILE_SYMBOLS];
} perch_tile_panel;

/* Several panels make a contact sheet. The option `crop` has no effect. */
PERCH_API perch_status perch_draw_tiles(perch_context *context, const perch_tile_panel *panels, size_t count,
                                        const perch_draw_options *options, perch_buffer *picture,
                                        perch_error *error);

#endif
