/* What the bindings that draw levels share. */
#ifndef PERCH_BIND_PICTURE_H
#define PERCH_BIND_PICTURE_H

#include "perch/draw.h"
#include "support/bind.h"

perch_draw_options bind_read_draw_options(lua_State *L, int index);

#endif
