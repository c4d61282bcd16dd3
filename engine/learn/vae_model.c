#include "learn/vae_model.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/number.h"
#include "perch/file.h"

enum { LARGEST_BIAS = 1000 };

static const nn_format FORMAT = {"perch.vae", 1};

/* The whole numbers that a file stores. */
static const struct setting {
    const char *name;
    size_t offset;
    int low, high;
} SETTINGS[] = {{"embedding_size", offsetof(perch_vae_info, shape.embedding_size), 0, PERCH_VAE_WIDEST},
                {"encoder_size", offsetof(perch_vae_info, shape.encoder_size), 1, PERCH_VAE_WIDEST},
                {"decoder_size", offsetof(perch_vae_info, shape.decoder_size), 1, PERCH_VAE_WIDEST},
                {"latent_size", offsetof(perch_vae_info, shape.latent_size), 1, PERCH_VAE_WIDEST},
                {"sentences", offsetof(perch_vae_info, sentences), 1, INT_MAX},
                {"longest", offsetof(perch_vae_info, longest), 1, PERCH_LONGEST_SENTENCE},
                {"epochs", offsetof(perch_vae_info, epochs), 0, INT_MAX}};

perch_vae *vae_new(void) {
    perch_vae *vae = calloc(1, sizeof *vae);
    vae_cache *cache = calloc(1, sizeof *cache);
    if (!vae || !cache) {
        free(vae);
        free(cache);
        return NULL;
    }
    pthread_mutex_init(&cache->lock, NULL);
    vae->cache = cache;
    return vae;
}

void perch_vae_free(perch_vae *vae) {
    if (!vae)
        return;
    pthread_mutex_destroy(&vae->cache->lock);
    nn_arena_free(&vae->cache->arena);
    free(vae->cache);
    vocabulary_free(&vae->words);
    perch_buffer_free(&vae->notes);
    nn_arena_free(&vae->arena);
    free(vae);
}

perch_status vae_hand_over(perch_vae *made, perch_status status, perch_vae **vae) {
    if (status == PERCH_OK)
        *vae = made;
    else
        perch_vae_free(made);
    return status;
}

static nn_lstm add_reader(perch_vae *vae, const char *name, int size) {
    const int inputs = vae_has_embedding(vae) ? vae->info.shape.embedding_size : vae->words.count + VAE_MARKS;
    nn_lstm layer = nn_add_lstm(&vae->network, name, inputs, size);
    layer.one_hot = !vae_has_embedding(vae);
    return layer;
}

void vae_lay_out(perch_vae *vae) {
    const perch_vae_shape shape = vae->info.shape;
    const nn_axis latent = nn_plain(shape.latent_size);
    nn_network *network = &vae->network;
    vae_layers *layers = &vae->layers;
    if (vae_has_embedding(vae))
        layers->embedding = nn_add_parameter(network, "embedding", "weights",
                                             (nn_parameter){.rows = nn_plain(vae->words.count + VAE_MARKS),
                                                            .columns = nn_plain(shape.embedding_size),
                                                            .table = true,
                                                            .bound = sqrtf(3)});
    layers->encoders[0] = add_reader(vae, "encoder_forward", shape.encoder_size);
    layers->encoders[1] = add_reader(vae, "encoder_backward", shape.encoder_size);
    layers->posterior =
        nn_add_linear(network, "posterior", (nn_axis){shape.encoder_size, VAE_DIRECTIONS * VAE_STATE_PARTS},
                      (nn_axis){shape.latent_size, VAE_POSTERIOR_PARTS});
    layers->start = nn_add_linear(network, "start", latent, (nn_axis){shape.decoder_size, VAE_STATE_PARTS});
    if (shape.latent_every_step)
        layers->condition =
            nn_add_linear(network, "every_step", latent, (nn_axis){shape.decoder_size, NN_GATES});
    layers->decoder = add_reader(vae, "decoder", shape.decoder_size);
    layers->output = nn_add_softmax(network, "output", shape.decoder_size, vae->words.count + 1);
    vae->info.weights = nn_weight_count(network);
}

void vae_embedding_forward(const nn_machine *machine, const perch_vae *vae, nn_lstm_run *run,
                           const int *words) {
    run->hot = words;
    if (vae_has_embedding(vae))
        nn_gather(machine, nn_rows(run->inputs, 0, run->packing->starts[run->packing->steps]),
                  nn_weights(&vae->network, vae->layers.embedding), words);
}

void vae_embedding_backward(const nn_machine *machine, perch_vae *vae, nn_matrix gradient, const int *words) {
    if (vae_has_embedding(vae))
        nn_scatter(machine, nn_gradients(&vae->network, vae->layers.embedding), gradient, words);
}

nn_state vae_state(nn_matrix matrix, int state, int states, int size) {
    return (nn_state){nn_part(matrix, state * VAE_STATE_PARTS + VAE_HIDDEN, states * VAE_STATE_PARTS, size),
                      nn_part(matrix, state * VAE_STATE_PARTS + VAE_CELL, states * VAE_STATE_PARTS, size)};
}

/* Parameters that only training uses come after the model's own, so they are left behind. */
static perch_status copy_parts(perch_vae *into, const perch_vae *from, perch_error *error) {
    into->info = from->info;
    TRY(vocabulary_copy(&into->words, &from->words, error));
    buffer_append(&into->notes, from->notes.data, from->notes.size);
    TRY(buffer_finish(&into->notes, error));
    vae_lay_out(into);
    into->network.weights = nn_allocate(&into->arena, into->network.size, sizeof(float));
    if (!into->network.weights)
        return FAIL_MEMORY(error);
    memcpy(into->network.weights, from->network.weights, into->network.size * sizeof(float));
    return PERCH_OK;
}

perch_status vae_copy(const perch_vae *from, perch_vae **vae, perch_error *error) {
    perch_vae *made = vae_new();
    return vae_hand_over(made, made ? copy_parts(made, from, error) : FAIL_MEMORY(error), vae);
}

perch_status perch_vae_bias(const perch_vae *vae, const double *changes, perch_vae **biased,
                            perch_error *error) {
    for (int word = 0; word <= vae->words.count; word++)
        if (!(fabs(changes[word]) <= LARGEST_BIAS))
            return FAIL(error, PERCH_ERROR_ARGUMENT, "change %d is not within %d of 0", word + 1,
                        LARGEST_BIAS);
    TRY(vae_copy(vae, biased, error));
    const nn_matrix bias = nn_weights(&(*biased)->network, vae->layers.output.bias);
    for (int word = 0; word <= vae->words.count; word++)
        *nn_at(bias, 0, word) += (float)changes[word];
    return PERCH_OK;
}

perch_vae_info perch_vae_describe(const perch_vae *vae) {
    return vae->info;
}

const char *perch_vae_notes(const perch_vae *vae, size_t *size) {
    *size = vae->notes.size;
    return vae->notes.data;
}

int perch_vae_word_count(const perch_vae *vae) {
    return vae->words.count;
}

const char *perch_vae_word(const perch_vae *vae, int word) {
    return vocabulary_word(&vae->words, word);
}

perch_status perch_vae_write(const perch_vae *vae, bool half, perch_buffer *bytes, perch_error *error) {
    nn_writer writer = nn_writer_begin(FORMAT);
    for (const struct setting *each = SETTINGS; each < SETTINGS + COUNT_OF(SETTINGS); each++)
        nn_write_integer(&writer, each->name, *(const int *)((const char *)&vae->info + each->offset));
    nn_write_integer(&writer, "latent_every_step", vae->info.shape.latent_every_step);
    nn_write_bytes(&writer, "notes", vae->notes.data, vae->notes.size);
    vocabulary_write(&vae->words, &writer);
    return nn_writer_finish(&writer, &vae->network, half, bytes, error);
}

static perch_status read_parts(perch_vae *vae, const nn_reader *reader, perch_error *error) {
    for (const struct setting *each = SETTINGS; each < SETTINGS + COUNT_OF(SETTINGS); each++)
        TRY(nn_read_integer(reader, each->name, each->low, each->high,
                            (int *)((char *)&vae->info + each->offset), error));
    int every_step;
    TRY(nn_read_integer(reader, "latent_every_step", 0, 1, &every_step, error));
    vae->info.shape.latent_every_step = every_step;
    TRY(nn_read_bytes(reader, "notes", &vae->notes, error));
    TRY(vocabulary_read(&vae->words, reader, error));
    vae_lay_out(vae);
    return nn_read_weights(reader, &vae->network, &vae->arena, error);
}

perch_status perch_vae_read(const char *bytes, size_t size, const char *name, perch_vae **vae,
                            perch_error *error) {
    perch_vae *made = vae_new();
    if (!made)
        return FAIL_MEMORY(error);
    nn_reader reader;
    perch_status status = nn_reader_open(&reader, bytes, size, name, FORMAT, error);
    if (status == PERCH_OK)
        status = read_parts(made, &reader, error);
    nn_reader_close(&reader);
    return vae_hand_over(made, status, vae);
}

perch_status perch_vae_load(const char *path, perch_vae **vae, perch_error *error) {
    perch_buffer bytes = {0};
    TRY(perch_file_read(path, NN_LARGEST_FILE, &bytes, error));
    perch_status status = perch_vae_read(bytes.data, bytes.size, path, vae, error);
    perch_buffer_free(&bytes);
    return status;
}
