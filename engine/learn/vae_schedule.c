#include "learn/vae_schedule.h"

#include <math.h>

#include "learn/ranges.h"
#include "nn/hash.h"

enum { AUTOMATIC = -1, MOST_EPOCHS = 1000000 };

perch_vae_options perch_vae_default_options(void) {
    return (perch_vae_options){
        .shape = {.embedding_size = 50, .encoder_size = 400, .decoder_size = 800, .latent_size = 60},
        .epochs = 500,
        .batch_size = 20,
        .learning_rate = 0.001,
        .final_learning_rate = AUTOMATIC,
        .clip = 3,
        .word_drop = 0.3,
        .kl_schedule = PERCH_KL_PAPER,
        .beta = AUTOMATIC,
        .kl_start = AUTOMATIC,
        .kl_ramp = AUTOMATIC,
        .softmax_samples = 1024,
        .embedding_epochs = AUTOMATIC,
        .embedding_window = 2};
}

typedef struct option_limits {
    limit each[20];
} option_limits;

static option_limits list_limits(const perch_vae_options *options) {
    return (option_limits){{LIMIT(&options->shape, embedding_size, 0, PERCH_VAE_WIDEST),
                            LIMIT(&options->shape, encoder_size, 1, PERCH_VAE_WIDEST),
                            LIMIT(&options->shape, decoder_size, 1, PERCH_VAE_WIDEST),
                            LIMIT(&options->shape, latent_size, 1, PERCH_VAE_WIDEST),
                            LIMIT(&options->shape, latent_every_step, 0, 1),
                            LIMIT(options, epochs, 1, MOST_EPOCHS),
                            LIMIT(options, batch_size, 1, VAE_LARGEST_BATCH),
                            LIMIT(options, learning_rate, 0, 10),
                            LIMIT(options, final_learning_rate, 0, 10),
                            LIMIT(options, clip, 0, 1e9),
                            LIMIT(options, word_drop, 0, 1),
                            LIMIT(options, kl_schedule, PERCH_KL_PAPER, PERCH_KL_LINEAR),
                            LIMIT(options, beta, 0, 1e6),
                            LIMIT(options, kl_start, 0, MOST_EPOCHS),
                            LIMIT(options, kl_ramp, 0, MOST_EPOCHS),
                            LIMIT(options, free_bits, 0, 1e6),
                            LIMIT(options, bag_loss, 0, 1e6),
                            LIMIT(options, softmax_samples, 0, PERCH_MOST_WORDS),
                            LIMIT(options, embedding_epochs, AUTOMATIC, MOST_EPOCHS),
                            LIMIT(options, embedding_window, 1, PERCH_LONGEST_SENTENCE)}};
}

static void settle(double *option, double value) {
    if (*option == AUTOMATIC)
        *option = value;
}

perch_status vae_settle_options(perch_vae_options *options, perch_error *error) {
    const bool paper = options->kl_schedule == PERCH_KL_PAPER;
    if (paper && options->kl_ramp != AUTOMATIC)
        return FAIL(error, PERCH_ERROR_ARGUMENT,
                    "'kl_ramp' belongs to the linear KL schedule, not the paper's");
    settle(&options->final_learning_rate, options->learning_rate);
    settle(&options->beta, paper ? 0.01 : 1);
    settle(&options->kl_start, paper ? options->epochs / 2.0 : 0);
    settle(&options->kl_ramp, options->epochs / 2.0);
    const option_limits limits = list_limits(options);
    return check_limits(limits.each, COUNT_OF(limits.each), error);
}

uint64_t vae_hash_options(uint64_t hash, const perch_vae_options *options) {
    const option_limits limits = list_limits(options);
    for (size_t i = 0; i < COUNT_OF(limits.each); i++)
        hash = nn_hash(hash, &limits.each[i].value, sizeof(double));
    return nn_hash_number(hash, options->seed);
}

/* KL annealing: the weight stays at 0 until kl_start, and then rises linearly. */
double vae_kl_weight(const perch_vae_options *options, double progress) {
    if (options->kl_schedule == PERCH_KL_PAPER)
        return options->beta * fmax(0, floor(progress) - options->kl_start) / (options->epochs + 1);
    const double since = progress - options->kl_start;
    return since < 0                   ? 0
           : since >= options->kl_ramp ? options->beta
                                       : options->beta * since / options->kl_ramp;
}

/* Cosine decay, from the first rate to the final one. */
double vae_learning_rate(const perch_vae_options *options, double progress) {
    const double share = (1 + cos(M_PI * fmin(1, progress / options->epochs))) / 2;
    return options->final_learning_rate + share * (options->learning_rate - options->final_learning_rate);
}
