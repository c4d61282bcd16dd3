/* From a picture to the shape that it means. */
#ifndef PERCH_BUILD_SKETCH_H
#define PERCH_BUILD_SKETCH_H

#include "perch/shape.h"

/* Marks the dark pixels of a PNG (sketch_png.c). A large picture is scaled down. */
perch_status sketch_read_png(const char *bytes, size_t size, const char *name, perch_shape *ink,
                             perch_error *error);

/* These replace the shape's cells, which are 0 or 1, and return false when out of memory (sketch.c). */

/* Cuts the empty margins down, or widens them, to `margin` cells. An empty shape gets no rows. */
bool sketch_crop(perch_shape *shape, int margin);

/* Removes specks, and fills in a drawing that is made of thin lines. */
bool sketch_interpret(perch_shape *ink);

#endif
