/* A sequential variational autoencoder: LSTMs that turn sentences into latent vectors and back. */
#ifndef PERCH_VAE_H
#define PERCH_VAE_H

#include "perch/context.h"
#include "perch/words.h"

enum { PERCH_VAE_END = -1, PERCH_VAE_WIDEST = 4096 };

/* ---- Models. One never changes, and any number of threads may use it at once. ---- */

typedef struct perch_vae perch_vae;

typedef struct perch_vae_shape {
    int embedding_size; /* 0: the LSTMs read one-hot words */
    int encoder_size;   /* of each direction */
    int decoder_size, latent_size;
    bool latent_every_step; /* the latent vector feeds the decoder's gates too, not only its first state */
} perch_vae_shape;

typedef struct perch_vae_info {
    perch_vae_shape shape;
    int sentences, longest, epochs; /* of its training; `longest` is in words */
    size_t weights;
} perch_vae_info;

PERCH_API void perch_vae_free(perch_vae *vae);
PERCH_API perch_vae_info perch_vae_describe(const perch_vae *vae);
PERCH_API const char *perch_vae_notes(const perch_vae *vae, size_t *size);

/* Words are numbered from 0 as they first appeared in training. A bad number gives NULL. */
PERCH_API int perch_vae_word_count(const perch_vae *vae);
PERCH_API const char *perch_vae_word(const perch_vae *vae, int word);

/* As the bytes of a safetensors file. `name` stands for the source in messages. */
PERCH_API perch_status perch_vae_write(const perch_vae *vae, bool half, perch_buffer *bytes,
                                       perch_error *error);
PERCH_API perch_status perch_vae_read(const char *bytes, size_t size, const char *name, perch_vae **vae,
                                      perch_error *error);
PERCH_API perch_status perch_vae_load(const char *path, perch_vae **vae, perch_error *error);

/* Fills `means` and `deviations` with latent_size numbers a sentence. Unknown words are allowed. */
PERCH_API perch_status perch_vae_encode(perch_context *context, const perch_vae *vae,
                                        const perch_sentences *sentences, double *means, double *deviations,
                                        perch_error *error);

/* The same model in new latent coordinates, in which the posteriors of these sentences together have the
 * prior's mean and covariance. Samples from the prior then fall where the decoder was trained. */
PERCH_API perch_status perch_vae_fit_prior(perch_context *context, const perch_vae *vae,
                                           const perch_sentences *sentences, perch_vae **fitted,
                                           perch_error *error);

/* The same model with a number added to the score of each word, and a last one to that of the end. */
PERCH_API perch_status perch_vae_bias(const perch_vae *vae, const double *changes, perch_vae **biased,
                                      perch_error *error);

/* ---- Decoding ---- */

/* At each step a sample is offered words, PERCH_VAE_END among them, until it accepts one by returning true.
 * They come in falling probability, or in sampled order at a temperature. If it accepts none, it ends.
 * One sample's offers come in order, but different samples' come on the pool's threads unless `serial`. */
typedef struct perch_vae_filter {
    bool (*offer)(void *data, size_t sample, int word);
    void *data;
    bool serial;
} perch_vae_filter;

typedef struct perch_vae_decode_options {
    double temperature; /* 0 takes the likeliest word */
    uint64_t seed;      /* a sample's draws depend only on this and on its latent vector */
    int max_words;      /* a sentence that reaches this ends without another offer */
    perch_vae_filter filter;
} perch_vae_decode_options;

/* Greedy, without a filter, and as long as the longest training sentence. */
PERCH_API perch_vae_decode_options perch_vae_default_decode_options(const perch_vae *vae);

/* `latents` holds latent_size numbers a sample, each within a million of 0. Sample i gets lengths[i] words,
 * from words[i * max_words]. What it gets does not depend on the other samples. */
PERCH_API perch_status perch_vae_decode(perch_context *context, const perch_vae *vae, const double *latents,
                                        size_t count, const perch_vae_decode_options *options, int *words,
                                        int *lengths, perch_error *error);

/* ---- Training ---- */

typedef enum perch_kl_schedule {
    /* Cross-entropy a word + weight x KL summed over the batch. In epoch e, from 1, the weight is
     * beta x (e - 1 - kl_start) / (epochs + 1), and never below 0. */
    PERCH_KL_PAPER,
    /* A sentence's cross-entropy + weight x its KL. The weight rises from 0 to beta over kl_ramp epochs. */
    PERCH_KL_LINEAR
} perch_kl_schedule;

/* Where a comment gives a value for -1, that is the default. */
typedef struct perch_vae_options {
    perch_vae_shape shape;
    int epochs, batch_size;
    double learning_rate;
    double final_learning_rate; /* reached along half a cosine; -1: no decay */
    double clip;                /* the largest norm of the gradient; 0 for no limit */
    double word_drop;           /* the share of the decoder's input words that are hidden */
    perch_kl_schedule kl_schedule;
    double beta;      /* -1: 0.01 for the paper's schedule, 1 for the linear */
    double kl_start;  /* epochs without the KL term; -1: half for the paper's schedule, 0 for the linear */
    double kl_ramp;   /* -1: half the epochs */
    double free_bits; /* nats of a batch's mean KL that cost nothing, in each latent dimension */
    double bag_loss;  /* the weight of predicting a sentence's words, in any order, from its latent vector */
    int softmax_samples;  /* words scored beside a batch's own, once there are twice as many; 0 for all */
    int embedding_epochs; /* of CBOW, for the first word vectors; 0 for random ones; -1: as for an embedding
                           */
    int embedding_window;
    uint64_t seed;
    const char *notes; /* any bytes; the model keeps a copy */
    size_t notes_size;
    const perch_sentences *words; /* to know, even if training lacks them; may be NULL */
    const perch_vae
        *base; /* to fine-tune: it gives the shape, the words and the first weights; may be NULL */
} perch_vae_options;

/* The paper's sizes and schedule. */
PERCH_API perch_vae_options perch_vae_default_options(void);

/* Cross-entropies are in nats a word, and KL in nats a sentence. */
typedef struct perch_vae_report {
    int epoch;
    double loss, reconstruction, kl, bag, kl_weight;
    double validation, validation_kl; /* NaN without validation sentences */
} perch_vae_report;

typedef struct perch_vae_trainer perch_vae_trainer;

/* Copies what it needs. `validation` may be NULL; its words that training lacks are not scored. */
PERCH_API perch_status perch_vae_trainer_new(const perch_sentences *training,
                                             const perch_sentences *validation,
                                             const perch_vae_options *options, perch_vae_trainer **trainer,
                                             perch_error *error);
PERCH_API void perch_vae_trainer_free(perch_vae_trainer *trainer);

/* The epochs done, with the fraction of the one in hand. */
PERCH_API double perch_vae_trainer_progress(const perch_vae_trainer *trainer);

/* Trains on one batch. If that ends an epoch it fills in the report; otherwise the report's epoch is 0.
 * A cancelled step may be taken again. */
PERCH_API perch_status perch_vae_trainer_step(perch_context *context, perch_vae_trainer *trainer,
                                              perch_vae_report *report, perch_error *error);

/* A copy of the model as it stands. */
PERCH_API perch_status perch_vae_trainer_model(const perch_vae_trainer *trainer, perch_vae **vae,
                                               perch_error *error);

/* The whole state, in parts that are valid until the trainer is next used. They are not copied, because they
 * are three times the model's size. */
enum { PERCH_VAE_SAVED_PARTS = 4 };
PERCH_API void perch_vae_trainer_state(perch_vae_trainer *trainer, perch_bytes parts[PERCH_VAE_SAVED_PARTS]);

/* A new trainer with the same sentences and options goes on from the state to the same bytes. */
PERCH_API perch_status perch_vae_trainer_restore(perch_vae_trainer *trainer,
                                                 const perch_bytes parts[PERCH_VAE_SAVED_PARTS],
                                                 perch_error *error);

#endif
