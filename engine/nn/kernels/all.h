/* The kernels over plain runs of floats, and the table of them all. See vector.h for how to include it. */
#ifndef PERCH_NN_KERNELS_ALL_H
#define PERCH_NN_KERNELS_ALL_H

#include "nn/kernels/cells.h"
#include "nn/kernels/images.h"
#include "nn/kernels/product.h"

INLINE float row_maximum(nn_matrix row, int vectors) {
    vector tops[PANEL_VECTORS];
    UNROLLED for (int v = 0; v < PANEL_VECTORS; v++) {
        tops[v] = broadcast(-INFINITY);
    }
    for (int first = 0; first < vectors; first += PANEL_VECTORS) {
        UNROLLED for (int v = 0; v < PANEL_VECTORS; v++) {
            tops[v] = maximum(load(row.data + vector_offset(first + v, row.panel_step)), tops[v]);
        }
    }
    float top = -INFINITY;
    for (int lane = 0; lane < NN_PANEL; lane++)
        top = tops[lane / LANES][lane % LANES] > top ? tops[lane / LANES][lane % LANES] : top;
    return top;
}

/* p = exp(score - top) / total, and log(sum(exp(score))) = top + log(total). */
KERNEL float softmax(nn_matrix row, float scale) {
    const int panels = nn_blocks(row.columns, NN_PANEL);
    const float top = row_maximum(row, panels * PANEL_VECTORS);
    vector sums[PANEL_VECTORS] = {0};
    for (int panel = 0; panel < panels; panel++) {
        UNROLLED for (int v = 0; v < PANEL_VECTORS; v++) {
            float *slot = place(row, panel, (size_t)v * LANES);
            vector weight = exponential(load(slot) - top);
            sums[v] += weight;
            store(slot, weight);
        }
    }
    const float total = panel_total(sums), factor = scale / total;
    for (int panel = 0; panel < panels; panel++) {
        UNROLLED for (int v = 0; v < PANEL_VECTORS; v++) {
            float *slot = place(row, panel, (size_t)v * LANES);
            store(slot, load(slot) * factor);
        }
    }
    return top + logf(total);
}

/* Adding a large number rounds, and leaves the integer in the low bits. */
INLINE vector_bits round_to_fixed(const float *from) {
    return (vector_bits)multiply_add(load(from), broadcast(NN_FIXED_ONE), broadcast(0x1.8p23F)) & 0xffff;
}

KERNEL void round_to_pairs(nn_matrix pairs, nn_matrix from) {
    const int panels = nn_blocks(from.columns, NN_PANEL);
    for (int panel = 0; panel < panels; panel += 2) {
        for (size_t at = 0; at < (size_t)from.rows * NN_PANEL; at += LANES) {
            vector_bits pair = round_to_fixed(place(from, panel, at));
            if (panel + 1 < panels)
                pair |= round_to_fixed(place(from, panel + 1, at)) << 16;
            store(place(pairs, panel / 2, at), (vector)pair);
        }
    }
}

KERNEL void exponentiate(float *out, const float *values, float shift, float scale, size_t count) {
    for (size_t i = 0; i < count; i += LANES)
        store(out + i, exponential((load(values + i) - shift) * scale));
}

KERNEL void larger(float *out, const float *a, const float *b, size_t count) {
    for (size_t i = 0; i < count; i += LANES)
        store(out + i, maximum(load(a + i), load(b + i)));
}

KERNEL void add_scaled(float *out, const float *a, const float *b, float b_scale, size_t count) {
    for (size_t i = 0; i < count; i += LANES)
        store(out + i, multiply_add(load(b + i), broadcast(b_scale), load(a + i)));
}

KERNEL float dot(const float *a, const float *b, size_t count) {
    vector sums[PANEL_VECTORS] = {0};
    for (size_t i = 0; i < count; i += NN_PANEL) {
        UNROLLED for (int v = 0; v < PANEL_VECTORS; v++) {
            sums[v] = multiply_add(load(a + i + v * LANES), load(b + i + v * LANES), sums[v]);
        }
    }
    return panel_total(sums);
}

/* The moments are moving averages of the gradient and of its square; the step is mean / sqrt(power). */
KERNEL void adam(float *weights, float *gradients, float *first, float *second, size_t count,
                 const nn_adam_factors *factors) {
    const nn_adam_factors by = *factors;
    for (size_t i = 0; i < count; i += LANES) {
        vector gradient = load(gradients + i) * by.gradient_scale, square = gradient * gradient;
        vector mean = multiply_add(load(first + i) - gradient, broadcast(by.first_decay), gradient);
        vector power = multiply_add(load(second + i) - square, broadcast(by.second_decay), square);
        store(first + i, mean);
        store(second + i, power);
        store(gradients + i, broadcast(0));
        store(weights + i, load(weights + i) - by.rate * mean / (square_root(power) + by.epsilon));
    }
}

static const nn_multiplier floats = {1, multiply, pack_floats, pack_floats};

static const nn_kernels kernels = {.name = KERNELS_NAME,
                                   .multiply = multiply,
                                   .cells_forward = cells_forward,
                                   .cells_backward = cells_backward,
                                   .round_to_pairs = round_to_pairs,
                                   .softmax = softmax,
                                   .exponentiate = exponentiate,
                                   .larger = larger,
                                   .add_scaled = add_scaled,
                                   .dot = dot,
                                   .adam = adam,
                                   .floats = &floats,
                                   .unpack = unpack,
                                   .add_rows = add_rows,
                                   .rectify = rectify,
                                   .im2col = im2col,
                                   .col2im = col2im,
                                   .softmax_columns = softmax_columns,
                                   .softmax_columns_backward = softmax_columns_backward};

#endif
