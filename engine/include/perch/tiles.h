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

/* The cells to clear, so that `steps` finds a way: the fewest that hold a symbol in `blocked`, off the
 * level's edge. `cells` has room for all of the level's. The count is -1 when even that gives no way. */
PERCH_API perch_status perch_tiles_barriers(const perch_tiles *level, size_t from, size_t to,
                                            const char *blocked, int *cells, int *count, perch_error *error);

/* From 0 to 1: of the cells off the edge where either level has something, the share where both have the
 * same. Nothing is the tile that they share most. */
PERCH_API double perch_tiles_likeness(const perch_tiles *a, const perch_tiles *b);

/* The total variation between the shares of the side x side patterns of two sets of levels: 0 if they are
 * equal, and 1 if the sets have no pattern in common. It fails if a set has no level that large. */
PERCH_API perch_status perch_tiles_variation(const perch_tiles *these, size_t these_count,
                                             const perch_tiles *those, size_t those_count, int side,
                                             double *variation, perch_error *error);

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
    PERCH_LOOK_MONSTER,
    PERCH_LOOK_LADDER,
    PERCH_LOOK_ROPE,
    PERCH_LOOK_BOULDER,
    PERCH_LOOK_TARGET,
    PERCH_LOOK_EARTH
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

/* The same, over a key to the tiles. `names` has PERCH_TILE_SYMBOLS entries, by symbol; any may be NULL. */
PERCH_API perch_status perch_draw_tiles_with_key(perch_context *context, const perch_tile_panel *panels,
                                                 size_t count, const char *const *names,
                                                 const perch_draw_options *options, perch_buffer *picture,
                                                 perch_error *error);

#endif
