/* Reporting failures. */
#ifndef PERCH_BASE_ERROR_H
#define PERCH_BASE_ERROR_H

#include "perch/base.h"

void error_set(perch_error *error, perch_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Fills in the error and gives its status: `return FAIL(error, ...)`. A macro, so analysers see the value. */
#define FAIL(error, status, ...) (error_set((error), (status), __VA_ARGS__), (status))
#define FAIL_MEMORY(error) FAIL((error), PERCH_ERROR_MEMORY, "out of memory")
#define FAIL_CANCELLED(error) FAIL((error), PERCH_ERROR_CANCELLED, "interrupted")

/* Passes a failure on. Only for functions that hold nothing to release. */
#define TRY(call)                                                                                            \
    do {                                                                                                     \
        perch_status tried = (call);                                                                         \
        if (tried != PERCH_OK)                                                                               \
            return tried;                                                                                    \
    } while (0)

#endif
