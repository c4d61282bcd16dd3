/* Latent vectors to words. Samples go in groups, a row each, and one that ends gives up its row. */
#include <math.h>

#include "learn/ranges.h"
#include "learn/vae_shortcuts.h"
#include "nn/hash.h"
#include "nn/ranking.h"

enum { GROUP = 3 * NN_ROW_BLOCK, LARGEST_LATENT = 1000000, ENDED = -1 };

typedef struct decoding {
    nn_machine machine;
    const perch_vae *vae;
    const perch_vae_decode_options *options;
    vae_shortcuts shortcuts;
    int *words, *lengths;
    nn_ranking rankings[PERCH_MAX_JOBS];

    int rows;
    size_t samples[GROUP];
    int inputs[GROUP]; /* each row's last word, or ENDED */
    perch_random randoms[GROUP];
    nn_matrix latent; /* with a column of ones after it */
    nn_matrix first, condition, vectors, gates, cell, hidden, scores;
    nn_matrix rounded; /* the hidden state in fixed point */
} decoding;

perch_vae_decode_options perch_vae_default_decode_options(const perch_vae *vae) {
    return (perch_vae_decode_options){.max_words = vae->info.longest};
}

static void allocate(decoding *job, nn_arena *arena, int rows) {
    const perch_vae_shape shape = job->vae->info.shape;
    const int gate_columns = nn_gate_columns(job->vae->layers.decoder), classes = job->vae->words.count + 1;
    job->latent = nn_new_matrix(arena, rows, shape.latent_size + 1);
    job->first = nn_new_matrix(arena, rows, VAE_STATE_PARTS * nn_padded(shape.decoder_size));
    if (shape.latent_every_step)
        job->condition = nn_new_matrix(arena, rows, gate_columns);
    job->vectors = nn_new_matrix(arena, rows, shape.embedding_size);
    job->gates = nn_new_matrix(arena, rows, gate_columns);
    job->cell = vae_state(job->first, 0, 1, shape.decoder_size).cell;
    job->hidden = nn_new_matrix(arena, rows, shape.decoder_size);
    job->rounded = nn_new_matrix(arena, rows, nn_pair_count(shape.decoder_size));
    job->scores = nn_new_matrix(arena, rows, classes);
    for (int worker = 0; worker < perch_context_jobs(job->machine.context); worker++)
        job->rankings[worker] =
            nn_new_ranking(arena, job->machine.kernels, classes, job->options->temperature);
}

static void start_row(decoding *job, int row, size_t sample, const double *latent) {
    const int size = job->vae->info.shape.latent_size;
    uint64_t hash = 0;
    for (int i = 0; i < size; i++) {
        const float value = (float)latent[i] + 0.0F; /* -0 and 0 are one vector */
        *nn_at(job->latent, row, i) = value;
        hash = nn_hash(hash, &value, sizeof value);
    }
    *nn_at(job->latent, row, size) = 1;
    job->samples[row] = sample;
    job->inputs[row] = job->vae->words.count + VAE_BEGIN;
    job->randoms[row] = perch_random_stream(job->options->seed, hash);
    job->lengths[sample] = 0;
}

static void start_group(decoding *job, const double *latents, size_t first, int rows) {
    const perch_vae *vae = job->vae;
    job->rows = rows;
    for (int row = 0; row < rows; row++)
        start_row(job, row, first + row, latents + (first + row) * (size_t)vae->info.shape.latent_size);
    nn_linear_forward(&job->machine, &vae->network, vae->layers.start, job->latent,
                      nn_rows(job->first, 0, rows));
    if (job->condition.data)
        nn_linear_forward(&job->machine, &vae->network, vae->layers.condition, job->latent,
                          nn_rows(job->condition, 0, rows));
}

static void score_next_words(decoding *job, bool first_step) {
    const perch_vae *vae = job->vae;
    const vae_shortcuts *shortcuts = &job->shortcuts;
    const nn_cells cells = {.gates = nn_rows(job->gates, 0, job->rows),
                            .cell = nn_rows(job->cell, 0, job->rows),
                            .hidden = nn_rows(job->hidden, 0, job->rows),
                            .condition = job->condition,
                            .previous_cell = job->cell};
    vae_word_gates(&job->machine, vae, shortcuts, job->inputs, job->vectors, cells.gates);
    if (first_step)
        nn_lstm_step(&job->machine, &cells, job->latent, shortcuts->first_recurrent, (nn_matrix){0});
    else
        nn_lstm_step(&job->machine, &cells, job->rounded, shortcuts->recurrent.pairs,
                     shortcuts->recurrent.scales);
    job->machine.kernels->round_to_pairs(job->rounded, cells.hidden);
    nn_multiply(
        &job->machine,
        (nn_product){.out = nn_rows(job->scores, 0, job->rows),
                     .left = job->rounded,
                     .right = shortcuts->output.pairs,
                     .scales = shortcuts->output.scales,
                     .start = nn_repeat(nn_weights(&vae->network, vae->layers.output.bias), job->rows)});
}

/* Runs under the host's floating-point mode, since the filter is the host's code. */
static void choose_word(void *data, size_t row, int worker) {
    decoding *job = data;
    const perch_vae_filter *filter = &job->options->filter;
    const size_t sample = job->samples[row];
    nn_ranking *ranking = &job->rankings[worker];
    nn_ranking_start(ranking, job->scores, (int)row);
    job->inputs[row] = ENDED;
    for (int found; (found = nn_ranking_next(ranking, &job->randoms[row])) >= 0;) {
        const int word = found == job->vae->words.count + VAE_END ? PERCH_VAE_END : found;
        if (filter->offer && !filter->offer(filter->data, sample, word))
            continue;
        if (word != PERCH_VAE_END) {
            job->words[sample * (size_t)job->options->max_words + (size_t)job->lengths[sample]++] = word;
            job->inputs[row] = word;
        }
        return;
    }
}

static void move_row(nn_matrix matrix, int into, int from) {
    if (matrix.data)
        nn_copy(nn_rows(matrix, into, 1), nn_rows(matrix, from, 1));
}

static void drop_ended_rows(decoding *job) {
    for (int row = job->rows - 1; row >= 0; row--) {
        if (job->inputs[row] != ENDED)
            continue;
        const int last = --job->rows;
        if (last == row)
            continue;
        job->samples[row] = job->samples[last];
        job->inputs[row] = job->inputs[last];
        job->randoms[row] = job->randoms[last];
        move_row(job->rounded, row, last);
        move_row(job->cell, row, last);
        move_row(job->condition, row, last);
    }
}

static perch_status decode_groups(decoding *job, const double *latents, size_t count, perch_error *error) {
    perch_context *context = job->machine.context;
    for (size_t first = 0; first < count; first += GROUP) {
        start_group(job, latents, first, count - first < GROUP ? (int)(count - first) : GROUP);
        for (int step = 0; step < job->options->max_words && job->rows > 0; step++) {
            if (perch_context_cancelled(context))
                return FAIL_CANCELLED(error);
            score_next_words(job, step == 0);
            perch_parallel_for(job->options->filter.serial ? NULL : context, (size_t)job->rows, choose_word,
                               job);
            drop_ended_rows(job);
        }
    }
    return PERCH_OK;
}

static perch_status check_request(const perch_vae *vae, const double *latents, size_t count,
                                  const perch_vae_decode_options *options, perch_error *error) {
    const limit limits[] = {LIMIT(options, temperature, 0, 1e6),
                            LIMIT(options, max_words, 1, PERCH_LONGEST_SENTENCE)};
    const size_t size = (size_t)vae->info.shape.latent_size;
    for (size_t i = 0; i < count * size; i++)
        if (!(fabs(latents[i]) <= LARGEST_LATENT))
            return FAIL(error, PERCH_ERROR_ARGUMENT, "number %zu of latent vector %zu is not within %d of 0",
                        i % size + 1, i / size + 1, LARGEST_LATENT);
    return check_limits(limits, COUNT_OF(limits), error);
}

perch_status perch_vae_decode(perch_context *context, const perch_vae *vae, const double *latents,
                              size_t count, const perch_vae_decode_options *options, int *words, int *lengths,
                              perch_error *error) {
    TRY(check_request(vae, latents, count, options, error));
    decoding job = {.machine = nn_machine_for(context),
                    .vae = vae,
                    .options = options,
                    .words = words,
                    .lengths = lengths};
    nn_arena arena = {0};
    allocate(&job, &arena, count < GROUP ? (int)count : GROUP);
    bool ready = !arena.failed && vae_get_shortcuts(&job.machine, vae, count, &job.shortcuts);
    perch_status status = ready ? decode_groups(&job, latents, count, error) : FAIL_MEMORY(error);
    nn_arena_free(&arena);
    return status;
}
