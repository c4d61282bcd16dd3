/* An LSTM's gates and cells, in one pass each way. */
#ifndef PERCH_NN_KERNELS_CELLS_H
#define PERCH_NN_KERNELS_CELLS_H

#include "nn/kernels/vector.h"

/* The matrices are packed, so the rows of a panel are one run of floats, and `at` is a place in it. */
INLINE vector load_optional(nn_matrix matrix, int panel, size_t at) {
    return matrix.data ? load(matrix.data + (size_t)panel * matrix.panel_step + at) : broadcast(0);
}

INLINE float *place(nn_matrix matrix, int panel, size_t at) {
    return matrix.data + (size_t)panel * matrix.panel_step + at;
}

/* The candidate goes through tanh and the gates through a sigmoid; cell = forget x cell + input x candidate.
 */
INLINE void cell_forward(const nn_cells *cells, int panel, size_t at) {
    vector gates[NN_GATES];
    UNROLLED for (int gate = 0; gate < NN_GATES; gate++) {
        float *slot = place(cells->gates, panel * NN_GATES + gate, at);
        vector sum = load(slot) + load_optional(cells->condition, panel * NN_GATES + gate, at);
        gates[gate] = gate == NN_CANDIDATE ? hyperbolic_tangent(sum) : sigmoid(sum);
        store(slot, gates[gate]);
    }
    vector retained = gates[NN_FORGET_GATE] * load_optional(cells->previous_cell, panel, at);
    store(place(cells->cell, panel, at), multiply_add(gates[NN_INPUT_GATE], gates[NN_CANDIDATE], retained));
}

/* After the cells, hidden = output x tanh(cell). */
KERNEL void cells_forward(const nn_cells *given) {
    const nn_cells cells = *given;
    const size_t run = (size_t)cells.cell.rows * NN_PANEL;
    for (int panel = 0; panel * NN_PANEL < cells.cell.columns; panel++) {
        for (size_t at = 0; at < run; at += LANES)
            cell_forward(&cells, panel, at);
        /* A loop of its own halves the chain of dependent instructions. */
        for (size_t at = 0; at < run; at += LANES) {
            vector output = load(place(cells.gates, panel * NN_GATES + NN_OUTPUT_GATE, at));
            vector tanh_cell = hyperbolic_tangent(load(place(cells.cell, panel, at)));
            store(place(cells.hidden, panel, at), output * tanh_cell);
        }
    }
}

/* The chain rule through those lines, with sigmoid' = s (1 - s) and tanh' = 1 - t^2. */
INLINE void cell_backward(const nn_cells *cells, int panel, size_t at) {
    float *slots[NN_GATES];
    UNROLLED for (int gate = 0; gate < NN_GATES; gate++) {
        slots[gate] = place(cells->gates, panel * NN_GATES + gate, at);
    }
    vector input = load(slots[NN_INPUT_GATE]), forget = load(slots[NN_FORGET_GATE]);
    vector candidate = load(slots[NN_CANDIDATE]), output = load(slots[NN_OUTPUT_GATE]);
    vector tanh_cell = hyperbolic_tangent(load(place(cells->cell, panel, at)));
    vector previous = load_optional(cells->previous_cell, panel, at);

    vector d_hidden =
        load(place(cells->hidden_gradient, panel, at)) + load_optional(cells->output_gradient, panel, at);
    vector d_cell =
        load(place(cells->cell_gradient, panel, at)) + d_hidden * output * (1.0F - tanh_cell * tanh_cell);
    store(slots[NN_INPUT_GATE], d_cell * candidate * input * (1.0F - input));
    store(slots[NN_FORGET_GATE], d_cell * previous * forget * (1.0F - forget));
    store(slots[NN_CANDIDATE], d_cell * input * (1.0F - candidate * candidate));
    store(slots[NN_OUTPUT_GATE], d_hidden * tanh_cell * output * (1.0F - output));
    store(place(cells->cell_gradient, panel, at), d_cell * forget);
}

KERNEL void cells_backward(const nn_cells *given) {
    const nn_cells cells = *given;
    for (int panel = 0; panel * NN_PANEL < cells.cell.columns; panel++)
        for (size_t at = 0; at < (size_t)cells.cell.rows * NN_PANEL; at += LANES)
            cell_backward(&cells, panel, at);
}

#endif
