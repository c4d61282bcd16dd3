/* Each set of kernels that this processor runs, against plain arithmetic and against the other sets. */
#include "support/test.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "nn/fixed.h"
#include "nn/half.h"
#include "nn/machine.h"
#include "perch/random.h"

enum { PORTABLE, AVX2, AVX2_VNNI, AVX512, PATHS, RUN = 5 * NN_PANEL };

typedef struct trial {
    const nn_kernels *kernels;
    nn_arena arena;
    perch_random random;
} trial;

/* Gives what the kernels computed. Every path draws the same inputs. */
typedef nn_matrix computation(trial *test, const void *shape);

static nn_matrix draw(trial *test, int rows, int columns, double bound) {
    nn_matrix matrix = nn_new_matrix(&test->arena, rows, columns);
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++)
            *nn_at(matrix, row, column) = (float)perch_random_between(&test->random, -bound, bound);
    return matrix;
}

static void assert_alike(nn_matrix a, nn_matrix b, double within) {
    for (int row = 0; row < a.rows; row++)
        for (int column = 0; column < a.columns; column++)
            assert_near(*nn_at(a, row, column), *nn_at(b, row, column), within);
}

/* The portable path has no fused multiply-add, so it rounds differently. The others agree exactly. */
static void compare_paths(computation *compute, const void *shape) {
    trial trials[PATHS] = {{.kernels = nn_portable_kernels()},
                           {.kernels = nn_avx2_kernels()},
                           {.kernels = nn_avx2_vnni_kernels()},
                           {.kernels = nn_avx512_kernels()}};
    nn_matrix results[PATHS] = {0};
    for (int path = 0; path < PATHS; path++) {
        if (!trials[path].kernels)
            continue;
        trials[path].random = perch_random_seed(1);
        results[path] = compute(&trials[path], shape);
        if (path != PORTABLE)
            assert_alike(results[path], results[path == AVX2 ? PORTABLE : AVX2], path == AVX2 ? 1e-4 : 0);
    }
    for (int path = 0; path < PATHS; path++)
        nn_arena_free(&trials[path].arena);
}

typedef struct product_shape {
    int rows, depth, columns;
    bool transposed, started;
} product_shape;

static nn_matrix multiply(trial *test, const void *given) {
    const product_shape shape = *(const product_shape *)given;
    nn_product product = {.transposed = shape.transposed};
    product.left =
        shape.transposed ? draw(test, shape.depth, shape.rows, 1) : draw(test, shape.rows, shape.depth, 1);
    product.right = draw(test, shape.depth, shape.columns, 1);
    product.out = draw(test, shape.rows, shape.columns, 1);
    if (shape.started)
        product.start = draw(test, shape.rows, shape.columns, 1);
    nn_multiply(&(nn_machine){NULL, test->kernels}, product);
    for (int row = 0; row < shape.rows; row++) {
        for (int column = 0; column < shape.columns; column++) {
            double sum = shape.started ? *nn_at(product.start, row, column) : 0;
            for (int i = 0; i < shape.depth; i++)
                sum +=
                    (double)*(shape.transposed ? nn_at(product.left, i, row) : nn_at(product.left, row, i)) *
                    *nn_at(product.right, i, column);
            assert_near(*nn_at(product.out, row, column), sum, 1e-4);
        }
    }
    return product.out;
}

static void products_are_right_for_every_height_of_tile(void **state) {
    (void)state;
    for (int transposed = 0; transposed < 2; transposed++) {
        for (int rows = 1; rows <= 26; rows++)
            compare_paths(multiply,
                          &(product_shape){rows, 13 + rows, 33 + rows % 2, transposed, rows % 3 == 0});
        compare_paths(multiply, &(product_shape){NN_ROW_BLOCK + 7, 531, 17, transposed, true});
        compare_paths(multiply, &(product_shape){14, 1, 300, transposed, false});
    }
}

/* Row 0 and column 0 are all ones, which makes the largest sum that there can be. Column 1 is all zeros. */
static nn_matrix multiply_fixed(trial *test, const void *given) {
    const product_shape shape = *(const product_shape *)given;
    const nn_machine machine = {NULL, test->kernels};
    nn_product exact = {.left = draw(test, shape.rows, shape.depth, 1)};
    exact.right = draw(test, shape.depth, shape.columns, 1);
    exact.start = draw(test, shape.rows, shape.columns, 1);
    exact.out = nn_new_matrix(&test->arena, shape.rows, shape.columns);
    for (int i = 0; i < shape.depth; i++) {
        *nn_at(exact.left, 0, i) = *nn_at(exact.right, i, 0) = 1;
        *nn_at(exact.right, i, 1) = 0;
    }
    nn_multiply(&machine, exact);

    const nn_fixed weights = nn_new_fixed(&test->arena, shape.depth, shape.columns);
    const nn_product fixed = {.out = nn_new_matrix(&test->arena, shape.rows, shape.columns),
                              .left = nn_new_matrix(&test->arena, shape.rows, nn_pair_count(shape.depth)),
                              .right = weights.pairs,
                              .start = exact.start,
                              .scales = weights.scales};
    nn_round_weights(&machine, weights, exact.right);
    test->kernels->round_to_pairs(fixed.left, exact.left);
    nn_multiply(&machine, fixed);
    assert_near(*nn_at(fixed.out, 0, 0) / *nn_at(exact.out, 0, 0), 1, 1e-3);
    *nn_at(exact.out, 0, 0) = *nn_at(fixed.out, 0, 0);
    assert_alike(fixed.out, exact.out, 1e-3 * sqrt(shape.depth));
    return fixed.out;
}

static void fixed_point_is_near_the_exact_product_and_never_overflows(void **state) {
    (void)state;
    for (int rows = 1; rows <= 13; rows++)
        compare_paths(multiply_fixed, &(product_shape){.rows = rows, .depth = 5 * rows, .columns = 35});
    compare_paths(multiply_fixed, &(product_shape){.rows = 1, .depth = 1050, .columns = 300});
    compare_paths(multiply_fixed, &(product_shape){.rows = NN_ROW_BLOCK + 1, .depth = 800, .columns = 20});
}

static double sigmoid(double x) {
    return 1 / (1 + exp(-x));
}

static void check_cell(const nn_cells *cells, nn_matrix sums, int row, int unit) {
    double gates[NN_GATES];
    for (int gate = 0; gate < NN_GATES; gate++)
        gates[gate] = *nn_at(nn_part(sums, gate, NN_GATES, cells->cell.columns), row, unit);
    const double cell = sigmoid(gates[NN_FORGET_GATE]) * *nn_at(cells->previous_cell, row, unit) +
                        sigmoid(gates[NN_INPUT_GATE]) * tanh(gates[NN_CANDIDATE]);
    assert_near(*nn_at(cells->cell, row, unit), cell, 2e-6);
    assert_near(*nn_at(cells->hidden, row, unit), sigmoid(gates[NN_OUTPUT_GATE]) * tanh(cell), 2e-6);
}

static nn_matrix run_cells(trial *test, const void *bound) {
    enum { ROWS = 7, UNITS = 2 * NN_PANEL };
    const nn_matrix sums = draw(test, ROWS, NN_GATES * UNITS, *(const double *)bound);
    nn_cells cells = {.gates = nn_new_matrix(&test->arena, ROWS, sums.columns),
                      .cell = nn_new_matrix(&test->arena, ROWS, UNITS),
                      .hidden = nn_new_matrix(&test->arena, ROWS, UNITS)};
    cells.previous_cell = draw(test, ROWS, UNITS, 2);
    cells.hidden_gradient = draw(test, ROWS, UNITS, 1);
    cells.cell_gradient = draw(test, ROWS, UNITS, 1);
    nn_copy(cells.gates, sums);
    test->kernels->cells_forward(&cells);
    for (int row = 0; row < ROWS; row++)
        for (int unit = 0; unit < UNITS; unit++)
            check_cell(&cells, sums, row, unit);
    test->kernels->cells_backward(&cells);
    return cells.gates;
}

static void cells_are_right_even_when_saturated(void **state) {
    (void)state;
    compare_paths(run_cells, &(double){4});
    compare_paths(run_cells, &(double){1e30});
}

static nn_matrix run_softmax(trial *test, const void *bound) {
    const nn_matrix scores = draw(test, 1, RUN - 3, *(const double *)bound), row = draw(test, 1, RUN - 3, 0);
    nn_copy(row, scores);
    double total = 0;
    for (int i = 0; i < RUN; i++) {
        if (i < row.columns)
            total += exp((double)*nn_at(scores, 0, i));
        else
            *nn_at(row, 0, i) = -INFINITY;
    }
    assert_near(test->kernels->softmax(row, 2), log(total), 1e-4);
    for (int i = 0; i < RUN; i++)
        assert_near(*nn_at(row, 0, i), i < row.columns ? 2 * exp((double)*nn_at(scores, 0, i)) / total : 0,
                    1e-5);
    return row;
}

static void softmax_is_right_for_small_and_large_scores(void **state) {
    (void)state;
    compare_paths(run_softmax, &(double){3});
    compare_paths(run_softmax, &(double){300});
}

static nn_matrix run_vectors(trial *test, const void *unused) {
    (void)unused;
    const float *a = draw(test, 1, RUN, 2).data, *b = draw(test, 1, RUN, 2).data;
    const nn_matrix out = nn_table(nn_allocate(&test->arena, 7 * RUN, sizeof(float)), 7, RUN);
    test->kernels->exponentiate(nn_at(out, 0, 0), a, 2, 30, RUN);
    test->kernels->larger(nn_at(out, 1, 0), a, b, RUN);
    test->kernels->add_scaled(nn_at(out, 2, 0), a, b, 3, RUN);
    memcpy(nn_at(out, 4, 0), a, RUN * sizeof *a);
    test->kernels->adam(nn_at(out, 3, 0), nn_at(out, 4, 0), nn_at(out, 5, 0), nn_at(out, 6, 0), RUN,
                        &(nn_adam_factors){1, 0.5F, 0.75F, 0.1F, 0});
    double dot = 0;
    for (int i = 0; i < RUN; i++) {
        const double power = exp((double)((a[i] - 2) * 30));
        assert_near(*nn_at(out, 0, i), power, power * 1e-5 + 2 * FLT_MIN);
        assert_near(*nn_at(out, 1, i), fmaxf(a[i], b[i]), 0);
        assert_near(*nn_at(out, 2, i), a[i] + 3.0 * b[i], 1e-6);
        assert_near(*nn_at(out, 3, i), copysign(0.1, -a[i]), 1e-6);
        dot += (double)a[i] * b[i];
    }
    *nn_at(out, 4, 0) = test->kernels->dot(a, b, RUN);
    assert_near(*nn_at(out, 4, 0), dot, 1e-4);
    return out;
}

static void operations_on_vectors_are_right(void **state) {
    (void)state;
    compare_paths(run_vectors, NULL);
}

static void halve_smallest(void *data, size_t index, int worker) {
    (void)index, (void)worker;
    *(volatile float *)data /= 2;
}

static void denormals_are_flushed_only_within_a_task(void **state) {
    (void)state;
    float inside = FLT_MIN, outside = FLT_MIN;
    const nn_machine machine = nn_machine_for(NULL);
    nn_parallel(&machine, 1, 0, halve_smallest, &inside);
    halve_smallest(&outside, 0, 0);
    assert_true(outside > 0);
#ifdef __x86_64__
    assert_true(inside == 0);
#endif
}

static void halves_survive_and_floats_round_to_the_nearest(void **state) {
    (void)state;
    for (uint16_t half = 0; half < 0x7bff; half++) {
        const float value = nn_from_half(half), next = nn_from_half(half + 1);
        assert_true(value < next);
        assert_int_equal(nn_to_half(-value), half | 0x8000);
        assert_int_equal(nn_to_half((value + next) / 2), half + half % 2);
    }
    assert_near(nn_from_half(0x3c00), 1, 0);
    assert_near(nn_from_half(0x7bff), NN_LARGEST_HALF, 0);
}

int main(void) {
    print_message("kernels up to %s\n", nn_machine_for(NULL).kernels->name);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_are_right_for_every_height_of_tile),
        cmocka_unit_test(fixed_point_is_near_the_exact_product_and_never_overflows),
        cmocka_unit_test(cells_are_right_even_when_saturated),
        cmocka_unit_test(softmax_is_right_for_small_and_large_scores),
        cmocka_unit_test(operations_on_vectors_are_right),
        cmocka_unit_test(denormals_are_flushed_only_within_a_task),
        cmocka_unit_test(halves_survive_and_floats_round_to_the_nearest)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
