/* Growing buffers and arrays, and reading bytes back. Failure sticks, so one check at the end is enough. */
#ifndef PERCH_BASE_BUFFER_H
#define PERCH_BASE_BUFFER_H

#include "perch/base.h"

/* Adds `size` unset bytes and returns them, or NULL. */
char *buffer_extend(perch_buffer *buffer, size_t size);
void buffer_append(perch_buffer *buffer, const void *data, size_t size);
void buffer_text(perch_buffer *buffer, const char *text);
void buffer_format(perch_buffer *buffer, const char *format, ...) __attribute__((format(printf, 2, 3)));
void buffer_truncate(perch_buffer *buffer, size_t size);

/* Frees the buffer if an append failed. */
perch_status buffer_finish(perch_buffer *buffer, perch_error *error);

/* Makes room for `count` items in the array whose address is `items`. On failure the array is unchanged. */
bool array_reserve(void *items, size_t *capacity, size_t count, size_t item_size);

typedef struct byte_reader {
    const char *next;
    size_t left;
    bool failed; /* the bytes ran out; that read and later ones gave zeros */
} byte_reader;

void reader_take(byte_reader *reader, void *into, size_t size);

#endif
