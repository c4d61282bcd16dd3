/* A Cairo surface that ends as PNG or SVG bytes, and the strokes that all pictures share. */
#ifndef PERCH_DRAW_CANVAS_H
#define PERCH_DRAW_CANVAS_H

#include <cairo.h>

#include "perch/draw.h"
#include "perch/geometry.h"

typedef uint32_t colour; /* 0xRRGGBB */

enum { INK = 0x26303b, WHITE = 0xffffff, ALARM = 0xe0203c };

typedef struct colour_parts {
    double red, green, blue;
} colour_parts;

colour_parts colour_split(colour rgb);

typedef struct canvas {
    cairo_t *pen;
    perch_picture_format format;
    perch_buffer *bytes;
} canvas;

/* After a success, canvas_close must follow. */
perch_status canvas_open(canvas *sheet, perch_picture_format format, int width, int height,
                         perch_buffer *bytes, perch_error *error);
perch_status canvas_close(canvas *sheet, perch_error *error);

void pen_colour(cairo_t *pen, colour rgb, double opacity);
void pen_fill(cairo_t *pen, colour rgb);
void pen_stroke(cairo_t *pen, colour rgb, double width);
void pen_fill_and_stroke(cairo_t *pen, colour inside, colour edge, double width);

/* These add to the current path. */
void pen_line(cairo_t *pen, double x0, double y0, double x1, double y1);
void pen_oval(cairo_t *pen, double x, double y, double x_radius, double y_radius);
void pen_polygon(cairo_t *pen, const perch_point *points, int count);

/* One line of text, centred on `y` and cut short to fit `room`. `align` is 0 for left, 0.5 for centre and
 * 1 for right. Returns its width. */
double pen_text(cairo_t *pen, const char *text, double x, double y, double align, double room);

#endif
