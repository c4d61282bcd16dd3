#include "nn/layer.h"

/* Samples go through layers in groups: few enough to stay in cache, but with enough cells to be worth reading
 * the weights for, or writing their gradients. A layer's scratch may allow fewer. */
enum { GROUP_CELLS = NN_ROW_BLOCK, LEARNING_CELLS = 4 * NN_ROW_BLOCK, GROUP_SCRATCH = 1 << 19 };
enum { COST_A_WEIGHT = 16, SUMMED_AT_ONCE = 1 << 15 };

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

static int group_size(const nn_layer *layer, int capacity, bool learn) {
    const int fitting = layer->scratch < GROUP_SCRATCH ? (int)(GROUP_SCRATCH / (layer->scratch + 1)) : 1;
    const int enough = nn_blocks(learn ? LEARNING_CELLS : GROUP_CELLS,
                                 nn_least(nn_cells_of(layer->in), nn_cells_of(layer->out)));
    return nn_least(nn_least(enough, fitting), nn_blocks(capacity, NN_SHARDS));
}

/* A factor is packed either way round. */
static void allocate_factors(nn_arena *arena, nn_pass *pass, const nn_layer *layer) {
    for (int which = 0; which < layer->kind->factors; which++) {
        const nn_matrix weights = nn_weights(&pass->stack->network, layer->parameters[which]);
        const size_t size = (size_t)(nn_padded(weights.rows) + 1) * (size_t)(nn_padded(weights.columns) + 1);
        pass->factors[layer->parameters[which]] = nn_allocate(arena, size, sizeof(float));
    }
}

nn_pass nn_new_pass(nn_arena *arena, nn_stack *stack, int capacity, bool training) {
    const size_t samples = (size_t)capacity;
    nn_pass pass = {.stack = stack, .capacity = capacity, .training = training};
    size_t scratch = 1;
    for (int i = 0; i < stack->count; i++) {
        const nn_layer *layer = &stack->layers[i];
        const size_t size = samples * nn_size_of(layer->out);
        const size_t needed = (size_t)group_size(layer, capacity, training) * layer->scratch;
        pass.values[i + 1] = nn_allocate(arena, size, sizeof(float));
        pass.gradients[i + 1] = training ? nn_allocate(arena, size, sizeof(float)) : NULL;
        pass.saved[i] = nn_allocate(arena, samples * layer->saved, sizeof(float));
        allocate_factors(arena, &pass, layer);
        scratch = needed > scratch ? needed : scratch;
    }
    for (int i = 0; i < NN_SHARDS; i++) {
        pass.shards[i].scratch = nn_allocate(arena, scratch, sizeof(float));
        pass.shards[i].gradients = training ? nn_allocate(arena, stack->network.size, sizeof(float)) : NULL;
        pass.shards[i].bench = nn_new_workbench(arena);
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

static nn_slice slice_of(const sweep *job, nn_shard *shard, int i, int first, int count) {
    const nn_pass *pass = job->pass;
    const nn_layer *layer = &pass->stack->layers[i];
    const size_t in = (size_t)first * nn_size_of(layer->in), out = (size_t)first * nn_size_of(layer->out);
    return (nn_slice){.kernels = job->machine->kernels,
                      .pass = pass,
                      .shard = shard,
                      .first = first,
                      .count = count,
                      .in = (i == 0 ? pass->input : pass->values[i]) + in,
                      .out = pass->values[i + 1] + out,
                      .saved = pass->saved[i],
                      .out_gradient = job->backward || job->tangent ? pass->gradients[i + 1] + out : NULL,
                      .in_gradient = pass->gradients[i] ? pass->gradients[i] + in : NULL,
                      .gradients = job->learn ? shard->gradients : NULL,
                      .backward = job->backward};
}

static const nn_layer *layer_at(const sweep *job, int step) {
    return &job->pass->stack->layers[job->backward ? job->begin + job->end - 1 - step : step];
}

static void run_layer(const sweep *job, nn_shard *shard, int step, int first, int count) {
    const nn_layer *layer = layer_at(job, step);
    const nn_layer_kind *kind = layer->kind;
    const nn_slice slice = slice_of(job, shard, (int)(layer - job->pass->stack->layers), first, count);
    (job->backward ? kind->backward : job->tangent ? kind->tangent : kind->forward)(layer, &slice);
}

static int group_at(const sweep *job, int step) {
    return group_size(layer_at(job, step), job->pass->capacity, job->learn);
}

/* A group goes on through all the next layers that take groups of its size. */
static void run_samples(const sweep *job, nn_shard *shard, int first, int end) {
    for (int begin = job->begin, after; begin < job->end; begin = after) {
        const int group = group_at(job, begin);
        for (after = begin; after < job->end && group_at(job, after) == group;)
            after++;
        for (int sample = first; sample < end; sample += group)
            for (int step = begin; step < after; step++)
                run_layer(job, shard, step, sample, nn_least(group, end - sample));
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
        run_layer(job, &pass->shards[0], job->begin, 0, pass->count);
        return;
    }
    const int share = nn_blocks(pass->count, NN_SHARDS),
              end = nn_least(((int)index + 1) * share, pass->count);
    for (int first = (int)index * share, after; first < end; first = after + 1) {
        for (after = first; after < end && is_wanted(job, after);)
            after++;
        run_samples(job, &pass->shards[index], first, after);
    }
}

/* Weights change between sweeps, so each packs them afresh. */
static void prepare_shard(void *data, size_t index, int worker) {
    (void)worker;
    const sweep *job = data;
    nn_pass *pass = job->pass;
    nn_shard *shard = &pass->shards[index];
    memset(shard->has_gradients, 0, sizeof shard->has_gradients);
    shard->bench.kernels = job->machine->kernels;
    shard->bench.multiplier = pass->multiplier ? pass->multiplier : job->machine->kernels->floats;
    for (int i = 0; i < pass->stack->count; i++) {
        const nn_slice slice = slice_of(job, shard, i, 0, 0);
        nn_pack_layer(&pass->stack->layers[i], &slice, (int)index, NN_SHARDS);
    }
}

/* Adds up the shards' gradients in one stretch of the flat vector. */
static void collect_gradients(void *data, size_t index, int worker) {
    (void)worker;
    const sweep *job = data;
    const nn_network *network = &job->pass->stack->network;
    for (int which = 0; which < network->count; which++) {
        const nn_parameter *parameter = &network->parameters[which];
        size_t first = index * SUMMED_AT_ONCE, end = parameter->offset + nn_parameter_size(parameter);
        end = end < first + SUMMED_AT_ONCE ? end : first + SUMMED_AT_ONCE;
        first = first > parameter->offset ? first : parameter->offset;
        float *sums = network->gradients + first;
        for (const nn_shard *shard = job->pass->shards; shard < job->pass->shards + NN_SHARDS; shard++)
            if (first < end && shard->has_gradients[which])
                job->machine->kernels->add_scaled(sums, sums, shard->gradients + first, 1, end - first);
    }
}

static void run_layers(sweep job) {
    const nn_stack *stack = job.pass->stack;
    const size_t size = stack->network.size, work = (size_t)job.pass->count * size * COST_A_WEIGHT;
    nn_parallel(job.machine, NN_SHARDS, size, prepare_shard, &job);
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
    if (job.learn)
        nn_parallel(job.machine, (size + SUMMED_AT_ONCE - 1) / SUMMED_AT_ONCE, size, collect_gradients, &job);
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
        total += pass->shards[i].bench.operations;
        pass->shards[i].bench.operations = 0;
    }
    return total;
}
