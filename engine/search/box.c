#include "search/box.h"

#include <math.h>

/* How far the parabola reaches on each side of a bound. */
static double margin(double bound, double width) {
    if (isinf(bound))
        return 0;
    return isinf(width) ? (1 + fabs(bound)) / 20 : width / 40;
}

static double mirror(double value, double low, double high) {
    if (value >= low && value <= high)
        return value;
    if (isinf(high - low))
        return value < low ? 2 * low - value : 2 * high - value;
    double period = 2 * (high - low), phase = fmod(fabs(value - low), period);
    return low + fmin(phase, period - phase);
}

void box_fold(double *values, size_t count, size_t stride, double lower, double upper) {
    double below = margin(lower, upper - lower), above = margin(upper, upper - lower);
    for (size_t i = 0; i < count * stride; i += stride) {
        double value = mirror(values[i], lower - below, upper + above);
        if (value < lower + below)
            value = lower + pow(value - (lower - below), 2) / (4 * below);
        else if (value > upper - above)
            value = upper - pow(value - (upper + above), 2) / (4 * above);
        values[i] = value;
    }
}

double box_unfold(double value, double lower, double upper) {
    double below = margin(lower, upper - lower), above = margin(upper, upper - lower);
    if (value < lower + below)
        return lower - below + 2 * sqrt(below * (value - lower));
    if (value > upper - above)
        return upper + above - 2 * sqrt(above * (upper - value));
    return value;
}
