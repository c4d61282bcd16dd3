#include "base/blas.h"
#include "nn/layer.h"

/* Samples go through the layers in groups whose working room is about this many floats, to stay in cache. */
enum { GROUP_ROOM = 1 << 18, COST_A_WEIGHT = 16 };

void nn_stack_randomise(nn_stack *stack, perch_random *random) {
    nn_randomise(&stack->network, random);
    for (const nn_layer *layer = stack->layers; layer < stack->layers + stack->count; layer++)
        if (layer->kind->start)
            layer->kind->start(layer, &stack->network);
}

static size_t largest_scratch(const nn_stack *stack) {
    size_t largest = 1;
    for (int i = 0; i < stack->count; i++)
        largest = stack->layers[i].scratch > largest ? stack->layers[i].scratch : largest;
    return largest;
}

size_t nn_pass_size(const nn_stack *stack) {
    size_t size = largest_scratch(stack);
    for (int i = 0; i < stack->count; i++)
        size += 2 * nn_size_of(stack->layers[i].out) + stack->layers[i].saved;
    return size;
}

nn_pass nn_new_pass(nn_arena *arena, nn_stack *stack, int capacity, bool training) {
    const size_t scratch = largest_scratch(stack), samples = (size_t)capacity;
    const int fitting = scratch < GROUP_ROOM ? (int)(GROUP_ROOM / scratch) : 1;
    nn_pass pass = {.stack = stack,
                    .capacity = capacity,
                    .group = nn_least(fitting, nn_blocks(capacity, NN_SHARDS)),
                    .training = training};
    for (int i = 0; i < stack->count; i++) {
        const size_t size = samples * nn_size_of(stack->layers[i].out);
        pass.values[i + 1] = nn_allocate(arena, size, sizeof(float));
        pass.gradients[i + 1] = training ? nn_allocate(arena, size, sizeof(float)) : NULL;
        pass.saved[i] = nn_allocate(arena, samples * stack->layers[i].saved, sizeof(float));
    }
    for (int i = 0; i < NN_SHARDS; i++) {
        pass.shards[i].scratch = nn_allocate(arena, (size_t)pass.group * scratch, sizeof(float));
        pass.shards[i].gradients = training ? nn_allocate(arena, stack->network.size, sizeof(float)) : NULL;
    }
    return pass;
}

/* Layers `begin` up to `end`: either one that needs the whole batch, or any number that do not. */
typedef struct sweep {
    const nn_machine *machine;
    nn_pass *pass;
    int begin, end;
    bool backward, tangent, learn;
    bool skips; /* a sample whose output has no gradient can be left out */
} sweep;

static void run_samples(const sweep *job, nn_shard *shard, int first, int count) {
    const nn_pass *pass = job->pass;
    for (int step = job->begin; step < job->end; step++) {
        const int i = job->backward ? job->begin + job->end - 1 - step : step;
        const nn_layer *layer = &pass->stack->layers[i];
        const size_t in = (size_t)first * nn_size_of(layer->in), out = (size_t)first * nn_size_of(layer->out);
        const nn_slice slice = {.kernels = job->machine->kernels,
                                .pass = pass,
                                .shard = shard,
                                .first = first,
                                .count = count,
                                .in = (i == 0 ? pass->input : pass->values[i]) + in,
                                .out = pass->values[i + 1] + out,
                                .saved = pass->saved[i],
                                .out_gradient =
                                    job->backward || job->tangent ? pass->gradients[i + 1] + out : NULL,
                                .in_gradient = pass->gradients[i] ? pass->gradients[i] + in : NULL,
                                .gradients = job->learn ? shard->gradients : NULL};
        const nn_layer_kind *kind = layer->kind;
        (job->backward ? kind->backward : job->tangent ? kind->tangent : kind->forward)(layer, &slice);
    }
}

static bool is_wanted(const sweep *job, int sample) {
    if (!job->skips)
        return true;
    const size_t size = nn_size_of(job->pass->stack->shape);
    for (size_t i = 0; i < size; i++)
        if (nn_output_gradient(job->pass)[(size_t)sample * size + i] != 0)
            return true;
    return false;
}

static void run_shard(void *data, size_t index, int worker) {
    (void)worker;
    const sweep *job = data;
    nn_pass *pass = job->pass;
    if (pass->stack->layers[job->begin].kind->whole_batch) {
        run_samples(job, &pass->shards[0], 0, pass->count);
        return;
    }
    const int share = nn_blocks(pass->count, NN_SHARDS),
              end = nn_least(((int)index + 1) * share, pass->count);
    for (int first = (int)index * share; first < end;) {
        int count = 0;
        while (count < pass->group && first + count < end && is_wanted(job, first + count))
            count++;
        if (count > 0)
            run_samples(job, &pass->shards[index], first, count);
        first += count > 0 ? count : 1;
    }
}

static void run_layers(sweep job) {
    const nn_stack *stack = job.pass->stack;
    const size_t work = (size_t)job.pass->count * stack->network.size * COST_A_WEIGHT;
    blas_enter();
    for (int done = 0; done < stack->count; done += job.end - job.begin) {
        const int direction = job.backward ? -1 : 1, start = job.backward ? stack->count - 1 - done : done;
        const bool whole = stack->layers[start].kind->whole_batch;
        int length = 1;
        while (!whole && done + length < stack->count &&
               !stack->layers[start + direction * length].kind->whole_batch)
            length++;
        job.begin = job.backward ? start + 1 - length : start;
        job.end = job.begin + length;
        job.skips &= length == stack->count;
        nn_parallel(job.machine, whole ? 1 : NN_SHARDS, work, run_shard, &job);
    }
    blas_leave();
    nn_network *network = &job.pass->stack->network;
    for (int i = 0; job.learn && i < NN_SHARDS; i++) {
        nn_add_run(network->gradients, job.pass->shards[i].gradients, network->size);
        nn_clear_run(job.pass->shards[i].gradients, network->size);
    }
}

const float *nn_pass_forward(const nn_machine *machine, nn_pass *pass, const float *input, int count) {
    pass->input = input;
    pass->count = count;
    run_layers((sweep){.machine = machine, .pass = pass});
    return pass->values[pass->stack->count];
}

void nn_pass_backward(const nn_machine *machine, nn_pass *pass, bool learn, float *input_gradient) {
    pass->gradients[0] = input_gradient;
    run_layers((sweep){
        .machine = machine, .pass = pass, .backward = true, .learn = learn, .skips = !input_gradient});
}

void nn_pass_tangent(const nn_machine *machine, nn_pass *pass, const float *directions) {
    pass->input = directions;
    run_layers((sweep){.machine = machine, .pass = pass, .tangent = true, .learn = true});
}

void nn_pass_remember(const nn_pass *pass) {
    for (int i = 0; i < pass->stack->count; i++) {
        const nn_layer *layer = &pass->stack->layers[i];
        if (layer->kind->remember)
            layer->kind->remember(layer, &pass->stack->network, pass->saved[i]);
    }
}

double nn_take_operations(nn_pass *pass) {
    double total = 0;
    for (int i = 0; i < NN_SHARDS; i++) {
        total += pass->shards[i].operations;
        pass->shards[i].operations = 0;
    }
    return total;
}
