/* The size of a level. */
#include "perch/geometry.h"
#include "perch/measures.h"

perch_measures perch_measure(const perch_level *level) {
    perch_measures measures = {0};
    perch_box box;
    if (!perch_level_bounds(level, false, &box))
        return measures;
    for (size_t i = 0; i < perch_level_size(level); i++) {
        const perch_piece *piece = &perch_level_pieces(level)[i];
        if (piece->type == PERCH_PLATFORM)
            continue;
        measures.pieces++;
        measures.materials[piece->material] += perch_type_kind(piece->type) == PERCH_KIND_BLOCK;
        measures.area += perch_outline_area(perch_type_outline(piece->type), NULL);
    }
    measures.width = box.right - box.left;
    measures.height = box.top - PERCH_GROUND_Y;
    measures.density = measures.area / (measures.width * (box.top - box.bottom));
    return measures;
}
