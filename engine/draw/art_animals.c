/* Pigs, birds and the slingshot. Animals are drawn with a radius of 1, then scaled. */
#include "draw/art.h"

enum { PIG_EDGE = 0x2c6414, PIG_SNOUT = 0xc4f08c, BEAK = 0xffa424, FORK = 0x9a622c, FORK_EDGE = 0x4d2e10 };

static const struct {
    colour wing;
    double radius;
} birds[PERCH_BIRD_COUNT] = {
    [PERCH_BIRD_RED] = {0xa82a22, 0.23},    [PERCH_BIRD_BLUE] = {0x2868b8, 0.22},
    [PERCH_BIRD_YELLOW] = {0xdba414, 0.27}, [PERCH_BIRD_BLACK] = {0x1e2026, 0.36},
    [PERCH_BIRD_WHITE] = {0xcfc9b8, 0.42},
};

static void eye(cairo_t *pen, double x, double y, double glance) {
    pen_oval(pen, x, y, 0.23, 0.25);
    pen_fill(pen, WHITE);
    pen_oval(pen, x + glance, y, 0.12, 0.14);
    pen_fill(pen, INK);
}

void art_pig(cairo_t *pen, perch_type type) {
    perch_piece pig = perch_piece_make(type, 0, 0);
    perch_box box = perch_piece_bounds(&pig);
    colour skin = art_colour(&pig);
    double edge = ART_EDGE / box.right;
    cairo_scale(pen, box.right, box.top);
    for (int side = -1; side <= 1; side += 2) {
        perch_point ear[] = {{0.25 * side, 0.8}, {0.88 * side, 1.02}, {0.85 * side, 0.3}};
        pen_polygon(pen, ear, 3);
    }
    pen_fill_and_stroke(pen, skin, PIG_EDGE, edge);
    pen_oval(pen, 0, -0.05, 0.98, 0.93);
    pen_fill_and_stroke(pen, skin, PIG_EDGE, edge);
    eye(pen, -0.4, 0.3, -0.07);
    eye(pen, 0.4, 0.3, -0.07);
    pen_oval(pen, 0, -0.3, 0.46, 0.32);
    pen_fill_and_stroke(pen, PIG_SNOUT, PIG_EDGE, 0.6 * edge);
    pen_oval(pen, -0.17, -0.3, 0.08, 0.13);
    pen_oval(pen, 0.17, -0.3, 0.08, 0.13);
    pen_fill(pen, PIG_EDGE);
}

double art_bird_radius(perch_bird bird) {
    return birds[bird].radius;
}

void art_bird(cairo_t *pen, perch_bird bird) {
    static const perch_point tail[] = {{-0.7, -0.35}, {-1.5, 0.2}, {-1.25, 0.62}, {-0.6, 0.3}};
    static const perch_point beak[] = {{0.8, 0.32}, {0.85, -0.2}, {1.5, 0.05}};
    double edge = 0.8 * ART_EDGE / birds[bird].radius;
    cairo_scale(pen, birds[bird].radius, birds[bird].radius);
    pen_polygon(pen, tail, 4);
    pen_fill_and_stroke(pen, birds[bird].wing, INK, edge);
    pen_polygon(pen, beak, 3);
    pen_fill_and_stroke(pen, BEAK, INK, edge);
    pen_oval(pen, 0, 0, 1, 1);
    pen_fill_and_stroke(pen, art_bird_colour(bird), INK, edge);
    cairo_move_to(pen, -0.75, 0.05);
    cairo_curve_to(pen, -0.6, -0.8, 0.4, -0.7, 0.2, -0.1);
    pen_fill(pen, birds[bird].wing);
    eye(pen, 0.42, 0.35, 0.06);
}

void art_slingshot(cairo_t *pen, double height_above_ground) {
    for (int layer = 0; layer < 2; layer++) {
        pen_line(pen, -0.15, -height_above_ground, -0.15, 0.05);
        cairo_move_to(pen, -0.5, 0.95);
        cairo_curve_to(pen, -0.55, -0.2, 0.25, -0.2, 0.2, 0.95);
        pen_stroke(pen, layer ? FORK : FORK_EDGE, layer ? 0.13 : 0.13 + 2 * ART_EDGE);
    }
    cairo_move_to(pen, -0.55, 0.8);
    cairo_curve_to(pen, -0.3, 0.55, 0, 0.55, 0.25, 0.8);
    pen_stroke(pen, FORK_EDGE, 0.07);
}
