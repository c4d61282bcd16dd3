#include "tiles/mosaic.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define AVOIDED_PAIR 12.0
#define COMMON_PULL 5.0 /* the most that a tile is worth, if there are many and if there are few */
#define RARE_PULL 10.0
#define LOG_HALF (-0.693147f)

/* A few examples show most 2 x 2 windows of their game, but far fewer of its 3 x 3 ones. */
static const double unseen_costs[SHAPES] = {3, 1.2}, pattern_weights[SHAPES] = {0.3, 0.15};

bool mosaic_open(mosaic *level, const perch_patterns *model, const perch_tiles *start) {
    memset(level, 0, offsetof(mosaic, changed));
    level->model = model;
    bool has_memory = rimmed_copy(start, &level->grid);
    for (int shape = 0; shape < SHAPES; shape++)
        has_memory &= (level->windows[shape] = calloc(rimmed_size(&level->grid), sizeof(window))) != NULL;
    level->copies = calloc((size_t)1 << model->windows.bits, sizeof *level->copies);
    return has_memory && level->copies;
}

void mosaic_close(mosaic *level) {
    free(level->grid.cells);
    for (int shape = 0; shape < SHAPES; shape++)
        free(level->windows[shape]);
    free(level->copies);
}

void mosaic_count(mosaic *level) {
    const rimmed *grid = &level->grid;
    for (size_t cell = 0; cell < rimmed_size(grid); cell++)
        level->counts[grid->cells[cell]]++;
    for (int shape = 0; shape < SHAPES; shape++) {
        const int side = shape_side(shape);
        double totals[EDGE_SETS] = {0};
        count_windows(grid, side, totals);
        for (int edges = 0; edges < EDGE_SETS; edges++)
            level->log_windows[shape][edges] = totals[edges] > 0 ? logf((float)totals[edges]) : 0;
        for (int row = 0; row + side <= grid->rows + 2; row++)
            for (int column = 0; column + side <= grid->columns + 2; column++) {
                window *each = &level->windows[shape][rimmed_index(grid, row, column)];
                each->key = window_key(grid, side, row, column);
                each->pattern = run_find(&level->model->windows, each->key);
                if (each->pattern != UNSEEN)
                    level->copies[each->pattern]++;
            }
    }
}

/* What one more copy of a pattern costs. The first copy of a rare one is free, or none would survive. */
static double pattern_cost(const mosaic *level, int shape, int index) {
    if (index == UNSEEN)
        return unseen_costs[shape];
    const pattern *known = &level->model->patterns[index];
    const float log_expected = known->log_share + level->log_windows[shape][known->edges];
    const float excess =
        logf((float)level->copies[index] + 0.5f) - (log_expected > LOG_HALF ? log_expected : LOG_HALF);
    return pattern_weights[shape] * (double)excess;
}

/* What one more tile costs. The limit keeps a count that is far off from buying any ugliness. */
static double tile_cost(const mosaic *level, int symbol) {
    const tile_target *target = &level->targets[symbol];
    const double cost = target->pull * (level->counts[symbol] + 0.5 - target->count);
    double limit = target->pull > COMMON_PULL ? target->pull : COMMON_PULL;
    if (limit > RARE_PULL && !level->model->tiles[symbol].exact)
        limit = RARE_PULL;
    return cost > limit ? limit : cost < -limit ? -limit : cost;
}

int mosaic_avoided(const mosaic *level, int index) {
    const perch_patterns *model = level->model;
    const unsigned char *cell = level->grid.cells + index;
    const int stride = level->grid.columns + 2;
    return model->avoided[DOWN][cell[-stride]][*cell] + model->avoided[DOWN][*cell][cell[stride]] +
           model->avoided[ACROSS][cell[-1]][*cell] + model->avoided[ACROSS][*cell][cell[1]];
}

static void touch_windows(mosaic *level, int shape, int row, int column, uint64_t difference) {
    const int side = shape_side(shape);
    for (int down = 0; down < side; down++)
        for (int across = 0; across < side; across++) {
            const int top = row - down, left = column - across;
            if (top < 0 || left < 0 || top + side > level->grid.rows + 2 ||
                left + side > level->grid.columns + 2)
                continue;
            window *each = &level->windows[shape][rimmed_index(&level->grid, top, left)];
            if (!each->touched) {
                level->touched[level->touched_count].at = each;
                level->touched[level->touched_count].before = *each;
                level->touched[level->touched_count++].shape = shape;
                each->touched = true;
            }
            each->key += difference * window_factor(side, down, across);
        }
}

void mosaic_set(mosaic *level, int row, int column, int symbol) {
    const int index = rimmed_index(&level->grid, row, column), before = level->grid.cells[index];
    if (before == symbol)
        return;
    level->changed[level->changed_count].index = index;
    level->changed[level->changed_count++].symbol = (unsigned char)before;
    level->counts[before]--;
    level->cost +=
        tile_cost(level, symbol) - tile_cost(level, before) - AVOIDED_PAIR * mosaic_avoided(level, index);
    level->counts[symbol]++;
    level->grid.cells[index] = (unsigned char)symbol;
    level->cost += AVOIDED_PAIR * mosaic_avoided(level, index);
    for (int shape = 0; shape < SHAPES; shape++)
        touch_windows(level, shape, row, column, (uint64_t)(symbol - before));
}

double mosaic_cost(mosaic *level) {
    for (int i = 0; i < level->touched_count; i++) {
        window *each = level->touched[i].at;
        const int shape = level->touched[i].shape;
        if (each->pattern != UNSEEN)
            level->copies[each->pattern]--;
        level->cost -= pattern_cost(level, shape, each->pattern);
        each->pattern = run_find(&level->model->windows, each->key);
        level->cost += pattern_cost(level, shape, each->pattern);
        if (each->pattern != UNSEEN)
            level->copies[each->pattern]++;
    }
    return level->cost;
}

void mosaic_end(mosaic *level, bool keep) {
    for (int i = 0; i < level->touched_count; i++) {
        window *each = level->touched[i].at;
        each->touched = false;
        if (keep)
            continue;
        if (each->pattern != UNSEEN)
            level->copies[each->pattern]--;
        *each = level->touched[i].before;
        if (each->pattern != UNSEEN)
            level->copies[each->pattern]++;
    }
    for (int i = 0; !keep && i < level->changed_count; i++) {
        unsigned char *cell = &level->grid.cells[level->changed[i].index];
        level->counts[*cell]--;
        *cell = level->changed[i].symbol;
        level->counts[*cell]++;
    }
    level->cost = 0;
    level->changed_count = level->touched_count = 0;
}

bool mosaic_is_odd(const mosaic *level, int row, int column) {
    return level->windows[SHAPES - 1][rimmed_index(&level->grid, row - 1, column - 1)].pattern == UNSEEN;
}
