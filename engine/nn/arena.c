#include "nn/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Weights are swept from end to end at every step, which small pages slow with address translation. */
static void prefer_huge_pages(char *start, size_t size) {
#ifdef MADV_HUGEPAGE
    madvise(start, size, MADV_HUGEPAGE);
#else
    (void)start, (void)size;
#endif
}

void *nn_allocate(nn_arena *arena, size_t count, size_t size) {
    arena->failed |= count > SIZE_MAX / 2 / size;
    size_t bytes = count * size, alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE;
    void **block = arena->failed ? NULL : calloc(1, sizeof *block + alignment + bytes);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    *block = arena->newest;
    arena->newest = block;
    char *start = (char *)(block + 1);
    start += -(uintptr_t)start % alignment;
    if (alignment == HUGE_PAGE)
        prefer_huge_pages(start, bytes);
    return start;
}

void nn_arena_free(nn_arena *arena) {
    for (void **block = arena->newest, **older; block; block = older) {
        older = *block;
        free(block);
    }
    *arena = (nn_arena){0};
}
