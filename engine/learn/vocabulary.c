#include "learn/vocabulary.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/error.h"
#include "nn/hash.h"

enum { MOST_TOKENS = 1 << 28, FIRST_SLOTS = 1024 };

void vocabulary_free(vocabulary *words) {
    perch_buffer_free(&words->text);
    free(words->starts);
    free(words->slots);
    *words = (vocabulary){0};
}

const char *vocabulary_word(const vocabulary *words, int number) {
    return number >= 0 && number < words->count ? words->text.data + words->starts[number] : NULL;
}

/* The slot that holds the word, or the empty one where it belongs. */
static int *find_slot(const vocabulary *words, const char *word) {
    for (uint64_t place = nn_hash(0, word, strlen(word));; place++) {
        int *slot = &words->slots[place & (words->slot_count - 1)];
        if (*slot == 0 || strcmp(words->text.data + words->starts[*slot - 1], word) == 0)
            return slot;
    }
}

int vocabulary_find(const vocabulary *words, const char *word) {
    return words->count > 0 ? *find_slot(words, word) - 1 : -1;
}

static bool make_room(vocabulary *words) {
    const size_t needed = (size_t)words->count + 1;
    if (!array_reserve(&words->starts, &words->start_capacity, needed, sizeof *words->starts))
        return false;
    if (2 * needed <= words->slot_count)
        return true;
    size_t slot_count = words->slot_count ? 4 * words->slot_count : FIRST_SLOTS;
    int *slots = calloc(slot_count, sizeof *slots);
    if (!slots)
        return false;
    free(words->slots);
    words->slots = slots;
    words->slot_count = slot_count;
    for (int number = 0; number < words->count; number++)
        *find_slot(words, words->text.data + words->starts[number]) = number + 1;
    return true;
}

static perch_status add_word(vocabulary *words, const char *word, perch_error *error) {
    if (!make_room(words))
        return FAIL_MEMORY(error);
    int *slot = find_slot(words, word);
    if (*slot != 0)
        return PERCH_OK;
    if (words->count == PERCH_MOST_WORDS)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "more than %d different words", PERCH_MOST_WORDS);
    words->starts[words->count] = words->text.size;
    buffer_append(&words->text, word, strlen(word) + 1);
    if (words->text.failed)
        return FAIL_MEMORY(error);
    *slot = ++words->count;
    return PERCH_OK;
}

static perch_status count_tokens(const perch_sentences *sentences, size_t *tokens, perch_error *error) {
    *tokens = 0;
    for (size_t i = 0; i < sentences->count; i++) {
        if (sentences->lengths[i] > PERCH_LONGEST_SENTENCE)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "sentence %zu has %zu words; the limit is %d", i + 1,
                        sentences->lengths[i], PERCH_LONGEST_SENTENCE);
        *tokens += sentences->lengths[i];
        if (*tokens + i >= MOST_TOKENS)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "more than %d words in all", MOST_TOKENS);
    }
    return PERCH_OK;
}

perch_status vocabulary_learn(vocabulary *words, const perch_sentences *sentences, perch_error *error) {
    size_t tokens;
    TRY(count_tokens(sentences, &tokens, error));
    if (tokens == 0)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "there are no words to learn from");
    for (size_t i = 0; i < tokens; i++)
        TRY(add_word(words, sentences->words[i], error));
    return PERCH_OK;
}

static perch_status add_all(vocabulary *words, const perch_buffer *text, perch_error *error) {
    for (size_t at = 0; at < text->size; at += strlen(text->data + at) + 1)
        TRY(add_word(words, text->data + at, error));
    return PERCH_OK;
}

perch_status vocabulary_copy(vocabulary *into, const vocabulary *from, perch_error *error) {
    return add_all(into, &from->text, error);
}

void vocabulary_write(const vocabulary *words, nn_writer *writer) {
    nn_write_bytes(writer, "words", words->text.data, words->text.size);
}

perch_status vocabulary_read(vocabulary *words, const nn_reader *reader, perch_error *error) {
    perch_buffer text = {0};
    perch_status status = nn_read_bytes(reader, "words", &text, error);
    if (status == PERCH_OK)
        status = add_all(words, &text, error);
    if (status == PERCH_ERROR_ARGUMENT ||
        (status == PERCH_OK && (text.size == 0 || words->text.size != text.size)))
        status = FAIL(error, PERCH_ERROR_FORMAT, "%s: damaged: its words are missing, repeated or too many",
                      reader->name);
    perch_buffer_free(&text);
    return status;
}

perch_status corpus_make(corpus *text, nn_arena *arena, const vocabulary *words,
                         const perch_sentences *sentences, perch_error *error) {
    size_t tokens;
    TRY(count_tokens(sentences, &tokens, error));
    *text = (corpus){.count = (int)sentences->count,
                     .words = nn_allocate(arena, tokens, sizeof(int)),
                     .starts = nn_allocate(arena, sentences->count + 1, sizeof(int))};
    if (arena->failed)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < tokens; i++)
        text->words[i] = vocabulary_find(words, sentences->words[i]);
    for (int i = 0; i < text->count; i++) {
        int length = (int)sentences->lengths[i];
        text->starts[i + 1] = text->starts[i] + length;
        text->longest = length > text->longest ? length : text->longest;
    }
    return PERCH_OK;
}
