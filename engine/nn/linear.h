/* out = in x weights + bias */
#ifndef PERCH_NN_LINEAR_H
#define PERCH_NN_LINEAR_H

#include "nn/machine.h"
#include "nn/network.h"

typedef struct nn_linear {
    int weights, bias;
} nn_linear;

nn_linear nn_add_linear(nn_network *network, const char *name, nn_axis inputs, nn_axis outputs);

void nn_linear_forward(const nn_machine *machine, const nn_network *network, nn_linear layer, nn_matrix in,
                       nn_matrix out);

/* Adds to `in_gradient`, which is optional. `scratch` holds nn_scratch_size floats. */
void nn_linear_backward(const nn_machine *machine, nn_network *network, nn_linear layer, nn_matrix in,
                        nn_matrix out_gradient, nn_matrix in_gradient, float *scratch);

/* The same for rows that are all zeros but for a 1, in column hot[row]. */
void nn_one_hot_forward(const nn_machine *machine, const nn_network *network, nn_linear layer, const int *hot,
                        nn_matrix out);
void nn_one_hot_backward(const nn_machine *machine, nn_network *network, nn_linear layer, const int *hot,
                         nn_matrix out_gradient);

/* Adds the transpose of `in` x `out_gradient` to the gradients of a packed parameter. */
void nn_add_weight_gradients(const nn_machine *machine, nn_network *network, int weights, nn_matrix in,
                             nn_matrix out_gradient);

#endif
