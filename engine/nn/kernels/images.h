/* The loops of the layers over images, whose runs of floats have any length. */
#ifndef PERCH_NN_KERNELS_IMAGES_H
#define PERCH_NN_KERNELS_IMAGES_H

#include "nn/kernels/vector.h"

KERNEL void pack_floats(nn_matrix into, nn_view from, float scale) {
    for (int column = 0; column < nn_padded(from.columns); column += LANES) {
        const int count = from.columns - column;
        float *slot = nn_at(into, 0, column);
        for (int row = 0; row < from.rows; row++, slot += NN_PANEL)
            store(slot, count > 0 ? load_some(nn_view_row(from, row) + column, (size_t)count) * scale
                                  : broadcast(0));
    }
}

KERNEL void unpack(nn_view into, nn_matrix from) {
    for (int column = 0; column < into.columns; column += LANES)
        for (int row = 0; row < into.rows; row++)
            store_some(nn_view_row(into, row) + column, load(nn_at(from, row, column)),
                       (size_t)(into.columns - column));
}

KERNEL void add_rows(float *sums, nn_view rows) {
    for (int column = 0; column < rows.columns; column += LANES) {
        const size_t count = (size_t)(rows.columns - column);
        vector sum = load_some(sums + column, count);
        for (int row = 0; row < rows.rows; row++)
            sum += load_some(nn_view_row(rows, row) + column, count);
        store_some(sums + column, sum, count);
    }
}

KERNEL void rectify(float *into, const float *from, const float *sign, float slope, size_t count) {
    for (size_t i = 0; i < count; i += LANES) {
        const vector value = load_some(from + i, count - i);
        const vector_bits is_positive = (vector_bits)(load_some(sign + i, count - i) > 0);
        store_some(into + i, choose(is_positive, value, value * slope), count - i);
    }
}

INLINE void add_run(float *into, const float *from, size_t count) {
    for (size_t i = 0; i < count; i += LANES)
        store_some(into + i, load_some(into + i, count - i) + load_some(from + i, count - i), count - i);
}

INLINE void copy_run(float *into, const float *from, size_t count) {
    for (size_t i = 0; i < count; i += LANES)
        store_some(into + i, load_some(from + i, count - i), count - i);
}

INLINE void clear_run(float *run, size_t count) {
    for (size_t i = 0; i < count; i += LANES)
        store_some(run + i, broadcast(0), count - i);
}

KERNEL void im2col(nn_links links, const float *image, float *other, size_t other_size) {
    size_t written = 0; /* links mostly come in order, so little has to be cleared */
    for (const nn_link *link = links.each; link < links.each + links.count; link++) {
        const size_t reach = (size_t)link->other + link->size;
        const bool is_fresh = link->other >= written;
        const size_t blank = is_fresh ? link->other : reach;
        if (blank > written)
            clear_run(other + written, blank - written);
        if (is_fresh)
            copy_run(other + link->other, image + link->image, link->size);
        else
            add_run(other + link->other, image + link->image, link->size);
        written = reach > written ? reach : written;
    }
    clear_run(other + written, other_size - written);
}

KERNEL void col2im(nn_links links, float *image, const float *other) {
    for (const nn_link *link = links.each; link < links.each + links.count; link++)
        add_run(image + link->image, other + link->other, link->size);
}

/* Each lane is a column, so many softmaxes go side by side. */
KERNEL void softmax_columns(nn_view scores) {
    for (int column = 0; column < scores.step; column += LANES) {
        vector top = broadcast(-INFINITY), total = broadcast(0);
        for (int row = 0; row < scores.rows; row++)
            top = maximum(load(nn_view_row(scores, row) + column), top);
        for (int row = 0; row < scores.rows; row++) {
            const vector weight = exponential(load(nn_view_row(scores, row) + column) - top);
            store(nn_view_row(scores, row) + column, weight);
            total += weight;
        }
        const vector share = 1.0F / total;
        for (int row = 0; row < scores.rows; row++)
            store(nn_view_row(scores, row) + column, load(nn_view_row(scores, row) + column) * share);
    }
}

/* With p the weights and g their gradient, that of the scores is p x (g - sum(p x g)). */
KERNEL float softmax_columns_backward(nn_view gradients, nn_view weights) {
    vector totals[PANEL_VECTORS] = {0};
    for (int column = 0; column < weights.step; column += LANES) {
        vector mean = broadcast(0);
        for (int row = 0; row < weights.rows; row++)
            mean = multiply_add(load(nn_view_row(gradients, row) + column),
                                load(nn_view_row(weights, row) + column), mean);
        for (int row = 0; row < weights.rows; row++) {
            float *gradient = nn_view_row(gradients, row) + column;
            store(gradient, load(nn_view_row(weights, row) + column) * (load(gradient) - mean));
        }
        totals[column / LANES % PANEL_VECTORS] += mean;
    }
    return panel_total(totals);
}

#endif
