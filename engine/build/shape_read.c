/* Reading a shape from text art or a PNG. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "build/sketch.h"
#include "perch/file.h"

enum { LARGEST_FILE = 64 << 20, TAB_STOP = 8 };

static bool starts_with(const char *bytes, size_t size, const char *start) {
    return size >= strlen(start) && memcmp(bytes, start, strlen(start)) == 0;
}

/* Finds the size of the art, and fills in the cells if it has them by now. A column is a character. */
static perch_status scan_art(const perch_buffer *text, const char *name, perch_shape *art,
                             perch_error *error) {
    int column = 0, row = 0;
    for (size_t i = 0; i < text->size; i++) {
        unsigned char byte = (unsigned char)text->data[i];
        if (byte == '\n') {
            column = 0;
            row++;
        } else if (byte == '\t') {
            column += TAB_STOP - column % TAB_STOP;
        } else if (byte < ' ' && byte != '\f' && byte != '\x1a') {
            return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d: an outline must be text art or a PNG", name,
                        row + 1);
        } else if (byte == '#' && art->cells) {
            art->cells[row * art->columns + column++] = 1;
        } else if (byte == '#') {
            art->rows = row + 1;
            art->columns = ++column > art->columns ? column : art->columns;
        } else {
            column += (byte & 0xc0) != 0x80;
        }
        if (column > PERCH_MAX_SHAPE_SIDE || art->rows > PERCH_MAX_SHAPE_SIDE)
            return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d: text art may have %d rows and columns at most",
                        name, row + 1, PERCH_MAX_SHAPE_SIDE);
    }
    return PERCH_OK;
}

static perch_status read_art(const perch_buffer *text, const char *name, perch_shape *art,
                             perch_error *error) {
    TRY(scan_art(text, name, art, error));
    if (art->rows == 0 || art->columns == 0)
        return FAIL(error, PERCH_ERROR_FORMAT, "%s: the outline is empty: mark what is filled with #", name);
    art->cells = calloc(art->rows, art->columns);
    return art->cells ? scan_art(text, name, art, error) : FAIL_MEMORY(error);
}

static perch_status read_any(const char *bytes, size_t size, const char *name, perch_shape *shape,
                             perch_error *error) {
    if (starts_with(bytes, size, "\x89PNG")) {
        TRY(sketch_read_png(bytes, size, name, shape, error));
        return sketch_interpret(shape) ? PERCH_OK : FAIL_MEMORY(error);
    }
    if (starts_with(bytes, size, "\xff\xd8\xff") || starts_with(bytes, size, "GIF8") ||
        starts_with(bytes, size, "<?xml") || starts_with(bytes, size, "<svg"))
        return FAIL(error, PERCH_ERROR_FORMAT, "%s: an outline must be text art or a PNG", name);
    perch_buffer text = {0};
    perch_status status = text_decode(bytes, size, name, &text, error);
    if (status == PERCH_OK)
        status = read_art(&text, name, shape, error);
    perch_buffer_free(&text);
    return status;
}

perch_status perch_shape_parse(const char *bytes, size_t size, const char *name, perch_shape *shape,
                               perch_error *error) {
    *shape = (perch_shape){0};
    perch_status status = read_any(bytes, size, name, shape, error);
    if (status == PERCH_OK && !sketch_crop(shape, 0))
        status = FAIL_MEMORY(error);
    if (status == PERCH_OK && shape->rows == 0)
        status = FAIL(error, PERCH_ERROR_FORMAT, "%s: the outline is empty: draw it dark on light", name);
    if (status != PERCH_OK)
        perch_shape_free(shape);
    return status;
}

perch_status perch_shape_load(const char *path, perch_shape *shape, perch_error *error) {
    *shape = (perch_shape){0};
    perch_buffer bytes = {0};
    perch_status status = perch_file_read(path, LARGEST_FILE, &bytes, error);
    if (status == PERCH_OK)
        status = perch_shape_parse(bytes.data, bytes.size, path, shape, error);
    perch_buffer_free(&bytes);
    return status;
}

void perch_shape_free(perch_shape *shape) {
    free(shape->cells);
    *shape = (perch_shape){0};
}
