/* A repair stacks a level's pieces again from the lowest up. Each takes the cheapest place in which all so
 * far balance, so every stacking is sound. A search then varies what each piece wishes for, which lets an
 * early piece make room for a later one, and a simulation has the last word. */
#ifndef PERCH_BUILD_REPAIR_H
#define PERCH_BUILD_REPAIR_H

#include <math.h>

#include "build/prop.h"
#include "build/support.h"
#include "perch/random.h"

#define REPAIR_PROP SIZE_MAX /* in place of a piece's index */

#define REPAIR_GAP 0.012 /* between a changed piece and any other */

/* What changes cost. A piece that ends within REPAIR_NEAR of its place still looks the same. */
#define REPAIR_NEAR 0.295
#define COST_OF_TOUCHING 0.02
#define COST_BY_DISTANCE 0.5
#define COST_OF_STRAYING 1.0
#define COST_OF_PROP 0.33 /* for each of its blocks */
#define COST_OF_REMOVAL 1.7
#define COST_OF_LOST_PIG 5.0

/* How little a piece is believed. Each simulation in which it is among the first to fall raises this. */
typedef enum repair_doubt {
    DOUBT_NONE,    /* it kept still in simulation, so it may stay where statics sees no reason why */
    DOUBT_USUAL,   /* it must balance */
    DOUBT_EXACT,   /* and rest at the exact gap */
    DOUBT_MARGIN,  /* and balance with room to spare */
    DOUBT_WIDE,    /* with more room */
    DOUBT_HOPELESS /* it is removed */
} repair_doubt;

typedef struct repair_wish {
    double dx, dy; /* from its place in the given level */
    double delay;  /* it is stacked as though it were this much higher */
    int props;     /* the fewest that it will take */
    double side;   /* from -1 to 1: where it would like the first of them */
    bool settles;  /* it comes to rest at the exact gap, even where it might have stayed */
} repair_wish;

/* Placing one piece. */
typedef struct repair_step {
    size_t piece;
    double key;              /* steps are in the order of this */
    size_t bodies, contacts; /* in the graph before it */
    double cost;
} repair_step;

typedef struct repair_origin {
    size_t piece;
    bool is_unmoved;
    bool is_excused; /* from balancing */
    double rise;     /* how far the simulation will lift it, as it parts pieces that lie too close */
} repair_origin;

/* Platforms come first in the graph, and then the other bodies as they were stacked. */
typedef struct repair_stack {
    support_graph graph;
    repair_origin *origins; /* for each body */
    repair_wish *wishes;    /* for each piece */
    repair_step *steps;     /* for each movable piece */
    double cost;
} repair_stack;

typedef struct repair_job {
    const perch_context *context;
    const perch_rules *rules;
    support_graph given;
    perch_box ground;
    support_body post;    /* of the slingshot; only its shape is set */
    bool *is_intruder;    /* for each piece: it is sunk into another, and carries nothing */
    repair_doubt *doubts; /* for each piece */
    size_t capacity;      /* of a stack's bodies */
    size_t *nearby;       /* the bodies that the piece in hand could meet */
    size_t nearby_count;
    prop_table props;
    perch_random random;
    double work; /* bodies visited so far, which stands for time and does not depend on the machine */
    bool out_of_memory;
} repair_job;

/* ---- Stacks (repair_stack.c) ---- */

/* False when out of memory. Free it either way. */
bool restack_open(repair_stack *stack, const repair_job *job);
void restack_free(repair_stack *stack);
void restack_copy(repair_job *job, repair_stack *to, const repair_stack *from);
void restack_push(repair_job *job, repair_stack *stack, const support_body *body, repair_origin origin);
void restack_cut(repair_stack *stack, size_t bodies, size_t contacts);
bool restack_balances(repair_job *job, repair_stack *stack);

/* Stacks again after a change of wishes, from step `first` or from wherever the order now differs. It gives
 * up, with an infinite cost, once the cost passes `limit`. */
void restack_rebuild(repair_job *job, repair_stack *stack, size_t first, double limit);

/* ---- A body among the nearby ones (repair_nearby.c) ---- */

/* How far two bodies sink into each other, or less than 0 for a gap. */
double repair_depth(const support_body *a, const support_body *b);
bool repair_is_clear(repair_job *job, const repair_stack *stack, const support_body *body,
                     repair_origin origin);

/* The lift, up to `most`, that lays a body on the highest thing beneath it. */
double repair_highest_lift(repair_job *job, const repair_stack *stack, const support_body *body, double most);

/* ---- Placing one piece (repair_place.c) ---- */

double repair_cost_of_move(const perch_piece *from, const perch_piece *to);

/* Puts the piece on the stack, with any props, or leaves it out. Gives the cost. */
double repair_place(repair_job *job, repair_stack *stack, size_t piece);

/* ---- The search (repair_search.c) ---- */

/* Leaves in `best` the cheapest stacking that so much work finds. The others are scratch. */
void repair_search(repair_job *job, repair_stack *best, repair_stack *current, repair_stack *trial,
                   double work);

#endif
