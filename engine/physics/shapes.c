/* Outlines as the solvers need them. */
#include <stdlib.h>

#include "base/error.h"
#include "physics/world.h"

#define THINNEST_SCALE 1e-3

/* A packed wall has about four neighbouring pairs a piece. Pairs of platforms cost far less than others. */
enum { FREE_PAIRS = 5000, PAIRS_A_PIECE = 8, PLATFORM_PAIRS_A_PAIR = 50 };

solver_shape shape_from_outline(const perch_outline *outline, double friction) {
    perch_point centroid;
    perch_outline_area(outline, &centroid);
    solver_shape shape = {.count = outline->count,
                          .centroid = {(float)centroid.x, (float)centroid.y},
                          .friction = (float)friction};
    for (int i = 0; i < outline->count; i++) {
        perch_point from = outline->points[i], to = outline->points[(i + 1) % outline->count];
        double dx = to.x - from.x, dy = to.y - from.y, length = sqrt(dx * dx + dy * dy);
        shape.points[i] = (solver_vector){(float)from.x, (float)from.y};
        shape.normals[i] = (solver_vector){(float)(dy / length), (float)(-dx / length)};
    }
    return shape;
}

/* An octagon that fills its box, flat-bottomed like the game's other round things. */
perch_outline shape_of_projectile(const perch_bird_rules *projectile) {
    double x = projectile->width / 2, y = projectile->height / 2, cut = M_SQRT2 - 1;
    return (perch_outline){8,
                           {{x * cut, y},
                            {-x * cut, y},
                            {-x, y * cut},
                            {-x, -y * cut},
                            {-x * cut, -y},
                            {x * cut, -y},
                            {x, -y * cut},
                            {x, y * cut}}};
}

perch_outline shape_placed(perch_outline outline, const solver_motion *motion) {
    solver_vector at = motion->position, facing = motion->facing;
    for (int i = 0; i < outline.count; i++) {
        perch_point point = outline.points[i];
        outline.points[i] = (perch_point){at.x + point.x * facing.x - point.y * facing.y,
                                          at.y + point.x * facing.y + point.y * facing.x};
    }
    return outline;
}

double shape_distance(const perch_outline *outline, perch_point point) {
    double least = INFINITY;
    bool inside = true;
    for (int i = 0; i < outline->count; i++) {
        perch_point from = outline->points[i], to = outline->points[(i + 1) % outline->count];
        double dx = to.x - from.x, dy = to.y - from.y, x = point.x - from.x, y = point.y - from.y;
        double along = fmin(1, fmax(0, (x * dx + y * dy) / (dx * dx + dy * dy)));
        inside = inside && dx * y - dy * x >= 0;
        least = fmin(least, hypot(x - along * dx, y - along * dy));
    }
    return inside ? 0 : least;
}

bool shape_is_solid(const perch_piece *platform) {
    return fabs(platform->scale_x) >= THINNEST_SCALE && fabs(platform->scale_y) >= THINNEST_SCALE;
}

typedef struct extent {
    perch_box box;
    bool fixed;
} extent;

static int by_left_edge(const void *a, const void *b) {
    double first = ((const extent *)a)->box.left, second = ((const extent *)b)->box.left;
    return (first > second) - (first < second);
}

/* The extent at which the pairs whose boxes meet pass the limit, or NULL. */
static const extent *find_crowd(extent *extents, size_t size) {
    size_t cost = 0, limit = (FREE_PAIRS + PAIRS_A_PIECE * size) * PLATFORM_PAIRS_A_PAIR;
    qsort(extents, size, sizeof *extents, by_left_edge);
    for (const extent *a = extents, *end = extents + size; a < end; a++) {
        for (const extent *b = a + 1; b < end && b->box.left <= a->box.right; b++)
            if (b->box.bottom <= a->box.top && a->box.bottom <= b->box.top)
                cost += a->fixed && b->fixed ? 1 : PLATFORM_PAIRS_A_PAIR;
        if (cost > limit)
            return a;
    }
    return NULL;
}

perch_status shapes_check_crowding(const perch_level *level, perch_error *error) {
    const perch_piece *pieces = perch_level_pieces(level);
    size_t size = perch_level_size(level);
    if (size * size / 2 <= FREE_PAIRS)
        return PERCH_OK;
    extent *extents = malloc(size * sizeof *extents);
    if (!extents)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < size; i++)
        extents[i] = (extent){perch_piece_bounds(&pieces[i]), pieces[i].type == PERCH_PLATFORM};
    const extent *crowd = find_crowd(extents, size);
    perch_status status = PERCH_OK;
    if (crowd)
        status =
            FAIL(error, PERCH_ERROR_FAILED,
                 "too crowded to simulate: its %zu pieces overlap in more than %zu pairs, as near (%ld, %ld)",
                 size, FREE_PAIRS + PAIRS_A_PIECE * size, lround((crowd->box.left + crowd->box.right) / 2),
                 lround((crowd->box.bottom + crowd->box.top) / 2));
    free(extents);
    return status;
}
