#include "sentence/layout.h"

#include <math.h>
#include <stdlib.h>

/* Bottom edges this close make one row. It is under the thinnest block, so no row holds its own support. */
#define ROW_SPREAD 0.1
#define TOUCHING 0.05

static bool is_platform(const entry *item) {
    return item->piece.type == PERCH_PLATFORM;
}

static bool share_width(const perch_box *a, const perch_box *b, double least) {
    return fmin(a->right, b->right) - fmax(a->left, b->left) > least;
}

static bool is_under(const entry *lower, const entry *upper) {
    return lower->piece.y < upper->piece.y && share_width(&lower->box, &upper->box, PERCH_TOUCH_TOLERANCE);
}

static int order_of(double a, double b) {
    return (a > b) - (a < b);
}

/* ---- Structures ---- */

static size_t root_of(entry *entries, size_t i) {
    while (entries[i].structure != i)
        i = entries[i].structure = entries[entries[i].structure].structure;
    return i;
}

static void join(entry *entries, size_t a, size_t b) {
    size_t first = root_of(entries, a), second = root_of(entries, b);
    entries[first > second ? first : second].structure = first < second ? first : second;
}

/* A piece belongs with everything under it, down to the platform that it stands over. */
static void join_downward(entry *entries, size_t count, size_t upper) {
    double floor = -INFINITY;
    for (size_t i = 0; i < count; i++)
        if (is_platform(&entries[i]) && is_under(&entries[i], &entries[upper]))
            floor = fmax(floor, entries[i].box.top);
    for (size_t i = 0; i < count; i++)
        if (is_under(&entries[i], &entries[upper]) && entries[i].box.top >= floor - TOUCHING)
            join(entries, i, upper);
}

static void join_touching_platforms(entry *entries, size_t one) {
    const perch_box *box = &entries[one].box;
    for (size_t i = 0; i < one; i++)
        if (is_platform(&entries[i]) && share_width(&entries[i].box, box, -TOUCHING) &&
            fmin(entries[i].box.top, box->top) - fmax(entries[i].box.bottom, box->bottom) > -TOUCHING)
            join(entries, i, one);
}

/* The axis is the middle of the lowest row of blocks, or failing that of the whole. */
static void place_axis(entry *entries, size_t count, size_t structure, double step) {
    double bottom = INFINITY, lowest_block = INFINITY;
    for (size_t i = structure; i < count; i++) {
        if (entries[i].structure != structure)
            continue;
        bottom = fmin(bottom, entries[i].box.bottom);
        if (perch_type_kind(entries[i].piece.type) == PERCH_KIND_BLOCK)
            lowest_block = fmin(lowest_block, entries[i].box.bottom);
    }
    span base = {INFINITY, -INFINITY};
    for (size_t i = structure; i < count; i++) {
        bool counts = isinf(lowest_block) || (perch_type_kind(entries[i].piece.type) == PERCH_KIND_BLOCK &&
                                              entries[i].box.bottom < lowest_block + ROW_SPREAD);
        if (entries[i].structure == structure && counts)
            base = (span){fmin(base.left, entries[i].piece.x), fmax(base.right, entries[i].piece.x)};
    }
    for (size_t i = structure; i < count; i++) {
        if (entries[i].structure == structure) {
            /* All that stand on the ground or on a hill are level, and so go from left to right. */
            entries[i].structure_bottom = bottom < PERCH_GROUND_Y + ROW_SPREAD ? PERCH_GROUND_Y : bottom;
            entries[i].axis = round((base.left + base.right) / 2 / step) * step;
        }
    }
}

void layout_structures(entry *entries, size_t count, double step) {
    for (size_t i = 0; i < count; i++)
        entries[i].structure = i;
    for (size_t i = 0; i < count; i++)
        if (is_platform(&entries[i]))
            join_touching_platforms(entries, i);
        else
            join_downward(entries, count, i);
    for (size_t i = 0; i < count; i++)
        entries[i].structure = root_of(entries, i);
    for (size_t i = 0; i < count; i++)
        if (entries[i].structure == i)
            place_axis(entries, count, i, step);
}

/* ---- Rows ---- */

static int by_bottom(const void *first, const void *second) {
    const entry *a = first, *b = second;
    int order = order_of(a->structure_bottom, b->structure_bottom);
    order = order ? order : order_of(a->axis, b->axis);
    order = order ? order : order_of((double)a->structure, (double)b->structure);
    order = order ? order : b->is_terrain - a->is_terrain;
    order = order ? order : order_of(a->box.bottom, b->box.bottom);
    return order ? order : order_of((double)a->index, (double)b->index);
}

static int by_x(const void *first, const void *second) {
    const entry *a = first, *b = second;
    int order = order_of(a->piece.x, b->piece.x);
    order = order ? order : order_of(a->piece.y, b->piece.y);
    return order ? order : order_of((double)a->index, (double)b->index);
}

static bool is_loose(const entry *item) {
    perch_kind kind = perch_type_kind(item->piece.type);
    return kind == PERCH_KIND_PIG || kind == PERCH_KIND_TNT;
}

static int loose_last(const void *first, const void *second) {
    int order = is_loose(first) - is_loose(second);
    return order ? order : by_x(first, second);
}

static bool in_same_row(const entry *first, const entry *next) {
    if (next->structure != first->structure || next->is_terrain != first->is_terrain)
        return false;
    return first->is_terrain || next->box.bottom - first->box.bottom < ROW_SPREAD;
}

static void mark_terrain(entry *entries, size_t count) {
    for (size_t i = 0; i < count; i++) {
        entry *item = &entries[i];
        item->is_terrain = is_platform(item);
        for (size_t j = 0; item->is_terrain && j < count; j++)
            if (entries[j].structure == item->structure && !is_platform(&entries[j]))
                item->is_terrain = !is_under(&entries[j], item);
    }
}

/* A piece that is sunk into a platform's top could otherwise share its row, and fall past it. */
static size_t row_end(const entry *entries, size_t count, size_t first) {
    size_t end = first + 1;
    for (; end < count && in_same_row(&entries[first], &entries[end]); end++)
        for (size_t i = first; i < end && !is_platform(&entries[end]); i++)
            if (is_platform(&entries[i]) && is_under(&entries[i], &entries[end]) &&
                entries[i].box.top < entries[end].piece.y)
                return end;
    return end;
}

void layout_sort(entry *entries, size_t count) {
    qsort(entries, count, sizeof *entries, by_bottom);
}

void layout_rows(entry *entries, size_t count, perch_codec_kind kind) {
    if (kind != PERCH_CODEC_PAPER)
        mark_terrain(entries, count);
    layout_sort(entries, count);
    /* Pigs and TNT as words of their own keep a structure's rows few, and let them go with any row. */
    bool apart = kind == PERCH_CODEC_STRUCTURES;
    size_t row = 0;
    for (size_t first = 0, end; first < count; first = end) {
        end = row_end(entries, count, first);
        qsort(entries + first, end - first, sizeof *entries, apart ? loose_last : by_x);
        for (size_t i = first; i < end; i++) {
            row += i == first || (apart && is_loose(&entries[i]));
            entries[i].row = row;
        }
    }
}
