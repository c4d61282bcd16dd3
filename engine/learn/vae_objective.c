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
        objective.steady = nn_new_matrix(arena, most.sentences, nn_gate_columns(vae->layers.decoder));
        objective.steady_gradient = nn_new_matrix(arena, most.sentences, objective.steady.columns);
    }
    if (bag.inputs > 0)
        objective.bag_run = nn_new_softmax_run(arena, bag, most.sentences, most.candidates);
    for (int direction = 0; direction < VAE_DIRECTIONS; direction++)
        objective.rooms[direction] = nn_allocate(arena, nn_room_size(&vae->network), sizeof(float));
    return objective;
}

/* Without a generator, the latent vectors are the means. */
static void draw_latents(vae_objective *objective, int rows, perch_random *random) {
    const nn_matrix mean = vae_posterior_part(objective->vae, objective->encoder.posterior, VAE_MEAN);
    const nn_matrix log_variance =
        vae_posterior_part(objective->vae, objective->encoder.posterior, VAE_LOG_VARIANCE);
    for (int row = 0; row < rows; row++) {
        for (int i = 0; i < mean.columns; i++) {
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
        double centre = *nn_at(mean, row, dimension), spread = *nn_at(log_variance, row, dimension);
        kl += (centre * centre + exp(spread) - spread - 1) / 2;
    }
    return kl;
}

/* Takes the latent gradient back through the draw, and adds that of the KL term with this weight. */
static void dimension_backward(const vae_objective *objective, int rows, int dimension, float weight) {
    const perch_vae *vae = objective->vae;
    const vae_encoder *encoder = &objective->encoder;
    const nn_matrix mean = vae_posterior_part(vae, encoder->posterior, VAE_MEAN);
    const nn_matrix log_variance = vae_posterior_part(vae, encoder->posterior, VAE_LOG_VARIANCE);
    const nn_matrix by_mean = vae_posterior_part(vae, encoder->posterior_gradient, VAE_MEAN);
    const nn_matrix by_log_variance = vae_posterior_part(vae, encoder->posterior_gradient, VAE_LOG_VARIANCE);
    for (int row = 0; row < rows; row++) {
        float by_latent = *nn_at(objective->latent_gradient, row, dimension);
        float excess = expf(*nn_at(log_variance, row, dimension)) - 1;
        *nn_at(by_mean, row, dimension) = by_latent + weight * *nn_at(mean, row, dimension);
        *nn_at(by_log_variance, row, dimension) =
            (by_latent * *nn_at(objective->noise, row, dimension) + weight * excess) / 2;
    }
}

static void decoder_forward(const nn_machine *machine, vae_objective *objective, const vae_batch *batch) {
    const perch_vae *vae = objective->vae;
    nn_lstm_run *run = &objective->decoder;
    nn_linear_forward(machine, &vae->network, vae->layers.start, objective->latent,
                      nn_rows(objective->first, 0, batch->count));
    run->packing = &batch->packing;
    run->first = vae_state(objective->first, 0, 1, vae->info.shape.decoder_size);
    run->steady = nn_rows(objective->steady, 0, batch->count);
    if (run->steady.data)
        nn_linear_forward(machine, &vae->network, vae->layers.steady, objective->latent, run->steady);
    vae_feed_words(machine, vae, run, batch->decoder_inputs);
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
                                         .steady = cleared(objective->steady_gradient, batch->count)};
    float *room = objective->rooms[0];
    nn_lstm_backward(machine, &vae->network, vae->layers.decoder, &objective->decoder, &gradients, room);
    vae_credit_words(machine, vae, gradients.inputs, batch->decoder_inputs);
    nn_linear_backward(machine, &vae->network, vae->layers.start, latent, first_gradient, latent_gradient,
                       room);
    if (gradients.steady.data)
        nn_linear_backward(machine, &vae->network, vae->layers.steady, latent, gradients.steady,
                           latent_gradient, room);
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
    if (objective->bag.inputs > 0)
        losses.bag = nn_softmax_loss(machine, &vae->network, objective->bag, &objective->bag_run,
                                     &(nn_softmax_batch){.candidates = &objective->candidates,
                                                         .in = nn_rows(objective->latent, 0, batch->count),
                                                         .targets = {batch->bag, batch->bag_starts},
                                                         .in_gradient = latent_gradient,
                                                         .scale = (float)(weighting.bag / batch->scored)});
    losses.loss = (losses.reconstruction + weighting.bag * losses.bag) / batch->scored;
    for (int dimension = 0; dimension < vae->info.shape.latent_size; dimension++) {
        const double kl = dimension_kl(objective, batch->count, dimension),
                     free = weighting.free_bits * batch->count;
        losses.kl += kl;
        losses.loss += weighting.kl * fmax(kl, free);
        dimension_backward(objective, batch->count, dimension, kl >= free ? (float)weighting.kl : 0);
    }
    vae_encoder_backward(machine, vae, &objective->encoder, batch, objective->rooms);
    return losses;
}

vae_losses vae_assess(const nn_machine *machine, vae_objective *objective, const vae_batch *batch) {
    vae_losses losses = {.reconstruction = reconstruct(machine, objective, batch, NULL, (nn_matrix){0})};
    for (int dimension = 0; dimension < objective->vae->info.shape.latent_size; dimension++)
        losses.kl += dimension_kl(objective, batch->count, dimension);
    return losses;
}
