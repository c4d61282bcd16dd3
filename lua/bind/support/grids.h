/* Lists of grids, which are strings of one length. */
#ifndef PERCH_BIND_GRIDS_H
#define PERCH_BIND_GRIDS_H

#include "support/bind.h"

/* Pushes scratch that holds the list's strings one after another. Each must have `cells` bytes. */
const char *bind_check_grids(lua_State *L, int index, size_t cells, size_t *count);

#endif
