/* Tile levels, and lists of grids, which are strings of one length. */
#ifndef PERCH_BIND_GRIDS_H
#define PERCH_BIND_GRIDS_H

#include "perch/tiles.h"
#include "support/bind.h"

/* Pushes scratch that holds the list's strings one after another. Each must have `cells` bytes. */
const char *bind_check_grids(lua_State *L, int index, size_t cells, size_t *count);

/* A view of the tile level at `index`. It lasts as long as that level is unchanged. */
perch_tiles bind_check_tiles(lua_State *L, int index);

/* Pushes scratch that holds a view of each tile level in a list. */
const perch_tiles *bind_check_tile_levels(lua_State *L, int index, size_t *count);

#endif
