/* Growing one structure from its peaks down. */
#include <math.h>

#include "build/builder.h"

/* A shape is a type lying flat or, from PERCH_BLOCK_TYPE_COUNT on, a type on end. */
enum { SHAPE_COUNT = 2 * PERCH_BLOCK_TYPE_COUNT, MOST_IDLE = 2, SWAP_TRIES = 8 };

#define BEAM_HEIGHT 0.3
#define SLENDERNESS 5.0 /* the most height for its width that an untied column of several blocks may have */

typedef struct grower {
    row_stack *structure;
    const perch_builder_options *options;
    perch_random *random;
    row_pattern patterns[ROW_MOST_PATTERNS];
    size_t pattern_count;
    double taste[SHAPE_COUNT]; /* the block table, leaning towards this structure's favourites */
    double width, height;
    double untied, untied_width; /* of the columns since a block last bridged two of them */
    int groups;
} grower;

static perch_type type_of(size_t shape) {
    return (perch_type)(shape % PERCH_BLOCK_TYPE_COUNT);
}

static bool is_upright(size_t shape) {
    return shape >= PERCH_BLOCK_TYPE_COUNT;
}

static bool is_ornament(perch_type type) {
    return type >= PERCH_TRIANGLE;
}

static void choose_taste(grower *g) {
    for (size_t shape = 0; shape < SHAPE_COUNT; shape++) {
        perch_type type = type_of(shape);
        double weight = (is_upright(shape) ? g->options->upright : g->options->blocks)[type];
        double liking = exp(0.7 * perch_random_normal(g->random));
        g->taste[shape] = materials_allow(g->options, type) ? weight * liking : 0;
    }
}

static const block_row *last_row(const grower *g) {
    return g->structure->count ? &g->structure->rows[g->structure->count - 1] : NULL;
}

static bool lay(const grower *g, size_t shape, size_t pattern, block_row *row) {
    return row_lay(row, type_of(shape), is_upright(shape), &g->patterns[pattern], g->width);
}

/* Beams go best on posts, and posts on beams: that is what makes rooms. */
static double shape_weight(const grower *g, size_t shape) {
    const block_row *above = last_row(g);
    block_row single;
    if (!lay(g, shape, 0, &single) || g->structure->height + single.height > g->height)
        return 0;
    if (is_ornament(type_of(shape)))
        return above ? 0 : g->taste[shape];
    bool alternates = above && (above->height < BEAM_HEIGHT) != (single.height < BEAM_HEIGHT);
    return g->taste[shape] * (alternates ? 3 : 1);
}

static bool is_sturdy(const grower *g, const block_row *row, const row_fit *fit) {
    if (fit->idle > MOST_IDLE || (fit->idle > 0 && row->height > 1))
        return false;
    double width = fmin(g->untied_width, 2 * row->blocks[0].half_width);
    bool on_stilts = fit->supports > 1 && last_row(g)->height > 2 * last_row(g)->blocks[0].half_width + 0.1;
    return !on_stilts && (fit->supports > 1 || g->untied + row->height <= SLENDERNESS * width);
}

/* How much a row is wanted next, leaving the table of supports aside. */
static double row_weight(const grower *g, block_row *row, row_fit *fit) {
    const block_row *above = last_row(g);
    *fit = (row_fit){.supports = 1, .groups = row->count};
    if (!above) {
        bool is_pole = row->height > 1 || row->count > 6;
        return is_pole ? 0 : 1.0 / row->count;
    }
    if (!row_carry(row, above, fit) || !is_sturdy(g, row, fit))
        return 0;
    double weight = pow(row_width(row) / g->width, 1.5) * (fit->idle ? 0.15 : 1);
    if (fit->groups < g->groups || fit->groups == 1)
        weight *= 4;
    return fit->least_contact < 0.12 ? weight / 2 : weight;
}

static void swap_blocks(const grower *g, block_row *row, row_fit *fit) {
    int index = perch_random_below(g->random, 2) ? 0 : (row->count - 1) / 2;
    for (int attempt = 0; attempt < SWAP_TRIES; attempt++) {
        size_t shape = perch_random_weighted(g->random, g->taste, SHAPE_COUNT);
        block_row swapped = *row;
        row_fit new_fit = *fit;
        if (!is_ornament(type_of(shape)) && type_of(shape) != row->blocks[index].type &&
            row_swap(&swapped, index, type_of(shape), is_upright(shape), g->width) &&
            row_weight(g, &swapped, &new_fit) > 0 && g->options->supports[new_fit.supports - 1] > 0) {
            *row = swapped;
            *fit = new_fit;
            return;
        }
    }
}

static void push_row(grower *g, const block_row *row, const row_fit *fit) {
    bool starts_columns = g->structure->count == 0 || fit->supports > 1;
    double width = 2 * row->blocks[0].half_width;
    g->untied = row->height + (starts_columns || width > 2 * g->untied_width ? 0 : g->untied);
    g->untied_width = starts_columns || width > 2 * g->untied_width ? width : fmin(g->untied_width, width);
    g->groups = fit->groups;
    g->structure->rows[g->structure->count++] = *row;
    g->structure->height += row->height + PERCH_REST_GAP;
    g->structure->width = fmax(g->structure->width, row_width(row));
}

static bool add_row_of(grower *g, size_t shape) {
    double weights[ROW_MOST_PATTERNS];
    block_row row;
    row_fit fit = {.supports = 1};
    for (size_t i = 0; i < g->pattern_count; i++) {
        weights[i] = lay(g, shape, i, &row) ? row_weight(g, &row, &fit) : 0;
        if (weights[i] > 0 && last_row(g))
            weights[i] *= g->options->supports[fit.supports - 1];
        if (g->patterns[i].split > 0)
            weights[i] /= 2;
    }
    size_t chosen = perch_random_weighted(g->random, weights, g->pattern_count);
    if (chosen == g->pattern_count)
        return false;
    lay(g, shape, chosen, &row);
    row_weight(g, &row, &fit);
    if (last_row(g) && row.count > 2 && perch_random_uniform(g->random) < g->options->swaps)
        swap_blocks(g, &row, &fit);
    push_row(g, &row, &fit);
    return true;
}

static bool add_row(grower *g) {
    double weights[SHAPE_COUNT];
    for (size_t shape = 0; shape < SHAPE_COUNT; shape++)
        weights[shape] = g->taste[shape] > 0 ? shape_weight(g, shape) : 0;
    for (size_t shape; (shape = perch_random_weighted(g->random, weights, SHAPE_COUNT)) < SHAPE_COUNT;) {
        if (add_row_of(g, shape))
            return true;
        weights[shape] = 0;
    }
    return false;
}

bool structure_grow(row_stack *structure, const perch_builder_options *options, double width, double height,
                    perch_random *random) {
    grower g = {
        .structure = structure, .options = options, .random = random, .width = width, .height = height};
    structure->count = 0;
    structure->width = structure->height = 0;
    g.pattern_count = row_patterns(g.patterns);
    choose_taste(&g);
    while (structure->count < STRUCTURE_MOST_ROWS && structure->height < height - 0.4 && add_row(&g))
        continue;
    return structure->count > 1 && g.groups == 1 && structure->height > 0.7 * height &&
           structure->width > 0.55 * width && structure->height < 4 * structure->width;
}
