/* Explicit random generators (xoshiro256**). A copy of the struct is its whole saved state. */
#ifndef PERCH_RANDOM_H
#define PERCH_RANDOM_H

#include "perch/base.h"

typedef struct perch_random {
    uint64_t state[4];
} perch_random;

PERCH_API perch_random perch_random_seed(uint64_t seed);

/* One of many unrelated generators for a seed: give item i stream i, and threads cannot matter. */
PERCH_API perch_random perch_random_stream(uint64_t seed, uint64_t stream);

PERCH_API uint64_t perch_random_bits(perch_random *random);

/* In [0, 1). */
PERCH_API double perch_random_uniform(perch_random *random);

/* In [low, high). */
PERCH_API double perch_random_between(perch_random *random, double low, double high);

/* In [0, bound), without bias. A bound of 0 means 2^64. */
PERCH_API uint64_t perch_random_below(perch_random *random, uint64_t bound);

/* Mean 0, deviation 1. */
PERCH_API double perch_random_normal(perch_random *random);

/* An index chosen in proportion to its weight, or `count` when no weight is positive. */
PERCH_API size_t perch_random_weighted(perch_random *random, const double *weights, size_t count);

PERCH_API void perch_random_shuffle(perch_random *random, void *items, size_t count, size_t size);

#endif
