#include "draw/axes.h"

#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "base/number.h"

enum { GRID_LINE = 0xe3e7ec, AXIS_LINE = 0x8a94a0, SMALLEST_CHART = 200, MOST_TICKS = 200 };

perch_chart perch_chart_default(void) {
    return (perch_chart){.format = PERCH_PNG, .width = 720, .height = 440};
}

double axis_place(const axis *scale, double value) {
    return scale->from + (scale->to - scale->from) * (value - scale->low) / (scale->high - scale->low);
}

/* 1, 2 or 5 times a power of ten, at least `pixels` apart. */
static double tick_step(const axis *scale, double pixels) {
    double least = (scale->high - scale->low) * pixels / fabs(scale->to - scale->from);
    double power = pow(10, floor(log10(least)));
    double step = power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
    return scale->whole || scale->logarithmic ? fmax(1, step) : step;
}

/* Gives the place and the label of a tick. False past the last one. */
static bool tick_at(const axis *scale, double pixels, int index, double *place,
                    char label[NUMBER_TEXT_SIZE]) {
    double step = tick_step(scale, pixels), value = (ceil(scale->low / step - 1e-9) + index) * step + 0.0;
    int digits = (int)fmin(12, fmax(6, log10(fmax(fabs(value), step) / step) + 2));
    *place = axis_place(scale, value);
    locale_t host = number_locale_enter();
    snprintf(label, NUMBER_TEXT_SIZE, "%.*g", digits, scale->logarithmic ? pow(10, value) : value);
    number_locale_leave(host);
    return value <= scale->high + 1e-9 * step && index < MOST_TICKS;
}

void axis_draw_vertical(cairo_t *pen, const axis *scale, double x, int side, double grid_to) {
    char label[NUMBER_TEXT_SIZE];
    double y;
    for (int i = 0; tick_at(scale, 30, i, &y, label); i++) {
        pen_line(pen, x + 4 * side, floor(y) + 0.5, grid_to, floor(y) + 0.5);
        pen_stroke(pen, GRID_LINE, 1);
        pen_colour(pen, INK, 1);
        pen_text(pen, label, x + 8 * side, y, side < 0 ? 1 : 0, 62);
    }
}

static void draw_horizontal(cairo_t *pen, const axis *scale, double y, double grid_to) {
    char label[NUMBER_TEXT_SIZE];
    double x;
    for (int i = 0; tick_at(scale, 60, i, &x, label); i++) {
        pen_line(pen, floor(x) + 0.5, y + 4, floor(x) + 0.5, grid_to);
        pen_stroke(pen, GRID_LINE, 1);
        pen_colour(pen, INK, 1);
        pen_text(pen, label, x, y + 15, 0.5, 70);
    }
    pen_line(pen, scale->from, y + 0.5, scale->to, y + 0.5);
    pen_stroke(pen, AXIS_LINE, 1);
}

static void draw_labels(const plot *p, const perch_chart *chart) {
    cairo_t *pen = p->sheet.pen;
    pen_colour(pen, INK, 1);
    if (chart->x_label)
        pen_text(pen, chart->x_label, (p->x.from + p->x.to) / 2, chart->height - 16, 0.5,
                 p->x.to - p->x.from);
    cairo_save(pen);
    cairo_rotate(pen, -M_PI / 2);
    if (chart->y_label)
        pen_text(pen, chart->y_label, -(p->y.from + p->y.to) / 2, 13, 0.5, p->y.from - p->y.to);
    cairo_rotate(pen, M_PI / 2);
    cairo_set_font_size(pen, AXES_FONT_SIZE + 3);
    if (chart->title)
        pen_text(pen, chart->title, p->x.from, 20, 0, chart->width - p->x.from - 8);
    cairo_restore(pen);
}

perch_status plot_open(plot *p, const perch_chart *chart, double above, double beside, perch_buffer *picture,
                       perch_error *error) {
    if (chart->width < SMALLEST_CHART || chart->height < SMALLEST_CHART)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a chart needs at least %d pixels a side", SMALLEST_CHART);
    TRY(canvas_open(&p->sheet, chart->format, chart->width, chart->height, picture, error));
    cairo_t *pen = p->sheet.pen;
    p->x.from = chart->y_label ? 88 : 72;
    p->x.to = chart->width - 24 - beside;
    p->y.from = chart->height - (chart->x_label ? 52 : 32);
    p->y.to = (chart->title ? 40 : 16) + above;
    pen_colour(pen, WHITE, 1);
    cairo_paint(pen);
    cairo_set_font_size(pen, AXES_FONT_SIZE);
    axis_draw_vertical(pen, &p->y, p->x.from, -1, p->x.to);
    draw_horizontal(pen, &p->x, p->y.from, p->y.to);
    draw_labels(p, chart);
    return PERCH_OK;
}
