/* The rules that end a CMA-ES run. */
#include <math.h>

#include "search/cmaes_private.h"

static const double WORST_AXIS_RATIO = 1e7, GREATEST_GROWTH = 1e12;

static uint64_t extend(uint64_t streak, bool holds) {
    return holds ? streak + 1 : 0;
}

static bool beat_record(double *record, double value) {
    bool beaten = rank_before(value, *record);
    if (beaten)
        *record = value;
    return beaten;
}

static void count_streaks(cmaes_scalars *is, const rank_entry *order) {
    double best = order[0].value, worst = order[is->population - 1].value;
    is->flat_streak = extend(is->flat_streak, !rank_before(best, worst));

    bool calm = fabs(best - is->calm_value) < is->value_tolerance;
    is->calm_streak = extend(is->calm_streak, calm);
    if (!calm)
        is->calm_value = best;

    bool better_best = beat_record(&is->record_best, best);
    bool better_median = beat_record(&is->record_median, order[is->population / 2].value);
    is->stale_streak = extend(is->stale_streak, !better_best && !better_median);
}

/* The factor's diagonal lies within the range of the axes' lengths, so this never overstates. */
static double axis_ratio(const perch_cmaes *search) {
    double shortest = INFINITY;
    for (size_t i = 0; i < search->is.size; i++)
        shortest = fmin(shortest, search->factor[i * search->is.size + i]);
    return cmaes_spread(search) / search->is.sigma / shortest;
}

cmaes_stop cmaes_judge(perch_cmaes *search) {
    cmaes_scalars *is = &search->is;
    const rank_entry *order = search->brood.order;
    count_streaks(is, order);
    double n = (double)is->size, count = (double)is->population;
    double range = order[is->population - 1].value - order[0].value;
    double growth = cmaes_spread(search) / is->first_sigma;
    if (is->best_value <= is->target)
        return CMAES_TARGET;
    if ((double)is->evaluations >= is->max_evaluations)
        return CMAES_EVALUATIONS;
    if (is->flat_streak >= is->flat_limit)
        return CMAES_FLAT;
    if (range > 0 && range < is->value_tolerance && (double)is->calm_streak >= 10 + 30 * n / count)
        return CMAES_VALUE_TOLERANCE;
    if (growth < is->step_tolerance)
        return CMAES_STEP_TOLERANCE;
    if ((double)is->stale_streak >= 100 + 100 * pow(n, 1.5) / count)
        return CMAES_STAGNATION;
    if (axis_ratio(search) > WORST_AXIS_RATIO)
        return CMAES_CONDITION;
    return growth > GREATEST_GROWTH ? CMAES_DIVERGENCE : CMAES_RUNNING;
}
