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
    return (parts){nn_view_of(NULL, cells, key_size(layer)), nn_view_of(NULL, blocks, channels),
                   nn_view_of(NULL, blocks, key_size(layer) + channels), nn_padded_view(NULL, blocks, cells)};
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

/* queries = in x query weights, and entries = the blocks' means x entry weights; then each sample attends. */
static void forward(const nn_layer *layer, const nn_slice *slice) {
    const parts all = saved_parts(layer, slice, 0, slice->count);
    const size_t size = nn_size_of(layer->in);
    const float gate = *nn_layer_weights(layer, slice, GATE).data;
    nn_im2col(layer, slice, slice->in, size, all.blocks.data, floats_in(shapes_of(layer).blocks));
    nn_weights_product(layer, slice, all.queries, NN_ZEROS, 1, samples_of(layer, slice->in, 0, slice->count),
                       QUERY);
    nn_weights_product(layer, slice, all.entries, NN_ZEROS, block_share(layer), all.blocks, ENTRY);
    for (int sample = 0; sample < slice->count; sample++) {
        const parts own = saved_parts(layer, slice, sample, 1);
        /* weights = softmax(keys x queries'), and then out = in + gate x weights' x values. */
        nn_layer_product(slice, own.weights, NN_ZEROS, 1, keys_in(layer, own.entries),
                         nn_transposed(own.queries));
        slice->kernels->softmax_columns(own.weights);
        const nn_view out = samples_of(layer, slice->out, sample, 1);
        nn_layer_product(slice, out, NN_ZEROS, gate, nn_transposed(own.weights),
                         values_in(layer, own.entries));
        slice->kernels->add_rows(out.data,
                                 nn_view_of(samples_of(layer, slice->in, sample, 1).data, 1, (int)size));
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
    nn_layer_product(slice, value_gradients, NN_ZEROS, 1, own.weights, gradient);
    nn_layer_product(slice, gradients.weights, NN_ZEROS, 1, values, nn_transposed(gradient));
    const float gate_gradient = slice->kernels->softmax_columns_backward(gradients.weights, own.weights);
    nn_layer_product(slice, gradients.queries, NN_ZEROS, 1, nn_transposed(gradients.weights),
                     keys_in(layer, own.entries));
    nn_layer_product(slice, keys_in(layer, gradients.entries), NN_ZEROS, 1, gradients.weights, own.queries);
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
        nn_add_factor_gradient(layer, slice, gate, samples_of(layer, slice->in, 0, count), gradients.queries,
                               QUERY);
        nn_add_factor_gradient(layer, slice, entry_scale, saved_parts(layer, slice, 0, count).blocks,
                               gradients.entries, ENTRY);
    }
    if (!slice->in_gradient)
        return;
    nn_weights_product(layer, slice, samples_of(layer, slice->in_gradient, 0, count),
                       samples_of(layer, slice->out_gradient, 0, count), gate, gradients.queries, QUERY);
    nn_weights_product(layer, slice, gradients.blocks, NN_ZEROS, entry_scale, gradients.entries, ENTRY);
    nn_col2im(layer, slice, slice->in_gradient, nn_size_of(layer->in), gradients.blocks.data,
              floats_in(shapes_of(layer).blocks));
}

void nn_add_self_attention(nn_stack *stack, int pool) {
    static const nn_layer_kind kind = {
        .name = "attend", .forward = forward, .backward = backward, .factors = 2};
    const nn_shape shape = stack->shape;
    const size_t channels = (size_t)shape.channels;
    nn_layer *layer = nn_add_layer(stack, &kind, shape);
    layer->pool = pool;
    const parts one = shapes_of(layer);
    layer->saved =
        floats_in(one.queries) + floats_in(one.blocks) + floats_in(one.entries) + floats_in(one.weights);
    layer->scratch = layer->saved;
    layer->links.each = nn_allocate(stack->arena, (size_t)nn_cells_of(shape), sizeof(nn_link));
    for (int cell = 0; layer->links.each && cell < nn_cells_of(shape); cell++) {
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
