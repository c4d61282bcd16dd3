#include "search/rank.h"

#include <math.h>
#include <stdlib.h>

bool rank_before(double a, double b) {
    return a < b || (isnan(b) && !isnan(a));
}

static int compare(const void *first, const void *second) {
    const rank_entry *a = first, *b = second;
    if (rank_before(a->value, b->value))
        return -1;
    if (rank_before(b->value, a->value))
        return 1;
    return (a->index > b->index) - (a->index < b->index);
}

void rank_sort(rank_entry *entries, size_t count) {
    qsort(entries, count, sizeof *entries, compare);
}
