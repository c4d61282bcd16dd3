/* The arithmetic of one generation, with the settings of Hansen's tutorial. */
#include <cblas.h>
#include <f77blas.h>
#include <math.h>
#include <string.h>

#include "search/box.h"
#include "search/cmaes_private.h"

static const double SMALLEST_SIGMA = 1e-200, LARGEST_SIGMA = 1e120;
static const double PLATEAU_SHARE = 0.7;

static double sum(const double *numbers, size_t count) {
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += numbers[i];
    return total;
}

static double squared_length(const double *vector, size_t size) {
    return cblas_ddot((int)size, vector, 1, vector, 1);
}

static double effective_count(const double *weights, size_t count) {
    return pow(sum(weights, count), 2) / squared_length(weights, count);
}

/* The size of the negative weights: as great as keeps the covariance positive definite. */
static double negative_mass(const cmaes_rates *rates, double size, double effective_losers) {
    double no_decay = 1 + rates->rank_one / rates->rank_many;
    double balanced = 1 + 2 * effective_losers / (rates->effective_parents + 2);
    double definite = (1 - rates->rank_one - rates->rank_many) / (size * rates->rank_many);
    return fmax(0, fmin(no_decay, fmin(balanced, definite)));
}

void cmaes_set_rates(perch_cmaes *search) {
    size_t count = search->is.population, parents = count / 2, others = count - parents;
    double *weights = search->brood.weights, *losers = weights + parents;
    for (size_t i = 0; i < count; i++)
        weights[i] = log((double)(count + 1) / 2) - log((double)(i + 1));

    double n = (double)search->is.size, mu = effective_count(weights, parents);
    cmaes_rates rates = {.parents = parents, .effective_parents = mu};
    rates.sigma_path = (mu + 2) / (n + mu + 3);
    rates.damping = 1 + 2 * fmax(0, sqrt((mu - 1) / (n + 1)) - 1) + rates.sigma_path;
    rates.path = (4 + mu / n) / (n + 4 + 2 * mu / n);
    rates.rank_one = fmin(1, (double)count / 6) * 2 / (pow(n + 1.3, 2) + mu);
    rates.rank_many = fmin(1 - rates.rank_one, 2 * (0.25 + mu + 1 / mu - 2) / (pow(n + 2, 2) + mu));

    double mass = search->is.active ? negative_mass(&rates, n, effective_count(losers, others)) : 0;
    cblas_dscal((int)parents, 1 / sum(weights, parents), weights, 1);
    cblas_dscal((int)others, -mass / sum(losers, others), losers, 1);
    rates.weight_sum = 1 - mass;
    search->rates = rates;
}

/* The polar method makes two normals from one draw. One at a time, they would take a third of a generation.
 */
static void fill_normals(perch_random *random, double *normals, size_t count) {
    for (size_t i = 0; i < count;) {
        uint64_t bits = perch_random_bits(random);
        double u = ((double)(uint32_t)bits + 0.5) * 0x1p-31 - 1,
               v = ((double)(bits >> 32) + 0.5) * 0x1p-31 - 1;
        double square = u * u + v * v;
        if (square >= 1)
            continue;
        double scale = sqrt(-2 * log(square) / square);
        normals[i++] = u * scale;
        if (i < count)
            normals[i++] = v * scale;
    }
}

void cmaes_sample(perch_cmaes *search) {
    const cmaes_brood *brood = &search->brood;
    size_t size = search->is.size, count = search->is.population;
    search->next_random = search->is.random;
    fill_normals(&search->next_random, brood->normals, count * size);
    memcpy(brood->steps, brood->normals, count * size * sizeof *brood->steps);
    cblas_dtrmm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, (int)count, (int)size, 1,
                search->factor, (int)size, brood->steps, (int)size);
    for (size_t row = 0; row < count * size; row += size)
        for (size_t i = 0; i < size; i++)
            brood->points[row + i] = search->mean[i] + search->is.sigma * brood->steps[row + i];
    for (size_t i = 0; i < size; i++)
        box_fold(brood->points + i, count, size, search->lower[i], search->upper[i]);
}

/* Adds a multiple of the parents' weighted mean row to `into`. */
static void add_parents(const perch_cmaes *search, const double *rows, double times, double *into) {
    size_t size = search->is.size;
    for (size_t rank = 0; rank < search->rates.parents; rank++)
        cblas_daxpy((int)size, times * search->brood.weights[rank],
                    rows + search->brood.order[rank].index * size, 1, into, 1);
}

static void advance_path(const perch_cmaes *search, double *path, double rate, const double *rows,
                         bool stalled) {
    cblas_dscal((int)search->is.size, 1 - rate, path, 1);
    if (!stalled)
        add_parents(search, rows, sqrt(rate * (2 - rate) * search->rates.effective_parents), path);
}

/* While sigma is far too small, the path would stretch the covariance for no good reason. */
static bool sigma_is_racing(const perch_cmaes *search) {
    double n = (double)search->is.size;
    double filled = 1 - pow(1 - search->rates.sigma_path, 2 * (double)(search->is.age + 1));
    return squared_length(search->sigma_path, search->is.size) / filled / n >= 2 + 4 / (n + 1);
}

/* Overwrites the normals with the weighted steps. */
static void adapt_covariance(perch_cmaes *search, bool stalled) {
    const cmaes_rates *rates = &search->rates;
    const cmaes_brood *brood = &search->brood;
    size_t size = search->is.size, count = search->is.population;
    for (size_t rank = 0; rank < count; rank++) {
        size_t row = brood->order[rank].index * size;
        double weight = brood->weights[rank];
        if (weight < 0)
            weight *= (double)size / (squared_length(brood->normals + row, size) + 1e-12);
        for (size_t i = row; i < row + size; i++)
            brood->normals[i] = weight * brood->steps[i];
    }
    double missed = stalled ? rates->path * (2 - rates->path) : 0;
    double kept = 1 - rates->rank_one * (1 - missed) - rates->rank_many * rates->weight_sum;
    int n = (int)size;
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, (int)count, rates->rank_many, brood->normals,
                n, brood->steps, n, kept, search->covariance, n);
    cblas_dger(CblasRowMajor, n, n, rates->rank_one, search->path, 1, search->path, 1, search->covariance, n);
}

static void adapt_sigma(perch_cmaes *search) {
    double n = (double)search->is.size, pace = search->rates.sigma_path / search->rates.damping;
    double expected = sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
    double length = sqrt(squared_length(search->sigma_path, search->is.size));
    search->is.sigma *= exp(fmin(1, pace * (length / expected - 1)));

    const rank_entry *order = search->brood.order;
    size_t far = (size_t)ceil(PLATEAU_SHARE * (double)search->is.population) - 1;
    if (!rank_before(order[0].value, order[far].value))
        search->is.sigma *= exp(0.2 + pace);
}

static double variance(const perch_cmaes *search, size_t i) {
    return search->covariance[i * search->is.size + i];
}

static double widest_variance(const perch_cmaes *search) {
    double widest = 0;
    for (size_t i = 0; i < search->is.size; i++)
        widest = fmax(widest, variance(search, i));
    return widest;
}

double cmaes_spread(const perch_cmaes *search) {
    return search->is.sigma * sqrt(widest_variance(search));
}

/* A coordinate much wider than its bounds would be sampled evenly wherever the mean is, and learn nothing. */
static void narrow_to_bounds(perch_cmaes *search) {
    size_t size = search->is.size;
    for (size_t i = 0; i < size; i++) {
        double room = (search->upper[i] - search->lower[i]) / 3;
        double ratio = room / (search->is.sigma * sqrt(variance(search, i)));
        if (ratio < 1) {
            cblas_dscal((int)size, ratio, search->covariance + i * size, 1);
            cblas_dscal((int)size, ratio, search->covariance + i, (int)size);
            search->path[i] *= ratio;
        }
    }
}

/* Moves scale from the covariance to sigma, so that neither drifts out of range on a long run. */
static void balance_scale(perch_cmaes *search) {
    int n = (int)search->is.size;
    double widest = widest_variance(search);
    if (widest > 0 && fabs(log10(widest)) > 6) {
        cblas_dscal(n * n, 1 / widest, search->covariance, 1);
        cblas_dscal(n, 1 / sqrt(widest), search->path, 1);
        search->is.sigma *= sqrt(widest);
    }
    search->is.sigma = fmin(fmax(search->is.sigma, SMALLEST_SIGMA), LARGEST_SIGMA);
}

static bool factorise(perch_cmaes *search) {
    size_t size = search->is.size;
    memcpy(search->factor, search->covariance, size * size * sizeof *search->factor);
    char triangle = 'U'; /* LAPACK is column-major */
    blasint n = (blasint)size, fault = 0;
    dpotrf_(&triangle, &n, search->factor, &n, &fault);
    return fault == 0 && isfinite(search->factor[size * size - 1]);
}

static void make_round(perch_cmaes *search) {
    size_t size = search->is.size;
    for (size_t i = 0; i < size * size; i++)
        search->covariance[i] = i % (size + 1) == 0;
    for (size_t i = 0; i < size; i++)
        search->path[i] = search->sigma_path[i] = 0;
}

/* Rounding breaks the covariance only in a search that goes on long after it has stopped. */
static void renew_factor(perch_cmaes *search) {
    narrow_to_bounds(search);
    balance_scale(search);
    if (!factorise(search)) {
        make_round(search);
        factorise(search);
    }
}

void cmaes_reset_shape(perch_cmaes *search) {
    make_round(search);
    renew_factor(search);
}

void cmaes_update(perch_cmaes *search) {
    add_parents(search, search->brood.steps, search->is.sigma, search->mean);
    advance_path(search, search->sigma_path, search->rates.sigma_path, search->brood.normals, false);
    bool stalled = sigma_is_racing(search);
    advance_path(search, search->path, search->rates.path, search->brood.steps, stalled);
    adapt_covariance(search, stalled);
    adapt_sigma(search);
    renew_factor(search);
}
