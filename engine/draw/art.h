/* How things look. Everything is drawn in the game's units, with y upward. */
#ifndef PERCH_DRAW_ART_H
#define PERCH_DRAW_ART_H

#include "draw/canvas.h"

#define ART_EDGE 0.035 /* the width of outlines */

enum { ART_EARTH = 0x6f4e37, ART_GRASS = 0x5f9e45, ART_SKY = 0xdff0f7 };

/* The main colour of a piece or a bird. */
colour art_colour(const perch_piece *piece);
colour art_bird_colour(perch_bird bird);

/* A block, pig or TNT, where it lies. */
void art_piece(cairo_t *pen, const perch_piece *piece);

/* These three are centred on the origin. */
void art_pig(cairo_t *pen, perch_type type);
void art_bird(cairo_t *pen, perch_bird bird);
void art_slingshot(cairo_t *pen, double height_above_ground);

/* From a bird's centre to its feet. */
double art_bird_radius(perch_bird bird);

void art_paths(cairo_t *pen, const perch_paths *paths);

void art_sky(cairo_t *pen, const perch_box *view);

/* The ground and the platforms, as one landscape. */
void art_terrain(cairo_t *pen, const perch_level *level, const perch_box *view);

#endif
