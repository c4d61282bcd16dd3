/* Geometry of one or two convex outlines. */
#include <math.h>

#include "perch/geometry.h"

/* Exact at right angles, so that upright blocks have exactly level edges. */
static perch_point direction(double degrees) {
    static const perch_point quarters[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    double turns = degrees / 90;
    if (fabs(turns) < 1e9 && turns == (double)(long)turns)
        return quarters[(long)turns & 3];
    return (perch_point){cos(degrees * M_PI / 180), sin(degrees * M_PI / 180)};
}

perch_outline perch_piece_outline(const perch_piece *piece) {
    perch_outline outline = *perch_type_outline(piece->type);
    perch_point turn = direction(piece->rotation);
    for (int i = 0; i < outline.count; i++) {
        /* Only platforms are scaled, and a mirrored box is the same box. */
        double x = outline.points[i].x * fabs(piece->scale_x), y = outline.points[i].y * fabs(piece->scale_y);
        outline.points[i].x = piece->x + (x * turn.x - y * turn.y);
        outline.points[i].y = piece->y + (x * turn.y + y * turn.x);
    }
    return outline;
}

perch_box perch_outline_bounds(const perch_outline *outline) {
    perch_box box = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (int i = 0; i < outline->count; i++) {
        perch_point point = outline->points[i];
        box.left = point.x < box.left ? point.x : box.left;
        box.right = point.x > box.right ? point.x : box.right;
        box.bottom = point.y < box.bottom ? point.y : box.bottom;
        box.top = point.y > box.top ? point.y : box.top;
    }
    return box;
}

perch_box perch_box_union(perch_box a, perch_box b) {
    return (perch_box){fmin(a.left, b.left), fmin(a.bottom, b.bottom), fmax(a.right, b.right),
                       fmax(a.top, b.top)};
}

perch_box perch_piece_bounds(const perch_piece *piece) {
    perch_outline outline = perch_piece_outline(piece);
    return perch_outline_bounds(&outline);
}

double perch_outline_area(const perch_outline *outline, perch_point *centroid) {
    perch_point origin = outline->points[0], moment = {0, 0};
    double area = 0;
    for (int i = 1; i + 1 < outline->count; i++) {
        perch_point a = {outline->points[i].x - origin.x, outline->points[i].y - origin.y};
        perch_point b = {outline->points[i + 1].x - origin.x, outline->points[i + 1].y - origin.y};
        double triangle = (a.x * b.y - a.y * b.x) / 2;
        area += triangle;
        moment.x += triangle * (a.x + b.x) / 3;
        moment.y += triangle * (a.y + b.y) / 3;
    }
    if (centroid)
        *centroid = area > 0 ? (perch_point){origin.x + moment.x / area, origin.y + moment.y / area} : origin;
    return area;
}

/* The least depth of `b` behind any edge of `a`. */
static double depth_behind_edges(const perch_outline *a, const perch_outline *b) {
    double least = INFINITY;
    for (int i = 0; i < a->count; i++) {
        perch_point from = a->points[i], to = a->points[i + 1 < a->count ? i + 1 : 0];
        double dx = to.x - from.x, dy = to.y - from.y, length = sqrt(dx * dx + dy * dy);
        if (length == 0)
            continue;
        double deepest = -INFINITY;
        for (int j = 0; j < b->count; j++) {
            double depth = dx * (b->points[j].y - from.y) - dy * (b->points[j].x - from.x);
            deepest = depth > deepest ? depth : deepest;
        }
        least = fmin(least, deepest / length);
    }
    return least;
}

double perch_outline_depth(const perch_outline *a, const perch_outline *b) {
    return fmin(depth_behind_edges(a, b), depth_behind_edges(b, a));
}

/* The height of an outline's top (side 1) or bottom (side -1) at an x within it. */
static double edge_at(const perch_outline *outline, double x, double side) {
    double best = -INFINITY;
    for (int i = 0; i < outline->count; i++) {
        perch_point from = outline->points[i], to = outline->points[i + 1 < outline->count ? i + 1 : 0];
        if (from.x == to.x || (x < from.x && x < to.x) || (x > from.x && x > to.x))
            continue;
        double y = side * (from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x));
        best = y > best ? y : best;
    }
    return side * best;
}

double perch_outline_lift(const perch_outline *upper, const perch_outline *lower) {
    perch_box above = perch_outline_bounds(upper), below = perch_outline_bounds(lower);
    double left = fmax(above.left, below.left), right = fmin(above.right, below.right);
    double lift = -INFINITY;
    if (right - left <= PERCH_TOUCH_TOLERANCE)
        return lift;
    /* Between convex shapes, the first touch is at a corner of one of them. */
    for (int i = 0; i < upper->count; i++) {
        perch_point corner = upper->points[i];
        if (corner.x >= left && corner.x <= right)
            lift = fmax(lift, edge_at(lower, corner.x, 1) - corner.y);
    }
    for (int i = 0; i < lower->count; i++) {
        perch_point corner = lower->points[i];
        if (corner.x >= left && corner.x <= right)
            lift = fmax(lift, corner.y - edge_at(upper, corner.x, -1));
    }
    return lift;
}
