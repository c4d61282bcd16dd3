/* Tile levels as pictures. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "draw/sheet.h"
#include "draw/tiles_art.h"

#define CAPTION_SHARE 0.075 /* of a panel's width */

#define LONGEST_SIDE (PERCH_MAX_PICTURE_SIDE - 512.0) /* leaves room for a key */

/* In pixels. SPARE is a panel's caption and gutter. */
enum { TILE_PIXELS = 48, READABLE_PIXELS = 12, LEAST_DETAILED_PIXELS = 6, SCREEN_PIXELS = 1800 };
enum { TALLEST_CAPTION = 28, SPARE = TALLEST_CAPTION + 8 };
enum { NARROWEST = 256, SWATCH = 24, KEY_GAP = 6, LETTER_WIDTH = 7, LONGEST_LABEL = 64 };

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

/* All panels have one size of tile, which lets the widest and the tallest level fit. */
typedef struct tile_sheet {
    sheet_plan plan;
    const char *const *names;
    const perch_tile_panel *users[PERCH_TILE_SYMBOLS]; /* the first panel that has each symbol */
    int rows, columns;
    bool has_captions;
} tile_sheet;

static double caption_height(const tile_sheet *sheet, double width) {
    return sheet->has_captions ? floor(fmin(CAPTION_SHARE * width, TALLEST_CAPTION)) : 0;
}

static void draw_panel(cairo_t *pen, const sheet_plan *plan, int index, int width, int height) {
    const tile_sheet *sheet = (const tile_sheet *)plan;
    const perch_tile_panel *panel = (const perch_tile_panel *)plan->panels + index;
    const double band = fmin(caption_height(sheet, width), height - 1);
    const double fitting = fmin((double)width / sheet->columns, (height - band) / sheet->rows);
    const bool detailed = fitting >= LEAST_DETAILED_PIXELS;
    const double side = detailed ? floor(fitting) : fitting; /* whole pixels leave no seams */
    const double left = floor((width - side * sheet->columns) / 2);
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

static void draw_entry(cairo_t *pen, const tile_sheet *sheet, int symbol, int left, int top, int room) {
    const perch_tile_style style = sheet->users[symbol]->styles[symbol];
    cairo_save(pen);
    cairo_translate(pen, left, top);
    cairo_scale(pen, SWATCH, SWATCH);
    cairo_rectangle(pen, 0, 0, 1, 1);
    pen_fill(pen, tile_is_solid(style) ? tile_colour(style, (char)symbol) : TILE_FLOOR);
    tile_draw(pen, style, (char)symbol);
    cairo_restore(pen);
    char label[LONGEST_LABEL];
    const bool is_nameless = sheet->names[symbol][0] == symbol && sheet->names[symbol][1] == 0;
    snprintf(label, sizeof label, "%c  %s", symbol, is_nameless ? "" : sheet->names[symbol]);
    cairo_set_font_size(pen, 13);
    pen_colour(pen, INK, 1);
    pen_text(pen, label, left + SWATCH + KEY_GAP, top + SWATCH / 2.0, 0, room - SWATCH - KEY_GAP);
}

/* Each tile that occurs, with its symbol and name, in lines across the sheet. */
static int draw_key(cairo_t *pen, const sheet_plan *plan, int width) {
    const tile_sheet *sheet = (const tile_sheet *)plan;
    if (!sheet->names || width < NARROWEST)
        return 0;
    int left = KEY_GAP, top = KEY_GAP;
    for (int symbol = 0; symbol < PERCH_TILE_SYMBOLS; symbol++) {
        if (!sheet->users[symbol] || !sheet->names[symbol])
            continue;
        const double letters = 5 + (double)strlen(sheet->names[symbol]);
        const int room = (int)fmin(NARROWEST - KEY_GAP, SWATCH + KEY_GAP + LETTER_WIDTH * letters);
        if (left + room > width) {
            left = KEY_GAP;
            top += SWATCH + KEY_GAP;
        }
        if (pen)
            draw_entry(pen, sheet, symbol, left, top, room);
        left += room;
    }
    return top + SWATCH + KEY_GAP;
}

/* A sheet is about as wide as a screen, but tiles stay readable for as long as the picture's limit allows. */
static void choose_layout(const tile_sheet *sheet, size_t count, perch_draw_options *options) {
    const double tallness = (double)sheet->rows / sheet->columns, panels = fmax(1, (double)count);
    if (!options->columns)
        options->columns = (int)fmax(1, fmin(panels, round(sqrt(1.3 * panels * tallness))));
    if (options->width)
        return;
    const double across = fmax(1, fmin(panels, options->columns)), down = ceil(panels / across);
    const double wanted =
        fmin(SCREEN_PIXELS / (across * sheet->columns), (double)SCREEN_PIXELS / sheet->rows);
    const double most =
        fmin((LONGEST_SIDE / across - SPARE) / sheet->columns, (LONGEST_SIDE / down - SPARE) / sheet->rows);
    const double side = fmin(most, fmax(READABLE_PIXELS, fmin(TILE_PIXELS, wanted)));
    options->width = (int)fmax(1, (side >= 1 ? floor(side) : side) * sheet->columns);
}

perch_status perch_draw_tiles_with_key(perch_context *context, const perch_tile_panel *panels, size_t count,
                                       const char *const *names, const perch_draw_options *options,
                                       perch_buffer *picture, perch_error *error) {
    tile_sheet sheet = {.names = names, .rows = 1, .columns = 1};
    for (size_t i = 0; i < count; i++) {
        const perch_tiles *level = &panels[i].level;
        if (level->rows < 1 || level->columns < 1)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "level %zu has no tiles", i + 1);
        sheet.rows = level->rows > sheet.rows ? level->rows : sheet.rows;
        sheet.columns = level->columns > sheet.columns ? level->columns : sheet.columns;
        sheet.has_captions |= panels[i].caption != NULL;
        for (size_t cell = 0; cell < (size_t)level->rows * (size_t)level->columns; cell++)
            if (!sheet.users[(unsigned char)level->cells[cell] % PERCH_TILE_SYMBOLS])
                sheet.users[(unsigned char)level->cells[cell] % PERCH_TILE_SYMBOLS] = &panels[i];
    }
    perch_draw_options layout = *options;
    choose_layout(&sheet, count, &layout);
    const double width = fmax(1, layout.width);
    const double height =
        fmin(width * sheet.rows / sheet.columns, LONGEST_SIDE) + caption_height(&sheet, width);

    /* The slack keeps rounding from taking a pixel off the height, and so off every tile. */
    sheet.plan = (sheet_plan){panels, count, &layout, width / (height + 1e-6), 1, 1, draw_panel, draw_key};
    return sheet_draw(context, &sheet.plan, picture, error);
}

perch_status perch_draw_tiles(perch_context *context, const perch_tile_panel *panels, size_t count,
                              const perch_draw_options *options, perch_buffer *picture, perch_error *error) {
    return perch_draw_tiles_with_key(context, panels, count, NULL, options, picture, error);
}
