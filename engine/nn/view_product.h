/* Products of views on the kernels. Blocks of each factor are packed as they are needed, in the precision of
 * the multiplier. A result does not depend on the rows beside it. */
#ifndef PERCH_NN_VIEW_PRODUCT_H
#define PERCH_NN_VIEW_PRODUCT_H

#include "nn/machine.h"

/* What one thread needs. Set both kinds of kernels before each use. */
typedef struct nn_workbench {
    const nn_kernels *kernels;
    const nn_multiplier *multiplier;
    float *left, *right, *edge;
    double operations;
} nn_workbench;

nn_workbench nn_new_workbench(nn_arena *arena);

/* out = start + scale x left x right */
typedef struct nn_view_product {
    nn_view out, left, right;
    nn_view start; /* optional; it may be `out`, or have a step of 0 */
    float scale;
    float *packed; /* optional: all of `right`, from nn_pack_factor */
} nn_view_product;

void nn_multiply_views(nn_workbench *bench, nn_view_product product);

/* Packs part `part` of `parts` of a right factor. `packed` holds (its rows + 1) x its padded columns. */
void nn_pack_factor(const nn_workbench *bench, float *packed, nn_view factor, int part, int parts);

#endif
