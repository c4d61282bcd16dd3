/* The losses and the optimiser of a GAN. Each loss is a mean over the batch. */
#ifndef PERCH_NN_ADVERSARIAL_H
#define PERCH_NN_ADVERSARIAL_H

#include "nn/optimiser.h"
#include "perch/gan.h"

/* Whose loss it is: the discriminator's on real or on fake samples, or the generator's. */
typedef enum nn_role { NN_REAL, NN_FAKE, NN_FOOLING } nn_role;

/* Writes the gradient of each score. */
double nn_adversarial_loss(perch_gan_loss loss, nn_role role, const float *scores, int count,
                           float *gradient);

/* Minus `weight` times the mean absolute difference between successive samples. It adds to the gradient. */
double nn_diversity_loss(double weight, const float *samples, int count, size_t size, float *gradient);

/* RMSProp with a decay of 0.99, which is Adam without momentum. */
nn_adam nn_new_rmsprop(nn_arena *arena, const nn_network *network);

#endif
