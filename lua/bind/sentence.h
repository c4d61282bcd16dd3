/* What the sentence and model bindings share. */
#ifndef PERCH_BIND_SENTENCE_H
#define PERCH_BIND_SENTENCE_H

#include "perch/sentence.h"
#include "support/bind.h"

extern const bind_type bind_lexicon;

/* A guide whose mask may be a Lua function. */
typedef struct bind_guide {
    perch_guide guide;
    perch_rules rules; /* the guide points here */
    lua_State *L;
    int mask;    /* the function's place on the stack, and then that of the error that it raised */
    bool raised; /* from then on every word is refused */
} bind_guide;

/* Reads a table of guide options, and leaves one value on the stack for the mask. */
void bind_read_guide(lua_State *L, int index, bind_guide *guide);

/* Raises the error that the mask raised, if it did. Call it once the engine has returned. */
void bind_finish_guide(const bind_guide *guide);

#endif
