/* What the full account of a settling and the quick verdict share. */
#ifndef PERCH_PHYSICS_SETTLE_H
#define PERCH_PHYSICS_SETTLE_H

#include "physics/world.h"

/* Checks the options, then makes and starts a world. On failure there is nothing to free. */
perch_status settle_begin(world *scene, const perch_level *level, const perch_settle_options *options,
                          perch_error *error);

/* How far a piece is from where the level put it. */
perch_limits settle_moved(const world *scene, size_t id);
perch_fate settle_fate(const world *scene, size_t id, const perch_limits *limits);

#endif
