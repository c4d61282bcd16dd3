/* Ranking a population and choosing parents. Lower values are better, and NaN is worst. */
#ifndef PERCH_SELECTION_H
#define PERCH_SELECTION_H

#include "perch/context.h"
#include "perch/random.h"

enum { PERCH_MAX_RANKED = 1 << 15, PERCH_MAX_OBJECTIVES = 64 };

typedef struct perch_scores {
    size_t count, objectives;
    const double *values;    /* a row of objectives for each individual */
    const double *penalties; /* 0 for those that break no constraint; NULL if none does */
} perch_scores;

/* Each ranking fills `order` with the indices from best to worst. Equals stay in their given order. */

/* By penalty, and then by each objective in turn. */
PERCH_API perch_status perch_rank_by_penalty(const perch_scores *scores, size_t *order, perch_error *error);

/* Runarsson and Yao's stochastic ranking: neighbours of which one has a penalty are compared by the first
 * objective with this probability, and otherwise by penalty. */
PERCH_API perch_status perch_rank_stochastic(perch_context *context, const perch_scores *scores,
                                             double probability, perch_random *random, size_t *order,
                                             perch_error *error);

/* As in NSGA-II: by Pareto front, and the less crowded first within each. A lower penalty dominates a
 * higher, and repeats of a point come last in its front. `fronts` gets each individual's front, from 0. */
PERCH_API perch_status perch_rank_pareto(perch_context *context, const perch_scores *scores, size_t *order,
                                         size_t *fronts, perch_error *error);

/* The winner's place when `size` of `count` ranked individuals are drawn, with replacement. */
PERCH_API size_t perch_tournament(size_t count, size_t size, perch_random *random);

#endif
