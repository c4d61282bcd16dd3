/* The dark pixels of a PNG, as it would look on white paper. */
#include <cairo.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/error.h"
#include "build/sketch.h"

enum { SIZE_AT = 16, MOST_PIXELS = 25000000, LONGEST_SIDE = 32767, WORKING_SIDE = 800, LEAST_CONTRAST = 40 };

static cairo_status_t take_bytes(void *closure, unsigned char *into, unsigned int size) {
    byte_reader *reader = closure;
    reader_take(reader, into, size);
    return reader->failed ? CAIRO_STATUS_READ_ERROR : CAIRO_STATUS_SUCCESS;
}

static uint64_t big_endian_at(const char *bytes) {
    const unsigned char *at = (const unsigned char *)bytes;
    return (uint64_t)at[0] << 24 | (uint64_t)at[1] << 16 | (uint64_t)at[2] << 8 | at[3];
}

/* Cairo gives one of several formats, so the picture is painted onto one that is known. */
static cairo_surface_t *on_white(cairo_surface_t *picture, int width, int height) {
    cairo_surface_t *paper = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    cairo_t *pen = cairo_create(paper);
    cairo_set_source_rgb(pen, 1, 1, 1);
    cairo_paint(pen);
    cairo_set_source_surface(pen, picture, 0, 0);
    cairo_paint(pen);
    cairo_destroy(pen);
    cairo_surface_flush(paper);
    return paper;
}

/* Each cell gets the darkest of its pixels, so that thin lines survive. */
static void measure_darkness(cairo_surface_t *paper, int scale, perch_shape *ink) {
    const unsigned char *data = cairo_image_surface_get_data(paper);
    int width = cairo_image_surface_get_width(paper), stride = cairo_image_surface_get_stride(paper);
    for (int y = 0; y < cairo_image_surface_get_height(paper); y++) {
        const uint32_t *row = (const uint32_t *)(data + (size_t)y * stride);
        for (int x = 0; x < width; x++) {
            uint32_t light = (3 * (row[x] >> 16 & 255) + 6 * (row[x] >> 8 & 255) + (row[x] & 255)) / 10;
            uint8_t *cell = &ink->cells[y / scale * ink->columns + x / scale];
            if (255 - light > *cell)
                *cell = (uint8_t)(255 - light);
        }
    }
}

/* Otsu's threshold: the one that puts the most variance between the two classes. It finds pencil on grey
 * paper as well as black on white. A picture of one shade is dark or light as a whole. */
static int find_threshold(const uint8_t *darkness, size_t area) {
    double counts[256] = {0}, total = 0, light = 0, light_total = 0, best = 0;
    for (size_t i = 0; i < area; i++) {
        counts[darkness[i]]++;
        total += darkness[i];
    }
    int threshold = 127;
    for (int shade = 0; shade < 255; shade++) {
        light += counts[shade];
        light_total += shade * counts[shade];
        double dark = (double)area - light;
        double contrast = light > 0 && dark > 0 ? (total - light_total) / dark - light_total / light : 0;
        if (contrast >= LEAST_CONTRAST && light * dark * contrast * contrast > best) {
            best = light * dark * contrast * contrast;
            threshold = shade;
        }
    }
    return threshold;
}

static bool mark_ink(cairo_surface_t *picture, perch_shape *ink) {
    int width = cairo_image_surface_get_width(picture), height = cairo_image_surface_get_height(picture);
    int scale = ((width > height ? width : height) + WORKING_SIDE - 1) / WORKING_SIDE;
    *ink = (perch_shape){(width + scale - 1) / scale, (height + scale - 1) / scale, NULL};
    size_t area = (size_t)ink->columns * ink->rows;
    ink->cells = calloc(area, 1);
    cairo_surface_t *paper = on_white(picture, width, height);
    bool has_memory = ink->cells && cairo_surface_status(paper) == CAIRO_STATUS_SUCCESS;
    if (has_memory) {
        measure_darkness(paper, scale, ink);
        int threshold = find_threshold(ink->cells, area);
        for (size_t i = 0; i < area; i++)
            ink->cells[i] = ink->cells[i] > threshold;
    }
    cairo_surface_destroy(paper);
    return has_memory;
}

perch_status sketch_read_png(const char *bytes, size_t size, const char *name, perch_shape *ink,
                             perch_error *error) {
    if (size >= SIZE_AT + 8) {
        uint64_t width = big_endian_at(bytes + SIZE_AT), height = big_endian_at(bytes + SIZE_AT + 4);
        if (width * height > MOST_PIXELS || width > LONGEST_SIDE || height > LONGEST_SIDE)
            return FAIL(error, PERCH_ERROR_FORMAT,
                        "%s: a sketch may have %d pixels, and %d on a side, at most", name, MOST_PIXELS,
                        LONGEST_SIDE);
    }
    byte_reader reader = {.next = bytes, .left = size};
    cairo_surface_t *picture = cairo_image_surface_create_from_png_stream(take_bytes, &reader);
    perch_status status = PERCH_OK;
    if (cairo_surface_status(picture) != CAIRO_STATUS_SUCCESS)
        status = FAIL(error, PERCH_ERROR_FORMAT, "%s: the PNG is damaged or cut short", name);
    else if (!mark_ink(picture, ink))
        status = FAIL_MEMORY(error);
    cairo_surface_destroy(picture);
    return status;
}
