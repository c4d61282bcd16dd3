/* How far apart two sets of levels are in their small patterns. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "perch/tiles.h"

static size_t count_patterns(const perch_tiles *levels, size_t count, int side) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        if (levels[i].rows >= side && levels[i].columns >= side)
            total += (size_t)(levels[i].rows - side + 1) * (size_t)(levels[i].columns - side + 1);
    return total;
}

static uint64_t hash_pattern(const perch_tiles *level, int row, int column, int side) {
    uint64_t hash = 0;
    for (int down = row; down < row + side; down++)
        for (int across = column; across < column + side; across++) {
            hash ^= (unsigned char)level->cells[(size_t)down * (size_t)level->columns + (size_t)across];
            hash *= 0x9e3779b97f4a7c15;
            hash ^= hash >> 29;
        }
    return hash;
}

static int compare_hashes(const void *left, const void *right) {
    const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void list_patterns(const perch_tiles *levels, size_t count, int side, uint64_t *hashes) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        for (int row = 0; row + side <= levels[i].rows; row++)
            for (int column = 0; column + side <= levels[i].columns; column++)
                hashes[total++] = hash_pattern(&levels[i], row, column, side);
    qsort(hashes, total, sizeof *hashes, compare_hashes);
}

/* The variation is 1 less the mass that the two distributions share. */
perch_status perch_tiles_variation(const perch_tiles *these, size_t these_count, const perch_tiles *those,
                                   size_t those_count, int side, double *variation, perch_error *error) {
    const size_t left_size = side > 0 ? count_patterns(these, these_count, side) : 0;
    const size_t right_size = side > 0 ? count_patterns(those, those_count, side) : 0;
    if (left_size == 0 || right_size == 0)
        return FAIL(error, PERCH_ERROR_FAILED, "the levels have no patterns of %d x %d tiles", side, side);
    uint64_t *left = calloc(left_size + right_size, sizeof *left);
    if (!left)
        return FAIL_MEMORY(error);
    uint64_t *right = left + left_size;
    list_patterns(these, these_count, side, left);
    list_patterns(those, those_count, side, right);
    double shared = 0;
    for (size_t i = 0, j = 0; i < left_size && j < right_size;) {
        const uint64_t hash = left[i] < right[j] ? left[i] : right[j];
        double in_left = 0, in_right = 0;
        for (; i < left_size && left[i] == hash; i++)
            in_left++;
        for (; j < right_size && right[j] == hash; j++)
            in_right++;
        shared += fmin(in_left / (double)left_size, in_right / (double)right_size);
    }
    free(left);
    *variation = fmax(0, 1 - shared);
    return PERCH_OK;
}
