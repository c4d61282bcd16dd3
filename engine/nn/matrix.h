/* Views of matrices that are cut into panels of 16 columns.
 *
 * In a packed matrix each panel's rows follow one another, which is the order in which products read them.
 * Weights and activations are both kept that way, so nothing is repacked for a product. A table keeps each
 * row in one piece instead, for looking rows up. Columns that pad the last panel hold zeros. */
#ifndef PERCH_NN_MATRIX_H
#define PERCH_NN_MATRIX_H

#include "nn/arena.h"

enum { NN_PANEL = 16 };

/* Where a matrix is optional, one with NULL data stands for zeros. */
typedef struct nn_matrix {
    float *data;
    int rows, columns;
    size_t row_step, panel_step;
} nn_matrix;

static inline int nn_least(int a, int b) {
    return a < b ? a : b;
}

static inline int nn_blocks(int count, int block) {
    return (count + block - 1) / block;
}

static inline int nn_padded(int columns) {
    return nn_blocks(columns, NN_PANEL) * NN_PANEL;
}

static inline nn_matrix nn_packed(float *data, int rows, int columns) {
    return (nn_matrix){data, rows, columns, NN_PANEL, (size_t)rows * NN_PANEL};
}

static inline nn_matrix nn_table(float *data, int rows, int columns) {
    return (nn_matrix){data, rows, columns, (size_t)nn_padded(columns), NN_PANEL};
}

/* An odd number of rows keeps successive panels out of one another's cache sets. */
static inline nn_matrix nn_new_matrix(nn_arena *arena, int rows, int columns) {
    size_t size = (size_t)(rows | 1) * (size_t)nn_padded(columns);
    nn_matrix matrix = nn_packed(nn_allocate(arena, size, sizeof(float)), rows | 1, columns);
    matrix.rows = rows;
    return matrix;
}

static inline float *nn_at(nn_matrix matrix, int row, int column) {
    return matrix.data + (size_t)row * matrix.row_step + (size_t)column / NN_PANEL * matrix.panel_step +
           (size_t)column % NN_PANEL;
}

static inline nn_matrix nn_rows(nn_matrix matrix, int first, int count) {
    matrix.data = matrix.data ? nn_at(matrix, first, 0) : NULL;
    matrix.rows = count;
    return matrix;
}

/* `first` must begin a panel. */
static inline nn_matrix nn_columns(nn_matrix matrix, int first, int count) {
    matrix.data = matrix.data ? nn_at(matrix, 0, first) : NULL;
    matrix.columns = count;
    return matrix;
}

/* Vectors that are computed together, such as an LSTM's gates, take turns by panel. This is one of them. */
static inline nn_matrix nn_part(nn_matrix matrix, int part, int parts, int columns) {
    matrix = nn_columns(matrix, part * NN_PANEL, columns);
    matrix.panel_step *= (size_t)parts;
    return matrix;
}

/* The first row, seen `rows` times. Adding a matrix to this view sums its rows. */
static inline nn_matrix nn_repeat(nn_matrix matrix, int rows) {
    matrix.rows = rows;
    matrix.row_step = 0;
    return matrix;
}

#endif
