/* Text in whichever encoding it was saved. */
#ifndef PERCH_BASE_TEXT_H
#define PERCH_BASE_TEXT_H

#include "perch/base.h"

/* Gives UTF-8 with LF line ends and no byte-order mark. `name` stands for the source in messages. */
perch_status text_decode(const char *bytes, size_t size, const char *name, perch_buffer *text,
                         perch_error *error);

/* Equal but for the case of ASCII letters, whatever the host's locale. */
bool text_same(const char *a, const char *b);

/* The place of a word in a list that ends with NULL, ignoring case, or -1. */
int text_find(const char *const *names, const char *word);

/* The line, from 1, on which `at` lies. */
int text_line(const char *text, const char *at);

#endif
