/* A picture of one panel, or a contact sheet of several. */
#ifndef PERCH_DRAW_SHEET_H
#define PERCH_DRAW_SHEET_H

#include "draw/canvas.h"

typedef struct sheet_plan {
    const void *panels;
    size_t count;
    const perch_draw_options *options;
    double aspect;         /* a panel's width over its height */
    int narrowest, widest; /* a panel's width, when the options leave it open */

    /* The origin is at the panel's top left corner. */
    void (*paint)(cairo_t *pen, const struct sheet_plan *plan, int index, int width, int height);

    /* Optional: a strip under the panels. Given no pen, it only says how high the strip must be. */
    int (*footer)(cairo_t *pen, const struct sheet_plan *plan, int width);
} sheet_plan;

perch_status sheet_draw(perch_context *context, const sheet_plan *plan, perch_buffer *picture,
                        perch_error *error);

#endif
