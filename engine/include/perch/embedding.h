/* Word vectors, learnt by predicting each word from those around it (CBOW, with negative sampling). */
#ifndef PERCH_EMBEDDING_H
#define PERCH_EMBEDDING_H

#include "perch/context.h"
#include "perch/words.h"

enum { PERCH_WIDEST_EMBEDDING = 4096 };

typedef struct perch_embedding perch_embedding;

typedef struct perch_embedding_options {
    int size;
    int window;    /* words on each side */
    int negatives; /* wrong words drawn for each right one */
    int epochs;    /* 0 means enough to read about a million words, from 3 to 100 */
    double learning_rate;
    uint64_t seed;
} perch_embedding_options;

PERCH_API perch_embedding_options perch_embedding_default_options(void);

PERCH_API perch_status perch_embedding_train(perch_context *context, const perch_sentences *sentences,
                                             const perch_embedding_options *options,
                                             perch_embedding **embedding, perch_error *error);
PERCH_API void perch_embedding_free(perch_embedding *embedding);

PERCH_API int perch_embedding_size(const perch_embedding *embedding);

/* Words are numbered from 0 as they first appeared. An unknown word gives -1, and a bad number NULL. */
PERCH_API int perch_embedding_word_count(const perch_embedding *embedding);
PERCH_API int perch_embedding_find(const perch_embedding *embedding, const char *word);
PERCH_API const char *perch_embedding_word(const perch_embedding *embedding, int word);
PERCH_API const float *perch_embedding_vector(const perch_embedding *embedding, int word);

typedef struct perch_neighbour {
    int word;
    double similarity; /* the cosine */
} perch_neighbour;

/* Puts every word in `neighbours`, the most like `vector` first. */
PERCH_API void perch_embedding_rank(const perch_embedding *embedding, const double *vector,
                                    perch_neighbour *neighbours);

/* As the bytes of a safetensors file. `name` stands for the source in messages. */
PERCH_API perch_status perch_embedding_write(const perch_embedding *embedding, perch_buffer *bytes,
                                             perch_error *error);
PERCH_API perch_status perch_embedding_read(const char *bytes, size_t size, const char *name,
                                            perch_embedding **embedding, perch_error *error);
PERCH_API perch_status perch_embedding_load(const char *path, perch_embedding **embedding,
                                            perch_error *error);

#endif
