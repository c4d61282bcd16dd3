#include "nn/optimiser.h"

#include <math.h>

enum { LONGEST_SPAN = 4096, SPANS_A_TASK = 16, UPDATE_COST = 16 };

nn_adam nn_new_adam(nn_arena *arena, const nn_network *network) {
    size_t most_spans = network->size / LONGEST_SPAN;
    for (int i = 0; i < network->count; i++)
        most_spans += network->parameters[i].table ? (size_t)nn_axis_extent(network->parameters[i].rows) : 1;
    return (nn_adam){.first_decay = 0.9,
                     .second_decay = 0.999,
                     .epsilon = 1e-8,
                     .first = nn_allocate(arena, network->size, sizeof(float)),
                     .second = nn_allocate(arena, network->size, sizeof(float)),
                     .spans = nn_allocate(arena, most_spans, sizeof(nn_span))};
}

typedef struct update {
    const nn_kernels *kernels;
    nn_adam *adam;
    nn_network *network;
    size_t spans, floats;
    nn_adam_factors factors;
} update;

static void add_spans(update *job, size_t offset, size_t size) {
    for (size_t done = 0; done < size; done += LONGEST_SPAN)
        job->adam->spans[job->spans++] = (nn_span){
            .offset = offset + done, .size = size - done < LONGEST_SPAN ? size - done : LONGEST_SPAN};
    job->floats += size;
}

static void list_spans(update *job) {
    for (int i = 0; i < job->network->count; i++) {
        const nn_parameter *parameter = &job->network->parameters[i];
        const nn_subset *touched = job->adam->touched[i];
        const size_t row_size = nn_weights(job->network, i).row_step;
        if (!touched)
            add_spans(job, parameter->offset, nn_parameter_size(parameter));
        for (int each = 0; touched && each < touched->count; each++)
            add_spans(job, parameter->offset + (size_t)touched->members[each] * row_size, row_size);
    }
}

/* The gradient's squared norm, span by span, so that the sum has one order on any number of threads. */
static void measure_spans(void *data, size_t index, int worker) {
    (void)worker;
    const update *job = data;
    for (size_t i = index * SPANS_A_TASK; i < (index + 1) * SPANS_A_TASK && i < job->spans; i++) {
        nn_span *span = &job->adam->spans[i];
        const float *gradients = job->network->gradients + span->offset;
        span->squares = job->kernels->dot(gradients, gradients, span->size);
    }
}

static void update_spans(void *data, size_t index, int worker) {
    (void)worker;
    const update *job = data;
    for (size_t i = index * SPANS_A_TASK; i < (index + 1) * SPANS_A_TASK && i < job->spans; i++) {
        const size_t at = job->adam->spans[i].offset;
        job->kernels->adam(job->network->weights + at, job->network->gradients + at, job->adam->first + at,
                           job->adam->second + at, job->adam->spans[i].size, &job->factors);
    }
}

/* Adam (Kingma and Ba), after the gradient is scaled down to a norm of at most `clip`. */
double nn_adam_step(const nn_machine *machine, nn_adam *adam, nn_network *network, double rate, double clip) {
    update job = {.kernels = machine->kernels, .adam = adam, .network = network};
    list_spans(&job);
    const size_t tasks = (job.spans + SPANS_A_TASK - 1) / SPANS_A_TASK;
    nn_parallel(machine, tasks, job.floats, measure_spans, &job);
    double squares = 0;
    for (size_t i = 0; i < job.spans; i++)
        squares += adam->spans[i].squares;
    const double norm = sqrt(squares);
    if (!isfinite(norm))
        return norm;

    /* Both corrections for the moments' start at zero fold into the rate and epsilon. */
    adam->steps++;
    const double first_share = 1 - pow(adam->first_decay, (double)adam->steps);
    const double second_share = sqrt(1 - pow(adam->second_decay, (double)adam->steps));
    job.factors = (nn_adam_factors){.gradient_scale = (float)(clip > 0 && norm > clip ? clip / norm : 1),
                                    .first_decay = (float)adam->first_decay,
                                    .second_decay = (float)adam->second_decay,
                                    .rate = (float)(rate * second_share / first_share),
                                    .epsilon = (float)(adam->epsilon * second_share)};
    nn_parallel(machine, tasks, job.floats * UPDATE_COST, update_spans, &job);
    return norm;
}
