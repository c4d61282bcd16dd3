/* What a VAE is made of. */
#ifndef PERCH_LEARN_VAE_MODEL_H
#define PERCH_LEARN_VAE_MODEL_H

#include <pthread.h>

#include "learn/vocabulary.h"
#include "nn/fixed.h"
#include "nn/lstm.h"
#include "nn/softmax.h"
#include "perch/vae.h"

/* The embedding's rows after the words. The output's classes are the words and the end. */
enum { VAE_END, VAE_BEGIN, VAE_UNKNOWN, VAE_MARKS };

enum { VAE_DIRECTIONS = 2 };

/* The parts of a state, and of the posterior. The encoder's summary is one state for each direction. */
enum { VAE_HIDDEN, VAE_CELL, VAE_STATE_PARTS };
enum { VAE_MEAN, VAE_LOG_VARIANCE, VAE_POSTERIOR_PARTS };

typedef struct vae_layers {
    int embedding; /* only with an embedding size */
    nn_lstm encoders[VAE_DIRECTIONS], decoder;
    nn_linear posterior, start;
    nn_linear condition; /* only with latent_every_step */
    nn_softmax output;
} vae_layers;

/* What decoding derives from the weights, each when it is first needed. */
typedef struct vae_shortcuts {
    nn_fixed recurrent, output; /* the decoder's weights, and the output's transposed */
    nn_matrix first_recurrent;  /* from a latent vector with a 1 after it, to the first step's gates */
    nn_matrix word_gates;       /* a table of each input word's share of the gates; optional */
} vae_shortcuts;

typedef struct vae_cache {
    pthread_mutex_t lock;
    vae_shortcuts shortcuts;
    size_t samples; /* decoded so far */
    nn_arena arena;
} vae_cache;

struct perch_vae {
    perch_vae_info info;
    vocabulary words;
    perch_buffer notes;
    nn_network network;
    vae_layers layers;
    vae_cache *cache;
    nn_arena arena;
};

/* An empty model, or NULL. Give it words and a shape, then lay it out, then give it weights. */
perch_vae *vae_new(void);
void vae_lay_out(perch_vae *vae);

/* Gives the caller the model, or frees it, as the status says, and returns the status. */
perch_status vae_hand_over(perch_vae *made, perch_status status, perch_vae **vae);

perch_status vae_copy(const perch_vae *from, perch_vae **vae, perch_error *error);

static inline bool vae_has_embedding(const perch_vae *vae) {
    return vae->info.shape.embedding_size > 0;
}

/* Gives a run, which has its packing, a word for each token. */
void vae_embedding_forward(const nn_machine *machine, const perch_vae *vae, nn_lstm_run *run,
                           const int *words);

/* Adds the gradient of a run's inputs to that of their words' vectors. */
void vae_embedding_backward(const nn_machine *machine, perch_vae *vae, nn_matrix gradient, const int *words);

/* The hidden and cell parts of a matrix that holds `states` states side by side. */
nn_state vae_state(nn_matrix matrix, int state, int states, int size);

#endif
