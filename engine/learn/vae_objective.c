#include "learn/vae_objective.h"

#include <math.h>

vae_objective vae_new_objective(nn_arena *arena, perch_vae *vae, nn_softmax bag, vae_capacity most) {
    const perch_vae_shape shape = vae->info.shape;
    const int state_columns = VAE_STATE_PARTS * nn_padded(shape.decoder_size);
    vae_objective objective = {
        .vae = vae,
        .candidates = {.classes = nn_new_subset(arena, vae->words.count + 1)},
        .encoder = vae_new_encoder(arena, vae, most.sentences, most.tokens),
        .noise = nn_new_matrix(arena, most.sentences, shape.latent_size),
        .latent = nn_new_matrix(arena, most.sentences, shape.latent_size),
        .latent_gradient = nn_new_matrix(arena, most.sentences, shape.latent_size),
        .first = nn_new_matrix(arena, most.sentences, state_columns),
        .first_gradient = nn_new_matrix(arena, most.sentences, state_columns),
        .hidden_gradient = nn_new_matrix(arena, most.tokens, shape.decoder_size),
        .input_gradient = nn_new_matrix(arena, most.tokens, shape.embedding_size),
        .decoder = nn_new_lstm_run(arena, vae->layers.decoder, most.tokens),
        .bag = bag,
        .output_run = nn_new_softmax_run(arena, vae->layers.output, most.tokens, most.candidates)};
    if (shape.latent_every_step) {
        objective.condition = nn_new_matrix(arena, most.sentences, nn_gate_columns(vae->layers.decoder));
        objective.condition_gradient = nn_new_matrix(arena, most.sentences, objective.condition.columns);
    }
    if (bag.inputs > 0)
        objective.bag_run = nn_new_softmax_run(arena, bag, most.sentences, most.candidates);
    for (int direction = 0; direction < VAE_DIRECTIONS; direction++)
        objective.scratches[direction] = nn_allocate(arena, nn_scratch_size(&vae->network), sizeof(float));
    return objective;
}

/* Without a generator, the latent vectors are the means. */
static void draw_latents(vae_objective *objective, int rows, perch_random *random) {
    const nn_matrix mean = vae_posterior_part(objective->vae, objective->encoder.posterior, VAE_MEAN);
    const nn_matrix log_variance =
        vae_posterior_part(objective->vae, objective->encoder.posterior, VAE_LOG_VARIANCE);
    for (int row = 0; row < rows; row++) {
        for (int i = 0; i < mean.columns; i++) {
            /* The reparameterisation trick: z = mean + deviation x a standard normal number. */
            float noise =
                random ? (float)perch_random_normal(random) * expf(*nn_at(log_variance, row, i) / 2) : 0;
            *nn_at(objective->noise, row, i) = noise;
            *nn_at(objective->latent, row, i) = *nn_at(mean, row, i) + noise;
        }
    }
}

/* The KL divergence from the standard normal in one dimension, summed over the batch. */
static double dimension_kl(const vae_objective *objective, int rows, int dimension) {
    const nn_matrix mean = vae_posterior_part(objective->vae, objective->encoder.posterior, VAE_MEAN);
    const nn_matrix log_variance =
        vae_posterior_part(objective->vae, objective->encoder.posterior, VAE_LOG_VARIANCE);
    double kl = 0;
    for (int row = 0; row < rows; row++) {
        double mu = *nn_at(mean, row, dimension), log_var = *nn_at(log_variance, row, dimension);
        /* KL = (mean^2 + variance - log variance - 1) / 2 */
        kl += (mu * mu + exp(log_var) - log_var - 1) / 2;
    }
    return kl;
}

/* Takes the latent gradient back through the draw, and adds that of the KL term with this weight. */
static void dimension_backward(const vae_objective *objective, int rows, int dimension, float weight) {
    const perch_vae *vae = objective->vae;
    const vae_encoder *encoder = &objective->encoder;
    const nn_matrix mean = vae_posterior_part(vae, encoder->posterior, VAE_MEAN);
    const nn_matrix log_variance = vae_posterior_part(vae, encoder->posterior, VAE_LOG_VARIANCE);
    const nn_matrix d_mean = vae_posterior_part(vae, encoder->posterior_gradient, VAE_MEAN);
    const nn_matrix d_log_variance = vae_posterior_part(vae, encoder->posterior_gradient, VAE_LOG_VARIANCE);
    for (int row = 0; row < rows; row++) {
        /* dz / d mean = 1 and dz / d log variance = noise / 2; the KL gives mean and (variance - 1) / 2. */
        float d_latent = *nn_at(objective->latent_gradient, row, dimension);
        float excess = expf(*nn_at(log_variance, row, dimension)) - 1;
        *nn_at(d_mean, row, dimension) = d_latent + weight * *nn_at(mean, row, dimension);
        *nn_at(d_log_variance, row, dimension) =
            (d_latent * *nn_at(objective->noise, row, dimension) + weight * excess) / 2;
    }
}

/* Teacher forcing: the decoder starts from the latent vector, and reads the true word before each target. */
static void decoder_forward(const nn_machine *machine, vae_objective *objective, const vae_batch *batch) {
    const perch_vae *vae = objective->vae;
    nn_lstm_run *run = &objective->decoder;
    nn_linear_forward(machine, &vae->network, vae->layers.start, objective->latent,
                      nn_rows(objective->first, 0, batch->count));
    run->packing = &batch->packing;
    run->first = vae_state(objective->first, 0, 1, vae->info.shape.decoder_size);
    run->condition = nn_rows(objective->condition, 0, batch->count);
    if (run->condition.data)
        nn_linear_forward(machine, &vae->network, vae->layers.condition, objective->latent, run->condition);
    vae_embedding_forward(machine, vae, run, batch->decoder_inputs);
    nn_lstm_forward(machine, &vae->network, vae->layers.decoder, run);
}

static nn_matrix cleared(nn_matrix matrix, int rows) {
    matrix = nn_rows(matrix, 0, rows);
    if (matrix.data)
        nn_clear(matrix);
    return matrix;
}

static void decoder_backward(const nn_machine *machine, vae_objective *objective, const vae_batch *batch) {
    perch_vae *vae = objective->vae;
    const nn_matrix latent = nn_rows(objective->latent, 0, batch->count);
    const nn_matrix latent_gradient = nn_rows(objective->latent_gradient, 0, batch->count);
    const nn_matrix first_gradient = cleared(objective->first_gradient, batch->count);
    const nn_lstm_gradients gradients = {.hidden = objective->hidden_gradient,
                                         .state =
                                             vae_state(first_gradient, 0, 1, vae->info.shape.decoder_size),
                                         .inputs = cleared(objective->input_gradient, batch->tokens),
                                         .condition = cleared(objective->condition_gradient, batch->count)};
    float *scratch = objective->scratches[0];
    nn_lstm_backward(machine, &vae->network, vae->layers.decoder, &objective->decoder, &gradients, scratch);
    vae_embedding_backward(machine, vae, gradients.inputs, batch->decoder_inputs);
    nn_linear_backward(machine, &vae->network, vae->layers.start, latent, first_gradient, latent_gradient,
                       scratch);
    if (gradients.condition.data)
        nn_linear_backward(machine, &vae->network, vae->layers.condition, latent, gradients.condition,
                           latent_gradient, scratch);
}

static double reconstruct(const nn_machine *machine, vae_objective *objective, const vae_batch *batch,
                          perch_random *random, nn_matrix hidden_gradient) {
    perch_vae *vae = objective->vae;
    vae_encoder_forward(machine, vae, &objective->encoder, batch);
    draw_latents(objective, batch->count, random);
    decoder_forward(machine, objective, batch);
    return nn_softmax_loss(machine, &vae->network, vae->layers.output, &objective->output_run,
                           &(nn_softmax_batch){.candidates = &objective->candidates,
                                               .in = nn_rows(objective->decoder.hidden, 0, batch->tokens),
                                               .targets = {batch->targets, NULL},
                                               .in_gradient = hidden_gradient,
                                               .scale = 1 / (float)batch->scored});
}

vae_losses vae_learn(const nn_machine *machine, vae_objective *objective, const vae_batch *batch,
                     vae_weighting weighting, perch_random *random) {
    perch_vae *vae = objective->vae;
    const nn_matrix latent_gradient = cleared(objective->latent_gradient, batch->count);
    vae_losses losses = {.reconstruction = reconstruct(machine, objective, batch, random,
                                                       cleared(objective->hidden_gradient, batch->tokens))};
    decoder_backward(machine, objective, batch);
    /* The bag-of-words loss: the latent vector alone predicts all the words, so it cannot be ignored. */
    if (objective->bag.inputs > 0)
        losses.bag = nn_softmax_loss(machine, &vae->network, objective->bag, &objective->bag_run,
                                     &(nn_softmax_batch){.candidates = &objective->candidates,
                                                         .in = nn_rows(objective->latent, 0, batch->count),
                                                         .targets = {batch->bag, batch->bag_starts},
                                                         .in_gradient = latent_gradient,
                                                         .scale = (float)(weighting.bag / batch->scored)});
    losses.loss = (losses.reconstruction + weighting.bag * losses.bag) / batch->scored;
    for (int dimension = 0; dimension < vae->info.shape.latent_size; dimension++) {
        /* Free bits: a dimension whose KL is under the allowance pays the allowance, and so gets no gradient.
         */
        const double kl = dimension_kl(objective, batch->count, dimension),
                     free = weighting.free_bits * batch->count;
        losses.kl += kl;
        losses.loss += weighting.kl * fmax(kl, free);
        dimension_backward(objective, batch->count, dimension, kl >= free ? (float)weighting.kl : 0);
    }
    vae_encoder_backward(machine, vae, &objective->encoder, batch, objective->scratches);
    return losses;
}

vae_losses vae_assess(const nn_machine *machine, vae_objective *objective, const vae_batch *batch) {
    vae_losses losses = {.reconstruction = reconstruct(machine, objective, batch, NULL, (nn_matrix){0})};
    for (int dimension = 0; dimension < objective->vae->info.shape.latent_size; dimension++)
        losses.kl += dimension_kl(objective, batch->count, dimension);
    return losses;
}
