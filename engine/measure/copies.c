/* Finding copies, wherever they stand and whichever way they face.
 *
 * A copy has nearly all its shapes in common with the original, so counts of shapes rule most levels out at
 * once. It may lack twins for a few pieces, so of any few plus one, some piece has a twin: laying each of
 * those on each piece of its shape gives every shift that is worth a try. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "perch/measures.h"

#define TWIN_DISTANCE (0.1 + 1e-9)
#define TWIN_DEGREES 1.0

/* A shape is a type, with rectangles told apart by whether they are nearer to lying or to standing. */
enum { SHAPES = 24, FIRST_STANDING = PERCH_PLATFORM };

/* Levels of thousands of like pieces have too many shifts to try, so a comparison ends after this many steps.
 */
enum { MOST_STEPS = 50000000, STEPS_A_SEARCH = 8 };

typedef struct entry {
    double x, y, rotation;
    perch_type type;
    int shape;
} entry;

/* A level's movable pieces lie in order of shape, and then of height. */
typedef struct pattern {
    size_t first;
    int16_t counts[SHAPES];
} pattern;

struct perch_copy_index {
    entry *entries;
    pattern *patterns;
    size_t entry_count, entry_capacity, size, pattern_capacity;
};

/* The turn after which a shape looks the same. The round blocks are polygons only for the solver's sake. */
static double period_of(perch_type type) {
    switch (type) {
    case PERCH_CIRCLE:
    case PERCH_CIRCLE_SMALL:
        return TWIN_DEGREES;
    case PERCH_SQUARE_HOLE:
    case PERCH_SQUARE_SMALL:
    case PERCH_SQUARE_TINY:
    case PERCH_TNT:
        return 90;
    default:
        return type <= PERCH_RECT_FAT ? 180 : 360;
    }
}

static entry entry_of(const perch_piece *piece, bool mirrored) {
    entry made = {piece->x, piece->y, piece->rotation, piece->type, (int)piece->type};
    if (mirrored) {
        made.x = -made.x;
        /* Triangle's own line of symmetry is its diagonal. */
        made.rotation = (piece->type == PERCH_TRIANGLE ? 90 : 0) - made.rotation;
    }
    /* The line between the two is at an angle that no one builds with. */
    if (piece->type <= PERCH_RECT_FAT && fabs(remainder(made.rotation, 180)) > 67.3)
        made.shape += FIRST_STANDING;
    return made;
}

static int by_shape(const void *first, const void *second) {
    const entry *a = first, *b = second;
    if (a->shape != b->shape)
        return a->shape - b->shape;
    if (a->y != b->y)
        return a->y < b->y ? -1 : 1;
    return (a->x > b->x) - (a->x < b->x);
}

/* Writes the level's entries, and returns how many there are. */
static size_t describe(const perch_level *level, bool mirrored, entry *entries, int16_t counts[SHAPES]) {
    size_t count = 0;
    memset(counts, 0, SHAPES * sizeof *counts);
    for (size_t i = 0; i < perch_level_size(level); i++) {
        if (perch_level_pieces(level)[i].type == PERCH_PLATFORM)
            continue;
        entries[count] = entry_of(&perch_level_pieces(level)[i], mirrored);
        counts[entries[count++].shape]++;
    }
    qsort(entries, count, sizeof *entries, by_shape);
    return count;
}

perch_copy_index *perch_copy_index_new(void) {
    return calloc(1, sizeof(perch_copy_index));
}

void perch_copy_index_free(perch_copy_index *index) {
    if (!index)
        return;
    free(index->entries);
    free(index->patterns);
    free(index);
}

size_t perch_copy_index_size(const perch_copy_index *index) {
    return index->size;
}

perch_status perch_copy_index_add(perch_copy_index *index, const perch_level *level, perch_error *error) {
    const size_t most = index->entry_count + perch_level_size(level) + 1;
    if (!array_reserve(&index->entries, &index->entry_capacity, most, sizeof(entry)) ||
        !array_reserve(&index->patterns, &index->pattern_capacity, index->size + 1, sizeof(pattern)))
        return FAIL_MEMORY(error);
    pattern *added = &index->patterns[index->size++];
    added->first = index->entry_count;
    index->entry_count += describe(level, false, index->entries + added->first, added->counts);
    return PERCH_OK;
}

/* ---- Comparing ---- */

typedef struct query {
    const entry *facings[2]; /* the level, and its mirror image */
    int16_t counts[SHAPES];
    int size, spare; /* its pieces, and how many of them may lack a twin */
} query;

static int count_spare(int size, double share) {
    return (int)floor(size * (1 - share) + 1e-9);
}

/* The entries of shape s are those from starts[s] to starts[s + 1]. */
typedef struct source_shapes {
    const entry *starts[SHAPES + 1];
    long steps; /* spent on it */
} source_shapes;

static bool face_alike(const entry *a, const entry *b) {
    return a->rotation == b->rotation ||
           fabs(remainder(a->rotation - b->rotation, period_of(a->type))) <= TWIN_DEGREES;
}

static bool has_twin(source_shapes *known, const entry *piece, double x, double y) {
    const entry *low = known->starts[piece->shape], *const end = known->starts[piece->shape + 1];
    for (const entry *high = end; low < high;) {
        const entry *middle = low + (high - low) / 2;
        if (middle->y < y - TWIN_DISTANCE)
            low = middle + 1;
        else
            high = middle;
    }
    known->steps += STEPS_A_SEARCH;
    for (; low < end && low->y <= y + TWIN_DISTANCE; low++, known->steps++) {
        const double dx = low->x - x, dy = low->y - y;
        if (dx * dx + dy * dy <= TWIN_DISTANCE * TWIN_DISTANCE && face_alike(piece, low))
            return true;
    }
    return false;
}

static bool fits(const query *asked, const entry *pieces, source_shapes *known, double dx, double dy) {
    int spare = asked->spare;
    for (const entry *piece = pieces; piece < pieces + asked->size; piece++)
        if (!has_twin(known, piece, piece->x + dx, piece->y + dy) && spare-- == 0)
            return false;
    return true;
}

static bool fits_anywhere(const query *asked, const entry *pieces, source_shapes *known) {
    if (fits(asked, pieces, known, 0, 0))
        return true;
    for (const entry *probe = pieces; probe <= pieces + asked->spare; probe++)
        for (const entry *twin = known->starts[probe->shape];
             twin < known->starts[probe->shape + 1] && known->steps++ < MOST_STEPS; twin++)
            if (face_alike(probe, twin) && fits(asked, pieces, known, twin->x - probe->x, twin->y - probe->y))
                return true;
    return false;
}

static bool copies(const query *asked, const perch_copy_index *index, const pattern *candidate) {
    int common = 0;
    for (int shape = 0; shape < SHAPES; shape++)
        common +=
            asked->counts[shape] < candidate->counts[shape] ? asked->counts[shape] : candidate->counts[shape];
    if (common < asked->size - asked->spare)
        return false;
    source_shapes known = {.starts = {index->entries + candidate->first}};
    for (int shape = 0; shape < SHAPES; shape++)
        known.starts[shape + 1] = known.starts[shape] + candidate->counts[shape];
    return fits_anywhere(asked, asked->facings[0], &known) || fits_anywhere(asked, asked->facings[1], &known);
}

perch_status perch_copy_index_find_share(const perch_copy_index *index, const perch_level *level,
                                         double share, size_t *found, perch_error *error) {
    if (!(share >= 0 && share <= 1))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the share of pieces with a twin must be from 0 to 1");
    const size_t capacity = perch_level_size(level) + 1;
    entry *entries = calloc(2 * capacity, sizeof *entries);
    if (!entries)
        return FAIL_MEMORY(error);
    query asked = {.facings = {entries, entries + capacity}};
    asked.size = (int)describe(level, false, entries, asked.counts);
    describe(level, true, entries + capacity, asked.counts);
    asked.spare = count_spare(asked.size, share);
    *found = 0;
    while (asked.spare < asked.size && *found < index->size &&
           !copies(&asked, index, &index->patterns[*found]))
        ++*found;
    free(entries);
    return PERCH_OK;
}

perch_status perch_copy_index_find(const perch_copy_index *index, const perch_level *level, size_t *found,
                                   perch_error *error) {
    return perch_copy_index_find_share(index, level, PERCH_COPY_SHARE, found, error);
}

/* Nearly every pair of levels fails this, which needs no sorting. */
static bool has_types_for(const perch_level *level, const perch_level *original) {
    const perch_piece *own = perch_level_pieces(level), *others = perch_level_pieces(original);
    int available[PERCH_PLATFORM + 1] = {0}, size = 0, lacking = 0;
    for (size_t i = perch_level_size(original); i-- > 0;)
        available[others[i].type]++;
    for (size_t i = perch_level_size(level); i-- > 0;) {
        if (own[i].type == PERCH_PLATFORM)
            continue;
        size++;
        lacking += available[own[i].type]-- <= 0;
    }
    return lacking <= count_spare(size, PERCH_COPY_SHARE);
}

perch_status perch_is_copy(const perch_level *level, const perch_level *original, bool *is_copy,
                           perch_error *error) {
    *is_copy = false;
    if (!has_types_for(level, original))
        return PERCH_OK;
    perch_copy_index *index = perch_copy_index_new();
    size_t found = 1;
    perch_status status = index ? perch_copy_index_add(index, original, error) : FAIL_MEMORY(error);
    if (status == PERCH_OK)
        status = perch_copy_index_find(index, level, &found, error);
    perch_copy_index_free(index);
    *is_copy = status == PERCH_OK && found == 0;
    return status;
}
