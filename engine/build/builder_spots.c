/* Finding the free spots of any level: places on a flat top where a pig or TNT would rest. */
#include <math.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "build/builder.h"

#define SPOT_STEP 0.25
#define FINE_STEP 0.05
#define CLEARANCE 0.03
#define LEVEL_WITH 0.02 /* tops this close make one floor */
#define TOUCHING 0.06
#define WIDEST_FLOOR 40.0
#define YARD 1.5 /* how far beyond the pieces the ground is searched */

typedef struct finder {
    spot_list *list;
    const perch_piece *pieces;
    perch_box *boxes;
    size_t count;
    perch_piece piece;
    perch_box size;
} finder;

static bool has_flat_top(const perch_piece *piece) {
    perch_kind kind = perch_type_kind(piece->type);
    bool is_box = kind == PERCH_KIND_PLATFORM || (kind == PERCH_KIND_BLOCK && piece->type < PERCH_TRIANGLE);
    return is_box && fabs(remainder(piece->rotation, 90)) < 0.5;
}

static bool share_width(const perch_box *a, const perch_box *b, double least) {
    return fmin(a->right, b->right) - fmax(a->left, b->left) > least;
}

/* The part of a block's top under which it is held, so that a weight there does not tip it. */
static perch_box firm_part(const finder *f, size_t index) {
    perch_box box = f->boxes[index], firm = {INFINITY, box.bottom, -INFINITY, box.top};
    if (f->pieces[index].type == PERCH_PLATFORM || box.bottom < PERCH_GROUND_Y + TOUCHING)
        return box;
    for (const perch_box *under = f->boxes; under < f->boxes + f->count; under++) {
        if (fabs(box.bottom - under->top) < TOUCHING && share_width(&box, under, 0)) {
            firm.left = fmin(firm.left, fmax(box.left, under->left));
            firm.right = fmax(firm.right, fmin(box.right, under->right));
        }
    }
    return firm;
}

static bool is_floor_at(const finder *f, double x, double floor) {
    for (size_t i = 0; i < f->count; i++) {
        const perch_box *box = &f->boxes[i];
        if (fabs(box->top - floor) < LEVEL_WITH && x >= box->left && x <= box->right &&
            has_flat_top(&f->pieces[i]))
            return true;
    }
    return floor == PERCH_GROUND_Y;
}

/* The floor may have a crack under the middle, where two beams meet. */
static bool has_footing(const finder *f, double x, double floor) {
    for (int i = -2; i <= 2; i++)
        if (i != 0 && !is_floor_at(f, x + 0.35 * i * f->size.right, floor))
            return false;
    return true;
}

/* Counts what stands between a spot and the slingshot's side, and what is over it. False if it is taken. */
static bool survey(const finder *f, const perch_box *body, int *in_front, int *overhead) {
    for (size_t i = 0; i < f->count; i++) {
        const perch_box *box = &f->boxes[i];
        if (box->top < body->bottom + LEVEL_WITH - PERCH_REST_GAP)
            continue;
        bool is_level = box->bottom < body->top + CLEARANCE;
        if (is_level && share_width(box, body, -CLEARANCE))
            return false;
        if (perch_type_kind(f->pieces[i].type) != PERCH_KIND_BLOCK)
            continue;
        *in_front += is_level && box->right < body->left && box->right > body->left - 2;
        *overhead += !is_level && share_width(box, body, f->size.right) && box->bottom < body->top + 2.2;
    }
    return true;
}

static bool is_listed(const spot_list *list, const perch_piece *piece) {
    for (size_t i = 0; i < list->count; i++)
        if (list->spots[i].piece.x == piece->x && fabs(list->spots[i].piece.y - piece->y) < LEVEL_WITH)
            return true;
    return false;
}

/* False when out of memory. */
static bool consider(finder *f, double x, double floor) {
    free_spot spot = {.piece = f->piece};
    spot.piece.x = round(x * 100) / 100 + 0.0; /* adding 0 turns -0 into 0 */
    spot.piece.y = round((floor + PERCH_REST_GAP - f->size.bottom) * 1e6) / 1e6;
    perch_box body = perch_piece_bounds(&spot.piece);
    int in_front = 0, overhead = 0;
    if (!survey(f, &body, &in_front, &overhead) || !has_footing(f, x, floor) ||
        is_listed(f->list, &spot.piece))
        return true;
    spot.shelter = (fmin(in_front, 2) + 1.5 * fmin(overhead, 2)) / 5;
    spot.is_outdoors = floor == PERCH_GROUND_Y && overhead == 0;
    if (!array_reserve(&f->list->spots, &f->list->capacity, f->list->count + 1, sizeof spot))
        return false;
    f->list->spots[f->list->count++] = spot;
    return true;
}

/* Spots lie on a coarse grid. */
static bool search_floor(finder *f, double left, double right, double floor) {
    double first = ceil(fmax(left, (left + right - WIDEST_FLOOR) / 2) / SPOT_STEP);
    for (int i = 0; i * SPOT_STEP < WIDEST_FLOOR && (first + i) * SPOT_STEP <= right; i++)
        if (!consider(f, (first + i) * SPOT_STEP, floor))
            return false;
    return true;
}

/* Rooms and tops that are too narrow for the grid still have their middles. */
static bool search_middles(finder *f, size_t index) {
    const perch_box *box = &f->boxes[index];
    double wall = INFINITY, floor = PERCH_GROUND_Y;
    for (const perch_box *other = f->boxes; other < f->boxes + f->count; other++) {
        if (other->left > box->right && fabs(other->bottom - box->bottom) < LEVEL_WITH)
            wall = fmin(wall, other->left);
        if (fabs(box->bottom - other->top) < TOUCHING && share_width(box, other, 0))
            floor = fmax(floor, other->top);
    }
    bool is_room = wall - box->right < 1 && fabs(box->bottom - floor) < TOUCHING;
    if (is_room && !consider(f, FINE_STEP * round((box->right + wall) / 2 / FINE_STEP), floor))
        return false;
    return !has_flat_top(&f->pieces[index]) || box->right - box->left > 1 ||
           consider(f, f->pieces[index].x, box->top);
}

static bool search(finder *f, const perch_level *level) {
    perch_box all;
    if (!perch_level_bounds(level, false, &all))
        all = (perch_box){0, 0, 6, 0};
    for (size_t i = 0; i < f->count; i++)
        f->boxes[i] = perch_piece_bounds(&f->pieces[i]);
    for (size_t i = 0; i < f->count; i++) {
        if (f->boxes[i].top <= PERCH_GROUND_Y)
            continue;
        if (!search_middles(f, i))
            return false;
        perch_box firm = firm_part(f, i);
        if (has_flat_top(&f->pieces[i]) && firm.left < firm.right &&
            !search_floor(f, firm.left + CLEARANCE, firm.right - CLEARANCE, firm.top))
            return false;
    }
    return search_floor(f, all.left - YARD, all.right + YARD, PERCH_GROUND_Y);
}

bool spots_find(spot_list *list, const perch_level *level, perch_type type) {
    finder f = {.list = list, .pieces = perch_level_pieces(level), .count = perch_level_size(level)};
    f.piece = perch_piece_make(type, 0, 0);
    f.size = perch_piece_bounds(&f.piece);
    f.boxes = calloc(f.count + 1, sizeof *f.boxes);
    list->count = 0;
    bool searched = f.boxes && search(&f, level);
    free(f.boxes);
    return searched;
}
