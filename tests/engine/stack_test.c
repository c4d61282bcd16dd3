/* The layers and losses of the GAN. */
#include "support/test.h"

#include <math.h>
#include <string.h>

#include "nn/adversarial.h"
#include "nn/optimiser.h"
#include "nn/stack.h"
#include "support/gradients.h"

/* The samples do not divide evenly among the shards, nor the channels among vectors. */
enum { SAMPLES = 5, CHANNELS = 5, RUNNING_STATISTICS = 2 };

static const nn_window same_size = {3, 3, 1, 1}, halving = {3, 3, 2, 1};

typedef struct bench {
    nn_machine machine;
    nn_arena arena;
    nn_stack stack;
    nn_pass pass;
    nn_shape in;
    float *input, *input_gradient;
    perch_gan_loss loss;
    nn_role role;
} bench;

/* The input is the network's first parameter. */
static nn_stack *begin(bench *test, nn_shape in) {
    *test = (bench){.machine = nn_machine_for(NULL), .in = in};
    test->stack = (nn_stack){.name = "test", .arena = &test->arena, .shape = in};
    const nn_parameter input = {
        .rows = nn_plain(1), .columns = nn_plain(SAMPLES * (int)nn_size_of(in)), .table = true, .bound = 1};
    nn_add_parameter(&test->stack.network, "given", "input", input);
    return &test->stack;
}

static void start(bench *test) {
    start_network(&test->stack.network, &test->arena);
    test->input = test->stack.network.weights;
    test->input_gradient = test->stack.network.gradients;
    test->pass = nn_new_pass(&test->arena, &test->stack, SAMPLES, true);
}

static float *weights_of(const bench *test, int layer, int which) {
    return nn_weights(&test->stack.network, test->stack.layers[layer].parameters[which]).data;
}

static const float *forward(bench *test) {
    return nn_pass_forward(&test->machine, &test->pass, test->input, SAMPLES);
}

static double stack_loss(void *data) {
    bench *test = data;
    const int size = SAMPLES * (int)nn_size_of(test->stack.shape);
    float *gradient = memset(nn_output_gradient(&test->pass), 0, (size_t)size * sizeof(float));
    const double loss = weighted_sum(nn_table((float *)forward(test), 1, size), nn_table(gradient, 1, size));
    nn_pass_backward(&test->machine, &test->pass, true, test->input_gradient);
    return loss;
}

static void check(bench *test, loss_function *loss) {
    assert_gradients(&test->stack.network, loss, test);
    nn_arena_free(&test->arena);
}

static void start_and_check(bench *test) {
    start(test);
    check(test, stack_loss);
}

/* Finite differences cannot cross a kink, so the inputs become odd multiples of 1/16. */
static void avoid_kinks(bench *test) {
    for (size_t i = 0; i < SAMPLES * nn_size_of(test->in); i++)
        test->input[i] = (float)((int)(i * 7 % 31) - 15) / 8 + 1.0F / 16;
}

static void convolution_gradients_are_right(void **state) {
    (void)state;
    bench test;
    nn_add_convolution(begin(&test, (nn_shape){3, 4, 2}), CHANNELS, same_size);
    start_and_check(&test);
    nn_add_convolution(begin(&test, (nn_shape){3, 4, CHANNELS}), 2, same_size);
    start_and_check(&test);
    nn_add_convolution(begin(&test, (nn_shape){5, 4, 3}), CHANNELS, halving);
    start_and_check(&test);
    nn_add_convolution(begin(&test, (nn_shape){3, 2, CHANNELS}), 1, (nn_window){3, 2, 1, 0});
    start_and_check(&test);
}

static void transposed_convolution_gradients_are_right(void **state) {
    (void)state;
    bench test;
    nn_add_transposed_convolution(begin(&test, (nn_shape){1, 1, 3}), CHANNELS, (nn_window){3, 4, 1, 0});
    start_and_check(&test);
    nn_add_transposed_convolution(begin(&test, (nn_shape){2, 3, 2}), CHANNELS, (nn_window){4, 4, 2, 1});
    start_and_check(&test);
}

static void upsampling_gradients_are_right(void **state) {
    (void)state;
    bench test;
    nn_add_upsampling_convolution(begin(&test, (nn_shape){2, 3, 3}), (nn_shape){3, 6, CHANNELS}, same_size);
    start_and_check(&test);
}

/* One channel of 1 2 / 3 4, under weights of 1, so that each output is the sum of its window. */
static void assert_window_sums(bench *test, const float *expected) {
    start(test);
    for (size_t i = 0; i < test->stack.network.size; i++)
        test->stack.network.weights[i] = 1;
    memcpy(test->input, (float[]){1, 2, 3, 4}, 4 * sizeof(float));
    *weights_of(test, 0, 1) = 0;
    const float *out = forward(test);
    for (size_t i = 0; i < nn_size_of(test->stack.shape); i++)
        assert_near(out[i], expected[i], 1e-6);
    nn_arena_free(&test->arena);
}

static void windows_cover_the_right_cells(void **state) {
    (void)state;
    bench test;
    const nn_shape square = {2, 2, 1};
    nn_add_convolution(begin(&test, square), 1, (nn_window){2, 2, 1, 1});
    assert_window_sums(&test, (float[]){1, 3, 2, 4, 10, 6, 3, 7, 4});
    nn_add_convolution(begin(&test, square), 1, (nn_window){2, 2, 2, 1});
    assert_window_sums(&test, (float[]){1, 2, 3, 4});
    nn_add_transposed_convolution(begin(&test, square), 1, (nn_window){2, 2, 2, 0});
    assert_window_sums(&test, (float[]){1, 1, 2, 2, 1, 1, 2, 2, 3, 3, 4, 4, 3, 3, 4, 4});
    nn_add_upsampling_convolution(begin(&test, square), (nn_shape){3, 4, 1}, same_size);
    assert_window_sums(&test, (float[]){4, 8, 10, 8, 10, 18, 21, 16, 8, 14, 16, 12});
}

static void normalisation_gradients_are_right(void **state) {
    (void)state;
    bench test;
    nn_add_batch_normalisation(begin(&test, (nn_shape){2, 3, CHANNELS}));
    start(&test);
    for (int i = 0; i < CHANNELS; i++)
        weights_of(&test, 0, 0)[i] = 0.5F + (float)i / 4;
    test.stack.network.count -= RUNNING_STATISTICS;
    check(&test, stack_loss);
}

static void normalisation_standardises_and_remembers(void **state) {
    (void)state;
    enum { CELLS = SAMPLES * 6 };
    bench test;
    nn_add_batch_normalisation(begin(&test, (nn_shape){2, 3, CHANNELS}));
    start(&test);
    nn_stack_randomise(&test.stack, (perch_random[]){perch_random_seed(2)});
    const float *out = forward(&test);
    double sum = 0, squares = 0;
    for (int cell = 0; cell < CELLS; cell++) {
        sum += out[cell * CHANNELS + 1];
        squares += pow(out[cell * CHANNELS + 1], 2);
    }
    assert_near(sum / CELLS, 0, 1e-5);
    assert_near(squares / CELLS, 1, 1e-3);

    for (int i = 0; i < 200; i++)
        nn_pass_remember(&test.pass);
    nn_pass alone = nn_new_pass(&test.arena, &test.stack, 1, false);
    const float *later = nn_pass_forward(&test.machine, &alone, test.input, 1);
    for (size_t i = 0; i < nn_size_of(test.in); i++)
        assert_near(later[i], out[i], 1e-4);
    nn_arena_free(&test.arena);
}

static void attention_gradients_are_right(void **state) {
    (void)state;
    for (int pool = 1; pool <= 2; pool++) {
        bench test;
        nn_add_self_attention(begin(&test, (nn_shape){3, 4, CHANNELS}), pool);
        start(&test);
        assert_memory_equal(forward(&test), test.input, SAMPLES * nn_size_of(test.in) * sizeof(float));
        *weights_of(&test, 0, 2) = 0.8F; /* the gate */
        check(&test, stack_loss);
    }
}

static void activation_gradients_are_right(void **state) {
    (void)state;
    bench test;
    for (int leaky = 0; leaky <= 1; leaky++) {
        nn_add_rectifier(begin(&test, (nn_shape){1, 3, CHANNELS}), leaky ? 0.2F : 0);
        start(&test);
        avoid_kinks(&test);
        assert_near(*forward(&test), leaky * 0.2 * *test.input, 1e-6);
        check(&test, stack_loss);
    }
    nn_add_channel_softmax(begin(&test, (nn_shape){1, 3, CHANNELS}));
    start_and_check(&test);
}

static void gradients_pass_through_a_stack(void **state) {
    (void)state;
    bench test;
    nn_stack *stack = begin(&test, (nn_shape){2, 2, 2});
    nn_add_upsampling_convolution(stack, (nn_shape){4, 3, 3}, same_size);
    nn_add_self_attention(stack, 2);
    nn_add_channel_softmax(stack);
    nn_add_convolution(stack, 2, halving);
    start(&test);
    *weights_of(&test, 1, 2) = 4;
    for (size_t i = 0; i < SAMPLES * nn_size_of(test.in); i++)
        test.input[i] *= 4;
    check(&test, stack_loss);
}

static double score_loss(void *data) {
    const bench *test = data;
    return nn_adversarial_loss(test->loss, test->role, test->input, SAMPLES, test->input_gradient);
}

static void adversarial_gradients_are_right(void **state) {
    (void)state;
    for (int loss = PERCH_GAN_HINGE; loss <= PERCH_GAN_LOGISTIC; loss++) {
        for (int role = NN_REAL; role <= NN_FOOLING; role++) {
            bench test;
            begin(&test, (nn_shape){1, 1, 1});
            start(&test);
            avoid_kinks(&test);
            test.loss = (perch_gan_loss)loss;
            test.role = (nn_role)role;
            check(&test, score_loss);
        }
    }
    const float scores[] = {-2, 0.5F, 3};
    float slopes[3];
    assert_near(nn_adversarial_loss(PERCH_GAN_HINGE, NN_REAL, scores, 3, slopes), 3.5 / 3, 1e-6);
    assert_near(nn_adversarial_loss(PERCH_GAN_HINGE, NN_FAKE, scores, 3, slopes), 5.5 / 3, 1e-6);
    assert_near(nn_adversarial_loss(PERCH_GAN_HINGE, NN_FOOLING, scores, 3, slopes), -0.5, 1e-6);
}

static double diversity_loss(void *data) {
    const bench *test = data;
    return nn_diversity_loss(50, test->input, SAMPLES, nn_size_of(test->in), test->input_gradient);
}

static void diversity_gradients_are_right(void **state) {
    (void)state;
    bench test;
    begin(&test, (nn_shape){1, 2, 3});
    start(&test);
    avoid_kinks(&test);
    check(&test, diversity_loss);
    assert_near(nn_diversity_loss(50, (float[]){0, 1, 1, 0, 1, 0}, 3, 2, (float[6]){0}), -25, 1e-6);
}

/* The steps follow RMSProp's formula, with the mean square corrected for starting at 0. */
static void rmsprop_steps_along_checked_gradients(void **state) {
    (void)state;
    bench test;
    nn_add_channel_softmax(begin(&test, (nn_shape){1, 1, CHANNELS}));
    start(&test);
    nn_adam optimiser = nn_new_rmsprop(&test.arena, &test.stack.network);
    double mean_square = 0, last = INFINITY;
    for (int step = 1; step <= 5; step++) {
        const double loss = stack_loss(&test), weight = *test.input, slope = *test.input_gradient;
        mean_square = 0.99 * mean_square + 0.01 * slope * slope;
        nn_adam_step(&test.machine, &optimiser, &test.stack.network, 0.1, 0);
        assert_near(*test.input, weight - 0.1 * slope / sqrt(mean_square / (1 - pow(0.99, step))), 1e-4);
        assert_true(loss < last);
        last = loss;
    }
    nn_arena_free(&test.arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(convolution_gradients_are_right),
                                       cmocka_unit_test(transposed_convolution_gradients_are_right),
                                       cmocka_unit_test(upsampling_gradients_are_right),
                                       cmocka_unit_test(windows_cover_the_right_cells),
                                       cmocka_unit_test(normalisation_gradients_are_right),
                                       cmocka_unit_test(normalisation_standardises_and_remembers),
                                       cmocka_unit_test(attention_gradients_are_right),
                                       cmocka_unit_test(activation_gradients_are_right),
                                       cmocka_unit_test(gradients_pass_through_a_stack),
                                       cmocka_unit_test(adversarial_gradients_are_right),
                                       cmocka_unit_test(diversity_gradients_are_right),
                                       cmocka_unit_test(rmsprop_steps_along_checked_gradients)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
