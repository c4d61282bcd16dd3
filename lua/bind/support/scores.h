/* The lists that searches take and give: scores, which may be NaN or infinite, and places. */
#ifndef PERCH_BIND_SCORES_H
#define PERCH_BIND_SCORES_H

#include "support/bind.h"

/* Pushes scratch that holds the list at `index`; `what` names it in errors. */
double *bind_check_scores(lua_State *L, int index, const char *what, size_t *count);

/* Pushes a list of indices, counted from 1 instead of 0. */
void bind_push_places(lua_State *L, const size_t *places, size_t count);

#endif
