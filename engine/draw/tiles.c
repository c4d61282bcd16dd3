/* Tile levels as pictures. */
#include <math.h>

#include "base/error.h"
#include "draw/sheet.h"
#include "draw/tiles_art.h"

#define CAPTION_SHARE 0.075 /* of a panel's width */

enum { NARROWEST = 256, TILE_PIXELS = 48, LONGEST_SIDE = 2048, LEAST_DETAILED_PIXELS = 6 };

static perch_tile_style style_of(const perch_tile_panel *panel, char symbol) {
    return panel->styles[(unsigned char)symbol % PERCH_TILE_SYMBOLS];
}

/* Runs of one symbol are filled together. Tiles too small for their details show only their colour. */
static void fill_row(cairo_t *pen, const perch_tile_panel *panel, int row, bool detailed) {
    const char *cells = panel->level.cells + (size_t)row * (size_t)panel->level.columns;
    for (int first = 0, end = 0; first < panel->level.columns; first = end) {
        while (end < panel->level.columns && cells[end] == cells[first])
            end++;
        const perch_tile_style style = style_of(panel, cells[first]);
        cairo_rectangle(pen, first, row, end - first, 1);
        pen_fill(pen, detailed && !tile_is_solid(style) ? TILE_FLOOR : tile_colour(style, cells[first]));
    }
}

static void detail_row(cairo_t *pen, const perch_tile_panel *panel, int row) {
    for (int column = 0; column < panel->level.columns; column++) {
        const char symbol = panel->level.cells[(size_t)row * (size_t)panel->level.columns + (size_t)column];
        cairo_save(pen);
        cairo_translate(pen, column, row);
        tile_draw(pen, style_of(panel, symbol), symbol);
        cairo_restore(pen);
    }
}

static void draw_panel(cairo_t *pen, const sheet_plan *plan, int index, int width, int height) {
    const perch_tile_panel *panel = (const perch_tile_panel *)plan->panels + index;
    const double band = panel->caption ? floor(fmin(CAPTION_SHARE * width, height / 2.0)) : 0;
    const double fitting = fmin((double)width / panel->level.columns, (height - band) / panel->level.rows);
    const bool detailed = fitting >= LEAST_DETAILED_PIXELS;
    const double side = detailed ? floor(fitting) : fitting; /* whole pixels leave no seams */
    const double left = floor((width - side * panel->level.columns) / 2);
    if (panel->caption) {
        cairo_set_font_size(pen, fmax(1, fmin(0.62 * band, 20)));
        pen_colour(pen, INK, 1);
        pen_text(pen, panel->caption, left, band / 2, 0, width - left);
    }
    cairo_save(pen);
    cairo_translate(pen, left, band);
    cairo_scale(pen, side, side);
    if (!detailed)
        cairo_set_antialias(pen, CAIRO_ANTIALIAS_NONE);
    for (int row = 0; row < panel->level.rows; row++) {
        fill_row(pen, panel, row, detailed);
        if (detailed)
            detail_row(pen, panel, row);
    }
    cairo_restore(pen);
}

perch_status perch_draw_tiles(perch_context *context, const perch_tile_panel *panels, size_t count,
                              const perch_draw_options *options, perch_buffer *picture, perch_error *error) {
    double columns = 1, tallness = 0;
    for (size_t i = 0; i < count; i++) {
        const perch_tiles *level = &panels[i].level;
        if (level->rows < 1 || level->columns < 1)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "level %zu has no tiles", i + 1);
        columns = fmax(columns, level->columns);
        tallness =
            fmax(tallness, (double)level->rows / level->columns + (panels[i].caption ? CAPTION_SHARE : 0));
    }
    tallness = fmin(tallness, PERCH_MAX_PICTURE_SIDE);
    const int widest = (int)fmax(1, fmin(TILE_PIXELS * columns, LONGEST_SIDE / fmax(1, tallness)));
    const int narrowest = (int)fmin(NARROWEST, widest);

    /* The slack keeps rounding from taking a pixel off the height, and so off every tile. */
    const sheet_plan plan = {panels,    count,  options,    1 / (tallness + 1e-9),
                             narrowest, widest, draw_panel, NULL};
    return sheet_draw(context, &plan, picture, error);
}
