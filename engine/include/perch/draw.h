/* Pictures of levels and charts, as PNG or SVG, and levels as text for a terminal. */
#ifndef PERCH_DRAW_H
#define PERCH_DRAW_H

#include "perch/context.h"
#include "perch/level.h"

enum { PERCH_MAX_PICTURE_SIDE = 16384, PERCH_MAX_PANELS = 1000 };

typedef enum perch_picture_format { PERCH_PNG, PERCH_SVG } perch_picture_format;

/* "png" and "svg", then NULL. */
PERCH_API const char *const *perch_picture_format_names(void);

/* What became of a piece when its level was left to settle. */
typedef struct perch_ending {
    double x, y, rotation;
    bool fell, broken;
} perch_ending;

typedef struct perch_panel {
    const perch_level *level;
    const char *caption;         /* or NULL */
    const perch_ending *endings; /* one for each piece, or NULL */
} perch_panel;

typedef struct perch_draw_options {
    perch_picture_format format;
    int width;   /* of one panel, in pixels; 0 suits the number of panels */
    int columns; /* 0 suits the number of panels */
    bool crop;   /* fill each panel with its pieces, and leave the slingshot out */
} perch_draw_options;

PERCH_API perch_draw_options perch_draw_default_options(void);

/* Several panels make a contact sheet. */
PERCH_API perch_status perch_draw_levels(perch_context *context, const perch_panel *panels, size_t count,
                                         const perch_draw_options *options, perch_buffer *picture,
                                         perch_error *error);

/* A place where a bird was, in the shot of this number. */
typedef struct perch_path_dot {
    double x, y;
    perch_bird bird;
    int shot;
} perch_path_dot;

/* The dots of one shot come together. */
typedef struct perch_paths {
    const perch_path_dot *dots;
    size_t count;
} perch_paths;

/* As perch_draw_levels, with the paths of each panel's birds. */
PERCH_API perch_status perch_draw_plays(perch_context *context, const perch_panel *panels,
                                        const perch_paths *paths, size_t count,
                                        const perch_draw_options *options, perch_buffer *picture,
                                        perch_error *error);

/* A PNG of one thing on a clear square whose side is PERCH_SPRITE_SIDE units, with its origin in the middle.
 * `name` is that of a movable type or a bird, or "Slingshot". */
#define PERCH_SPRITE_SIDE 2.2
PERCH_API perch_status perch_draw_sprite(const char *name, perch_material material, int pixels,
                                         perch_buffer *picture, perch_error *error);

enum { PERCH_MAX_TEXT_COLUMNS = 1000 };

/* At most `columns` wide and `rows` high. With colour it is UTF-8 with ANSI codes, and otherwise ASCII. */
PERCH_API perch_status perch_draw_text(const perch_level *level, int columns, int rows, bool coloured,
                                       perch_buffer *text, perch_error *error);

/* ---- Charts ---- */

/* A point that is not finite is left out. */
typedef struct perch_series {
    const char *name; /* for the legend, or NULL */
    const double *x, *y;
    size_t count;
    bool scatter; /* dots, not a line */
} perch_series;

/* What every chart has. Each text may be NULL. */
typedef struct perch_chart {
    perch_picture_format format;
    int width, height;
    const char *title, *x_label, *y_label;
    bool log_y;
} perch_chart;

PERCH_API perch_chart perch_chart_default(void);

PERCH_API perch_status perch_draw_chart(const perch_chart *chart, const perch_series *series, size_t count,
                                        perch_buffer *picture, perch_error *error);

typedef struct perch_heatmap {
    const double *cells; /* row by row from the bottom; NAN is an empty cell */
    size_t columns, rows;
    double x_low, x_high, y_low, y_high;
} perch_heatmap;

PERCH_API perch_status perch_draw_heatmap(const perch_chart *chart, const perch_heatmap *heatmap,
                                          perch_buffer *picture, perch_error *error);

#endif
