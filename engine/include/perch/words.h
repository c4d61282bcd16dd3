/* Sentences of opaque words, as the embeddings and the VAE take them. */
#ifndef PERCH_WORDS_H
#define PERCH_WORDS_H

#include "perch/base.h"

enum { PERCH_LONGEST_SENTENCE = 4096, PERCH_MOST_WORDS = 1 << 22 };

/* `words` holds the words of each sentence after those of the one before. */
typedef struct perch_sentences {
    const char *const *words;
    const size_t *lengths;
    size_t count;
} perch_sentences;

#endif
