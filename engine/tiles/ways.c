#include "tiles/ways.h"

#include <limits.h>
#include <stdlib.h>

#include "base/error.h"

static bool is_on_edge(const perch_tiles *level, int cell) {
    const int row = cell / level->columns, column = cell % level->columns;
    return row == 0 || row == level->rows - 1 || column == 0 || column == level->columns - 1;
}

/* Floods all that is open, and only then crosses the barriers that the flood met, and so on. */
bool ways_find(const perch_tiles *level, int from, const char *barriers, const char *fixed, char mark,
               ways *found) {
    const int columns = level->columns, size = level->rows * columns;
    bool is_barrier[UCHAR_MAX + 1] = {0};
    for (; *barriers; barriers++)
        is_barrier[(unsigned char)*barriers] = true;
    int *memory = malloc(4 * (size_t)size * sizeof *memory);
    *found = (ways){memory, NULL};
    if (!memory)
        return false;
    found->previous = memory + size;
    int *open = found->previous + size, *met = open + size;
    for (int cell = 0; cell < size; cell++)
        found->crossed[cell] = found->previous[cell] = -1;
    int open_head = 0, open_tail = 0, met_head = 0, met_tail = 0;
    found->crossed[from] = 0;
    open[open_tail++] = from;
    while (open_head < open_tail || met_head < met_tail) {
        const int cell = open_head < open_tail ? open[open_head++] : met[met_head++], column = cell % columns;
        const int around[] = {cell - columns, cell + columns, column > 0 ? cell - 1 : -1,
                              column + 1 < columns ? cell + 1 : -1};
        for (int side = 0; side < 4; side++) {
            const int next = around[side];
            if (next < 0 || next >= size || found->crossed[next] >= 0)
                continue;
            const bool blocks = is_barrier[(unsigned char)level->cells[next]];
            if (blocks && (is_on_edge(level, next) || (fixed && fixed[next] == mark)))
                continue;
            found->crossed[next] = found->crossed[cell] + blocks;
            found->previous[next] = cell;
            if (blocks)
                met[met_tail++] = next;
            else
                open[open_tail++] = next;
        }
    }
    return true;
}

void ways_free(ways *found) {
    free(found->crossed);
    *found = (ways){0};
}

perch_status perch_tiles_barriers(const perch_tiles *level, size_t from, size_t to, const char *blocked,
                                  int *cells, int *count, perch_error *error) {
    const size_t size =
        level->rows > 0 && level->columns > 0 ? (size_t)level->rows * (size_t)level->columns : 0;
    if (size > PERCH_TILES_MAX_CELLS || from >= size || to >= size)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a cell is outside the level, or the level is too large");
    ways found;
    if (!ways_find(level, (int)from, blocked, NULL, 0, &found))
        return FAIL_MEMORY(error);
    *count = found.crossed[to];
    for (int cell = (int)to; found.crossed[cell] > 0; cell = found.previous[cell])
        if (found.crossed[cell] > found.crossed[found.previous[cell]])
            cells[found.crossed[cell] - 1] = cell;
    ways_free(&found);
    return PERCH_OK;
}
