/* Named parameters that lie in one flat vector of weights, with gradients in another of the same shape.
 * A layer holds the indices of its parameters. Backward passes add to the gradients. */
#ifndef PERCH_NN_NETWORK_H
#define PERCH_NN_NETWORK_H

#include "nn/matrix.h"
#include "perch/random.h"

enum { NN_MOST_PARAMETERS = 64, NN_MOST_WEIGHTS = 1 << 29 };

/* `parts` vectors of `size` numbers each, which take turns by panel: see nn_part. */
typedef struct nn_axis {
    int size, parts;
} nn_axis;

typedef struct nn_parameter {
    char name[48];
    nn_axis rows, columns;
    bool table;  /* otherwise packed */
    float bound; /* it starts uniform within this of 0 */
    size_t offset;
} nn_parameter;

/* Start from all zeros, add the parameters, then provide `size` floats for each vector. */
typedef struct nn_network {
    nn_parameter parameters[NN_MOST_PARAMETERS];
    int count;
    size_t size;
    float *weights, *gradients;
} nn_network;

static inline nn_axis nn_plain(int size) {
    return (nn_axis){size, 1};
}

/* How many numbers an axis holds, and how many places they take with the padding between parts. */
int nn_axis_count(nn_axis axis);
int nn_axis_extent(nn_axis axis);

/* Where number `index` lies, counting through one part after another. */
int nn_axis_place(nn_axis axis, int index);

/* Adds a parameter called "layer.role", with the shape and bound given, and returns its index. */
int nn_add_parameter(nn_network *network, const char *layer, const char *role, nn_parameter parameter);

nn_matrix nn_weights(const nn_network *network, int parameter);
nn_matrix nn_gradients(const nn_network *network, int parameter);
size_t nn_parameter_size(const nn_parameter *parameter);

/* The number of weights, without padding. */
size_t nn_weight_count(const nn_network *network);

/* The floats that a backward pass needs as `scratch` in which to transpose any packed parameter. */
size_t nn_scratch_size(const nn_network *network);

void nn_randomise(nn_network *network, perch_random *random);

#endif
