#include "nn/lstm.h"

#include <math.h>

/* A task takes some units through both the product and the cells, while their sums are still in cache. */
enum { TASK_UNITS = 2 * NN_PANEL };

nn_lstm nn_add_lstm(nn_network *network, const char *name, int inputs, int size) {
    nn_parameter shape = {
        .rows = nn_plain(size), .columns = {size, NN_GATES}, .bound = 1 / sqrtf((float)size)};
    nn_lstm layer = {.inputs = inputs, .size = size};
    layer.input = nn_add_linear(network, name, nn_plain(inputs), shape.columns);
    network->parameters[layer.input.weights].bound = shape.bound;
    network->parameters[layer.input.bias].bound = shape.bound;
    layer.recurrent = nn_add_parameter(network, name, "recurrent", shape);
    return layer;
}

void nn_lstm_open_forget_gates(nn_network *network, nn_lstm layer) {
    nn_matrix bias = nn_part(nn_weights(network, layer.input.bias), NN_FORGET_GATE, NN_GATES, layer.size);
    for (int unit = 0; unit < layer.size; unit++)
        *nn_at(bias, 0, unit) += 1;
}

int nn_gate_columns(nn_lstm layer) {
    return NN_GATES * nn_padded(layer.size);
}

nn_lstm_run nn_new_lstm_run(nn_arena *arena, nn_lstm layer, int most_tokens) {
    return (nn_lstm_run){.inputs = nn_new_matrix(arena, most_tokens, layer.one_hot ? 0 : layer.inputs),
                         .gates = nn_new_matrix(arena, most_tokens, nn_gate_columns(layer)),
                         .hidden = nn_new_matrix(arena, most_tokens, layer.size),
                         .cell = nn_new_matrix(arena, most_tokens, layer.size),
                         .previous_hidden = nn_new_matrix(arena, most_tokens, layer.size)};
}

typedef struct step_job {
    const nn_kernels *kernels;
    const nn_cells *cells;
    nn_matrix left, right, scales;
} step_job;

typedef struct step_block {
    int row, rows, unit, units;
} step_block;

static nn_matrix units_of(nn_matrix matrix, step_block block) {
    return nn_columns(nn_rows(matrix, block.row, block.rows), block.unit, block.units);
}

static nn_matrix gates_of(nn_matrix matrix, step_block block) {
    return nn_columns(nn_rows(matrix, block.row, block.rows), NN_GATES * block.unit,
                      NN_GATES * nn_padded(block.units));
}

static step_block find_block(const step_job *job, size_t index, nn_cells *part) {
    const nn_cells *cells = job->cells;
    int across = nn_blocks(cells->cell.columns, TASK_UNITS);
    step_block block = {.row = (int)index / across * NN_ROW_BLOCK, .unit = (int)index % across * TASK_UNITS};
    block.rows = nn_least(NN_ROW_BLOCK, cells->cell.rows - block.row);
    block.units = nn_least(TASK_UNITS, cells->cell.columns - block.unit);
    *part = (nn_cells){.gates = gates_of(cells->gates, block),
                       .condition = gates_of(cells->condition, block),
                       .cell = units_of(cells->cell, block),
                       .hidden = units_of(cells->hidden, block),
                       .previous_cell = units_of(cells->previous_cell, block),
                       .hidden_gradient = units_of(cells->hidden_gradient, block),
                       .cell_gradient = units_of(cells->cell_gradient, block),
                       .output_gradient = units_of(cells->output_gradient, block)};
    return block;
}

static void run_step(const nn_machine *machine, step_job job, perch_task *task) {
    const nn_matrix cell = job.cells->cell;
    size_t tasks = (size_t)nn_blocks(cell.rows, NN_ROW_BLOCK) * (size_t)nn_blocks(cell.columns, TASK_UNITS);
    nn_parallel(machine, tasks, (size_t)cell.rows * (size_t)job.right.rows * (size_t)job.right.columns, task,
                &job);
}

static void forward_block(void *data, size_t index, int worker) {
    (void)worker;
    const step_job *job = data;
    nn_cells cells;
    step_block block = find_block(job, index, &cells);
    if (job->left.data)
        job->kernels->multiply(
            &(nn_product){.out = cells.gates,
                          .left = nn_rows(job->left, block.row, block.rows),
                          .right = nn_columns(job->right, NN_GATES * block.unit, cells.gates.columns),
                          .start = cells.gates,
                          .scales = nn_columns(job->scales, NN_GATES * block.unit, cells.gates.columns)});
    job->kernels->cells_forward(&cells);
}

/* The product covers only the sequences that go on to the next step. The others keep the given gradient. */
static void backward_block(void *data, size_t index, int worker) {
    (void)worker;
    const step_job *job = data;
    nn_cells cells;
    step_block block = find_block(job, index, &cells);
    int continuing = nn_least(block.rows, job->left.rows - block.row);
    if (continuing > 0)
        job->kernels->multiply(&(nn_product){.out = nn_rows(cells.hidden_gradient, 0, continuing),
                                             .left = nn_rows(job->left, block.row, continuing),
                                             .right = nn_columns(job->right, block.unit, block.units)});
    job->kernels->cells_backward(&cells);
}

void nn_lstm_step(const nn_machine *machine, const nn_cells *cells, nn_matrix previous_hidden,
                  nn_matrix recurrent, nn_matrix scales) {
    run_step(machine, (step_job){machine->kernels, cells, previous_hidden, recurrent, scales}, forward_block);
}

static nn_matrix at_step(const nn_lstm_run *run, nn_matrix matrix, int step) {
    return nn_rows(matrix, run->packing->starts[step], nn_step_rows(run->packing, step));
}

static nn_matrix hidden_before(const nn_lstm_run *run, int step) {
    return step > 0 ? at_step(run, run->hidden, step - 1) : run->first.hidden;
}

static nn_cells cells_at(const nn_lstm_run *run, int step) {
    return (nn_cells){.gates = at_step(run, run->gates, step),
                      .cell = at_step(run, run->cell, step),
                      .hidden = at_step(run, run->hidden, step),
                      .condition = run->condition,
                      .previous_cell = step > 0 ? at_step(run, run->cell, step - 1) : run->first.cell};
}

/* gates = input x weights + bias + previous hidden x recurrent. One product gives the inputs' share of all
 * steps, since only the recurrent share must wait for the step before. */
void nn_lstm_forward(const nn_machine *machine, const nn_network *network, nn_lstm layer,
                     const nn_lstm_run *run) {
    const int tokens = run->packing->starts[run->packing->steps];
    if (layer.one_hot)
        nn_one_hot_forward(machine, network, layer.input, run->hot, nn_rows(run->gates, 0, tokens));
    else
        nn_linear_forward(machine, network, layer.input, run->inputs, nn_rows(run->gates, 0, tokens));
    for (int step = 0; step < run->packing->steps; step++) {
        nn_cells cells = cells_at(run, step);
        nn_lstm_step(machine, &cells, hidden_before(run, step), nn_weights(network, layer.recurrent),
                     (nn_matrix){0});
    }
}

/* Lines each token up with the state before it, so that one product covers every step. */
static void add_recurrent_gradients(const nn_machine *machine, nn_network *network, nn_lstm layer,
                                    const nn_lstm_run *run) {
    const nn_packing *packing = run->packing;
    const int first_step = run->first.hidden.data ? 0 : 1;
    for (int step = first_step; step < packing->steps; step++)
        nn_copy(at_step(run, run->previous_hidden, step), hidden_before(run, step));
    const int first = packing->starts[first_step], tokens = packing->starts[packing->steps] - first;
    nn_add_weight_gradients(machine, network, layer.recurrent, nn_rows(run->previous_hidden, first, tokens),
                            nn_rows(run->gates, first, tokens));
}

/* Backpropagation through time: d hidden = the next step's d gates x recurrent' + what the output passes. */
void nn_lstm_backward(const nn_machine *machine, nn_network *network, nn_lstm layer, const nn_lstm_run *run,
                      const nn_lstm_gradients *gradients, float *scratch) {
    const int steps = run->packing->steps, tokens = run->packing->starts[steps];
    const nn_matrix transposed = nn_transpose(machine, scratch, nn_weights(network, layer.recurrent));
    for (int step = steps - 1; step >= 0; step--) {
        nn_cells cells = cells_at(run, step);
        cells.hidden_gradient = gradients->state.hidden;
        cells.cell_gradient = gradients->state.cell;
        cells.output_gradient = at_step(run, gradients->hidden, step);
        nn_matrix later = at_step(run, run->gates, step + 1);
        run_step(machine, (step_job){machine->kernels, &cells, later, transposed, {0}}, backward_block);
        if (run->condition.data)
            nn_scatter(machine, gradients->condition, cells.gates, NULL);
    }
    if (run->first.hidden.data)
        nn_multiply(machine,
                    (nn_product){.out = nn_rows(gradients->state.hidden, 0, nn_step_rows(run->packing, 0)),
                                 .left = run->gates,
                                 .right = transposed});
    add_recurrent_gradients(machine, network, layer, run);
    if (layer.one_hot)
        nn_one_hot_backward(machine, network, layer.input, run->hot, nn_rows(run->gates, 0, tokens));
    else
        nn_linear_backward(machine, network, layer.input, nn_rows(run->inputs, 0, tokens),
                           nn_rows(run->gates, 0, tokens), nn_rows(gradients->inputs, 0, tokens), scratch);
}
