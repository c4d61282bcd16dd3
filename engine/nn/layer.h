/* What the layers of a stack are made of. */
#ifndef PERCH_NN_LAYER_H
#define PERCH_NN_LAYER_H

#include <string.h>

#include "nn/stack.h"

/* Some samples of a batch at one layer. The pointers are to the first of them, except `saved`. */
typedef struct nn_slice {
    const nn_kernels *kernels;
    const nn_pass *pass;
    nn_shard *shard;
    int first, count;
    const float *in, *out_gradient;
    float *out, *saved;
    float *in_gradient, *gradients; /* each is NULL unless wanted; the second is the whole flat vector */
    bool backward;
    bool unbiased; /* leave biases out, both ways */
} nn_slice;

typedef void nn_layer_step(const nn_layer *layer, const nn_slice *slice);

typedef struct nn_layer_kind {
    const char *name;
    nn_layer_step *forward, *backward;
    nn_layer_step *tangent; /* only if it is piecewise linear: see nn_pass_tangent */
    bool whole_batch;       /* its samples depend on one another */
    int factors;            /* how many of its first parameters are for nn_weights_product */

    /* Optional: see nn_stack_randomise and nn_pass_remember. */
    void (*start)(const nn_layer *layer, nn_network *network);
    void (*remember)(const nn_layer *layer, nn_network *network, const float *saved);
} nn_layer_kind;

nn_layer *nn_add_layer(nn_stack *stack, const nn_layer_kind *kind, nn_shape out);

/* Adds a parameter to the last layer. It starts uniform within `bound` of 0. */
int nn_add_layer_parameter(nn_stack *stack, const char *role, int rows, int columns, float bound);

/* ---- Products ---- */

nn_view nn_layer_weights(const nn_layer *layer, const nn_slice *slice, int which);
nn_view nn_layer_gradients(const nn_layer *layer, const nn_slice *slice, int which);

/* out = start + scale x left x right, where `start` is as in nn_view_product. */
void nn_layer_product(const nn_slice *slice, nn_view out, nn_view start, float scale, nn_view left,
                      nn_view right);

/* The same, with one of the layer's factors on the right: as it is going forward, and transposed going back.
 */
void nn_weights_product(const nn_layer *layer, const nn_slice *slice, nn_view out, nn_view start, float scale,
                        nn_view left, int which);

/* The factor's gradient += scale x in' x out_gradient */
void nn_add_factor_gradient(const nn_layer *layer, const nn_slice *slice, float scale, nn_view in,
                            nn_view out_gradient, int which);

/* Packs a part of each of the layer's factors, for the pass that is about to begin. */
void nn_pack_layer(const nn_layer *layer, const nn_slice *slice, int part, int parts);

#define NN_ZEROS ((nn_view){0})

/* ---- Runs of floats ---- */

static inline void nn_clear_run(float *run, size_t count) {
    memset(run, 0, count * sizeof *run);
}

/* Adds a link to the layer, whose `links` must have room. One that continues the last is merged with it. */
void nn_add_link(nn_layer *layer, size_t image, size_t other, int size);

/* For each sample of the slice, other = the sum of what is linked to it in the image. */
void nn_im2col(const nn_layer *layer, const nn_slice *slice, const float *image, size_t image_size,
               float *other, size_t other_size);

/* The reverse, which adds to the image. */
void nn_col2im(const nn_layer *layer, const nn_slice *slice, float *image, size_t image_size,
               const float *other, size_t other_size);

#endif
