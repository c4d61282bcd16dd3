/* What the bindings of physics and play share. */
#ifndef PERCH_BIND_PHYSICS_H
#define PERCH_BIND_PHYSICS_H

#include "perch/physics.h"
#include "support/bind.h"

/* Tells the search in hand that its script has settled so many levels, or made so many shots. */
void bind_count_simulations(lua_State *L, size_t more);

/* Overrides `rules` from the option "rules" of the table at `index`, which may be nil. The option is a name,
 * a path or a table, and without it the rules are those of the search in hand. This may run a script. */
void bind_read_rules(lua_State *L, int index, perch_rules *rules);
void bind_push_rules(lua_State *L, const perch_rules *rules);

/* The option "record" of the table at `index`, as seconds between frames. */
double bind_read_record(lua_State *L, int index, const perch_rules *rules);

/* Sets x, y and rotation in the table on top of the stack. */
void bind_set_pose(lua_State *L, const perch_pose *pose);

/* Pushes a list of frames. Bodies past the first `pieces` are projectiles, with these names. */
void bind_push_frames(lua_State *L, const perch_recording *recording, size_t pieces,
                      const char *const *names);

#endif
