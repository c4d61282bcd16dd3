/* Words numbered in the order in which they first appear, and sentences as lists of those numbers. */
#ifndef PERCH_LEARN_VOCABULARY_H
#define PERCH_LEARN_VOCABULARY_H

#include "nn/tensor_file.h"
#include "perch/words.h"

/* Start from all zeros. */
typedef struct vocabulary {
    int count;
    perch_buffer text; /* each word, and a NUL after it */
    size_t *starts, start_capacity;
    int *slots; /* an open hash table of numbers + 1 */
    size_t slot_count;
} vocabulary;

void vocabulary_free(vocabulary *words);

/* These give -1 for an unknown word, and NULL for a bad number. */
int vocabulary_find(const vocabulary *words, const char *word);
const char *vocabulary_word(const vocabulary *words, int number);

perch_status vocabulary_learn(vocabulary *words, const perch_sentences *sentences, perch_error *error);
perch_status vocabulary_copy(vocabulary *into, const vocabulary *from, perch_error *error);

void vocabulary_write(const vocabulary *words, nn_writer *writer);
perch_status vocabulary_read(vocabulary *words, const nn_reader *reader, perch_error *error);

/* Sentence i is words[starts[i]] up to words[starts[i + 1]]. Unknown words are -1. */
typedef struct corpus {
    int count, longest;
    int *words, *starts;
} corpus;

static inline int corpus_length(const corpus *text, int sentence) {
    return text->starts[sentence + 1] - text->starts[sentence];
}

perch_status corpus_make(corpus *text, nn_arena *arena, const vocabulary *words,
                         const perch_sentences *sentences, perch_error *error);

#endif
