#include "perch/shape.h"

#include <cairo.h>
#include <math.h>
#include <string.h>

#include "base/buffer.h"
#include "perch/random.h"
#include "support/test.h"

static const char letter_h[] = "#...#\n#...#\n#...#\n#####\n#...#\n#...#\n#...#\n";

static perch_shape parse(const char *bytes, size_t size) {
    perch_shape shape;
    assert_int_equal(perch_shape_parse(bytes, size, "shape", &shape, NULL), PERCH_OK);
    return shape;
}

/* At shares of its width and height, from the top left. */
static bool is_filled(const perch_shape *shape, double x, double y) {
    return shape->cells[(int)(y * shape->rows) * shape->columns + (int)(x * shape->columns)];
}

static cairo_status_t keep_bytes(void *closure, const unsigned char *bytes, unsigned int size) {
    buffer_append(closure, bytes, size);
    return CAIRO_STATUS_SUCCESS;
}

/* A ring on a clear sheet, with a speck in a corner and perhaps a ring inside it. */
static perch_buffer sketch_ring(double stroke, double gap, bool has_inner) {
    cairo_surface_t *sheet = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 200, 200);
    cairo_t *pen = cairo_create(sheet);
    cairo_set_source_rgb(pen, 0.4, 0.4, 0.6);
    cairo_rectangle(pen, 1, 1, 1, 1);
    cairo_fill(pen);
    cairo_set_line_width(pen, stroke);
    cairo_arc(pen, 100, 100, 70, gap, 2 * M_PI);
    cairo_stroke(pen);
    if (has_inner)
        cairo_arc(pen, 100, 100, 25, 0, 2 * M_PI);
    cairo_stroke(pen);
    perch_buffer png = {0};
    cairo_surface_write_to_png_stream(sheet, keep_bytes, &png);
    cairo_destroy(pen);
    cairo_surface_destroy(sheet);
    return png;
}

static void check_ring(double stroke, double gap, bool has_inner, bool fills_body, bool fills_middle) {
    perch_buffer png = sketch_ring(stroke, gap, has_inner);
    perch_shape shape = parse(png.data, png.size);
    assert_in_range(shape.rows, 138 + stroke, 142 + stroke);
    assert_int_equal(is_filled(&shape, 0.22, 0.5), fills_body);
    assert_int_equal(is_filled(&shape, 0.5, 0.5), fills_middle);
    perch_shape_free(&shape);
    perch_buffer_free(&png);
}

static void tells_line_drawings_from_solid_ones(void **state) {
    (void)state;
    check_ring(2, 0, false, true, true);
    check_ring(2, 0.05, false, true, true); /* nearly closed */
    check_ring(2, 1, false, false, false);  /* open */
    check_ring(2, 0, true, true, false);    /* the inner line holds a hole */
    check_ring(24, 0, false, false, false); /* solid */
}

static void reads_text_art_without_its_margins(void **state) {
    (void)state;
    static const char art[] = "\xef\xbb\xbf\r\n\xc2\xb7\xc2\xb7#\r\n  ###  \r\n\r\n";
    perch_shape shape = parse(art, sizeof art - 1);
    assert_int_equal(shape.columns, 3);
    assert_int_equal(shape.rows, 2);
    assert_memory_equal(shape.cells, "\1\0\0\1\1\1", 6);
    perch_shape_free(&shape);
}

static void check_refusal(const char *bytes, size_t size, const char *cause) {
    perch_shape shape;
    perch_error error;
    assert_int_equal(perch_shape_parse(bytes, size, "shape", &shape, &error), PERCH_ERROR_FORMAT);
    assert_non_null(strstr(error.message, cause));
    assert_null(shape.cells);
}

static void refuses_what_is_no_outline(void **state) {
    (void)state;
    check_refusal("XX\n", 3, "mark what is filled with #");
    check_refusal("#\n#\1", 4, "shape:2: an outline must be text art or a PNG");
    check_refusal("\xff\xd8\xff#", 4, "text art or a PNG");
    perch_buffer png = sketch_ring(2, 0, false);
    check_refusal(png.data, png.size / 2, "damaged or cut short");
    png.data[17] = 1;
    check_refusal(png.data, png.size, "at most");
    perch_buffer_free(&png);
}

static perch_level *build_h(int jobs, perch_shape_fit *fit) {
    perch_shape shape = parse(letter_h, sizeof letter_h - 1);
    perch_shape_options options = perch_shape_default_options();
    options.height = 6;
    options.effort = 0.15;
    for (int type = 0; type < PERCH_BLOCK_TYPE_COUNT; type++)
        options.forbidden[type][PERCH_WOOD] = true;
    perch_context *context = perch_context_new(jobs);
    perch_level *level;
    assert_int_equal(perch_shape_build(context, &shape, &options, &level, fit, NULL), PERCH_OK);
    perch_context_free(context);
    perch_shape_free(&shape);
    return level;
}

static bool is_in_block(const perch_level *level, double x, double y) {
    for (size_t i = 0; i < perch_level_size(level); i++) {
        perch_box box = perch_piece_bounds(&perch_level_pieces(level)[i]);
        if (x > box.left && x < box.right && y > box.bottom && y < box.top)
            return true;
    }
    return false;
}

static void builds_a_letter_and_reports_its_true_overlap(void **state) {
    (void)state;
    perch_shape_fit fit;
    perch_level *level = build_h(1, &fit), *again = build_h(3, NULL);
    assert_int_equal(perch_level_size(level), perch_level_size(again));
    for (size_t i = 0; i < perch_level_size(level); i++) {
        const perch_piece *piece = &perch_level_pieces(level)[i];
        assert_true(piece->x == perch_level_pieces(again)[i].x && piece->material != PERCH_WOOD);
    }
    perch_random random = perch_random_seed(1);
    double both = 0, either = 0, cell = 6.0 / 7;
    for (int i = 0; i < 20000; i++) {
        double x = perch_random_between(&random, -1, 6), y = perch_random_between(&random, -1, 7);
        bool in_shape = x > 0 && x < 5 && y > 0 && letter_h[6 * (int)y + (int)x] == '#';
        bool in_block = is_in_block(level, fit.place.left + x * cell, fit.place.top - y * cell);
        both += in_shape && in_block;
        either += in_shape || in_block;
    }
    assert_true(fit.overlap > 0.82 && fabs(fit.overlap - both / either) < 0.02);
    perch_settle_options settling = perch_settle_default_options();
    bool stands;
    assert_int_equal(perch_stands_robustly(NULL, level, &settling, &stands, NULL), PERCH_OK);
    assert_true(stands);
    perch_level_free(level);
    perch_level_free(again);
}

static void says_why_a_shape_cannot_be_built(void **state) {
    (void)state;
    perch_shape shape = parse("########", 8);
    perch_shape_options options = perch_shape_default_options();
    options.effort = 0;
    options.height = 5;
    perch_level *level;
    perch_error error;
    assert_int_equal(perch_shape_build(NULL, &shape, &options, &level, NULL, &error), PERCH_ERROR_FAILED);
    assert_non_null(strstr(error.message, "40 units wide"));
    options.height = 1;
    memset(options.forbidden, true, sizeof options.forbidden);
    assert_int_equal(perch_shape_build(NULL, &shape, &options, &level, NULL, &error), PERCH_ERROR_FAILED);
    assert_null(level);
    perch_shape_free(&shape);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(tells_line_drawings_from_solid_ones),
                                       cmocka_unit_test(reads_text_art_without_its_margins),
                                       cmocka_unit_test(refuses_what_is_no_outline),
                                       cmocka_unit_test(builds_a_letter_and_reports_its_true_overlap),
                                       cmocka_unit_test(says_why_a_shape_cannot_be_built)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
