/* Reads pictures back, to see that things are drawn where they are and in their own colours. */
#include <cairo.h>
#include <math.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "draw/art.h"
#include "support/test.h"

typedef struct patch {
    int count;
    double x, y; /* of its middle, as shares of the picture from the top left */
} patch;

static cairo_status_t take(void *reader, unsigned char *data, unsigned int size) {
    reader_take(reader, data, size);
    return CAIRO_STATUS_SUCCESS;
}

static patch find_colour(const perch_buffer *png, colour rgb) {
    byte_reader reader = {png->data, png->size, false};
    cairo_surface_t *image = cairo_image_surface_create_from_png_stream(take, &reader);
    int width = cairo_image_surface_get_width(image), height = cairo_image_surface_get_height(image);
    const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(image);
    patch found = {0};
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            if ((pixels[y * width + x] & 0xffffff) == rgb)
                found = (patch){found.count + 1, found.x + x, found.y + y};
    cairo_surface_destroy(image);
    return (patch){found.count, found.x / found.count / width, found.y / found.count / height};
}

static patch draw_and_find(const perch_panel *panel, colour rgb) {
    perch_draw_options options = perch_draw_default_options();
    perch_buffer png = {0};
    assert_ok(perch_draw_levels(NULL, panel, 1, &options, &png, NULL));
    patch found = find_colour(&png, rgb);
    perch_buffer_free(&png);
    return found;
}

static void each_kind_has_its_colour_and_place(void **state) {
    (void)state;
    perch_piece pieces[] = {perch_piece_make(PERCH_RECT_FAT, -2, -3), perch_piece_make(PERCH_RECT_FAT, 0, -2),
                            perch_piece_make(PERCH_RECT_FAT, 2, -1), perch_piece_make(PERCH_PIG_BIG, 4, 0),
                            perch_piece_make(PERCH_TNT, 6, 1)};
    pieces[1].material = PERCH_STONE;
    pieces[2].material = PERCH_ICE;
    perch_level *level = perch_level_new();
    for (int i = 0; i < 5; i++)
        assert_ok(perch_level_add(level, &pieces[i], NULL));
    patch last = {0, 0, 1};
    for (int i = 0; i < 5; i++) {
        patch found = draw_and_find(&(perch_panel){.level = level}, art_colour(&pieces[i]));
        assert_true(found.count > 200 && found.x > last.x + 0.08 && found.y < last.y - 0.07);
        last = found;
    }
    perch_level_free(level);
}

static void settling_shows_final_poses_and_losses(void **state) {
    (void)state;
    perch_piece block = perch_piece_make(PERCH_RECT_FAT, 0, 4);
    perch_level *level = perch_level_new();
    assert_ok(perch_level_add(level, &block, NULL));
    perch_ending ending = {.y = 4};
    perch_panel panel = {.level = level, .endings = &ending};
    assert_int_equal(draw_and_find(&panel, ALARM).count, 0);
    ending = (perch_ending){.y = -3, .fell = true};
    assert_true(draw_and_find(&panel, art_colour(&block)).y > 0.8);
    assert_true(draw_and_find(&panel, ALARM).y > 0.8);
    ending.broken = true;
    assert_int_equal(draw_and_find(&panel, art_colour(&block)).count, 0);
    assert_true(draw_and_find(&panel, ALARM).y < 0.3);
    perch_level_free(level);
}

static void a_heatmap_starts_at_the_bottom_left(void **state) {
    (void)state;
    const double cells[] = {0, NAN, NAN, 1};
    perch_chart chart = perch_chart_default();
    perch_buffer png = {0};
    assert_ok(perch_draw_heatmap(&chart, &(perch_heatmap){cells, 2, 2, 0, 1, 0, 1}, &png, NULL));
    patch lowest = find_colour(&png, 0x2a1f5e);
    assert_true(lowest.x < 0.4 && lowest.y > 0.6);
    perch_buffer_free(&png);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_kind_has_its_colour_and_place),
                                       cmocka_unit_test(settling_shows_final_poses_and_losses),
                                       cmocka_unit_test(a_heatmap_starts_at_the_bottom_left)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
