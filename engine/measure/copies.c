/* Finding copies.
 *
 * A copy may lack twins for a tenth of its pieces, so of any tenth plus one, some piece has a twin in the
 * original. A grid of all pieces gives the levels in which one of those few has; only they are compared. */
#include <math.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/error.h"
#include "perch/measures.h"

#define TWIN_DISTANCE (0.1 + 1e-9)
#define TWIN_DEGREES 1.0
#define CELL 0.25 /* over twice the distance, so that a piece's twins lie in at most four cells */

enum { FEWEST_BUCKETS = 64 };

typedef struct entry {
    double x, y, rotation;
    perch_type type;
    size_t level;
    size_t next; /* in its bucket, counted from 1 */
} entry;

struct perch_copy_index {
    entry *entries;
    size_t *ends;    /* of each level's entries */
    size_t *buckets; /* the first entry of each, counted from 1 */
    size_t entry_count, entry_capacity, size, end_capacity, bucket_count;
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

static bool are_twins(const perch_piece *piece, const entry *other) {
    double dx = piece->x - other->x, dy = piece->y - other->y;
    return piece->type == other->type && dx * dx + dy * dy <= TWIN_DISTANCE * TWIN_DISTANCE &&
           fabs(remainder(piece->rotation - other->rotation, period_of(piece->type))) <= TWIN_DEGREES;
}

static size_t *bucket_at(const perch_copy_index *index, perch_type type, double x, double y) {
    uint64_t column = (uint64_t)(int64_t)floor(x / CELL), row = (uint64_t)(int64_t)floor(y / CELL);
    uint64_t hash = ((column * 1000003 + row) * PERCH_TYPE_COUNT + type) * 0x9e3779b97f4a7c15;
    return &index->buckets[(hash >> 32) % index->bucket_count];
}

static void link_entries(perch_copy_index *index, size_t first) {
    for (size_t i = first; i < index->entry_count; i++) {
        entry *item = &index->entries[i];
        size_t *bucket = bucket_at(index, item->type, item->x, item->y);
        item->next = *bucket;
        *bucket = i + 1;
    }
}

static bool reserve_buckets(perch_copy_index *index, size_t entries) {
    if (index->buckets && entries <= index->bucket_count)
        return true;
    size_t count = FEWEST_BUCKETS + 2 * entries, *buckets = calloc(count, sizeof *buckets);
    if (!buckets)
        return false;
    free(index->buckets);
    index->buckets = buckets;
    index->bucket_count = count;
    link_entries(index, 0);
    return true;
}

perch_copy_index *perch_copy_index_new(void) {
    return calloc(1, sizeof(perch_copy_index));
}

void perch_copy_index_free(perch_copy_index *index) {
    if (!index)
        return;
    free(index->entries);
    free(index->ends);
    free(index->buckets);
    free(index);
}

size_t perch_copy_index_size(const perch_copy_index *index) {
    return index->size;
}

perch_status perch_copy_index_add(perch_copy_index *index, const perch_level *level, perch_error *error) {
    size_t first = index->entry_count, most = first + perch_level_size(level) + 1;
    if (!array_reserve(&index->entries, &index->entry_capacity, most, sizeof(entry)) ||
        !array_reserve(&index->ends, &index->end_capacity, index->size + 1, sizeof(size_t)) ||
        !reserve_buckets(index, most))
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < perch_level_size(level); i++) {
        const perch_piece *piece = &perch_level_pieces(level)[i];
        if (piece->type != PERCH_PLATFORM)
            index->entries[index->entry_count++] =
                (entry){piece->x, piece->y, piece->rotation, piece->type, index->size, 0};
    }
    index->ends[index->size++] = index->entry_count;
    link_entries(index, first);
    return PERCH_OK;
}

static void mark_levels_with_twin(const perch_copy_index *index, const perch_piece *piece, bool *marks) {
    for (int corner = 0; corner < 4; corner++) {
        double x = piece->x + (corner & 1 ? TWIN_DISTANCE : -TWIN_DISTANCE);
        double y = piece->y + (corner & 2 ? TWIN_DISTANCE : -TWIN_DISTANCE);
        for (size_t at = *bucket_at(index, piece->type, x, y); at; at = index->entries[at - 1].next)
            if (are_twins(piece, &index->entries[at - 1]))
                marks[index->entries[at - 1].level] = true;
    }
}

static bool copies(const perch_copy_index *index, size_t original, const perch_level *level, size_t spare) {
    const entry *first = index->entries + (original ? index->ends[original - 1] : 0);
    const entry *end = index->entries + index->ends[original];
    for (size_t i = 0; i < perch_level_size(level); i++) {
        const perch_piece *piece = &perch_level_pieces(level)[i];
        const entry *twin = first;
        while (twin < end && !are_twins(piece, twin))
            twin++;
        if (twin == end && piece->type != PERCH_PLATFORM && spare-- == 0)
            return false;
    }
    return true;
}

perch_status perch_copy_index_find(const perch_copy_index *index, const perch_level *level, size_t *found,
                                   perch_error *error) {
    size_t movable = perch_level_size(level) - perch_level_count(level, PERCH_KIND_PLATFORM);
    *found = 0;
    if (movable == 0 || index->size == 0)
        return PERCH_OK;
    bool *marks = calloc(index->size, sizeof *marks);
    if (!marks)
        return FAIL_MEMORY(error);
    size_t spare = movable / 10, probes = 0;
    for (const perch_piece *piece = perch_level_pieces(level); probes <= spare; piece++) {
        if (piece->type != PERCH_PLATFORM) {
            mark_levels_with_twin(index, piece, marks);
            probes++;
        }
    }
    while (*found < index->size && !(marks[*found] && copies(index, *found, level, spare)))
        ++*found;
    free(marks);
    return PERCH_OK;
}

perch_status perch_is_copy(const perch_level *level, const perch_level *original, bool *is_copy,
                           perch_error *error) {
    perch_copy_index *index = perch_copy_index_new();
    size_t found = 1;
    perch_status status = index ? perch_copy_index_add(index, original, error) : FAIL_MEMORY(error);
    if (status == PERCH_OK)
        status = perch_copy_index_find(index, level, &found, error);
    perch_copy_index_free(index);
    *is_copy = status == PERCH_OK && found == 0;
    return status;
}
