/* The shapes of pieces: outlines, bounds, overlaps and dropping. */
#ifndef PERCH_GEOMETRY_H
#define PERCH_GEOMETRY_H

#include "perch/level.h"

enum { PERCH_MAX_VERTICES = 8 };

/* Shapes that sink into each other by no more than this only touch. */
#define PERCH_TOUCH_TOLERANCE 1e-3

typedef struct perch_point {
    double x, y;
} perch_point;

typedef struct perch_box {
    double left, bottom, right, top;
} perch_box;

/* Convex and anticlockwise. */
typedef struct perch_outline {
    int count;
    perch_point points[PERCH_MAX_VERTICES];
} perch_outline;

/* Around the piece's own origin, unrotated. */
PERCH_API const perch_outline *perch_type_outline(perch_type type);

/* In the world: scaled, rotated and moved. */
PERCH_API perch_outline perch_piece_outline(const perch_piece *piece);
PERCH_API perch_box perch_piece_bounds(const perch_piece *piece);

PERCH_API perch_box perch_outline_bounds(const perch_outline *outline);
PERCH_API perch_box perch_box_union(perch_box a, perch_box b);

/* Also gives the centre of the area, unless `centroid` is NULL. */
PERCH_API double perch_outline_area(const perch_outline *outline, perch_point *centroid);

/* By separating axes: how far two outlines sink into each other, or at most 0 when they do not. */
PERCH_API double perch_outline_depth(const perch_outline *a, const perch_outline *b);

/* How far `upper` must rise (or, if negative, may fall) to lie on `lower`. -INFINITY if it falls past. */
PERCH_API double perch_outline_lift(const perch_outline *upper, const perch_outline *lower);

/* False when there is nothing to bound. */
PERCH_API bool perch_level_bounds(const perch_level *level, bool with_platforms, perch_box *bounds);

/* The y at which a piece, dropped from above everything, rests on the level or the ground. */
PERCH_API double perch_level_drop(const perch_level *level, const perch_piece *piece);

/* Whether a piece would sink more than `tolerance` into one of the level's. */
PERCH_API bool perch_level_collides(const perch_level *level, const perch_piece *piece, double tolerance);

typedef void perch_overlap_visitor(void *data, size_t first, size_t second, double depth);

/* Counts the pairs that overlap by more than `tolerance`, pairs of platforms aside. `visit` may be NULL. */
PERCH_API size_t perch_level_overlaps(const perch_level *level, double tolerance,
                                      perch_overlap_visitor *visit, void *data);

#endif
