#include "support/test.h"

#include <math.h>

#include "nn/lstm.h"
#include "nn/optimiser.h"
#include "nn/ranking.h"
#include "nn/softmax.h"
#include "support/gradients.h"

/* Sizes that cross a panel's edge. */
enum { INPUTS = 5, UNITS = 17, CLASSES = 21, SEQUENCES = 3, TOKENS = 7, MANY_ROWS = 400 };

typedef struct bench {
    nn_machine machine;
    nn_network network;
    nn_arena arena;
    float *scratch;
    int in, first, condition;
    nn_matrix out, out_gradient, state_gradient;
    float miscount; /* makes the gradient wrong */
    nn_linear linear;
    nn_lstm lstm;
    nn_lstm_run run;
    nn_softmax softmax;
    nn_softmax_run softmax_run;
    nn_candidates candidates;
    nn_targets targets;
} bench;

static int add_input(bench *test, const char *name, int rows, nn_axis columns) {
    return nn_add_parameter(&test->network, "given", name,
                            (nn_parameter){.rows = nn_plain(rows), .columns = columns, .bound = 1});
}

static void start(bench *test) {
    test->machine = nn_machine_for(NULL);
    start_network(&test->network, &test->arena);
    test->scratch = nn_allocate(&test->arena, nn_scratch_size(&test->network), sizeof(float));
    test->out = nn_new_matrix(&test->arena, TOKENS, UNITS);
    test->out_gradient = nn_new_matrix(&test->arena, TOKENS, UNITS);
}

static double linear_loss(void *data) {
    bench *test = data;
    const nn_matrix in = nn_weights(&test->network, test->in);
    nn_linear_forward(&test->machine, &test->network, test->linear, in, test->out);
    nn_clear(test->out_gradient);
    double loss = weighted_sum(test->out, test->out_gradient);
    *nn_at(test->out_gradient, 0, 0) *= 1 + test->miscount;
    nn_linear_backward(&test->machine, &test->network, test->linear, in, test->out_gradient,
                       nn_gradients(&test->network, test->in), test->scratch);
    return loss;
}

static void linear_gradients_are_right_and_wrong_ones_are_caught(void **state) {
    (void)state;
    bench test = {0};
    test.in = add_input(&test, "in", TOKENS, nn_plain(INPUTS));
    test.linear = nn_add_linear(&test.network, "linear", nn_plain(INPUTS), nn_plain(UNITS));
    start(&test);
    assert_gradients(&test.network, linear_loss, &test);
    const char *worst;
    test.miscount = 0.02F;
    assert_true(gradient_error(&test.network, linear_loss, &test, &worst) > 1);
    nn_arena_free(&test.arena);
}

static nn_state split_state(nn_matrix both) {
    return (nn_state){nn_part(both, 0, 2, UNITS), nn_part(both, 1, 2, UNITS)};
}

static double lstm_loss(void *data) {
    static const int last_rows[SEQUENCES] = {6, 4, 2};
    bench *test = data;
    nn_network *network = &test->network;
    nn_lstm_forward(&test->machine, network, test->lstm, &test->run);
    nn_clear(test->out_gradient);
    nn_clear(test->state_gradient);
    const nn_lstm_gradients gradients = {test->out_gradient, split_state(test->state_gradient),
                                         nn_gradients(network, test->in),
                                         nn_gradients(network, test->condition)};
    const nn_matrix last = nn_rows(test->out, 0, SEQUENCES);
    double loss = weighted_sum(test->run.hidden, test->out_gradient);
    nn_gather(&test->machine, last, test->run.hidden, last_rows);
    loss += weighted_sum(last, gradients.state.hidden);
    nn_gather(&test->machine, last, test->run.cell, last_rows);
    loss += weighted_sum(last, gradients.state.cell);
    nn_lstm_backward(&test->machine, network, test->lstm, &test->run, &gradients, test->scratch);
    nn_scatter(&test->machine, nn_gradients(network, test->first), test->state_gradient, NULL);
    return loss;
}

static void lstm_gradients_are_right_for_sequences_of_different_lengths(void **state) {
    (void)state;
    bench test = {0};
    test.in = add_input(&test, "in", TOKENS, nn_plain(INPUTS));
    test.first = add_input(&test, "first", SEQUENCES, (nn_axis){UNITS, 2});
    test.condition = add_input(&test, "steady", SEQUENCES, (nn_axis){UNITS, NN_GATES});
    test.lstm = nn_add_lstm(&test.network, "lstm", INPUTS, UNITS);
    start(&test);
    test.state_gradient = nn_new_matrix(&test.arena, SEQUENCES, 2 * nn_padded(UNITS));
    test.run = nn_new_lstm_run(&test.arena, test.lstm, TOKENS);
    const nn_packing packing = {4, (int[]){0, 3, 5, 6, 7}};
    test.run.packing = &packing;
    test.run.inputs = nn_weights(&test.network, test.in);
    test.run.first = split_state(nn_weights(&test.network, test.first));
    test.run.condition = nn_weights(&test.network, test.condition);
    assert_gradients(&test.network, lstm_loss, &test);
    nn_arena_free(&test.arena);
}

static double softmax_loss(void *data) {
    bench *test = data;
    const nn_softmax_batch batch = {&test->candidates, nn_weights(&test->network, test->in), test->targets,
                                    nn_gradients(&test->network, test->in), 0.01F};
    return 0.01 * nn_softmax_loss(&test->machine, &test->network, test->softmax, &test->softmax_run, &batch);
}

static void start_softmax(bench *test, int rows, int inputs) {
    test->in = add_input(test, "in", rows, nn_plain(inputs));
    test->softmax = nn_add_softmax(&test->network, "softmax", inputs, CLASSES);
    start(test);
    test->softmax_run = nn_new_softmax_run(&test->arena, test->softmax, rows, CLASSES);
    test->candidates.classes = nn_new_subset(&test->arena, CLASSES);
}

static void softmax_gradients_are_right_over_more_rows_than_go_at_once(void **state) {
    (void)state;
    bench test = {0};
    int classes[MANY_ROWS];
    for (int row = 0; row < MANY_ROWS; row++)
        classes[row] = row * row % (CLASSES + 1) - 1;
    start_softmax(&test, MANY_ROWS, 1);
    test.targets.classes = classes;
    nn_choose_candidates(&test.candidates, classes, MANY_ROWS, 0, NULL);
    assert_gradients(&test.network, softmax_loss, &test);
    nn_arena_free(&test.arena);
}

static void sampled_softmax_has_right_gradients_and_an_unbiased_denominator(void **state) {
    (void)state;
    enum { SAMPLES = 4, DRAWS = 4000 };
    static const int classes[] = {3, 3, -1, 20}, starts[] = {0, 4};
    bench test = {.targets = {classes, starts}};
    perch_random random = perch_random_seed(2);
    start_softmax(&test, 1, UNITS);
    nn_choose_candidates(&test.candidates, classes, 4, 0, NULL);
    const double exact = softmax_loss(&test);
    double ratio = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
        nn_choose_candidates(&test.candidates, classes, 4, SAMPLES, &random);
        ratio += exp((softmax_loss(&test) - exact) / 0.01 / 3) / DRAWS;
    }
    assert_int_equal(test.candidates.classes.count, 2 + SAMPLES);
    assert_near(ratio, 1, 0.015);
    assert_gradients(&test.network, softmax_loss, &test);
    nn_arena_free(&test.arena);
}

static void adam_follows_its_formula_clips_and_leaves_untouched_rows(void **state) {
    (void)state;
    bench test = {0};
    nn_network *network = &test.network;
    int table = nn_add_parameter(network, "a", "table",
                                 (nn_parameter){.rows = {3, 1}, .columns = {2, 1}, .table = true});
    start(&test);
    nn_adam adam = nn_new_adam(&test.arena, network);
    nn_subset touched = nn_new_subset(&test.arena, 3);
    nn_subset_add(&touched, 1);
    adam.touched[table] = &touched;
    double weight = 0, first = 0, second = 0;
    for (int step = 1; step <= 5; step++) {
        *nn_at(nn_gradients(network, table), 1, 1) = (float)step;
        *nn_at(nn_gradients(network, table), 2, 0) = 9;
        assert_near(nn_adam_step(&test.machine, &adam, network, 0.1, 3), step, 1e-6);
        first = 0.9 * first + 0.1 * fmin(step, 3);
        second = 0.999 * second + 0.001 * pow(fmin(step, 3), 2);
        weight -= 0.1 * first / (1 - pow(0.9, step)) / (sqrt(second / (1 - pow(0.999, step))) + 1e-8);
        assert_near(*nn_at(nn_weights(network, table), 1, 1), weight, 1e-4);
        assert_near(*nn_at(nn_gradients(network, table), 1, 1), 0, 0);
    }
    assert_near(*nn_at(nn_weights(network, table), 2, 0), 0, 0);
    *nn_at(nn_gradients(network, table), 1, 0) = NAN;
    assert_true(isnan(nn_adam_step(&test.machine, &adam, network, 0.1, 3)));
    assert_near(*nn_at(nn_weights(network, table), 1, 1), weight, 1e-4);
    nn_arena_free(&test.arena);
}

/* At a low temperature most weights vanish until the likelier classes are gone, and order must survive. */
static void ranking_gives_every_class_once_in_order(void **state) {
    (void)state;
    enum { MANY = 1001 };
    nn_arena arena = {0};
    nn_matrix scores = nn_new_matrix(&arena, 2, MANY);
    perch_random random = perch_random_seed(3);
    for (int i = 0; i < MANY; i++)
        *nn_at(scores, 1, i) = (float)(i * 37 % MANY - 2000);
    for (int warm = 0; warm < 2; warm++) {
        nn_ranking ranking = nn_new_ranking(&arena, nn_machine_for(NULL).kernels, MANY, warm * 0.03);
        nn_ranking_start(&ranking, scores, 1);
        for (int place = MANY - 1; place >= 0; place--)
            assert_int_equal(nn_ranking_next(&ranking, &random) * 37 % MANY, place);
        assert_int_equal(nn_ranking_next(&ranking, &random), -1);
    }
    nn_arena_free(&arena);
}

static void ranking_draws_by_probability_without_replacement(void **state) {
    (void)state;
    enum { DRAWS = 20000 };
    static const double chances[] = {0.5, 0.3, 0.2};
    nn_arena arena = {0};
    nn_matrix scores = nn_new_matrix(&arena, 1, 3);
    nn_ranking ranking = nn_new_ranking(&arena, nn_machine_for(NULL).kernels, 3, 2);
    perch_random random = perch_random_seed(4);
    double pairs[3][3] = {0};
    for (int i = 0; i < 3; i++)
        *nn_at(scores, 0, i) = (float)(2 * log(chances[i]));
    for (int draw = 0; draw < DRAWS; draw++) {
        nn_ranking_start(&ranking, scores, 0);
        int first = nn_ranking_next(&ranking, &random);
        pairs[first][nn_ranking_next(&ranking, &random)] += 1.0 / DRAWS;
    }
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            assert_near(pairs[a][b], a == b ? 0 : chances[a] * chances[b] / (1 - chances[a]), 0.01);
    nn_arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(linear_gradients_are_right_and_wrong_ones_are_caught),
        cmocka_unit_test(lstm_gradients_are_right_for_sequences_of_different_lengths),
        cmocka_unit_test(softmax_gradients_are_right_over_more_rows_than_go_at_once),
        cmocka_unit_test(sampled_softmax_has_right_gradients_and_an_unbiased_denominator),
        cmocka_unit_test(adam_follows_its_formula_clips_and_leaves_untouched_rows),
        cmocka_unit_test(ranking_gives_every_class_once_in_order),
        cmocka_unit_test(ranking_draws_by_probability_without_replacement)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
