/* Choosing materials: by row, by cluster, by structure or by chance. */
#include <math.h>

#include "build/builder.h"

enum { MOST_CLUSTERS = 4 };

#define ROW_KEEPS_MATERIAL 0.35

const char *const *perch_strategy_names(void) {
    static const char *const names[] = {"row", "cluster", "structure", "chance", NULL};
    return names;
}

static bool is_allowed(const perch_builder_options *options, perch_type type, int material) {
    return options->materials[material] > 0 && !options->forbidden[type][material];
}

bool materials_allow(const perch_builder_options *options, perch_type type) {
    for (int material = 0; material < PERCH_MATERIAL_COUNT; material++)
        if (is_allowed(options, type, material))
            return true;
    return false;
}

static perch_material any_material(const perch_builder_options *options, perch_random *random) {
    return (perch_material)perch_random_weighted(random, options->materials, PERCH_MATERIAL_COUNT);
}

static void by_row(perch_piece *blocks, size_t count, const perch_builder_options *options,
                   perch_random *random) {
    for (size_t i = 0; i < count; i++) {
        bool keeps = i > 0 && (blocks[i].x > blocks[i - 1].x && blocks[i].y == blocks[i - 1].y);
        keeps = keeps || (i > 0 && perch_random_uniform(random) < ROW_KEEPS_MATERIAL);
        blocks[i].material = keeps ? blocks[i - 1].material : any_material(options, random);
    }
}

/* A few blocks get materials, and each spreads to the blocks that are nearest to it. */
static void by_cluster(perch_piece *blocks, size_t count, size_t clusters,
                       const perch_builder_options *options, perch_random *random) {
    perch_piece seeds[MOST_CLUSTERS];
    for (size_t i = 0; i < clusters; i++) {
        seeds[i] = blocks[perch_random_below(random, count)];
        seeds[i].material = any_material(options, random);
    }
    for (perch_piece *block = blocks; block < blocks + count; block++) {
        double nearest = INFINITY;
        for (size_t i = 0; i < clusters; i++) {
            double distance = hypot(seeds[i].x - block->x, seeds[i].y - block->y);
            block->material = distance < nearest ? seeds[i].material : block->material;
            nearest = fmin(nearest, distance);
        }
    }
}

void materials_choose(perch_piece *blocks, size_t count, const perch_builder_options *options,
                      perch_random *random) {
    size_t strategy = perch_random_weighted(random, options->strategies, PERCH_STRATEGY_COUNT);
    if (strategy == PERCH_BY_ROW)
        by_row(blocks, count, options, random);
    else if (strategy != PERCH_BY_CHANCE)
        by_cluster(blocks, count, strategy == PERCH_BY_CLUSTER ? MOST_CLUSTERS : 1, options, random);
    for (perch_piece *block = blocks; block < blocks + count; block++) {
        if (strategy == PERCH_BY_CHANCE)
            block->material = any_material(options, random);
        while (!is_allowed(options, block->type, block->material))
            block->material = (block->material + 1) % PERCH_MATERIAL_COUNT;
    }
}
