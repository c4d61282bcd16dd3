/* The two networks of a GAN, as lists of layers. */
#include "learn/gan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

#define LEAK 0.2F

enum {
    MOST_DOUBLINGS = 2,  /* of the channels */
    ATTENDED_SCALES = 2, /* above the coarsest */
    BLOCKS_A_CHANNEL = 2,
    MOST_ACTIVATIONS = 1 << 29,
    MOST_WEIGHTS = 1 << 27
};

static const nn_window same_size = {3, 3, 1, 1}, halving = {3, 3, 2, 1}, one_cell = {1, 1, 1, 0};

const char *const *perch_gan_loss_names(void) {
    static const char *const names[] = {"hinge", "logistic", "wasserstein", NULL};
    return names;
}

perch_gan_options perch_gan_default_options(void) {
    return (perch_gan_options){
        .latent_size = 32, .depth = 2, .patch = 1, .width = 0.125, .attention = true, .normalise = true};
}

int gan_channels(const perch_gan_options *options) {
    return (int)lround(options->width * GAN_FULL_CHANNELS);
}

/* The hidden layer in which the grid has been halved `scale` times. */
static nn_shape shape_at(const perch_gan_options *options, int scale) {
    return (nn_shape){nn_blocks(options->rows, options->patch << scale),
                      nn_blocks(options->columns, options->patch << scale),
                      gan_channels(options) << nn_least(scale, MOST_DOUBLINGS)};
}

/* A narrow network attends to blocks of cells, or attention would be nearly all of its work. */
static void add_attention(nn_stack *stack, const perch_gan_options *options, int scale) {
    if (!options->attention || scale == options->depth || scale < options->depth - ATTENDED_SCALES)
        return;
    const int most = BLOCKS_A_CHANNEL * gan_channels(options);
    int pool = 1;
    while (nn_blocks(stack->shape.rows, pool) * nn_blocks(stack->shape.columns, pool) > most)
        pool *= 2;
    nn_add_self_attention(stack, pool);
}

/* Patches do not overlap, which is what makes a large grid cheap. */
static nn_window patches(const perch_gan_options *options) {
    return (nn_window){options->patch, options->patch, options->patch, 0};
}

/* A cell's symbols pass through a few channels, so what is learnt of one serves every place in a patch. */
static int cell_channels(const perch_gan_options *options) {
    return nn_blocks(gan_channels(options), 2);
}

static void design_generator(nn_stack *stack, const perch_gan_options *options, int symbols) {
    stack->shape = (nn_shape){1, 1, options->latent_size};
    for (int scale = options->depth; scale >= 0; scale--) {
        const nn_shape shape = shape_at(options, scale);
        if (scale == options->depth)
            nn_add_transposed_convolution(stack, shape.channels,
                                          (nn_window){shape.rows, shape.columns, 1, 0});
        else
            nn_add_upsampling_convolution(stack, shape, same_size);
        if (options->normalise)
            nn_add_batch_normalisation(stack);
        nn_add_rectifier(stack, 0);
        add_attention(stack, options, scale);
    }
    if (options->patch > 1)
        nn_add_transposed_convolution(stack, cell_channels(options), patches(options));
    nn_add_convolution(stack, symbols, options->patch > 1 ? one_cell : same_size);
    nn_add_channel_softmax(stack);
}

static void design_discriminator(nn_stack *stack, const perch_gan_options *options, int symbols) {
    stack->shape = (nn_shape){options->rows, options->columns, symbols};
    const nn_window first = options->patch > 1 ? patches(options) : same_size;
    if (options->patch > 1) {
        nn_add_convolution(stack, cell_channels(options), one_cell);
        nn_add_rectifier(stack, LEAK);
    }
    for (int scale = 0; scale <= options->depth; scale++) {
        nn_add_convolution(stack, shape_at(options, scale).channels, scale == 0 ? first : halving);
        nn_add_rectifier(stack, LEAK);
        add_attention(stack, options, scale);
    }
    nn_add_convolution(stack, 1, (nn_window){stack->shape.rows, stack->shape.columns, 1, 0});
}

static perch_status check_range(const char *name, double value, double low, double high, perch_error *error) {
    if (value >= low && value <= high)
        return PERCH_OK;
    return FAIL(error, PERCH_ERROR_ARGUMENT, "'%s' is %g; it must be from %g to %g", name, value, low, high);
}

static perch_status check_options(const perch_gan_options *options, perch_error *error) {
    TRY(check_range("rows", options->rows, 1, PERCH_GAN_MAX_SIDE, error));
    TRY(check_range("columns", options->columns, 1, PERCH_GAN_MAX_SIDE, error));
    TRY(check_range("latent_size", options->latent_size, 1, PERCH_GAN_MAX_LATENT, error));
    TRY(check_range("depth", options->depth, 1, PERCH_GAN_MAX_DEPTH, error));
    if (options->patch < 1 || options->rows % options->patch != 0 || options->columns % options->patch != 0)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "'patch' is %d; it must divide the rows and the columns",
                    options->patch);
    return check_range("width", options->width, 1.0 / GAN_FULL_CHANNELS, PERCH_GAN_MAX_WIDTH, error);
}

static perch_status set_alphabet(perch_gan *gan, const char *alphabet, perch_error *error) {
    memset(gan->channel_of, -1, sizeof gan->channel_of);
    int count = 0;
    for (; alphabet[count]; count++) {
        int *channel = &gan->channel_of[(unsigned char)alphabet[count]];
        if (*channel >= 0)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "symbols %d and %d of the alphabet are the same",
                        *channel + 1, count + 1);
        *channel = count;
        gan->alphabet[count] = alphabet[count];
    }
    return count < 2 ? FAIL(error, PERCH_ERROR_ARGUMENT, "the alphabet needs at least 2 symbols") : PERCH_OK;
}

perch_status gan_design(const char *alphabet, const perch_gan_options *options, perch_gan **gan,
                        perch_error *error) {
    *gan = NULL;
    TRY(check_options(options, error));
    perch_gan *made = *gan = calloc(1, sizeof *made);
    if (!made)
        return FAIL_MEMORY(error);
    TRY(set_alphabet(made, alphabet, error));
    made->options = *options;
    made->options.width = (double)gan_channels(options) / GAN_FULL_CHANNELS;
    made->random = perch_random_seed(options->seed);
    made->generator.stack = (nn_stack){.name = "generator", .arena = &made->arena};
    made->discriminator.stack = (nn_stack){.name = "discriminator", .arena = &made->arena};
    design_generator(&made->generator.stack, options, (int)strlen(alphabet));
    design_discriminator(&made->discriminator.stack, options, (int)strlen(alphabet));
    if (made->arena.failed)
        return FAIL_MEMORY(error);
    if (made->generator.stack.network.size + made->discriminator.stack.network.size > MOST_WEIGHTS)
        return FAIL(error, PERCH_ERROR_ARGUMENT,
                    "the networks would pass the limit of %d weights; lower the width or raise the depth",
                    MOST_WEIGHTS);
    return gan_check_batch(made, NN_SHARDS, error);
}

perch_status gan_check_batch(const perch_gan *gan, int batch, perch_error *error) {
    const size_t size = nn_pass_size(&gan->generator.stack) + nn_pass_size(&gan->discriminator.stack);
    if (size * (size_t)batch <= MOST_ACTIVATIONS)
        return PERCH_OK;
    return FAIL(error, PERCH_ERROR_ARGUMENT,
                "a batch of %d would pass the limit of %d activations; lower the batch or the width", batch,
                MOST_ACTIVATIONS);
}

static perch_status give_weights(perch_gan *gan, nn_stack *stack, perch_error *error) {
    stack->network.weights = nn_allocate(&gan->arena, stack->network.size, sizeof(float));
    if (gan->arena.failed)
        return FAIL_MEMORY(error);
    nn_stack_randomise(stack, &gan->random);
    return PERCH_OK;
}

static void give_optimiser(perch_gan *gan, gan_player *player) {
    nn_network *network = &player->stack.network;
    network->gradients = nn_allocate(&gan->arena, network->size, sizeof(float));
    player->optimiser = nn_new_rmsprop(&gan->arena, network);
}

perch_status gan_make_trainable(perch_gan *gan, perch_error *error) {
    if (gan->trainable)
        return PERCH_OK;
    give_optimiser(gan, &gan->generator);
    give_optimiser(gan, &gan->discriminator);
    TRY(give_weights(gan, &gan->discriminator.stack, error));
    gan->trainable = true;
    return PERCH_OK;
}

perch_status perch_gan_new(const char *alphabet, const perch_gan_options *options, perch_gan **gan,
                           perch_error *error) {
    perch_status status = gan_design(alphabet, options, gan, error);
    if (status == PERCH_OK)
        status = give_weights(*gan, &(*gan)->generator.stack, error);
    return gan_keep_if_sound(gan, status);
}

perch_status gan_keep_if_sound(perch_gan **gan, perch_status status) {
    if (status != PERCH_OK) {
        perch_gan_free(*gan);
        *gan = NULL;
    }
    return status;
}

void perch_gan_free(perch_gan *gan) {
    if (!gan)
        return;
    nn_arena_free(&gan->workspace.arena);
    nn_arena_free(&gan->arena);
    perch_buffer_free(&gan->notes);
    free(gan);
}

perch_gan_info perch_gan_get_info(const perch_gan *gan) {
    return (perch_gan_info){gan->options, gan->alphabet, nn_weight_count(&gan->generator.stack.network),
                            gan->iterations};
}
