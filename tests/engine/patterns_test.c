/* The pattern model through its C interface. tests/lua/tile_patterns_spec.lua judges its levels. */
#include "support/test.h"

#include <string.h>

#include "perch/patterns.h"
#include "tiles/mosaic.h"

static const perch_tiles examples[] = {{4, 6, "#######A..o##.#..#######"},
                                       {5, 5, "######.o.##.#.##A..######"}};

static perch_patterns *learn(void) {
    perch_patterns *model;
    assert_int_equal(perch_patterns_new(examples, 2, "A", &model, NULL), PERCH_OK);
    return model;
}

static void bad_examples_are_refused(void **state) {
    (void)state;
    perch_patterns *model;
    assert_int_equal(perch_patterns_new(examples, 0, "", &model, NULL), PERCH_ERROR_ARGUMENT);
    assert_int_equal(perch_patterns_new(&(perch_tiles){1, 2, "a\xe9"}, 1, "", &model, NULL),
                     PERCH_ERROR_ARGUMENT);
    assert_int_equal(perch_patterns_new(&(perch_tiles){0, 2, ""}, 1, "", &model, NULL), PERCH_ERROR_ARGUMENT);
    assert_null(model);
}

static void decoding_stops_when_cancelled(void **state) {
    (void)state;
    perch_patterns *model = learn();
    perch_context *context = perch_context_new(1);
    const double latent[PERCH_PATTERNS_LATENT_SIZE] = {0};
    char cells[7 * 9];
    assert_int_equal(perch_patterns_decode(context, model, latent, 7, 9, cells, NULL), PERCH_OK);
    perch_context_set_cancelled(context, true);
    assert_int_equal(perch_patterns_decode(context, model, latent, 7, 9, cells, NULL), PERCH_ERROR_CANCELLED);
    perch_context_free(context);
    perch_patterns_free(model);
}

/* Many changes, kept and undone, leave the same counts as counting the result afresh. */
static void annealing_keeps_its_counts_true(void **state) {
    (void)state;
    perch_patterns *model = learn();
    perch_random random = perch_random_seed(1);
    mosaic annealed, counted;
    assert_true(mosaic_open(&annealed, model, &examples[1]));
    assert_true(mosaic_open(&counted, model, &examples[1]));
    mosaic_count(&annealed);
    mosaic_anneal(&annealed, (block){1, 1, 5, 5}, NULL, 2000, 20, &random);
    const size_t size = rimmed_size(&annealed.grid);
    assert_memory_not_equal(annealed.grid.cells, counted.grid.cells, size);
    memcpy(counted.grid.cells, annealed.grid.cells, size);
    mosaic_count(&counted);
    assert_memory_equal(annealed.counts, counted.counts, sizeof counted.counts);
    assert_memory_equal(annealed.copies, counted.copies, sizeof(int) << model->windows.bits);
    mosaic_close(&annealed);
    mosaic_close(&counted);
    perch_patterns_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(bad_examples_are_refused),
                                       cmocka_unit_test(decoding_stops_when_cancelled),
                                       cmocka_unit_test(annealing_keeps_its_counts_true)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
