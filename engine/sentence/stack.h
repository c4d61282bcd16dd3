/* Pieces dropped on one another, and whether they balance, by statics alone. */
#ifndef PERCH_SENTENCE_STACK_H
#define PERCH_SENTENCE_STACK_H

#include "sentence/word.h"

/* The weight that a piece bears, its own included, and the moments that give its centre. */
typedef struct load {
    double weight, moment_x, moment_y;
} load;

typedef struct stacked {
    profile shape;
    perch_type type;
    perch_material material;
    double x, y;
    perch_box box;
    size_t first_contact, contact_count;
    span base; /* from its leftmost contact to its rightmost */
    load carried;
} stacked;

typedef struct contact {
    span width;
    size_t lower; /* an index, or STACK_FIRM */
} contact;

#define STACK_FIRM SIZE_MAX /* the ground or a platform */

typedef struct stack {
    stacked *pieces;
    contact *contacts;
    size_t size, capacity, contact_count, contact_capacity;
    bool failed; /* memory ran out */
} stack;

void stack_free(stack *pile);

/* The y at which a shape dropped at x comes to lie on the first `count` pieces, or on the ground. */
double stack_landing(const stack *pile, size_t count, const profile *shape, double x);

/* The same, where the shape slides past pieces with which it shares no more width than `slack`. */
double stack_landing_past(const stack *pile, size_t count, const profile *shape, double x, double slack);

/* How far a landed piece must move sideways to be clear of a neighbour that it slid past. */
double stack_clearance(const stack *pile, const profile *shape, const perch_piece *piece, double slack);

/* The height of the highest of the first `count` pieces, or of the ground. */
double stack_top(const stack *pile, size_t count);

/* Returns false when out of memory. */
bool stack_push(stack *pile, const profile *shape, const perch_piece *piece);
void stack_truncate(stack *pile, size_t size);

/* Finds what the newest piece lies on among the first `count`. False if that is a pig, a slope or too
 * little to hold the piece's own weight. */
bool stack_find_support(stack *pile, size_t count);

/* Whether the newest piece sinks into a movable piece among the first `count`. */
bool stack_intrudes(const stack *pile, size_t count);

/* Whether the newest piece, in sliding past a movable neighbour, came to overlap it by more than a gap. */
bool stack_is_wedged(const stack *pile, size_t count);

/* Whether the newest piece sinks into any other by more than a gap. */
bool stack_is_crowded(const stack *pile);

/* Whether every piece holds its load with room to spare. Each movable one must have found its support. */
bool stack_balances(stack *pile, const perch_rules *rules);

#endif
