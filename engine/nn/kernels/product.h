/* The matrix product, in tiles whose sums stay in registers. */
#ifndef PERCH_NN_KERNELS_PRODUCT_H
#define PERCH_NN_KERNELS_PRODUCT_H

#include "nn/kernels/vector.h"

enum { UNROLLED_DEPTH = 4 };

typedef enum product_kind { PLAIN, TRANSPOSED, FIXED } product_kind;

typedef struct tile {
    nn_product product; /* of at most two panels; the tile is some of its rows */
    int row;
    const float *upcoming; /* weights that a later tile needs, to fetch while this one computes */
} tile;

typedef struct tile_sums {
    vector floats[TILE_ROWS][2 * PANEL_VECTORS];
    vector_bits integers[TILE_ROWS][2 * PANEL_VECTORS]; /* in their place, for fixed point */
} tile_sums;

INLINE size_t vector_offset(int v, size_t panel_step) {
    return (size_t)(v / PANEL_VECTORS) * panel_step + (size_t)(v % PANEL_VECTORS) * LANES;
}

INLINE vector add_product(const float *factor, vector weights, vector sum) {
#ifdef ADD_HALVES
    ADD_HALVES(sum, broadcast_pair(factor), weights);
    return sum;
#elif defined(ADD_FLOATS)
    ADD_FLOATS(sum, broadcast(*factor), weights);
    return sum;
#else
    return multiply_add(broadcast(*factor), weights, sum);
#endif
}

INLINE void add_term(tile_sums *sums, const float *left, int left_step, const float *right, size_t panel_step,
                     int rows, int vectors, product_kind kind) {
    vector weights[2 * PANEL_VECTORS];
    UNROLLED for (int v = 0; v < vectors; v++) {
        weights[v] = load(right + vector_offset(v, panel_step));
    }
    UNROLLED for (int r = 0; r < rows; r++) {
        const float *factor = left + r * left_step;
        UNROLLED for (int v = 0; v < vectors; v++) {
            if (kind == FIXED)
                sums->integers[r][v] =
                    multiply_add_pairs(broadcast_pair(factor), (vector_bits)weights[v], sums->integers[r][v]);
            else
                sums->floats[r][v] = add_product(factor, weights[v], sums->floats[r][v]);
        }
    }
}

INLINE void add_terms(tile_sums *sums, const tile *job, int rows, int vectors, product_kind kind) {
    const bool transposed = kind == TRANSPOSED;
    const nn_product *product = &job->product;
    const int row_step = transposed ? 1 : NN_PANEL, term_step = transposed ? NN_PANEL : 1;
    const size_t left_step = transposed ? NN_PANEL * NN_PANEL : product->left.panel_step;
    const size_t panel_step = product->right.panel_step;
    const float *panel = product->left.data +
                         job->row / NN_PANEL * (transposed ? product->left.panel_step : NN_PANEL * NN_PANEL);
    const float *right = product->right.data, *upcoming = job->upcoming;
    panel += job->row % NN_PANEL * row_step;
    int terms = product->right.rows;
    for (; terms >= NN_PANEL; terms -= NN_PANEL, panel += left_step) {
        const float *left = panel;
        _Pragma("GCC unroll 1") for (int group = 0; group < NN_PANEL / UNROLLED_DEPTH; group++) {
            __builtin_prefetch(upcoming, 0, 2);
            if (vectors > PANEL_VECTORS)
                __builtin_prefetch(upcoming + panel_step, 0, 2);
            upcoming += NN_PANEL;
            UNROLLED for (int i = 0; i < UNROLLED_DEPTH; i++, left += term_step, right += NN_PANEL) {
                add_term(sums, left, row_step, right, panel_step, rows, vectors, kind);
            }
        }
    }
    for (; terms > 0; terms--, panel += term_step, right += NN_PANEL)
        add_term(sums, panel, row_step, right, panel_step, rows, vectors, kind);
}

INLINE vector load_tile(nn_matrix matrix, int r, int v) {
    return matrix.data ? load(nn_at(matrix, r, 0) + vector_offset(v, matrix.panel_step)) : broadcast(0);
}

/* Every caller passes constants, so each shape becomes straight code. */
INLINE void compute_tile(const tile *job, int rows, int vectors, product_kind kind) {
    const nn_matrix start = nn_rows(job->product.start, job->row, rows);
    tile_sums sums;
    UNROLLED for (int r = 0; r < rows; r++) {
        UNROLLED for (int v = 0; v < vectors; v++) {
            if (kind == FIXED)
                sums.integers[r][v] = (vector_bits){0};
            else
                sums.floats[r][v] = load_tile(start, r, v);
        }
    }
    add_terms(&sums, job, rows, vectors, kind);
    const nn_matrix out = nn_rows(job->product.out, job->row, rows), scales = job->product.scales;
    UNROLLED for (int r = 0; r < rows; r++) {
        UNROLLED for (int v = 0; v < vectors; v++) {
            if (kind == FIXED)
                sums.floats[r][v] =
                    multiply_add(__builtin_convertvector((vector_integers)sums.integers[r][v], vector),
                                 load_tile(scales, 0, v), load_tile(start, r, v));
            store(nn_at(out, r, 0) + vector_offset(v, out.panel_step), sums.floats[r][v]);
        }
    }
}

INLINE bool fits_two_panels(int rows) {
    return rows * 2 * PANEL_VECTORS <= TILE_VECTORS;
}

INLINE void choose_kind(const tile *job, int rows, int vectors) {
#ifndef ADD_HALVES
    if (job->product.scales.data) {
        compute_tile(job, rows, vectors, FIXED);
        return;
    }
#endif
    if (job->product.transposed)
        compute_tile(job, rows, vectors, TRANSPOSED);
    else
        compute_tile(job, rows, vectors, PLAIN);
}

INLINE void choose_tile(const tile *job, int rows) {
    if (rows > TILE_ROWS)
        return;
    if (fits_two_panels(rows) && job->product.out.columns > NN_PANEL)
        choose_kind(job, rows, 2 * PANEL_VECTORS);
    else
        choose_kind(job, rows, PANEL_VECTORS);
}

#define TILE_CASE(rows)                                                                                      \
    case rows:                                                                                               \
        choose_tile(job, rows);                                                                              \
        break

KERNEL void run_tile(const tile *job, int rows) {
    switch (rows) {
        TILE_CASE(1);
        TILE_CASE(2);
        TILE_CASE(3);
        TILE_CASE(4);
        TILE_CASE(5);
        TILE_CASE(6);
        TILE_CASE(7);
        TILE_CASE(8);
        TILE_CASE(9);
        TILE_CASE(10);
        TILE_CASE(11);
        TILE_CASE(12);
    default:
        break;
    }
}

/* Tiles are of even height, since a short one has too few sums to hide the latency of each. A tile of a
 * transposed factor must lie within one of its panels. */
KERNEL void run_tiles(tile *job) {
    const int rows = job->product.out.rows, run = job->product.transposed ? NN_PANEL : rows;
    const float *last_upcoming = job->upcoming + (size_t)job->product.right.rows * NN_PANEL * 3 / 4;
    for (job->row = 0; job->row < rows;) {
        int left = nn_least(run, rows - job->row);
        for (int tiles = nn_blocks(left, TILE_ROWS); tiles > 0; tiles--) {
            int height = nn_blocks(left, tiles);
            run_tile(job, height);
            job->row += height;
            left -= height;
            if (job->upcoming < last_upcoming)
                job->upcoming += (size_t)job->product.right.rows * NN_PANEL / UNROLLED_DEPTH;
        }
    }
}

KERNEL void multiply(const nn_product *whole) {
    const int columns = whole->out.columns, depth = whole->right.rows;
    const int width = fits_two_panels(nn_least(whole->out.rows, TILE_ROWS)) ? 2 * NN_PANEL : NN_PANEL;
    /* Fixed point rounds after each chunk, so its chunks must not depend on the rows. */
    const int chunk = whole->out.rows <= TILE_ROWS && !whole->scales.data ? depth : nn_depth_chunk(depth);
    tile job = {.product = *whole};
    for (int term = 0; term < depth; term += chunk) {
        int terms = nn_least(chunk, depth - term);
        nn_matrix right = nn_rows(whole->right, term, terms);
        job.product.left =
            whole->transposed ? nn_rows(whole->left, term, terms) : nn_columns(whole->left, term, terms);
        for (int column = 0; column < columns; column += width) {
            int count = nn_least(width, columns - column);
            job.product.out = nn_columns(whole->out, column, count);
            job.product.start = term == 0 ? nn_columns(whole->start, column, count) : job.product.out;
            job.product.right = nn_columns(right, column, count);
            job.product.scales = nn_columns(whole->scales, column, count);
            job.upcoming = column + width < columns ? nn_at(right, 0, column + width)
                           : term + terms < depth   ? nn_at(right, terms, 0)
                                                    : job.product.right.data;
            run_tiles(&job);
        }
    }
}

#endif
