/* Where birds flew: dots in each bird's colour, and the number of each shot at the top of its path. */
#include <stdio.h>

#include "draw/art.h"

#define DOT_RADIUS 0.055
#define BADGE_RADIUS 0.27

static void badge(cairo_t *pen, const perch_path_dot *at) {
    char number[16];
    snprintf(number, sizeof number, "%d", at->shot);
    pen_oval(pen, at->x, at->y, BADGE_RADIUS, BADGE_RADIUS);
    pen_fill_and_stroke(pen, art_bird_colour(at->bird), INK, ART_EDGE);
    cairo_save(pen);
    cairo_translate(pen, at->x, at->y);
    cairo_scale(pen, 0.02, -0.02); /* text is drawn at a size that fonts are made for, and upright */
    cairo_set_font_size(pen, 18);
    pen_colour(pen, at->bird == PERCH_BIRD_BLACK || at->bird == PERCH_BIRD_RED ? WHITE : INK, 1);
    pen_text(pen, number, 0, 0, 0.5, 100);
    cairo_restore(pen);
}

void art_paths(cairo_t *pen, const perch_paths *paths) {
    const perch_path_dot *dots = paths->dots;
    for (size_t i = 0; i < paths->count; i++) {
        pen_oval(pen, dots[i].x, dots[i].y, DOT_RADIUS, DOT_RADIUS);
        pen_fill_and_stroke(pen, art_bird_colour(dots[i].bird), INK, 0.015);
    }
    for (size_t i = 0, highest = 0; i < paths->count; i++) {
        if (dots[i].shot != dots[highest].shot || dots[i].y > dots[highest].y)
            highest = i;
        if (i + 1 == paths->count || dots[i + 1].shot != dots[i].shot)
            badge(pen, &dots[highest]);
    }
}
