/* CMA-ES, by ask and tell. It minimises. */
#ifndef PERCH_CMAES_H
#define PERCH_CMAES_H

#include "perch/base.h"

enum {
    PERCH_CMAES_MAX_SIZE = 2000,
    PERCH_CMAES_MAX_POPULATION = 8192 /* restarts stop doubling here */
};

/* The greatest size of a mean, a sigma or a finite bound. */
#define PERCH_CMAES_MAX_VALUE 1e100

typedef struct perch_cmaes_options {
    int population; /* 0 means 4 + 3 ln(size) */
    int restarts;   /* each doubles the population, and starts anywhere in the box or at the first mean */
    int flat_generations; /* stop after this many in a row whose values are all equal */
    bool active;          /* also learn from the worse half */
    double sigma;
    double target;                          /* stop at this value or below */
    double max_evaluations;                 /* stop after this many */
    double value_tolerance, step_tolerance; /* stop when values, or steps over the first sigma, vary less */
    uint64_t seed;
} perch_cmaes_options;

PERCH_API perch_cmaes_options perch_cmaes_default_options(void);

typedef struct perch_cmaes perch_cmaes;

/* `lower` and `upper` are NULL or hold `size` bounds, which may be infinite. The mean lies between them. */
PERCH_API perch_status perch_cmaes_new(size_t size, const double *mean, const double *lower,
                                       const double *upper, const perch_cmaes_options *options,
                                       perch_cmaes **search, perch_error *error);
PERCH_API void perch_cmaes_free(perch_cmaes *search);

typedef struct perch_cmaes_state {
    size_t size, population;
    uint64_t generation, evaluations; /* over all restarts */
    int restarts;                     /* so far */
    double sigma;                     /* the deviation along the widest coordinate */

    /* NULL, or why the last generation ends the search: "target", "evaluations", "flat", "value_tolerance",
     * "step_tolerance", "stagnation", "condition" or "divergence". It is safe to go on regardless. */
    const char *stopped;
} perch_cmaes_state;

PERCH_API perch_cmaes_state perch_cmaes_get_state(const perch_cmaes *search);

/* `population` rows of `size` numbers, within the bounds. They stay the same until the next tell. */
PERCH_API const double *perch_cmaes_ask(perch_cmaes *search);

/* One value a row. NaN ranks below everything. When most of the best values tie, the search widens. */
PERCH_API perch_status perch_cmaes_tell(perch_cmaes *search, const double *values, size_t count,
                                        perch_error *error);

/* The best row ever told, or NULL while every value has been NaN. */
PERCH_API const double *perch_cmaes_best(const perch_cmaes *search, double *value);

/* The centre of the search, within the bounds. */
PERCH_API void perch_cmaes_mean(const perch_cmaes *search, double *mean);

/* The whole state as bytes. An unpacked search goes on exactly as the packed one would. */
PERCH_API perch_status perch_cmaes_pack(const perch_cmaes *search, perch_buffer *bytes, perch_error *error);
PERCH_API perch_status perch_cmaes_unpack(const char *bytes, size_t size, perch_cmaes **search,
                                          perch_error *error);

#endif
