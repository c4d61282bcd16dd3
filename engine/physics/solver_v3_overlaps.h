/* Parts the bodies of a new Box2D 3 world that overlap, without giving them speed.
 *
 * Level files stack pieces with no gap, so every contact starts a skin deep. The game's Box2D 2 corrects
 * positions directly. Box2D 3 pushes with springs instead, and a tall stack of springs throws its top off. */
#ifndef PERCH_PHYSICS_SOLVER_V3_OVERLAPS_H
#define PERCH_PHYSICS_SOLVER_V3_OVERLAPS_H

#include <box2d/box2d.h>

/* Brings the world's contacts up to date. A step of no time at all would not look for them. */
void overlaps_find(b2WorldId world);

/* Null ids are skipped. Each shape's user data is its body's place in `bodies`, or NULL on terrain.
 * False when out of memory. */
bool overlaps_resolve(b2WorldId world, const b2BodyId *bodies, int count);

#endif
