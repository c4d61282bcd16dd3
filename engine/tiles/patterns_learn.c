/* Indexing the windows of a model's examples, and judging a level by them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "tiles/patterns.h"

bool rimmed_copy(const perch_tiles *level, rimmed *grid) {
    *grid = (rimmed){level->rows, level->columns, NULL};
    grid->cells = calloc(rimmed_size(grid), 1);
    for (int row = 0; grid->cells && level->cells && row < level->rows; row++)
        memcpy(grid->cells + rimmed_index(grid, row + 1, 1),
               level->cells + (size_t)row * (size_t)level->columns, (size_t)level->columns);
    return grid->cells != NULL;
}

static size_t area_of(const perch_tiles *level) {
    return (size_t)level->rows * (size_t)level->columns;
}

perch_status patterns_check_level(const perch_tiles *level, perch_error *error) {
    if (level->rows < 1 || level->columns < 1 || area_of(level) > PERCH_PATTERNS_MAX_CELLS)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a pattern model takes levels of 1 to %d tiles, not %d x %d",
                    PERCH_PATTERNS_MAX_CELLS, level->columns, level->rows);
    for (size_t cell = 0; level->cells && cell < area_of(level); cell++)
        if (level->cells[cell] < ' ' || level->cells[cell] > '~')
            return FAIL(error, PERCH_ERROR_ARGUMENT, "a tile is not a printable ASCII character");
    return PERCH_OK;
}

uint64_t window_key(const rimmed *grid, int side, int row, int column) {
    uint64_t key = 0;
    for (int down = 0; down < side; down++)
        for (int across = 0; across < side; across++)
            key += window_factor(side, down, across) *
                   grid->cells[rimmed_index(grid, row + down, column + across)];
    return key;
}

int window_edges(const rimmed *grid, int side, int row, int column) {
    return (row == 0) | (row + side > grid->rows + 1) << 1 | (column == 0) << 2 |
           (column + side > grid->columns + 1) << 3;
}

void count_windows(const rimmed *grid, int side, double counts[EDGE_SETS]) {
    for (int row = 0; row + side <= grid->rows + 2; row++)
        for (int column = 0; column + side <= grid->columns + 2; column++)
            counts[window_edges(grid, side, row, column)]++;
}

uint64_t anchor_key(const perch_patterns *model, const rimmed *grid, uint64_t key, int row, int column) {
    return key + 0xc6a4a7935bd1e995 * (uint64_t)band_of(model->axes[DOWN], row, grid->rows) +
           0x2545f4914f6cdd1d * (uint64_t)band_of(model->axes[ACROSS], column, grid->columns);
}

/* A total order, so that the result does not depend on the C library's sort. */
static int compare_sources(const void *left, const void *right) {
    const source *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    if (a->example != b->example)
        return a->example - b->example;
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

static bool index_runs(source *sources, size_t count, run_table *table) {
    qsort(sources, count, sizeof *sources, compare_sources);
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++)
        distinct += i == 0 || sources[i].key != sources[i - 1].key;
    for (table->bits = 4; ((size_t)1 << table->bits) < 3 * distinct;)
        table->bits++;
    table->slots = calloc((size_t)1 << table->bits, sizeof *table->slots);
    for (size_t first = 0, end = 0; table->slots && first < count; first = end) {
        while (end < count && sources[end].key == sources[first].key)
            end++;
        size_t slot = run_home(table, sources[first].key);
        while (table->slots[slot].count > 0)
            slot = run_next(table, slot);
        table->slots[slot] = (run){sources[first].key, (int)first, (int)(end - first)};
    }
    return table->slots != NULL;
}

/* Lists every window of the examples. As anchors they have their bands, and single tiles are among them. */
static size_t list_windows(const perch_patterns *model, bool as_anchors) {
    size_t count = 0;
    for (int example = 0; example < (int)model->count; example++) {
        const rimmed *grid = &model->grids[example];
        for (int side = as_anchors ? 1 : 2; side <= shape_side(SHAPES - 1); side++)
            for (int row = 0; row + side <= grid->rows + 2; row++)
                for (int column = 0; column + side <= grid->columns + 2; column++) {
                    uint64_t key = window_key(grid, side, row, column);
                    if (as_anchors)
                        key = anchor_key(model, grid, key, row, column);
                    model->sources[count++] = (source){key, example, row, column};
                }
    }
    return count;
}

static void describe_patterns(perch_patterns *model, int shape) {
    const int side = shape_side(shape);
    double totals[EDGE_SETS] = {0};
    for (size_t example = 0; example < model->count; example++)
        count_windows(&model->grids[example], side, totals);
    for (size_t slot = 0; slot < (size_t)1 << model->windows.bits; slot++) {
        const run *found = &model->windows.slots[slot];
        const source *first = &model->sources[found->first];
        const rimmed *grid = &model->grids[first->example];
        const bool fits = first->row + side <= grid->rows + 2 && first->column + side <= grid->columns + 2;
        if (found->count > 0 && fits && window_key(grid, side, first->row, first->column) == found->key) {
            const int edges = window_edges(grid, side, first->row, first->column);
            model->patterns[slot] = (pattern){(float)log(found->count / totals[edges]), (unsigned char)shape,
                                              (unsigned char)edges};
        }
    }
}

static bool learn_windows(perch_patterns *model) {
    size_t most = 0;
    for (size_t example = 0; example < model->count; example++)
        most += (SHAPES + 1) * rimmed_size(&model->grids[example]);
    model->sources = calloc(most + 1, sizeof *model->sources);
    if (!model->sources || !index_runs(model->sources, list_windows(model, false), &model->windows))
        return false;
    model->patterns = calloc((size_t)1 << model->windows.bits, sizeof *model->patterns);
    for (int shape = 0; model->patterns && shape < SHAPES; shape++)
        describe_patterns(model, shape);
    return model->patterns && index_runs(model->sources, list_windows(model, true), &model->anchors);
}

static bool copy_examples(perch_patterns *model, const perch_tiles *examples, size_t count, size_t cells) {
    model->examples = calloc(count, sizeof *model->examples);
    model->grids = calloc(count, sizeof *model->grids);
    model->by_area = calloc(count, sizeof *model->by_area);
    char *next = model->text = malloc(cells);
    if (!model->examples || !model->grids || !model->by_area || !model->text)
        return false;
    model->count = count;
    for (size_t i = 0; i < count; i++) {
        model->examples[i] = (perch_tiles){examples[i].rows, examples[i].columns, next};
        memcpy(next, examples[i].cells, area_of(&examples[i]));
        next += area_of(&examples[i]);
        if (!rimmed_copy(&examples[i], &model->grids[i]))
            return false;
        size_t place = i;
        for (; place > 0 && area_of(&examples[model->by_area[place - 1]]) > area_of(&examples[i]); place--)
            model->by_area[place] = model->by_area[place - 1];
        model->by_area[place] = (int)i;
    }
    return true;
}

perch_status perch_patterns_new(const perch_tiles *examples, size_t count, const char *unique,
                                perch_patterns **model, perch_error *error) {
    *model = NULL;
    size_t cells = 0;
    for (size_t i = 0; i < count; i++) {
        TRY(patterns_check_level(&examples[i], error));
        cells += area_of(&examples[i]);
    }
    if (cells < 1 || cells > PERCH_PATTERNS_MAX_CELLS)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a pattern model learns from 1 to %d tiles in all, not %zu",
                    PERCH_PATTERNS_MAX_CELLS, cells);
    perch_patterns *made = calloc(1, sizeof *made);
    if (!made)
        return FAIL_MEMORY(error);
    for (int symbol = ' ', listed = 0; symbol <= '~'; symbol++)
        if (unique && strchr(unique, symbol))
            made->unique[listed++] = (char)symbol;
    if (!copy_examples(made, examples, count, cells) || !learn_counts(made) || !learn_bands(made) ||
        !learn_neighbours(made) || !learn_barrier(made) || !learn_windows(made)) {
        perch_patterns_free(made);
        return FAIL_MEMORY(error);
    }
    *model = made;
    return PERCH_OK;
}

void perch_patterns_free(perch_patterns *model) {
    if (!model)
        return;
    for (size_t example = 0; example < model->count; example++)
        free(model->grids[example].cells);
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
        free(model->tiles[symbol].densities);
    void *parts[] = {model->examples,      model->grids,    model->by_area,       model->text,
                     model->windows.slots, model->patterns, model->anchors.slots, model->sources};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        free(parts[i]);
    free(model);
}

const char *perch_patterns_alphabet(const perch_patterns *model) {
    return model->alphabet;
}

const perch_tiles *perch_patterns_examples(const perch_patterns *model, size_t *count) {
    *count = model->count;
    return model->examples;
}

char perch_patterns_background(const perch_patterns *model) {
    return (char)model->background;
}

/* How far the counts of tiles lie outside the examples' ranges, each in units of its natural deviation. */
static double count_unusual(const perch_patterns *model, const perch_tiles *level) {
    int counts[SYMBOLS] = {0};
    for (int row = 1; row < level->rows - 1; row++)
        for (int column = 1; column < level->columns - 1; column++)
            counts[(int)level->cells[row * level->columns + column]]++;
    const double inner = fmax(0, level->rows - 2) * fmax(0, level->columns - 2);
    double total = 0;
    for (const char *symbol = model->alphabet; *symbol; symbol++) {
        const double *densities = model->tiles[(int)*symbol].densities, count = counts[(int)*symbol];
        const double fewest = inner * densities[(model->count - 1) / 4];
        const double most = inner * densities[model->count - 1 - (model->count - 1) / 4];
        if (*symbol != model->background && !model->tiles[(int)*symbol].unique)
            total += fmax(0, fmax(fewest - count, count - most)) / sqrt(1 + most / 4);
    }
    return total;
}

perch_status perch_patterns_judge(const perch_patterns *model, const perch_tiles *level,
                                  perch_oddities *oddities, perch_error *error) {
    TRY(patterns_check_level(level, error));
    rimmed grid;
    *oddities = (perch_oddities){.unusual = count_unusual(model, level),
                                 .cut_off = find_cut_off(model, level, NULL, NULL)};
    if (oddities->cut_off < 0 || !rimmed_copy(level, &grid))
        return FAIL_MEMORY(error);
    for (int row = 0; row <= grid.rows; row++)
        for (int column = 0; column <= grid.columns; column++) {
            const unsigned char *cell = grid.cells + rimmed_index(&grid, row, column);
            oddities->broken +=
                model->avoided[DOWN][*cell][cell[grid.columns + 2]] + model->avoided[ACROSS][*cell][cell[1]];
            for (int shape = 0; shape < SHAPES; shape++) {
                const int side = shape_side(shape);
                if (row + side <= grid.rows + 2 && column + side <= grid.columns + 2 &&
                    run_find(&model->windows, window_key(&grid, side, row, column)) == UNSEEN)
                    oddities->unseen += 1.0 / (side * side);
            }
        }
    free(grid.cells);
    return PERCH_OK;
}
