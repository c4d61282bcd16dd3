/* What a game's examples have in common, beyond their windows: how many there are of each tile, where place
 * matters, which tiles never touch, and whether walls leave a level in one piece. A few examples agree on
 * much by chance, so each habit needs evidence. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tiles/patterns.h"
#include "tiles/ways.h"

/* Shares of the entropy of a tile. A period restricts patches less than a fixed place, so it needs less. */
#define LEAST_PERIOD_GAIN 0.04
#define LEAST_PLACE_GAIN 0.11
#define LEAST_SURPRISE 6.0 /* in nats, that a pair of neighbours never occurs */

enum { FEWEST_FOR_EXACT = 3, LONGEST_PERIOD = 32, FEWEST_SIGHTINGS = 4 };

static bool is_inner(const rimmed *grid, int row, int column) {
    return row > 1 && row < grid->rows && column > 1 && column < grid->columns;
}

static int compare_numbers(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* `counts` has a row for each symbol, with its count in each example. */
static void compare_counts(perch_patterns *model, int symbol, const int *counts) {
    tile_habit *tile = &model->tiles[symbol];
    const int *own = counts + (size_t)symbol * model->count;
    bool is_constant = true;
    tile->always = true;
    for (size_t example = 0; example < model->count; example++) {
        is_constant &= own[example] == own[0];
        tile->always &= own[example] > 0;
    }
    tile->unique = strchr(model->unique, symbol) != NULL;
    if (tile->unique)
        tile->exact = 1;
    else if (model->count >= FEWEST_FOR_EXACT && is_constant && symbol != model->background &&
             tile->edge_share < 0.5)
        tile->exact = own[0];
    for (const char *other = model->alphabet; *other < symbol; other++)
        if (model->count >= FEWEST_FOR_EXACT && !is_constant && !tile->partner &&
            memcmp(own, counts + (size_t)*other * model->count, model->count * sizeof *own) == 0)
            tile->partner = (unsigned char)*other;
    if (tile->partner)
        model->tiles[tile->partner].is_partner = true;
}

bool learn_counts(perch_patterns *model) {
    int *counts = calloc(SYMBOLS * model->count, sizeof *counts);
    double side_cells[AXES] = {0}, totals[SYMBOLS] = {0};
    bool has_memory = counts != NULL;
    for (int symbol = ' '; symbol <= '~'; symbol++)
        has_memory &= (model->tiles[symbol].densities = calloc(model->count, sizeof(double))) != NULL;
    for (size_t example = 0; has_memory && example < model->count; example++) {
        const rimmed *grid = &model->grids[example];
        for (int row = 1; row <= grid->rows; row++)
            for (int column = 1; column <= grid->columns; column++) {
                const int symbol = grid->cells[rimmed_index(grid, row, column)];
                counts[(size_t)symbol * model->count + example]++;
                if (is_inner(grid, row, column)) {
                    const double share = 1.0 / ((grid->rows - 2) * (grid->columns - 2));
                    model->tiles[symbol].densities[example] += share;
                    totals[symbol] += share;
                } else {
                    const int side = row == 1 || row == grid->rows ? ACROSS : DOWN;
                    model->tiles[symbol].edge_share++;
                    model->tiles[symbol].side_shares[side]++;
                    side_cells[side]++;
                }
            }
    }
    for (int symbol = ' ', listed = 0; has_memory && symbol <= '~'; symbol++) {
        tile_habit *tile = &model->tiles[symbol];
        if (totals[symbol] > 0 || tile->edge_share > 0 || strchr(model->unique, symbol))
            model->alphabet[listed++] = (char)symbol;
        tile->mean = totals[symbol] / (double)model->count;
        tile->edge_share /= side_cells[DOWN] + side_cells[ACROSS];
        for (int side = 0; side < AXES; side++)
            tile->side_shares[side] /= fmax(1, side_cells[side]);
        totals[symbol] += 1e-6 * tile->edge_share; /* decides among levels that are all edge */
        if (totals[symbol] > totals[model->background])
            model->background = symbol;
        qsort(tile->densities, model->count, sizeof(double), compare_numbers);
    }
    for (const char *symbol = model->alphabet; has_memory && *symbol; symbol++)
        compare_counts(model, *symbol, counts);
    free(counts);
    return has_memory;
}

typedef double band_counts[2][SYMBOLS + 1]; /* of each symbol and then of all, in each half of the data */

static void count_bands(const perch_patterns *model, int axis, banding bands, band_counts *counts,
                        band_counts all) {
    for (size_t example = 0; example < model->count; example++) {
        const rimmed *grid = &model->grids[example];
        const int lengths[AXES] = {grid->rows, grid->columns};
        for (int row = 2; row < grid->rows; row++)
            for (int column = 2; column < grid->columns; column++) {
                const int place[AXES] = {row, column}, symbol = grid->cells[rimmed_index(grid, row, column)];
                const size_t half = model->count > 1 ? example % 2 : 2 * place[!axis] > lengths[!axis];
                double *band = counts[band_of(bands, place[axis], lengths[axis])][half];
                band[symbol]++, band[SYMBOLS]++;
                all[half][symbol]++, all[half][SYMBOLS]++;
            }
    }
}

/* How much of the uncertainty about a tile its band removes, when each half of the examples predicts the
 * other. A band's shares are drawn a third of the way to the overall ones. NaN when out of memory. */
static double band_gain(const perch_patterns *model, int axis, banding bands) {
    band_counts *counts = calloc((size_t)bands.bands, sizeof *counts), all = {0};
    if (!counts)
        return NAN;
    count_bands(model, axis, bands, counts, all);
    double gain = 0, entropy = 1e-9;
    for (int band = 0; band < bands.bands; band++)
        for (int half = 0; half < 2; half++)
            for (const char *symbol = model->alphabet; *symbol; symbol++) {
                const double *tested = counts[band][half], *known = counts[band][!half];
                const int tile = (unsigned char)*symbol;
                if (tested[tile] == 0 || known[SYMBOLS] == 0)
                    continue;
                const double overall = (all[!half][tile] + 1) / (all[!half][SYMBOLS] + 1);
                gain += tested[tile] * log((2 * known[tile] / known[SYMBOLS] + overall) / (3 * overall));
                entropy -= tested[tile] * log(overall);
            }
    free(counts);
    return gain / entropy;
}

static int length_of(const perch_patterns *model, size_t example, int axis) {
    return axis == DOWN ? model->grids[example].rows : model->grids[example].columns;
}

/* Rooms fill a level exactly, or share their walls and leave one over. */
static bool period_fits(const perch_patterns *model, int axis, int period) {
    bool repeats = false;
    for (size_t example = 0; example < model->count; example++) {
        if (length_of(model, example, axis) % period > 1)
            return false;
        repeats |= length_of(model, example, axis) >= 3 * period;
    }
    return repeats;
}

bool learn_bands(perch_patterns *model) {
    double gains[AXES] = {LEAST_PERIOD_GAIN, LEAST_PERIOD_GAIN};
    for (int axis = 0; axis < AXES; axis++) {
        model->axes[axis] = (banding){1, true};
        const int typical = length_of(model, (size_t)model->by_area[model->count / 2], axis);
        for (int period = 2; period <= LONGEST_PERIOD + 1; period++) {
            const banding tried =
                period <= LONGEST_PERIOD ? (banding){period, true} : (banding){typical, false};
            const double gain =
                !tried.periodic || period_fits(model, axis, period) ? band_gain(model, axis, tried) : 0;
            if (isnan(gain))
                return false;
            /* A multiple of the true period gains as much as it does. */
            if (gain > 1.1 * gains[axis] && (tried.periodic || gain > LEAST_PLACE_GAIN)) {
                gains[axis] = gain;
                model->axes[axis] = tried;
            }
        }
    }
    /* With both axes tied, every patch would go back where it came from. */
    if (!model->axes[DOWN].periodic && !model->axes[ACROSS].periodic)
        model->axes[gains[DOWN] < gains[ACROSS] ? DOWN : ACROSS] = (banding){1, true};
    return true;
}

enum { PAIRS = SYMBOLS * SYMBOLS };

/* Whether a tile only ever has one or two other tiles on one side, more surely than chance would explain. */
static bool is_bound(const double *neighbours, size_t stride, const double totals[SYMBOLS], double total) {
    double sightings = 0, chance = 0;
    int kinds = 0;
    for (size_t other = 0; other < SYMBOLS; other++) {
        const double seen = neighbours[other * stride];
        if (seen == 0)
            continue;
        if (seen < FEWEST_SIGHTINGS || ++kinds > 2)
            return false;
        sightings += seen;
        chance += totals[other] / total;
    }
    return kinds > 0 && -sightings * log(chance) > kinds * kinds * LEAST_SURPRISE;
}

/* A pair that never occurs is avoided if chance would have brought it about, or if either tile is bound. */
static void find_avoided(const double *pairs, bool avoided[SYMBOLS][SYMBOLS]) {
    double firsts[SYMBOLS] = {0}, seconds[SYMBOLS] = {0}, total = 0;
    for (size_t pair = 0; pair < PAIRS; pair++) {
        firsts[pair / SYMBOLS] += pairs[pair];
        seconds[pair % SYMBOLS] += pairs[pair];
        total += pairs[pair];
    }
    bool first_is_bound[SYMBOLS], second_is_bound[SYMBOLS];
    for (size_t symbol = 0; symbol < SYMBOLS; symbol++) {
        first_is_bound[symbol] = is_bound(pairs + symbol * SYMBOLS, 1, seconds, total);
        second_is_bound[symbol] = is_bound(pairs + symbol, SYMBOLS, firsts, total);
    }
    for (size_t pair = 1; pair < PAIRS; pair++) { /* the first is OUTSIDE twice */
        const size_t a = pair / SYMBOLS, b = pair % SYMBOLS;
        const bool is_expected = firsts[a] * seconds[b] / total > 2 * LEAST_SURPRISE;
        avoided[a][b] = pairs[pair] == 0 && (first_is_bound[a] || second_is_bound[b] || is_expected);
    }
}

bool learn_neighbours(perch_patterns *model) {
    double(*pairs)[PAIRS] = calloc(AXES, sizeof *pairs);
    if (!pairs)
        return false;
    for (size_t example = 0; example < model->count; example++) {
        const rimmed *grid = &model->grids[example];
        for (int row = 0; row <= grid->rows; row++)
            for (int column = 0; column <= grid->columns; column++) {
                const unsigned char *cell = grid->cells + rimmed_index(grid, row, column);
                pairs[DOWN][*cell * SYMBOLS + cell[grid->columns + 2]] += column > 0;
                pairs[ACROSS][*cell * SYMBOLS + cell[1]] += row > 0;
            }
    }
    for (int axis = 0; axis < AXES; axis++)
        find_avoided(pairs[axis], model->avoided[axis]);
    free(pairs);
    return true;
}

static bool must_be_reached(const perch_patterns *model, char symbol) {
    return symbol != model->barrier && (symbol != model->floor || !model->has_pockets);
}

int find_cut_off(const perch_patterns *model, const perch_tiles *level, const char *mask, char *opened) {
    const int size = level->rows * level->columns;
    int start = 0, count = 0;
    while (start < size && !must_be_reached(model, level->cells[start]))
        start++;
    if (!model->barrier || start == size)
        return 0;
    ways found;
    if (!ways_find(level, start, (const char[]){(char)model->barrier, 0}, mask, PERCH_CELL_KEEP, &found))
        return -1;
    for (int cell = 0; cell < size; cell++)
        count += must_be_reached(model, level->cells[cell]) && found.crossed[cell] != 0;
    for (int cell = 0; opened && cell < size; cell++) {
        if (!must_be_reached(model, opened[cell]))
            continue;
        for (int step = cell; found.crossed[step] > 0; step = found.previous[step]) {
            found.crossed[step] = 0;
            if (opened[step] == model->barrier)
                opened[step] = (char)model->floor;
        }
    }
    ways_free(&found);
    return count;
}

/* Returns how many tiles the barrier walls off in all the examples, or -1. */
static int cut_off_in_examples(const perch_patterns *model) {
    int count = 0;
    for (size_t example = 0; count == 0 && example < model->count; example++)
        count = find_cut_off(model, &model->examples[example], NULL, NULL);
    return count;
}

/* The barrier is the tile that lines the edges, and the floor is the commonest other one. */
bool learn_barrier(perch_patterns *model) {
    double most = 0;
    for (const char *symbol = model->alphabet; *symbol; symbol++) {
        const tile_habit *tile = &model->tiles[(int)*symbol];
        if (tile->edge_share > 0.9) {
            model->barrier = (unsigned char)*symbol;
        } else if (tile->densities[model->count / 2] > most && !tile->exact) {
            most = tile->densities[model->count / 2];
            model->floor = (unsigned char)*symbol;
        }
    }
    int cut_off = cut_off_in_examples(model);
    if (cut_off > 0) {
        model->has_pockets = true;
        cut_off = cut_off_in_examples(model);
    }
    if (cut_off > 0 || !model->floor)
        model->barrier = 0;
    return cut_off >= 0;
}
