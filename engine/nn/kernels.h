/* The loops that are compiled once for each instruction set. Each runs on one thread.
 *
 * Every sum is taken in one fixed order, whatever the vector width, the shape of the block or the rows
 * beside it. So results never depend on how work is split, and AVX-512 gives the bytes that AVX2 gives. */
#ifndef PERCH_NN_KERNELS_H
#define PERCH_NN_KERNELS_H

#include "nn/view.h"

enum { NN_INPUT_GATE, NN_FORGET_GATE, NN_CANDIDATE, NN_OUTPUT_GATE, NN_GATES };

/* What stands for 1 in the left factor of a product in fixed point. */
enum { NN_FIXED_ONE = 4096 };

/* out = start + left x right, summed over the rows of `right`. Both factors must be packed. */
typedef struct nn_product {
    nn_matrix out, left, right;
    nn_matrix start;  /* optional; it may be `out` */
    bool transposed;  /* use the transpose of `left` */
    nn_matrix scales; /* optional; with it both factors are in fixed point, as fixed.h makes them */
} nn_product;

/* Long sums go in even chunks, so that this much of a panel of the right factor stays in the first cache. */
static inline int nn_depth_chunk(int depth) {
    return nn_padded(nn_blocks(depth, nn_blocks(depth, 256)));
}

/* One step of an LSTM's cells. Forward, `gates` goes in as sums and comes out activated. Backward, it goes
 * in activated and comes out as the gradient of the sums, and `cell_gradient` moves back a step. */
typedef struct nn_cells {
    nn_matrix gates, cell, hidden;
    nn_matrix condition, previous_cell; /* optional; `condition` is added to the sums */
    nn_matrix hidden_gradient, cell_gradient;
    nn_matrix output_gradient; /* optional; it is added to `hidden_gradient` */
} nn_cells;

typedef struct nn_adam_factors {
    float gradient_scale, first_decay, second_decay, rate, epsilon;
} nn_adam_factors;

/* Products in one precision, with the two ways of packing a view that is not transposed, times a scale: with
 * the terms of each sum across a row, or down a column. */
typedef struct nn_multiplier {
    int terms; /* that share a float */
    void (*multiply)(const nn_product *product);
    void (*pack_across)(nn_matrix into, nn_view from, float scale);
    void (*pack_down)(nn_matrix into, nn_view from, float scale);
} nn_multiplier;

/* Each `count` is a multiple of NN_PANEL, but for that of `rectify`. */
typedef struct nn_kernels {
    const char *name;
    void (*multiply)(const nn_product *product);
    void (*cells_forward)(const nn_cells *cells);
    void (*cells_backward)(const nn_cells *cells);

    /* Rounds numbers from -1 to 1 to the left factor of a product in fixed point. */
    void (*round_to_pairs)(nn_matrix pairs, nn_matrix from);

    /* Turns one row of scores, padding included, into probabilities times `scale`. Returns the logarithm of
     * the sum of their exponentials. */
    float (*softmax)(nn_matrix row, float scale);

    /* out = exp((values - shift) x scale), and exactly 0 where that is too small for a float. */
    void (*exponentiate)(float *out, const float *values, float shift, float scale, size_t count);
    void (*larger)(float *out, const float *a, const float *b, size_t count);
    void (*add_scaled)(float *out, const float *a, const float *b, float b_scale, size_t count);
    float (*dot)(const float *a, const float *b, size_t count);

    /* Updates the weights and both moments, and clears the gradients, in one pass. */
    void (*adam)(float *weights, float *gradients, float *first, float *second, size_t count,
                 const nn_adam_factors *factors);

    const nn_multiplier *floats;
    void (*unpack)(nn_view into, nn_matrix from);
    void (*add_rows)(float *sums, nn_view rows);

    /* into = from, times the slope wherever `sign` is not positive. */
    void (*rectify)(float *into, const float *from, const float *sign, float slope, size_t count);

    /* other = the sum of what is linked to it in the image; and the reverse, which adds to the image. */
    void (*im2col)(nn_links links, const float *image, float *other, size_t other_size);
    void (*col2im)(nn_links links, float *image, const float *other);

    /* Of padded views. Backward, the weights' gradients become their scores', and it returns the sum of
     * weight x gradient. */
    void (*softmax_columns)(nn_view scores);
    float (*softmax_columns_backward)(nn_view gradients, nn_view weights);
} nn_kernels;

/* These give NULL where the processor lacks the instructions. */
const nn_multiplier *nn_bf16_multiplier(void);
const nn_kernels *nn_avx512_kernels(void);
const nn_kernels *nn_avx2_vnni_kernels(void);
const nn_kernels *nn_avx2_kernels(void);
const nn_kernels *nn_portable_kernels(void);

#endif
