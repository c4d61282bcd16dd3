/* Placing and mirroring pieces, and the shapes of parts. */
#include <math.h>

#include "build/edit.h"

perch_piece edit_piece(perch_type type, double rotation, perch_material material) {
    perch_piece piece = perch_piece_make(type, 0, 0);
    piece.rotation = rotation;
    piece.material = perch_type_kind(type) == PERCH_KIND_BLOCK ? material : PERCH_WOOD;
    return piece;
}

perch_piece edit_placed(perch_piece piece, double x, double floor) {
    piece.x = x;
    piece.y += floor + PERCH_REST_GAP - perch_piece_bounds(&piece).bottom;
    return piece;
}

/* The right-angled triangle is its own image across a diagonal; the other shapes are across the vertical. */
perch_piece edit_reflected(perch_piece piece, double axis) {
    double period = piece.type <= PERCH_SQUARE_TINY || piece.type == PERCH_PLATFORM ? 180 : 360;
    double turned = (piece.type == PERCH_TRIANGLE ? 90 : 0) - piece.rotation;
    piece.rotation = turned - period * floor(turned / period) + 0.0;
    piece.x = 2 * axis - piece.x;
    return piece;
}

perch_box edit_part_bounds(const support_graph *graph, size_t index) {
    perch_box bounds = graph->bodies[index].box;
    for (size_t i = 0; i < graph->size; i++)
        if (graph->bodies[i].part == graph->bodies[index].part)
            bounds = perch_box_union(bounds, graph->bodies[i].box);
    return bounds;
}

size_t edit_twin(const support_graph *graph, size_t index, double axis) {
    const support_body *body = &graph->bodies[index];
    for (size_t i = 0; i < graph->size; i++) {
        const support_body *other = &graph->bodies[i];
        if (other->piece.type == body->piece.type && other->part == body->part &&
            fabs(other->piece.y - body->piece.y) < EDIT_ALIGNED &&
            fabs(other->piece.x + body->piece.x - 2 * axis) < 2 * EDIT_ALIGNED)
            return i;
    }
    return EDIT_NONE;
}

perch_box edit_bearers_bounds(const support_graph *graph, size_t index) {
    const support_body *body = &graph->bodies[index];
    perch_box bounds = body->box;
    for (size_t i = 0; i < body->contact_count; i++) {
        size_t lower = graph->contacts[body->first_contact + i].lower;
        if (lower == SUPPORT_GROUND)
            return body->box;
        bounds = i == 0 ? graph->bodies[lower].box : perch_box_union(bounds, graph->bodies[lower].box);
    }
    return bounds;
}
