/* Pictures of levels, as PNG or SVG. */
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

#endif
