/* The gradient penalty of WGAN-GP (Gulrajani et al., 2017). */
#ifndef PERCH_NN_PENALTY_H
#define PERCH_NN_PENALTY_H

#include "nn/stack.h"

/* `weight` times the mean of (|slope| - 1)^2, where a slope is the gradient of a sample's score with respect
 * to the sample. Its own gradient is added to the network's. The stack must give one score a sample, and be
 * piecewise linear. `scratch` holds as many floats as the samples. */
double nn_gradient_penalty(const nn_machine *machine, nn_pass *pass, const float *samples, int count,
                           double weight, float *scratch);

#endif
