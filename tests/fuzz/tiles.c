/* A tile level is refused with its name, or is a full grid of the game's symbols. */
#include "perch/tiles.h"

#include <string.h>

#include "support.h"

static void read_with(const char *alphabet, const char *text, size_t size) {
    perch_tiles level;
    perch_buffer cells = {0};
    perch_error error;
    if (perch_tiles_parse(text, size, "input", alphabet, &level, &cells, &error) != PERCH_OK) {
        fuzz_expect_refusal(&error, "input");
        return;
    }
    const size_t count = (size_t)level.rows * (size_t)level.columns;
    EXPECT(count > 0 && cells.size == count && strspn(level.cells, alphabet) == count);
    int steps;
    EXPECT(perch_tiles_steps(&level, 0, count - 1, "w", &steps, NULL) == PERCH_OK);
    EXPECT(steps == -1 || steps >= level.rows + level.columns - 2);
    perch_buffer_free(&cells);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_with("+.123Agw", (const char *)data, size);
    read_with(" .Aw", (const char *)data, size); /* spaces around a row then count */
    return 0;
}
