/* The inside of a GAN. */
#ifndef PERCH_LEARN_GAN_H
#define PERCH_LEARN_GAN_H

#include "nn/adversarial.h"
#include "nn/stack.h"
#include "perch/gan.h"

enum { GAN_FULL_CHANNELS = 128, GAN_BYTES = 256 };

typedef struct gan_player {
    nn_stack stack;
    nn_adam optimiser;
    nn_pass pass;
} gan_player;

/* What training needs for one size of batch. */
typedef struct gan_workspace {
    nn_arena arena;
    int batch;
    float *latents;
    float *real; /* with room for as many fake samples after them */
} gan_workspace;

struct perch_gan {
    perch_gan_options options;
    char alphabet[GAN_BYTES];
    int channel_of[GAN_BYTES]; /* -1 for a byte that is not in the alphabet */
    int iterations;
    perch_buffer notes;
    perch_random random;
    nn_arena arena;
    gan_player generator, discriminator;
    bool trainable; /* the discriminator has weights, and both players have optimisers */
    gan_workspace workspace;
    nn_pass decoding;
    float *decoding_latents;
};

/* Checks the options and lays out both networks, without weights. Free the result even if this fails. */
perch_status gan_design(const char *alphabet, const perch_gan_options *options, perch_gan **gan,
                        perch_error *error);

/* Passes the status on, and frees the network if that is a failure. */
perch_status gan_keep_if_sound(perch_gan **gan, perch_status status);

/* Refuses a batch whose activations would not fit in a reasonable memory. */
perch_status gan_check_batch(const perch_gan *gan, int batch, perch_error *error);

perch_status gan_make_trainable(perch_gan *gan, perch_error *error);

/* The channels of the finest layer. */
int gan_channels(const perch_gan_options *options);

#endif
