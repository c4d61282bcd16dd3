/* Batch normalisation. The running statistics are parameters whose gradient is always zero. */
#include <math.h>

#include "nn/layer.h"

#define EPSILON 1e-5F
#define MOMENTUM 0.1F

enum { SCALE, SHIFT, MEAN, VARIANCE, STATISTICS = 2, WORKING_ROWS = 3 };

/* Four floats suit every processor, and these loops wait on memory more than on arithmetic. */
typedef float nn_quad __attribute__((vector_size(16), aligned(4), may_alias));
enum { NN_QUAD = 4 };

#define NN_QUAD_AT(pointer) (*(nn_quad *)(pointer))

static void sum_cells(const nn_slice *slice, float *sums, const float *cells, size_t size, size_t channels) {
    nn_clear_run(sums, channels);
    slice->kernels->add_rows(sums, nn_view_of(cells, (int)(size / channels), (int)channels));
}

/* sums = the sum over all cells of a x (b - centre) */
static void sum_moments(float *sums, const float *a, const float *b, const float *centre, size_t size,
                        size_t channels) {
    nn_clear_run(sums, channels);
    for (size_t at = 0; at < size; at += channels) {
        size_t i = 0;
        for (; i + NN_QUAD <= channels; i += NN_QUAD)
            NN_QUAD_AT(sums + i) +=
                NN_QUAD_AT(a + at + i) * (NN_QUAD_AT(b + at + i) - NN_QUAD_AT(centre + i));
        for (; i < channels; i++)
            sums[i] += a[at + i] * (b[at + i] - centre[i]);
    }
}

/* into = from x factor + offset, in every cell. A `stride` of 0 repeats one cell's offsets. */
static void map_cells(float *into, const float *from, const float *factor, const float *offset, size_t stride,
                      size_t size, size_t channels) {
    for (size_t at = 0; at < size; at += channels, offset += stride) {
        size_t i = 0;
        for (; i + NN_QUAD <= channels; i += NN_QUAD)
            NN_QUAD_AT(into + at + i) =
                NN_QUAD_AT(from + at + i) * NN_QUAD_AT(factor + i) + NN_QUAD_AT(offset + i);
        for (; i < channels; i++)
            into[at + i] = from[at + i] * factor[i] + offset[i];
    }
}

/* Each channel's mean and biased variance, over all the cells of the batch. */
static void measure_batch(const nn_slice *slice, size_t size, size_t channels) {
    float *mean = slice->saved, *variance = mean + channels;
    const float share = (float)channels / (float)size;
    sum_cells(slice, mean, slice->in, size, channels);
    for (size_t i = 0; i < channels; i++)
        mean[i] *= share;
    sum_moments(variance, slice->in, slice->in, mean, size, channels);
    for (size_t i = 0; i < channels; i++)
        variance[i] *= share;
}

static float inverse_deviation(float variance) {
    return 1 / sqrtf(fmaxf(variance, 0) + EPSILON);
}

/* out = scale x (in - mean) / sqrt(variance + epsilon) + shift, folded into one factor and one offset. */
static void forward(const nn_layer *layer, const nn_slice *slice) {
    const size_t size = (size_t)slice->count * nn_size_of(layer->in), channels = (size_t)layer->in.channels;
    const bool training = slice->pass->training;
    if (training)
        measure_batch(slice, size, channels);
    const float *mean = training ? slice->saved : nn_layer_weights(layer, slice, MEAN).data;
    const float *variance =
        training ? slice->saved + channels : nn_layer_weights(layer, slice, VARIANCE).data;
    float *factor = slice->shard->scratch, *offset = factor + channels;
    for (size_t i = 0; i < channels; i++) {
        factor[i] = nn_layer_weights(layer, slice, SCALE).data[i] * inverse_deviation(variance[i]);
        offset[i] = nn_layer_weights(layer, slice, SHIFT).data[i] - mean[i] * factor[i];
    }
    map_cells(slice->out, slice->in, factor, offset, 0, size, channels);
}

/* In each channel, the input's gradient is direct x the output's + factor x the input + offset. */
static void backward(const nn_layer *layer, const nn_slice *slice) {
    const size_t size = (size_t)slice->count * nn_size_of(layer->in), channels = (size_t)layer->in.channels;
    const float *mean = slice->saved, *variance = mean + channels, share = (float)channels / (float)size;
    float *sum = slice->shard->scratch, *moment = sum + channels, *direct = moment + channels;
    float *factor = moment, *offset = sum;
    sum_cells(slice, sum, slice->out_gradient, size, channels);
    sum_moments(moment, slice->out_gradient, slice->in, mean, size, channels);
    for (size_t i = 0; i < channels; i++) {
        const float inverse = inverse_deviation(variance[i]);
        if (slice->gradients) {
            nn_layer_gradients(layer, slice, SCALE).data[i] += moment[i] * inverse;
            nn_layer_gradients(layer, slice, SHIFT).data[i] += sum[i];
        }
        direct[i] = nn_layer_weights(layer, slice, SCALE).data[i] * inverse;
        factor[i] = -direct[i] * inverse * inverse * moment[i] * share;
        offset[i] = -direct[i] * sum[i] * share - factor[i] * mean[i];
    }
    if (!slice->in_gradient)
        return;
    map_cells(slice->in_gradient, slice->in, factor, offset, 0, size, channels);
    map_cells(slice->in_gradient, slice->out_gradient, direct, slice->in_gradient, channels, size, channels);
}

static void start(const nn_layer *layer, nn_network *network) {
    for (int i = 0; i < layer->in.channels; i++) {
        nn_weights(network, layer->parameters[SCALE]).data[i] = 1;
        nn_weights(network, layer->parameters[VARIANCE]).data[i] = 1;
    }
}

/* The running statistics are exponential moving averages of the batches'. */
static void remember(const nn_layer *layer, nn_network *network, const float *saved) {
    for (int which = MEAN; which <= VARIANCE; which++, saved += layer->in.channels) {
        float *running = nn_weights(network, layer->parameters[which]).data;
        for (int i = 0; i < layer->in.channels; i++)
            running[i] += MOMENTUM * (saved[i] - running[i]);
    }
}

void nn_add_batch_normalisation(nn_stack *stack) {
    static const nn_layer_kind kind = {.name = "normalise",
                                       .forward = forward,
                                       .backward = backward,
                                       .whole_batch = true,
                                       .start = start,
                                       .remember = remember};
    static const char *const roles[] = {"scale", "shift", "mean", "variance"};
    nn_layer *layer = nn_add_layer(stack, &kind, stack->shape);
    layer->saved = STATISTICS * (size_t)layer->in.channels;
    layer->scratch = WORKING_ROWS * (size_t)layer->in.channels;
    for (int which = SCALE; which <= VARIANCE; which++)
        layer->parameters[which] = nn_add_layer_parameter(stack, roles[which], 1, layer->in.channels, 0);
}
