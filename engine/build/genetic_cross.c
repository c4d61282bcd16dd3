/* Crossovers of structures. Each turns its parents into the children. */
#include <stdlib.h>
#include <string.h>

#include "build/genetic.h"

static void append(genome *genes, const perch_piece *pieces, size_t count) {
    memcpy(genes->genes + genes->size, pieces, count * sizeof *pieces);
    genes->size += count;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static void cross_sample(genome *child, const genome *other) {
    size_t mean = (child->size + other->size) / 2, distinct = 0;
    append(child, other->genes, other->size);
    qsort(child->genes, child->size, sizeof *child->genes, gene_compare);
    for (size_t i = 0; i < child->size; i++)
        if (distinct == 0 || gene_compare(&child->genes[distinct - 1], &child->genes[i]) != 0)
            child->genes[distinct++] = child->genes[i];
    perch_random_shuffle(child->random, child->genes, distinct, sizeof *child->genes);
    child->size = smaller(smaller(mean, distinct), (size_t)child->options->max_blocks);
}

/* Moves the genes that both sorted parents have to the front of each, and counts them. */
static size_t gather_common(genome *a, genome *b) {
    size_t common = 0;
    for (size_t i = 0, j = 0; i < a->size && j < b->size;) {
        int order = gene_compare(&a->genes[i], &b->genes[j]);
        if (order == 0) {
            perch_piece shared = a->genes[i];
            a->genes[i] = a->genes[common];
            b->genes[j] = b->genes[common];
            a->genes[common] = b->genes[common] = shared;
            common++;
        }
        i += order <= 0;
        j += order >= 0;
    }
    return common;
}

static void cross_common(genome *a, genome *b) {
    size_t common = gather_common(a, b);
    append(a, b->genes + common, b->size - common);
    size_t others = a->size - common;
    perch_random_shuffle(a->random, a->genes + common, others, sizeof *a->genes);
    a->size = common + others / 2;
    b->size = common;
    append(b, a->genes + a->size, others - others / 2);
}

/* The donor's part moves sideways, so that its lowest piece comes over the highest one that is kept. */
static void cross_splice(genome *child, const genome *donor) {
    size_t original = child->size;
    if (original == 0 || donor->size == 0)
        return;
    size_t fewest = smaller((size_t)child->options->min_blocks, original);
    child->size = fewest + genome_below(child, original - fewest + 1);
    size_t first = genome_below(child, donor->size), last = first;
    while (first > 0 && donor->genes[first - 1].y == donor->genes[last].y)
        first--;
    while (last + 1 < donor->size && donor->genes[last + 1].y == donor->genes[first].y)
        last++;
    double shift = child->genes[child->size - 1].x - (donor->genes[first].x + donor->genes[last].x) / 2;
    for (size_t i = first; i < donor->size; i++) {
        perch_piece piece = donor->genes[i];
        piece.x = gene_tidy(piece.x + shift);
        genome_rest(child, piece);
    }
}

void genetic_cross(genome *first, genome *second, perch_crossover how) {
    if (how == PERCH_CROSS_SAMPLE)
        cross_sample(first, second);
    else if (how == PERCH_CROSS_COMMON)
        cross_common(first, second);
    else
        cross_splice(first, second);
}
