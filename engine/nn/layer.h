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
    bool unbiased;                  /* leave biases out, both ways */
} nn_slice;

typedef void nn_layer_step(const nn_layer *layer, const nn_slice *slice);

typedef struct nn_layer_kind {
    const char *name;
    nn_layer_step *forward, *backward;
    nn_layer_step *tangent; /* only if it is piecewise linear: see nn_pass_tangent */
    bool whole_batch;       /* its samples depend on one another */

    /* Optional: see nn_stack_randomise and nn_pass_remember. */
    void (*start)(const nn_layer *layer, nn_network *network);
    void (*remember)(const nn_layer *layer, nn_network *network, const float *saved);
} nn_layer_kind;

nn_layer *nn_add_layer(nn_stack *stack, const nn_layer_kind *kind, nn_shape out);

/* Adds a parameter to the last layer. It starts uniform within `bound` of 0. */
int nn_add_layer_parameter(nn_stack *stack, const char *role, int rows, int columns, float bound);

/* ---- Products ---- */

/* A row-major matrix, as BLAS takes it. */
typedef struct nn_view {
    float *data;
    int rows, columns, step;
    bool transposed;
} nn_view;

static inline nn_view nn_view_of(const float *data, int rows, int columns) {
    return (nn_view){(float *)data, rows, columns, columns, false};
}

static inline nn_view nn_transposed(nn_view view) {
    return (nn_view){view.data, view.columns, view.rows, view.step, !view.transposed};
}

nn_view nn_layer_weights(const nn_layer *layer, const nn_slice *slice, int which);
nn_view nn_layer_gradients(const nn_layer *layer, const nn_slice *slice, int which);

/* out = scale x left x right + keep x out */
void nn_blas_product(const nn_slice *slice, nn_view out, float keep, float scale, nn_view left,
                     nn_view right);

/* ---- Runs of floats ---- */

/* Four floats suit every processor, and these loops wait on memory more than on arithmetic. */
typedef float nn_quad __attribute__((vector_size(16), aligned(4), may_alias));
enum { NN_QUAD = 4 };

#define NN_QUAD_AT(pointer) (*(nn_quad *)(pointer))

static inline void nn_add_run(float *into, const float *from, size_t count) {
    size_t i = 0;
    for (; i + NN_QUAD <= count; i += NN_QUAD)
        NN_QUAD_AT(into + i) += NN_QUAD_AT(from + i);
    for (; i < count; i++)
        into[i] += from[i];
}

static inline void nn_clear_run(float *run, size_t count) {
    memset(run, 0, count * sizeof *run);
}

/* Ties `size` floats of an image to as many of another array, such as its patches. */
typedef struct nn_link {
    uint32_t image, other, size;
} nn_link;

/* Adds a link to the layer, whose `links` must have room. One that continues the last is merged with it. */
void nn_add_link(nn_layer *layer, size_t image, size_t other, int size);

/* For each of `count` samples, other = the sum of what is linked to it in the image. */
void nn_im2col(const nn_layer *layer, int count, const float *image, size_t image_size, float *other,
               size_t other_size);

/* The reverse, which adds to the image. */
void nn_col2im(const nn_layer *layer, int count, float *image, size_t image_size, const float *other,
               size_t other_size);

#endif
