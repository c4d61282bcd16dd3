/* Rows and images as text, and the repair of what a model makes of them. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/number.h"
#include "sentence/paper.h"
#include "sentence/raster.h"
#include "sentence/stack.h"

/* A piece is drawn at rest if it would land this near: rounding to cells moves both it and its platform, and
 * the gaps under it add up with its height. */
#define NEAR_REST 0.12
#define NEAR_REST_BY_HEIGHT 0.03

static perch_status read_types(unsigned char *types, const char *text, size_t first, size_t count,
                               perch_error *error) {
    const char *alphabet = perch_cells_alphabet();
    for (size_t i = 0; i < count; i++) {
        const char *found = memchr(alphabet, text[first + i], PAPER_TYPES);
        if (!found)
            return FAIL(error, PERCH_ERROR_FORMAT, "cell %zu holds byte %d, which is not in the alphabet",
                        first + i + 1, (unsigned char)text[first + i]);
        types[i] = (unsigned char)(found - alphabet);
    }
    return PERCH_OK;
}

/* Gives a copy of the pieces that the cells show, sorted, which the caller frees. */
static perch_status find_pieces(raster *cells, int (*order)(const void *, const void *), perch_piece **pieces,
                                size_t *count, perch_error *error) {
    perch_level *found = perch_level_new();
    perch_status status = found ? raster_find(cells, found, error) : FAIL_MEMORY(error);
    *count = status == PERCH_OK ? perch_level_size(found) : 0;
    *pieces = *count ? malloc(*count * sizeof **pieces) : NULL;
    if (*pieces)
        qsort(memcpy(*pieces, perch_level_pieces(found), *count * sizeof **pieces), *count, sizeof **pieces,
              order);
    perch_level_free(found);
    return *count && !*pieces ? FAIL_MEMORY(error) : status;
}

static int by_x(const void *first, const void *second) {
    const perch_piece *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : paper_type_of(a) - paper_type_of(b);
}

static int by_bottom(const void *first, const void *second) {
    const double a = perch_piece_bounds(first).bottom, b = perch_piece_bounds(second).bottom;
    return a != b ? (a > b) - (a < b) : by_x(first, second);
}

/* ---- Rows ---- */

perch_status perch_cells_spell(const char *text, bool dense, perch_buffer *row, perch_error *error) {
    perch_lexicon *lexicon;
    TRY(perch_lexicon_new(&text, 1, &lexicon, error));
    raster cells = {.rows = 1, .columns = PAPER_COLUMNS, .dense = dense};
    size_t count;
    const perch_piece *pieces = perch_lexicon_pieces(lexicon, 0, &count);
    for (size_t i = 0; i < count; i++)
        raster_draw(&cells, &pieces[i]);
    perch_lexicon_free(lexicon);
    int end = cells.columns;
    while (end > 0 && cells.types[end - 1] == PAPER_SPACE)
        end--;
    for (int i = 0; i < end; i++)
        buffer_append(row, &perch_cells_alphabet()[cells.types[i]], 1);
    return buffer_finish(row, error);
}

perch_status perch_cells_read(const char *row, size_t size, bool dense, perch_buffer *text,
                              perch_error *error) {
    raster cells = {.rows = 1, .columns = PAPER_COLUMNS, .dense = dense};
    perch_piece *pieces;
    size_t count;
    TRY(read_types(cells.types, row, 0, size < PAPER_COLUMNS ? size : PAPER_COLUMNS, error));
    TRY(find_pieces(&cells, by_x, &pieces, &count, error));
    for (size_t i = 0; i < count; i++) {
        buffer_text(text, i > 0 ? " " : "");
        word_write_piece(text, &pieces[i], true, false);
    }
    free(pieces);
    return buffer_finish(text, error);
}

/* ---- Images ---- */

static size_t image_row(size_t row_from_ground) {
    return (PERCH_IMAGE_SIDE - 1 - row_from_ground) * PERCH_IMAGE_SIDE;
}

void perch_cells_draw(const perch_level *level, bool dense, char image[PERCH_IMAGE_CELLS]) {
    raster cells = {.rows = PERCH_IMAGE_SIDE, .columns = PERCH_IMAGE_SIDE, .dense = dense};
    for (size_t i = 0; i < perch_level_size(level); i++)
        raster_draw(&cells, &perch_level_pieces(level)[i]);
    for (size_t i = 0; i < PERCH_IMAGE_CELLS; i++)
        image[image_row(i / PERCH_IMAGE_SIDE) + i % PERCH_IMAGE_SIDE] =
            perch_cells_alphabet()[cells.types[i]];
}

/* Settles a movable piece among the lower ones, moving it up to a cell aside. False if it has no room. */
static bool find_room(const stack *pile, const profile *shape, perch_piece *piece) {
    static const double nudges[] = {0, 0.025, -0.025, 0.05, -0.05, 0.075, -0.075, 0.1, -0.1};
    const double near = NEAR_REST + NEAR_REST_BY_HEIGHT * (piece->y - PERCH_GROUND_Y);
    for (size_t i = 0; i < COUNT_OF(nudges); i++) {
        const double x = piece->x + nudges[i], y = stack_landing(pile, pile->size, shape, x);
        if (y > piece->y + near)
            continue;
        piece->x = x;
        piece->y = y >= piece->y - near ? y : piece->y;
        return true;
    }
    return false;
}

static perch_status settle(perch_piece *pieces, size_t count, perch_level *level, perch_error *error) {
    profile shapes[PAPER_TYPES];
    stack pile = {0};
    perch_status status = PERCH_OK;
    for (perch_piece *piece = pieces; status == PERCH_OK && piece < pieces + count; piece++) {
        profile *shape = &shapes[paper_type_of(piece)];
        *shape = profile_of(piece);
        if (piece->type != PERCH_PLATFORM && !find_room(&pile, shape, piece))
            continue;
        if (!stack_push(&pile, shape, piece))
            status = FAIL_MEMORY(error);
        else if (piece->type == PERCH_PLATFORM && stack_intrudes(&pile, pile.size - 1))
            stack_truncate(&pile, pile.size - 1);
        else
            status = perch_level_add(level, piece, error);
    }
    stack_free(&pile);
    return status;
}

perch_status perch_cells_repair(const char image[PERCH_IMAGE_CELLS], bool dense, perch_level **level,
                                perch_error *error) {
    raster cells = {.rows = PERCH_IMAGE_SIDE, .columns = PERCH_IMAGE_SIDE, .dense = dense};
    perch_piece *pieces;
    size_t count;
    *level = NULL;
    for (size_t row = 0; row < PERCH_IMAGE_SIDE; row++)
        TRY(read_types(&cells.types[row * PERCH_IMAGE_SIDE], image, image_row(row), PERCH_IMAGE_SIDE, error));
    TRY(find_pieces(&cells, by_bottom, &pieces, &count, error));
    perch_level *made = perch_level_new();
    const perch_status status = !made   ? FAIL_MEMORY(error)
                                : count ? settle(pieces, count, made, error)
                                        : PERCH_OK;
    free(pieces);
    if (status == PERCH_OK)
        *level = made;
    else
        perch_level_free(made);
    return status;
}
