#include "learn/vae_shortcuts.h"

/* A sample reads about ten rows of the table of word gates, so it pays after a tenth as many as it has. */
enum { WORDS_A_SAMPLE = 10, LARGEST_TABLE = 16 << 20 };

void vae_word_gates(const nn_machine *machine, const perch_vae *vae, const vae_shortcuts *shortcuts,
                    const int *words, nn_matrix inputs, nn_matrix gates) {
    if (shortcuts->word_gates.data) {
        nn_gather(machine, gates, shortcuts->word_gates, words);
        return;
    }
    if (!vae_has_embedding(vae)) {
        nn_one_hot_forward(machine, &vae->network, vae->layers.decoder.input, words, gates);
        return;
    }
    nn_gather(machine, nn_rows(inputs, 0, gates.rows), nn_weights(&vae->network, vae->layers.embedding),
              words);
    nn_linear_forward(machine, &vae->network, vae->layers.decoder.input, inputs, gates);
}

/* The first hidden state is linear in the latent vector, which is far shorter, so the two maps fold. */
static void fold_first_step(const nn_machine *machine, const perch_vae *vae, nn_matrix start,
                            nn_matrix folded) {
    const nn_network *network = &vae->network;
    const int latent_size = vae->info.shape.latent_size, size = vae->info.shape.decoder_size;
    nn_copy(nn_rows(start, 0, latent_size),
            vae_state(nn_weights(network, vae->layers.start.weights), 0, 1, size).hidden);
    nn_copy(nn_rows(start, latent_size, 1),
            vae_state(nn_weights(network, vae->layers.start.bias), 0, 1, size).hidden);
    nn_multiply(machine, (nn_product){.out = folded,
                                      .left = start,
                                      .right = nn_weights(network, vae->layers.decoder.recurrent)});
}

static void make_essentials(const nn_machine *machine, const perch_vae *vae, vae_cache *cache) {
    const nn_matrix output = nn_weights(&vae->network, vae->layers.output.weights);
    const nn_matrix recurrent = nn_weights(&vae->network, vae->layers.decoder.recurrent);
    const int rows = vae->info.shape.latent_size + 1;
    nn_arena temporary = {0};
    float *scratch =
        nn_allocate(&temporary, (size_t)nn_padded(output.rows) * (size_t)output.columns, sizeof(float));
    const nn_matrix start = nn_new_matrix(&temporary, rows, output.columns);
    const vae_shortcuts made = {.recurrent = nn_new_fixed(&cache->arena, recurrent.rows, recurrent.columns),
                                .output = nn_new_fixed(&cache->arena, output.columns, output.rows),
                                .first_recurrent = nn_new_matrix(&cache->arena, rows, recurrent.columns)};
    if (cache->arena.failed || temporary.failed) {
        nn_arena_free(&cache->arena);
    } else {
        fold_first_step(machine, vae, start, made.first_recurrent);
        nn_round_weights(machine, made.recurrent, recurrent);
        nn_round_weights(machine, made.output, nn_transpose(machine, scratch, output));
        cache->shortcuts = made;
    }
    nn_arena_free(&temporary);
}

/* Decoding works without the table, so running out of memory for it is no failure. */
static void make_word_gates(const nn_machine *machine, const perch_vae *vae, vae_cache *cache) {
    const nn_matrix embedding = nn_weights(&vae->network, vae->layers.embedding);
    const int columns = nn_gate_columns(vae->layers.decoder);
    const size_t size = (size_t)embedding.rows * (size_t)columns;
    if (size > LARGEST_TABLE || cache->samples * WORDS_A_SAMPLE < (size_t)embedding.rows)
        return;
    const nn_matrix inputs = nn_new_matrix(&cache->arena, embedding.rows, embedding.columns);
    const nn_matrix table =
        nn_table(nn_allocate(&cache->arena, size, sizeof(float)), embedding.rows, columns);
    if (cache->arena.failed)
        return;
    vae_word_gates(machine, vae, &cache->shortcuts, NULL, inputs, table);
    cache->shortcuts.word_gates = table;
}

bool vae_get_shortcuts(const nn_machine *machine, const perch_vae *vae, size_t samples,
                       vae_shortcuts *shortcuts) {
    vae_cache *cache = vae->cache;
    pthread_mutex_lock(&cache->lock);
    cache->samples += samples;
    if (!cache->shortcuts.first_recurrent.data)
        make_essentials(machine, vae, cache);
    if (cache->shortcuts.first_recurrent.data && vae_has_embedding(vae) && !cache->shortcuts.word_gates.data)
        make_word_gates(machine, vae, cache);
    *shortcuts = cache->shortcuts;
    pthread_mutex_unlock(&cache->lock);
    return shortcuts->first_recurrent.data != NULL;
}
