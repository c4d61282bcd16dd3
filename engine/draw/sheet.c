#include "draw/sheet.h"

#include <math.h>

#include "base/error.h"

enum { GUTTER = 6 };

perch_status sheet_draw(perch_context *context, const sheet_plan *plan, perch_buffer *picture,
                        perch_error *error) {
    const perch_draw_options *options = plan->options;
    const size_t count = plan->count;
    if (count < 1 || count > PERCH_MAX_PANELS)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a picture holds 1 to %d levels, not %zu", PERCH_MAX_PANELS,
                    count);
    if (options->width < 0 || options->width > PERCH_MAX_PICTURE_SIDE || options->columns < 0)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the width or the number of columns is out of range");
    int columns =
        (int)fmin((double)count, options->columns ? options->columns : ceil(sqrt(0.7 * (double)count)));
    int rows = ((int)count + columns - 1) / columns, gutter = count > 1 ? GUTTER : 0;
    int width =
        options->width ? options->width : (int)fmax(plan->narrowest, fmin(plan->widest, 1800.0 / columns));
    int height = (int)fmax(1, width / plan->aspect);
    int sheet_width = columns * (width + gutter) + gutter, panels_height = rows * (height + gutter) + gutter;
    int footer_height = plan->footer ? plan->footer(NULL, plan, sheet_width) : 0;
    canvas sheet;
    TRY(canvas_open(&sheet, options->format, sheet_width, panels_height + footer_height, picture, error));
    pen_colour(sheet.pen, WHITE, 1);
    cairo_paint(sheet.pen);
    int drawn = 0;
    for (; drawn < (int)count && !perch_context_cancelled(context); drawn++) {
        int column = drawn % columns, row = drawn / columns;
        cairo_identity_matrix(sheet.pen);
        cairo_translate(sheet.pen, gutter + column * (width + gutter), gutter + row * (height + gutter));
        plan->paint(sheet.pen, plan, drawn, width, height);
    }
    if (plan->footer) {
        cairo_identity_matrix(sheet.pen);
        cairo_translate(sheet.pen, 0, panels_height);
        plan->footer(sheet.pen, plan, sheet_width);
    }
    TRY(canvas_close(&sheet, error));
    if (drawn == (int)count)
        return PERCH_OK;
    perch_buffer_free(picture);
    return FAIL_CANCELLED(error);
}
