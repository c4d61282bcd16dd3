/* Rankings and tournaments. */
#include "perch/selection.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "search/rank.h"

static double penalty(const perch_scores *scores, size_t index) {
    return scores->penalties ? scores->penalties[index] : 0;
}

static double value(const perch_scores *scores, size_t index, size_t objective) {
    return scores->values[index * scores->objectives + objective];
}

static int compare_numbers(double a, double b) {
    return rank_before(b, a) - rank_before(a, b);
}

typedef struct contestant {
    const perch_scores *scores;
    size_t index;
} contestant;

static int compare_lexically(const perch_scores *scores, size_t a, size_t b) {
    int verdict = compare_numbers(penalty(scores, a), penalty(scores, b));
    for (size_t i = 0; !verdict && i < scores->objectives; i++)
        verdict = compare_numbers(value(scores, a, i), value(scores, b, i));
    return verdict;
}

static int compare_contestants(const void *first, const void *second) {
    const perch_scores *scores = ((const contestant *)first)->scores;
    size_t a = ((const contestant *)first)->index, b = ((const contestant *)second)->index;
    int verdict = compare_lexically(scores, a, b);
    return verdict ? verdict : (a > b) - (a < b);
}

static perch_status check_scores(const perch_scores *scores, perch_error *error) {
    if (scores->count > PERCH_MAX_RANKED)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "at most %d individuals can be ranked", PERCH_MAX_RANKED);
    if (scores->objectives < 1 || scores->objectives > PERCH_MAX_OBJECTIVES)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "there must be from 1 to %d objectives",
                    PERCH_MAX_OBJECTIVES);
    return PERCH_OK;
}

perch_status perch_rank_by_penalty(const perch_scores *scores, size_t *order, perch_error *error) {
    TRY(check_scores(scores, error));
    contestant *field = calloc(scores->count + 1, sizeof *field);
    if (!field)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < scores->count; i++)
        field[i] = (contestant){scores, i};
    qsort(field, scores->count, sizeof *field, compare_contestants);
    for (size_t i = 0; i < scores->count; i++)
        order[i] = field[i].index;
    free(field);
    return PERCH_OK;
}

/* One pass of a bubble sort. Returns whether anything moved. */
static bool sweep(const perch_scores *scores, double probability, perch_random *random, size_t *order) {
    bool moved = false;
    for (size_t i = 1; i < scores->count; i++) {
        size_t a = order[i - 1], b = order[i];
        bool feasible = penalty(scores, a) == 0 && penalty(scores, b) == 0;
        bool by_value = feasible || perch_random_uniform(random) < probability;
        if (by_value ? rank_before(value(scores, b, 0), value(scores, a, 0))
                     : rank_before(penalty(scores, b), penalty(scores, a))) {
            order[i - 1] = b;
            order[i] = a;
            moved = true;
        }
    }
    return moved;
}

perch_status perch_rank_stochastic(perch_context *context, const perch_scores *scores, double probability,
                                   perch_random *random, size_t *order, perch_error *error) {
    TRY(check_scores(scores, error));
    for (size_t i = 0; i < scores->count; i++)
        order[i] = i;
    for (size_t pass = 0; pass < scores->count && sweep(scores, probability, random, order); pass++)
        if (perch_context_cancelled(context))
            return FAIL_CANCELLED(error);
    return PERCH_OK;
}

static bool dominates(const perch_scores *scores, size_t a, size_t b) {
    int by_penalty = compare_numbers(penalty(scores, a), penalty(scores, b));
    if (by_penalty)
        return by_penalty < 0;
    bool better = false;
    for (size_t i = 0; i < scores->objectives; i++) {
        int verdict = compare_numbers(value(scores, a, i), value(scores, b, i));
        if (verdict > 0)
            return false;
        better |= verdict < 0;
    }
    return better;
}

/* In lexical order, everything that dominates an individual comes before it. */
static perch_status find_fronts(perch_context *context, const perch_scores *scores, const size_t *lexical,
                                size_t *fronts, perch_error *error) {
    for (size_t i = 0; i < scores->count; i++) {
        if (perch_context_cancelled(context))
            return FAIL_CANCELLED(error);
        size_t front = 0;
        for (size_t j = i; j-- > 0;)
            if (fronts[lexical[j]] >= front && dominates(scores, lexical[j], lexical[i]))
                front = fronts[lexical[j]] + 1;
        fronts[lexical[i]] = front;
    }
    return PERCH_OK;
}

/* Adds the room that each member has between its neighbours along one objective. */
static void add_room(const perch_scores *scores, size_t objective, rank_entry *members, size_t count,
                     double *room) {
    for (size_t i = 0; i < count; i++)
        members[i].value = value(scores, members[i].index, objective);
    rank_sort(members, count);
    while (count > 1 && !isfinite(members[count - 1].value))
        count--;
    double span = members[count - 1].value - members[0].value;
    if (!(span > 0))
        return;
    room[members[0].index] = room[members[count - 1].index] = INFINITY;
    for (size_t i = 1; i + 1 < count && isfinite(span); i++)
        room[members[i].index] += (members[i + 1].value - members[i - 1].value) / span;
}

/* Counts and heights often tie. Each repeat of a point gets less room than the last, starting below none, or
 * repeats would share their neighbours' room and crowd out distinct points. */
static void mark_repeats(const perch_scores *scores, const size_t *lexical, double *room) {
    for (size_t i = 1; i < scores->count; i++)
        if (compare_lexically(scores, lexical[i - 1], lexical[i]) == 0)
            room[lexical[i]] = room[lexical[i - 1]] - 1;
}

static void sort_by_room(rank_entry *members, size_t count, const double *room) {
    for (size_t i = 0; i < count; i++)
        members[i].value = -room[members[i].index];
    rank_sort(members, count);
}

static void sort_front(const perch_scores *scores, rank_entry *members, size_t count, double *room) {
    sort_by_room(members, count, room);
    size_t distinct = count;
    while (room[members[distinct - 1].index] < 0)
        distinct--;
    for (size_t objective = 0; objective < scores->objectives; objective++)
        add_room(scores, objective, members, distinct, room);
    sort_by_room(members, distinct, room);
}

static void sort_fronts(const perch_scores *scores, const size_t *fronts, rank_entry *entries, double *room) {
    for (size_t i = 0; i < scores->count; i++)
        entries[i] = (rank_entry){(double)fronts[i], i};
    rank_sort(entries, scores->count);
    for (size_t first = 0, end = 0; first < scores->count; first = end) {
        while (end < scores->count && fronts[entries[end].index] == fronts[entries[first].index])
            end++;
        sort_front(scores, entries + first, end - first, room);
    }
}

perch_status perch_rank_pareto(perch_context *context, const perch_scores *scores, size_t *order,
                               size_t *fronts, perch_error *error) {
    TRY(perch_rank_by_penalty(scores, order, error));
    TRY(find_fronts(context, scores, order, fronts, error));
    rank_entry *entries = calloc(scores->count + 1, sizeof *entries);
    double *room = calloc(scores->count + 1, sizeof *room);
    bool allocated = entries && room;
    if (allocated) {
        mark_repeats(scores, order, room);
        sort_fronts(scores, fronts, entries, room);
        for (size_t i = 0; i < scores->count; i++)
            order[i] = entries[i].index;
    }
    free(entries);
    free(room);
    return allocated ? PERCH_OK : FAIL_MEMORY(error);
}

size_t perch_tournament(size_t count, size_t size, perch_random *random) {
    size_t winner = perch_random_below(random, count);
    for (size_t drawn = 1; drawn < size; drawn++) {
        size_t rival = perch_random_below(random, count);
        winner = rival < winner ? rival : winner;
    }
    return winner;
}
