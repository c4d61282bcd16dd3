/* Levels are built for the catalogue's sizes. Under rules whose pieces are smaller, a tower closes up as it
 * settles, and that is no fall. This finds how far each piece sinks if all that is under it only closes up.
 */
#include <stdlib.h>

#include "base/error.h"
#include "physics/world.h"

#define RESTING 0.06 /* the widest gap between a piece and one that it rests on */

typedef struct layer {
    size_t id;
    perch_box box;
    double top_sag;
} layer;

static int by_bottom(const void *a, const void *b) {
    const layer *first = a, *second = b;
    if (first->box.bottom != second->box.bottom)
        return first->box.bottom < second->box.bottom ? -1 : 1;
    return first->id < second->id ? -1 : 1;
}

static bool has_own_outlines(const perch_rules *rules) {
    for (int type = 0; type < PERCH_PLATFORM; type++)
        if (rules->shapes[type].outline.count > 0)
            return true;
    return false;
}

static bool rests_on(const perch_box *upper, const perch_box *lower) {
    return upper->left < lower->right && upper->right > lower->left && upper->bottom < lower->top + RESTING &&
           upper->top > lower->top;
}

perch_status sag_measure(world *scene, perch_error *error) {
    if (!has_own_outlines(scene->rules))
        return PERCH_OK;
    layer *layers = malloc((scene->size + 1) * sizeof *layers);
    if (!layers)
        return FAIL_MEMORY(error);
    size_t count = 0;
    for (size_t id = 0; id < scene->size; id++)
        if (scene->actors[id].present)
            layers[count++] = (layer){.id = id, .box = perch_piece_bounds(&scene->pieces[id])};
    qsort(layers, count, sizeof *layers, by_bottom);
    for (layer *upper = layers; upper < layers + count; upper++) {
        double below = 0;
        for (const layer *lower = layers; lower < upper; lower++)
            if (rests_on(&upper->box, &lower->box))
                below = fmax(below, lower->top_sag);
        perch_outline outline = world_outline(scene, upper->id);
        perch_box ruled = perch_outline_bounds(&outline);
        double sag = fmax(below + ruled.bottom - upper->box.bottom, 0);
        scene->actors[upper->id].sag = sag;
        upper->top_sag = sag + upper->box.top - ruled.top;
    }
    free(layers);
    return PERCH_OK;
}
