/* Geometry of a whole level. */
#include "perch/geometry.h"

#include <math.h>

/* No point of an unscaled piece is farther than this from its origin. */
#define LONGEST_REACH 1.04

static double reach(const perch_piece *piece) {
    return piece->type == PERCH_PLATFORM ? 0.32 * (fabs(piece->scale_x) + fabs(piece->scale_y))
                                         : LONGEST_REACH;
}

static bool beside(const perch_box *box, const perch_piece *piece) {
    return piece->x + reach(piece) < box->left || piece->x - reach(piece) > box->right;
}

static double depth_into(const perch_outline *outline, const perch_box *box, const perch_piece *piece) {
    if (beside(box, piece) || piece->y + reach(piece) < box->bottom || piece->y - reach(piece) > box->top)
        return -INFINITY;
    perch_outline other = perch_piece_outline(piece);
    return perch_outline_depth(outline, &other);
}

bool perch_level_bounds(const perch_level *level, bool with_platforms, perch_box *bounds) {
    const perch_piece *pieces = perch_level_pieces(level);
    *bounds = (perch_box){INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < perch_level_size(level); i++) {
        if (with_platforms || pieces[i].type != PERCH_PLATFORM)
            *bounds = perch_box_union(*bounds, perch_piece_bounds(&pieces[i]));
    }
    return bounds->left <= bounds->right;
}

double perch_level_drop(const perch_level *level, const perch_piece *piece) {
    const perch_piece *pieces = perch_level_pieces(level);
    perch_piece falling = *piece;
    falling.y = 0;
    perch_outline outline = perch_piece_outline(&falling);
    perch_box box = perch_outline_bounds(&outline);
    double lift = PERCH_GROUND_Y - box.bottom;
    for (size_t i = 0; i < perch_level_size(level); i++) {
        if (beside(&box, &pieces[i]))
            continue;
        perch_outline other = perch_piece_outline(&pieces[i]);
        lift = fmax(lift, perch_outline_lift(&outline, &other));
    }
    return round((lift + PERCH_REST_GAP) * 1e6) / 1e6; /* keeps level files free of rounding dust */
}

bool perch_level_collides(const perch_level *level, const perch_piece *piece, double tolerance) {
    const perch_piece *pieces = perch_level_pieces(level);
    perch_outline outline = perch_piece_outline(piece);
    perch_box box = perch_outline_bounds(&outline);
    for (size_t i = 0; i < perch_level_size(level); i++)
        if (depth_into(&outline, &box, &pieces[i]) > tolerance)
            return true;
    return false;
}

size_t perch_level_overlaps(const perch_level *level, double tolerance, perch_overlap_visitor *visit,
                            void *data) {
    const perch_piece *pieces = perch_level_pieces(level);
    size_t size = perch_level_size(level), found = 0;
    for (size_t i = 0; i < size; i++) {
        perch_outline outline = perch_piece_outline(&pieces[i]);
        perch_box box = perch_outline_bounds(&outline);
        for (size_t j = i + 1; j < size; j++) {
            if (pieces[i].type == PERCH_PLATFORM && pieces[j].type == PERCH_PLATFORM)
                continue;
            double depth = depth_into(&outline, &box, &pieces[j]);
            if (depth <= tolerance)
                continue;
            found++;
            if (visit)
                visit(data, i, j, depth);
        }
    }
    return found;
}
