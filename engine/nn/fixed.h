/* Products in 16-bit fixed point, for a left factor that lies from -1 to 1, as an LSTM's hidden state does.
 * They take half the time and memory of floats, and are about as precise as weights in half precision.
 *
 * Two integers share the place of one float: a term from an even panel, and that from the panel after. */
#ifndef PERCH_NN_FIXED_H
#define PERCH_NN_FIXED_H

#include "nn/machine.h"

/* The `right` and `scales` of a product. Its `left` comes from the kernel round_to_pairs. */
typedef struct nn_fixed {
    nn_matrix pairs, scales;
} nn_fixed;

static inline int nn_pair_count(int terms) {
    return nn_blocks(terms, 2 * NN_PANEL) * NN_PANEL;
}

nn_fixed nn_new_fixed(nn_arena *arena, int rows, int columns);

/* Each column gets the finest scale at which no sum can overflow. */
void nn_round_weights(const nn_machine *machine, nn_fixed into, nn_matrix weights);

#endif
