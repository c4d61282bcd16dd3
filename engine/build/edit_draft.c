/* A draft of an edit, and how it settles. Pieces come to rest from the lowest up, each on those before it, so
 * one that is put under others lifts them, and one that is taken away lets them down. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "build/edit.h"

enum { MOST_ADDED = 200, MOST_PLATFORMS = 40, MOST_PRUNINGS = 4 };

#define TOUCH 0.06        /* a change this near a piece disturbs it */
#define UNMOVED 0.003     /* a piece that would rest this near where it is stays there */
#define LOCKED_SLACK 0.02 /* and a locked one, this near */
#define LEAST_GAP 0.01    /* between a changed piece and any other */

static bool is_same_piece(const perch_piece *a, const perch_piece *b) {
    return a->type == b->type && a->material == b->material && a->x == b->x && a->y == b->y &&
           a->rotation == b->rotation && a->scale_x == b->scale_x && a->scale_y == b->scale_y;
}

static bool is_locked(const perch_piece *piece, const perch_level *locked) {
    for (size_t i = locked ? perch_level_size(locked) : 0; i-- > 0;)
        if (is_same_piece(piece, &perch_level_pieces(locked)[i]))
            return true;
    return false;
}

bool draft_open(draft *plan, const perch_level *level, const perch_edit_options *options,
                perch_random *random) {
    size_t size = perch_level_size(level), capacity = size + MOST_ADDED;
    *plan = (draft){.options = options,
                    .random = random,
                    .capacity = capacity,
                    .slots = malloc(capacity * sizeof *plan->slots),
                    .slot_of = malloc(capacity * sizeof *plan->slot_of),
                    .changes = malloc(4 * capacity * sizeof *plan->changes),
                    .locked = calloc(size + 1, sizeof *plan->locked),
                    .chosen = calloc(size + 1, sizeof *plan->chosen)};
    if (!plan->slots || !plan->slot_of || !plan->changes || !plan->locked || !plan->chosen ||
        !support_read(&plan->before, level) || !support_reserve(&plan->after, capacity))
        return false;
    support_balance(&plan->before, &options->rules);
    for (size_t i = 0; i < size; i++)
        plan->locked[i] = is_locked(&plan->before.bodies[i].piece, options->locked);
    return true;
}

void draft_free(draft *plan) {
    support_free(&plan->before);
    support_free(&plan->after);
    free(plan->slots);
    free(plan->slot_of);
    free(plan->changes);
    free(plan->locked);
    free(plan->chosen);
}

void draft_reset(draft *plan) {
    plan->size = plan->before.size;
    plan->prunes = false;
    memset(plan->chosen, 0, plan->size * sizeof *plan->chosen);
    for (size_t i = 0; i < plan->size; i++)
        plan->slots[i] = (draft_slot){.piece = plan->before.bodies[i].piece};
}

/* Keeps level files free of the dust that arithmetic leaves. The sum turns -0 into 0. */
static double rounded(double coordinate) {
    return round(coordinate * 1e6) / 1e6 + 0.0;
}

void draft_change(draft *plan, size_t index, perch_piece piece) {
    draft_slot *slot = &plan->slots[index];
    piece.x = piece.x == slot->piece.x ? piece.x : rounded(piece.x);
    piece.y = piece.y == slot->piece.y ? piece.y : rounded(piece.y);
    slot->changed |= !is_same_piece(&slot->piece, &piece);
    slot->piece = piece;
}

void draft_add(draft *plan, perch_piece piece) {
    if (plan->size < plan->capacity) {
        plan->slots[plan->size] = (draft_slot){.changed = true};
        draft_change(plan, plan->size++, piece);
    }
}

void draft_remove_chosen(draft *plan) {
    for (size_t i = 0; i < plan->before.size; i++)
        plan->slots[i].gone |= plan->chosen[i];
}

void draft_shift_chosen(draft *plan, double dx, double dy) {
    for (size_t i = 0; i < plan->before.size; i++) {
        if (!plan->chosen[i])
            continue;
        perch_piece piece = plan->slots[i].piece;
        piece.x += dx;
        piece.y += dy;
        draft_change(plan, i, piece);
    }
}

static bool is_original(const draft *plan, size_t slot) {
    return slot < plan->before.size;
}

/* A piece that only changed its material is where it was. */
static bool has_moved(const draft *plan, size_t slot) {
    if (!is_original(plan, slot))
        return true;
    perch_piece was = plan->before.bodies[slot].piece;
    was.material = plan->slots[slot].piece.material;
    return !is_same_piece(&was, &plan->slots[slot].piece);
}

/* Fills `after` from the slots, and lists the changes. Gives their number. */
static size_t gather(draft *plan) {
    size_t changes = 0;
    plan->after.size = 0;
    for (size_t i = 0; i < plan->size; i++) {
        const draft_slot *slot = &plan->slots[i];
        bool moved = slot->changed && has_moved(plan, i);
        if (is_original(plan, i) && (moved || slot->gone))
            plan->changes[changes++] = plan->before.bodies[i].box;
        if (slot->gone)
            continue;
        support_body *body = &plan->after.bodies[plan->after.size];
        *body = slot->changed ? support_body_of(&slot->piece) : plan->before.bodies[i];
        plan->slot_of[plan->after.size++] = i;
        if (moved)
            plan->changes[changes++] = body->box;
    }
    support_sort(&plan->after);
    return changes;
}

static bool is_near(perch_box box, const perch_box *changes, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (changes[i].top > box.bottom - TOUCH && changes[i].bottom < box.top &&
            box_shared_width(box, changes[i]) > 0)
            return true;
    return false;
}

/* How far the body at this place in the order must rise, or if negative fall, to come to rest. */
static double lift_to_rest(const support_graph *graph, size_t place) {
    const support_body *body = &graph->bodies[graph->order[place]];
    double lift = PERCH_GROUND_Y - body->box.bottom;
    for (size_t i = 0; i < graph->size; i++)
        if (support_is_fixed(&graph->bodies[i]) && graph->bodies[i].piece.y < body->box.top)
            lift = fmax(lift, support_lift(body, &graph->bodies[i]));
    for (size_t i = place; i-- > 0;) {
        const support_body *lower = &graph->bodies[graph->order[i]];
        if (lower->box.top - body->box.bottom > lift)
            lift = fmax(lift, support_lift(body, lower));
    }
    return lift + PERCH_REST_GAP;
}

/* False if a locked piece would have to move. */
static bool come_to_rest(draft *plan, size_t changes) {
    support_graph *graph = &plan->after;
    for (size_t place = 0; place < graph->movable; place++) {
        support_body *body = &graph->bodies[graph->order[place]];
        size_t slot = plan->slot_of[graph->order[place]];
        if (!is_near(body->box, plan->changes, changes))
            continue;
        plan->slots[slot].disturbed = true;
        double lift = lift_to_rest(graph, place);
        if (is_original(plan, slot) && plan->locked[slot]) {
            if (fabs(lift) > LOCKED_SLACK)
                return false;
        } else if (fabs(lift) > (plan->slots[slot].changed ? 1e-6 : UNMOVED)) {
            perch_piece piece = body->piece;
            piece.y += lift;
            draft_change(plan, slot, piece);
            plan->changes[changes++] = body->box;
            *body = support_body_of(&plan->slots[slot].piece);
            plan->changes[changes++] = body->box;
        }
    }
    return true;
}

/* Pieces that were as close before the edit may stay so. */
static bool crowds_another(const draft *plan, size_t index) {
    const support_body *body = &plan->after.bodies[index];
    for (size_t i = 0; i < plan->after.size; i++) {
        const support_body *other = &plan->after.bodies[i];
        if (other->box.bottom - body->box.top > LEAST_GAP || body->box.bottom - other->box.top > LEAST_GAP ||
            box_shared_width(body->box, other->box) < -LEAST_GAP || i == index ||
            (support_is_fixed(body) && support_is_fixed(other)))
            continue;
        double depth = perch_outline_depth(&body->outline, &other->outline), allowed = -LEAST_GAP;
        size_t first = plan->slot_of[index], second = plan->slot_of[i];
        if (depth > allowed && is_original(plan, first) && is_original(plan, second))
            allowed = 1e-5 + perch_outline_depth(&plan->before.bodies[first].outline,
                                                 &plan->before.bodies[second].outline);
        if (depth > fmax(allowed, -LEAST_GAP))
            return true;
    }
    return false;
}

static bool fits(const draft *plan, size_t index) {
    const perch_edit_options *options = plan->options;
    perch_box box = plan->after.bodies[index].box;
    return box.left >= options->left && box.right <= options->right && box.top <= options->top &&
           box.top > PERCH_GROUND_Y + TOUCH && !crowds_another(plan, index);
}

/* Statics cannot see why some pieces of people's levels stand, so those are trusted until disturbed. */
static bool is_sound(const draft *plan, size_t index) {
    size_t slot = plan->slot_of[index];
    if (plan->slots[slot].changed && has_moved(plan, slot) && !fits(plan, index))
        return false;
    return plan->after.bodies[index].balances ||
           (is_original(plan, slot) && !plan->before.bodies[slot].balances && !plan->slots[slot].disturbed);
}

static bool changes_only_unlocked(const draft *plan) {
    bool changes = false;
    for (size_t i = 0; i < plan->size; i++) {
        const draft_slot *slot = &plan->slots[i];
        if (!is_original(plan, i)) {
            changes |= !slot->gone;
        } else if (slot->gone ||
                   (slot->changed && !is_same_piece(&slot->piece, &plan->before.bodies[i].piece))) {
            if (plan->locked[i])
                return false;
            changes = true;
        }
    }
    return changes;
}

static bool has_kind(const support_graph *graph, perch_kind kind) {
    for (size_t i = 0; i < graph->size; i++)
        if (perch_type_kind(graph->bodies[i].piece.type) == kind)
            return true;
    return false;
}

/* Scripts take it for granted that a level has blocks and pigs, so the last of each stays. */
static bool keeps_kind(const draft *plan, perch_kind kind) {
    return has_kind(&plan->after, kind) || !has_kind(&plan->before, kind);
}

static bool is_within_limits(const draft *plan) {
    size_t movable = plan->after.movable, fixed = plan->after.size - movable;
    return plan->after.size <= PERCH_MAX_PIECES && keeps_kind(plan, PERCH_KIND_BLOCK) &&
           keeps_kind(plan, PERCH_KIND_PIG) &&
           (movable <= (size_t)plan->options->max_pieces || movable <= plan->before.movable) &&
           (fixed <= MOST_PLATFORMS || fixed <= plan->before.size - plan->before.movable);
}

bool draft_settle(draft *plan) {
    for (int round = 0; round < MOST_PRUNINGS; round++) {
        size_t changes = gather(plan);
        if (!is_within_limits(plan) || !come_to_rest(plan, changes))
            return false;
        support_sort(&plan->after);
        plan->out_of_memory |= !support_link(&plan->after);
        if (plan->out_of_memory)
            return false;
        support_balance(&plan->after, &plan->options->rules);
        bool is_settled = true;
        for (size_t i = 0; i < plan->after.size; i++) {
            if (is_sound(plan, i))
                continue;
            if (!plan->prunes)
                return false;
            plan->slots[plan->slot_of[i]].gone = true;
            is_settled = false;
        }
        if (is_settled)
            return changes_only_unlocked(plan);
    }
    return false;
}

perch_status draft_write(const draft *plan, perch_level *level, perch_error *error) {
    for (size_t i = plan->before.size; i-- > 0;) {
        if (plan->slots[i].gone)
            perch_level_remove(level, i);
        else if (plan->slots[i].changed)
            TRY(perch_level_set(level, i, &plan->slots[i].piece, error));
    }
    for (size_t i = plan->before.size; i < plan->size; i++)
        if (!plan->slots[i].gone)
            TRY(perch_level_add(level, &plan->slots[i].piece, error));
    return PERCH_OK;
}
