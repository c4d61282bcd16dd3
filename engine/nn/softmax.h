/* A linear map to the scores of many classes, with its cross-entropy loss, in full or from a sample. */
#ifndef PERCH_NN_SOFTMAX_H
#define PERCH_NN_SOFTMAX_H

#include "nn/machine.h"
#include "nn/network.h"
#include "nn/subset.h"

typedef struct nn_softmax {
    int weights, bias; /* the weights are a table, with a row a class */
    int inputs;
} nn_softmax;

/* The classes that a batch scores: all of its targets, then an even sample of the others. Each of those
 * stands for several, so the softmax's denominator is estimated without bias. */
typedef struct nn_candidates {
    nn_subset classes;
    int certain;      /* how many come before the sample */
    float correction; /* the logarithm of how many classes each sampled one stands for */
} nn_candidates;

/* A row's targets are classes[starts[row]] up to classes[starts[row + 1]], or just classes[row] if `starts`
 * is NULL. Negative ones are skipped. */
typedef struct nn_targets {
    const int *classes, *starts;
} nn_targets;

typedef struct nn_softmax_run {
    nn_matrix chosen, chosen_gradient, bias, bias_gradient, scores;
    float *scratch;
    double *losses;
} nn_softmax_run;

nn_softmax nn_add_softmax(nn_network *network, const char *name, int inputs, int classes);

/* Sampling is not worth its noise until it leaves out half of the classes. 0 samples means never. */
bool nn_is_sampled(int classes, int samples);

void nn_choose_candidates(nn_candidates *candidates, const int *targets, int count, int samples,
                          perch_random *random);

nn_softmax_run nn_new_softmax_run(nn_arena *arena, nn_softmax layer, int most_rows, int most_candidates);

typedef struct nn_softmax_batch {
    const nn_candidates *candidates;
    nn_matrix in;
    nn_targets targets;
    nn_matrix in_gradient; /* added to; without it there is no backward pass */
    float scale;           /* the weight of the loss in the gradients */
} nn_softmax_batch;

/* The summed cross-entropy. Both passes go together, some rows at a time, so the scores stay in cache. */
double nn_softmax_loss(const nn_machine *machine, nn_network *network, nn_softmax layer,
                       const nn_softmax_run *run, const nn_softmax_batch *batch);

#endif
