/* The encoder: an LSTM each way, whose last states give the mean and log-variance of the latent vector. */
#ifndef PERCH_LEARN_VAE_ENCODER_H
#define PERCH_LEARN_VAE_ENCODER_H

#include "learn/vae_batch.h"

typedef struct vae_encoder {
    nn_lstm_run runs[VAE_DIRECTIONS];
    nn_matrix summary, posterior;
    nn_matrix summary_gradient, posterior_gradient, input_gradients[VAE_DIRECTIONS];
} vae_encoder;

vae_encoder vae_new_encoder(nn_arena *arena, const perch_vae *vae, int most_sentences, int most_tokens);

void vae_encoder_forward(const nn_machine *machine, const perch_vae *vae, vae_encoder *encoder,
                         const vae_batch *batch);

/* From `posterior_gradient`. Each scratch holds nn_scratch_size floats. */
void vae_encoder_backward(const nn_machine *machine, perch_vae *vae, vae_encoder *encoder,
                          const vae_batch *batch, float *const scratches[VAE_DIRECTIONS]);

/* VAE_MEAN or VAE_LOG_VARIANCE, of the posterior or of its gradient. */
nn_matrix vae_posterior_part(const perch_vae *vae, nn_matrix posterior, int part);

#endif
