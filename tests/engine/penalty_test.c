/* The gradient penalty of WGAN-GP, against finite differences. */
#include "support/test.h"

#include <math.h>

#include "nn/penalty.h"
#include "support/gradients.h"

enum { SAMPLES = 5, ROWS = 4, COLUMNS = 6, CHANNELS = 3, SIZE = ROWS * COLUMNS * CHANNELS, WEIGHT = 10 };

typedef struct critic {
    nn_machine machine;
    nn_arena arena;
    nn_stack stack;
    nn_pass pass;
    float samples[SAMPLES * SIZE], scratch[SAMPLES * SIZE];
} critic;

/* A slope jumps at a rectifier's kink, where no finite difference can follow it. Biases of alternate signs,
 * and larger than the layer's sums, keep each unit on one side while both sides are used. */
static void avoid_kinks(critic *test) {
    float bias = 1;
    for (int i = 0; i + 1 < test->stack.count; i += 2) {
        const nn_matrix biases = nn_weights(&test->stack.network, test->stack.layers[i].parameters[1]);
        bias *= 4;
        for (int channel = 0; channel < biases.columns; channel++)
            *nn_at(biases, 0, channel) = channel % 2 ? bias : -bias;
    }
}

/* Its convolutions both gather and scatter. */
static void make_critic(critic *test) {
    *test = (critic){.machine = nn_machine_for(NULL)};
    test->stack = (nn_stack){.name = "critic", .arena = &test->arena, .shape = {ROWS, COLUMNS, CHANNELS}};
    nn_add_convolution(&test->stack, 5, (nn_window){2, 2, 2, 0});
    nn_add_rectifier(&test->stack, 0.2F);
    nn_add_convolution(&test->stack, 4, (nn_window){3, 3, 1, 1});
    nn_add_rectifier(&test->stack, 0.2F);
    nn_add_convolution(&test->stack, 1, (nn_window){ROWS / 2, COLUMNS / 2, 1, 0});
    start_network(&test->stack.network, &test->arena);
    for (size_t i = 0; i < test->stack.network.size; i++)
        test->stack.network.weights[i] *= 2;
    test->pass = nn_new_pass(&test->arena, &test->stack, SAMPLES, true);
    perch_random random = perch_random_seed(2);
    for (int i = 0; i < SAMPLES * SIZE; i++)
        test->samples[i] = (float)perch_random_uniform(&random);
}

static double penalty_of(critic *test) {
    return nn_gradient_penalty(&test->machine, &test->pass, test->samples, SAMPLES, WEIGHT, test->scratch);
}

/* The penalty alone has no gradient by the biases, so this is the critic's whole loss on fake samples. */
static double critic_loss(void *data) {
    critic *test = data;
    const float *scores = nn_pass_forward(&test->machine, &test->pass, test->samples, SAMPLES);
    double loss = 0;
    for (int i = 0; i < SAMPLES; i++) {
        loss += scores[i] / (double)SAMPLES;
        nn_output_gradient(&test->pass)[i] = 1.0F / SAMPLES;
    }
    nn_pass_backward(&test->machine, &test->pass, true, NULL);
    return loss + penalty_of(test);
}

static void every_weights_gradient_is_right(void **state) {
    (void)state;
    critic test;
    make_critic(&test);
    avoid_kinks(&test);
    assert_true(penalty_of(&test) > 1);
    assert_gradients(&test.stack.network, critic_loss, &test);
    nn_arena_free(&test.arena);
}

static double nudged(float *number, float nudge, double (*measure)(critic *), critic *test) {
    const float saved = *number;
    *number = saved + nudge;
    double rise = measure(test);
    *number = saved - nudge;
    rise -= measure(test);
    *number = saved;
    return rise / (2 * nudge);
}

static double summed_scores(critic *test) {
    const float *scores = nn_pass_forward(&test->machine, &test->pass, test->samples, SAMPLES);
    double sum = 0;
    for (int i = 0; i < SAMPLES; i++)
        sum += scores[i];
    return sum;
}

static void the_penalty_is_that_of_the_measured_slopes(void **state) {
    (void)state;
    critic test;
    make_critic(&test);
    double expected = 0;
    for (int sample = 0; sample < SAMPLES; sample++) {
        double squares = 0;
        for (int i = 0; i < SIZE; i++)
            squares += pow(nudged(&test.samples[sample * SIZE + i], 1e-3F, summed_scores, &test), 2);
        expected += WEIGHT * pow(sqrt(squares) - 1, 2) / SAMPLES;
    }
    assert_near(penalty_of(&test), expected, expected / 100);
    nn_arena_free(&test.arena);
}

/* Here the samples are on different sides of the kinks, so the few nudges that cross one are forgiven. */
static void gradients_are_right_among_kinks(void **state) {
    (void)state;
    critic test;
    make_critic(&test);
    nn_network *network = &test.stack.network;
    penalty_of(&test);
    float *claimed = network->gradients;
    network->gradients = nn_allocate(&test.arena, network->size, sizeof(float));
    int checked = 0, wrong = 0;
    for (size_t i = 0; i < network->size; i++) {
        const double found = nudged(&network->weights[i], 2e-4F, penalty_of, &test);
        checked += fabs(found) > 0.05;
        wrong += fabs(found - claimed[i]) > 0.005 + fabs(found) / 100;
    }
    assert_true(checked > 150 && wrong <= checked / 20);
    nn_arena_free(&test.arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_weights_gradient_is_right),
                                       cmocka_unit_test(the_penalty_is_that_of_the_measured_slopes),
                                       cmocka_unit_test(gradients_are_right_among_kinks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
