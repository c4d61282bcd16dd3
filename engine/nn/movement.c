/* The operations of machine.h that move numbers about. */
#include <string.h>

#include "nn/machine.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

/* Moving a float takes about as long as this many multiplications in a product. */
enum { MOVE_COST = 8, MOVED_COLUMNS = 8 * NN_PANEL, TRANSPOSED_ROWS = 4 * NN_PANEL };

typedef struct movement {
    nn_matrix into, from;
    const int *rows;
} movement;

static size_t cost(nn_matrix matrix) {
    return (size_t)matrix.rows * (size_t)matrix.columns * MOVE_COST;
}

static void transpose_four(float *into, const float *from, size_t from_step) {
#ifdef __x86_64__
    __m128 a = _mm_loadu_ps(from), b = _mm_loadu_ps(from + from_step);
    __m128 c = _mm_loadu_ps(from + 2 * from_step), d = _mm_loadu_ps(from + 3 * from_step);
    _MM_TRANSPOSE4_PS(a, b, c, d);
    _mm_storeu_ps(into, a);
    _mm_storeu_ps(into + NN_PANEL, b);
    _mm_storeu_ps(into + 2 * NN_PANEL, c);
    _mm_storeu_ps(into + 3 * NN_PANEL, d);
#else
    for (size_t i = 0; i < 16; i++)
        into[i / 4 * NN_PANEL + i % 4] = from[i % 4 * from_step + i / 4];
#endif
}

static void transpose_square(float *into, const float *from, size_t from_step, int rows, int columns) {
    if (rows == NN_PANEL && columns == NN_PANEL) {
        for (size_t column = 0; column < NN_PANEL; column += 4)
            for (size_t row = 0; row < NN_PANEL; row += 4)
                transpose_four(into + column * NN_PANEL + row, from + row * from_step + column, from_step);
        return;
    }
    for (int column = 0; column < columns; column++)
        for (int row = 0; row < NN_PANEL; row++)
            into[column * NN_PANEL + row] = row < rows ? from[(size_t)row * from_step + (size_t)column] : 0;
}

static void transpose_band(void *data, size_t index, int worker) {
    (void)worker;
    const nn_matrix into = ((const movement *)data)->into, from = ((const movement *)data)->from;
    const int first = (int)index * TRANSPOSED_ROWS, end = nn_least(first + TRANSPOSED_ROWS, from.rows);
    for (int column = 0; column < from.columns; column += NN_PANEL)
        for (int row = first; row < end; row += NN_PANEL)
            transpose_square(nn_at(into, column, row), nn_at(from, row, column), from.row_step,
                             nn_least(NN_PANEL, end - row), nn_least(NN_PANEL, from.columns - column));
}

nn_matrix nn_transpose(const nn_machine *machine, float *scratch, nn_matrix from) {
    movement move = {nn_packed(scratch, from.columns, from.rows), from, NULL};
    nn_parallel(machine, (size_t)nn_blocks(from.rows, TRANSPOSED_ROWS), cost(from), transpose_band, &move);
    return move.into;
}

static void gather_columns(void *data, size_t index, int worker) {
    (void)worker;
    const movement move = *(const movement *)data;
    const int first = (int)index * MOVED_COLUMNS, end = nn_least(first + MOVED_COLUMNS, move.into.columns);
    for (int row = 0; row < move.into.rows; row++)
        for (int column = first; column < end; column += NN_PANEL)
            memcpy(nn_at(move.into, row, column), nn_at(move.from, move.rows ? move.rows[row] : row, column),
                   NN_PANEL * sizeof(float));
}

void nn_gather(const nn_machine *machine, nn_matrix into, nn_matrix from, const int *rows) {
    nn_parallel(machine, (size_t)nn_blocks(into.columns, MOVED_COLUMNS), cost(into), gather_columns,
                &(movement){into, from, rows});
}

static void add_panel(float *restrict into, const float *restrict from) {
#pragma GCC unroll 16
    for (int lane = 0; lane < NN_PANEL; lane++)
        into[lane] += from[lane];
}

/* The sum of every row stays in registers. It is taken in the order in which add_panel would take it. */
static void sum_rows(float *into, const float *from, size_t step, int rows) {
    float sums[NN_PANEL];
    memcpy(sums, into, sizeof sums);
    for (int row = 0; row < rows; row++, from += step)
        add_panel(sums, from);
    memcpy(into, sums, sizeof sums);
}

static void scatter_columns(void *data, size_t index, int worker) {
    (void)worker;
    const movement move = *(const movement *)data;
    const int first = (int)index * MOVED_COLUMNS, end = nn_least(first + MOVED_COLUMNS, move.from.columns);
    for (int column = first; column < end; column += NN_PANEL) {
        float *into = nn_at(move.into, 0, column);
        const float *from = nn_at(move.from, 0, column);
        if (move.into.row_step == 0)
            sum_rows(into, from, move.from.row_step, move.from.rows);
        else
            for (int row = 0; row < move.from.rows; row++, from += move.from.row_step)
                add_panel(into + (size_t)(move.rows ? move.rows[row] : row) * move.into.row_step, from);
    }
}

void nn_scatter(const nn_machine *machine, nn_matrix into, nn_matrix from, const int *rows) {
    nn_parallel(machine, (size_t)nn_blocks(from.columns, MOVED_COLUMNS), cost(from), scatter_columns,
                &(movement){into, from, rows});
}

void nn_copy(nn_matrix into, nn_matrix from) {
    for (int column = 0; column < into.columns; column += NN_PANEL)
        for (int row = 0; row < into.rows; row++)
            memcpy(nn_at(into, row, column), nn_at(from, row, column), NN_PANEL * sizeof(float));
}

void nn_copy_transposed(nn_matrix into, nn_matrix from) {
    for (int band = 0; band < nn_blocks(from.rows, TRANSPOSED_ROWS); band++)
        transpose_band(&(movement){into, from, NULL}, (size_t)band, 0);
}

void nn_clear(nn_matrix matrix) {
    for (int column = 0; column < matrix.columns; column += NN_PANEL)
        for (int row = 0; row < matrix.rows; row++)
            memset(nn_at(matrix, row, column), 0, NN_PANEL * sizeof(float));
}
