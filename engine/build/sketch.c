/* A sketch is either solid, and then its holes are holes, or a line drawing, and then its outermost lines
 * hold its inside and the lines within those hold its holes. The thickness of its strokes tells which. */
#include "build/sketch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* These are shares of the drawing's size, which is the geometric mean of its width and height. */
#define THICKEST_LINE 0.055
#define WIDEST_GAP 0.045 /* that a line may have and still be closed */

#define SPECK 0.008   /* of all the ink */
#define MOST_INK 0.45 /* of a line drawing's inside; with more, it is a lattice */

static size_t area_of(const perch_shape *shape) {
    return (size_t)shape->columns * shape->rows;
}

static size_t count_filled(const uint8_t *cells, size_t area) {
    size_t filled = 0;
    for (size_t i = 0; i < area; i++)
        filled += cells[i];
    return filled;
}

bool sketch_crop(perch_shape *shape, int margin) {
    int left = shape->columns, right = -1, top = shape->rows, bottom = -1;
    for (int y = 0; y < shape->rows; y++) {
        for (int x = 0; x < shape->columns; x++) {
            if (!shape->cells[y * shape->columns + x])
                continue;
            left = x < left ? x : left;
            right = x > right ? x : right;
            top = y < top ? y : top;
            bottom = y;
        }
    }
    if (bottom < 0) {
        shape->columns = shape->rows = 0;
        return true;
    }
    perch_shape cut = {right - left + 1 + 2 * margin, bottom - top + 1 + 2 * margin, NULL};
    cut.cells = calloc(area_of(&cut), 1);
    if (!cut.cells)
        return false;
    for (int y = top; y <= bottom; y++)
        memcpy(&cut.cells[(y - top + margin) * cut.columns + margin],
               &shape->cells[y * shape->columns + left], right - left + 1);
    free(shape->cells);
    shape->columns = cut.columns;
    shape->rows = cut.rows;
    shape->cells = cut.cells;
    return true;
}

typedef struct easel {
    int columns, rows;
    size_t area;
    uint8_t *drawing, *seen, *scratch;
    int *queue;
} easel;

/* Along one line of cells, spreads `value` to all within `reach`. */
static void spread_along(const uint8_t *from, uint8_t *to, int count, int stride, int reach, uint8_t value) {
    for (int i = 0, last = -2 * reach - 1; i < count + reach; i++) {
        if (i < count && from[i * stride] == value)
            last = i;
        if (i >= reach)
            to[(i - reach) * stride] = i - last <= 2 * reach ? value : !value;
    }
}

/* Dilation by a square when `value` is 1, and erosion when it is 0. */
static void spread(easel *e, int reach, uint8_t value) {
    for (int y = 0; y < e->rows; y++)
        spread_along(e->drawing + y * e->columns, e->scratch + y * e->columns, e->columns, 1, reach, value);
    for (int x = 0; x < e->columns; x++)
        spread_along(e->scratch + x, e->drawing + x, e->rows, e->columns, reach, value);
}

static size_t perimeter_of(const easel *e) {
    size_t edges = 0;
    for (size_t i = e->columns; i < e->area; i++)
        edges += (e->drawing[i] != e->drawing[i - 1]) + (e->drawing[i] != e->drawing[i - e->columns]);
    return edges;
}

/* Lists in the queue the cells of one colour that join the first, and marks them seen. Ink also joins at
 * corners, so that paper cannot leak through a diagonal line. */
static size_t flood(easel *e, int first) {
    size_t count = 0;
    uint8_t colour = e->drawing[first];
    e->queue[count++] = first;
    e->seen[first] = 1;
    for (size_t next = 0; next < count; next++) {
        int x = e->queue[next] % e->columns, y = e->queue[next] / e->columns;
        for (int i = 0; i < 9; i++) {
            int column = x + i % 3 - 1, row = y + i / 3 - 1, cell = row * e->columns + column;
            bool is_inside = column >= 0 && column < e->columns && row >= 0 && row < e->rows;
            if (is_inside && (colour || i % 2 == 1) && !e->seen[cell] && e->drawing[cell] == colour) {
                e->seen[cell] = 1;
                e->queue[count++] = cell;
            }
        }
    }
    return count;
}

static void remove_specks(easel *e) {
    double least = SPECK * (double)count_filled(e->drawing, e->area);
    memset(e->seen, 0, e->area);
    for (size_t first = 0; first < e->area; first++) {
        size_t count = e->drawing[first] && !e->seen[first] ? flood(e, (int)first) : 0;
        for (size_t i = 0; (double)count < least && i < count; i++)
            e->drawing[e->queue[i]] = 0;
    }
}

/* In reading order, a region is first met just after the region that surrounds it. So each lies one deeper
 * than the cell before its first: the paper outside is at 0, and the inside of the outermost lines at 2. */
static void fill_insides(easel *e) {
    uint8_t *depths = e->scratch;
    memset(e->seen, 0, e->area);
    for (size_t first = 0; first < e->area; first++) {
        size_t count = e->seen[first] ? 0 : flood(e, (int)first);
        for (size_t i = 0; i < count; i++)
            depths[e->queue[i]] = (uint8_t)(first == 0 ? 0 : (depths[first - 1] + 1) % 4);
    }
    for (size_t i = 0; i < e->area; i++)
        e->drawing[i] = depths[i] != 0;
}

/* Whether most of its edge is lost when all that is thinner than a line is taken away. */
static bool is_line_drawing(easel *e, double size) {
    size_t before = perimeter_of(e);
    int reach = (int)lround(THICKEST_LINE * size / 2);
    spread(e, reach, 0);
    spread(e, reach, 1);
    return 2 * perimeter_of(e) < before;
}

static void interpret(easel *e, perch_shape *ink, double size, int reach) {
    memcpy(e->drawing, ink->cells, e->area);
    if (!is_line_drawing(e, size))
        return;
    memcpy(e->drawing, ink->cells, e->area);
    spread(e, reach, 1);
    fill_insides(e);
    spread(e, reach, 0);
    if ((double)count_filled(ink->cells, e->area) < MOST_INK * (double)count_filled(e->drawing, e->area))
        memcpy(ink->cells, e->drawing, e->area);
}

static bool easel_open(easel *e, const perch_shape *shape) {
    size_t area = area_of(shape);
    *e = (easel){0};
    if (area == 0)
        return false;
    *e = (easel){
        shape->columns, shape->rows, area, calloc(3, area), NULL, NULL, calloc(area, sizeof *e->queue)};
    if (!e->drawing || !e->queue)
        return false;
    e->seen = e->drawing + area;
    e->scratch = e->seen + area;
    return true;
}

static void easel_free(easel *e) {
    free(e->drawing);
    free(e->queue);
    *e = (easel){0};
}

bool sketch_interpret(perch_shape *ink) {
    easel e;
    bool has_memory = easel_open(&e, ink);
    if (has_memory) {
        memcpy(e.drawing, ink->cells, e.area);
        remove_specks(&e);
        memcpy(ink->cells, e.drawing, e.area);
    }
    easel_free(&e);
    if (!has_memory || !sketch_crop(ink, 0))
        return false;
    if (ink->rows == 0)
        return true;
    double size = sqrt((double)area_of(ink));
    int reach = (int)lround(WIDEST_GAP * size / 2);
    has_memory = sketch_crop(ink, reach + 1) && easel_open(&e, ink);
    if (has_memory)
        interpret(&e, ink, size, reach);
    easel_free(&e);
    return has_memory;
}
