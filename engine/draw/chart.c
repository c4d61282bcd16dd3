/* Line and scatter charts, and heatmaps. */
#include <math.h>

#include "base/error.h"
#include "base/number.h"
#include "draw/axes.h"

enum { LEGEND_HEIGHT = 20, KEY_WIDTH = 76, KEY_STEPS = 64, EMPTY_CELL = 0xf1f3f5 };

/* Chosen to differ in lightness too, for readers who confuse red and green. */
static const colour series_colours[] = {0x1f6fb5, 0xe8801a, 0x1d9a76, 0xc2407e,
                                        0x6a55b0, 0x8c6d1f, 0x59b4e6, 0x444444};

static bool is_plottable(double value) {
    return fabs(value) <= AXES_LARGEST;
}

static void include(axis *scale, double value) {
    scale->low = fmin(scale->low, value);
    scale->high = fmax(scale->high, value);
    scale->whole = scale->whole && value == floor(value);
}

static axis empty_axis(void) {
    return (axis){.low = INFINITY, .high = -INFINITY, .whole = true};
}

/* Gives a scale some breadth, even when its values are all the same or there are none. */
static void widen(axis *scale, double share) {
    if (scale->low > scale->high)
        scale->low = scale->high = 0;
    double breadth = scale->high - scale->low;
    bool is_flat = breadth <= 1e-12 * fabs(scale->high) + 1 / AXES_LARGEST;
    double margin = !is_flat ? share * breadth : fmax(scale->whole ? 1 : 1e-9, 0.05 * fabs(scale->high));
    scale->low -= margin;
    scale->high += margin;
    if (scale->logarithmic && floor(scale->high) <= ceil(scale->low)) {
        scale->low = floor(scale->low);
        scale->high = ceil(scale->high);
    }
}

static bool point_of(const plot *p, const perch_series *series, size_t i, perch_point *point) {
    *point = (perch_point){0, 0};
    if (i >= series->count)
        return false;
    *point = (perch_point){series->x[i], p->y.logarithmic ? log10(series->y[i]) : series->y[i]};
    return is_plottable(point->x) && is_plottable(point->y);
}

static void draw_series(const plot *p, const perch_series *series, colour rgb) {
    cairo_t *pen = p->sheet.pen;
    perch_point point, other;
    for (size_t i = 0; !series->scatter && i < series->count; i++) {
        if (point_of(p, series, i, &point))
            cairo_line_to(pen, axis_place(&p->x, point.x), axis_place(&p->y, point.y));
        else
            cairo_new_sub_path(pen);
    }
    pen_stroke(pen, rgb, 2);
    for (size_t i = 0; i < series->count; i++) {
        bool is_alone = !(i > 0 && point_of(p, series, i - 1, &other)) && !point_of(p, series, i + 1, &other);
        if (point_of(p, series, i, &point) && (series->scatter || is_alone)) {
            pen_oval(pen, axis_place(&p->x, point.x), axis_place(&p->y, point.y), 4, 4);
            pen_fill_and_stroke(pen, rgb, WHITE, 0.7);
        }
    }
}

static void draw_legend(const plot *p, const perch_series *series, size_t count) {
    double x = p->x.from, y = p->y.to - LEGEND_HEIGHT / 2.0 - 2;
    for (size_t i = 0; i < count; i++) {
        if (!series[i].name)
            continue;
        pen_line(p->sheet.pen, x + 3, y, x + 11, y);
        pen_stroke(p->sheet.pen, series_colours[i % COUNT_OF(series_colours)], 6);
        pen_colour(p->sheet.pen, INK, 1);
        double room = (p->x.to + 30 - x) / (double)(count - i) - 32;
        x += 32 + pen_text(p->sheet.pen, series[i].name, x + 19, y, 0, room);
    }
}

perch_status perch_draw_chart(const perch_chart *chart, const perch_series *series, size_t count,
                              perch_buffer *picture, perch_error *error) {
    plot p = {.x = empty_axis(), .y = empty_axis()};
    p.y.logarithmic = chart->log_y;
    bool has_legend = false;
    for (size_t s = 0; s < count; s++) {
        has_legend = has_legend || series[s].name;
        perch_point point;
        for (size_t i = 0; i < series[s].count; i++) {
            if (point_of(&p, &series[s], i, &point)) {
                include(&p.x, point.x);
                include(&p.y, point.y);
            }
        }
    }
    widen(&p.x, 0.02);
    widen(&p.y, 0.05);
    TRY(plot_open(&p, chart, has_legend ? LEGEND_HEIGHT : 0, 0, picture, error));
    for (size_t s = 0; s < count; s++)
        draw_series(&p, &series[s], series_colours[s % COUNT_OF(series_colours)]);
    draw_legend(&p, series, count);
    return canvas_close(&p.sheet, error);
}

/* ---- Heatmaps ---- */

/* From dark blue through green to yellow, always getting lighter. */
static void fill_with_heat(cairo_t *pen, double share) {
    static const colour stops[] = {0x2a1f5e, 0x2c62a0, 0x21a08e, 0x8fd14f, 0xfae55a};
    size_t spans = COUNT_OF(stops) - 1;
    double place = fmin(share, 0.9999) * (double)spans, mix = place - floor(place);
    colour_parts a = colour_split(stops[(int)place]), b = colour_split(stops[(int)place + 1]);
    cairo_set_source_rgb(pen, a.red + (b.red - a.red) * mix, a.green + (b.green - a.green) * mix,
                         a.blue + (b.blue - a.blue) * mix);
    cairo_fill(pen);
}

/* Adds one of `count` equal parts of each of two spans, on whole pixels so that no seams show. */
static void add_cell(cairo_t *pen, const axis *x, const axis *y, perch_point cell, perch_point count) {
    double left = round(x->from + (x->to - x->from) * cell.x / count.x);
    double right = round(x->from + (x->to - x->from) * (cell.x + 1) / count.x);
    double bottom = round(y->from + (y->to - y->from) * cell.y / count.y);
    double top = round(y->from + (y->to - y->from) * (cell.y + 1) / count.y);
    cairo_rectangle(pen, left, top, right - left, bottom - top);
}

static void draw_key(const plot *p, axis heat) {
    axis bar = {.from = p->x.to + 14, .to = p->x.to + 28};
    heat.from = p->y.from;
    heat.to = p->y.to;
    for (int i = 0; i < KEY_STEPS; i++) {
        add_cell(p->sheet.pen, &bar, &heat, (perch_point){0, i}, (perch_point){1, KEY_STEPS});
        fill_with_heat(p->sheet.pen, (i + 0.5) / KEY_STEPS);
    }
    axis_draw_vertical(p->sheet.pen, &heat, bar.to, 1, bar.to);
}

static bool is_span(double low, double high) {
    return is_plottable(low) && is_plottable(high) && high - low > 1 / AXES_LARGEST;
}

perch_status perch_draw_heatmap(const perch_chart *chart, const perch_heatmap *heatmap, perch_buffer *picture,
                                perch_error *error) {
    if (!is_span(heatmap->x_low, heatmap->x_high) || !is_span(heatmap->y_low, heatmap->y_high))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "each axis of a heatmap needs a low that is below its high");
    plot p = {.x = {.low = heatmap->x_low, .high = heatmap->x_high},
              .y = {.low = heatmap->y_low, .high = heatmap->y_high}};
    axis heat = empty_axis();
    for (size_t i = 0; i < heatmap->columns * heatmap->rows; i++)
        if (is_plottable(heatmap->cells[i]))
            include(&heat, heatmap->cells[i]);
    widen(&heat, 0);
    TRY(plot_open(&p, chart, 0, KEY_WIDTH, picture, error));
    perch_point count = {(double)heatmap->columns, (double)heatmap->rows};
    add_cell(p.sheet.pen, &p.x, &p.y, (perch_point){0, 0}, (perch_point){1, 1});
    pen_fill(p.sheet.pen, EMPTY_CELL);
    for (size_t row = 0; row < heatmap->rows; row++) {
        for (size_t column = 0; column < heatmap->columns; column++) {
            double value = heatmap->cells[row * heatmap->columns + column];
            if (!is_plottable(value))
                continue;
            add_cell(p.sheet.pen, &p.x, &p.y, (perch_point){(double)column, (double)row}, count);
            fill_with_heat(p.sheet.pen, (value - heat.low) / (heat.high - heat.low));
        }
    }
    draw_key(&p, heat);
    return canvas_close(&p.sheet, error);
}
