/* What every other header uses: the version, errors and byte buffers. */
#ifndef PERCH_BASE_H
#define PERCH_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define PERCH_API extern "C" __attribute__((visibility("default")))
#else
#define PERCH_API __attribute__((visibility("default")))
#endif

PERCH_API const char *perch_version(void);

typedef enum perch_status {
    PERCH_OK,
    PERCH_ERROR_ARGUMENT, /* the caller passed something senseless, or past a limit */
    PERCH_ERROR_FILE,     /* a file could not be read or written */
    PERCH_ERROR_FORMAT,   /* data is not what it should be */
    PERCH_ERROR_MEMORY,
    PERCH_ERROR_CANCELLED, /* the context was cancelled, or a callback asked to stop */
    PERCH_ERROR_FAILED     /* the request is sound, but could not be met */
} perch_status;

/* A function that can fail takes one of these last, or NULL, and fills it in only when it fails. */
typedef struct perch_error {
    perch_status status;
    char message[1024];
} perch_error;

/* Bytes that the engine hands over. Start from all zeros. A NUL follows the last byte. */
typedef struct perch_buffer {
    char *data;
    size_t size, capacity;
    bool failed; /* memory ran out; later appends did nothing */
} perch_buffer;

PERCH_API void perch_buffer_free(perch_buffer *buffer);

/* Bytes that stay with their owner. */
typedef struct perch_bytes {
    const char *data;
    size_t size;
} perch_bytes;

#endif
