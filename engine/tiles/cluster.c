/* Choosing levels that stand for a set: principal components, k-means and the elbow. */
#include <cblas.h>
#include <math.h>
#include <stdlib.h>

#include "base/blas.h"
#include "base/error.h"
#include "perch/tiles.h"

enum { COMPONENTS = 2, POWER_STEPS = 200, LLOYD_STEPS = 100, ATTEMPTS = 4 };

typedef struct point {
    double at[COMPONENTS];
} point;

typedef struct clustering {
    size_t count;
    double *gram, *vector, *work, *spreads;
    point *points, *centres, *sums;
} clustering;

/* The inner products of the centred one-hot grids. Half of a squared distance there is a Hamming distance. */
static void fill_gram(const clustering *job, const char *grids, size_t size) {
    const size_t n = job->count;
    double *means = job->work, mean = 0;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            job->gram[i * n + j] = (double)perch_tiles_distance(grids + i * size, grids + j * size, size);
            means[i] += job->gram[i * n + j] / (double)n;
        }
        mean += means[i] / (double)n;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            job->gram[i * n + j] = means[i] + means[j] - mean - job->gram[i * n + j];
}

/* Finds the leading component by power iteration, and takes it out of the matrix. */
static void take_component(const clustering *job, int component, perch_random *random) {
    const int n = (int)job->count;
    double variance = 1;
    for (int i = 0; i < n; i++)
        job->vector[i] = perch_random_normal(random);
    for (int step = 0; step < POWER_STEPS; step++) {
        cblas_dsymv(CblasRowMajor, CblasUpper, n, 1, job->gram, n, job->vector, 1, 0, job->work, 1);
        variance = cblas_dnrm2(n, job->work, 1);
        if (variance < 1e-9)
            return;
        for (int i = 0; i < n; i++)
            job->vector[i] = job->work[i] / variance;
    }
    for (int i = 0; i < n; i++)
        job->points[i].at[component] = job->vector[i] * sqrt(variance);
    cblas_dsyr(CblasRowMajor, CblasUpper, n, -variance, job->vector, 1, job->gram, n);
}

static size_t nearest(point to, const point *among, size_t count, double *least) {
    size_t best = 0;
    *least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double x = to.at[0] - among[i].at[0], y = to.at[1] - among[i].at[1];
        if (x * x + y * y < *least) {
            *least = x * x + y * y;
            best = i;
        }
    }
    return best;
}

/* k-means++: each centre is a point drawn in proportion to its squared distance from the earlier ones. */
static void seed_centres(const clustering *job, size_t k, perch_random *random) {
    job->centres[0] = job->points[perch_random_below(random, job->count)];
    for (size_t placed = 1; placed < k; placed++) {
        for (size_t i = 0; i < job->count; i++)
            nearest(job->points[i], job->centres, placed, &job->work[i]);
        job->centres[placed] = job->points[perch_random_weighted(random, job->work, job->count) % job->count];
    }
}

/* Moves each centre to the mean of its points. Returns their summed squared distances before the move. */
static double move_centres(const clustering *job, size_t k) {
    double spread = 0, *members = job->work;
    for (size_t c = 0; c < k; c++) {
        job->sums[c] = (point){0};
        members[c] = 0;
    }
    for (size_t i = 0; i < job->count; i++) {
        double squared;
        const size_t c = nearest(job->points[i], job->centres, k, &squared);
        spread += squared;
        members[c]++;
        for (int axis = 0; axis < COMPONENTS; axis++)
            job->sums[c].at[axis] += job->points[i].at[axis];
    }
    for (size_t c = 0; c < k; c++)
        for (int axis = 0; axis < COMPONENTS && members[c] > 0; axis++)
            job->centres[c].at[axis] = job->sums[c].at[axis] / members[c];
    return spread;
}

static double k_means(const clustering *job, size_t k, perch_random random) {
    double spread = INFINITY;
    seed_centres(job, k, &random);
    for (int step = 0; step < LLOYD_STEPS; step++) {
        const double before = spread;
        spread = move_centres(job, k);
        if (spread >= before)
            break;
    }
    return spread;
}

/* Leaves the centres of the best of a few attempts. The same seed gives the same centres. */
static double best_k_means(const clustering *job, size_t k, uint64_t seed) {
    uint64_t best = 0;
    double least = INFINITY;
    for (uint64_t attempt = 0; attempt < ATTEMPTS; attempt++) {
        const double spread = k_means(job, k, perch_random_stream(seed, attempt));
        if (spread < least) {
            least = spread;
            best = attempt;
        }
    }
    return k_means(job, k, perch_random_stream(seed, best));
}

/* The number of clusters whose spread lies furthest below the line from the first to the last. */
static size_t elbow(const double *spreads, size_t most) {
    size_t best = 0;
    double deepest = 1e-9;
    for (size_t i = 1; i + 1 < most; i++) {
        const double line = spreads[0] + (spreads[most - 1] - spreads[0]) * (double)i / (double)(most - 1);
        if (line - spreads[i] > deepest) {
            deepest = line - spreads[i];
            best = i;
        }
    }
    return best + 1;
}

static size_t choose(const clustering *job, size_t most, perch_random *random, size_t *chosen) {
    blas_enter();
    for (int component = 0; component < COMPONENTS; component++)
        take_component(job, component, random);
    blas_leave();
    const uint64_t seed = perch_random_bits(random);
    for (size_t k = 1; k <= most; k++)
        job->spreads[k - 1] = best_k_means(job, k, seed);
    const size_t k = elbow(job->spreads, most);
    best_k_means(job, k, seed);
    for (size_t c = 0; c < k; c++)
        chosen[c] = nearest(job->centres[c], job->points, job->count, &(double){0});
    return k;
}

perch_status perch_tiles_representatives(const char *grids, size_t count, size_t size, size_t most,
                                         perch_random *random, size_t *chosen, size_t *chosen_count,
                                         perch_error *error) {
    *chosen_count = 0;
    if (count > PERCH_TILES_MAX_CLUSTERED)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "at most %d levels can be clustered, not %zu",
                    PERCH_TILES_MAX_CLUSTERED, count);
    if (count == 0 || most == 0)
        return PERCH_OK;
    double *numbers = calloc(count * (count + 3), sizeof *numbers);
    point *points = calloc(3 * count, sizeof *points);
    if (numbers && points) {
        const clustering job = {.count = count,
                                .vector = numbers,
                                .work = numbers + count,
                                .spreads = numbers + 2 * count,
                                .gram = numbers + 3 * count,
                                .points = points,
                                .centres = points + count,
                                .sums = points + 2 * count};
        fill_gram(&job, grids, size);
        *chosen_count = choose(&job, most < count ? most : count, random, chosen);
    }
    free(numbers);
    free(points);
    return *chosen_count > 0 ? PERCH_OK : FAIL_MEMORY(error);
}
