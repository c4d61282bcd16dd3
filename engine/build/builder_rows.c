/* Rows of blocks, and whether one holds up another.
 *
 * Rows come from a small catalogue of spacings, so the same ones recur from structure to structure, and a
 * model that reads rows as words meets each of them often. */
#include <math.h>

#include "base/number.h"
#include "build/builder.h"

#define LEAST_GAP 0.03     /* between neighbours in a row */
#define LEAST_CONTACT 0.08 /* anything narrower is a graze, and no row may have one */
#define LOAD_MARGIN 0.04   /* how far inside its supports a block's load must bear */
#define ROUND_FOOT 0.12

size_t row_patterns(row_pattern patterns[ROW_MOST_PATTERNS]) {
    static const double pitches[] = {0.3, 0.5, 0.6, 0.9, 1.2, 1.5, 1.8, 2.1, 2.7};
    static const double pair_pitches[] = {1.2, 1.8, 2.1, 2.7}, splits[] = {0.15, 0.3, 0.45, 0.7};
    size_t size = 0;
    patterns[size++] = (row_pattern){1, 0, 0};
    for (size_t i = 0; i < COUNT_OF(pitches); i++)
        for (int count = 2; count <= ROW_MOST_BLOCKS && (count - 1) * pitches[i] < 6.5; count++)
            patterns[size++] = (row_pattern){count, pitches[i], 0};
    for (size_t i = 0; i < COUNT_OF(pair_pitches); i++)
        for (size_t j = 0; j < COUNT_OF(splits) && 4 * splits[j] < pair_pitches[i] + 0.75; j++)
            for (int count = 2; count <= 4 && fabs(4 * splits[j] - pair_pitches[i]) > 0.01; count++)
                patterns[size++] = (row_pattern){count, pair_pitches[i], splits[j]};
    return size;
}

static row_block block_at(perch_type type, bool upright, double x, double *height) {
    perch_box box = perch_outline_bounds(perch_type_outline(type));
    double width = upright ? box.top - box.bottom : box.right - box.left;
    *height = upright ? box.right - box.left : box.top - box.bottom;
    double half_foot = type == PERCH_CIRCLE || type == PERCH_CIRCLE_SMALL ? ROUND_FOOT : width / 2;
    double lean = type == PERCH_TRIANGLE ? 0.15 : type == PERCH_CIRCLE ? 0.1 : 0;
    return (row_block){type, upright, x, width / 2, half_foot, x - lean, x + lean, 0};
}

double row_width(const block_row *row) {
    return 2 * (row->blocks[0].half_width - row->blocks[0].x);
}

static bool has_room(const block_row *row, double width) {
    for (const row_block *block = row->blocks + 1; block < row->blocks + row->count; block++)
        if (block->x - block[-1].x < block->half_width + block[-1].half_width + LEAST_GAP)
            return false;
    return row_width(row) <= width;
}

bool row_lay(block_row *row, perch_type type, bool upright, const row_pattern *pattern, double width) {
    row_block centred = block_at(type, upright, 0, &row->height);
    row->count = 0;
    for (int i = 0; i < pattern->count; i++) {
        for (int side = pattern->split > 0 ? -1 : 1; side <= 1; side += 2) {
            double x = (i - (pattern->count - 1) / 2.0) * pattern->pitch + side * pattern->split;
            row_block *block = &row->blocks[row->count];
            *block = centred;
            block->x = x;
            block->load_left += x;
            block->load_right += x;
            block->group = row->count++;
        }
    }
    return has_room(row, width);
}

bool row_swap(block_row *row, int index, perch_type type, bool upright, double width) {
    double height = 0;
    for (int i = 0; i < row->count; i++) {
        row_block *block = &row->blocks[i];
        bool is_swapped = i == index || i == row->count - 1 - index;
        if (is_swapped)
            *block = block_at(type, upright, block->x, &height);
        block->load_left = block->load_right = block->x;
    }
    return fabs(height - row->height) < 1e-6 && has_room(row, width);
}

static void join_groups(int *groups, int count, int kept, int merged) {
    for (int i = 0; i < count; i++)
        groups[i] = groups[i] == merged ? kept : groups[i];
}

static bool carry_block(block_row *lower, const block_row *upper, int index, int *groups, row_fit *fit) {
    const row_block *block = &upper->blocks[index];
    double first = INFINITY, last = -INFINITY;
    int supports = 0;
    for (int i = 0; i < lower->count; i++) {
        row_block *under = &lower->blocks[i];
        double left = fmax(block->x - block->half_foot, under->x - under->half_width);
        double right = fmin(block->x + block->half_foot, under->x + under->half_width);
        if (fabs(block->x - under->x) > block->half_width + under->half_width + LEAST_GAP)
            continue;
        if (right - left < LEAST_CONTACT)
            return false;
        supports++;
        first = fmin(first, left);
        last = fmax(last, right);
        under->load_left = fmin(under->load_left, (left + right) / 2);
        under->load_right = fmax(under->load_right, (left + right) / 2);
        fit->least_contact = fmin(fit->least_contact, right - left);
        join_groups(groups, 2 * ROW_MOST_BLOCKS, groups[index], groups[ROW_MOST_BLOCKS + i]);
    }
    fit->supports = supports > fit->supports ? supports : fit->supports;
    bool is_seesaw = last - first < 0.3 * 2 * block->half_foot;
    return supports <= PERCH_MAX_SUPPORTS && !is_seesaw && first <= block->load_left - LOAD_MARGIN &&
           last >= block->load_right + LOAD_MARGIN;
}

bool row_carry(block_row *lower, const block_row *upper, row_fit *fit) {
    int groups[2 * ROW_MOST_BLOCKS]; /* of the upper row, then of the lower, whose blocks start alone */
    for (int i = 0; i < 2 * ROW_MOST_BLOCKS; i++)
        groups[i] = i < upper->count ? upper->blocks[i].group : i;
    *fit = (row_fit){.least_contact = INFINITY};
    for (int i = 0; i < upper->count; i++)
        if (!carry_block(lower, upper, i, groups, fit))
            return false;
    const int *lower_groups = groups + ROW_MOST_BLOCKS;
    for (int i = 0; i < lower->count; i++) {
        int first = 0;
        while (lower_groups[first] != lower_groups[i])
            first++;
        lower->blocks[i].group = first;
        fit->groups += first == i;
        fit->idle += lower_groups[i] >= ROW_MOST_BLOCKS;
    }
    return true;
}
