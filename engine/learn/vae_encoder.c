#include "learn/vae_encoder.h"

#include <math.h>

#include "base/error.h"

enum { TOKENS_AT_ONCE = 4096, LARGEST_LOG_VARIANCE = 30 };

vae_encoder vae_new_encoder(nn_arena *arena, const perch_vae *vae, int most_sentences, int most_tokens) {
    const nn_matrix weights = nn_weights(&vae->network, vae->layers.posterior.weights);
    vae_encoder encoder = {.summary = nn_new_matrix(arena, most_sentences, weights.rows),
                           .summary_gradient = nn_new_matrix(arena, most_sentences, weights.rows),
                           .posterior = nn_new_matrix(arena, most_sentences, weights.columns),
                           .posterior_gradient = nn_new_matrix(arena, most_sentences, weights.columns)};
    for (int direction = 0; direction < VAE_DIRECTIONS; direction++) {
        encoder.runs[direction] = nn_new_lstm_run(arena, vae->layers.encoders[direction], most_tokens);
        encoder.input_gradients[direction] =
            nn_new_matrix(arena, most_tokens, vae->info.shape.embedding_size);
    }
    return encoder;
}

nn_matrix vae_posterior_part(const perch_vae *vae, nn_matrix posterior, int part) {
    return nn_part(posterior, part, VAE_POSTERIOR_PARTS, vae->info.shape.latent_size);
}

typedef struct direction_job {
    const nn_machine *machine;
    const perch_vae *vae;
    vae_encoder *encoder;
    const vae_batch *batch;
    nn_network *trained; /* for the backward pass, as are the scratches */
    float *const *scratches;
} direction_job;

/* Two threads take a direction each and never wait for one another. More share each direction's steps. */
static void run_directions(direction_job *job, perch_task *task) {
    perch_context *context = job->machine->context;
    perch_parallel_for(perch_context_jobs(context) == VAE_DIRECTIONS ? context : NULL, VAE_DIRECTIONS, task,
                       job);
}

static nn_state direction_state(const direction_job *job, nn_matrix summary, size_t direction) {
    return vae_state(nn_rows(summary, 0, job->batch->count), (int)direction, VAE_DIRECTIONS,
                     job->vae->info.shape.encoder_size);
}

static void forward_direction(void *data, size_t direction, int worker) {
    (void)worker;
    const direction_job *job = data;
    const perch_vae *vae = job->vae;
    nn_lstm_run *run = &job->encoder->runs[direction];
    run->packing = &job->batch->packing;
    vae_embedding_forward(job->machine, vae, run, job->batch->encoder_inputs[direction]);
    nn_lstm_forward(job->machine, &vae->network, vae->layers.encoders[direction], run);
    nn_state last = direction_state(job, job->encoder->summary, direction);
    nn_gather(job->machine, last.hidden, run->hidden, job->batch->last_rows);
    nn_gather(job->machine, last.cell, run->cell, job->batch->last_rows);
}

/* While the KL term is off, nothing stops an odd sentence's variance from overflowing a float. Gradients pass
 * the cap as if it were not there, so the KL term still pulls such a variance down. */
static void cap_variances(nn_matrix log_variance) {
    for (int row = 0; row < log_variance.rows; row++)
        for (int i = 0; i < log_variance.columns; i++)
            if (*nn_at(log_variance, row, i) > LARGEST_LOG_VARIANCE)
                *nn_at(log_variance, row, i) = LARGEST_LOG_VARIANCE;
}

void vae_encoder_forward(const nn_machine *machine, const perch_vae *vae, vae_encoder *encoder,
                         const vae_batch *batch) {
    run_directions(&(direction_job){machine, vae, encoder, batch, NULL, NULL}, forward_direction);
    const nn_matrix posterior = nn_rows(encoder->posterior, 0, batch->count);
    nn_linear_forward(machine, &vae->network, vae->layers.posterior, encoder->summary, posterior);
    cap_variances(vae_posterior_part(vae, posterior, VAE_LOG_VARIANCE));
}

static void backward_direction(void *data, size_t direction, int worker) {
    (void)worker;
    const direction_job *job = data;
    nn_lstm_gradients gradients = {
        .state = direction_state(job, job->encoder->summary_gradient, direction),
        .inputs = nn_rows(job->encoder->input_gradients[direction], 0, job->batch->tokens)};
    nn_clear(gradients.inputs);
    nn_lstm_backward(job->machine, job->trained, job->vae->layers.encoders[direction],
                     &job->encoder->runs[direction], &gradients, job->scratches[direction]);
}

void vae_encoder_backward(const nn_machine *machine, perch_vae *vae, vae_encoder *encoder,
                          const vae_batch *batch, float *const scratches[VAE_DIRECTIONS]) {
    const nn_matrix summary_gradient = nn_rows(encoder->summary_gradient, 0, batch->count);
    nn_clear(summary_gradient);
    nn_linear_backward(machine, &vae->network, vae->layers.posterior,
                       nn_rows(encoder->summary, 0, batch->count),
                       nn_rows(encoder->posterior_gradient, 0, batch->count), summary_gradient, scratches[0]);
    run_directions(&(direction_job){machine, vae, encoder, batch, &vae->network, scratches},
                   backward_direction);
    for (int direction = 0; direction < VAE_DIRECTIONS; direction++)
        vae_embedding_backward(machine, vae, nn_rows(encoder->input_gradients[direction], 0, batch->tokens),
                               batch->encoder_inputs[direction]);
}

static perch_status encode_all(perch_context *context, const perch_vae *vae, const corpus *text,
                               nn_arena *arena, double *means, double *deviations, perch_error *error) {
    const nn_machine machine = nn_machine_for(context);
    vae_batch batch = vae_new_batch(arena, text, nn_blocks(TOKENS_AT_ONCE, text->longest + 1));
    vae_encoder encoder = vae_new_encoder(arena, vae, batch.most_sentences, batch.most_tokens);
    if (arena->failed)
        return FAIL_MEMORY(error);
    const nn_matrix mean = vae_posterior_part(vae, encoder.posterior, VAE_MEAN);
    const nn_matrix log_variance = vae_posterior_part(vae, encoder.posterior, VAE_LOG_VARIANCE);
    for (int first = 0; first < text->count; first += batch.count) {
        if (perch_context_cancelled(context))
            return FAIL_CANCELLED(error);
        vae_fill_batch(&batch, text, NULL, first, vae->words.count);
        vae_encoder_forward(&machine, vae, &encoder, &batch);
        for (int row = 0; row < batch.count; row++) {
            const size_t start = (size_t)batch.members[row].sentence * (size_t)mean.columns;
            for (int i = 0; i < mean.columns; i++) {
                means[start + i] = *nn_at(mean, row, i);
                deviations[start + i] = exp(0.5 * *nn_at(log_variance, row, i));
            }
        }
    }
    return PERCH_OK;
}

perch_status perch_vae_encode(perch_context *context, const perch_vae *vae, const perch_sentences *sentences,
                              double *means, double *deviations, perch_error *error) {
    nn_arena arena = {0};
    corpus text;
    perch_status status = corpus_make(&text, &arena, &vae->words, sentences, error);
    if (status == PERCH_OK)
        status = encode_all(context, vae, &text, &arena, means, deviations, error);
    nn_arena_free(&arena);
    return status;
}
