/* What charts and heatmaps share: scales, ticks and labels. */
#ifndef PERCH_DRAW_AXES_H
#define PERCH_DRAW_AXES_H

#include "draw/canvas.h"

#define AXES_FONT_SIZE 13.0
#define AXES_LARGEST 1e100 /* values beyond this count as not finite */

/* Maps values from `low` to `high` onto pixels. A logarithmic one holds exponents. */
typedef struct axis {
    double low, high;
    double from, to;
    bool logarithmic, whole; /* whole: ticks fall on integers */
} axis;

double axis_place(const axis *scale, double value);

/* Ticks beside a vertical axis at `x`, with their labels to the left (side -1) or the right (side 1). */
void axis_draw_vertical(cairo_t *pen, const axis *scale, double x, int side, double grid_to);

typedef struct plot {
    canvas sheet;
    axis x, y;
} plot;

/* Opens the canvas and places both axes, whose ranges are set already, leaving room above and to the right.
 */
perch_status plot_open(plot *p, const perch_chart *chart, double above, double beside, perch_buffer *picture,
                       perch_error *error);

#endif
