/* What the bindings of the learning modules share. */
#ifndef PERCH_BIND_WORDS_H
#define PERCH_BIND_WORDS_H

#include "perch/words.h"
#include "support/bind.h"

/* Reads a list of lists of strings into scratch that it pushes. The words are copies, so they outlive
 * whatever a finaliser does to the lists. */
perch_sentences bind_check_sentences(lua_State *L, int index, const char *what);

/* Writes the bytes to a file, frees them, and returns true or `nil, message` to Lua. */
int bind_save_buffer(lua_State *L, const char *path, perch_buffer *bytes);

#endif
