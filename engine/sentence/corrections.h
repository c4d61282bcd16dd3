/* The end of a sentence of the "pieces" codec: what turns the level that the grid gives into the exact one.
 */
#ifndef PERCH_SENTENCE_CORRECTIONS_H
#define PERCH_SENTENCE_CORRECTIONS_H

#include "perch/level.h"

/* Piece i of `rough` stands for piece sources[i] of `exact`. Places are kept to a quarter of `step`. */
void corrections_write(perch_buffer *words, const perch_level *rough, const perch_level *exact,
                       const size_t *sources, double step);

#endif
