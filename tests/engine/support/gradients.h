/* One finite-difference checker for every layer. A test makes a layer's inputs parameters too. */
#ifndef PERCH_TEST_GRADIENTS_H
#define PERCH_TEST_GRADIENTS_H

#include "nn/network.h"

/* Gives the loss, and adds its gradients to the network's. It must be repeatable. */
typedef double loss_function(void *data);

/* Allocates the network's weights and gradients, and draws the weights. */
void start_network(nn_network *network, nn_arena *arena);

/* The largest error of any weight's gradient, as a share of what single precision explains: a right
 * gradient gives less than 1. A parameter whose gradient is all zeros gives infinity. `worst` names it. */
double gradient_error(nn_network *network, loss_function *loss, void *data, const char **worst);

void assert_gradients(nn_network *network, loss_function *loss, void *data);

/* A loss that weighs each number of `out` differently. Its gradient is added to `gradient`. */
double weighted_sum(nn_matrix out, nn_matrix gradient);

#endif
