/* Adam over a network's flat vector, with clipping by the norm of the whole gradient. */
#ifndef PERCH_NN_OPTIMISER_H
#define PERCH_NN_OPTIMISER_H

#include "nn/machine.h"
#include "nn/network.h"
#include "nn/subset.h"

typedef struct nn_span {
    size_t offset, size;
    float squares;
} nn_span;

/* Its whole saved state is `steps` and the two moments, each as long as the network's vector. */
typedef struct nn_adam {
    double first_decay, second_decay, epsilon; /* a first decay of 0 makes it RMSProp */
    int64_t steps;
    float *first, *second;

    /* By parameter, for tables: if set, only these rows have gradients, and the others are left alone. */
    const nn_subset *touched[NN_MOST_PARAMETERS];
    nn_span *spans;
} nn_adam;

/* With the usual decays, 0.9 and 0.999. */
nn_adam nn_new_adam(nn_arena *arena, const nn_network *network);

/* Takes a step and clears the gradients; a `clip` of 0 means none. Returns the norm before clipping, and
 * changes nothing if that is not finite. */
double nn_adam_step(const nn_machine *machine, nn_adam *adam, nn_network *network, double rate, double clip);

#endif
