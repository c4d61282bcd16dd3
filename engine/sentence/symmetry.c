/* Finding the mirror lines of a level's structures, so that one word can place a pair of pieces. */
#include <math.h>
#include <stdlib.h>

#include "sentence/layout.h"

#define SAME_HEIGHT 0.06
#define SAME_AXIS 0.02
#define TWIN_DISTANCE 0.06
#define TWINNED_SHARE 0.6  /* of the blocks of two parts that mirror each other */
#define STRAY_DISTANCE 1.5 /* at which a pig on the ground still belongs to a structure */

/* What layout_structures found to be connected. Its entries follow one another. */
typedef struct part {
    entry *entries;
    size_t count, blocks, platforms;
    span width; /* of its bearing blocks, or failing those of all */
    size_t structure;
} part;

static bool is_bearing(const entry *item) {
    return item->piece.type < PERCH_TRIANGLE;
}

static double middle(span width) {
    return (width.left + width.right) / 2;
}

static bool are_level_twins(const entry *a, const entry *b) {
    return a->piece.type == b->piece.type && fabs(a->box.bottom - b->box.bottom) < SAME_HEIGHT &&
           fabs(a->box.top - b->box.top) < SAME_HEIGHT;
}

static part describe(entry *entries, size_t count) {
    part made = {entries, count, 0, 0, {INFINITY, -INFINITY}, entries->structure};
    for (size_t i = 0; i < count; i++) {
        made.blocks += is_bearing(&entries[i]);
        made.platforms += entries[i].piece.type == PERCH_PLATFORM;
    }
    for (size_t i = 0; i < count; i++)
        if (made.blocks == 0 || is_bearing(&entries[i]))
            made.width = (span){fmin(made.width.left, entries[i].box.left),
                                fmax(made.width.right, entries[i].box.right)};
    return made;
}

static bool mirror_each_other(const part *a, const part *b) {
    if (a->blocks == 0 || b->blocks == 0 || a->platforms > 0 || b->platforms > 0)
        return false;
    const double axis = (middle(a->width) + middle(b->width)) / 2;
    size_t twinned = 0;
    for (const entry *one = a->entries; one < a->entries + a->count; one++) {
        bool has_twin = false;
        for (const entry *other = b->entries; !has_twin && other < b->entries + b->count; other++)
            has_twin =
                are_level_twins(one, other) && fabs(one->piece.x + other->piece.x - 2 * axis) < TWIN_DISTANCE;
        twinned += has_twin && is_bearing(one);
    }
    return (double)twinned >= TWINNED_SHARE * (double)(a->blocks > b->blocks ? a->blocks : b->blocks);
}

static bool are_level(const part *a, const part *b) {
    return a->entries->structure_bottom == b->entries->structure_bottom;
}

/* Two parts that mirror each other make one structure with all that stands between them. */
static void join_mirrored(part *parts, size_t count) {
    for (size_t first = 0; first < count; first++) {
        size_t last = first;
        for (size_t i = first + 1; i < count && are_level(&parts[first], &parts[i]); i++) {
            if (parts[i].width.right - parts[first].width.left > 2 * FARTHEST_OFFSET)
                break;
            if (mirror_each_other(&parts[first], &parts[i]))
                last = i;
        }
        for (size_t i = first + 1; i <= last; i++)
            parts[i].structure = parts[first].structure;
    }
}

static bool is_stray(const part *one) {
    return one->blocks == 0 && one->platforms == 0;
}

static void join_strays(part *parts, size_t count) {
    for (part *stray = parts; stray < parts + count; stray++) {
        double nearest = STRAY_DISTANCE;
        for (const part *other = parts; is_stray(stray) && other < parts + count; other++) {
            const double gap =
                fmax(other->width.left - stray->width.right, stray->width.left - other->width.right);
            if (!is_stray(other) && other->platforms == 0 && are_level(stray, other) && gap < nearest) {
                nearest = gap;
                stray->structure = other->structure;
            }
        }
    }
}

/* The middle of the pieces of this one's type and height. */
static double row_middle(const part *whole, const entry *item) {
    span row = {item->piece.x, item->piece.x};
    for (const entry *other = whole->entries; other < whole->entries + whole->count; other++)
        if (are_level_twins(item, other))
            row = (span){fmin(row.left, other->piece.x), fmax(row.right, other->piece.x)};
    return middle(row);
}

/* Each block votes for the middle of its row. Of axes with equal votes, the most central wins. */
static double find_axis(const part *whole) {
    for (entry *item = whole->entries; item < whole->entries + whole->count; item++)
        item->axis = whole->blocks == 0 || is_bearing(item) ? row_middle(whole, item) : NAN;
    double best = middle(whole->width), best_score = 0;
    for (const entry *item = whole->entries; item < whole->entries + whole->count; item++) {
        double score = 1 / (2 + fabs(item->axis - middle(whole->width)));
        for (const entry *other = whole->entries; other < whole->entries + whole->count; other++)
            score += fabs(other->axis - item->axis) < SAME_AXIS;
        if (score > best_score) {
            best = item->axis;
            best_score = score;
        }
    }
    return best;
}

static size_t structure_end(const entry *entries, size_t count, size_t first) {
    size_t end = first;
    while (end < count && entries[end].structure == entries[first].structure)
        end++;
    return end;
}

static int by_structure(const void *first, const void *second) {
    const entry *a = first, *b = second;
    if (a->structure != b->structure)
        return a->structure < b->structure ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

bool layout_symmetries(entry *entries, size_t count) {
    part *parts = calloc(count + 1, sizeof *parts);
    if (!parts)
        return false;
    layout_sort(entries, count);
    size_t part_count = 0;
    for (size_t first = 0; first < count; first += parts[part_count++].count)
        parts[part_count] = describe(entries + first, structure_end(entries, count, first) - first);
    join_mirrored(parts, part_count);
    join_strays(parts, part_count);
    for (const part *each = parts; each < parts + part_count; each++)
        for (size_t i = 0; i < each->count; i++)
            each->entries[i].structure = each->structure;
    free(parts);

    qsort(entries, count, sizeof *entries, by_structure);
    for (size_t first = 0, end; first < count; first = end) {
        end = structure_end(entries, count, first);
        const part whole = describe(entries + first, end - first);
        const double axis = find_axis(&whole);
        for (size_t i = first; i < end; i++)
            entries[i].axis = axis;
    }
    return true;
}
