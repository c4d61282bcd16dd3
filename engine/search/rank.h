/* Ordering values, lowest first. */
#ifndef PERCH_SEARCH_RANK_H
#define PERCH_SEARCH_RANK_H

#include <stdbool.h>
#include <stddef.h>

typedef struct rank_entry {
    double value;
    size_t index;
} rank_entry;

/* Like `a < b`, with NaN above every number. */
bool rank_before(double a, double b);

/* Equal values go by index, so the order does not depend on the C library. */
void rank_sort(rank_entry *entries, size_t count);

#endif
