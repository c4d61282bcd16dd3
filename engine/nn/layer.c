#include "nn/layer.h"

#include <stdio.h>

nn_layer *nn_add_layer(nn_stack *stack, const nn_layer_kind *kind, nn_shape out) {
    nn_layer *layer = &stack->layers[stack->count++];
    *layer = (nn_layer){.kind = kind, .in = stack->shape, .out = out};
    stack->shape = out;
    return layer;
}

int nn_add_layer_parameter(nn_stack *stack, const char *role, int rows, int columns, float bound) {
    char name[40];
    snprintf(name, sizeof name, "%s.%d.%s", stack->name, stack->count,
             stack->layers[stack->count - 1].kind->name);
    nn_parameter shape = {
        .rows = nn_plain(rows), .columns = nn_plain(columns), .table = true, .bound = bound};
    return nn_add_parameter(&stack->network, name, role, shape);
}

static nn_view parameter_view(const nn_layer *layer, const nn_slice *slice, int which, float *vector) {
    const nn_parameter *parameter = &slice->pass->stack->network.parameters[layer->parameters[which]];
    return nn_padded_view(vector + parameter->offset, parameter->rows.size, parameter->columns.size);
}

nn_view nn_layer_weights(const nn_layer *layer, const nn_slice *slice, int which) {
    return parameter_view(layer, slice, which, slice->pass->stack->network.weights);
}

nn_view nn_layer_gradients(const nn_layer *layer, const nn_slice *slice, int which) {
    const nn_view gradients = parameter_view(layer, slice, which, slice->gradients);
    bool *has_gradients = &slice->shard->has_gradients[layer->parameters[which]];
    if (!*has_gradients)
        nn_clear_run(gradients.data, (size_t)gradients.rows * (size_t)gradients.step);
    *has_gradients = true;
    return gradients;
}

void nn_layer_product(const nn_slice *slice, nn_view out, nn_view start, float scale, nn_view left,
                      nn_view right) {
    nn_multiply_views(&slice->shard->bench, (nn_view_product){out, left, right, start, scale, NULL});
}

static nn_view factor_of(const nn_layer *layer, const nn_slice *slice, int which) {
    const nn_view weights = nn_layer_weights(layer, slice, which);
    return slice->backward ? nn_transposed(weights) : weights;
}

void nn_weights_product(const nn_layer *layer, const nn_slice *slice, nn_view out, nn_view start, float scale,
                        nn_view left, int which) {
    float *packed = slice->pass->factors[layer->parameters[which]];
    nn_multiply_views(&slice->shard->bench,
                      (nn_view_product){out, left, factor_of(layer, slice, which), start, scale, packed});
}

/* The first product replaces what is there, which spares a wide network two passes through memory. */
void nn_add_factor_gradient(const nn_layer *layer, const nn_slice *slice, float scale, nn_view in,
                            nn_view out_gradient, int which) {
    const nn_view gradients = parameter_view(layer, slice, which, slice->gradients);
    bool *has_gradients = &slice->shard->has_gradients[layer->parameters[which]];
    nn_layer_product(slice, gradients, *has_gradients ? gradients : NN_ZEROS, scale, nn_transposed(in),
                     out_gradient);
    *has_gradients = true;
}

void nn_pack_layer(const nn_layer *layer, const nn_slice *slice, int part, int parts) {
    for (int which = 0; which < layer->kind->factors; which++)
        nn_pack_factor(&slice->shard->bench, slice->pass->factors[layer->parameters[which]],
                       factor_of(layer, slice, which), part, parts);
}

void nn_add_link(nn_layer *layer, size_t image, size_t other, int size) {
    nn_links *links = &layer->links;
    if (links->count > 0) {
        nn_link *last = &links->each[links->count - 1];
        if (last->image + last->size == image && last->other + last->size == other) {
            last->size += (uint32_t)size;
            return;
        }
    }
    links->each[links->count++] = (nn_link){(uint32_t)image, (uint32_t)other, (uint32_t)size};
}

void nn_im2col(const nn_layer *layer, const nn_slice *slice, const float *image, size_t image_size,
               float *other, size_t other_size) {
    for (int sample = 0; sample < slice->count; sample++, image += image_size, other += other_size)
        slice->kernels->im2col(layer->links, image, other, other_size);
}

void nn_col2im(const nn_layer *layer, const nn_slice *slice, float *image, size_t image_size,
               const float *other, size_t other_size) {
    for (int sample = 0; sample < slice->count; sample++, image += image_size, other += other_size)
        slice->kernels->col2im(layer->links, image, other);
}
