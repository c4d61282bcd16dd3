/* Products of views, and whole passes of the layers over images, on every instruction set that this processor
 * runs. bfloat16 is compared with exact arithmetic on factors that are rounded to it. */
#include "support/test.h"

#include <math.h>
#include <string.h>

#include "nn/stack.h"
#include "support/gradients.h"

enum { PORTABLE, AVX2, AVX512, BF16, PATHS, SAMPLES = 6 };

/* Both are NULL where the processor lacks the path. */
static nn_workbench path_of(int path, nn_workbench bench) {
    const nn_kernels *const sets[] = {nn_portable_kernels(), nn_avx2_kernels(), nn_avx512_kernels(),
                                      nn_bf16_multiplier() ? nn_machine_for(NULL).kernels : NULL};
    bench.kernels = sets[path];
    bench.multiplier = path == BF16 || !sets[path] ? nn_bf16_multiplier() : sets[path]->floats;
    return bench;
}

/* Rows lie further apart than they are long, and what lies between them must stay. */
static nn_view draw(nn_arena *arena, perch_random *random, int rows, int columns, bool transposed) {
    nn_view view = nn_view_of(NULL, transposed ? columns : rows, transposed ? rows : columns);
    view.step += 3;
    view.data = nn_allocate(arena, (size_t)view.rows * (size_t)view.step, sizeof(float));
    for (int i = 0; i < view.rows * view.step; i++)
        view.data[i] = i % view.step < view.columns ? (float)perch_random_between(random, -1, 1) : NAN;
    return transposed ? nn_transposed(view) : view;
}

static float element(nn_view view, int row, int column) {
    return view.transposed ? nn_view_row(view, column)[row] : nn_view_row(view, row)[column];
}

/* To 8 significant bits, ties to even. */
static double as_factor(float value, int path) {
    int exponent;
    const double fraction = frexpf(value, &exponent);
    return path == BF16 ? ldexp(nearbyint(fraction * 256), exponent - 8) : value;
}

typedef struct shape {
    int rows, depth, columns;
} shape;

enum { LEFT_TRANSPOSED = 1, RIGHT_TRANSPOSED = 2, STARTED = 4, PACKED = 8, FORMS = 16, PARTS = 3 };

static void check_product(nn_workbench bench, int path, shape size, int form) {
    nn_arena arena = {0};
    perch_random random = perch_random_seed(1);
    nn_view_product product = {.scale = 0.5F};
    product.left = draw(&arena, &random, size.rows, size.depth, form & LEFT_TRANSPOSED);
    product.right = draw(&arena, &random, size.depth, size.columns, form & RIGHT_TRANSPOSED);
    product.out = draw(&arena, &random, size.rows, size.columns, false);
    if (form & STARTED)
        product.start = draw(&arena, &random, size.rows, size.columns, false);
    if (form & PACKED)
        product.packed =
            nn_allocate(&arena, (size_t)(size.depth + 1) * (size_t)nn_padded(size.columns), sizeof(float));
    for (int part = 0; product.packed && part < PARTS; part++)
        nn_pack_factor(&bench, product.packed, product.right, part, PARTS);
    nn_multiply_views(&bench, product);
    for (int row = 0; row < size.rows; row++) {
        for (int column = 0; column < size.columns; column++) {
            double sum = form & STARTED ? element(product.start, row, column) : 0;
            for (int i = 0; i < size.depth; i++)
                sum += product.scale * as_factor(element(product.left, row, i), path) *
                       as_factor(element(product.right, i, column), path);
            assert_near(element(product.out, row, column), sum, 1e-4);
        }
        assert_true(isnan(element(product.out, row, size.columns)));
    }
    nn_arena_free(&arena);
}

static void products_are_right_across_every_edge_of_a_block(void **state) {
    (void)state;
    static const shape shapes[] = {{1, 1, 1},    {13, 17, 16}, {5, 33, 37},
                                   {101, 4, 20}, {2, 1031, 3}, {2, 3, 530}};
    nn_arena arena = {0};
    const nn_workbench bench = nn_new_workbench(&arena);
    for (int path = 0; path < PATHS; path++)
        for (size_t i = 0; path_of(path, bench).kernels && i < sizeof shapes / sizeof *shapes; i++)
            for (int form = 0; form < FORMS; form++)
                check_product(path_of(path, bench), path, shapes[i], form);
    nn_arena_free(&arena);
}

/* The gradients of a stack with every kind of layer. */
static nn_network learn(nn_arena *arena, nn_workbench path) {
    nn_stack *stack = nn_allocate(arena, 1, sizeof *stack);
    *stack = (nn_stack){.name = "test", .arena = arena, .shape = {3, 4, 5}};
    nn_add_upsampling_convolution(stack, (nn_shape){6, 7, 18}, (nn_window){3, 3, 1, 1});
    nn_add_batch_normalisation(stack);
    nn_add_rectifier(stack, 0.9F); /* nearly straight, so that rounding across the kink matters little */
    nn_add_self_attention(stack, 2);
    nn_add_convolution(stack, 7, (nn_window){3, 3, 2, 1});
    nn_add_channel_softmax(stack);
    start_network(&stack->network, arena);
    perch_random random = perch_random_seed(2);
    nn_stack_randomise(stack, &random);
    *nn_weights(&stack->network, stack->layers[3].parameters[2]).data = 0.8F; /* the gate */
    const size_t inputs = SAMPLES * nn_size_of(stack->layers[0].in);
    float *input = nn_allocate(arena, inputs, sizeof *input);
    for (size_t i = 0; i < inputs; i++)
        input[i] = (float)perch_random_normal(&random);
    const nn_machine machine = {NULL, path.kernels};
    nn_pass pass = nn_new_pass(arena, stack, SAMPLES, true);
    pass.multiplier = path.multiplier;
    nn_pass_forward(&machine, &pass, input, SAMPLES);
    for (size_t i = 0; i < SAMPLES * nn_size_of(stack->shape); i++)
        nn_output_gradient(&pass)[i] = (float)perch_random_normal(&random);
    nn_pass_backward(&machine, &pass, true, NULL);
    return stack->network;
}

static double relative_distance(nn_network a, nn_network b) {
    double differences = 0, squares = 0;
    for (size_t i = 0; i < a.size; i++) {
        differences += pow(a.gradients[i] - b.gradients[i], 2);
        squares += pow(a.gradients[i], 2);
    }
    return sqrt(differences / squares);
}

static void every_path_learns_alike(void **state) {
    (void)state;
    static const double within[] = {[AVX2] = 1e-5, [AVX512] = 0, [BF16] = 0.02};
    nn_arena arena = {0};
    nn_network before = learn(&arena, path_of(PORTABLE, (nn_workbench){0}));
    for (int path = AVX2; path < PATHS && path_of(path, (nn_workbench){0}).kernels; path++) {
        const nn_network now = learn(&arena, path_of(path, (nn_workbench){0}));
        assert_near(relative_distance(before, now), 0, within[path]);
        before = now;
    }
    nn_arena_free(&arena);
}

int main(void) {
    print_message("this processor has %s\n", perch_instruction_set());
    const struct CMUnitTest tests[] = {cmocka_unit_test(products_are_right_across_every_edge_of_a_block),
                                       cmocka_unit_test(every_path_learns_alike)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
