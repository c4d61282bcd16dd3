/* A generative adversarial network over grids of symbols. A grid is rows x columns bytes, row by row, each
 * from the network's alphabet. It knows nothing of games. */
#ifndef PERCH_GAN_H
#define PERCH_GAN_H

#include "perch/context.h"

enum {
    PERCH_GAN_MAX_SIDE = 256,
    PERCH_GAN_MAX_DEPTH = 5,
    PERCH_GAN_MAX_LATENT = 1024,
    PERCH_GAN_MAX_BATCH = 1024,
    PERCH_GAN_MAX_STEPS = 100,
    PERCH_GAN_MAX_WIDTH = 4
};

typedef enum perch_gan_loss {
    PERCH_GAN_HINGE,
    PERCH_GAN_LOGISTIC,
    PERCH_GAN_WASSERSTEIN /* with a gradient penalty, which needs a network without attention */
} perch_gan_loss;

/* "hinge", "logistic" and "wasserstein", then NULL. */
PERCH_API const char *const *perch_gan_loss_names(void);

typedef struct perch_gan_options {
    int rows, columns, latent_size;
    int depth; /* how often the generator doubles the grid, and the discriminator halves it */
    int patch; /* the side of the blocks of cells that the finest layer takes as one; it divides the grid */
    double width;   /* the finest layer has 128 x this many channels; coarser ones double, to 4 times that */
    bool attention; /* self-attention at the two scales above the coarsest, in both networks */
    bool normalise; /* batch normalisation in the generator */
    uint64_t seed;
} perch_gan_options;

PERCH_API perch_gan_options perch_gan_default_options(void);

typedef struct perch_gan perch_gan;

/* The alphabet has 2 to 255 different bytes, and ends with a NUL. */
PERCH_API perch_status perch_gan_new(const char *alphabet, const perch_gan_options *options, perch_gan **gan,
                                     perch_error *error);
PERCH_API void perch_gan_free(perch_gan *gan);

typedef struct perch_gan_info {
    perch_gan_options options; /* a file does not keep the seed */
    const char *alphabet;
    size_t weights; /* of the generator */
    int iterations; /* trained so far */
} perch_gan_info;

PERCH_API perch_gan_info perch_gan_get_info(const perch_gan *gan);

/* ---- Training ---- */

typedef struct perch_gan_train_options {
    int iterations, batch;
    int discriminator_steps;                   /* for each of the generator's, on a new batch each */
    double generator_rate, discriminator_rate; /* of RMSProp */
    double diversity;                          /* the weight of the loss that keeps a batch's grids apart */
    double penalty;                            /* the weight of the Wasserstein loss's gradient penalty */
    perch_gan_loss loss;
} perch_gan_train_options;

PERCH_API perch_gan_train_options perch_gan_default_train_options(void);

typedef struct perch_gan_report {
    double discriminator_loss, generator_loss, diversity_loss; /* means over the iterations */
    double penalty;    /* likewise; the discriminator's loss leaves it out */
    double operations; /* floating-point, in matrix products */
} perch_gan_report;

/* Goes on training, with batches drawn from `count` grids that follow one another. A network that was loaded
 * from a file gets a new discriminator. */
PERCH_API perch_status perch_gan_train(perch_context *context, perch_gan *gan, const char *grids,
                                       size_t count, const perch_gan_train_options *options,
                                       perch_gan_report *report, perch_error *error);

/* ---- Decoding ---- */

/* Writes a grid for each of `count` latent vectors, with the most probable symbol in each cell. Each symbol
 * in `unique`, which may be NULL, instead goes to its most probable free cell and nowhere else. */
PERCH_API perch_status perch_gan_decode(perch_context *context, perch_gan *gan, const double *latents,
                                        size_t count, const char *unique, char *grids, perch_error *error);

/* ---- Files ---- */

/* The generator alone, as safetensors. */
PERCH_API perch_status perch_gan_save(const perch_gan *gan, const char *path, perch_error *error);
PERCH_API perch_status perch_gan_load(const char *path, perch_gan **gan, perch_error *error);

/* A file may hold any text besides. The notes are those of the file that was loaded, or "". */
PERCH_API perch_status perch_gan_save_with_notes(const perch_gan *gan, const char *notes, const char *path,
                                                 perch_error *error);
PERCH_API const char *perch_gan_notes(const perch_gan *gan);

/* The whole state as bytes. An unpacked network goes on training exactly as the packed one would. */
PERCH_API perch_status perch_gan_pack(const perch_gan *gan, perch_buffer *bytes, perch_error *error);
PERCH_API perch_status perch_gan_unpack(const char *bytes, size_t size, perch_gan **gan, perch_error *error);

#endif
