/* An outline is refused with its name, or is a cropped shape within the limits.
 *
 * A PNG's checksums would keep nearly all changes from the code that interprets a sketch. So an input that
 * starts with SKETCH is a width and then a byte for each pixel, and the harness makes the PNG. */
#include <cairo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "perch/shape.h"
#include "support.h"

enum { SKETCH = 1, FIRST_PIXEL = 2 };

static bool any_filled(const uint8_t *cells, int count, int stride) {
    for (int i = 0; i < count; i++)
        if (cells[(size_t)i * (size_t)stride])
            return true;
    return false;
}

static void read_outline(const char *bytes, size_t size) {
    perch_shape shape;
    perch_error error;
    if (perch_shape_parse(bytes, size, "input", &shape, &error) != PERCH_OK) {
        fuzz_expect_refusal(&error, "input");
        return;
    }
    const int columns = shape.columns, rows = shape.rows;
    EXPECT(columns > 0 && columns <= PERCH_MAX_SHAPE_SIDE && rows > 0 && rows <= PERCH_MAX_SHAPE_SIDE);
    const uint8_t *last_row = shape.cells + (size_t)(rows - 1) * (size_t)columns;
    EXPECT(any_filled(shape.cells, columns, 1) && any_filled(last_row, columns, 1));
    EXPECT(any_filled(shape.cells, rows, columns) && any_filled(shape.cells + columns - 1, rows, columns));
    perch_shape_free(&shape);
}

static cairo_status_t append(void *stream, const unsigned char *bytes, unsigned size) {
    return fwrite(bytes, 1, size, stream) == size ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

static void read_as_sketch(const uint8_t *shades, int width, int height) {
    cairo_surface_t *picture = cairo_image_surface_create(CAIRO_FORMAT_A8, width, height);
    unsigned char *row = cairo_image_surface_get_data(picture);
    for (int y = 0; y < height; y++, shades += width, row += cairo_image_surface_get_stride(picture))
        memcpy(row, shades, (size_t)width);
    cairo_surface_mark_dirty(picture);
    char *png = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&png, &size);
    EXPECT(stream && cairo_surface_write_to_png_stream(picture, append, stream) == CAIRO_STATUS_SUCCESS);
    fclose(stream);
    cairo_surface_destroy(picture);
    read_outline(png, size);
    free(png);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > FIRST_PIXEL && data[0] == SKETCH && data[1] > 0 && size - FIRST_PIXEL >= data[1])
        read_as_sketch(data + FIRST_PIXEL, data[1], (int)((size - FIRST_PIXEL) / data[1]));
    else
        read_outline((const char *)data, size);
    return 0;
}
