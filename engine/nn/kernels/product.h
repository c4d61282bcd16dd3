/* The matrix product, in tiles whose sums stay in registers. */
#ifndef PERCH_NN_KERNELS_PRODUCT_H
#define PERCH_NN_KERNELS_PRODUCT_H

#include "nn/kernels/vector.h"

/* This much of a panel of the right factor stays in the first cache while every tile of rows uses it. */
enum { DEPTH_CHUNK = 256, UNROLLED_DEPTH = 4 };

typedef struct tile {
    nn_product product; /* of at most two panels; the tile is some of its rows */
    int row;
    const float *upcoming; /* weights that a later tile needs, to fetch while this one computes */
} tile;

typedef vector tile_sums[TILE_ROWS][2 * PANEL_VECTORS];

INLINE size_t vector_offset(int v, size_t panel_step) {
    return (size_t)(v / PANEL_VECTORS) * panel_step + (size_t)(v % PANEL_VECTORS) * LANES;
}

INLINE void add_term(tile_sums sums, const float *left, int left_step, const float *right, size_t panel_step,
                     int rows, int vectors) {
    vector weights[2 * PANEL_VECTORS];
    UNROLLED for (int v = 0; v < vectors; v++) {
        weights[v] = load(right + vector_offset(v, panel_step));
    }
    UNROLLED for (int r = 0; r < rows; r++) {
        vector factor = spread(left[r * left_step]);
        UNROLLED for (int v = 0; v < vectors; v++) {
            sums[r][v] = multiply_add(factor, weights[v], sums[r][v]);
        }
    }
}

INLINE void add_terms(tile_sums sums, const tile *job, int rows, int vectors, bool transposed) {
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
            upcoming += NN_PANEL;
            UNROLLED for (int i = 0; i < UNROLLED_DEPTH; i++, left += term_step, right += NN_PANEL) {
                add_term(sums, left, row_step, right, panel_step, rows, vectors);
            }
        }
    }
    for (; terms > 0; terms--, panel += term_step, right += NN_PANEL)
        add_term(sums, panel, row_step, right, panel_step, rows, vectors);
}

/* Every caller passes constants, so each shape becomes straight code. */
INLINE void compute_tile(const tile *job, int rows, int vectors, bool transposed) {
    const nn_matrix start = nn_rows(job->product.start, job->row, rows);
    tile_sums sums;
    UNROLLED for (int r = 0; r < rows; r++) {
        UNROLLED for (int v = 0; v < vectors; v++) {
            sums[r][v] =
                start.data ? load(nn_at(start, r, 0) + vector_offset(v, start.panel_step)) : spread(0);
        }
    }
    add_terms(sums, job, rows, vectors, transposed);
    const nn_matrix out = nn_rows(job->product.out, job->row, rows);
    UNROLLED for (int r = 0; r < rows; r++) {
        UNROLLED for (int v = 0; v < vectors; v++) {
            store(nn_at(out, r, 0) + vector_offset(v, out.panel_step), sums[r][v]);
        }
    }
}

INLINE bool fits_two_panels(int rows) {
    return rows * 2 * PANEL_VECTORS <= TILE_VECTORS;
}

INLINE void choose_tile(const tile *job, int rows) {
    if (rows > TILE_ROWS)
        return;
    bool wide = fits_two_panels(rows) && job->product.out.columns > NN_PANEL;
    if (wide && job->product.transposed)
        compute_tile(job, rows, 2 * PANEL_VECTORS, true);
    else if (wide)
        compute_tile(job, rows, 2 * PANEL_VECTORS, false);
    else if (job->product.transposed)
        compute_tile(job, rows, PANEL_VECTORS, true);
    else
        compute_tile(job, rows, PANEL_VECTORS, false);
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
    const int chunks = whole->out.rows <= TILE_ROWS ? 1 : nn_blocks(depth, DEPTH_CHUNK);
    const int chunk = nn_padded(nn_blocks(depth, chunks));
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
            job.upcoming = column + width < columns ? nn_at(right, 0, column + width)
                           : term + terms < depth   ? nn_at(right, terms, 0)
                                                    : job.product.right.data;
            run_tiles(&job);
        }
    }
}

#endif
