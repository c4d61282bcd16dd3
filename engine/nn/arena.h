/* Blocks of memory that are freed together. Failure sticks, so one check after the last block is enough. */
#ifndef PERCH_NN_ARENA_H
#define PERCH_NN_ARENA_H

#include <stdbool.h>
#include <stddef.h>

/* Start from all zeros. */
typedef struct nn_arena {
    void *newest;
    bool failed;
} nn_arena;

/* Zeroed, and aligned to a cache line. NULL once memory has run out. */
void *nn_allocate(nn_arena *arena, size_t count, size_t size);
void nn_arena_free(nn_arena *arena);

#endif
