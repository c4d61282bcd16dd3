/* The moves of annealing. Each copies a small patch from an example. It finds the patch by an anchor: a
 * window beside the cell that the example has too, so that the patch joins on at least one side, or else any
 * tile. */
#include <math.h>
#include <string.h>

#include "tiles/mosaic.h"

enum {
    SOUND_ODDS = 4,    /* a cell that already looks right is tried one time in this many */
    FEWEST_SHIFTS = 32 /* one shift may change a level's cells divided by this */
};

#define MENDING_TEMPERATURE 1.5
enum { MENDING_TRIES = 200, MOST_MENDING_ROUNDS = 10, CELLS_A_MENDING_ROUND = 8 };

/* Takes a small number from 64 random bits, which are enough for a whole move. */
static int take(uint64_t *bits, int bound) {
    const uint64_t low = (*bits & UINT32_MAX) * (uint64_t)bound,
                   high = (*bits >> 32) * (uint64_t)bound + (low >> 32);
    *bits = high << 32 | (low & UINT32_MAX);
    return (int)(high >> 32);
}

int *mosaic_borrowed(mosaic *level, shift from) {
    const uint64_t hash = (uint64_t)(from.example - level->model->grids) * 0x9e3779b97f4a7c15 +
                          (uint64_t)from.down * 0xbf58476d1ce4e5b9 +
                          (uint64_t)from.across * 0x94d049bb133111eb;
    return &level->borrowed[(hash >> 32) % SHIFT_BUCKETS];
}

/* The shift has no example if the anchor is in none. */
static shift find_shift(const mosaic *level, int row, int column, uint64_t *bits, uint64_t choice) {
    const perch_patterns *model = level->model;
    const int kind = take(bits, 4), side = kind == 3 ? 2 : kind + 1;
    uint64_t key;
    if (side == 1) {
        key = window_factor(1, 0, 0) * (uint64_t)model->alphabet[take(bits, (int)strlen(model->alphabet))];
    } else {
        row += 1 - take(bits, side + 2);
        column += 1 - take(bits, side + 2);
        if (row < 0 || column < 0 || row + side > level->grid.rows + 2 ||
            column + side > level->grid.columns + 2)
            return (shift){0};
        key = level->windows[side - 2][rimmed_index(&level->grid, row, column)].key;
    }
    const int slot = run_find(&model->anchors, anchor_key(model, &level->grid, key, row, column));
    if (slot == UNSEEN)
        return (shift){0};
    const run *found = &model->anchors.slots[slot];
    const source *from = &model->sources[found->first + take(&choice, found->count)];
    return (shift){&model->grids[from->example], from->row - row, from->column - column};
}

/* A patch spans at most half of a level, or one move could copy a small example whole. */
static int take_side(uint64_t *bits, int length) {
    static const int sides[] = {1, 1, 2, 2, 2, 3, 3, 3, 4, 5, 6, LONGEST_PATCH};
    const int side = sides[take(bits, sizeof sides / sizeof *sides)], longest = length < 4 ? 2 : length / 2;
    return side < longest ? side : longest;
}

static bool is_inside(const rimmed *grid, int row, int column) {
    return row >= 1 && row <= grid->rows && column >= 1 && column <= grid->columns;
}

static void copy_patch(mosaic *level, shift from, block patch, const char *mask) {
    for (int row = patch.row; row < patch.row + patch.rows; row++)
        for (int column = patch.column; column < patch.column + patch.columns; column++)
            if (is_inside(&level->grid, row, column) &&
                is_inside(from.example, row + from.down, column + from.across) &&
                mask_at(level, mask, row, column) != PERCH_CELL_KEEP)
                mosaic_set(
                    level, row, column,
                    from.example->cells[rimmed_index(from.example, row + from.down, column + from.across)]);
}

/* Every try draws the same amount of randomness, so a change in one place leaves the tries elsewhere alone.
 */
void mosaic_anneal(mosaic *level, block where, const char *mask, int tries, double temperature,
                   perch_random *random) {
    const int share = level->grid.rows * level->grid.columns / FEWEST_SHIFTS;
    for (int tried = 0; tried < tries; tried++) {
        uint64_t bits = perch_random_bits(random);
        const uint64_t choice = perch_random_bits(random);
        const double luck = perch_random_uniform(random);
        const int row = where.row + take(&bits, where.rows),
                  column = where.column + take(&bits, where.columns);
        const bool is_skipped = take(&bits, SOUND_ODDS) > 0 && !mosaic_is_odd(level, row, column);
        if (is_skipped || mask_at(level, mask, row, column) == PERCH_CELL_KEEP)
            continue;
        const shift from = find_shift(level, row, column, &bits, choice);
        if (!from.example || *mosaic_borrowed(level, from) > share)
            continue;
        block patch = {.rows = take_side(&bits, level->grid.rows)};
        patch.columns = take_side(&bits, level->grid.columns);
        patch.row = row - take(&bits, patch.rows);
        patch.column = column - take(&bits, patch.columns);
        copy_patch(level, from, patch, mask);
        const double cost = mosaic_cost(level);
        const bool is_kept = cost <= 0 || luck < exp(-cost / temperature);
        *mosaic_borrowed(level, from) += is_kept ? level->changed_count : 0;
        mosaic_end(level, is_kept);
    }
}

void mosaic_mend(mosaic *level, const char *mask, perch_random *random) {
    const rimmed *grid = &level->grid;
    int rounds_left = MOST_MENDING_ROUNDS + grid->rows * grid->columns / CELLS_A_MENDING_ROUND;
    for (int row = 1; row <= grid->rows; row++)
        for (int column = 1; column <= grid->columns; column++) {
            block around = {row > 1 ? row - 1 : 1, column > 1 ? column - 1 : 1, 0, 0};
            around.rows = row - around.row + 1 + (row < grid->rows);
            around.columns = column - around.column + 1 + (column < grid->columns);
            for (int round = 0; round < MOST_MENDING_ROUNDS && rounds_left > 0; round++, rounds_left--) {
                if (mask_at(level, mask, row, column) == PERCH_CELL_KEEP ||
                    !mosaic_avoided(level, rimmed_index(grid, row, column)))
                    break;
                mosaic_anneal(level, around, mask, MENDING_TRIES, MENDING_TEMPERATURE, random);
            }
        }
}

/* A tile with a count to keep is not overwritten. */
static bool may_replace(const mosaic *level, int symbol) {
    const tile_habit *tile = &level->model->tiles[symbol];
    return !tile->exact && !tile->partner && !tile->is_partner;
}

void mosaic_force_count(mosaic *level, int symbol, int count, const char *mask, perch_random *random) {
    const perch_patterns *model = level->model;
    while (level->counts[symbol] != count) {
        const bool is_short = level->counts[symbol] < count;
        const int painted = is_short ? symbol : model->barrier ? model->floor : model->background;
        double least = INFINITY;
        block best = {0};
        for (int row = 1; row <= level->grid.rows; row++)
            for (int column = 1; column <= level->grid.columns; column++) {
                const int there = level->grid.cells[rimmed_index(&level->grid, row, column)];
                const bool is_candidate =
                    there != painted && (is_short ? may_replace(level, there) : there == symbol);
                if (!is_candidate || mask_at(level, mask, row, column) == PERCH_CELL_KEEP)
                    continue;
                mosaic_set(level, row, column, painted);
                const double cost = mosaic_cost(level) + perch_random_uniform(random);
                mosaic_end(level, false);
                if (cost < least) {
                    least = cost;
                    best = (block){row, column, 1, 1};
                }
            }
        if (!best.rows)
            return;
        mosaic_set(level, best.row, best.column, painted);
        mosaic_cost(level);
        mosaic_end(level, true);
    }
}
