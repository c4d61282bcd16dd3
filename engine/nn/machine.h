/* Whole-matrix operations, spread over the pool. None of them can fail. */
#ifndef PERCH_NN_MACHINE_H
#define PERCH_NN_MACHINE_H

#include "nn/kernels.h"
#include "perch/context.h"

/* A task takes at most this many rows of a product, so that they stay in its core's cache. */
enum { NN_ROW_BLOCK = 96 };

typedef struct nn_machine {
    perch_context *context;
    const nn_kernels *kernels;
} nn_machine;

/* With the fastest kernels that this processor runs. */
nn_machine nn_machine_for(perch_context *context);

/* As perch_parallel_for, with denormal numbers flushed to zero during each task. `work` is about how many
 * multiplications all the tasks come to; too few to be worth sharing stay on this thread. */
void nn_parallel(const nn_machine *machine, size_t count, size_t work, perch_task *task, void *data);

void nn_multiply(const nn_machine *machine, nn_product product);

/* Writes the packed transpose of any matrix to `scratch`, which holds its columns x its padded rows. */
nn_matrix nn_transpose(const nn_machine *machine, float *scratch, nn_matrix from);

/* Row i of `into` becomes row rows[i] of `from`, or row i if `rows` is NULL. */
void nn_gather(const nn_machine *machine, nn_matrix into, nn_matrix from, const int *rows);

/* Row i of `from` is added to row rows[i] of `into`, or to row i if `rows` is NULL. Rows may repeat. */
void nn_scatter(const nn_machine *machine, nn_matrix into, nn_matrix from, const int *rows);

/* These run on the calling thread. */
void nn_copy(nn_matrix into, nn_matrix from);
void nn_copy_transposed(nn_matrix into, nn_matrix from); /* `into` must be packed */
void nn_clear(nn_matrix matrix);

#endif
