/* A level as text. A character is two square dots, one above the other. */
#include <math.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/error.h"
#include "perch/draw.h"
#include "perch/geometry.h"

#define FINEST_DOT 0.11 /* half the thinnest block */

/* Blocks come first, by material. Later looks win where two share a character. */
typedef enum look { SKY, LAND, BLOCK, PIG = BLOCK + PERCH_MATERIAL_COUNT, TNT, LOOK_COUNT } look;

/* Two of the 256 standard colours each, so that neighbours can be told apart. */
static const struct {
    char letter;
    int shades[2];
} looks[LOOK_COUNT] = {{' ', {0, 0}},    {'%', {94, 94}}, {'=', {179, 173}}, {'#', {247, 243}},
                       {'+', {117, 75}}, {'@', {76, 40}}, {'!', {196, 160}}};

typedef struct dot {
    unsigned char look, shade;
} dot;

typedef struct grid {
    dot *dots; /* row by row from the top */
    int width, height;
    double left, top, step;
} grid;

static look look_of(const perch_piece *piece) {
    static const look kinds[PERCH_KIND_COUNT] = {BLOCK, PIG, TNT, LAND};
    return (look)(kinds[perch_type_kind(piece->type)] + (int)piece->material);
}

/* Anything within half a rest gap counts, so that stacks have no seams. */
static bool covers(const perch_outline *outline, double x, double y) {
    double r = PERCH_REST_GAP / 2;
    perch_outline speck = {4, {{x - r, y - r}, {x + r, y - r}, {x + r, y + r}, {x - r, y + r}}};
    return perch_outline_depth(outline, &speck) >= 0;
}

static int clamped(double value, int count) {
    return (int)fmax(0, fmin(count - 1, value));
}

static void paint(const grid *g, const perch_piece *piece, int shade) {
    perch_outline outline = perch_piece_outline(piece);
    perch_box box = perch_outline_bounds(&outline);
    dot mark = {(unsigned char)look_of(piece), (unsigned char)shade};
    int right = clamped((box.right - g->left) / g->step, g->width);
    int bottom = clamped((g->top - box.bottom) / g->step, g->height);
    for (int row = clamped((g->top - box.top) / g->step, g->height); row <= bottom; row++)
        for (int column = clamped((box.left - g->left) / g->step, g->width); column <= right; column++)
            if (covers(&outline, g->left + (column + 0.5) * g->step, g->top - (row + 0.5) * g->step))
                g->dots[row * g->width + column] = mark;
    /* However coarse the grid, nothing movable is lost between its dots. */
    if (piece->type != PERCH_PLATFORM && piece->y > PERCH_GROUND_Y) {
        int row = clamped((g->top - piece->y) / g->step, g->height);
        dot *centre = &g->dots[row * g->width + clamped((piece->x - g->left) / g->step, g->width)];
        *centre = centre->look < mark.look ? mark : *centre;
    }
}

static int colour_of(dot d) {
    return looks[d.look].shades[d.shade];
}

/* The sky is the terminal's own background. */
static void write_coloured(perch_buffer *text, dot upper, dot lower, int in_force[2]) {
    int ink = colour_of(upper.look == SKY ? lower : upper), paper = upper.look == SKY ? 0 : colour_of(lower);
    if (ink != in_force[0] || paper != in_force[1]) {
        buffer_text(text, "\033[0");
        if (ink)
            buffer_format(text, ";38;5;%d", ink);
        if (paper)
            buffer_format(text, ";48;5;%d", paper);
        buffer_text(text, "m");
    }
    in_force[0] = ink;
    in_force[1] = paper;
    buffer_text(text, upper.look != SKY ? "\u2580" : lower.look != SKY ? "\u2584" : " ");
}

static void write_line(perch_buffer *text, const dot *upper, int width, bool coloured) {
    const dot *lower = upper + width;
    int in_force[2] = {0, 0};
    while (width > 0 && upper[width - 1].look == SKY && lower[width - 1].look == SKY)
        width--;
    for (int i = 0; i < width; i++) {
        if (coloured)
            write_coloured(text, upper[i], lower[i], in_force);
        else
            buffer_append(text, &looks[upper[i].look > lower[i].look ? upper[i].look : lower[i].look].letter,
                          1);
    }
    buffer_text(text, in_force[0] ? "\033[0m\n" : "\n");
}

perch_status perch_draw_text(const perch_level *level, int columns, int rows, bool coloured,
                             perch_buffer *text, perch_error *error) {
    if (columns < 8 || columns > PERCH_MAX_TEXT_COLUMNS || rows < 2 || rows > PERCH_MAX_TEXT_COLUMNS)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "text needs 8 to %d columns and 2 to %d rows",
                    PERCH_MAX_TEXT_COLUMNS, PERCH_MAX_TEXT_COLUMNS);
    perch_box box;
    if (!perch_level_bounds(level, true, &box))
        box = (perch_box){-2, PERCH_GROUND_Y, 2, PERCH_GROUND_Y};
    double width = box.right - box.left, height = fmax(0, box.top - PERCH_GROUND_Y);
    grid g = {.step = fmax(FINEST_DOT, fmax(width / (columns - 2), height / (2 * rows - 2)))};
    g.width = (int)fmin(columns, ceil(width / g.step) + 2);
    g.height = 2 * (int)fmin(rows, ceil(height / g.step / 2) + 1);
    g.left = box.left - g.step;
    g.top = PERCH_GROUND_Y + (g.height - 2) * g.step;
    g.dots = calloc((size_t)g.width * g.height, sizeof *g.dots);
    if (!g.dots)
        return FAIL_MEMORY(error);
    for (int i = (g.height - 2) * g.width; i < g.height * g.width; i++)
        g.dots[i].look = LAND;
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < perch_level_size(level); i++)
            if ((perch_level_pieces(level)[i].type == PERCH_PLATFORM) == (pass == 0))
                paint(&g, &perch_level_pieces(level)[i], (int)(i % 2));
    for (int row = 0; row < g.height; row += 2)
        write_line(text, g.dots + row * g.width, g.width, coloured);
    free(g.dots);
    return buffer_finish(text, error);
}
