/* Taking a step of training. */
#include <math.h>

#include "base/error.h"
#include "learn/cbow.h"
#include "learn/vae_schedule.h"
#include "learn/vae_trainer.h"

enum { ORDER_STREAM, BATCH_STREAM, VALIDATION_STREAM, STREAM_KINDS };

static perch_random stream(const perch_vae_trainer *trainer, int kind, int64_t number) {
    return perch_random_stream(trainer->options.seed, (uint64_t)number * STREAM_KINDS + (uint64_t)kind);
}

/* CBOW leaves rare words short and much alike. The LSTMs need them distinct, and of the size that their
 * first weights assume: so take away what all share, and give each a mean square of 1. */
static void standardise(nn_matrix vectors) {
    for (int column = 0; vectors.rows > 1 && column < vectors.columns; column++) {
        double sum = 0;
        for (int row = 0; row < vectors.rows; row++)
            sum += *nn_at(vectors, row, column);
        for (int row = 0; row < vectors.rows; row++)
            *nn_at(vectors, row, column) -= (float)(sum / vectors.rows);
    }
    for (int row = 0; row < vectors.rows; row++) {
        float *vector = nn_at(vectors, row, 0), squares = 0;
        for (int column = 0; column < vectors.columns; column++)
            squares += vector[column] * vector[column];
        for (int column = 0; squares > 0 && column < vectors.columns; column++)
            vector[column] *= sqrtf((float)vectors.columns / squares);
    }
}

static perch_status learn_first_vectors(perch_context *context, perch_vae_trainer *trainer,
                                        perch_error *error) {
    const perch_vae *vae = trainer->vae;
    const nn_matrix vectors = nn_rows(nn_weights(&vae->network, vae->layers.embedding), 0, vae->words.count);
    perch_embedding_options options = perch_embedding_default_options();
    options.window = trainer->options.embedding_window;
    options.seed = trainer->options.seed;
    if (trainer->options.embedding_epochs > 0)
        options.epochs = trainer->options.embedding_epochs;
    TRY(cbow_train(context, &trainer->training, &options, vectors, error));
    standardise(vectors);
    return PERCH_OK;
}

static void shuffle_sentences(perch_vae_trainer *trainer) {
    perch_random random = stream(trainer, ORDER_STREAM, trainer->position.epoch);
    for (int i = 0; i < trainer->training.count; i++)
        trainer->order[i] = i;
    perch_random_shuffle(&random, trainer->order, (size_t)trainer->training.count, sizeof *trainer->order);
    trainer->ordered_epoch = trainer->position.epoch;
}

static void note_inputs(nn_subset *inputs, const vae_batch *batch) {
    inputs->count = 0;
    for (int row = 0; row < batch->tokens; row++) {
        nn_subset_add(inputs, batch->encoder_inputs[0][row]);
        nn_subset_add(inputs, batch->decoder_inputs[row]);
    }
}

static void prepare_batch(perch_vae_trainer *trainer, perch_random *random) {
    vae_batch *batch = &trainer->batch;
    const int word_count = trainer->vae->words.count;
    if (trainer->ordered_epoch != trainer->position.epoch)
        shuffle_sentences(trainer);
    vae_fill_batch(batch, &trainer->training, trainer->order, trainer->position.sentence, word_count);
    vae_drop_words(batch, word_count, trainer->options.word_drop, random);
    nn_choose_candidates(&trainer->objective.candidates, batch->targets, batch->tokens,
                         trainer->options.softmax_samples, random);
    if (trainer->inputs.bound > 0)
        note_inputs(&trainer->inputs, batch);
}

double perch_vae_trainer_progress(const perch_vae_trainer *trainer) {
    return trainer->position.epoch + (double)trainer->position.sentence / trainer->training.count;
}

static perch_status train_batch(const nn_machine *machine, perch_vae_trainer *trainer, perch_error *error) {
    const perch_vae_options *options = &trainer->options;
    const vae_batch *batch = &trainer->batch;
    const double progress = perch_vae_trainer_progress(trainer), kl_weight = vae_kl_weight(options, progress);
    perch_random random = stream(trainer, BATCH_STREAM, trainer->adam.steps);
    prepare_batch(trainer, &random);
    const vae_weighting weighting = {.kl = options->kl_schedule == PERCH_KL_PAPER ? kl_weight
                                                                                  : kl_weight / batch->scored,
                                     .bag = options->bag_loss,
                                     .free_bits = options->free_bits};
    const vae_losses losses = vae_learn(machine, &trainer->objective, batch, weighting, &random);
    vae_position *position = &trainer->position;
    if (!isfinite(losses.loss) ||
        !isfinite(nn_adam_step(machine, &trainer->adam, &trainer->vae->network,
                               vae_learning_rate(options, progress), options->clip)))
        return FAIL(error, PERCH_ERROR_FAILED, "training diverged in epoch %d; try a lower learning rate",
                    position->epoch + 1);
    position->sentence += batch->count;
    position->scored += batch->scored;
    position->kl_weight = kl_weight;
    position->sums.loss += losses.loss * batch->scored;
    position->sums.reconstruction += losses.reconstruction;
    position->sums.kl += losses.kl;
    position->sums.bag += losses.bag;
    return PERCH_OK;
}

/* The same stream every epoch, so that sampling does not make the curve jump. */
static perch_status validate(const nn_machine *machine, perch_vae_trainer *trainer, perch_vae_report *report,
                             perch_error *error) {
    const corpus *text = &trainer->validation;
    vae_batch *batch = &trainer->validation_batch;
    perch_random random = stream(trainer, VALIDATION_STREAM, 0);
    double reconstruction = 0, kl = 0, scored = 0;
    for (int first = 0; first < text->count; first += batch->count) {
        if (perch_context_cancelled(machine->context))
            return FAIL_CANCELLED(error);
        vae_fill_batch(batch, text, NULL, first, trainer->vae->words.count);
        nn_choose_candidates(&trainer->objective.candidates, batch->targets, batch->tokens,
                             trainer->options.softmax_samples * VAE_VALIDATION_SAMPLES, &random);
        const vae_losses losses = vae_assess(machine, &trainer->objective, batch);
        reconstruction += losses.reconstruction;
        kl += losses.kl;
        scored += batch->scored;
    }
    report->validation = text->count > 0 ? reconstruction / scored : NAN;
    report->validation_kl = text->count > 0 ? kl / text->count : NAN;
    return PERCH_OK;
}

static perch_status end_epoch(const nn_machine *machine, perch_vae_trainer *trainer, perch_vae_report *report,
                              perch_error *error) {
    const vae_position done = trainer->position;
    TRY(validate(machine, trainer, report, error));
    report->epoch = done.epoch + 1;
    report->loss = done.sums.loss / done.scored;
    report->reconstruction = done.sums.reconstruction / done.scored;
    report->kl = done.sums.kl / done.sentence;
    report->bag = done.sums.bag / done.scored;
    report->kl_weight = done.kl_weight;
    trainer->position = (vae_position){.epoch = report->epoch};
    return PERCH_OK;
}

perch_status perch_vae_trainer_step(perch_context *context, perch_vae_trainer *trainer,
                                    perch_vae_report *report, perch_error *error) {
    const nn_machine machine = nn_machine_for(context);
    *report = (perch_vae_report){0};
    if (perch_context_cancelled(context))
        return FAIL_CANCELLED(error);
    if (trainer->adam.steps == 0 && vae_has_embedding(trainer->vae) && trainer->options.embedding_epochs != 0)
        TRY(learn_first_vectors(context, trainer, error));
    if (trainer->position.sentence < trainer->training.count)
        TRY(train_batch(&machine, trainer, error));
    return trainer->position.sentence < trainer->training.count ? PERCH_OK
                                                                : end_epoch(&machine, trainer, report, error);
}
