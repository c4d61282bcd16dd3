#include "nn/adversarial.h"

#include <math.h>

/* One sample's loss, given its score with the sign that makes higher better. */
static double loss_at(perch_gan_loss loss, nn_role role, double margin, double *slope) {
    if (loss == PERCH_GAN_LOGISTIC) {
        /* softplus(-margin) = log(1 + exp(-margin)), in a form that cannot overflow. */
        *slope = -1 / (1 + exp(margin));
        return fmax(-margin, 0) + log1p(exp(-fabs(margin)));
    }
    /* The Wasserstein loss, and the generator's side of the hinge loss, are linear. */
    if (role == NN_FOOLING || loss == PERCH_GAN_WASSERSTEIN) {
        *slope = -1;
        return -margin;
    }
    /* The hinge loss: max(0, 1 - margin). */
    *slope = margin < 1 ? -1 : 0;
    return margin >= 1 ? 0 : 1 - margin;
}

double nn_adversarial_loss(perch_gan_loss loss, nn_role role, const float *scores, int count,
                           float *gradient) {
    const double sign = role == NN_FAKE ? -1 : 1;
    double total = 0;
    for (int i = 0; i < count; i++) {
        double slope;
        total += loss_at(loss, role, sign * scores[i], &slope);
        gradient[i] = (float)(sign * slope / count);
    }
    return total / count;
}

/* Minus the mean absolute difference between each sample and the next, times the weight. */
double nn_diversity_loss(double weight, const float *samples, int count, size_t size, float *gradient) {
    if (count < 2 || weight == 0)
        return 0;
    const size_t pairs = (size_t)(count - 1) * size;
    const float share = (float)(weight / (double)pairs);
    double total = 0;
    for (size_t i = 0; i < pairs; i++) {
        const float difference = samples[i] - samples[i + size];
        const float slope = (float)((difference > 0) - (difference < 0)) * share;
        total += fabsf(difference);
        gradient[i] -= slope;
        gradient[i + size] += slope;
    }
    return -total * share;
}

/* RMSProp is Adam without momentum. */
nn_adam nn_new_rmsprop(nn_arena *arena, const nn_network *network) {
    nn_adam optimiser = nn_new_adam(arena, network);
    optimiser.first_decay = 0;
    optimiser.second_decay = 0.99;
    return optimiser;
}
