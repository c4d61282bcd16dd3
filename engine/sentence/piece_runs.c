#include "sentence/piece_runs.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"

#define PAIR_TOLERANCE 0.045
#define HILL_TOLERANCE 0.1
/* More than the spread of a row, so that what lies on a loose piece comes after it. */
#define LOOSE_DEPTH 0.12

static double snap(double value, double step) {
    return round(value / step) * step;
}

static double on_whole_and_fraction(piece_word_kind whole, double value) {
    const double snapped = snap(value, PIECE_GRID), start = piece_word_nearest(whole, floor(snapped + 1e-9));
    return start + fmin(fmax(snapped - start, 0), 1 - PIECE_GRID);
}

static void describe_rotation(run_form *form, double rotation) {
    const double period = piece_period(form->type);
    rotation = fmod(rotation, period);
    const double turn = snap(rotation, piece_turn_step(form->type));
    form->turn = fmod(turn + period, period);
    form->tilt = snap(rotation - turn, 5) + 0.0;
}

static bool is_hill(const entry *item, const run_form *form) {
    const bool is_tile = form->length == 1 && form->thickness == 1;
    return !is_tile && form->turn == 0 && form->tilt == 0 && item->box.top > PERCH_GROUND_Y + PIECE_GRID &&
           fabs(item->box.bottom - PERCH_GROUND_Y) < HILL_TOLERANCE;
}

static run_member describe(const entry *item) {
    const perch_piece *piece = &item->piece;
    /* A piece that is too far from its structure's axis gets one of its own, a whole number of units away. */
    double axis = item->axis;
    if (fabs(piece->x - axis) > FARTHEST_OFFSET)
        axis += snap(piece->x - axis, 2 * FARTHEST_OFFSET - 1);
    run_member member = {.item = *item,
                         .form = {.axis = on_whole_and_fraction(SAY_AXIS, axis), .type = piece->type}};
    if (fabs(member.form.axis - axis) > PIECE_GRID)
        axis = member.form.axis;
    member.distance = fabs(piece->x - axis);
    const bool is_central = member.distance < PIECE_GRID / 2;
    member.side = is_central ? BOTH_SIDES : piece->x > axis ? RIGHT_SIDE : LEFT_SIDE;
    describe_rotation(&member.form, member.side == LEFT_SIDE
                                        ? piece_mirrored_rotation(piece->type, piece->rotation)
                                        : piece->rotation);
    if (piece->type == PERCH_PLATFORM) {
        member.form.length = fmax(0.25, snap(fabs(piece->scale_x), 0.25));
        member.form.thickness = fmax(0.25, snap(fabs(piece->scale_y), 0.25));
        member.form.top = on_whole_and_fraction(SAY_TOP, item->box.top);
        if (is_hill(item, &member.form))
            member.form.thickness = 0;
    }
    return member;
}

static int compare_keys(const double *a, const double *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (fabs(a[i] - b[i]) > 1e-9)
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

enum { RUN_KEYS = 9, ALL_KEYS = 12 };

/* Within a row, platforms go from the lowest up, and loose pieces last. */
static void list_keys(const run_member *member, double keys[ALL_KEYS]) {
    const run_form *form = &member->form;
    const double all[ALL_KEYS] = {(double)member->item.row,
                                  piece_is_loose(form->type),
                                  form->top,
                                  form->axis,
                                  form->type,
                                  form->turn,
                                  form->tilt,
                                  form->length,
                                  form->thickness,
                                  member->offset,
                                  member->distance,
                                  (double)member->item.index};
    for (size_t i = 0; i < ALL_KEYS; i++)
        keys[i] = all[i];
}

static int compare_members(const run_member *a, const run_member *b, size_t key_count) {
    double first[ALL_KEYS], second[ALL_KEYS];
    list_keys(a, first);
    list_keys(b, second);
    return compare_keys(first, second, key_count);
}

static int by_run(const void *a, const void *b) {
    return compare_members(a, b, ALL_KEYS);
}

/* Pairs go first, from the axis outwards, and then the single pieces of each side. */
static int by_placing(const void *first, const void *second) {
    const run_member *a = first, *b = second;
    const double a_keys[] = {a->side, a->distance, (double)a->item.row, -a->offset, (double)a->item.index};
    const double b_keys[] = {b->side, b->distance, (double)b->item.row, -b->offset, (double)b->item.index};
    return compare_keys(a_keys, b_keys, COUNT_OF(a_keys));
}

/* The members come by distance. Each pair takes a row number of its own, which keeps it together. */
static void pair_up(run_member *run, size_t count) {
    for (size_t i = 0; i < count; i++) {
        run_member *one = &run[i], *other = one + 1;
        const bool is_pair = i + 1 < count && one->side != BOTH_SIDES && other->side != BOTH_SIDES &&
                             one->side != other->side && other->distance - one->distance < PAIR_TOLERANCE;
        const double distance = is_pair ? (one->distance + other->distance) / 2 : one->distance;
        const double stated =
            one->side == BOTH_SIDES ? 0 : fmax(PIECE_GRID, piece_word_nearest(SAY_AT, distance));
        for (run_member *each = one; each <= (is_pair ? other : one); each++) {
            each->offset = each->side == LEFT_SIDE ? -stated : stated;
            each->distance = stated;
            each->item.row = i;
            if (is_pair)
                each->side = BOTH_SIDES;
        }
        i += is_pair;
    }
    qsort(run, count, sizeof *run, by_placing);
    run->begins_run = true;
}

static bool lay_out(const perch_level *level, entry *entries, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const perch_piece *piece = &perch_level_pieces(level)[i];
        entries[i] = (entry){.piece = *piece, .box = perch_piece_bounds(piece), .index = i};
    }
    layout_structures(entries, count, PIECE_GRID);
    if (!layout_symmetries(entries, count))
        return false;
    /* A loose piece waits for the blocks beside it, so that it gives way to them and never catches one. */
    for (size_t i = 0; i < count; i++)
        if (piece_is_loose(entries[i].piece.type))
            entries[i].box.bottom = entries[i].box.top - LOOSE_DEPTH;
    layout_rows(entries, count, PERCH_CODEC_PIECES);
    for (size_t i = 0; i < count; i++)
        entries[i].box = perch_piece_bounds(&entries[i].piece);
    return true;
}

run_member *piece_runs(const perch_level *level) {
    const size_t count = perch_level_size(level);
    entry *entries = calloc(count + 1, sizeof *entries);
    run_member *members =
        entries && lay_out(level, entries, count) ? calloc(count + 1, sizeof *members) : NULL;
    for (size_t i = 0; members && i < count; i++)
        members[i] = describe(&entries[i]);
    free(entries);
    if (!members)
        return NULL;
    qsort(members, count, sizeof *members, by_run);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && compare_members(&members[first], &members[end], RUN_KEYS) == 0)
            end++;
        pair_up(members + first, end - first);
    }
    return members;
}
