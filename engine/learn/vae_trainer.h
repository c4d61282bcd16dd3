/* What training holds. Every random draw comes from a stream named by the epoch or the step, so the weights,
 * Adam's moments and `position` are its whole state. */
#ifndef PERCH_LEARN_VAE_TRAINER_H
#define PERCH_LEARN_VAE_TRAINER_H

#include "learn/vae_objective.h"
#include "nn/optimiser.h"

/* Validation scores more words than training does, since its figure is read and not just followed. */
enum { VAE_VALIDATION_SAMPLES = 8 };

typedef struct vae_position {
    int epoch, sentence; /* how many are done; the sentences are of the epoch in hand */
    double scored, kl_weight;
    vae_losses sums; /* over the epoch; the loss is weighted by the words scored */
} vae_position;

/* A saved state is this, then the weights and both moments as they lie in memory. */
typedef struct vae_saved_head {
    uint64_t version, fingerprint, hash; /* the hash is of the whole state, with 0 in its own place */
    int64_t steps;
    vae_position position;
} vae_saved_head;

struct perch_vae_trainer {
    perch_vae_options options;
    perch_vae *vae;
    uint64_t base_hash; /* of the weights that fine-tuning began with, or 0 */
    corpus training, validation;
    vae_batch batch, validation_batch;
    vae_objective objective;
    nn_adam adam;
    nn_subset inputs; /* the rows of the embedding that the batch uses */
    int *order, ordered_epoch;
    vae_position position;
    vae_saved_head saved;
    nn_arena arena;
};

#endif
