/* A long short-term memory layer over a batch of sequences. */
#ifndef PERCH_NN_LSTM_H
#define PERCH_NN_LSTM_H

#include "nn/linear.h"

typedef struct nn_lstm {
    nn_linear input;
    int recurrent, inputs, size;
    bool one_hot; /* its runs take `hot` in place of `inputs` */
} nn_lstm;

/* Sequences go longest first, and their tokens step by step, so no row is spent on one that has ended.
 * Token `step` of sequence i is row starts[step] + i, and starts[steps] is the number of tokens. */
typedef struct nn_packing {
    int steps;
    int *starts;
} nn_packing;

static inline int nn_step_rows(const nn_packing *packing, int step) {
    return step < packing->steps ? packing->starts[step + 1] - packing->starts[step] : 0;
}

typedef struct nn_state {
    nn_matrix hidden, cell;
} nn_state;

/* What the forward pass reads and leaves behind, with a row a token unless it says otherwise. */
typedef struct nn_lstm_run {
    const nn_packing *packing;
    nn_matrix inputs;
    const int *hot;      /* which input is 1 */
    nn_state first;      /* optional; a row a sequence */
    nn_matrix condition; /* optional; a row a sequence, which is added to its gates at every step */
    nn_matrix gates, hidden, cell, previous_hidden;
} nn_lstm_run;

typedef struct nn_lstm_gradients {
    nn_matrix hidden;    /* given, and optional */
    nn_state state;      /* a row a sequence: given for its last state, and replaced by that for its first */
    nn_matrix inputs;    /* added to */
    nn_matrix condition; /* added to, if the run has it */
} nn_lstm_gradients;

nn_lstm nn_add_lstm(nn_network *network, const char *name, int inputs, int size);

/* Call after nn_randomise: cells start inclined to keep what they hold. */
void nn_lstm_open_forget_gates(nn_network *network, nn_lstm layer);

int nn_gate_columns(nn_lstm layer);

/* Allocates all but the packing and the optional matrices. */
nn_lstm_run nn_new_lstm_run(nn_arena *arena, nn_lstm layer, int most_tokens);

/* Adds previous_hidden x recurrent, unless that is absent, to the gates, and runs the cells. `scales` is as
 * in nn_product. */
void nn_lstm_step(const nn_machine *machine, const nn_cells *cells, nn_matrix previous_hidden,
                  nn_matrix recurrent, nn_matrix scales);

void nn_lstm_forward(const nn_machine *machine, const nn_network *network, nn_lstm layer,
                     const nn_lstm_run *run);

/* Uses up the run's gates. `scratch` holds nn_scratch_size floats. */
void nn_lstm_backward(const nn_machine *machine, nn_network *network, nn_lstm layer, const nn_lstm_run *run,
                      const nn_lstm_gradients *gradients, float *scratch);

#endif
