/* What the edits share. An edit reads the level as it was, and notes its changes in a draft. The draft then
 * settles: it lets pieces come to rest, and is accepted only if they balance. */
#ifndef PERCH_BUILD_EDIT_H
#define PERCH_BUILD_EDIT_H

#include "build/support.h"
#include "perch/edit.h"

#define EDIT_NONE SIZE_MAX
#define EDIT_CLEARANCE 0.02 /* between neighbours, since the game pushes apart shapes that are closer */
#define EDIT_ALIGNED 0.04   /* places this close look the same */

/* A piece of the draft. The first slots are the level's own pieces, in order. */
typedef struct draft_slot {
    perch_piece piece;
    bool changed, gone;
    bool disturbed; /* something that it touched has changed */
} draft_slot;

typedef struct draft {
    const perch_edit_options *options;
    perch_random *random;
    support_graph before, after;
    draft_slot *slots;
    size_t size, capacity;
    size_t *slot_of;    /* for each body of `after` */
    perch_box *changes; /* where pieces were and are */
    bool *locked;       /* for each body of `before` */
    bool *chosen;       /* likewise: those that the edit in hand works on */
    bool prunes;        /* what would fall is removed, instead of the edit being refused */
    bool out_of_memory;
} draft;

/* ---- The draft (edit_draft.c) ---- */

/* False when out of memory. Free it either way. */
bool draft_open(draft *plan, const perch_level *level, const perch_edit_options *options,
                perch_random *random);
void draft_free(draft *plan);
void draft_reset(draft *plan);

void draft_add(draft *plan, perch_piece piece);
void draft_change(draft *plan, size_t index, perch_piece piece);

/* These act on the chosen pieces. */
void draft_remove_chosen(draft *plan);
void draft_shift_chosen(draft *plan, double dx, double dy);

bool draft_settle(draft *plan);
perch_status draft_write(const draft *plan, perch_level *level, perch_error *error);

/* ---- Choosing (edit_choice.c) ---- */

static inline bool draft_chance(const draft *plan, double probability) {
    return perch_random_uniform(plan->random) < probability;
}

static inline size_t draft_below(const draft *plan, size_t bound) {
    return perch_random_below(plan->random, bound);
}

static inline double draft_between(const draft *plan, double low, double high) {
    return perch_random_between(plan->random, low, high);
}

static inline double draft_side(const draft *plan) {
    return draft_chance(plan, 0.5) ? 1 : -1;
}

/* An unlocked piece of one kind, or of any with PERCH_KIND_COUNT. EDIT_NONE if there is none. */
size_t draft_pick(const draft *plan, perch_kind kind);

/* As draft_pick of any kind, but rare kinds get their turn. */
size_t draft_pick_fairly(const draft *plan);

/* Each adds to the chosen pieces. Kin is a piece alone, with its twin, or with its like in its row or part.
 */
void draft_choose_kin(draft *plan, size_t index);
void draft_choose_row(draft *plan, size_t index);
void draft_choose_part(draft *plan, size_t index);
void draft_choose_loads(draft *plan);   /* all that the chosen pieces carry */
void draft_choose_terrain(draft *plan); /* the platforms that they rest on, and all on those */
perch_box draft_chosen_bounds(const draft *plan);

/* A place for something: `floor` is the height of the surface at `x`. */
typedef struct site {
    double x, floor, rotation;
    size_t bearer; /* EDIT_NONE on the ground */
} site;

site draft_pick_site(const draft *plan, double width);

/* A step sideways from x: of any size from a hair to several units, and often to a round number. */
double draft_pick_step(const draft *plan, double x);

/* Often that of the piece at `index`, which may be EDIT_NONE. */
perch_material draft_pick_material(const draft *plan, size_t index);

/* ---- Shapes (edit_shapes.c) ---- */

perch_piece edit_piece(perch_type type, double rotation, perch_material material);

/* The piece with its middle at x and its bottom at a resting height above `floor`. */
perch_piece edit_placed(perch_piece piece, double x, double floor);
perch_piece edit_reflected(perch_piece piece, double axis);
perch_box edit_part_bounds(const support_graph *graph, size_t index);

/* The piece of its part that is its mirror image about `axis`, which may be itself; or EDIT_NONE. */
size_t edit_twin(const support_graph *graph, size_t index, double axis);

/* From the leftmost to the rightmost side of what a body rests on; its own box on the ground. */
perch_box edit_bearers_bounds(const support_graph *graph, size_t index);

/* Fills in each body's share of the mess (edit_mess.c). False when out of memory. */
bool edit_find_mess(const support_graph *graph, double *shares);

/* ---- The edits. Each returns false if it found nothing to work on. ---- */

bool edit_add(draft *plan);
bool edit_pig(draft *plan);
bool edit_tnt(draft *plan);
bool edit_remove(draft *plan);
bool edit_nudge(draft *plan);
bool edit_move(draft *plan);
bool edit_swap(draft *plan);
bool edit_repaint(draft *plan);
bool edit_tidy(draft *plan);

bool edit_frame(draft *plan);
bool edit_bridge(draft *plan);
bool edit_shift(draft *plan);
bool edit_raise(draft *plan);
bool edit_widen(draft *plan);
bool edit_mirror(draft *plan);
bool edit_graft(draft *plan);

bool edit_platform(draft *plan);
bool edit_slope(draft *plan);
bool edit_resize_platform(draft *plan, size_t index);

#endif
