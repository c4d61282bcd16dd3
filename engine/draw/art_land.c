/* The sky, the ground and platforms. */
#include <math.h>

#include "draw/art.h"

enum {
    HORIZON = 0xfdf6e3,
    FAR_HILLS = 0xe4ecdc,
    NEAR_HILLS = 0xd5e4cb,
    EARTH_EDGE = 0x3e2a1c,
    RIDGE_STEPS = 48
};

#define GRASS_DEPTH 0.12

static void ridge(cairo_t *pen, const perch_box *view, double height, double phase, colour rgb) {
    cairo_move_to(pen, view->left, PERCH_GROUND_Y);
    for (int i = 0; i <= RIDGE_STEPS; i++) {
        double x = view->left + (view->right - view->left) * i / RIDGE_STEPS;
        double swell = 1 + 0.35 * sin(0.45 * x + phase) + 0.15 * sin(0.9 * x + 2 * phase);
        cairo_line_to(pen, x, PERCH_GROUND_Y + height * swell);
    }
    cairo_line_to(pen, view->right, PERCH_GROUND_Y);
    pen_fill(pen, rgb);
}

static void add_stop(cairo_pattern_t *gradient, double at, colour rgb) {
    colour_parts parts = colour_split(rgb);
    cairo_pattern_add_color_stop_rgb(gradient, at, parts.red, parts.green, parts.blue);
}

void art_sky(cairo_t *pen, const perch_box *view) {
    cairo_pattern_t *gradient = cairo_pattern_create_linear(0, view->bottom, 0, view->top);
    add_stop(gradient, 0.2, HORIZON);
    add_stop(gradient, 1, ART_SKY);
    cairo_set_source(pen, gradient);
    cairo_rectangle(pen, view->left, view->bottom, view->right - view->left, view->top - view->bottom);
    cairo_fill(pen);
    cairo_pattern_destroy(gradient);
    ridge(pen, view, 2.1, 1, FAR_HILLS);
    ridge(pen, view, 1.0, 3.4, NEAR_HILLS);
}

/* All outlines run anticlockwise, so filling them together gives their union. */
static void add_land(cairo_t *pen, const perch_level *level, const perch_box *view, double sink) {
    double floor = fmin(view->bottom, PERCH_GROUND_Y) - 1;
    cairo_rectangle(pen, view->left - 1, floor, view->right - view->left + 2, PERCH_GROUND_Y - sink - floor);
    for (size_t i = 0; i < perch_level_size(level); i++) {
        perch_piece piece = perch_level_pieces(level)[i];
        if (piece.type != PERCH_PLATFORM)
            continue;
        piece.y -= sink;
        perch_outline outline = perch_piece_outline(&piece);
        pen_polygon(pen, outline.points, outline.count);
    }
}

void art_terrain(cairo_t *pen, const perch_level *level, const perch_box *view) {
    cairo_save(pen);
    add_land(pen, level, view, 0);
    pen_stroke(pen, EARTH_EDGE, ART_EDGE);
    add_land(pen, level, view, 0);
    cairo_clip_preserve(pen);
    pen_fill(pen, ART_GRASS);
    add_land(pen, level, view, GRASS_DEPTH);
    pen_fill(pen, ART_EARTH);
    cairo_restore(pen);
}
