/* From latent vectors to grids. */
#include <string.h>

#include "base/error.h"
#include "learn/gan.h"

enum { DECODING_BATCH = 32 };

/* The symbols that a grid holds exactly once. */
typedef struct unique_symbols {
    int count, channels[GAN_BYTES];
    bool is_unique[GAN_BYTES]; /* by channel */
} unique_symbols;

static perch_status list_unique(const perch_gan *gan, const char *unique, unique_symbols *list,
                                perch_error *error) {
    for (; unique && *unique; unique++) {
        const int channel = gan->channel_of[(unsigned char)*unique];
        if (channel < 0 || list->is_unique[channel])
            return FAIL(error, PERCH_ERROR_ARGUMENT, "unique symbol %d is %s", list->count + 1,
                        channel < 0 ? "not in the alphabet" : "given twice");
        list->is_unique[channel] = true;
        list->channels[list->count++] = channel;
    }
    const nn_shape shape = gan->generator.stack.shape;
    if (list->count == shape.channels || list->count > nn_cells_of(shape))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "there are too many unique symbols to fill a grid");
    return PERCH_OK;
}

/* Each cell takes its most probable symbol, leaving out the unique ones. */
static void argmax_cells(const perch_gan *gan, const unique_symbols *list, const float *probabilities,
                         char *grid) {
    const nn_shape shape = gan->generator.stack.shape;
    for (int cell = 0; cell < nn_cells_of(shape); cell++, probabilities += shape.channels) {
        int best = -1;
        for (int channel = 0; channel < shape.channels; channel++)
            if (!list->is_unique[channel] && (best < 0 || probabilities[channel] > probabilities[best]))
                best = channel;
        grid[cell] = gan->alphabet[best];
    }
}

/* The surest of the symbols that are left goes first, so that it wins a cell that two of them want. */
static void place_unique(const perch_gan *gan, const unique_symbols *list, const float *probabilities,
                         char *grid) {
    const nn_shape shape = gan->generator.stack.shape;
    int left[GAN_BYTES];
    memcpy(left, list->channels, (size_t)list->count * sizeof *left);
    for (int count = list->count; count > 0; count--) {
        int best = 0, best_cell = -1;
        float highest = 0;
        for (int cell = 0; cell < nn_cells_of(shape); cell++) {
            const bool is_taken = list->is_unique[gan->channel_of[(unsigned char)grid[cell]]];
            for (int i = 0; i < count && !is_taken; i++) {
                const float probability = probabilities[cell * shape.channels + left[i]];
                if (best_cell < 0 || probability > highest) {
                    best = i;
                    best_cell = cell;
                    highest = probability;
                }
            }
        }
        grid[best_cell] = gan->alphabet[left[best]];
        left[best] = left[count - 1];
    }
}

static perch_status prepare(perch_gan *gan, perch_error *error) {
    if (!gan->decoding_latents) {
        const int batch = gan_check_batch(gan, DECODING_BATCH, NULL) == PERCH_OK ? DECODING_BATCH : NN_SHARDS;
        gan->decoding = nn_new_pass(&gan->arena, &gan->generator.stack, batch, false);
        gan->decoding_latents =
            nn_allocate(&gan->arena, (size_t)batch * (size_t)gan->options.latent_size, sizeof(float));
    }
    return gan->decoding_latents ? PERCH_OK : FAIL_MEMORY(error);
}

perch_status perch_gan_decode(perch_context *context, perch_gan *gan, const double *latents, size_t count,
                              const char *unique, char *grids, perch_error *error) {
    unique_symbols list = {0};
    TRY(list_unique(gan, unique, &list, error));
    TRY(prepare(gan, error));
    const nn_machine machine = nn_machine_for(context);
    const nn_shape shape = gan->generator.stack.shape;
    while (count > 0) {
        if (perch_context_cancelled(context))
            return FAIL_CANCELLED(error);
        const int batch = count < (size_t)gan->decoding.capacity ? (int)count : gan->decoding.capacity;
        for (int i = 0; i < batch * gan->options.latent_size; i++)
            gan->decoding_latents[i] = (float)*latents++;
        const float *probabilities = nn_pass_forward(&machine, &gan->decoding, gan->decoding_latents, batch);
        for (int i = 0; i < batch; i++, probabilities += nn_size_of(shape), grids += nn_cells_of(shape)) {
            argmax_cells(gan, &list, probabilities, grids);
            place_unique(gan, &list, probabilities, grids);
        }
        count -= (size_t)batch;
    }
    return PERCH_OK;
}
