/* Making, saving and restoring a trainer. */
#include "learn/vae_trainer.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/error.h"
#include "learn/vae_schedule.h"
#include "nn/hash.h"

enum { STATE_VERSION = 1, MOST_BATCH_GATES = 1 << 29 };
enum { HEAD, WEIGHTS, FIRST_MOMENT, SECOND_MOMENT };

void perch_vae_trainer_free(perch_vae_trainer *trainer) {
    if (!trainer)
        return;
    perch_vae_free(trainer->vae);
    nn_arena_free(&trainer->arena);
    free(trainer);
}

static int larger(int a, int b) {
    return a > b ? a : b;
}

static perch_status choose_words(vocabulary *words, const perch_sentences *training,
                                 const perch_vae_options *options, perch_error *error) {
    if (options->words && !options->base)
        TRY(vocabulary_learn(words, options->words, error));
    TRY(vocabulary_learn(words, training, error));
    if (!options->base)
        return PERCH_OK;
    vocabulary_free(words); /* learning them has checked the sentences */
    return vocabulary_copy(words, &options->base->words, error);
}

static perch_status read_sentences(perch_vae_trainer *trainer, const perch_sentences *training,
                                   const perch_sentences *validation, perch_error *error) {
    perch_vae *vae = trainer->vae;
    TRY(choose_words(&vae->words, training, &trainer->options, error));
    TRY(corpus_make(&trainer->training, &trainer->arena, &vae->words, training, error));
    TRY(corpus_make(&trainer->validation, &trainer->arena, &vae->words, validation, error));
    vae->info = (perch_vae_info){.shape = trainer->options.shape,
                                 .sentences = trainer->training.count,
                                 .longest = trainer->training.longest};
    trainer->batch = vae_new_batch(&trainer->arena, &trainer->training, trainer->options.batch_size);
    trainer->validation_batch =
        vae_new_batch(&trainer->arena, &trainer->validation, trainer->options.batch_size);
    trainer->order = nn_allocate(&trainer->arena, training->count, sizeof(int));
    trainer->ordered_epoch = -1;
    return PERCH_OK;
}

static vae_capacity find_capacity(const perch_vae_trainer *trainer) {
    vae_capacity most = {.sentences =
                             larger(trainer->batch.most_sentences, trainer->validation_batch.most_sentences),
                         .tokens = larger(trainer->batch.most_tokens, trainer->validation_batch.most_tokens),
                         .candidates = trainer->vae->words.count + 1};
    int samples =
        trainer->options.softmax_samples * (trainer->validation.count > 0 ? VAE_VALIDATION_SAMPLES : 1);
    if (nn_is_sampled(most.candidates, samples))
        most.candidates = nn_least(most.candidates, most.tokens + samples);
    return most;
}

static perch_status check_size(const perch_vae_trainer *trainer, vae_capacity most, perch_error *error) {
    const perch_vae_shape shape = trainer->options.shape;
    if (trainer->vae->network.size > NN_MOST_WEIGHTS)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the model would have %zu weights; the limit is %d",
                    trainer->vae->network.size, NN_MOST_WEIGHTS);
    int width = NN_GATES * (VAE_DIRECTIONS * shape.encoder_size + shape.decoder_size) + shape.embedding_size;
    if (most.tokens > MOST_BATCH_GATES / width)
        return FAIL(error, PERCH_ERROR_ARGUMENT,
                    "a batch could hold %d words, and the limit at these sizes is %d; lower 'batch_size'",
                    most.tokens, MOST_BATCH_GATES / width);
    return PERCH_OK;
}

/* With a sampled softmax, a step costs the same however many words there are. */
static void update_only_touched_rows(perch_vae_trainer *trainer) {
    const vae_layers *layers = &trainer->vae->layers;
    trainer->inputs = nn_new_subset(&trainer->arena, trainer->vae->words.count + VAE_MARKS);
    if (vae_has_embedding(trainer->vae))
        trainer->adam.touched[layers->embedding] = &trainer->inputs;
    trainer->adam.touched[layers->output.weights] = &trainer->objective.candidates.classes;
    if (trainer->objective.bag.inputs > 0)
        trainer->adam.touched[trainer->objective.bag.weights] = &trainer->objective.candidates.classes;
}

static perch_status build_network(perch_vae_trainer *trainer, perch_error *error) {
    perch_vae *vae = trainer->vae;
    nn_network *network = &vae->network;
    nn_softmax bag = {0};
    vae_lay_out(vae);
    if (trainer->options.bag_loss > 0)
        bag = nn_add_softmax(network, "bag", vae->info.shape.latent_size, vae->words.count + 1);
    const vae_capacity most = find_capacity(trainer);
    TRY(check_size(trainer, most, error));
    network->weights = nn_allocate(&trainer->arena, network->size, sizeof(float));
    network->gradients = nn_allocate(&trainer->arena, network->size, sizeof(float));
    if (trainer->arena.failed)
        return FAIL_MEMORY(error);
    trainer->adam = nn_new_adam(&trainer->arena, network);
    trainer->objective = vae_new_objective(&trainer->arena, vae, bag, most);
    if (nn_is_sampled(vae->words.count + 1, trainer->options.softmax_samples))
        update_only_touched_rows(trainer);
    if (trainer->arena.failed)
        return FAIL_MEMORY(error);

    perch_random random = perch_random_seed(trainer->options.seed);
    nn_randomise(network, &random);
    for (int direction = 0; direction < VAE_DIRECTIONS; direction++)
        nn_lstm_open_forget_gates(network, vae->layers.encoders[direction]);
    nn_lstm_open_forget_gates(network, vae->layers.decoder);
    return PERCH_OK;
}

/* Parameters that only training uses come after the model's own, and keep their random weights. */
static void start_from(perch_vae_trainer *trainer, const perch_vae *base) {
    const size_t size = base->network.size * sizeof(float);
    memcpy(trainer->vae->network.weights, base->network.weights, size);
    trainer->base_hash = nn_hash(0, base->network.weights, size);
}

static perch_status prepare(perch_vae_trainer *trainer, const perch_sentences *training,
                            const perch_sentences *validation, perch_error *error) {
    const perch_vae *base = trainer->options.base;
    if (base) {
        trainer->options.shape = base->info.shape;
        trainer->options.embedding_epochs = 0;
    }
    TRY(vae_settle_options(&trainer->options, error));
    trainer->vae = vae_new();
    if (!trainer->vae)
        return FAIL_MEMORY(error);
    buffer_append(&trainer->vae->notes, trainer->options.notes, trainer->options.notes_size);
    trainer->options.notes = NULL;
    TRY(buffer_finish(&trainer->vae->notes, error));
    TRY(read_sentences(trainer, training, validation, error));
    TRY(build_network(trainer, error));
    if (base)
        start_from(trainer, base);
    trainer->options.base = NULL;
    trainer->options.words = NULL;
    return PERCH_OK;
}

perch_status perch_vae_trainer_new(const perch_sentences *training, const perch_sentences *validation,
                                   const perch_vae_options *options, perch_vae_trainer **trainer,
                                   perch_error *error) {
    perch_vae_trainer *made = calloc(1, sizeof *made);
    if (!made)
        return FAIL_MEMORY(error);
    made->options = *options;
    perch_status status = prepare(made, training, validation ? validation : &(perch_sentences){0}, error);
    if (status == PERCH_OK)
        *trainer = made;
    else
        perch_vae_trainer_free(made);
    return status;
}

perch_status perch_vae_trainer_model(const perch_vae_trainer *trainer, perch_vae **vae, perch_error *error) {
    TRY(vae_copy(trainer->vae, vae, error));
    (*vae)->info.epochs = trainer->position.epoch;
    return PERCH_OK;
}

static uint64_t take_fingerprint(const perch_vae_trainer *trainer) {
    const corpus *text = &trainer->training;
    uint64_t hash = nn_hash(trainer->base_hash, trainer->vae->words.text.data, trainer->vae->words.text.size);
    hash = nn_hash(hash, text->starts, ((size_t)text->count + 1) * sizeof(int));
    hash = nn_hash(hash, text->words, (size_t)text->starts[text->count] * sizeof(int));
    return vae_hash_options(hash, &trainer->options);
}

static uint64_t hash_state(vae_saved_head head, const perch_bytes parts[PERCH_VAE_SAVED_PARTS]) {
    head.hash = 0;
    uint64_t hash = nn_hash(0, &head, sizeof head);
    for (int i = HEAD + 1; i < PERCH_VAE_SAVED_PARTS; i++)
        hash = nn_hash(hash, parts[i].data, parts[i].size);
    return hash;
}

void perch_vae_trainer_state(perch_vae_trainer *trainer, perch_bytes parts[PERCH_VAE_SAVED_PARTS]) {
    const size_t size = trainer->vae->network.size * sizeof(float);
    parts[HEAD] = (perch_bytes){(const char *)&trainer->saved, sizeof trainer->saved};
    parts[WEIGHTS] = (perch_bytes){(const char *)trainer->vae->network.weights, size};
    parts[FIRST_MOMENT] = (perch_bytes){(const char *)trainer->adam.first, size};
    parts[SECOND_MOMENT] = (perch_bytes){(const char *)trainer->adam.second, size};
    trainer->saved =
        (vae_saved_head){STATE_VERSION, take_fingerprint(trainer), 0, trainer->adam.steps, trainer->position};
    trainer->saved.hash = hash_state(trainer->saved, parts);
}

static bool is_sound(const perch_vae_trainer *trainer, const vae_saved_head *head,
                     const perch_bytes parts[PERCH_VAE_SAVED_PARTS]) {
    for (int i = HEAD + 1; i < PERCH_VAE_SAVED_PARTS; i++)
        if (parts[i].size != trainer->vae->network.size * sizeof(float))
            return false;
    return head->hash == hash_state(*head, parts) && head->position.sentence >= 0 &&
           head->position.sentence <= trainer->training.count;
}

perch_status perch_vae_trainer_restore(perch_vae_trainer *trainer,
                                       const perch_bytes parts[PERCH_VAE_SAVED_PARTS], perch_error *error) {
    byte_reader reader = {parts[HEAD].data, parts[HEAD].size, false};
    vae_saved_head head;
    reader_take(&reader, &head, sizeof head);
    if (head.version > STATE_VERSION)
        return FAIL(error, PERCH_ERROR_FORMAT, "the saved training is damaged, or from a newer Perch");
    if (!reader.failed && head.fingerprint != take_fingerprint(trainer))
        return FAIL(error, PERCH_ERROR_FORMAT, "the saved training had other sentences or options");
    if (!is_sound(trainer, &head, parts))
        return FAIL(error, PERCH_ERROR_FORMAT, "the saved training is damaged");
    memcpy(trainer->vae->network.weights, parts[WEIGHTS].data, parts[WEIGHTS].size);
    memcpy(trainer->adam.first, parts[FIRST_MOMENT].data, parts[FIRST_MOMENT].size);
    memcpy(trainer->adam.second, parts[SECOND_MOMENT].data, parts[SECOND_MOMENT].size);
    trainer->adam.steps = head.steps;
    trainer->position = head.position;
    return PERCH_OK;
}
