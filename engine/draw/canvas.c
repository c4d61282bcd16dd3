#include "draw/canvas.h"

#include <cairo-svg.h>
#include <libxml/xmlstring.h>
#include <math.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"

enum { LONGEST_TEXT = 256 };

const char *const *perch_picture_format_names(void) {
    static const char *const names[] = {"png", "svg", NULL};
    return names;
}

static cairo_status_t collect(void *closure, const unsigned char *data, unsigned int size) {
    perch_buffer *bytes = closure;
    buffer_append(bytes, data, size);
    return bytes->failed ? CAIRO_STATUS_NO_MEMORY : CAIRO_STATUS_SUCCESS;
}

perch_status canvas_open(canvas *sheet, perch_picture_format format, int width, int height,
                         perch_buffer *bytes, perch_error *error) {
    if (width < 1 || height < 1 || width > PERCH_MAX_PICTURE_SIDE || height > PERCH_MAX_PICTURE_SIDE)
        return FAIL(error, PERCH_ERROR_ARGUMENT,
                    "the picture would be %d by %d pixels; the limit is %d a side", width, height,
                    PERCH_MAX_PICTURE_SIDE);
    cairo_surface_t *surface;
    if (format == PERCH_SVG) {
        surface = cairo_svg_surface_create_for_stream(collect, bytes, width, height);
        cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PX);
    } else {
        surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    }
    *sheet = (canvas){cairo_create(surface), format, bytes};
    cairo_surface_destroy(surface);
    cairo_set_line_join(sheet->pen, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_cap(sheet->pen, CAIRO_LINE_CAP_ROUND);
    return PERCH_OK;
}

/* Cairo numbers its surfaces across the process, which would make equal pictures differ. */
static void forget_surface_number(perch_buffer *svg) {
    static const char label[] = "<g id=\"surface";
    char *number = svg->data ? strstr(svg->data, label) : NULL;
    if (!number)
        return;
    number += strlen(label);
    size_t digits = strspn(number, "0123456789");
    memmove(number, number + digits, svg->size - (size_t)(number - svg->data) - digits);
    buffer_truncate(svg, svg->size - digits);
}

perch_status canvas_close(canvas *sheet, perch_error *error) {
    cairo_surface_t *surface = cairo_get_target(sheet->pen);
    cairo_status_t status = cairo_status(sheet->pen);
    if (status == CAIRO_STATUS_SUCCESS && sheet->format == PERCH_PNG)
        status = cairo_surface_write_to_png_stream(surface, collect, sheet->bytes);
    cairo_surface_finish(surface);
    cairo_destroy(sheet->pen);
    TRY(buffer_finish(sheet->bytes, error));
    if (status != CAIRO_STATUS_SUCCESS) {
        perch_buffer_free(sheet->bytes);
        return FAIL(error, PERCH_ERROR_FAILED, "cannot draw: %s", cairo_status_to_string(status));
    }
    if (sheet->format == PERCH_SVG)
        forget_surface_number(sheet->bytes);
    return PERCH_OK;
}

colour_parts colour_split(colour rgb) {
    return (colour_parts){(rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0};
}

void pen_colour(cairo_t *pen, colour rgb, double opacity) {
    colour_parts parts = colour_split(rgb);
    cairo_set_source_rgba(pen, parts.red, parts.green, parts.blue, opacity);
}

void pen_fill(cairo_t *pen, colour rgb) {
    pen_colour(pen, rgb, 1);
    cairo_fill(pen);
}

void pen_stroke(cairo_t *pen, colour rgb, double width) {
    pen_colour(pen, rgb, 1);
    cairo_set_line_width(pen, width);
    cairo_stroke(pen);
}

void pen_fill_and_stroke(cairo_t *pen, colour inside, colour edge, double width) {
    pen_colour(pen, inside, 1);
    cairo_fill_preserve(pen);
    pen_stroke(pen, edge, width);
}

void pen_line(cairo_t *pen, double x0, double y0, double x1, double y1) {
    cairo_move_to(pen, x0, y0);
    cairo_line_to(pen, x1, y1);
}

void pen_oval(cairo_t *pen, double x, double y, double x_radius, double y_radius) {
    cairo_save(pen);
    cairo_translate(pen, x, y);
    cairo_scale(pen, x_radius, y_radius);
    cairo_new_sub_path(pen);
    cairo_arc(pen, 0, 0, 1, 0, 2 * M_PI);
    cairo_close_path(pen);
    cairo_restore(pen);
}

void pen_polygon(cairo_t *pen, const perch_point *points, int count) {
    cairo_new_sub_path(pen);
    for (int i = 0; i < count; i++)
        cairo_line_to(pen, points[i].x, points[i].y);
    cairo_close_path(pen);
}

/* How many bytes the next character has, or 0 for one that Cairo would refuse or cannot show. */
static int printable_size(const char *text) {
    static const int least[] = {0, ' ', 0xa0, 0x800, 0x10000};
    int size = (int)strnlen(text, 4), code = xmlGetUTF8Char((const unsigned char *)text, &size);
    bool reserved = (code >= 0xd800 && code < 0xe000) || (code >= 0xfdd0 && code < 0xfdf0) ||
                    (code & 0xfffe) == 0xfffe || code > 0x10ffff;
    return code < least[size] || reserved || (text[0] & 0xc0) == 0x80 ? 0 : size;
}

static size_t copy_printable(const char *text, char line[LONGEST_TEXT]) {
    size_t length = 0;
    while (*text && length + 8 < LONGEST_TEXT) {
        int size = printable_size(text), step = size ? size : 1;
        memcpy(line + length, size ? text : "?", step);
        length += step;
        text += step;
    }
    line[length] = 0;
    return length;
}

double pen_text(cairo_t *pen, const char *text, double x, double y, double align, double room) {
    char line[LONGEST_TEXT];
    size_t length = copy_printable(text, line);
    cairo_text_extents_t extents;
    for (cairo_text_extents(pen, line, &extents); extents.x_advance > room && length > 0;) {
        do
            length--;
        while (length > 0 && (line[length] & 0xc0) == 0x80);
        memcpy(line + length, "...", sizeof "...");
        cairo_text_extents(pen, line, &extents);
    }
    cairo_matrix_t font;
    cairo_get_font_matrix(pen, &font);
    cairo_move_to(pen, x - align * extents.x_advance, y + 0.36 * font.yy);
    cairo_show_text(pen, line);
    cairo_new_path(pen);
    return extents.x_advance;
}
