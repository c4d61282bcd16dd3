/* The state of a CMA-ES. Samples come from a Cholesky factor of the covariance, not from its eigenvectors:
 * the distribution is the same, and the factor is cheap enough to renew every generation. */
#ifndef PERCH_SEARCH_CMAES_PRIVATE_H
#define PERCH_SEARCH_CMAES_PRIVATE_H

#include "perch/cmaes.h"
#include "perch/random.h"
#include "search/rank.h"

typedef enum cmaes_stop {
    CMAES_RUNNING,
    CMAES_TARGET,
    CMAES_EVALUATIONS,
    CMAES_FLAT, /* from here on, a restart may follow */
    CMAES_VALUE_TOLERANCE,
    CMAES_STEP_TOLERANCE,
    CMAES_STAGNATION,
    CMAES_CONDITION,
    CMAES_DIVERGENCE,
    CMAES_STOP_COUNT
} cmaes_stop;

/* Every field has 8 bytes, so this is saved as it lies. */
typedef struct cmaes_scalars {
    uint64_t size, population;
    uint64_t max_restarts, flat_limit, active;
    double first_sigma, target, max_evaluations, value_tolerance, step_tolerance;

    perch_random random; /* as it was before the current generation was drawn */
    uint64_t generation, evaluations, restarts, asked, stop;
    double best_value;

    /* Since the last restart. */
    uint64_t age, flat_streak, calm_streak, stale_streak;
    double sigma;
    double calm_value;                 /* what the values have stayed close to */
    double record_best, record_median; /* the lowest of any generation */
} cmaes_scalars;

/* Learning rates, which follow from the size and the population. */
typedef struct cmaes_rates {
    size_t parents;
    double effective_parents, sigma_path, damping, path, rank_one, rank_many, weight_sum;
} cmaes_rates;

/* What changes size with the population. */
typedef struct cmaes_brood {
    double *weights;                  /* by rank; also the allocation */
    double *normals, *steps, *points; /* a row a sample */
    rank_entry *order;
} cmaes_brood;

struct perch_cmaes {
    cmaes_scalars is;
    cmaes_rates rates;
    cmaes_brood brood;
    perch_random next_random; /* after the current generation was drawn */

    /* These point into `numbers`. Matrices are row-major, and only their lower triangles count. */
    double *lower, *upper, *start, *best, *mean, *sigma_path, *path, *covariance, *factor;
    double numbers[];
};

void cmaes_set_rates(perch_cmaes *search);

/* Makes the covariance the identity, and forgets the paths. */
void cmaes_reset_shape(perch_cmaes *search);

/* Fills the brood. */
void cmaes_sample(perch_cmaes *search);

/* Learns from the brood, whose order is sorted. */
void cmaes_update(perch_cmaes *search);

/* The deviation along the widest coordinate. */
double cmaes_spread(const perch_cmaes *search);

/* Brings the streaks up to date after an update, and says which rule holds. */
cmaes_stop cmaes_judge(perch_cmaes *search);

#endif
