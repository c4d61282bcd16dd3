#include "draw/tiles_art.h"

#include <math.h>

#include "base/number.h"

#define EDGE 0.045

enum { SKIN = 0xf7d2a8, BRASS = 0xf2c230 };

const char *const *perch_look_names(void) {
    static const char *const names[] = {"letter",  "floor",  "wall",   "water",   "crate",  "door",
                                        "key",     "gem",    "player", "monster", "ladder", "rope",
                                        "boulder", "target", "earth",  NULL};
    return names;
}

static void shade(cairo_t *pen, colour rgb, double opacity, double width) {
    pen_colour(pen, rgb, opacity);
    cairo_set_line_width(pen, width);
    cairo_stroke(pen);
}

static void draw_floor(cairo_t *pen, colour body) {
    (void)body;
    cairo_rectangle(pen, 0.015, 0.015, 0.97, 0.97);
    shade(pen, INK, 0.06, 0.03);
}

static void draw_wall(cairo_t *pen, colour body) {
    (void)body;
    for (int course = 0; course < 2; course++) {
        const double top = 0.5 * course, joint = 0.25 + 0.5 * course;
        pen_line(pen, 0.02, top + 0.475, 0.98, top + 0.475);
        pen_line(pen, joint, top + 0.02, joint, top + 0.475);
    }
    shade(pen, INK, 0.4, 0.05);
}

static void draw_water(cairo_t *pen, colour body) {
    (void)body;
    for (int wave = 0; wave < 2; wave++) {
        cairo_move_to(pen, 0.12 + 0.26 * wave, 0.3 + 0.4 * wave);
        cairo_rel_curve_to(pen, 0.17, -0.22, 0.33, 0.22, 0.5, 0);
    }
    shade(pen, WHITE, 0.7, 0.06);
}

static void draw_crate(cairo_t *pen, colour body) {
    cairo_rectangle(pen, 0.12, 0.12, 0.76, 0.76);
    pen_fill_and_stroke(pen, body, INK, EDGE);
    cairo_rectangle(pen, 0.24, 0.24, 0.52, 0.52);
    pen_line(pen, 0.24, 0.76, 0.76, 0.24);
    shade(pen, INK, 0.5, EDGE);
}

static void draw_door(cairo_t *pen, colour body) {
    cairo_move_to(pen, 0.16, 0.93);
    cairo_arc(pen, 0.5, 0.42, 0.34, M_PI, 0);
    cairo_line_to(pen, 0.84, 0.93);
    cairo_close_path(pen);
    pen_fill_and_stroke(pen, body, INK, EDGE);
    pen_line(pen, 0.39, 0.13, 0.39, 0.9);
    pen_line(pen, 0.61, 0.13, 0.61, 0.9);
    shade(pen, INK, 0.35, 0.03);
    pen_oval(pen, 0.69, 0.58, 0.07, 0.07);
    pen_fill(pen, BRASS);
}

static void draw_key(cairo_t *pen, colour body) {
    for (int layer = 0; layer < 2; layer++) {
        pen_oval(pen, 0.32, 0.32, 0.15, 0.15);
        pen_line(pen, 0.44, 0.44, 0.82, 0.82);
        pen_line(pen, 0.78, 0.78, 0.67, 0.89);
        pen_line(pen, 0.63, 0.63, 0.53, 0.73);
        pen_stroke(pen, layer ? body : INK, layer ? 0.1 : 0.1 + 1.6 * EDGE);
    }
}

static void draw_gem(cairo_t *pen, colour body) {
    static const perch_point outline[] = {{0.3, 0.2}, {0.7, 0.2}, {0.88, 0.42}, {0.5, 0.87}, {0.12, 0.42}};
    pen_polygon(pen, outline, COUNT_OF(outline));
    pen_fill_and_stroke(pen, body, INK, EDGE);
    pen_line(pen, 0.2, 0.42, 0.8, 0.42);
    pen_line(pen, 0.4, 0.26, 0.36, 0.42);
    shade(pen, WHITE, 0.7, EDGE);
}

static void draw_eyes(cairo_t *pen, double y, double apart, double radius, colour rgb) {
    pen_oval(pen, 0.5 - apart, y, radius, 1.15 * radius);
    pen_oval(pen, 0.5 + apart, y, radius, 1.15 * radius);
    pen_fill(pen, rgb);
}

/* A traveller in a hooded cloak. */
static void draw_player(cairo_t *pen, colour body) {
    static const perch_point cloak[] = {{0.36, 0.5}, {0.64, 0.5}, {0.82, 0.93}, {0.18, 0.93}};
    pen_polygon(pen, cloak, COUNT_OF(cloak));
    pen_fill_and_stroke(pen, body, INK, EDGE);
    pen_oval(pen, 0.5, 0.35, 0.28, 0.27);
    pen_fill_and_stroke(pen, body, INK, EDGE);
    pen_oval(pen, 0.5, 0.39, 0.19, 0.16);
    pen_fill(pen, SKIN);
    draw_eyes(pen, 0.38, 0.08, 0.035, INK);
}

static void draw_monster(cairo_t *pen, colour body) {
    static const perch_point horns[] = {{0.2, 0.45}, {0.16, 0.1}, {0.5, 0.36}, {0.84, 0.1}, {0.8, 0.45}};
    static const perch_point fangs[] = {{0.33, 0.68}, {0.4, 0.81}, {0.5, 0.68}, {0.6, 0.81}, {0.67, 0.68}};
    pen_polygon(pen, horns, COUNT_OF(horns));
    pen_fill_and_stroke(pen, WHITE, INK, EDGE);
    pen_oval(pen, 0.5, 0.58, 0.38, 0.33);
    pen_fill_and_stroke(pen, body, INK, EDGE);
    draw_eyes(pen, 0.5, 0.15, 0.09, WHITE);
    draw_eyes(pen, 0.52, 0.13, 0.045, INK);
    pen_polygon(pen, fangs, COUNT_OF(fangs));
    pen_fill(pen, WHITE);
}

static void draw_ladder(cairo_t *pen, colour body) {
    pen_line(pen, 0.22, 0.04, 0.22, 0.96);
    pen_line(pen, 0.78, 0.04, 0.78, 0.96);
    pen_line(pen, 0.22, 0.25, 0.78, 0.25);
    pen_line(pen, 0.22, 0.75, 0.78, 0.75);
    pen_stroke(pen, body, 0.12);
}

static void draw_rope(cairo_t *pen, colour body) {
    pen_line(pen, 0.04, 0.2, 0.96, 0.2);
    pen_stroke(pen, body, 0.12);
}

static void draw_boulder(cairo_t *pen, colour body) {
    pen_oval(pen, 0.5, 0.53, 0.42, 0.39);
    pen_fill_and_stroke(pen, body, INK, EDGE);
    cairo_new_sub_path(pen);
    cairo_arc(pen, 0.5, 0.53, 0.26, 1.1 * M_PI, 1.5 * M_PI);
    shade(pen, WHITE, 0.7, 0.07);
}

static void draw_target(cairo_t *pen, colour body) {
    pen_oval(pen, 0.5, 0.5, 0.3, 0.3);
    pen_stroke(pen, body, 0.1);
    pen_oval(pen, 0.5, 0.5, 0.1, 0.1);
    pen_fill(pen, body);
}

static void draw_earth(cairo_t *pen, colour body) {
    (void)body;
    pen_line(pen, 0.2, 0.3, 0.3, 0.3);
    pen_line(pen, 0.65, 0.45, 0.75, 0.45);
    pen_line(pen, 0.35, 0.75, 0.45, 0.75);
    shade(pen, INK, 0.25, 0.07);
}

static const struct {
    colour body;
    bool solid;
    void (*draw)(cairo_t *pen, colour body);
} looks[] = {
    [PERCH_LOOK_LETTER] = {0, true, draw_floor},
    [PERCH_LOOK_FLOOR] = {TILE_FLOOR, true, draw_floor},
    [PERCH_LOOK_WALL] = {0x6c7689, true, draw_wall},
    [PERCH_LOOK_WATER] = {0x5aa9dd, true, draw_water},
    [PERCH_LOOK_CRATE] = {0xcf9a55, false, draw_crate},
    [PERCH_LOOK_DOOR] = {0x9a5b2e, false, draw_door},
    [PERCH_LOOK_KEY] = {BRASS, false, draw_key},
    [PERCH_LOOK_GEM] = {0x3fc9c1, false, draw_gem},
    [PERCH_LOOK_PLAYER] = {0x2f6fdc, false, draw_player},
    [PERCH_LOOK_MONSTER] = {0xd9483b, false, draw_monster},
    [PERCH_LOOK_LADDER] = {0x3d4a5c, false, draw_ladder},
    [PERCH_LOOK_ROPE] = {0x8a6a3a, false, draw_rope},
    [PERCH_LOOK_BOULDER] = {0x9aa0a8, false, draw_boulder},
    [PERCH_LOOK_TARGET] = {0xd9483b, false, draw_target},
    [PERCH_LOOK_EARTH] = {0xb98b5a, true, draw_earth},
};

static perch_look look_of(perch_tile_style style) {
    return (size_t)style.look < COUNT_OF(looks) ? style.look : PERCH_LOOK_LETTER;
}

colour tile_colour(perch_tile_style style, char symbol) {
    static const colour pastels[] = {0xf4b6b0, 0xf8d49a, 0xc9e3a0, 0xa6ddd0, 0xaecbf2, 0xcdbaf0, 0xf0b9dc};
    if (style.colour >= 0)
        return (colour)style.colour & WHITE;
    return look_of(style) == PERCH_LOOK_LETTER ? pastels[(unsigned char)symbol % COUNT_OF(pastels)]
                                               : looks[style.look].body;
}

bool tile_is_solid(perch_tile_style style) {
    return looks[look_of(style)].solid;
}

void tile_draw(cairo_t *pen, perch_tile_style style, char symbol) {
    if (!tile_is_solid(style))
        draw_floor(pen, TILE_FLOOR);
    looks[look_of(style)].draw(pen, tile_colour(style, symbol));
    if (look_of(style) == PERCH_LOOK_LETTER) {
        const colour_parts behind = colour_split(tile_colour(style, symbol));
        cairo_set_font_size(pen, 0.7);
        pen_colour(pen, behind.red + 2 * behind.green + behind.blue < 1.6 ? WHITE : INK, 1);
        pen_text(pen, (const char[]){symbol, 0}, 0.5, 0.5, 0.5, INFINITY);
    }
}
