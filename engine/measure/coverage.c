/* How much of the same ground two levels cover. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "perch/geometry.h"
#include "perch/measures.h"

typedef struct box_list {
    perch_box *each;
    size_t count;
} box_list;

static box_list movable_boxes(const perch_level *level, perch_box *storage) {
    box_list boxes = {storage, 0};
    for (size_t i = 0; i < perch_level_size(level); i++)
        if (perch_level_pieces(level)[i].type != PERCH_PLATFORM)
            boxes.each[boxes.count++] = perch_piece_bounds(&perch_level_pieces(level)[i]);
    return boxes;
}

/* Summed over all pairs. Of a list with itself this is its area, as long as its boxes do not overlap. */
static double shared_area(box_list first, box_list second) {
    double area = 0;
    for (const perch_box *a = first.each; a < first.each + first.count; a++)
        for (const perch_box *b = second.each; b < second.each + second.count; b++)
            if (a->left < b->right && b->left < a->right && a->bottom < b->top && b->bottom < a->top)
                area += (fmin(a->right, b->right) - fmax(a->left, b->left)) *
                        (fmin(a->top, b->top) - fmax(a->bottom, b->bottom));
    return area;
}

perch_status perch_coverage(const perch_level *a, const perch_level *b, double *coverage,
                            perch_error *error) {
    perch_box *storage = calloc(perch_level_size(a) + perch_level_size(b) + 1, sizeof *storage);
    if (!storage)
        return FAIL_MEMORY(error);
    const box_list first = movable_boxes(a, storage), second = movable_boxes(b, storage + first.count);
    const double both = shared_area(first, second);
    const double either = shared_area(first, first) + shared_area(second, second) - both;
    *coverage = either > 0 ? fmin(1, both / either) : 1;
    free(storage);
    return PERCH_OK;
}
