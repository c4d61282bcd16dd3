#include "nn/view_product.h"

/* A block of the left factor stays in the second cache. A slot is a float, which may hold two terms. */
enum { BLOCK_ROWS = NN_ROW_BLOCK, BLOCK_SLOTS = 512, BLOCK_COLUMNS = 512 };

nn_workbench nn_new_workbench(nn_arena *arena) {
    return (nn_workbench){
        .left = nn_allocate(arena, (size_t)(BLOCK_ROWS + 1) * (BLOCK_SLOTS + 1), sizeof(float)),
        .right = nn_allocate(arena, (size_t)(BLOCK_SLOTS + 1) * BLOCK_COLUMNS, sizeof(float)),
        .edge = nn_allocate(arena, (size_t)BLOCK_ROWS * NN_PANEL, sizeof(float))};
}

/* At most so many rows and columns, from this corner. */
static nn_view block_of(nn_view view, int row, int rows, int column, int columns) {
    if (view.data)
        view.data = view.transposed ? nn_view_row(view, column) + row : nn_view_row(view, row) + column;
    view.rows = nn_least(rows, view.rows - row);
    view.columns = nn_least(columns, view.columns - column);
    return view;
}

/* As in nn_new_matrix, an odd number of rows keeps panels out of one another's cache sets. */
static nn_matrix spaced(float *data, int rows, int columns) {
    return nn_rows(nn_packed(data, rows | 1, columns), 0, rows);
}

static int slots_for(const nn_workbench *bench, int terms) {
    return nn_blocks(terms, bench->multiplier->terms);
}

static int block_terms(const nn_workbench *bench) {
    return BLOCK_SLOTS * bench->multiplier->terms;
}

/* The kernels read a left factor either way round, so it is packed as it lies. */
static nn_matrix pack_left(const nn_workbench *bench, nn_view block, float scale) {
    const int slots = slots_for(bench, block.columns);
    if (block.transposed) {
        const nn_matrix packed = spaced(bench->left, slots, block.rows);
        bench->multiplier->pack_down(packed, nn_transposed(block), scale);
        return packed;
    }
    const nn_matrix packed = spaced(bench->left, block.rows, slots);
    bench->multiplier->pack_across(packed, block, scale);
    return packed;
}

/* A transposed factor passes through the room of the left one. */
static void pack_right(const nn_workbench *bench, nn_matrix packed, nn_view block) {
    if (!block.transposed) {
        bench->multiplier->pack_down(packed, block, 1);
        return;
    }
    for (int column = 0; column < block.columns; column += BLOCK_ROWS) {
        const nn_view band = block_of(block, 0, block.rows, column, BLOCK_ROWS);
        nn_copy_transposed(nn_columns(packed, column, band.columns),
                           pack_left(bench, nn_transposed(band), 1));
    }
}

/* Where a block lies within a whole packed factor. */
static nn_matrix place_of(const nn_workbench *bench, float *packed, nn_view factor, int term, int column,
                          nn_view block) {
    const nn_matrix whole = spaced(packed, slots_for(bench, factor.rows), factor.columns);
    return nn_columns(nn_rows(whole, slots_for(bench, term), slots_for(bench, block.rows)), column,
                      block.columns);
}

void nn_pack_factor(const nn_workbench *bench, float *packed, nn_view factor, int part, int parts) {
    const int width = nn_padded(nn_blocks(factor.columns, parts)), column = part * width;
    for (int term = 0; term < factor.rows && column < factor.columns; term += block_terms(bench)) {
        const nn_view block = block_of(factor, term, block_terms(bench), column, width);
        pack_right(bench, place_of(bench, packed, factor, term, column, block), block);
    }
}

static nn_matrix as_matrix(nn_view view, int columns) {
    return (nn_matrix){view.data, view.rows, columns, (size_t)view.step, NN_PANEL};
}

/* The kernels write whole panels, so the last columns of a view that has no padding go through the edge. */
static void multiply_block(const nn_workbench *bench, nn_product factors, nn_view out, nn_view start) {
    const bool is_padded = out.padded && (start.padded || !start.data);
    const int direct = is_padded ? out.columns : out.columns / NN_PANEL * NN_PANEL;
    nn_product product = factors;
    if (direct > 0) {
        product.out = as_matrix(out, direct);
        product.start = as_matrix(start, direct);
        bench->multiplier->multiply(&product);
    }
    if (direct == out.columns)
        return;
    product.out = nn_packed(bench->edge, out.rows, out.columns - direct);
    product.right = nn_columns(factors.right, direct, product.out.columns);
    product.start = start.data ? product.out : (nn_matrix){0};
    if (start.data)
        bench->kernels->floats->pack_down(product.out, block_of(start, 0, out.rows, direct, NN_PANEL), 1);
    bench->multiplier->multiply(&product);
    bench->kernels->unpack(block_of(out, 0, out.rows, direct, NN_PANEL), product.out);
}

/* One block of the right factor meets all the rows of the left. */
static void multiply_rows(const nn_workbench *bench, const nn_view_product *whole, int term, int column) {
    const nn_view right = block_of(whole->right, term, block_terms(bench), column, BLOCK_COLUMNS);
    nn_product factors = {.transposed = whole->left.transposed};
    if (whole->packed) {
        factors.right = place_of(bench, whole->packed, whole->right, term, column, right);
    } else {
        factors.right = spaced(bench->right, slots_for(bench, right.rows), right.columns);
        pack_right(bench, factors.right, right);
    }
    for (int row = 0; row < whole->out.rows; row += BLOCK_ROWS) {
        const nn_view out = block_of(whole->out, row, BLOCK_ROWS, column, right.columns);
        const nn_view start = term > 0 ? out : block_of(whole->start, row, BLOCK_ROWS, column, right.columns);
        factors.left =
            pack_left(bench, block_of(whole->left, row, BLOCK_ROWS, term, right.rows), whole->scale);
        multiply_block(bench, factors, out, start);
    }
}

void nn_multiply_views(nn_workbench *bench, nn_view_product product) {
    for (int column = 0; column < product.out.columns; column += BLOCK_COLUMNS)
        for (int term = 0; term < product.right.rows; term += block_terms(bench))
            multiply_rows(bench, &product, term, column);
    bench->operations += 2.0 * product.out.rows * product.out.columns * product.right.rows;
}
