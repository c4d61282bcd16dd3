/* Distances within a level, and between levels. */
#include <limits.h>
#include <stdlib.h>

#include "base/error.h"
#include "perch/tiles.h"

/* A breadth-first search. `queue` has room for every cell, and `seen` starts as false. */
static int search(const perch_tiles *level, int from, int to, const bool *is_blocked, int *queue,
                  bool *seen) {
    const int columns = level->columns, size = level->rows * columns;
    int head = 0, tail = 0;
    queue[tail++] = from;
    seen[from] = true;
    for (int steps = 0; head < tail; steps++) {
        for (const int end = tail; head < end; head++) {
            const int cell = queue[head], column = cell % columns;
            if (cell == to)
                return steps;
            const int around[] = {cell - columns, cell + columns, column > 0 ? cell - 1 : -1,
                                  column + 1 < columns ? cell + 1 : -1};
            for (int side = 0; side < 4; side++) {
                const int next = around[side];
                if (next < 0 || next >= size || seen[next] || is_blocked[(unsigned char)level->cells[next]])
                    continue;
                seen[next] = true;
                queue[tail++] = next;
            }
        }
    }
    return -1;
}

perch_status perch_tiles_steps(const perch_tiles *level, size_t from, size_t to, const char *blocked,
                               int *steps, perch_error *error) {
    const size_t size =
        level->rows > 0 && level->columns > 0 ? (size_t)level->rows * (size_t)level->columns : 0;
    if (size > PERCH_TILES_MAX_CELLS || from >= size || to >= size)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a cell is outside the level, or the level is too large");
    bool is_blocked[UCHAR_MAX + 1] = {0};
    for (; *blocked; blocked++)
        is_blocked[(unsigned char)*blocked] = true;
    int *queue = calloc(size, sizeof(int) + sizeof(bool));
    if (!queue)
        return FAIL_MEMORY(error);
    *steps = search(level, (int)from, (int)to, is_blocked, queue, (bool *)(queue + size));
    free(queue);
    return PERCH_OK;
}

size_t perch_tiles_distance(const char *a, const char *b, size_t size) {
    enum { RUN = 16 }; /* compilers make vector code of a loop whose length is fixed */
    size_t distance = 0, at = 0;
    for (; at + RUN <= size; at += RUN) {
        unsigned char differing = 0;
        for (size_t i = 0; i < RUN; i++)
            differing = (unsigned char)(differing + (a[at + i] != b[at + i]));
        distance += differing;
    }
    for (; at < size; at++)
        distance += a[at] != b[at];
    return distance;
}

double perch_tiles_likeness(const perch_tiles *a, const perch_tiles *b) {
    const int rows = a->rows < b->rows ? a->rows : b->rows;
    const int columns = a->columns < b->columns ? a->columns : b->columns;
    int shared[UCHAR_MAX + 1] = {0}, differing = 0, equal = 0, background = 0;
    for (int row = 1; row < rows - 1; row++)
        for (int column = 1; column < columns - 1; column++) {
            const char symbol = a->cells[row * a->columns + column];
            if (symbol == b->cells[row * b->columns + column])
                shared[(unsigned char)symbol]++;
            else
                differing++;
        }
    for (int symbol = 0; symbol <= UCHAR_MAX; symbol++) {
        equal += shared[symbol];
        background = shared[symbol] > background ? shared[symbol] : background;
    }
    return differing == 0 ? 1 : (double)(equal - background) / (equal - background + differing);
}

/* In each cell, a grid differs from all the earlier ones but those that have its symbol there. */
double perch_tiles_mean_distance(const char *grids, size_t count, size_t size) {
    double differences = 0;
    for (size_t cell = 0; cell < size; cell++) {
        size_t earlier[UCHAR_MAX + 1] = {0};
        for (size_t grid = 0; grid < count; grid++)
            differences += (double)(grid - earlier[(unsigned char)grids[grid * size + cell]]++);
    }
    return count < 2 ? 0 : differences / ((double)count * (double)(count - 1) / 2);
}
