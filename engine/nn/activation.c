/* The layers without weights: rectifiers, and the softmax over each cell's channels. */
#include "nn/layer.h"

static void rectify(const nn_layer *layer, const nn_slice *slice, float *into, const float *from,
                    const float *sign) {
    slice->kernels->rectify(into, from, sign, layer->slope, (size_t)slice->count * nn_size_of(layer->in));
}

static void rectifier_forward(const nn_layer *layer, const nn_slice *slice) {
    rectify(layer, slice, slice->out, slice->in, slice->in);
}

static void rectifier_backward(const nn_layer *layer, const nn_slice *slice) {
    if (slice->in_gradient)
        rectify(layer, slice, slice->in_gradient, slice->out_gradient, slice->in);
}

/* The input is a direction by now, but the output that it replaces has the old input's signs. */
static void rectifier_tangent(const nn_layer *layer, const nn_slice *slice) {
    rectify(layer, slice, slice->out, slice->in, slice->out);
}

void nn_add_rectifier(nn_stack *stack, float slope) {
    static const nn_layer_kind kind = {.name = "rectifier",
                                       .forward = rectifier_forward,
                                       .backward = rectifier_backward,
                                       .tangent = rectifier_tangent};
    nn_add_layer(stack, &kind, stack->shape)->slope = slope;
}

/* A cell has too few channels to fill a vector, so a whole sample is exponentiated at once. */
static void softmax_forward(const nn_layer *layer, const nn_slice *slice) {
    const size_t size = nn_size_of(layer->in), channels = (size_t)layer->in.channels;
    float *weights = slice->shard->scratch;
    for (int sample = 0; sample < slice->count; sample++) {
        const float *in = slice->in + (size_t)sample * size;
        float *out = slice->out + (size_t)sample * size;
        for (size_t cell = 0; cell < size; cell += channels) {
            /* Taking the largest away changes no softmax, and keeps the exponentials finite. */
            float top = in[cell];
            for (size_t i = cell; i < cell + channels; i++)
                top = in[i] > top ? in[i] : top;
            for (size_t i = cell; i < cell + channels; i++)
                weights[i] = in[i] - top;
        }
        slice->kernels->exponentiate(weights, weights, 0, 1, layer->scratch);
        for (size_t cell = 0; cell < size; cell += channels) {
            float total = 0;
            for (size_t i = cell; i < cell + channels; i++)
                total += weights[i];
            const float share = 1 / total;
            for (size_t i = cell; i < cell + channels; i++)
                out[i] = weights[i] * share;
        }
    }
}

/* With p the output and g its gradient, that of the input is p x (g - sum(p x g)). */
static void softmax_backward(const nn_layer *layer, const nn_slice *slice) {
    const size_t size = (size_t)slice->count * nn_size_of(layer->in), channels = (size_t)layer->in.channels;
    for (size_t at = 0; slice->in_gradient && at < size; at += channels) {
        float mean = 0;
        for (size_t i = at; i < at + channels; i++)
            mean += slice->out_gradient[i] * slice->out[i];
        for (size_t i = at; i < at + channels; i++)
            slice->in_gradient[i] = slice->out[i] * (slice->out_gradient[i] - mean);
    }
}

void nn_add_channel_softmax(nn_stack *stack) {
    static const nn_layer_kind kind = {
        .name = "softmax", .forward = softmax_forward, .backward = softmax_backward};
    nn_layer *layer = nn_add_layer(stack, &kind, stack->shape);
    layer->scratch = (nn_size_of(layer->in) + NN_PANEL - 1) / NN_PANEL * NN_PANEL;
}
