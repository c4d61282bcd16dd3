/* From a level to the words of the "pieces" codec. */
#ifndef PERCH_SENTENCE_PIECE_ENCODE_H
#define PERCH_SENTENCE_PIECE_ENCODE_H

#include "perch/sentence.h"

/* Returns false when out of memory. */
bool piece_encode(const perch_level *level, const perch_codec *codec, perch_buffer *words,
                  perch_buffer *losses);

#endif
