/* Convolutions as one product over many samples, taken on whichever side has fewer cells.
 *
 * Gathering: the input is spread into a patch for each output cell, and the patches meet the weights.
 * Scattering: each input cell meets the weights of every tap, and the output collects those shares. */
#include <math.h>

#include "nn/layer.h"

enum { WEIGHTS, BIAS };

static nn_view cells_view(const float *data, const nn_slice *slice, nn_shape shape) {
    return nn_view_of(data, slice->count * nn_cells_of(shape), shape.channels);
}

/* The bias, once for each cell. */
static nn_view bias_view(const nn_layer *layer, const nn_slice *slice) {
    nn_view bias =
        cells_view(slice->unbiased ? NULL : nn_layer_weights(layer, slice, BIAS).data, slice, layer->out);
    bias.step = 0;
    return bias;
}

static void fill_with_bias(const nn_layer *layer, const nn_slice *slice) {
    const nn_view out = cells_view(slice->out, slice, layer->out);
    if (slice->unbiased)
        nn_clear_run(slice->out, (size_t)slice->count * nn_size_of(layer->out));
    else
        slice->kernels->unpack(out,
                               nn_repeat(nn_table(bias_view(layer, slice).data, 1, out.columns), out.rows));
}

static void add_bias_gradient(const nn_layer *layer, const nn_slice *slice) {
    if (!slice->unbiased)
        slice->kernels->add_rows(nn_layer_gradients(layer, slice, BIAS).data,
                                 cells_view(slice->out_gradient, slice, layer->out));
}

static nn_view patches_view(const nn_layer *layer, const nn_slice *slice) {
    return nn_view_of(slice->shard->scratch, slice->count * nn_cells_of(layer->out),
                      layer->taps * layer->in.channels);
}

/* out = im2col(in) x weights + bias */
static void gather_forward(const nn_layer *layer, const nn_slice *slice) {
    const nn_view patches = patches_view(layer, slice), out = cells_view(slice->out, slice, layer->out);
    nn_im2col(layer, slice, slice->in, nn_size_of(layer->in), patches.data, layer->scratch);
    nn_weights_product(layer, slice, out, bias_view(layer, slice), 1, patches, WEIGHTS);
}

/* d weights += im2col(in)' x d out, and d in = col2im(d out x weights'). */
static void gather_backward(const nn_layer *layer, const nn_slice *slice) {
    const nn_view patches = patches_view(layer, slice);
    const nn_view gradient = cells_view(slice->out_gradient, slice, layer->out);
    const size_t size = nn_size_of(layer->in);
    if (slice->gradients) {
        nn_im2col(layer, slice, slice->in, size, patches.data, layer->scratch);
        nn_add_factor_gradient(layer, slice, 1, patches, gradient, WEIGHTS);
        add_bias_gradient(layer, slice);
    }
    if (slice->in_gradient) {
        nn_weights_product(layer, slice, patches, NN_ZEROS, 1, gradient, WEIGHTS);
        nn_clear_run(slice->in_gradient, (size_t)slice->count * size);
        nn_col2im(layer, slice, slice->in_gradient, size, patches.data, layer->scratch);
    }
}

static nn_view shares_view(const nn_layer *layer, const nn_slice *slice) {
    return nn_view_of(slice->shard->scratch, slice->count * nn_cells_of(layer->in),
                      layer->taps * layer->out.channels);
}

/* out = col2im(in x weights) + bias */
static void scatter_forward(const nn_layer *layer, const nn_slice *slice) {
    const nn_view shares = shares_view(layer, slice);
    nn_weights_product(layer, slice, shares, NN_ZEROS, 1, cells_view(slice->in, slice, layer->in), WEIGHTS);
    fill_with_bias(layer, slice);
    nn_col2im(layer, slice, slice->out, nn_size_of(layer->out), shares.data, layer->scratch);
}

/* d weights += in' x im2col(d out), and d in = im2col(d out) x weights'. */
static void scatter_backward(const nn_layer *layer, const nn_slice *slice) {
    const nn_view shares = shares_view(layer, slice);
    nn_im2col(layer, slice, slice->out_gradient, nn_size_of(layer->out), shares.data, layer->scratch);
    if (slice->gradients) {
        nn_add_factor_gradient(layer, slice, 1, cells_view(slice->in, slice, layer->in), shares, WEIGHTS);
        add_bias_gradient(layer, slice);
    }
    if (slice->in_gradient)
        nn_weights_product(layer, slice, cells_view(slice->in_gradient, slice, layer->in), NN_ZEROS, 1,
                           shares, WEIGHTS);
}

/* A direction meets the weights as an input does, but no bias moves it. */
static void tangent(const nn_layer *layer, const nn_slice *slice) {
    nn_slice linear = *slice;
    linear.unbiased = true;
    linear.in_gradient = NULL;
    layer->kind->forward(layer, &linear);
    layer->kind->backward(layer, &linear);
}

static const nn_layer_kind gathering = {.name = "gather",
                                        .forward = gather_forward,
                                        .backward = gather_backward,
                                        .tangent = tangent,
                                        .factors = 1};
static const nn_layer_kind scattering = {.name = "scatter",
                                         .forward = scatter_forward,
                                         .backward = scatter_backward,
                                         .tangent = tangent,
                                         .factors = 1};

/* One axis of a convolution. `span` is the size of the input after any upsampling by `zoom`. */
typedef struct axis {
    int span, zoom, window, stride, padding;
    bool transposed;
} axis;

static int output_size(axis along) {
    return along.transposed ? (along.span - 1) * along.stride + along.window - 2 * along.padding
                            : (along.span + 2 * along.padding - along.window) / along.stride + 1;
}

/* The place in the input that a tap carries to a place in the output, or -1. */
static int source_of(axis along, int out, int tap) {
    int place = along.transposed ? out + along.padding - tap : out * along.stride + tap - along.padding;
    if (place < 0 || (along.transposed && place % along.stride != 0))
        return -1;
    place /= along.transposed ? along.stride : 1;
    return place < along.span ? place / along.zoom : -1;
}

/* Returns how many pairs of an output cell and a tap have a source, and links them if there is room. */
static size_t link_taps(nn_layer *layer, axis down, axis across) {
    const size_t taps = (size_t)layer->taps, ins = (size_t)layer->in.channels,
                 outs = (size_t)layer->out.channels;
    size_t count = 0;
    for (int cell = 0; cell < nn_cells_of(layer->out); cell++) {
        for (int tap = 0; tap < layer->taps; tap++) {
            const int row = source_of(down, cell / layer->out.columns, tap / across.window);
            const int column = source_of(across, cell % layer->out.columns, tap % across.window);
            if (row < 0 || column < 0)
                continue;
            const size_t source = (size_t)row * (size_t)layer->in.columns + (size_t)column;
            count++;
            if (layer->links.each && layer->kind == &scattering)
                nn_add_link(layer, cell * outs, (source * taps + tap) * outs, layer->out.channels);
            else if (layer->links.each)
                nn_add_link(layer, source * ins, (cell * taps + tap) * ins, layer->in.channels);
        }
    }
    return count;
}

static void add(nn_stack *stack, nn_shape seen, int zoom, nn_window window, bool transposed) {
    const axis down = {seen.rows, zoom, window.rows, window.stride, window.padding, transposed};
    const axis across = {seen.columns, zoom, window.columns, window.stride, window.padding, transposed};
    const nn_shape in = stack->shape, out = {output_size(down), output_size(across), seen.channels};
    const int taps = window.rows * window.columns, growth = nn_cells_of(out) - nn_cells_of(in);
    const bool scatters = growth > 0 || (growth == 0 && out.channels < in.channels);
    nn_layer *layer = nn_add_layer(stack, scatters ? &scattering : &gathering, out);
    layer->taps = taps;
    const int rows = (scatters ? 1 : taps) * in.channels, columns = (scatters ? taps : 1) * out.channels;
    layer->scratch =
        scatters ? (size_t)nn_cells_of(in) * (size_t)columns : (size_t)nn_cells_of(out) * (size_t)rows;
    const size_t links = link_taps(layer, down, across);
    layer->links.each = nn_allocate(stack->arena, links, sizeof(nn_link));
    link_taps(layer, down, across);

    /* Weights start uniform within 1 / sqrt(fan-in), where taps in the padding do not count. */
    const float bound = 1 / sqrtf((float)links / (float)nn_cells_of(out) * (float)in.channels);
    layer->parameters[WEIGHTS] = nn_add_layer_parameter(stack, "weights", rows, columns, bound);
    layer->parameters[BIAS] = nn_add_layer_parameter(stack, "bias", 1, out.channels, bound);
}

void nn_add_convolution(nn_stack *stack, int channels, nn_window window) {
    add(stack, (nn_shape){stack->shape.rows, stack->shape.columns, channels}, 1, window, false);
}

void nn_add_transposed_convolution(nn_stack *stack, int channels, nn_window window) {
    add(stack, (nn_shape){stack->shape.rows, stack->shape.columns, channels}, 1, window, true);
}

void nn_add_upsampling_convolution(nn_stack *stack, nn_shape enlarged, nn_window window) {
    add(stack, enlarged, 2, window, false);
}
