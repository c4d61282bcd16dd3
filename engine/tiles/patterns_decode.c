/* From a latent vector to a level. Its first number picks a size, the next 15 how much there is of each tile,
 * and each pair of the rest what part of the level is laid out from. */
#include <math.h>

#include "base/error.h"
#include "tiles/mosaic.h"

#define HOTTEST 1.5
#define COLDEST 0.3
#define SPREAD 0.7 /* of the examples' spread in density */
#define FULLNESS 1.2
#define EDGE_CERTAINTY 0.95 /* counts vary much less along an edge than inside */
#define GROWTH 0.25         /* a level that is built on gains at least this share of its tiles */
#define MOST_FULLNESS 1.8
#define LEAST_FILLED 0.1 /* shares of the cells */
#define MOST_ADDED 0.04
#define PULL 24.0 /* the cost of missing a count by its natural deviation, doubled */

enum { SWEEPS = 10, TRIES_A_CELL = 6, BLOCK_ROWS = 7, BLOCK_COLUMNS = 10, FEWEST_BLOCKS = 3 };
enum { SIZE_AXIS, FIRST_COUNT_AXIS, COUNT_AXES = 15, FIRST_LAYOUT_AXIS = FIRST_COUNT_AXIS + COUNT_AXES };
enum { LAYOUT_PAIRS = (PERCH_PATTERNS_LATENT_SIZE - FIRST_LAYOUT_AXIS) / 2, STEPS_A_UNIT = 3 };

typedef struct job {
    const double *latent;
    const char *mask; /* NULL if every cell is fresh */
    perch_tile_counts counts;
} job;

static int clamp(int value, int low, int high) {
    return value > high ? high : value < low ? low : value;
}

static double bounded(double number) {
    return fmax(-6, fmin(6, number));
}

/* The share of a normal distribution that lies below a number. */
static double normal_share(double number) {
    return 0.5 * erfc(-bounded(number) / M_SQRT2);
}

void perch_patterns_size(const perch_patterns *model, const double *latent, int *rows, int *columns) {
    const size_t rank = (size_t)(normal_share(latent[SIZE_AXIS]) * (double)model->count);
    const rimmed *example = &model->grids[model->by_area[rank < model->count ? rank : model->count - 1]];
    *rows = example->rows;
    *columns = example->columns;
}

/* Annealing loses tiles, since emptiness is never odd, so the targets are set high. They are higher still in
 * a sparse game, whose levels would otherwise all be near copies of the empty one. */
static double fullness(const perch_patterns *model) {
    const double filled = fmax(1e-9, 1 - model->tiles[model->background].mean);
    const double usual = fmin(FULLNESS, 1 + MOST_ADDED / filled);
    return fmax(usual, fmin(MOST_FULLNESS, LEAST_FILLED / filled));
}

/* Follows the examples' own distribution, drawn towards its mean since the tiles are chosen independently.
 * Far out it goes beyond them, for searches. */
static double choose_density(const perch_patterns *model, const tile_habit *tile, double number) {
    const double last = (double)model->count - 1;
    const double rank = fmax(0, fmin(last, normal_share(number) * (double)model->count - 0.5));
    const double below = tile->densities[(size_t)floor(rank)], above = tile->densities[(size_t)ceil(rank)];
    const double density = below + (above - below) * (rank - floor(rank));
    const double beyond = copysign(fmax(0, fabs(bounded(number)) - 2), number);
    return fullness(model) * (tile->mean + SPREAD * (density - tile->mean)) * exp(beyond);
}

static double inner_cells(const rimmed *grid) {
    return fmax(0, grid->rows - 2) * fmax(0, grid->columns - 2);
}

static double count_on_edge(const rimmed *grid, const tile_habit *tile) {
    return tile->side_shares[ACROSS] * fmin(2, grid->rows) * grid->columns +
           tile->side_shares[DOWN] * fmin(2, grid->columns) * fmax(0, grid->rows - 2);
}

static int typical_count(const mosaic *level, int symbol, double number) {
    const tile_habit *tile = &level->model->tiles[symbol];
    const double cells = (double)level->grid.rows * level->grid.columns;
    const double count = choose_density(level->model, tile, number) * inner_cells(&level->grid) +
                         count_on_edge(&level->grid, tile);
    if (tile->exact)
        return tile->exact;
    return tile->partner ? level->targets[tile->partner].count
                         : (int)fmax(tile->always, round(fmin(count, cells)));
}

/* The background has no target: it takes what is left. */
static void set_targets(mosaic *level, const job *work) {
    const perch_patterns *model = level->model;
    int own[SYMBOLS] = {0};
    for (size_t cell = 0; work->mask && cell < rimmed_size(&level->grid); cell++)
        own[level->grid.cells[cell]]++;
    for (int index = 0; model->alphabet[index]; index++) {
        const int symbol = (unsigned char)model->alphabet[index];
        const tile_habit *tile = &model->tiles[symbol];
        const int typical = typical_count(level, symbol, work->latent[FIRST_COUNT_AXIS + index % COUNT_AXES]);
        const int grown =
            own[symbol] + (int)fmax(0, GROWTH * (own[symbol] - count_on_edge(&level->grid, tile)));
        const int count = work->counts == PERCH_COUNTS_OWN
                              ? own[symbol]
                              : (int)fmax(typical, tile->exact ? own[symbol] : grown);
        const double variance = 1 + fmax(0, count - EDGE_CERTAINTY * count_on_edge(&level->grid, tile));
        if (tile->unique)
            level->targets[symbol] = (tile_target){1, PULL};
        else if (work->counts != PERCH_COUNTS_FREE && symbol != model->background)
            level->targets[symbol] = (tile_target){count, tile->exact ? PULL : PULL / variance};
    }
}

/* ---- The layout ---- */

typedef struct layout {
    int sides[AXES], counts[AXES]; /* of its blocks */
} layout;

static layout plan_layout(const mosaic *level) {
    layout plan;
    const int lengths[AXES] = {level->grid.rows, level->grid.columns},
              longest[AXES] = {BLOCK_ROWS, BLOCK_COLUMNS};
    for (int axis = 0; axis < AXES; axis++) {
        const banding bands = level->model->axes[axis];
        const int period = bands.periodic ? bands.bands : 1;
        const int blocks = (int)fmax(FEWEST_BLOCKS, ceil((double)lengths[axis] / longest[axis]));
        plan.sides[axis] = ((lengths[axis] + blocks - 1) / blocks + period - 1) / period * period;
        plan.counts[axis] = (lengths[axis] + plan.sides[axis] - 1) / plan.sides[axis];
    }
    return plan;
}

/* Blocks count along the level's length, so those that share latent numbers lie together. */
static block block_at(const mosaic *level, const layout *plan, int index) {
    const bool is_wide = level->grid.columns >= level->grid.rows;
    const int down = is_wide ? index % plan->counts[DOWN] : index / plan->counts[ACROSS];
    const int across = is_wide ? index / plan->counts[DOWN] : index % plan->counts[ACROSS];
    block found = {1 + down * plan->sides[DOWN], 1 + across * plan->sides[ACROSS], 0, 0};
    found.rows = clamp(plan->sides[DOWN], 1, level->grid.rows + 1 - found.row);
    found.columns = clamp(plan->sides[ACROSS], 1, level->grid.columns + 1 - found.column);
    return found;
}

/* A block's randomness depends on two latent numbers alone, in steps, so that near vectors share most blocks.
 */
static perch_random block_random(const job *work, const layout *plan, int index, int sweep) {
    const int64_t blocks = (int64_t)plan->counts[DOWN] * plan->counts[ACROSS];
    const double *pair = work->latent + FIRST_LAYOUT_AXIS + 2 * (index * (int64_t)LAYOUT_PAIRS / blocks);
    const double steps = blocks < LAYOUT_PAIRS ? 2 * STEPS_A_UNIT : STEPS_A_UNIT;
    const int64_t seed =
        (int64_t)floor(bounded(pair[0]) * steps) * 1024 + (int64_t)floor(bounded(pair[1]) * steps);
    return perch_random_stream((uint64_t)seed, (uint64_t)index << 8 | (uint64_t)sweep);
}

/* How far a span of the mosaic is from its source in an example, along one axis. */
static int choose_offset(banding bands, int first, int span, int length, int example_length,
                         perch_random *random) {
    if (!bands.periodic) {
        const int middle = first + span / 2;
        return (int)((2 * (int64_t)middle - 1) * example_length / (2 * (int64_t)length)) + 1 - middle;
    }
    const int room = example_length > span ? example_length - span : 0;
    return 1 + bands.bands * (int)perch_random_below(random, (uint64_t)(room / bands.bands) + 1) - first;
}

/* An edge comes from the same edge of the example, and nothing else does. */
static int source_place(int place, int offset, int length, int example_length) {
    if (place == 1 || example_length < 3)
        return place == 1 ? 1 : example_length;
    return place == length ? example_length : clamp(place + offset, 2, example_length - 1);
}

static void lay_block(mosaic *level, block where, const char *mask, perch_random *random) {
    const perch_patterns *model = level->model;
    rimmed *grid = &level->grid;
    const rimmed *example = &model->grids[perch_random_below(random, model->count)];
    const int down =
        choose_offset(model->axes[DOWN], where.row, where.rows, grid->rows, example->rows, random);
    const int across = choose_offset(model->axes[ACROSS], where.column, where.columns, grid->columns,
                                     example->columns, random);
    *mosaic_borrowed(level, (shift){example, down, across}) += where.rows * where.columns;
    for (int row = where.row; row < where.row + where.rows; row++)
        for (int column = where.column; column < where.column + where.columns; column++)
            if (mask_at(level, mask, row, column) == PERCH_CELL_FRESH)
                grid->cells[rimmed_index(grid, row, column)] =
                    example
                        ->cells[rimmed_index(example, source_place(row, down, grid->rows, example->rows),
                                             source_place(column, across, grid->columns, example->columns))];
}

/* ---- The whole job ---- */

/* The least block that holds the cells of another that may change. */
static block changeable_part(const mosaic *level, block where, const char *mask) {
    int top = INT32_MAX, bottom = 0, left = INT32_MAX, right = 0;
    for (int row = where.row; row < where.row + where.rows; row++)
        for (int column = where.column; column < where.column + where.columns; column++)
            if (mask_at(level, mask, row, column) != PERCH_CELL_KEEP) {
                top = row < top ? row : top;
                left = column < left ? column : left;
                bottom = row;
                right = column > right ? column : right;
            }
    return bottom ? (block){top, left, bottom - top + 1, right - left + 1} : (block){0};
}

static void force_counts(mosaic *level, const job *work, perch_random *random) {
    for (const char *symbol = level->model->alphabet; *symbol; symbol++) {
        const tile_habit *tile = &level->model->tiles[(int)*symbol];
        const int target = level->targets[(int)*symbol].count;
        if (tile->unique || (tile->exact && work->counts != PERCH_COUNTS_FREE))
            mosaic_force_count(level, *symbol, target, work->mask, random);
        else if (work->counts == PERCH_COUNTS_FREE)
            continue;
        else if (tile->partner && target == level->targets[tile->partner].count)
            mosaic_force_count(level, *symbol, level->counts[tile->partner], work->mask, random);
        else if (tile->always && target > 0 && level->counts[(int)*symbol] == 0)
            mosaic_force_count(level, *symbol, 1, work->mask, random);
    }
}

static perch_status draw(const perch_context *context, mosaic *level, const job *work, perch_error *error) {
    const layout plan = plan_layout(level);
    const int blocks = plan.counts[DOWN] * plan.counts[ACROSS];
    set_targets(level, work);
    for (int index = 0; index < blocks; index++) {
        perch_random random = block_random(work, &plan, index, 0);
        lay_block(level, block_at(level, &plan, index), work->mask, &random);
    }
    mosaic_count(level);
    for (int sweep = 1; sweep <= SWEEPS; sweep++) {
        const double temperature = HOTTEST * pow(COLDEST / HOTTEST, (sweep - 1.0) / (SWEEPS - 1));
        for (int index = 0; index < blocks; index++) {
            if (perch_context_cancelled(context))
                return FAIL_CANCELLED(error);
            const block where = changeable_part(level, block_at(level, &plan, index), work->mask);
            perch_random random = block_random(work, &plan, index, sweep);
            mosaic_anneal(level, where, work->mask, TRIES_A_CELL * where.rows * where.columns, temperature,
                          &random);
        }
    }
    perch_random random = block_random(work, &plan, 0, SWEEPS + 1);
    mosaic_mend(level, work->mask, &random);
    force_counts(level, work, &random);
    return PERCH_OK;
}

static perch_status carry_out(const perch_context *context, const perch_patterns *model,
                              const perch_tiles *start, const job *work, char *cells, perch_error *error) {
    TRY(patterns_check_level(start, error));
    mosaic level;
    perch_status status =
        mosaic_open(&level, model, start) ? draw(context, &level, work, error) : FAIL_MEMORY(error);
    char *next = cells;
    for (int row = 1; status == PERCH_OK && row <= start->rows; row++)
        for (int column = 1; column <= start->columns; column++)
            *next++ = (char)level.grid.cells[rimmed_index(&level.grid, row, column)];
    mosaic_close(&level);
    const perch_tiles made = {start->rows, start->columns, cells};
    if (status == PERCH_OK && work->counts != PERCH_COUNTS_FREE &&
        find_cut_off(model, &made, work->mask, cells) < 0)
        return FAIL_MEMORY(error);
    return status;
}

perch_status perch_patterns_decode(const perch_context *context, const perch_patterns *model,
                                   const double *latent, int rows, int columns, char *cells,
                                   perch_error *error) {
    const job work = {latent, NULL, PERCH_COUNTS_TYPICAL};
    return carry_out(context, model, &(perch_tiles){rows, columns, NULL}, &work, cells, error);
}

perch_status perch_patterns_redraw(const perch_context *context, const perch_patterns *model,
                                   const perch_tiles *level, const char *mask, perch_tile_counts counts,
                                   uint64_t seed, char *cells, perch_error *error) {
    double latent[PERCH_PATTERNS_LATENT_SIZE];
    perch_random random = perch_random_seed(seed);
    for (int axis = 0; axis < PERCH_PATTERNS_LATENT_SIZE; axis++)
        latent[axis] = perch_random_normal(&random);
    const job work = {latent, mask, counts};
    return carry_out(context, model, level, &work, cells, error);
}
