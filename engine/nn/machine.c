#include "nn/machine.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum { WORTH_SHARING = 100000, TASKS_A_JOB = 8, WIDEST_TASK = 16 * NN_PANEL };

nn_machine nn_machine_for(perch_context *context) {
    const nn_kernels *kernels = nn_avx512_kernels();
    if (!kernels)
        kernels = nn_avx2_vnni_kernels();
    if (!kernels)
        kernels = nn_avx2_kernels();
    return (nn_machine){context, kernels ? kernels : nn_portable_kernels()};
}

const char *perch_instruction_set(void) {
    return nn_bf16_multiplier() ? "AVX-512 with VNNI and bf16" : nn_machine_for(NULL).kernels->name;
}

typedef struct flushed_task {
    perch_task *task;
    void *data;
} flushed_task;

/* Fading gradients and moments become denormal, and many x86 processors are a hundred times slower then. */
static void run_flushed(void *data, size_t index, int worker) {
    const flushed_task *flushed = data;
#ifdef __x86_64__
    enum { FLUSH_RESULTS = 0x8000, FLUSH_OPERANDS = 0x40 };
    unsigned host = _mm_getcsr();
    _mm_setcsr(host | FLUSH_RESULTS | FLUSH_OPERANDS);
#endif
    flushed->task(flushed->data, index, worker);
#ifdef __x86_64__
    _mm_setcsr(host);
#endif
}

void nn_parallel(const nn_machine *machine, size_t count, size_t work, perch_task *task, void *data) {
    perch_context *context = work >= WORTH_SHARING ? machine->context : NULL;
    perch_parallel_for(context, count, run_flushed, &(flushed_task){task, data});
}

typedef struct split_product {
    const nn_kernels *kernels;
    nn_product whole;
    int height, width, across;
} split_product;

static void multiply_block(void *data, size_t index, int worker) {
    (void)worker;
    const split_product *split = data;
    nn_product block = split->whole;
    int row = (int)index / split->across * split->height, column = (int)index % split->across * split->width;
    int rows = nn_least(split->height, block.out.rows - row);
    int columns = nn_least(split->width, block.out.columns - column);
    block.out = nn_columns(nn_rows(block.out, row, rows), column, columns);
    block.start = nn_columns(nn_rows(block.start, row, rows), column, columns);
    block.left = block.transposed ? nn_columns(block.left, row, rows) : nn_rows(block.left, row, rows);
    block.right = nn_columns(block.right, column, columns);
    block.scales = nn_columns(block.scales, column, columns);
    split->kernels->multiply(&block);
}

/* The split may follow the number of jobs, because no sum crosses it. */
void nn_multiply(const nn_machine *machine, nn_product product) {
    const int rows = product.out.rows, columns = product.out.columns;
    if (rows == 0 || product.right.rows == 0)
        return;
    const int wanted = TASKS_A_JOB * perch_context_jobs(machine->context);
    split_product split = {machine->kernels, product, NN_ROW_BLOCK, WIDEST_TASK, 0};
    while (split.width > 2 * NN_PANEL &&
           nn_blocks(rows, split.height) * nn_blocks(columns, split.width) < wanted)
        split.width /= 2;
    split.across = nn_blocks(columns, split.width);
    if (nn_blocks(rows, split.height) * split.across < wanted)
        split.height /= 2;
    nn_parallel(machine, (size_t)nn_blocks(rows, split.height) * (size_t)split.across,
                (size_t)rows * (size_t)columns * (size_t)product.right.rows, multiply_block, &split);
}
