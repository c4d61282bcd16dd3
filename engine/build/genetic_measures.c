/* What holds a structure together, for penalties and objectives. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "build/genetic.h"

static const double FARTHEST_TOUCH = 2.2; /* between the centres of two pieces that are not platforms */

typedef struct band {
    double bottom, top;
    bool is_fixed;
} band;

static int compare_bands(const void *first, const void *second) {
    const band *a = first, *b = second;
    if (a->bottom != b->bottom)
        return a->bottom < b->bottom ? -1 : 1;
    return b->is_fixed - a->is_fixed;
}

perch_status perch_structure_gaps(const perch_level *level, double *gaps, perch_error *error) {
    size_t count = perch_level_size(level);
    band *bands = calloc(count + 1, sizeof *bands);
    if (!bands)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        const perch_piece *piece = &perch_level_pieces(level)[i];
        perch_box box = perch_piece_bounds(piece);
        bands[i] = (band){box.bottom, box.top, piece->type == PERCH_PLATFORM};
    }
    qsort(bands, count, sizeof *bands, compare_bands);
    double covered = PERCH_GROUND_Y;
    *gaps = 0;
    for (size_t i = 0; i < count; i++) {
        if (!bands[i].is_fixed && bands[i].bottom - covered > GENE_CONTACT)
            *gaps += bands[i].bottom - covered;
        covered = fmax(covered, bands[i].top);
    }
    free(bands);
    return PERCH_OK;
}

bool gene_rests_on(const perch_piece *upper, const perch_piece *lower) {
    if (fabs(upper->x - lower->x) > FARTHEST_TOUCH || fabs(upper->y - lower->y) > FARTHEST_TOUCH)
        return false;
    perch_outline above = perch_piece_outline(upper), below = perch_piece_outline(lower);
    return fabs(perch_outline_lift(&above, &below)) < GENE_CONTACT;
}

static bool are_joined(const perch_piece *a, const perch_piece *b) {
    return a->type != PERCH_PLATFORM && b->type != PERCH_PLATFORM &&
           (gene_rests_on(a, b) || gene_rests_on(b, a));
}

void perch_structure_parts(const perch_level *level, size_t *parts) {
    const perch_piece *pieces = perch_level_pieces(level);
    for (size_t i = 0; i < perch_level_size(level); i++) {
        parts[i] = i;
        for (size_t j = 0; j < i; j++) {
            if (parts[j] == parts[i] || !are_joined(&pieces[i], &pieces[j]))
                continue;
            size_t kept = parts[i] < parts[j] ? parts[i] : parts[j], merged = parts[i] + parts[j] - kept;
            for (size_t k = 0; k <= i; k++)
                parts[k] = parts[k] == merged ? kept : parts[k];
        }
    }
}
