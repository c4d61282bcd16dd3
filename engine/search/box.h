/* Box bounds for a search that knows none: a smooth map from all numbers onto an interval. It is the
 * identity in the middle and a parabola near each bound, so that an optimum on a bound is an ordinary one. */
#ifndef PERCH_SEARCH_BOX_H
#define PERCH_SEARCH_BOX_H

#include <stddef.h>

/* Folds `count` numbers, `stride` apart, in place. */
void box_fold(double *values, size_t count, size_t stride, double lower, double upper);

/* A number that folds onto `value`, which lies within the bounds. */
double box_unfold(double value, double lower, double upper);

#endif
