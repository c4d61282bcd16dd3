/* From latent vectors to levels: a VAE's words, put together under a guide. */
#ifndef PERCH_MODEL_H
#define PERCH_MODEL_H

#include "perch/sentence.h"
#include "perch/vae.h"

/* The default model, for perch_shipped_path. */
#define PERCH_DEFAULT_MODEL "models/pieces.safetensors"

/* Parses a VAE's vocabulary. It fails if the VAE was not trained on levels. */
PERCH_API perch_status perch_model_lexicon(const perch_vae *vae, perch_lexicon **lexicon, perch_error *error);

typedef struct perch_model_options {
    perch_guide guide; /* a mask is called on this thread only */
    double temperature;
    uint64_t seed;
} perch_model_options;

/* Guided and greedy. */
PERCH_API perch_model_options perch_model_default_options(void);

/* Fills `levels` with `count` new levels that have birds, or with NULL on failure. Each depends only on its
 * own latent vector and the options. Unless `words` is NULL, it gets each level's words as ints, each
 * sentence ending with PERCH_VAE_END. */
PERCH_API perch_status perch_model_decode(perch_context *context, const perch_vae *vae,
                                          const perch_lexicon *lexicon, const double *latents, size_t count,
                                          const perch_model_options *options, perch_level **levels,
                                          perch_buffer *words, perch_error *error);

#endif
