/* Some of the numbers below a bound, in the order in which they came. Emptying it costs only what it holds.
 */
#ifndef PERCH_NN_SUBSET_H
#define PERCH_NN_SUBSET_H

#include "nn/arena.h"

typedef struct nn_subset {
    int bound, count;
    int *members, *places;
} nn_subset;

static inline nn_subset nn_new_subset(nn_arena *arena, int bound) {
    return (nn_subset){.bound = bound,
                       .members = nn_allocate(arena, (size_t)bound, sizeof(int)),
                       .places = nn_allocate(arena, (size_t)bound, sizeof(int))};
}

/* Set `count` to 0 to empty it: a stale place fails this test. */
static inline bool nn_subset_has(const nn_subset *subset, int number) {
    return subset->places[number] < subset->count && subset->members[subset->places[number]] == number;
}

static inline void nn_subset_add(nn_subset *subset, int number) {
    if (nn_subset_has(subset, number))
        return;
    subset->places[number] = subset->count;
    subset->members[subset->count++] = number;
}

#endif
