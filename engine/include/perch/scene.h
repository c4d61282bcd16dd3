/* What the game puts around a level's pieces: the ground, the slingshot's post and the waiting birds. */
#ifndef PERCH_SCENE_H
#define PERCH_SCENE_H

#include "perch/geometry.h"

/* The ground is a row of tiles, which is off centre in a world wider than 2. */
PERCH_API perch_box perch_scene_ground(const perch_scene *scene);

/* Where the slingshot holds a bird before it is pulled back. */
PERCH_API perch_point perch_scene_pouch(const perch_scene *scene);

/* It is solid to blocks and pigs, but not to birds. */
PERCH_API perch_outline perch_scene_post(const perch_scene *scene);

/* Where a bird waits for its turn. The first is in the slingshot, and the others stand behind it. */
PERCH_API perch_box perch_level_bird_place(const perch_level *level, size_t index);

/* Whether the game loses this bird before its turn, because it waits where there is no ground. */
PERCH_API bool perch_level_loses_bird(const perch_level *level, size_t index);

/* Moves the slingshot to the right, if it must, until no bird is lost. */
PERCH_API void perch_level_seat_birds(perch_level *level);

/* Where the scene gets in the level's way, one line each. The buffer stays empty when it does not. */
PERCH_API perch_status perch_level_scene_warnings(const perch_level *level, perch_buffer *lines,
                                                  perch_error *error);

#endif
