/* Self-attention: out = in + gate x softmax(queries x keys') x values. The gate starts at 0.
 * Each cell makes a query, and each block of cells makes an entry: a key, and after it a value. */
#include <math.h>

#include "nn/layer.h"

enum { QUERY, ENTRY, GATE };
enum { CHANNELS_A_KEY = 8, LEAST_KEY_SIZE = 4 };

/* The arrays of some samples, or their gradients, each with one sample's rows after another's. */
typedef struct parts {
    nn_view queries, blocks, entries, weights;
} parts;

static int key_size(const nn_layer *layer) {
    const int size = layer->in.channels / CHANNELS_A_KEY;
    return size < LEAST_KEY_SIZE ? LEAST_KEY_SIZE : size;
}

static int block_count(const nn_layer *layer) {
    return nn_blocks(layer->in.rows, layer->pool) * nn_blocks(layer->in.columns, layer->pool);
}

/* The shapes for one sample. The weights have a column a cell, so that softmaxes go side by side in vectors.
 */
static parts shapes_of(const nn_layer *layer) {
    const int cells = nn_cells_of(layer->in), blocks = block_count(layer), channels = layer->in.channels;
    return (parts){nn_view_of(NULL, cells, key_size(layer)),
                   nn_view_of(NULL, blocks, channels),
                   nn_view_of(NULL, blocks, key_size(layer) + channels),
                   {NULL, blocks, cells, nn_padded(cells), false}};
}

static size_t floats_in(nn_view view) {
    return (size_t)view.rows * (size_t)view.step;
}

/* `scratch` holds each array for `capacity` samples, and the result is for `count` of them from `first`. */
static parts lay_out(const nn_layer *layer, float *scratch, int capacity, int first, int count) {
    parts all = shapes_of(layer);
    nn_view *each[] = {&all.queries, &all.blocks, &all.entries, &all.weights, NULL};
    for (nn_view **view = each; *view; view++) {
        (*view)->data = scratch + (size_t)first * floats_in(**view);
        scratch += (size_t)capacity * floats_in(**view);
        (*view)->rows *= count;
    }
    return all;
}

static parts saved_parts(const nn_layer *layer, const nn_slice *slice, int first, int count) {
    return lay_out(layer, slice->saved, slice->pass->capacity, slice->first + first, count);
}

static nn_view keys_in(const nn_layer *layer, nn_view entries) {
    entries.columns = key_size(layer);
    return entries;
}

static nn_view values_in(const nn_layer *layer, nn_view entries) {
    entries.data += key_size(layer);
    entries.columns = layer->in.channels;
    return entries;
}

static nn_view samples_of(const nn_layer *layer, const float *data, int first, int count) {
    return nn_view_of(data + (size_t)first * nn_size_of(layer->in), count * nn_cells_of(layer->in),
                      layer->in.channels);
}

/* Blocks hold sums, and this makes means of them. */
static float block_share(const nn_layer *layer) {
    return 1 / (float)(layer->pool * layer->pool);
}

/* The softmax of each column. `scratch` holds one row. */
static void softmax_columns(const nn_kernels *kernels, nn_view weights, float *scratch) {
    const size_t step = (size_t)weights.step;
    const float *end = weights.data + floats_in(weights);
    memcpy(scratch, weights.data, step * sizeof *scratch);
    for (const float *row = weights.data + step; row < end; row += step)
        kernels->larger(scratch, scratch, row, step);
    for (float *row = weights.data; row < end; row += step)
        kernels->add_scaled(row, row, scratch, -1, step);
    kernels->exponentiate(weights.data, weights.data, 0, 1, floats_in(weights));
    nn_clear_run(scratch, step);
    for (const float *row = weights.data; row < end; row += step)
        kernels->add_scaled(scratch, scratch, row, 1, step);
    for (size_t i = 0; i < step; i += NN_QUAD) {
        const nn_quad share = 1 / NN_QUAD_AT(scratch + i);
        for (float *at = weights.data + i; at < end; at += step)
            NN_QUAD_AT(at) *= share;
    }
}

/* Turns the gradients of the weights into those of their scores. Returns the sum of weight x gradient. */
static float softmax_columns_backward(nn_view gradients, nn_view weights) {
    const size_t step = (size_t)weights.step, size = floats_in(weights);
    float total = 0;
    for (int first = 0; first < weights.columns; first += NN_QUAD) {
        nn_quad mean = {0};
        for (size_t at = (size_t)first; at < size; at += step)
            mean += NN_QUAD_AT(gradients.data + at) * NN_QUAD_AT(weights.data + at);
        for (size_t at = (size_t)first; at < size; at += step)
            NN_QUAD_AT(gradients.data + at) =
                NN_QUAD_AT(weights.data + at) * (NN_QUAD_AT(gradients.data + at) - mean);
        for (int lane = 0; lane < NN_QUAD && first + lane < weights.columns; lane++)
            total += mean[lane];
    }
    return total;
}

/* queries = in x query weights, and entries = the blocks' means x entry weights; then each sample attends. */
static void forward(const nn_layer *layer, const nn_slice *slice) {
    const parts all = saved_parts(layer, slice, 0, slice->count);
    const size_t size = nn_size_of(layer->in);
    const float gate = *nn_layer_weights(layer, slice, GATE).data;
    nn_im2col(layer, slice->count, slice->in, size, all.blocks.data, floats_in(shapes_of(layer).blocks));
    nn_blas_product(slice, all.queries, 0, 1, samples_of(layer, slice->in, 0, slice->count),
                    nn_layer_weights(layer, slice, QUERY));
    nn_blas_product(slice, all.entries, 0, block_share(layer), all.blocks,
                    nn_layer_weights(layer, slice, ENTRY));
    memcpy(slice->out, slice->in, (size_t)slice->count * size * sizeof(float));
    for (int sample = 0; sample < slice->count; sample++) {
        const parts own = saved_parts(layer, slice, sample, 1);
        /* weights = softmax(keys x queries'), and then out += gate x weights' x values. */
        nn_blas_product(slice, own.weights, 0, 1, keys_in(layer, own.entries), nn_transposed(own.queries));
        softmax_columns(slice->kernels, own.weights, slice->shard->scratch);
        nn_blas_product(slice, samples_of(layer, slice->out, sample, 1), 1, gate, nn_transposed(own.weights),
                        values_in(layer, own.entries));
    }
}

/* Leaves the gradients of a sample's queries and entries, but for the factor of the gate. Returns the gate's.
 */
static float sample_backward(const nn_layer *layer, const nn_slice *slice, int sample) {
    const parts own = saved_parts(layer, slice, sample, 1);
    parts gradients = lay_out(layer, slice->shard->scratch, slice->count, sample, 1);
    gradients.weights =
        lay_out(layer, slice->shard->scratch, slice->count, 0, 1).weights; /* still in cache */
    const nn_view gradient = samples_of(layer, slice->out_gradient, sample, 1);
    const nn_view values = values_in(layer, own.entries),
                  value_gradients = values_in(layer, gradients.entries);
    nn_blas_product(slice, value_gradients, 0, 1, own.weights, gradient);
    nn_blas_product(slice, gradients.weights, 0, 1, values, nn_transposed(gradient));
    const float gate_gradient = softmax_columns_backward(gradients.weights, own.weights);
    nn_blas_product(slice, gradients.queries, 0, 1, nn_transposed(gradients.weights),
                    keys_in(layer, own.entries));
    nn_blas_product(slice, keys_in(layer, gradients.entries), 0, 1, gradients.weights, own.queries);
    return gate_gradient;
}

/* d in = d out + gate x (d queries x query weights' + the unpooled d entries x entry weights'). */
static void backward(const nn_layer *layer, const nn_slice *slice) {
    const int count = slice->count;
    const parts gradients = lay_out(layer, slice->shard->scratch, count, 0, count);
    const float gate = *nn_layer_weights(layer, slice, GATE).data, entry_scale = gate * block_share(layer);
    float gate_gradient = 0;
    for (int sample = 0; sample < count; sample++)
        gate_gradient += sample_backward(layer, slice, sample);
    if (slice->gradients) {
        *nn_layer_gradients(layer, slice, GATE).data += gate_gradient;
        nn_blas_product(slice, nn_layer_gradients(layer, slice, QUERY), 1, gate,
                        nn_transposed(samples_of(layer, slice->in, 0, count)), gradients.queries);
        nn_blas_product(slice, nn_layer_gradients(layer, slice, ENTRY), 1, entry_scale,
                        nn_transposed(saved_parts(layer, slice, 0, count).blocks), gradients.entries);
    }
    if (!slice->in_gradient)
        return;
    const size_t size = nn_size_of(layer->in);
    memcpy(slice->in_gradient, slice->out_gradient, (size_t)count * size * sizeof(float));
    nn_blas_product(slice, samples_of(layer, slice->in_gradient, 0, count), 1, gate, gradients.queries,
                    nn_transposed(nn_layer_weights(layer, slice, QUERY)));
    nn_blas_product(slice, gradients.blocks, 0, entry_scale, gradients.entries,
                    nn_transposed(nn_layer_weights(layer, slice, ENTRY)));
    nn_col2im(layer, count, slice->in_gradient, size, gradients.blocks.data,
              floats_in(shapes_of(layer).blocks));
}

void nn_add_self_attention(nn_stack *stack, int pool) {
    static const nn_layer_kind kind = {.name = "attend", .forward = forward, .backward = backward};
    const nn_shape shape = stack->shape;
    const size_t channels = (size_t)shape.channels;
    nn_layer *layer = nn_add_layer(stack, &kind, shape);
    layer->pool = pool;
    const parts one = shapes_of(layer);
    layer->saved =
        floats_in(one.queries) + floats_in(one.blocks) + floats_in(one.entries) + floats_in(one.weights);
    layer->scratch = layer->saved;
    layer->links = nn_allocate(stack->arena, (size_t)nn_cells_of(shape), sizeof(nn_link));
    for (int cell = 0; layer->links && cell < nn_cells_of(shape); cell++) {
        const int block =
            cell / shape.columns / pool * nn_blocks(shape.columns, pool) + cell % shape.columns / pool;
        nn_add_link(layer, cell * channels, block * channels, shape.channels);
    }
    const float bound = 1 / sqrtf((float)channels);
    layer->parameters[QUERY] =
        nn_add_layer_parameter(stack, "query", shape.channels, one.queries.columns, bound);
    layer->parameters[ENTRY] =
        nn_add_layer_parameter(stack, "entry", shape.channels, one.entries.columns, bound);
    layer->parameters[GATE] = nn_add_layer_parameter(stack, "gate", 1, 1, 0);
}
