/* Sharing out the stage between structures, and giving them hills and floating platforms. */
#include <math.h>

#include "base/error.h"
#include "build/builder.h"

enum { GROWTH_TRIES = 40, MOST_TIERS = 3, MOST_ON_GROUND = 4 };

#define AXIS_STEP 0.25
#define TILE 0.64     /* the side of an unscaled platform */
#define SIDE_ROOM 0.3 /* kept free at each end of a plot, for pigs that jut out */
#define HEADROOM 0.7  /* kept free over a structure, for pigs on its top */
#define WIDEST 6.6
#define NARROWEST 1.7
#define LOWEST 1.7
#define LEAST_PLOT (NARROWEST + TILE + 2 * SIDE_ROOM)

typedef struct builder {
    perch_level *level;
    const perch_builder_options *options;
    perch_random *random;
    row_stack structure;
} builder;

static double hundredths(double value) {
    return round(value * 100) / 100;
}

/* Favours the high end. */
static double generous(perch_random *random, double low, double high) {
    return low + (high - low) * pow(perch_random_uniform(random), 0.7);
}

static bool grow(builder *b, double most_width, double most_height) {
    most_width = fmin(most_width, WIDEST);
    if (most_width < NARROWEST || most_height < LOWEST)
        return false;
    double width = generous(b->random, fmax(NARROWEST, 0.5 * most_width), most_width);
    double height = generous(b->random, fmax(LOWEST, 0.45 * most_height), fmin(most_height, 2.6 * width));
    height = fmin(height, most_height);
    for (int attempt = 0; attempt < GROWTH_TRIES; attempt++)
        if (structure_grow(&b->structure, b->options, width, height, b->random))
            return true;
    return false;
}

static double choose_axis(builder *b, double left, double right, double width) {
    double first = ceil((left + width / 2) / AXIS_STEP), last = floor((right - width / 2) / AXIS_STEP);
    double steps = first + (double)perch_random_below(b->random, (uint64_t)fmax(1, last - first + 1));
    return steps * AXIS_STEP + 0.0; /* adding 0 turns -0 into 0 */
}

/* How many tiles wide a platform must be to hold the structure. */
static double tiles_under(const row_stack *structure) {
    return ceil((structure->width + 0.1) / TILE);
}

static perch_status add_platform(builder *b, double axis, double y, double tiles, double thickness) {
    perch_piece platform = perch_piece_make(PERCH_PLATFORM, axis, hundredths(y));
    platform.scale_x = tiles;
    platform.scale_y = thickness;
    return perch_level_add(b->level, &platform, NULL);
}

static perch_status add_structure(builder *b, double axis, double floor) {
    perch_piece blocks[STRUCTURE_MOST_ROWS * ROW_MOST_BLOCKS];
    size_t count = 0;
    for (int i = b->structure.count - 1; i >= 0; i--) {
        const block_row *row = &b->structure.rows[i];
        for (int j = 0; j < row->count; j++) {
            blocks[count] =
                perch_piece_make(row->blocks[j].type, hundredths(axis + row->blocks[j].x) + 0.0, floor);
            blocks[count++].rotation = row->blocks[j].upright ? 90 : 0;
        }
        floor += row->height; /* only a guide for materials: dropping gives the true heights */
    }
    materials_choose(blocks, count, b->options, b->random);
    for (size_t i = 0; i < count; i++) {
        blocks[i].y = perch_level_drop(b->level, &blocks[i]);
        TRY(perch_level_add(b->level, &blocks[i], NULL));
    }
    return PERCH_OK;
}

/* A hill is tiers, each one tile wider than the one above. */
static perch_status build_on_ground(builder *b, double left, double right, double top) {
    int tiers = 0;
    if (perch_random_uniform(b->random) < b->options->hills)
        tiers = 1 + (int)(MOST_TIERS * pow(perch_random_uniform(b->random), 1.5));
    double room = right - left - 2 * SIDE_ROOM;
    while (tiers > 1 && room - tiers * TILE < NARROWEST + TILE)
        tiers--;
    double floor = PERCH_GROUND_Y + tiers * TILE;
    top = fmin(top, birds_ceiling(b->level, b->options->rules, (left + right) / 2));
    if (!grow(b, room - tiers * TILE, top - HEADROOM - floor))
        return PERCH_ERROR_FAILED;
    double tiles = tiles_under(&b->structure);
    double width = tiers ? (tiles + tiers - 1) * TILE + SIDE_ROOM : b->structure.width + 2 * SIDE_ROOM;
    double axis = choose_axis(b, left, right, width);
    for (int tier = 0; tier < tiers; tier++)
        TRY(add_platform(b, axis, PERCH_GROUND_Y + (tier + 0.5) * TILE, tiles + tiers - 1 - tier, 1));
    return add_structure(b, axis, floor);
}

static double top_between(const perch_level *level, double left, double right) {
    double top = PERCH_GROUND_Y + 1;
    for (size_t i = 0; i < perch_level_size(level); i++) {
        perch_box box = perch_piece_bounds(&perch_level_pieces(level)[i]);
        if (box.right > left - SIDE_ROOM && box.left < right + SIDE_ROOM)
            top = fmax(top, box.top);
    }
    return top;
}

static perch_status build_afloat(builder *b, double left, double right) {
    double width = fmin(right - left, perch_random_between(b->random, LEAST_PLOT, 5.5));
    for (int attempt = 0; attempt < GROWTH_TRIES; attempt++) {
        double axis = choose_axis(b, left, right, width);
        double lowest = top_between(b->level, axis - width / 2, axis + width / 2) + HEADROOM + 0.5;
        double y = ceil(2 * lowest + 2 * perch_random_uniform(b->random)) / 2, floor = y + TILE / 4;
        double height = fmin(STAGE_TOP, birds_ceiling(b->level, b->options->rules, axis)) - HEADROOM - floor;
        if (!grow(b, width - TILE - SIDE_ROOM, fmin(height, 4)))
            continue;
        TRY(add_platform(b, axis, y, tiles_under(&b->structure), 0.5));
        return add_structure(b, axis, floor);
    }
    return PERCH_ERROR_FAILED;
}

perch_status sites_fill(perch_level *level, const perch_builder_options *options, int structures,
                        perch_random *random) {
    builder b = {.level = level, .options = options, .random = random};
    int grounded = 1;
    for (int i = 1; i < structures; i++)
        grounded += grounded < MOST_ON_GROUND && perch_random_uniform(random) >= options->platforms;
    int afloat = structures - grounded;
    double top =
        afloat ? perch_random_between(random, 0.0, 1.8) : perch_random_between(random, 1.0, STAGE_TOP);
    double left = STAGE_LEFT, spare = STAGE_RIGHT - STAGE_LEFT - grounded * LEAST_PLOT;
    for (int remaining = grounded; remaining > 0; remaining--) {
        double share = remaining == 1 ? spare : spare * perch_random_between(random, 0, 2.0 / remaining);
        TRY(build_on_ground(&b, left, left + LEAST_PLOT + share, top));
        left += LEAST_PLOT + share;
        spare -= share;
    }
    /* Birds cannot fly high at the far end, so what floats keeps nearer. */
    double plot = afloat ? (STAGE_RIGHT - 1 - STAGE_LEFT) / afloat : 0;
    for (int i = 0; i < afloat; i++)
        TRY(build_afloat(&b, STAGE_LEFT + i * plot, STAGE_LEFT + (i + 1) * plot));
    return PERCH_OK;
}
