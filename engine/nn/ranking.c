#include "nn/ranking.h"

#include <math.h>
#include <string.h>

/* Once the likely classes are gone, the weights of the rest are too near the smallest float to trust. */
#define LEAST_TOTAL 1e-20F
#define LEAST_TEMPERATURE 1e-6

nn_ranking nn_new_ranking(nn_arena *arena, const nn_kernels *kernels, int classes, double temperature) {
    nn_ranking ranking = {.kernels = kernels, .classes = classes, .leaves = NN_PANEL};
    while (ranking.leaves < classes)
        ranking.leaves *= 2;
    ranking.maxima = nn_allocate(arena, 2 * (size_t)ranking.leaves, sizeof(float));
    for (int leaf = classes; ranking.maxima && leaf < ranking.leaves; leaf++)
        ranking.maxima[ranking.leaves + leaf] = -INFINITY;
    if (temperature >= LEAST_TEMPERATURE) {
        ranking.sharpness = (float)(1 / temperature);
        ranking.sums = nn_allocate(arena, 2 * (size_t)ranking.leaves, sizeof(float));
    }
    return ranking;
}

/* Node i of the level of `width` nodes has children i and i + width in the level below. */
static void join_maxima(float *tree, int width, int i) {
    float left = tree[2 * width + i], right = tree[3 * width + i];
    tree[width + i] = left > right ? left : right;
}

static void join_sums(float *tree, int width, int i) {
    tree[width + i] = tree[2 * width + i] + tree[3 * width + i];
}

static void build_sums(const nn_ranking *ranking) {
    float *tree = ranking->sums;
    ranking->kernels->exponentiate(tree + ranking->leaves, ranking->maxima + ranking->leaves,
                                   ranking->maxima[1], ranking->sharpness, (size_t)ranking->leaves);
    int width = ranking->leaves / 2;
    for (; width >= NN_PANEL; width /= 2)
        ranking->kernels->add_scaled(tree + width, tree + 2 * width, tree + 3 * width, 1, (size_t)width);
    for (; width > 0; width /= 2)
        for (int i = 0; i < width; i++)
            join_sums(tree, width, i);
}

void nn_ranking_start(nn_ranking *ranking, nn_matrix scores, int row) {
    float *tree = ranking->maxima, *leaves = tree + ranking->leaves;
    for (int column = 0; column < ranking->classes; column += NN_PANEL)
        memcpy(leaves + column, nn_at(scores, row, column), NN_PANEL * sizeof *leaves);
    for (int column = ranking->classes; column < nn_padded(ranking->classes); column++)
        leaves[column] = -INFINITY;
    int width = ranking->leaves / 2;
    for (; width >= NN_PANEL; width /= 2)
        ranking->kernels->larger(tree + width, tree + 2 * width, tree + 3 * width, (size_t)width);
    for (; width > 0; width /= 2)
        for (int i = 0; i < width; i++)
            join_maxima(tree, width, i);
    if (ranking->sums)
        ranking->sums[1] = 0; /* built when first drawn from */
    ranking->taken = -1;
}

static void remove_taken(const nn_ranking *ranking) {
    ranking->maxima[ranking->leaves + ranking->taken] = -INFINITY;
    for (int width = ranking->leaves / 2; width > 0; width /= 2)
        join_maxima(ranking->maxima, width, ranking->taken & (width - 1));
    if (!ranking->sums)
        return;
    ranking->sums[ranking->leaves + ranking->taken] = 0;
    for (int width = ranking->leaves / 2; width > 0; width /= 2)
        join_sums(ranking->sums, width, ranking->taken & (width - 1));
}

static int find_best(const nn_ranking *ranking) {
    int i = 0;
    for (int width = 1; width < ranking->leaves; width *= 2)
        i += ranking->maxima[3 * width + i] > ranking->maxima[2 * width + i] ? width : 0;
    return i;
}

/* Inverse transform sampling: a uniform point in the total, followed down the tree of sums. */
static int draw(const nn_ranking *ranking, perch_random *random) {
    if (ranking->sums[1] < LEAST_TOTAL)
        build_sums(ranking);
    double point = perch_random_uniform(random) * ranking->sums[1];
    int i = 0;
    for (int width = 1; width < ranking->leaves; width *= 2) {
        float left = ranking->sums[2 * width + i], right = ranking->sums[3 * width + i];
        if (point >= left && right > 0) {
            point -= left;
            i += width;
        }
    }
    return i;
}

int nn_ranking_next(nn_ranking *ranking, perch_random *random) {
    if (ranking->taken >= 0)
        remove_taken(ranking);
    if (!isfinite(ranking->maxima[1]))
        return -1;
    int found = ranking->sums ? draw(ranking, random) : find_best(ranking);
    /* Scores that are not numbers can lead the walk to padding, or to a class already given. */
    ranking->taken = isfinite(ranking->maxima[ranking->leaves + found]) ? found : -1;
    return ranking->taken;
}
