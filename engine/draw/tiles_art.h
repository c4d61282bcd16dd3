/* How tiles look. Each is drawn on the square from (0, 0) to (1, 1), with y downward. */
#ifndef PERCH_DRAW_TILES_ART_H
#define PERCH_DRAW_TILES_ART_H

#include "draw/canvas.h"
#include "perch/tiles.h"

enum { TILE_FLOOR = 0xefe4c8 };

colour tile_colour(perch_tile_style style, char symbol);

/* Whether the tile's colour fills its whole square. Other tiles stand on the floor. */
bool tile_is_solid(perch_tile_style style);

/* Adds the details to a square that is already filled. */
void tile_draw(cairo_t *pen, perch_tile_style style, char symbol);

#endif
