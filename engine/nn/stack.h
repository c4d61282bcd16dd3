/* A network that is a list of layers over images, with all its parameters in one flat vector.
 *
 * A batch is one sample after another; a sample is rows of cells, and a cell is its channels. */
#ifndef PERCH_NN_STACK_H
#define PERCH_NN_STACK_H

#include "nn/network.h"
#include "nn/view_product.h"

/* A batch is always cut into NN_SHARDS parts, so its sums do not depend on the number of threads. */
enum { NN_MOST_LAYERS = 48, NN_SHARDS = 4 };

typedef struct nn_shape {
    int rows, columns, channels;
} nn_shape;

static inline int nn_cells_of(nn_shape shape) {
    return shape.rows * shape.columns;
}

static inline size_t nn_size_of(nn_shape shape) {
    return (size_t)nn_cells_of(shape) * (size_t)shape.channels;
}

typedef struct nn_layer {
    const struct nn_layer_kind *kind;
    nn_shape in, out;
    size_t saved, scratch; /* floats a sample: those left for the backward pass, and working room */
    int parameters[4];
    nn_links links;
    int taps;    /* of a convolution's window */
    int pool;    /* the side of the blocks that attention looks at */
    float slope; /* of a rectifier, below zero */
} nn_layer;

/* Start from zeros with a name, an arena and the input's shape; add layers; then provide the weights. */
typedef struct nn_stack {
    const char *name;
    nn_arena *arena;
    nn_shape shape; /* of the output so far */
    nn_layer layers[NN_MOST_LAYERS];
    int count;
    nn_network network;
} nn_stack;

/* ---- Layers ---- */

typedef struct nn_window {
    int rows, columns, stride, padding;
} nn_window;

void nn_add_convolution(nn_stack *stack, int channels, nn_window window);
void nn_add_transposed_convolution(nn_stack *stack, int channels, nn_window window);

/* Doubles each cell, crops to `enlarged` rows and columns, and convolves to its channels. The product comes
 * before the doubling, which gives the same numbers for a quarter of the work. */
void nn_add_upsampling_convolution(nn_stack *stack, nn_shape enlarged, nn_window window);

void nn_add_batch_normalisation(nn_stack *stack);

/* ReLU for a slope of 0, and otherwise leaky. */
void nn_add_rectifier(nn_stack *stack, float slope);

/* Each cell attends to the means of the image's blocks of `pool` x `pool` cells; 1 is full attention. */
void nn_add_self_attention(nn_stack *stack, int pool);

/* Over the channels of each cell. */
void nn_add_channel_softmax(nn_stack *stack);

/* Gives the weights their first values. */
void nn_stack_randomise(nn_stack *stack, perch_random *random);

/* ---- Passes ---- */

typedef struct nn_shard {
    float *scratch, *gradients;
    bool has_gradients[NN_MOST_PARAMETERS]; /* otherwise that part of `gradients` is stale */
    nn_workbench bench;
} nn_shard;

/* The activations of one batch. Layer i reads values[i] and writes values[i + 1]. */
typedef struct nn_pass {
    nn_stack *stack;
    int capacity, count;
    bool training;                      /* it normalises by the batch's own statistics, and can go backward */
    const nn_multiplier *multiplier;    /* optional: another than the machine's floats */
    float *factors[NN_MOST_PARAMETERS]; /* packed, by parameter */
    const float *input;
    float *values[NN_MOST_LAYERS + 1], *gradients[NN_MOST_LAYERS + 1], *saved[NN_MOST_LAYERS];
    nn_shard shards[NN_SHARDS];
} nn_pass;

/* About how many floats a training pass needs for each sample. */
size_t nn_pass_size(const nn_stack *stack);

nn_pass nn_new_pass(nn_arena *arena, nn_stack *stack, int capacity, bool training);

/* Returns the output. The input must stay as it is until the backward pass. */
const float *nn_pass_forward(const nn_machine *machine, nn_pass *pass, const float *input, int count);

/* Where the gradient of the output goes before a backward pass. */
static inline float *nn_output_gradient(const nn_pass *pass) {
    return pass->gradients[pass->stack->count];
}

/* Adds to the network's gradients if `learn` is set, and writes `input_gradient` unless it is NULL. */
void nn_pass_backward(const nn_machine *machine, nn_pass *pass, bool learn, float *input_gradient);

/* After a backward pass, carries a direction for each input forward, in place of the activations. It adds the
 * gradient of direction . the input's gradient to the network's. Only for convolutions and rectifiers. */
void nn_pass_tangent(const nn_machine *machine, nn_pass *pass, const float *directions);

/* Moves the statistics that normalisation uses outside training toward those of the last batch. */
void nn_pass_remember(const nn_pass *pass);

/* The floating-point operations of the pass's matrix products since this was last called. */
double nn_take_operations(nn_pass *pass);

#endif
