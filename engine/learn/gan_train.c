/* Training a GAN: steps for the discriminator, then one for the generator on the last fake batch. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "learn/gan.h"
#include "nn/penalty.h"

perch_gan_train_options perch_gan_default_train_options(void) {
    return (perch_gan_train_options){.iterations = 1,
                                     .batch = 32,
                                     .discriminator_steps = 1,
                                     .penalty = 10,
                                     .generator_rate = 5e-5,
                                     .discriminator_rate = 5e-5};
}

typedef struct training {
    perch_gan *gan;
    nn_machine machine;
    const perch_gan_train_options *options;
    const char *grids;
    size_t count;
    perch_gan_report sums;
} training;

static size_t cells_of(const perch_gan *gan) {
    return (size_t)nn_cells_of(gan->generator.stack.shape);
}

/* Latent vectors from the standard normal, and training grids drawn at random and made one-hot. */
static void draw_batch(const training *job) {
    perch_gan *gan = job->gan;
    const size_t batch = (size_t)job->options->batch, cells = cells_of(gan);
    const size_t channels = (size_t)gan->generator.stack.shape.channels;
    for (size_t i = 0; i < batch * (size_t)gan->options.latent_size; i++)
        gan->workspace.latents[i] = (float)perch_random_normal(&gan->random);
    float *cell = memset(gan->workspace.real, 0, batch * cells * channels * sizeof(float));
    for (size_t sample = 0; sample < batch; sample++) {
        const char *grid = job->grids + perch_random_below(&gan->random, job->count) * cells;
        for (size_t i = 0; i < cells; i++, cell += channels)
            cell[gan->channel_of[(unsigned char)grid[i]]] = 1;
    }
}

/* Real and fake samples go through as one batch, so that the weights are read once. */
static double discriminate(const training *job, const float *fake) {
    nn_pass *pass = &job->gan->discriminator.pass;
    const int batch = job->options->batch;
    const size_t size = (size_t)batch * nn_size_of(job->gan->generator.stack.shape);
    memcpy(job->gan->workspace.real + size, fake, size * sizeof *fake);
    const float *scores = nn_pass_forward(&job->machine, pass, job->gan->workspace.real, 2 * batch);
    float *gradient = nn_output_gradient(pass);
    const double loss =
        nn_adversarial_loss(job->options->loss, NN_REAL, scores, batch, gradient) +
        nn_adversarial_loss(job->options->loss, NN_FAKE, scores + batch, batch, gradient + batch);
    nn_pass_backward(&job->machine, pass, true, NULL);
    return loss;
}

/* The generator's loss, with its gradient as far back as the generator's output. */
static double fool(const training *job, const float *fake) {
    nn_pass *pass = &job->gan->discriminator.pass;
    const float *scores = nn_pass_forward(&job->machine, pass, fake, job->options->batch);
    const double loss =
        nn_adversarial_loss(job->options->loss, NN_FOOLING, scores, pass->count, nn_output_gradient(pass));
    nn_pass_backward(&job->machine, pass, false, nn_output_gradient(&job->gan->generator.pass));
    return loss;
}

/* One step of RMSProp. False, with the weights as they were, if the gradient is not finite. */
static bool optimiser_step(const training *job, gan_player *player, double rate) {
    nn_network *network = &player->stack.network;
    if (isfinite(nn_adam_step(&job->machine, &player->optimiser, network, rate, 0)))
        return true;
    memset(network->gradients, 0, network->size * sizeof(float));
    return false;
}

/* Takes the penalty at a random point between each real sample and a fake one. It uses the real ones up, and
 * takes the generator's gradient, which is not yet needed, as scratch. */
static double gradient_penalty(const training *job, const float *fake) {
    perch_gan *gan = job->gan;
    const size_t size = nn_size_of(gan->generator.stack.shape), batch = (size_t)job->options->batch;
    float *interpolated = gan->workspace.real;
    for (size_t sample = 0; sample < batch; sample++) {
        const float share = (float)perch_random_uniform(&gan->random);
        for (size_t i = sample * size; i < (sample + 1) * size; i++)
            interpolated[i] += share * (fake[i] - interpolated[i]);
    }
    return nn_gradient_penalty(&job->machine, &gan->discriminator.pass, interpolated, job->options->batch,
                               job->options->penalty, nn_output_gradient(&gan->generator.pass));
}

/* Returns the fake batch, or NULL if a gradient is not finite. */
static const float *train_discriminator(training *job) {
    perch_gan *gan = job->gan;
    const perch_gan_train_options *options = job->options;
    const float *fake = NULL;
    for (int step = 0; step < options->discriminator_steps; step++) {
        draw_batch(job);
        fake = nn_pass_forward(&job->machine, &gan->generator.pass, gan->workspace.latents, options->batch);
        job->sums.discriminator_loss += discriminate(job, fake);
        if (options->loss == PERCH_GAN_WASSERSTEIN)
            job->sums.penalty += gradient_penalty(job, fake);
        if (!optimiser_step(job, &gan->discriminator, options->discriminator_rate))
            return NULL;
    }
    return fake;
}

/* Returns false if a gradient is not finite. */
static bool iterate(training *job) {
    perch_gan *gan = job->gan;
    const perch_gan_train_options *options = job->options;
    nn_pass *generating = &gan->generator.pass;
    const float *fake = train_discriminator(job);
    if (!fake)
        return false;
    job->sums.generator_loss += fool(job, fake);
    job->sums.diversity_loss +=
        nn_diversity_loss(options->diversity, fake, options->batch, nn_size_of(generating->stack->shape),
                          nn_output_gradient(generating));
    nn_pass_backward(&job->machine, generating, true, NULL);
    if (!optimiser_step(job, &gan->generator, options->generator_rate))
        return false;
    nn_pass_remember(generating);
    gan->iterations++;
    return true;
}

static perch_status prepare(perch_gan *gan, int batch, perch_error *error) {
    gan_workspace *space = &gan->workspace;
    TRY(gan_check_batch(gan, batch, error));
    TRY(gan_make_trainable(gan, error));
    if (space->batch == batch)
        return PERCH_OK;
    nn_arena_free(&space->arena);
    gan->generator.pass = nn_new_pass(&space->arena, &gan->generator.stack, batch, true);
    gan->discriminator.pass = nn_new_pass(&space->arena, &gan->discriminator.stack, 2 * batch, true);
    gan->generator.pass.multiplier = gan->discriminator.pass.multiplier = nn_bf16_multiplier();
    space->latents =
        nn_allocate(&space->arena, (size_t)batch * (size_t)gan->options.latent_size, sizeof(float));
    space->real =
        nn_allocate(&space->arena, 2 * (size_t)batch * nn_size_of(gan->generator.stack.shape), sizeof(float));
    space->batch = space->arena.failed ? 0 : batch;
    return space->arena.failed ? FAIL_MEMORY(error) : PERCH_OK;
}

static bool is_weight(double value) {
    return value >= 0 && isfinite(value);
}

static perch_status check_training(const training *job, perch_error *error) {
    const perch_gan_train_options *options = job->options;
    if (options->iterations < 1 || options->iterations > INT_MAX - job->gan->iterations ||
        options->batch < 2 || options->batch > PERCH_GAN_MAX_BATCH || !is_weight(options->generator_rate) ||
        !is_weight(options->discriminator_rate) || !is_weight(options->diversity))
        return FAIL(error, PERCH_ERROR_ARGUMENT,
                    "the iterations, the batch, a rate or the diversity is out of range");
    if (options->discriminator_steps < 1 || options->discriminator_steps > PERCH_GAN_MAX_STEPS ||
        !is_weight(options->penalty))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the discriminator's steps or the penalty is out of range");
    if (options->loss == PERCH_GAN_WASSERSTEIN && job->gan->options.attention)
        return FAIL(error, PERCH_ERROR_ARGUMENT,
                    "the Wasserstein loss needs a network made without 'attention'");
    if (job->count == 0)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "training needs at least one grid");
    const size_t cells = cells_of(job->gan);
    for (size_t i = 0; i < job->count * cells; i++)
        if (job->gan->channel_of[(unsigned char)job->grids[i]] < 0)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "cell %zu of grid %zu is not in the alphabet",
                        i % cells + 1, i / cells + 1);
    return PERCH_OK;
}

perch_status perch_gan_train(perch_context *context, perch_gan *gan, const char *grids, size_t count,
                             const perch_gan_train_options *options, perch_gan_report *report,
                             perch_error *error) {
    training job = {
        .gan = gan, .machine = nn_machine_for(context), .options = options, .grids = grids, .count = count};
    TRY(check_training(&job, error));
    TRY(prepare(gan, options->batch, error));
    for (int i = 0; i < options->iterations; i++) {
        if (perch_context_cancelled(context))
            return FAIL_CANCELLED(error);
        if (!iterate(&job))
            return FAIL(error, PERCH_ERROR_FAILED, "training diverged at iteration %d; lower the rates",
                        gan->iterations + 1);
        job.sums.operations +=
            nn_take_operations(&gan->generator.pass) + nn_take_operations(&gan->discriminator.pass);
    }
    *report = job.sums;
    report->discriminator_loss /= (double)options->iterations * options->discriminator_steps;
    report->penalty /= (double)options->iterations * options->discriminator_steps;
    report->generator_loss /= options->iterations;
    report->diversity_loss /= options->iterations;
    return PERCH_OK;
}
