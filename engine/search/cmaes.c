/* A CMA-ES from start to end: making, asking, telling, restarting and saving. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/blas.h"
#include "base/buffer.h"
#include "base/error.h"
#include "search/box.h"
#include "search/cmaes_private.h"

enum { FORMAT_VERSION = 1, VECTORS = 7, MATRICES = 2 };

perch_cmaes_options perch_cmaes_default_options(void) {
    return (perch_cmaes_options){.flat_generations = 10,
                                 .active = true,
                                 .sigma = 1,
                                 .target = -INFINITY,
                                 .max_evaluations = INFINITY,
                                 .value_tolerance = 1e-11,
                                 .step_tolerance = 1e-11};
}

static size_t number_bytes(size_t size) {
    return (VECTORS + MATRICES * size) * size * sizeof(double);
}

static void free_brood(cmaes_brood *brood) {
    free(brood->weights);
    free(brood->order);
}

void perch_cmaes_free(perch_cmaes *search) {
    if (search)
        free_brood(&search->brood);
    free(search);
}

/* Leaves the search as it was when memory runs out. */
static bool set_population(perch_cmaes *search, size_t count) {
    size_t cells = count * search->is.size;
    cmaes_brood brood = {.weights = calloc(count + 3 * cells, sizeof(double)),
                         .order = calloc(count, sizeof(rank_entry))};
    if (!brood.weights || !brood.order) {
        free_brood(&brood);
        return false;
    }
    brood.normals = brood.weights + count;
    brood.steps = brood.normals + cells;
    brood.points = brood.steps + cells;
    free_brood(&search->brood);
    search->brood = brood;
    search->is.population = count;
    cmaes_set_rates(search);
    return true;
}

static perch_cmaes *allocate(const cmaes_scalars *scalars) {
    perch_cmaes *search = calloc(1, sizeof *search + number_bytes(scalars->size));
    if (!search)
        return NULL;
    search->is = *scalars;
    double **vectors[VECTORS] = {&search->lower, &search->upper,      &search->start, &search->best,
                                 &search->mean,  &search->sigma_path, &search->path};
    for (size_t i = 0; i < VECTORS; i++)
        *vectors[i] = search->numbers + i * scalars->size;
    search->covariance = search->numbers + VECTORS * scalars->size;
    search->factor = search->covariance + scalars->size * scalars->size;
    if (set_population(search, scalars->population))
        return search;
    free(search);
    return NULL;
}

static void begin_run(perch_cmaes *search) {
    cmaes_scalars *is = &search->is;
    for (size_t i = 0; i < is->size; i++) {
        double lower = search->lower[i], upper = search->upper[i];
        bool anywhere = is->restarts > 0 && isfinite(upper - lower);
        double start = anywhere ? perch_random_between(&is->random, lower, upper) : search->start[i];
        search->mean[i] = box_unfold(start, lower, upper);
    }
    is->age = is->flat_streak = is->calm_streak = is->stale_streak = 0;
    is->calm_value = is->record_best = is->record_median = NAN;
    is->sigma = is->first_sigma;
    is->stop = CMAES_RUNNING;
    cmaes_reset_shape(search);
}

static bool in_range(double value) {
    return fabs(value) <= PERCH_CMAES_MAX_VALUE;
}

static perch_status check_shape(size_t size, size_t population, double sigma, perch_error *error) {
    if (size < 1 || size > PERCH_CMAES_MAX_SIZE)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the mean has %zu numbers; it must have from 1 to %d", size,
                    PERCH_CMAES_MAX_SIZE);
    if (population < 2 || population > PERCH_CMAES_MAX_POPULATION)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the population must be from 2 to %d",
                    PERCH_CMAES_MAX_POPULATION);
    if (!(sigma > 0 && in_range(sigma)))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "sigma must be above 0 and at most 1e100");
    return PERCH_OK;
}

static perch_status check_box(const perch_cmaes *search, perch_error *error) {
    for (size_t i = 0; i < search->is.size; i++) {
        double lower = search->lower[i], upper = search->upper[i], start = search->start[i];
        if (!in_range(start) || !(isinf(lower) || in_range(lower)) || !(isinf(upper) || in_range(upper)))
            return FAIL(error, PERCH_ERROR_ARGUMENT,
                        "coordinate %zu: the mean or a bound is NaN or past 1e100", i + 1);
        if (lower >= upper)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "coordinate %zu: the lower bound is not below the upper",
                        i + 1);
        if (start < lower || start > upper)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "coordinate %zu: the mean is outside the bounds", i + 1);
    }
    return PERCH_OK;
}

/* Hands the search over if its box is sound, and frees it otherwise. */
static perch_status deliver(perch_cmaes *made, perch_cmaes **search, perch_error *error) {
    perch_status status = check_box(made, error);
    if (status == PERCH_OK)
        *search = made;
    else
        perch_cmaes_free(made);
    return status;
}

perch_status perch_cmaes_new(size_t size, const double *mean, const double *lower, const double *upper,
                             const perch_cmaes_options *options, perch_cmaes **search, perch_error *error) {
    *search = NULL;
    size_t usual = 4 + (size_t)(3 * log(fmax(1, (double)size)));
    size_t population = options->population ? (size_t)options->population : usual;
    TRY(check_shape(size, population, options->sigma, error));
    if (options->restarts < 0 || options->flat_generations < 1)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "restarts must be at least 0, and flat generations 1");
    perch_cmaes *made = allocate(&(cmaes_scalars){.size = size,
                                                  .population = population,
                                                  .max_restarts = (uint64_t)options->restarts,
                                                  .flat_limit = (uint64_t)options->flat_generations,
                                                  .active = options->active,
                                                  .first_sigma = options->sigma,
                                                  .target = options->target,
                                                  .max_evaluations = options->max_evaluations,
                                                  .value_tolerance = options->value_tolerance,
                                                  .step_tolerance = options->step_tolerance,
                                                  .random = perch_random_seed(options->seed),
                                                  .best_value = NAN});
    if (!made)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < size; i++) {
        made->start[i] = mean[i];
        made->lower[i] = lower ? lower[i] : -INFINITY;
        made->upper[i] = upper ? upper[i] : INFINITY;
    }
    TRY(deliver(made, search, error));
    blas_enter();
    begin_run(made);
    blas_leave();
    return PERCH_OK;
}

perch_cmaes_state perch_cmaes_get_state(const perch_cmaes *search) {
    static const char *const reasons[CMAES_STOP_COUNT] = {NULL,         "target",          "evaluations",
                                                          "flat",       "value_tolerance", "step_tolerance",
                                                          "stagnation", "condition",       "divergence"};
    const cmaes_scalars *is = &search->is;
    return (perch_cmaes_state){.size = is->size,
                               .population = is->population,
                               .generation = is->generation,
                               .evaluations = is->evaluations,
                               .restarts = (int)is->restarts,
                               .sigma = cmaes_spread(search),
                               .stopped = reasons[is->stop]};
}

static void draw(perch_cmaes *search) {
    blas_enter();
    cmaes_sample(search);
    blas_leave();
    search->is.asked = true;
}

const double *perch_cmaes_ask(perch_cmaes *search) {
    if (!search->is.asked)
        draw(search);
    return search->brood.points;
}

static void rank_brood(perch_cmaes *search, const double *values) {
    rank_entry *order = search->brood.order;
    for (size_t i = 0; i < search->is.population; i++)
        order[i] = (rank_entry){values[i], i};
    rank_sort(order, search->is.population);
    if (rank_before(order->value, search->is.best_value)) {
        size_t size = search->is.size;
        search->is.best_value = order->value;
        memcpy(search->best, search->brood.points + order->index * size, size * sizeof *search->best);
    }
}

static perch_status restart_if_due(perch_cmaes *search, perch_error *error) {
    cmaes_scalars *is = &search->is;
    if (is->stop < CMAES_FLAT || is->restarts >= is->max_restarts)
        return PERCH_OK;
    if (2 * is->population <= PERCH_CMAES_MAX_POPULATION && !set_population(search, 2 * is->population))
        return FAIL_MEMORY(error);
    is->restarts++;
    begin_run(search);
    return PERCH_OK;
}

perch_status perch_cmaes_tell(perch_cmaes *search, const double *values, size_t count, perch_error *error) {
    cmaes_scalars *is = &search->is;
    if (!is->asked)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "there is nothing to tell about: ask first");
    if (count != is->population)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "expected %zu values, one for each point asked for, not %zu",
                    (size_t)is->population, count);
    rank_brood(search, values);
    blas_enter();
    cmaes_update(search);
    is->asked = false;
    is->random = search->next_random;
    is->evaluations += count;
    is->generation++;
    is->age++;
    is->stop = cmaes_judge(search);
    perch_status status = restart_if_due(search, error);
    blas_leave();
    return status;
}

const double *perch_cmaes_best(const perch_cmaes *search, double *value) {
    *value = search->is.best_value;
    return isnan(*value) ? NULL : search->best;
}

void perch_cmaes_mean(const perch_cmaes *search, double *mean) {
    memcpy(mean, search->mean, search->is.size * sizeof *mean);
    for (size_t i = 0; i < search->is.size; i++)
        box_fold(mean + i, 1, 1, search->lower[i], search->upper[i]);
}

perch_status perch_cmaes_pack(const perch_cmaes *search, perch_buffer *bytes, perch_error *error) {
    uint32_t version = FORMAT_VERSION;
    buffer_append(bytes, &version, sizeof version);
    buffer_append(bytes, &search->is, sizeof search->is);
    buffer_append(bytes, search->numbers, number_bytes(search->is.size));
    return buffer_finish(bytes, error);
}

perch_status perch_cmaes_unpack(const char *bytes, size_t size, perch_cmaes **search, perch_error *error) {
    *search = NULL;
    byte_reader reader = {.next = bytes, .left = size};
    uint32_t version;
    cmaes_scalars is;
    reader_take(&reader, &version, sizeof version);
    if (version > FORMAT_VERSION)
        return FAIL(error, PERCH_ERROR_FORMAT, "a saved CMA-ES has format %u; this Perch reads up to %d",
                    version, FORMAT_VERSION);
    reader_take(&reader, &is, sizeof is);
    const uint64_t *random = is.random.state;
    if (reader.failed || check_shape(is.size, is.population, is.first_sigma, NULL) != PERCH_OK ||
        is.stop >= CMAES_STOP_COUNT || reader.left != number_bytes(is.size) ||
        !(random[0] | random[1] | random[2] | random[3]))
        return FAIL(error, PERCH_ERROR_FORMAT, "a saved CMA-ES is damaged");
    perch_cmaes *made = allocate(&is);
    if (!made)
        return FAIL_MEMORY(error);
    reader_take(&reader, made->numbers, reader.left);
    if (is.asked)
        draw(made);
    return deliver(made, search, error);
}
