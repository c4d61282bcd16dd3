/* Building a structure in a given shape. docs/own-levels.md describes the files and the method. */
#ifndef PERCH_SHAPE_H
#define PERCH_SHAPE_H

#include "perch/geometry.h"
#include "perch/physics.h"

enum { PERCH_MAX_SHAPE_SIDE = 2048 };

#define PERCH_MAX_SHAPE_HEIGHT 12.0
#define PERCH_MAX_SHAPE_WIDTH 18.0

/* Square cells, row by row from the top. A cell that is not 0 is filled. */
typedef struct perch_shape {
    int columns, rows;
    uint8_t *cells;
} perch_shape;

/* Reads text art, in which # is filled, or a PNG, in which dark is filled and a drawing in thin closed lines
 * counts as its inside. Empty margins are cut off. `name` stands for the file in messages. */
PERCH_API perch_status perch_shape_parse(const char *bytes, size_t size, const char *name, perch_shape *shape,
                                         perch_error *error);
PERCH_API perch_status perch_shape_load(const char *path, perch_shape *shape, perch_error *error);
PERCH_API void perch_shape_free(perch_shape *shape);

typedef struct perch_shape_options {
    uint64_t seed;
    double height; /* in units; 0 suits the shape's detail */
    double effort; /* scales how long it looks for a closer fit */
    bool forbidden[PERCH_BLOCK_TYPE_COUNT][PERCH_MATERIAL_COUNT];
    perch_rules rules;
} perch_shape_options;

/* Seed 0, effort 1 and the default rules. */
PERCH_API perch_shape_options perch_shape_default_options(void);

typedef struct perch_shape_fit {
    perch_box place; /* of the shape in the level */
    double overlap;  /* the area that is both in a block and in the shape, over that which is in either */
    int props;
} perch_shape_fit;

/* Gives a new level of blocks alone, which stands robustly; builder.h adds pigs and birds. `fit` may be NULL.
 * PERCH_ERROR_FAILED, with the cause, means that nothing which stands resembles the shape. */
PERCH_API perch_status perch_shape_build(perch_context *context, const perch_shape *shape,
                                         const perch_shape_options *options, perch_level **level,
                                         perch_shape_fit *fit, perch_error *error);

#endif
