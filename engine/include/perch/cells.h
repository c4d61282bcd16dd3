/* Words and levels as cells of characters: the encodings that Tanabe et al. compare their words with.
 *
 * A cell is 0.1 units square, and holds one of the paper's 61 types. A dense piece fills the cells of its
 * bounds; a sparse one marks only the cell at its centre. A piece whose centre is off the grid is left out.
 */
#ifndef PERCH_CELLS_H
#define PERCH_CELLS_H

#include "perch/level.h"

enum { PERCH_IMAGE_SIDE = 96, PERCH_IMAGE_CELLS = PERCH_IMAGE_SIDE * PERCH_IMAGE_SIDE };

/* A character for each type. The first is the empty cell. */
PERCH_API const char *perch_cells_alphabet(void);

/* Appends the row of a word of the paper's codec, without the empty cells at its end. */
PERCH_API perch_status perch_cells_spell(const char *text, bool dense, perch_buffer *row, perch_error *error);

/* Appends the word that best explains a row, if it shows any piece. Cells past the 94th are ignored. */
PERCH_API perch_status perch_cells_read(const char *row, size_t size, bool dense, perch_buffer *text,
                                        perch_error *error);

/* An image is its rows from the top down, with no separators. */
PERCH_API void perch_cells_draw(const perch_level *level, bool dense, char image[PERCH_IMAGE_CELLS]);

/* The level that best explains an image. A piece that is drawn nearly at rest is put at rest, one that
 * overlaps a lower one is left out, and one that floats stays where it is. */
PERCH_API perch_status perch_cells_repair(const char image[PERCH_IMAGE_CELLS], bool dense,
                                          perch_level **level, perch_error *error);

#endif
