/* Reading tile levels. */
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/text.h"
#include "perch/file.h"
#include "perch/tiles.h"

enum { LARGEST_FILE = 4 * PERCH_TILES_MAX_CELLS };

typedef struct reading {
    const char *name, *alphabet;
    int line;
    perch_tiles *level;
    perch_buffer *cells;
} reading;

/* One line's tiles, without the blanks around them. */
typedef struct row {
    const char *line;
    size_t start, size;
} row;

static row trim(const reading *state, const char *line, size_t length) {
    const char *blanks = strchr(state->alphabet, ' ') ? "\t" : " \t";
    const size_t start = strspn(line, blanks);
    while (length > start && strchr(blanks, line[length - 1]))
        length--;
    return (row){line, start, length - start};
}

/* All that comes before it is ASCII, so its offset is also its column. */
static perch_status refuse_tile(const reading *state, const char *line, size_t offset, perch_error *error) {
    const unsigned char *tile = (const unsigned char *)line + offset;
    if (*tile < ' ' || *tile == 0x7f)
        return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d:%zu: unknown tile (%s); the game's tiles are \"%s\"",
                    state->name, state->line, offset + 1, *tile == '\t' ? "a tab" : "a control character",
                    state->alphabet);
    int size = 1;
    while ((tile[size] & 0xc0) == 0x80)
        size++;
    return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d:%zu: unknown tile '%.*s'; the game's tiles are \"%s\"",
                state->name, state->line, offset + 1, size, line + offset, state->alphabet);
}

static perch_status add_row(const reading *state, row tiles, perch_error *error) {
    perch_tiles *level = state->level;
    const char *first = tiles.line + tiles.start;
    const size_t size = tiles.size, known = strspn(first, state->alphabet), columns = (size_t)level->columns;
    if (known < size)
        return refuse_tile(state, tiles.line, tiles.start + known, error);
    if (level->rows > 0 && size != columns)
        return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d:%zu: this row has %zu tile%s, but the first has %zu",
                    state->name, state->line, tiles.start + (size < columns ? size : columns) + 1, size,
                    size == 1 ? "" : "s", columns);
    if (state->cells->size + size > PERCH_TILES_MAX_CELLS)
        return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d:1: the level passes the limit of %d tiles", state->name,
                    state->line, PERCH_TILES_MAX_CELLS);
    buffer_append(state->cells, first, size);
    level->columns = (int)size;
    level->rows++;
    return PERCH_OK;
}

static perch_status read_rows(reading state, const char *text, perch_error *error) {
    for (state.line = 1; *text; state.line++) {
        const size_t length = strcspn(text, "\n");
        const row tiles = trim(&state, text, length);
        if (tiles.size > 0)
            TRY(add_row(&state, tiles, error));
        text += length + (text[length] == '\n');
    }
    if (state.level->rows == 0)
        return FAIL(error, PERCH_ERROR_FORMAT, "%s:1:1: there are no tiles", state.name);
    return buffer_finish(state.cells, error);
}

/* Frees the text, which is there if `status` says that it was decoded. */
static perch_status finish(perch_status status, perch_buffer *text, reading state, perch_error *error) {
    *state.level = (perch_tiles){0};
    buffer_truncate(state.cells, 0);
    if (status == PERCH_OK)
        status = read_rows(state, text->data ? text->data : "", error);
    if (status != PERCH_OK)
        perch_buffer_free(state.cells);
    state.level->cells = state.cells->data;
    perch_buffer_free(text);
    return status;
}

perch_status perch_tiles_parse(const char *text, size_t size, const char *name, const char *alphabet,
                               perch_tiles *level, perch_buffer *cells, perch_error *error) {
    perch_buffer decoded = {0};
    const perch_status status = text_decode(text, size, name, &decoded, error);
    return finish(status, &decoded, (reading){name, alphabet, 0, level, cells}, error);
}

perch_status perch_tiles_load(const char *path, const char *alphabet, perch_tiles *level, perch_buffer *cells,
                              perch_error *error) {
    perch_buffer text = {0};
    const perch_status status = perch_file_read_text(path, LARGEST_FILE, &text, error);
    return finish(status, &text, (reading){path, alphabet, 0, level, cells}, error);
}
