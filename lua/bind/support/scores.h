/* Lists of numbers in which NaN and the infinities have a meaning, as they do for a search. */
#ifndef PERCH_BIND_SCORES_H
#define PERCH_BIND_SCORES_H

#include "support/bind.h"

/* Pushes scratch that holds the list at `index`; `what` names it in errors. */
double *bind_check_scores(lua_State *L, int index, const char *what, size_t *count);

#endif
