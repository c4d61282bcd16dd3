#include "nn/softmax.h"

#include <math.h>

enum { ROWS_AT_ONCE = 4 * NN_ROW_BLOCK, ROWS_A_TASK = 8, EXPONENTIAL_COST = 16 };

nn_softmax nn_add_softmax(nn_network *network, const char *name, int inputs, int classes) {
    const float bound = 1 / sqrtf((float)inputs);
    nn_parameter weights = {
        .rows = nn_plain(classes), .columns = nn_plain(inputs), .table = true, .bound = bound};
    nn_parameter bias = {.rows = nn_plain(1), .columns = nn_plain(classes), .bound = bound};
    nn_softmax layer = {.weights = nn_add_parameter(network, name, "weights", weights), .inputs = inputs};
    layer.bias = nn_add_parameter(network, name, "bias", bias);
    return layer;
}

bool nn_is_sampled(int classes, int samples) {
    return samples > 0 && classes > 2 * samples;
}

/* Sampled softmax: the batch's own classes, and a uniform sample of the others. Adding log(others / samples)
 * to a sampled score makes the sum of exponentials an unbiased estimate of the full one. */
void nn_choose_candidates(nn_candidates *candidates, const int *targets, int count, int samples,
                          perch_random *random) {
    nn_subset *classes = &candidates->classes;
    classes->count = 0;
    bool sampled = nn_is_sampled(classes->bound, samples);
    for (int i = 0; sampled && i < count; i++)
        if (targets[i] >= 0)
            nn_subset_add(classes, targets[i]);
    const int others = classes->bound - classes->count;
    sampled = sampled && others > samples;
    for (int each = 0; !sampled && each < classes->bound; each++)
        nn_subset_add(classes, each);
    candidates->certain = classes->count;
    candidates->correction = sampled ? logf((float)others / (float)samples) : 0;
    while (sampled && classes->count < candidates->certain + samples)
        nn_subset_add(classes, (int)perch_random_below(random, (uint64_t)classes->bound));
}

nn_softmax_run nn_new_softmax_run(nn_arena *arena, nn_softmax layer, int most_rows, int most_candidates) {
    const int rows = nn_least(most_rows, ROWS_AT_ONCE);
    const size_t scratch = (size_t)nn_padded(most_candidates) * (size_t)layer.inputs;
    return (nn_softmax_run){.chosen = nn_new_matrix(arena, most_candidates, layer.inputs),
                            .chosen_gradient = nn_new_matrix(arena, most_candidates, layer.inputs),
                            .bias = nn_new_matrix(arena, 1, most_candidates),
                            .bias_gradient = nn_new_matrix(arena, 1, most_candidates),
                            .scores = nn_new_matrix(arena, rows, most_candidates),
                            .scratch = nn_allocate(arena, scratch, sizeof(float)),
                            .losses = nn_allocate(arena, (size_t)rows, sizeof(double))};
}

typedef struct loss_job {
    const nn_kernels *kernels;
    const nn_softmax_batch *batch;
    nn_matrix scores;
    double *losses;
    int first_row;
} loss_job;

/* Returns the row's loss, and turns its scores into their gradients. */
static double row_loss(const loss_job *job, int row) {
    const nn_targets targets = job->batch->targets;
    const int *places = job->batch->candidates->classes.places, own = job->first_row + row;
    const int first = targets.starts ? targets.starts[own] : own;
    const int end = targets.starts ? targets.starts[own + 1] : own + 1;
    const nn_matrix scores = nn_rows(job->scores, row, 1);
    double target_scores = 0;
    int count = 0;
    for (int i = first; i < end; i++) {
        if (targets.classes[i] >= 0) {
            target_scores += *nn_at(scores, 0, places[targets.classes[i]]);
            count++;
        }
    }
    /* Cross-entropy is log(sum(exp(scores))) - the target's score; its gradient is softmax - one-hot. */
    double log_total = job->kernels->softmax(scores, (float)count * job->batch->scale);
    for (int i = first; i < end; i++)
        if (targets.classes[i] >= 0)
            *nn_at(scores, 0, places[targets.classes[i]]) -= job->batch->scale;
    return count * log_total - target_scores;
}

static void row_losses(void *data, size_t index, int worker) {
    (void)worker;
    const loss_job *job = data;
    const int first = (int)index * ROWS_A_TASK;
    for (int row = first; row < nn_least(first + ROWS_A_TASK, job->scores.rows); row++)
        job->losses[row] = row_loss(job, row);
}

static void gather_bias(nn_matrix into, nn_matrix bias, const nn_candidates *candidates) {
    const int count = candidates->classes.count;
    for (int i = 0; i < count; i++)
        *nn_at(into, 0, i) = *nn_at(bias, 0, candidates->classes.members[i]) +
                             (i < candidates->certain ? 0 : candidates->correction);
    for (int i = count; i < nn_padded(count); i++)
        *nn_at(into, 0, i) = -INFINITY;
}

/* d in += d scores x weights, and d weights += d scores' x in. */
static void backward_rows(const nn_machine *machine, const nn_softmax_run *run, const loss_job *job) {
    const nn_matrix scores = job->scores, gradient = nn_rows(run->chosen_gradient, 0, scores.columns);
    const nn_matrix in_gradient = nn_rows(job->batch->in_gradient, job->first_row, scores.rows);
    nn_multiply(machine, (nn_product){.out = in_gradient,
                                      .left = scores,
                                      .right = nn_rows(run->chosen, 0, scores.columns),
                                      .start = in_gradient});
    nn_multiply(machine, (nn_product){.out = gradient,
                                      .left = scores,
                                      .right = nn_rows(job->batch->in, job->first_row, scores.rows),
                                      .start = job->first_row > 0 ? gradient : (nn_matrix){0},
                                      .transposed = true});
    nn_scatter(machine, nn_repeat(run->bias_gradient, scores.rows), scores, NULL);
}

static void scatter_gradients(const nn_machine *machine, nn_network *network, nn_softmax layer,
                              const nn_softmax_run *run, const nn_subset *classes) {
    nn_scatter(machine, nn_gradients(network, layer.weights),
               nn_rows(run->chosen_gradient, 0, classes->count), classes->members);
    const nn_matrix bias = nn_gradients(network, layer.bias);
    for (int i = 0; i < classes->count; i++)
        *nn_at(bias, 0, classes->members[i]) += *nn_at(run->bias_gradient, 0, i);
    nn_clear(nn_columns(run->bias_gradient, 0, classes->count));
}

double nn_softmax_loss(const nn_machine *machine, nn_network *network, nn_softmax layer,
                       const nn_softmax_run *run, const nn_softmax_batch *batch) {
    const nn_subset *classes = &batch->candidates->classes;
    const nn_matrix chosen = nn_rows(run->chosen, 0, classes->count);
    nn_gather(machine, chosen, nn_weights(network, layer.weights), classes->members);
    gather_bias(run->bias, nn_weights(network, layer.bias), batch->candidates);
    const nn_matrix transposed = nn_transpose(machine, run->scratch, chosen);
    double loss = 0;
    for (int first = 0; first < batch->in.rows; first += ROWS_AT_ONCE) {
        const int rows = nn_least(ROWS_AT_ONCE, batch->in.rows - first);
        loss_job job = {machine->kernels, batch, nn_columns(nn_rows(run->scores, 0, rows), 0, classes->count),
                        run->losses, first};
        nn_multiply(machine, (nn_product){.out = job.scores,
                                          .left = nn_rows(batch->in, first, rows),
                                          .right = transposed,
                                          .start = nn_repeat(run->bias, rows)});
        nn_parallel(machine, (size_t)nn_blocks(rows, ROWS_A_TASK),
                    (size_t)rows * (size_t)classes->count * EXPONENTIAL_COST, row_losses, &job);
        for (int row = 0; row < rows; row++)
            loss += run->losses[row];
        if (batch->in_gradient.data)
            backward_rows(machine, run, &job);
    }
    if (batch->in_gradient.data)
        scatter_gradients(machine, network, layer, run, classes);
    return loss;
}
