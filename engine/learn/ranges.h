/* Checking options against their ranges. NaN is in no range. */
#ifndef PERCH_LEARN_RANGES_H
#define PERCH_LEARN_RANGES_H

#include "base/error.h"
#include "base/number.h"

typedef struct limit {
    const char *name;
    double value, low, high;
} limit;

/* clang-format off */
#define LIMIT(options, name, low, high) {#name, (options)->name, low, high}
/* clang-format on */

static inline perch_status check_limits(const limit *limits, size_t count, perch_error *error) {
    for (const limit *each = limits; each < limits + count; each++)
        if (!(each->value >= each->low && each->value <= each->high))
            return FAIL(error, PERCH_ERROR_ARGUMENT, "'%s' is %.10g; it must be from %.10g to %.10g",
                        each->name, each->value, each->low, each->high);
    return PERCH_OK;
}

#endif
