/* The parts of the constructive builder. A level is made in the order of this file. Their options
 * always have rules. */
#ifndef PERCH_BUILD_BUILDER_H
#define PERCH_BUILD_BUILDER_H

#include "perch/builder.h"
#include "perch/geometry.h"
#include "perch/random.h"

/* Where the competition's levels are built. */
#define STAGE_LEFT (-3.0)
#define STAGE_RIGHT 9.0
#define STAGE_TOP 6.0

enum { ROW_MOST_BLOCKS = 10, STRUCTURE_MOST_ROWS = 18, ROW_MOST_PATTERNS = 200 };

/* ---- Rows (builder_rows.c) ---- */

typedef struct row_block {
    perch_type type;
    bool upright;
    double x;                     /* from the structure's axis */
    double half_width, half_foot; /* the foot is the flat part of its bottom */
    double load_left, load_right; /* where its own weight and all that it carries bear */
    int group;                    /* blocks that are joined through the rows above share one */
} row_block;

/* Mirror-symmetric, of one height, from left to right. */
typedef struct block_row {
    row_block blocks[ROW_MOST_BLOCKS];
    int count;
    double height;
} block_row;

/* `count` places `pitch` apart, each with one block or, if `split` is not 0, one that far to either side. */
typedef struct row_pattern {
    int count;
    double pitch, split;
} row_pattern;

typedef struct row_fit {
    int supports; /* the most under any one block */
    int idle;     /* blocks of the lower row that carry nothing */
    int groups;   /* how many separate parts the structure now has */
    double least_contact;
} row_fit;

size_t row_patterns(row_pattern patterns[ROW_MOST_PATTERNS]);

/* False if the blocks would overlap, or be wider than `width`. */
bool row_lay(block_row *row, perch_type type, bool upright, const row_pattern *pattern, double width);

/* Swaps a block and its mirror image. False if the height differs, or they do not fit. */
bool row_swap(block_row *row, int index, perch_type type, bool upright, double width);
double row_width(const block_row *row);

/* Whether `lower` holds every block of `upper`. If so, it takes on their loads and groups. */
bool row_carry(block_row *lower, const block_row *upper, row_fit *fit);

/* ---- Structures (builder_structure.c) ---- */

typedef struct row_stack {
    block_row rows[STRUCTURE_MOST_ROWS]; /* from the top down */
    int count;
    double width, height;
} row_stack;

/* False when this try came to nothing. */
bool structure_grow(row_stack *structure, const perch_builder_options *options, double width, double height,
                    perch_random *random);

/* ---- Materials (builder_materials.c) ---- */

bool materials_allow(const perch_builder_options *options, perch_type type);

/* Chooses the materials of one structure's blocks, which come row by row. */
void materials_choose(perch_piece *blocks, size_t count, const perch_builder_options *options,
                      perch_random *random);

/* ---- Sites (builder_sites.c) ---- */

/* Adds structures and their terrain to an empty level. PERCH_ERROR_FAILED means that this try came to
 * nothing. */
perch_status sites_fill(perch_level *level, const perch_builder_options *options, int structures,
                        perch_random *random);

/* ---- Birds (builder_birds.c) ---- */

/* The greatest height that a bird can reach at `x`. */
double birds_ceiling(const perch_level *level, const perch_rules *rules, double x);

/* Whether a bird can fly to a point without meeting a platform. */
bool birds_reach(const perch_level *level, const perch_rules *rules, perch_point target);

/* ---- Pigs and TNT (builder_spots.c, builder_pigs.c) ---- */

typedef struct free_spot {
    perch_piece piece;
    double shelter;   /* from 0 to 1 */
    bool is_outdoors; /* on the ground, under the open sky */
} free_spot;

typedef struct spot_list {
    free_spot *spots;
    size_t count, capacity;
} spot_list;

/* Replaces the list with the places where a piece of this type would rest. False when out of memory. */
bool spots_find(spot_list *list, const perch_level *level, perch_type type);

/* Unless `anywhere`, only spots on the stage that belong to a structure are used. */
perch_status occupants_add(perch_level *level, const perch_occupants *occupants, bool anywhere,
                           perch_random *random, perch_error *error);

#endif
