#include "learn/vae_batch.h"

#include <stdlib.h>

static int count_most_tokens(const corpus *text, int sentences) {
    int by_length[PERCH_LONGEST_SENTENCE + 1] = {0}, tokens = 0;
    for (int i = 0; i < text->count; i++)
        by_length[corpus_length(text, i)]++;
    for (int length = text->longest; length >= 0; length--) {
        int taken = nn_least(sentences, by_length[length]);
        tokens += taken * (length + 1);
        sentences -= taken;
    }
    return tokens;
}

vae_batch vae_new_batch(nn_arena *arena, const corpus *text, int most_sentences) {
    vae_batch batch = {.most_sentences = nn_least(most_sentences, text->count),
                       .most_tokens = count_most_tokens(text, most_sentences)};
    const size_t sentences = (size_t)batch.most_sentences, tokens = (size_t)batch.most_tokens;
    batch.members = nn_allocate(arena, sentences, sizeof *batch.members);
    batch.packing.starts = nn_allocate(arena, (size_t)text->longest + 2, sizeof(int));
    batch.last_rows = nn_allocate(arena, sentences, sizeof(int));
    for (int direction = 0; direction < VAE_DIRECTIONS; direction++)
        batch.encoder_inputs[direction] = nn_allocate(arena, tokens, sizeof(int));
    batch.decoder_inputs = nn_allocate(arena, tokens, sizeof(int));
    batch.targets = nn_allocate(arena, tokens, sizeof(int));
    batch.bag = nn_allocate(arena, tokens, sizeof(int));
    batch.bag_starts = nn_allocate(arena, sentences + 1, sizeof(int));
    return batch;
}

static int longer_first(const void *first, const void *second) {
    const vae_member *a = first, *b = second;
    return a->length != b->length ? b->length - a->length : a->sentence - b->sentence;
}

static void pack(vae_batch *batch) {
    nn_packing *packing = &batch->packing;
    packing->steps = batch->members[0].length;
    for (int step = 0, rows = batch->count; step < packing->steps; step++) {
        while (batch->members[rows - 1].length <= step)
            rows--;
        packing->starts[step + 1] = packing->starts[step] + rows;
    }
    batch->tokens = packing->starts[packing->steps];
}

static void place_member(vae_batch *batch, int index, const int *words, int word_count) {
    const int length = batch->members[index].length, *starts = batch->packing.starts;
    int previous = word_count + VAE_BEGIN;
    for (int step = 0; step < length; step++) {
        const int target = step < length - 1 ? words[step] : word_count + VAE_END;
        const int input = target >= 0 ? target : word_count + VAE_UNKNOWN, row = starts[step] + index;
        batch->encoder_inputs[0][row] = input;
        batch->encoder_inputs[1][starts[length - 1 - step] + index] = input;
        batch->decoder_inputs[row] = previous;
        batch->targets[row] = target;
        batch->bag[batch->bag_starts[index] + step] = target;
        batch->scored += target >= 0;
        previous = input;
    }
    batch->last_rows[index] = starts[length - 1] + index;
    batch->bag_starts[index + 1] = batch->bag_starts[index] + length;
}

void vae_fill_batch(vae_batch *batch, const corpus *text, const int *order, int first, int word_count) {
    batch->count = nn_least(batch->most_sentences, text->count - first);
    for (int i = 0; i < batch->count; i++) {
        int sentence = order ? order[first + i] : first + i;
        batch->members[i] = (vae_member){sentence, corpus_length(text, sentence) + 1};
    }
    qsort(batch->members, (size_t)batch->count, sizeof *batch->members, longer_first);
    pack(batch);
    batch->scored = 0;
    for (int i = 0; i < batch->count; i++)
        place_member(batch, i, text->words + text->starts[batch->members[i].sentence], word_count);
}

/* Word dropout. The first inputs are the marks that begin sentences, and stay. */
void vae_drop_words(vae_batch *batch, int word_count, double share, perch_random *random) {
    for (int row = batch->count; row < batch->tokens; row++)
        if (perch_random_uniform(random) < share)
            batch->decoder_inputs[row] = word_count + VAE_UNKNOWN;
}
