#include "nn/layer.h"

#include <cblas.h>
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
    const int columns = parameter->columns.size;
    return (nn_view){vector + parameter->offset, parameter->rows.size, columns, nn_padded(columns), false};
}

nn_view nn_layer_weights(const nn_layer *layer, const nn_slice *slice, int which) {
    return parameter_view(layer, slice, which, slice->pass->stack->network.weights);
}

nn_view nn_layer_gradients(const nn_layer *layer, const nn_slice *slice, int which) {
    return parameter_view(layer, slice, which, slice->gradients);
}

void nn_blas_product(const nn_slice *slice, nn_view out, float keep, float scale, nn_view left,
                     nn_view right) {
    cblas_sgemm(CblasRowMajor, left.transposed ? CblasTrans : CblasNoTrans,
                right.transposed ? CblasTrans : CblasNoTrans, out.rows, out.columns, left.columns, scale,
                left.data, left.step, right.data, right.step, keep, out.data, out.step);
    slice->shard->operations += 2.0 * out.rows * out.columns * left.columns;
}

void nn_add_link(nn_layer *layer, size_t image, size_t other, int size) {
    if (layer->link_count > 0) {
        nn_link *last = &layer->links[layer->link_count - 1];
        if (last->image + last->size == image && last->other + last->size == other) {
            last->size += (uint32_t)size;
            return;
        }
    }
    layer->links[layer->link_count++] = (nn_link){(uint32_t)image, (uint32_t)other, (uint32_t)size};
}

void nn_im2col(const nn_layer *layer, int count, const float *image, size_t image_size, float *other,
               size_t other_size) {
    const nn_link *end = layer->links + layer->link_count;
    for (int sample = 0; sample < count; sample++, image += image_size, other += other_size) {
        size_t written = 0; /* links mostly come in order, so little has to be cleared */
        for (const nn_link *link = layer->links; link < end; link++) {
            const size_t reach = (size_t)link->other + link->size;
            const bool is_fresh = link->other >= written;
            const size_t blank = is_fresh ? link->other : reach;
            if (blank > written)
                nn_clear_run(other + written, blank - written);
            if (is_fresh)
                memcpy(other + link->other, image + link->image, link->size * sizeof *other);
            else
                nn_add_run(other + link->other, image + link->image, link->size);
            written = reach > written ? reach : written;
        }
        nn_clear_run(other + written, other_size - written);
    }
}

void nn_col2im(const nn_layer *layer, int count, float *image, size_t image_size, const float *other,
               size_t other_size) {
    const nn_link *end = layer->links + layer->link_count;
    for (int sample = 0; sample < count; sample++, image += image_size, other += other_size)
        for (const nn_link *link = layer->links; link < end; link++)
            nn_add_run(image + link->image, other + link->other, link->size);
}
