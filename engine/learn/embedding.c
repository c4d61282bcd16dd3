#include "perch/embedding.h"

#include <math.h>
#include <stdlib.h>

#include "learn/cbow.h"
#include "learn/ranges.h"
#include "perch/file.h"

static const nn_format FORMAT = {"perch.embedding", 1};

struct perch_embedding {
    vocabulary words;
    nn_network network;
    nn_arena arena;
};

static void lay_out(perch_embedding *embedding, int size) {
    nn_parameter shape = {.rows = nn_plain(embedding->words.count), .columns = nn_plain(size), .table = true};
    nn_add_parameter(&embedding->network, "embedding", "weights", shape);
}

static nn_matrix vectors_of(const perch_embedding *embedding) {
    return nn_weights(&embedding->network, 0);
}

perch_embedding_options perch_embedding_default_options(void) {
    return (perch_embedding_options){.size = 50, .window = 2, .negatives = 5, .learning_rate = 0.05};
}

void perch_embedding_free(perch_embedding *embedding) {
    if (!embedding)
        return;
    vocabulary_free(&embedding->words);
    nn_arena_free(&embedding->arena);
    free(embedding);
}

static perch_status hand_over(perch_embedding *made, perch_status status, perch_embedding **embedding) {
    if (status == PERCH_OK)
        *embedding = made;
    else
        perch_embedding_free(made);
    return status;
}

static perch_status train(perch_context *context, perch_embedding *embedding,
                          const perch_sentences *sentences, const perch_embedding_options *options,
                          perch_error *error) {
    const limit limits[] = {LIMIT(options, size, 1, PERCH_WIDEST_EMBEDDING),
                            LIMIT(options, window, 1, PERCH_LONGEST_SENTENCE),
                            LIMIT(options, negatives, 1, 1000), LIMIT(options, epochs, 0, 1e6),
                            LIMIT(options, learning_rate, 0, 10)};
    TRY(check_limits(limits, COUNT_OF(limits), error));
    TRY(vocabulary_learn(&embedding->words, sentences, error));
    lay_out(embedding, options->size);
    if (embedding->network.size > NN_MOST_WEIGHTS)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "%d vectors of %d numbers pass the limit of %d in all",
                    embedding->words.count, options->size, NN_MOST_WEIGHTS);
    embedding->network.weights = nn_allocate(&embedding->arena, embedding->network.size, sizeof(float));
    if (!embedding->network.weights)
        return FAIL_MEMORY(error);
    nn_arena arena = {0};
    corpus text;
    perch_status status = corpus_make(&text, &arena, &embedding->words, sentences, error);
    if (status == PERCH_OK)
        status = cbow_train(context, &text, options, vectors_of(embedding), error);
    nn_arena_free(&arena);
    return status;
}

perch_status perch_embedding_train(perch_context *context, const perch_sentences *sentences,
                                   const perch_embedding_options *options, perch_embedding **embedding,
                                   perch_error *error) {
    perch_embedding *made = calloc(1, sizeof *made);
    return hand_over(made, made ? train(context, made, sentences, options, error) : FAIL_MEMORY(error),
                     embedding);
}

int perch_embedding_size(const perch_embedding *embedding) {
    return vectors_of(embedding).columns;
}

int perch_embedding_word_count(const perch_embedding *embedding) {
    return embedding->words.count;
}

int perch_embedding_find(const perch_embedding *embedding, const char *word) {
    return vocabulary_find(&embedding->words, word);
}

const char *perch_embedding_word(const perch_embedding *embedding, int word) {
    return vocabulary_word(&embedding->words, word);
}

const float *perch_embedding_vector(const perch_embedding *embedding, int word) {
    return perch_embedding_word(embedding, word) ? nn_at(vectors_of(embedding), word, 0) : NULL;
}

static double cosine(const float *a, const double *b, int size) {
    double product = 0, a_squares = 0, b_squares = 0;
    for (int i = 0; i < size; i++) {
        product += a[i] * b[i];
        a_squares += (double)a[i] * a[i];
        b_squares += b[i] * b[i];
    }
    double similarity = product / sqrt(a_squares * b_squares);
    return isfinite(similarity) ? similarity : 0;
}

static int more_alike_first(const void *first, const void *second) {
    const perch_neighbour *a = first, *b = second;
    return a->similarity != b->similarity ? (a->similarity < b->similarity ? 1 : -1) : a->word - b->word;
}

void perch_embedding_rank(const perch_embedding *embedding, const double *vector,
                          perch_neighbour *neighbours) {
    const nn_matrix vectors = vectors_of(embedding);
    for (int word = 0; word < vectors.rows; word++)
        neighbours[word] = (perch_neighbour){word, cosine(nn_at(vectors, word, 0), vector, vectors.columns)};
    qsort(neighbours, (size_t)vectors.rows, sizeof *neighbours, more_alike_first);
}

perch_status perch_embedding_write(const perch_embedding *embedding, perch_buffer *bytes,
                                   perch_error *error) {
    nn_writer writer = nn_writer_begin(FORMAT);
    nn_write_integer(&writer, "size", perch_embedding_size(embedding));
    vocabulary_write(&embedding->words, &writer);
    return nn_writer_finish(&writer, &embedding->network, false, bytes, error);
}

static perch_status read_parts(perch_embedding *embedding, const nn_reader *reader, perch_error *error) {
    int size;
    TRY(nn_read_integer(reader, "size", 1, PERCH_WIDEST_EMBEDDING, &size, error));
    TRY(vocabulary_read(&embedding->words, reader, error));
    lay_out(embedding, size);
    return nn_read_weights(reader, &embedding->network, &embedding->arena, error);
}

perch_status perch_embedding_read(const char *bytes, size_t size, const char *name,
                                  perch_embedding **embedding, perch_error *error) {
    nn_reader reader;
    perch_embedding *made = calloc(1, sizeof *made);
    perch_status status = nn_reader_open(&reader, bytes, size, name, FORMAT, error);
    if (status == PERCH_OK)
        status = made ? read_parts(made, &reader, error) : FAIL_MEMORY(error);
    nn_reader_close(&reader);
    return hand_over(made, status, embedding);
}

perch_status perch_embedding_load(const char *path, perch_embedding **embedding, perch_error *error) {
    perch_buffer bytes = {0};
    TRY(perch_file_read(path, NN_LARGEST_FILE, &bytes, error));
    perch_status status = perch_embedding_read(bytes.data, bytes.size, path, embedding, error);
    perch_buffer_free(&bytes);
    return status;
}
