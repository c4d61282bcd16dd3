/* A model file holds the generator. A packed state is that file, followed by what training needs. */
#include <limits.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "learn/gan.h"
#include "nn/tensor_file.h"
#include "perch/file.h"

static const nn_format format = {"perch.gan", 1};

static perch_status write_model(const perch_gan *gan, const char *notes, perch_buffer *bytes,
                                perch_error *error) {
    const perch_gan_options *options = &gan->options;
    nn_writer writer = nn_writer_begin(format);
    nn_write_bytes(&writer, "alphabet", gan->alphabet, (size_t)gan->generator.stack.shape.channels);
    nn_write_integer(&writer, "rows", options->rows);
    nn_write_integer(&writer, "columns", options->columns);
    nn_write_integer(&writer, "latent_size", options->latent_size);
    nn_write_integer(&writer, "depth", options->depth);
    if (options->patch > 1)
        nn_write_integer(&writer, "patch", options->patch);
    nn_write_integer(&writer, "channels", gan_channels(options));
    nn_write_integer(&writer, "attention", options->attention);
    nn_write_integer(&writer, "normalise", options->normalise);
    nn_write_integer(&writer, "iterations", gan->iterations);
    if (*notes)
        nn_write_bytes(&writer, "notes", notes, strlen(notes));
    return nn_writer_finish(&writer, &gan->generator.stack.network, false, bytes, error);
}

static perch_status read_options(const nn_reader *reader, perch_gan_options *options, perch_error *error) {
    int channels, attention, normalise;
    TRY(nn_read_integer(reader, "rows", 1, PERCH_GAN_MAX_SIDE, &options->rows, error));
    TRY(nn_read_integer(reader, "columns", 1, PERCH_GAN_MAX_SIDE, &options->columns, error));
    TRY(nn_read_integer(reader, "latent_size", 1, PERCH_GAN_MAX_LATENT, &options->latent_size, error));
    TRY(nn_read_integer(reader, "depth", 1, PERCH_GAN_MAX_DEPTH, &options->depth, error));
    TRY(nn_read_integer(reader, "channels", 1, PERCH_GAN_MAX_WIDTH * GAN_FULL_CHANNELS, &channels, error));
    TRY(nn_read_integer(reader, "attention", 0, 1, &attention, error));
    TRY(nn_read_integer(reader, "normalise", 0, 1, &normalise, error));
    options->patch = 1;
    if (nn_has_setting(reader, "patch"))
        TRY(nn_read_integer(reader, "patch", 1, PERCH_GAN_MAX_SIDE, &options->patch, error));
    options->width = (double)channels / GAN_FULL_CHANNELS;
    options->attention = attention;
    options->normalise = normalise;
    return PERCH_OK;
}

static perch_status read_generator(const nn_reader *reader, perch_buffer *alphabet, perch_gan **gan,
                                   perch_error *error) {
    perch_gan_options options = {0};
    perch_error cause;
    TRY(read_options(reader, &options, error));
    TRY(nn_read_bytes(reader, "alphabet", alphabet, error));
    const perch_status status = gan_design(alphabet->data ? alphabet->data : "", &options, gan, &cause);
    if (status != PERCH_OK)
        return FAIL(error, status == PERCH_ERROR_ARGUMENT ? PERCH_ERROR_FORMAT : status, "%s: %s",
                    reader->name, cause.message);
    TRY(nn_read_integer(reader, "iterations", 0, INT_MAX, &(*gan)->iterations, error));
    if (nn_has_setting(reader, "notes"))
        TRY(nn_read_bytes(reader, "notes", &(*gan)->notes, error));
    return nn_read_weights(reader, &(*gan)->generator.stack.network, &(*gan)->arena, error);
}

static perch_status read_model(const char *bytes, size_t size, const char *name, perch_gan **gan,
                               perch_error *error) {
    nn_reader reader;
    perch_buffer alphabet = {0};
    perch_status status = nn_reader_open(&reader, bytes, size, name, format, error);
    if (status == PERCH_OK)
        status = read_generator(&reader, &alphabet, gan, error);
    perch_buffer_free(&alphabet);
    nn_reader_close(&reader);
    return status;
}

const char *perch_gan_notes(const perch_gan *gan) {
    return gan->notes.data ? gan->notes.data : "";
}

perch_status perch_gan_save(const perch_gan *gan, const char *path, perch_error *error) {
    return perch_gan_save_with_notes(gan, perch_gan_notes(gan), path, error);
}

perch_status perch_gan_save_with_notes(const perch_gan *gan, const char *notes, const char *path,
                                       perch_error *error) {
    perch_buffer bytes = {0};
    perch_status status = write_model(gan, notes, &bytes, error);
    if (status == PERCH_OK)
        status = perch_file_write(path, bytes.data, bytes.size, error);
    perch_buffer_free(&bytes);
    return status;
}

perch_status perch_gan_load(const char *path, perch_gan **gan, perch_error *error) {
    perch_buffer bytes = {0};
    *gan = NULL;
    perch_status status = perch_file_read(path, NN_LARGEST_FILE, &bytes, error);
    if (status == PERCH_OK)
        status = read_model(bytes.data, bytes.size, path, gan, error);
    perch_buffer_free(&bytes);
    return gan_keep_if_sound(gan, status);
}

typedef struct field {
    void *data;
    size_t size;
} field;

enum { TRAINING_FIELDS = 5 };

/* The first moments are left out, since RMSProp never reads them back. */
static void list_training_fields(perch_gan *gan, field fields[TRAINING_FIELDS]) {
    gan_player *maker = &gan->generator, *judge = &gan->discriminator;
    const size_t maker_size = maker->stack.network.size * sizeof(float);
    const size_t judge_size = judge->stack.network.size * sizeof(float);
    fields[0] = (field){&maker->optimiser.steps, sizeof maker->optimiser.steps};
    fields[1] = (field){&judge->optimiser.steps, sizeof judge->optimiser.steps};
    fields[2] = (field){maker->optimiser.second, maker_size};
    fields[3] = (field){judge->optimiser.second, judge_size};
    fields[4] = (field){judge->stack.network.weights, judge_size};
}

perch_status perch_gan_pack(const perch_gan *gan, perch_buffer *bytes, perch_error *error) {
    TRY(write_model(gan, perch_gan_notes(gan), bytes, error));
    const uint64_t model_size = bytes->size;
    buffer_append(bytes, &gan->random, sizeof gan->random);
    field fields[TRAINING_FIELDS];
    list_training_fields((perch_gan *)gan, fields);
    for (int i = 0; gan->trainable && i < TRAINING_FIELDS; i++)
        buffer_append(bytes, fields[i].data, fields[i].size);
    buffer_append(bytes, &model_size, sizeof model_size);
    return buffer_finish(bytes, error);
}

static perch_status read_state(const char *bytes, size_t size, perch_gan **gan, perch_error *error) {
    uint64_t model_size = UINT64_MAX;
    if (size >= sizeof model_size) {
        size -= sizeof model_size;
        memcpy(&model_size, bytes + size, sizeof model_size);
    }
    if (model_size > size)
        return FAIL(error, PERCH_ERROR_FORMAT, "not the state of a GAN");
    TRY(read_model(bytes, model_size, "the state of a GAN", gan, error));
    byte_reader reader = {bytes + model_size, size - model_size, false};
    perch_random random;
    reader_take(&reader, &random, sizeof random);
    if (reader.left > 0) {
        field fields[TRAINING_FIELDS];
        TRY(gan_make_trainable(*gan, error));
        list_training_fields(*gan, fields);
        for (int i = 0; i < TRAINING_FIELDS; i++)
            reader_take(&reader, fields[i].data, fields[i].size);
    }
    (*gan)->random = random;
    const bool is_stuck = !(random.state[0] | random.state[1] | random.state[2] | random.state[3]);
    if (reader.failed || reader.left > 0 || is_stuck)
        return FAIL(error, PERCH_ERROR_FORMAT, "the state of a GAN is damaged");
    return PERCH_OK;
}

perch_status perch_gan_unpack(const char *bytes, size_t size, perch_gan **gan, perch_error *error) {
    *gan = NULL;
    return gan_keep_if_sound(gan, read_state(bytes, size, gan, error));
}
