#include "support/test.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/number.h"
#include "base/text.h"
#include "perch/archive.h"
#include "perch/context.h"
#include "perch/random.h"

static void numbers_read_back_exactly(void **state) {
    (void)state;
    perch_random random = perch_random_seed(0);
    char text[NUMBER_TEXT_SIZE];
    for (int i = 0; i < 1000; i++) {
        double value = perch_random_normal(&random) * 100, read;
        assert_true(number_parse(number_format(value, text), &read));
        assert_true(read == value);
    }
    assert_string_equal(number_format(-3.375, text), "-3.375");
    assert_string_equal(number_format(-0.0, text), "0");
}

static void only_finite_decimals_are_numbers(void **state) {
    (void)state;
    double value;
    assert_true(number_parse(" -2,5 ", &value) && value == -2.5);
    assert_true(number_parse("6.5E-02", &value) && value == 0.065);
    const char *refused[] = {"", "nan", "inf", "1e999", "0x10", "1.2.3", "1,234.5", "1 2", "two"};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_false(number_parse(refused[i], &value));
}

/* Each edge is the double nearest to its decimal, as when it is typed. */
static void assert_edges(long first, long step, size_t cells, double per_unit) {
    const perch_axis axis = {(double)first / per_unit, (double)(first + step * (long)cells) / per_unit,
                             cells};
    const perch_archive_options options = perch_archive_default_options();
    perch_archive *archive;
    assert_ok(perch_archive_new(&axis, 1, &options, &archive, NULL));
    for (size_t cell = 1; cell < cells; cell++) {
        const double edge = (double)(first + step * (long)cell) / per_unit, below = edge - 1e-7 / per_unit;
        assert_int_equal(perch_archive_cell(archive, &edge), cell);
        assert_int_equal(perch_archive_cell(archive, &below), cell - 1);
    }
    assert_int_equal(perch_archive_cell(archive, &axis.high), cells - 1);
    perch_archive_free(archive);
}

static void a_cell_includes_its_lower_edge_and_nothing_below(void **state) {
    (void)state;
    static const long firsts[] = {0, 7, -350, -1000, 123456}, steps[] = {1, 3, 7, 21};
    for (size_t i = 0; i < COUNT_OF(firsts); i++) {
        for (size_t j = 0; j < COUNT_OF(steps); j++) {
            assert_edges(firsts[i], steps[j], 100, 100);
            assert_edges(firsts[i], steps[j], 49, 10);
            assert_edges(firsts[i], steps[j], 1000, 1e9);
        }
    }
    assert_near(number_whole_steps(0, 0.3, 0.1), 3, 0);
    assert_near(number_whole_steps(1e15, 1e15 + 4.5, 1), 4, 0);
}

static void text_reads_the_same_however_saved(void **state) {
    (void)state;
    static const struct {
        const char *bytes;
        size_t size;
    } forms[] = {
        {"\xef\xbb\xbfz\xc3\xa9\r\n", 8}, {"z\xe9\r", 3}, {"\xff\xfez\0\xe9\0\n\0", 8}, {"\0z\0\xe9\0\n", 6}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        perch_buffer text = {0};
        assert_ok(text_decode(forms[i].bytes, forms[i].size, "sample", &text, NULL));
        assert_string_equal(text.data, "z\xc3\xa9\n");
        perch_buffer_free(&text);
    }
    perch_buffer text = {0};
    perch_error error;
    assert_int_equal(text_decode("ab\nc\0d", 6, "sample", &text, &error), PERCH_ERROR_FORMAT);
    assert_mentions(error.message, "sample:2:");
}

static void normals_have_the_moments_of_a_normal(void **state) {
    (void)state;
    enum { DRAWS = 200000 };
    perch_random random = perch_random_seed(0);
    double sum = 0, squares = 0, fourths = 0;
    for (int i = 0; i < DRAWS; i++) {
        double x = perch_random_normal(&random);
        sum += x;
        squares += x * x;
        fourths += x * x * x * x;
    }
    assert_near(sum / DRAWS, 0, 0.01);
    assert_near(squares / DRAWS, 1, 0.015);
    assert_near(fourths / DRAWS, 3, 0.1);
}

static void weights_set_the_odds(void **state) {
    (void)state;
    perch_random random = perch_random_seed(1);
    const double weights[] = {1, 0, 3}, none[] = {0, -1};
    int counts[3] = {0};
    for (int i = 0; i < 8000; i++)
        counts[perch_random_weighted(&random, weights, 3)]++;
    assert_int_equal(counts[1], 0);
    assert_near(counts[2], 6000, 150);
    assert_int_equal(perch_random_weighted(&random, none, 2), 2);
}

typedef struct tally {
    perch_context *context;
    atomic_int visits[64];
} tally;

static void visit(void *data, size_t index, int worker) {
    (void)worker;
    atomic_fetch_add(&((tally *)data)->visits[index], 1);
}

static void visit_all(void *data, size_t index, int worker) {
    (void)index, (void)worker;
    perch_parallel_for(((tally *)data)->context, 64, visit, data);
}

static void the_pool_runs_each_task_once(void **state) {
    (void)state;
    tally seen = {.context = perch_context_new(4)};
    for (int round = 0; round < 200; round++)
        perch_parallel_for(seen.context, 64, visit, &seen);
    perch_context_set_jobs(seen.context, 2);
    perch_parallel_for(seen.context, 5, visit_all, &seen);
    for (int i = 0; i < 64; i++)
        assert_int_equal(atomic_load(&seen.visits[i]), 205);
    perch_context_free(seen.context);
}

/* Neither task can end until the other has begun, so this returns only if a second thread runs. */
static void meet(void *data, size_t index, int worker) {
    (void)index, (void)worker;
    atomic_int *arrived = data;
    atomic_fetch_add(arrived, 1);
    while (atomic_load(arrived) < 2)
        usleep(100);
}

static void use_two_threads(perch_context *context) {
    atomic_int arrived = 0;
    perch_parallel_for(context, 2, meet, &arrived);
}

static void assert_child_ends(perch_context *context, void (*work)(perch_context *)) {
    use_two_threads(context);
    usleep(20000); /* the pool's threads fall asleep */
    pid_t child = fork();
    if (child == 0) {
        alarm(30);
        work(context);
        perch_context_free(context);
        _exit(0);
    }
    int status = -1;
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);
}

static void do_nothing(perch_context *context) {
    (void)context;
}

static void change_jobs(perch_context *context) {
    perch_context_set_jobs(context, 2);
    use_two_threads(context);
}

static void a_forked_child_can_use_and_free_its_context(void **state) {
    (void)state;
#ifdef __SANITIZE_THREAD__
    skip(); /* ThreadSanitizer cannot follow threads into a child */
#endif
    perch_context *context = perch_context_new(3);
    assert_child_ends(context, do_nothing);
    assert_child_ends(context, use_two_threads);
    assert_child_ends(context, change_jobs);
    perch_context_free(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(numbers_read_back_exactly),
                                       cmocka_unit_test(only_finite_decimals_are_numbers),
                                       cmocka_unit_test(a_cell_includes_its_lower_edge_and_nothing_below),
                                       cmocka_unit_test(text_reads_the_same_however_saved),
                                       cmocka_unit_test(normals_have_the_moments_of_a_normal),
                                       cmocka_unit_test(weights_set_the_odds),
                                       cmocka_unit_test(the_pool_runs_each_task_once),
                                       cmocka_unit_test(a_forked_child_can_use_and_free_its_context)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
