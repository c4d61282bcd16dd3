/* The VAE's loss on one batch, and its gradients. */
#ifndef PERCH_LEARN_VAE_OBJECTIVE_H
#define PERCH_LEARN_VAE_OBJECTIVE_H

#include "learn/vae_encoder.h"

/* loss = (cross-entropy + bag x the bag's cross-entropy) / scored words + kl x summed KL */
typedef struct vae_weighting {
    double kl, bag;
    double free_bits; /* in each dimension, the batch's mean KL counts as at least this */
} vae_weighting;

/* All but the loss are sums over the batch. */
typedef struct vae_losses {
    double loss, reconstruction, kl, bag;
} vae_losses;

typedef struct vae_objective {
    perch_vae *vae;
    nn_candidates candidates; /* the caller chooses these for each batch */
    vae_encoder encoder;
    nn_matrix noise, latent, first, condition;
    nn_matrix latent_gradient, first_gradient, condition_gradient, hidden_gradient, input_gradient;
    nn_lstm_run decoder;
    nn_softmax bag; /* only if it has inputs */
    nn_softmax_run output_run, bag_run;
    float *scratches[VAE_DIRECTIONS];
} vae_objective;

typedef struct vae_capacity {
    int sentences, tokens, candidates;
} vae_capacity;

/* The model must have its weights and gradients. `bag` is a layer of its network, or all zeros. */
vae_objective vae_new_objective(nn_arena *arena, perch_vae *vae, nn_softmax bag, vae_capacity most);

/* Draws latent vectors from the posterior, and adds to the network's gradients. */
vae_losses vae_learn(const nn_machine *machine, vae_objective *objective, const vae_batch *batch,
                     vae_weighting weighting, perch_random *random);

/* Decodes the posterior's means, and gives only the reconstruction and KL. */
vae_losses vae_assess(const nn_machine *machine, vae_objective *objective, const vae_batch *batch);

#endif
