/* Classes one after another, without repeats: by falling score, or drawn by their softmax probability.
 *
 * Each level of a binary tree holds the larger, or the sum, of the two halves of the level below. Building
 * it is one vector pass over the scores, and each class then costs a walk down and up. */
#ifndef PERCH_NN_RANKING_H
#define PERCH_NN_RANKING_H

#include "nn/kernels.h"
#include "perch/random.h"

typedef struct nn_ranking {
    const nn_kernels *kernels;
    int classes, leaves;
    float *maxima, *sums; /* a level of n nodes starts at index n */
    float sharpness;      /* 1 / temperature, or 0 to go by score */
    int taken;            /* the class given last, which is still in the trees, or -1 */
} nn_ranking;

nn_ranking nn_new_ranking(nn_arena *arena, const nn_kernels *kernels, int classes, double temperature);

void nn_ranking_start(nn_ranking *ranking, nn_matrix scores, int row);

/* Returns -1 when none is left. */
int nn_ranking_next(nn_ranking *ranking, perch_random *random);

#endif
