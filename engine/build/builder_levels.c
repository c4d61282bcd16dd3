/* The builder's front door: its options, and trying until a level meets them. */
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/error.h"
#include "build/builder.h"
#include "perch/physics.h"

enum { MOST_TRIES = 600 };

perch_builder_options perch_builder_default_options(void) {
    return (perch_builder_options){
        .structures = {1, 4},
        .pieces = {25, 130},
        .occupants = {.pigs = {1, 12}, .tnt = {0, 4}, .pig_types = {16, 3, 1}, .shelter = 1, .spread = 1},
        .blocks = {[PERCH_RECT_BIG] = 10,
                   [PERCH_RECT_MEDIUM] = 8,
                   [PERCH_RECT_SMALL] = 6,
                   [PERCH_RECT_TINY] = 2,
                   [PERCH_RECT_FAT] = 5,
                   [PERCH_SQUARE_HOLE] = 5,
                   [PERCH_SQUARE_SMALL] = 4,
                   [PERCH_SQUARE_TINY] = 1,
                   [PERCH_TRIANGLE] = 5,
                   [PERCH_TRIANGLE_HOLE] = 20,
                   [PERCH_CIRCLE] = 7,
                   [PERCH_CIRCLE_SMALL] = 9},
        .upright = {[PERCH_RECT_BIG] = 1,
                    [PERCH_RECT_MEDIUM] = 2,
                    [PERCH_RECT_SMALL] = 7,
                    [PERCH_RECT_TINY] = 2,
                    [PERCH_RECT_FAT] = 7},
        .supports = {1, 2, 1},
        .materials = {1, 1, 1},
        .strategies =
            {[PERCH_BY_ROW] = 11, [PERCH_BY_CLUSTER] = 4, [PERCH_BY_STRUCTURE] = 4, [PERCH_BY_CHANCE] = 1},
        .swaps = 0.15,
        .hills = 0.25,
        .platforms = 0.3,
        .verify = true,
    };
}

/* ---- Checking options ---- */

static perch_status check_range(const char *name, perch_range range, int least, int most,
                                perch_error *error) {
    if (range.min < least || range.min > range.max || range.max > most)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "'%s' is %d to %d; it must be a range within %d to %d", name,
                    range.min, range.max, least, most);
    return PERCH_OK;
}

static perch_status check_weights(const char *name, const double *weights, int count, perch_error *error) {
    double total = 0;
    for (int i = 0; i < count; i++)
        total += weights[i] >= 0 ? weights[i] : NAN;
    if (!isfinite(total) || total == 0)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "'%s' needs a weight above 0, and none below", name);
    return PERCH_OK;
}

static perch_status check_occupants(const perch_occupants *occupants, perch_error *error) {
    TRY(check_range("pigs", occupants->pigs, 0, PERCH_MAX_OCCUPANTS, error));
    TRY(check_range("tnt", occupants->tnt, 0, PERCH_MAX_OCCUPANTS, error));
    return check_weights("pig_types", occupants->pig_types, PERCH_PIG_TYPE_COUNT, error);
}

static perch_status check_blocks(const perch_builder_options *options, perch_error *error) {
    bool can_stack = false;
    for (perch_type type = PERCH_RECT_BIG; type < PERCH_BLOCK_TYPE_COUNT; type++) {
        if (type > PERCH_RECT_FAT && options->upright[type] != 0)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "%s cannot be upright: only rectangles can",
                        perch_type_names()[type]);
        bool is_wanted = options->blocks[type] > 0 || options->upright[type] > 0;
        can_stack = can_stack || (type < PERCH_TRIANGLE && is_wanted && materials_allow(options, type));
    }
    return can_stack
               ? PERCH_OK
               : FAIL(error, PERCH_ERROR_FAILED, "no block that can carry another is left to build with");
}

static perch_status check_options(const perch_builder_options *options, perch_error *error) {
    TRY(check_range("structures", options->structures, 1, PERCH_MAX_STRUCTURES, error));
    TRY(check_range("pieces", options->pieces, 0, PERCH_MAX_PIECES, error));
    TRY(check_occupants(&options->occupants, error));
    TRY(check_weights("supports", options->supports, PERCH_MAX_SUPPORTS, error));
    TRY(check_weights("materials", options->materials, PERCH_MATERIAL_COUNT, error));
    TRY(check_weights("strategies", options->strategies, PERCH_STRATEGY_COUNT, error));
    return check_blocks(options, error);
}

/* ---- Building ---- */

typedef enum outcome { BUILT, NO_STRUCTURE, NO_ROOM, WRONG_SIZE, FELL, NO_MEMORY, OUTCOME_COUNT } outcome;

typedef struct batch {
    perch_context *context;
    const perch_builder_options *options;
    perch_level **levels;
    atomic_int failure;
} batch;

static outcome verify(const perch_context *context, const perch_level *level, const perch_rules *rules) {
    perch_settle_options usual = perch_settle_default_options();
    usual.rules = *rules;
    bool stands = false;
    perch_status status = perch_stands_robustly(context, level, &usual, &stands, NULL);
    if (status == PERCH_ERROR_MEMORY)
        return NO_MEMORY;
    return status == PERCH_OK && stands ? BUILT : FELL;
}

static outcome try_level(const batch *work, perch_level *level, perch_random *random) {
    const perch_builder_options *options = work->options;
    perch_range range = options->structures;
    /* Few structures are likelier than many, unless many pigs need room. */
    double share = pow(perch_random_uniform(random), fmin(1.3, 8.0 / (1 + options->occupants.pigs.min)));
    int structures = range.min + (int)((range.max - range.min + 1) * share);
    perch_status status = sites_fill(level, options, structures, random);
    if (status != PERCH_OK)
        return status == PERCH_ERROR_FAILED ? NO_STRUCTURE : NO_MEMORY;
    status = occupants_add(level, &options->occupants, false, random, NULL);
    if (status != PERCH_OK)
        return status == PERCH_ERROR_FAILED ? NO_ROOM : NO_MEMORY;
    int pieces = (int)(perch_level_size(level) - perch_level_count(level, PERCH_KIND_PLATFORM));
    if (pieces < options->pieces.min || pieces > options->pieces.max)
        return WRONG_SIZE;
    if (perch_builder_choose_birds(level, options->rules, 0, NULL) != PERCH_OK)
        return NO_MEMORY;
    return options->verify ? verify(work->context, level, options->rules) : BUILT;
}

static void build_one(void *data, size_t index, int worker) {
    (void)worker;
    batch *work = data;
    perch_random random = perch_random_stream(work->options->seed, index);
    outcome farthest = NO_STRUCTURE;
    for (int attempt = 0; attempt < MOST_TRIES && farthest != NO_MEMORY; attempt++) {
        if (atomic_load(&work->failure) != BUILT || perch_context_cancelled(work->context))
            return;
        perch_level *level = perch_level_new();
        outcome result = level ? try_level(work, level, &random) : NO_MEMORY;
        if (result == BUILT) {
            work->levels[index] = level;
            return;
        }
        perch_level_free(level);
        farthest = result > farthest ? result : farthest;
    }
    atomic_store(&work->failure, farthest);
}

perch_status perch_builder_build(perch_context *context, const perch_builder_options *options,
                                 perch_level **levels, size_t count, perch_error *error) {
    static const char *const reasons[OUTCOME_COUNT] = {
        [NO_STRUCTURE] = "these blocks and supports make no sturdy structures that fit the stage",
        [NO_ROOM] = "none had room for that many pigs and TNT",
        [WRONG_SIZE] = "none had that number of pieces",
        [FELL] = "none stood"};
    for (size_t i = 0; i < count; i++)
        levels[i] = NULL;
    TRY(check_options(options, error));
    perch_rules usual = perch_default_rules();
    perch_builder_options ruled = *options;
    ruled.rules = ruled.occupants.rules = options->rules ? options->rules : &usual;
    TRY(perch_rules_check(ruled.rules, error));
    batch work = {context, &ruled, levels, BUILT};
    perch_parallel_for(context, count, build_one, &work);
    int failure = atomic_load(&work.failure);
    if (failure == BUILT && !perch_context_cancelled(context))
        return PERCH_OK;
    for (size_t i = 0; i < count; i++) {
        perch_level_free(levels[i]);
        levels[i] = NULL;
    }
    if (failure == BUILT || failure == NO_MEMORY)
        return failure == BUILT ? FAIL_CANCELLED(error) : FAIL_MEMORY(error);
    return FAIL(error, PERCH_ERROR_FAILED, "no level came of %d tries: %s", MOST_TRIES, reasons[failure]);
}

perch_status perch_builder_add_pigs(perch_level *level, const perch_occupants *occupants, uint64_t seed,
                                    perch_error *error) {
    perch_random random = perch_random_seed(seed);
    TRY(check_occupants(occupants, error));
    perch_rules usual = perch_default_rules();
    perch_occupants ruled = *occupants;
    ruled.rules = occupants->rules ? occupants->rules : &usual;
    TRY(perch_rules_check(ruled.rules, error));
    return occupants_add(level, &ruled, true, &random, error);
}
