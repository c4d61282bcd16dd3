/* What rests on what in any level, and whether each piece balances, by statics alone. */
#ifndef PERCH_BUILD_SUPPORT_H
#define PERCH_BUILD_SUPPORT_H

#include "perch/geometry.h"
#include "perch/physics.h"

#define SUPPORT_GROUND SIZE_MAX

/* Neighbours that share no more width than this stand side by side, since grids round and tools overlap. */
#define SUPPORT_SIDE_SLACK 0.025

/* Two edges that lie on each other, from `left` to `right`. A corner on an edge does not count. */
typedef struct support_contact {
    size_t lower; /* a body, or SUPPORT_GROUND */
    double left, right, slope;
} support_contact;

typedef struct support_body {
    perch_piece piece;
    perch_outline outline;
    perch_box box;
    bool is_box; /* its outline is its box */

    /* From support_link. */
    size_t first_contact, contact_count; /* what it rests on */
    size_t carried_count;                /* how many rest on it */
    size_t part; /* one body of the group that rests on each other; platforms join nothing */

    /* From support_balance. The load is its own weight and all that it carries. */
    double load, moment_x, moment_y;
    bool balances;
} support_body;

typedef struct support_graph {
    support_body *bodies;
    size_t *order; /* the movable bodies, from the lowest bottom up */
    size_t size, movable;
    support_contact *contacts;
    size_t contact_count, contact_capacity;
} support_graph;

/* These return false when out of memory. Free the graph either way. */
bool support_reserve(support_graph *graph, size_t capacity);
bool support_read(support_graph *graph, const perch_level *level); /* reserves, sorts and links */
void support_free(support_graph *graph);

support_body support_body_of(const perch_piece *piece);

/* How far `upper` must rise, or if negative fall, to touch `lower`; -INFINITY if they stand side by side. */
double support_lift(const support_body *upper, const support_body *lower);

/* Fills in `order`. */
void support_sort(support_graph *graph);

/* Finds the contacts of one body, after those of the bodies before it in the order. */
bool support_link_body(support_graph *graph, size_t index);

/* Finds the contacts and the parts of a sorted graph. */
bool support_link(support_graph *graph);

/* Passes the loads down a linked graph. Platforms always balance. */
void support_balance(support_graph *graph, const perch_rules *rules);

static inline bool support_is_fixed(const support_body *body) {
    return body->piece.type == PERCH_PLATFORM;
}

static inline double box_width(perch_box box) {
    return box.right - box.left;
}

static inline double box_height(perch_box box) {
    return box.top - box.bottom;
}

static inline double box_middle(perch_box box) {
    return (box.left + box.right) / 2;
}

/* Negative for a gap between them. */
static inline double box_shared_width(perch_box a, perch_box b) {
    return (a.right < b.right ? a.right : b.right) - (a.left > b.left ? a.left : b.left);
}

#endif
