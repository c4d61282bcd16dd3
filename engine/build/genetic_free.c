/* The free-form operators of Calle's thesis, which place blocks anywhere: initialisers and mutations. */
#include <math.h>

#include "base/number.h"
#include "build/genetic.h"

enum { TRIES_A_BLOCK = 50, LARGEST_COMPOUND = 6 };

/* The height of a block's centre when it rests on the ground. */
static double lowest_y(perch_piece piece) {
    piece.y = 0;
    return PERCH_GROUND_Y + PERCH_REST_GAP - perch_piece_bounds(&piece).bottom;
}

static void confine(const genome *genes, perch_piece *piece) {
    piece->x = gene_tidy(fmin(fmax(piece->x, genes->options->left), genes->options->right));
    piece->y = gene_tidy(fmax(fmin(piece->y, genes->options->top), lowest_y(*piece)));
}

static double draw_between(const genome *genes, double low, double high, bool discrete) {
    double grid = genes->options->grid, span = fmax(high - low, 0);
    if (discrete)
        return low +
               grid * (double)genome_below(genes, (size_t)number_whole_steps(low, low + span, grid) + 1);
    return low + span * perch_random_uniform(genes->random);
}

static perch_piece draw_block(const genome *genes, bool discrete) {
    const perch_structure_options *options = genes->options;
    perch_type type = (perch_type)genome_below(genes, GENE_SHAPES);
    double rotation = GENE_TURN * (double)genome_below(genes, GENE_ROTATIONS);
    double x = draw_between(genes, options->left, options->right, discrete);
    perch_piece piece = gene_make(type, rotation, genome_material(genes, options->materials), x);
    piece.y = gene_tidy(draw_between(genes, lowest_y(piece), options->top, discrete));
    return piece;
}

static bool overlaps_any(const genome *genes, const perch_piece *piece) {
    perch_outline outline = perch_piece_outline(piece);
    for (size_t i = 0; i < genes->platforms + genes->size; i++) {
        perch_outline other = perch_piece_outline(&genes->pieces[i]);
        if (perch_outline_depth(&outline, &other) > PERCH_TOUCH_TOLERANCE)
            return true;
    }
    return false;
}

typedef struct compound {
    size_t size;
    struct {
        perch_type type;
        double rotation, x;
    } parts[LARGEST_COMPOUND];
} compound;

/* A table, an arch, a T, a stepped pile, and a shelf of two storeys. Parts are dropped in order. */
static const compound compounds[] = {
    {3, {{PERCH_RECT_SMALL, 90, -0.63}, {PERCH_RECT_SMALL, 90, 0.63}, {PERCH_RECT_MEDIUM, 0, 0}}},
    {3, {{PERCH_RECT_FAT, 90, -0.75}, {PERCH_RECT_FAT, 90, 0.75}, {PERCH_RECT_BIG, 0, 0}}},
    {2, {{PERCH_RECT_FAT, 90, 0}, {PERCH_RECT_MEDIUM, 0, 0}}},
    {3, {{PERCH_RECT_MEDIUM, 0, 0}, {PERCH_SQUARE_HOLE, 0, 0}, {PERCH_SQUARE_SMALL, 0, 0}}},
    {6,
     {{PERCH_SQUARE_SMALL, 0, -0.6},
      {PERCH_SQUARE_SMALL, 0, 0.6},
      {PERCH_RECT_MEDIUM, 0, 0},
      {PERCH_RECT_TINY, 90, -0.3},
      {PERCH_RECT_TINY, 90, 0.3},
      {PERCH_RECT_SMALL, 0, 0}}}};

static void add_compound(genome *genes) {
    const compound *group = &compounds[genome_below(genes, COUNT_OF(compounds))];
    double inset = fmin(0.75, (genes->options->right - genes->options->left) / 2);
    double x = draw_between(genes, genes->options->left + inset, genes->options->right - inset, true);
    perch_material material = genome_material(genes, genes->options->materials);
    for (size_t i = 0; i < group->size; i++)
        genome_rest(genes, gene_make(group->parts[i].type, group->parts[i].rotation, material,
                                     x + group->parts[i].x));
}

void genetic_initialise(genome *genes, perch_initialiser how) {
    size_t fewest = (size_t)genes->options->min_blocks, most = (size_t)genes->options->max_blocks;
    size_t wanted = fewest + genome_below(genes, most - fewest + 1);
    bool discrete = how >= PERCH_INITIALISE_DISCRETE;
    bool apart = how == PERCH_INITIALISE_NON_OVERLAPPING || how == PERCH_INITIALISE_DISCRETE_NON_OVERLAPPING;
    genes->size = 0;
    if (how == PERCH_INITIALISE_COMPOUND)
        add_compound(genes);
    for (size_t tries = wanted * TRIES_A_BLOCK; genes->size < wanted && tries > 0; tries--) {
        perch_piece piece = draw_block(genes, discrete);
        if (!apart || !overlaps_any(genes, &piece))
            genes->genes[genes->size++] = piece;
    }
}

static perch_piece *pick_block(const genome *genes) {
    size_t blocks = 0;
    for (size_t i = 0; i < genes->size; i++)
        blocks += perch_type_kind(genes->genes[i].type) == PERCH_KIND_BLOCK;
    size_t skipped = blocks ? genome_below(genes, blocks) : 0;
    for (size_t i = 0; i < genes->size; i++)
        if (perch_type_kind(genes->genes[i].type) == PERCH_KIND_BLOCK && skipped-- == 0)
            return &genes->genes[i];
    return NULL;
}

/* The value before or after this one, in a ring of `count`. */
static size_t neighbour(const genome *genes, size_t value, size_t count) {
    return (value + (genome_below(genes, 2) ? 1 : count - 1)) % count;
}

static double draw_step(const genome *genes) {
    double length = (1 - perch_random_uniform(genes->random)) * genes->options->step;
    return genome_below(genes, 2) ? length : -length;
}

static bool change_material(const genome *genes, perch_piece *block) {
    unsigned others = genes->options->materials & ~(1U << block->material);
    if (others)
        block->material = genome_material(genes, others);
    return others != 0;
}

bool genetic_change_block(genome *genes, perch_mutation how) {
    perch_piece *block = pick_block(genes);
    if (!block)
        return false;
    size_t turns = (size_t)lround(block->rotation / GENE_TURN) % GENE_ROTATIONS;
    switch (how) {
    case PERCH_MUTATE_TYPE:
        block->type = (perch_type)neighbour(genes, block->type, GENE_SHAPES);
        break;
    case PERCH_MUTATE_ROTATION:
        block->rotation = GENE_TURN * (double)neighbour(genes, turns, GENE_ROTATIONS);
        break;
    case PERCH_MUTATE_X:
        block->x += draw_step(genes);
        break;
    case PERCH_MUTATE_Y:
        block->y += draw_step(genes);
        break;
    default:
        return change_material(genes, block);
    }
    confine(genes, block);
    return true;
}
