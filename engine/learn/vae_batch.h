/* Some sentences, laid out as the LSTMs take them. A sentence of n words has n + 1 tokens. */
#ifndef PERCH_LEARN_VAE_BATCH_H
#define PERCH_LEARN_VAE_BATCH_H

#include "learn/vae_model.h"

typedef struct vae_member {
    int sentence, length; /* the length is in tokens */
} vae_member;

typedef struct vae_batch {
    int most_sentences, most_tokens;
    int count, tokens;
    int scored;          /* the targets that are known words or ends */
    vae_member *members; /* longest first */
    nn_packing packing;
    int *last_rows; /* of each member */

    /* A number a token, in the packing's order. Inputs are rows of the embedding, and targets classes. */
    int *encoder_inputs[VAE_DIRECTIONS], *decoder_inputs, *targets;

    int *bag, *bag_starts; /* the targets again, member by member */
} vae_batch;

/* With room for any `most_sentences` of the corpus. */
vae_batch vae_new_batch(nn_arena *arena, const corpus *text, int most_sentences);

/* Takes sentences order[first] onwards, or `first` onwards if `order` is NULL, as many as fit. */
void vae_fill_batch(vae_batch *batch, const corpus *text, const int *order, int first, int word_count);

void vae_drop_words(vae_batch *batch, int word_count, double share, perch_random *random);

#endif
