#include "support/test.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "learn/vae_trainer.h"
#include "support/gradients.h"

enum { WORDS = 60, SENTENCES = 24, LONGEST = 9, LATENT = 6, SAMPLES = 300 };

typedef struct text {
    char spellings[WORDS][8];
    const char *words[SENTENCES * LONGEST];
    size_t lengths[SENTENCES];
    perch_sentences sentences;
} text;

static void write_text(text *made, size_t count) {
    perch_random random = perch_random_seed(1);
    for (int word = 0; word < WORDS; word++)
        snprintf(made->spellings[word], sizeof made->spellings[word], "w %d", word);
    for (size_t i = 0; i < SENTENCES * LONGEST; i++)
        made->words[i] = made->spellings[perch_random_below(&random, WORDS)];
    for (size_t i = 0; i < SENTENCES; i++)
        made->lengths[i] = (3 + i * 7) % (LONGEST + 1);
    made->sentences = (perch_sentences){made->words, made->lengths, count};
}

static perch_vae_options small_options(void) {
    perch_vae_options options = perch_vae_default_options();
    options.shape = (perch_vae_shape){20, 40, 72, LATENT, true};
    options.batch_size = 10;
    options.epochs = 30;
    options.learning_rate = 0.01;
    options.bag_loss = 0.5;
    return options;
}

static perch_vae_trainer *new_trainer(const perch_vae_options *options, size_t count) {
    text made;
    write_text(&made, count);
    perch_vae_trainer *trainer = NULL;
    assert_ok(perch_vae_trainer_new(&made.sentences, NULL, options, &trainer, NULL));
    return trainer;
}

static void take_steps(perch_context *context, perch_vae_trainer *trainer, int steps) {
    perch_vae_report report;
    while (steps-- > 0)
        assert_ok(perch_vae_trainer_step(context, trainer, &report, NULL));
}

typedef struct checked_batch {
    perch_vae_trainer *trainer;
    vae_weighting weighting;
} checked_batch;

static double batch_loss(void *data) {
    const checked_batch *check = data;
    const nn_machine machine = nn_machine_for(NULL);
    perch_random random = perch_random_seed(5);
    return vae_learn(&machine, &check->trainer->objective, &check->trainer->batch, check->weighting, &random)
        .loss;
}

static void check_gradients(perch_vae_options options, vae_weighting weighting) {
    checked_batch check = {new_trainer(&options, 3), weighting};
    take_steps(NULL, check.trainer, 1); /* fills the batch and chooses its candidates */
    assert_gradients(&check.trainer->vae->network, batch_loss, &check);
    perch_vae_trainer_free(check.trainer);
}

static void every_gradient_is_right(void **state) {
    (void)state;
    perch_vae_options options = perch_vae_default_options();
    options.shape = (perch_vae_shape){3, 4, 17, 3, false};
    check_gradients(options, (vae_weighting){.kl = 0.3});
    options.shape = (perch_vae_shape){0, 3, 17, 2, false};
    check_gradients(options, (vae_weighting){.kl = 0.3});
    options.shape = (perch_vae_shape){3, 17, 5, 17, true};
    options.bag_loss = 0.7;
    options.batch_size = 2;
    options.softmax_samples = 1;
    check_gradients(options, (vae_weighting){.kl = 0.3, .bag = 0.7, .free_bits = 0});
    options.shape = (perch_vae_shape){3, 2, 3, 2, true};
    check_gradients(options, (vae_weighting){.kl = 0.3, .bag = 0.7, .free_bits = 5});
}

static void a_runaway_variance_is_pulled_back(void **state) {
    (void)state;
    perch_vae_options options = small_options();
    options.kl_schedule = PERCH_KL_LINEAR;
    options.kl_start = options.kl_ramp = 1;
    perch_vae_trainer *trainer = new_trainer(&options, SENTENCES);
    const nn_matrix bias = nn_weights(&trainer->vae->network, trainer->vae->layers.posterior.bias);
    float *log_variance = vae_posterior_part(trainer->vae, bias, VAE_LOG_VARIANCE).data;
    *log_variance = 200;
    take_steps(NULL, trainer, 15);
    assert_true(*log_variance < 199.95);
    perch_vae_trainer_free(trainer);
}

static void assert_same_state(perch_vae_trainer *a, perch_vae_trainer *b) {
    perch_bytes first[PERCH_VAE_SAVED_PARTS], second[PERCH_VAE_SAVED_PARTS];
    perch_vae_trainer_state(a, first);
    perch_vae_trainer_state(b, second);
    for (int i = 0; i < PERCH_VAE_SAVED_PARTS; i++)
        assert_true(first[i].size == second[i].size &&
                    memcmp(first[i].data, second[i].data, first[i].size) == 0);
}

static void training_gives_the_same_bytes_on_any_jobs_and_after_a_resume(void **state) {
    (void)state;
    perch_vae_options options = small_options();
    options.shape.decoder_size = 200; /* enough work to be shared out */
    for (int jobs = 2; jobs <= 3; jobs++) {
        options.softmax_samples = jobs == 2 ? 0 : 4;
        perch_context *context = perch_context_new(jobs);
        perch_vae_trainer *alone = new_trainer(&options, SENTENCES),
                          *shared = new_trainer(&options, SENTENCES);
        perch_vae_trainer *resumed = new_trainer(&options, SENTENCES),
                          *other = new_trainer(&options, SENTENCES - 1);
        perch_bytes saved[PERCH_VAE_SAVED_PARTS];
        take_steps(NULL, alone, 7);
        take_steps(context, shared, 4);
        perch_vae_trainer_state(shared, saved);
        assert_ok(perch_vae_trainer_restore(resumed, saved, NULL));
        take_steps(context, resumed, 3);
        assert_same_state(alone, resumed);

        perch_error error;
        assert_int_equal(perch_vae_trainer_restore(other, saved, &error), PERCH_ERROR_FORMAT);
        assert_mentions(error.message, "other sentences");
        shared->adam.first[0] += 1;
        assert_int_equal(perch_vae_trainer_restore(resumed, saved, &error), PERCH_ERROR_FORMAT);
        assert_mentions(error.message, "damaged");
        perch_vae_trainer_free(alone);
        perch_vae_trainer_free(shared);
        perch_vae_trainer_free(resumed);
        perch_vae_trainer_free(other);
        perch_context_free(context);
    }
}

/* The tests of decoding share a trained model and some latent vectors. */
typedef struct fixture {
    perch_vae_trainer *trainer;
    perch_vae *vae;
    perch_context *context;
    double latents[SAMPLES][LATENT];
    int words[SAMPLES][LONGEST], lengths[SAMPLES];
} fixture;

static int set_up(void **state) {
    static fixture shared;
    const perch_vae_options options = small_options();
    shared.trainer = new_trainer(&options, SENTENCES);
    shared.context = perch_context_new(2);
    take_steps(NULL, shared.trainer, 90);
    perch_random random = perch_random_seed(6);
    for (int i = 0; i < SAMPLES * LATENT; i++)
        shared.latents[i / LATENT][i % LATENT] = 3 * perch_random_normal(&random);
    *state = &shared;
    return (int)perch_vae_trainer_model(shared.trainer, &shared.vae, NULL);
}

static int tear_down(void **state) {
    fixture *shared = *state;
    perch_vae_trainer_free(shared->trainer);
    perch_vae_free(shared->vae);
    perch_context_free(shared->context);
    return 0;
}

static perch_status decode_all(fixture *shared, const perch_vae_decode_options *options) {
    return perch_vae_decode(shared->context, shared->vae, (double *)shared->latents, SAMPLES, options,
                            (int *)shared->words, shared->lengths, NULL);
}

/* Each lone decoding uses a fresh copy, which has no table of word gates yet. */
static void a_vector_decodes_the_same_alone_or_in_a_batch(void **state) {
    fixture *shared = *state;
    perch_vae_decode_options options = perch_vae_default_decode_options(shared->vae);
    for (int warm = 0; warm < 2; warm++) {
        options.temperature = warm;
        assert_ok(decode_all(shared, &options));
        unsigned seen_lengths = 0;
        for (int i = 0; i < SAMPLES; i++) {
            perch_vae *fresh;
            int words[LONGEST], length;
            assert_ok(perch_vae_trainer_model(shared->trainer, &fresh, NULL));
            assert_ok(perch_vae_decode(NULL, fresh, shared->latents[i], 1, &options, words, &length, NULL));
            assert_int_equal(length, shared->lengths[i]);
            assert_memory_equal(words, shared->words[i], (size_t)length * sizeof *words);
            seen_lengths |= 1U << length;
            perch_vae_free(fresh);
        }
        assert_true(__builtin_popcount(seen_lengths) >= 4);
    }
}

typedef struct censor {
    int offers[SAMPLES], first_offers[SAMPLES];
    bool seen[SAMPLES][WORDS + 1], repeated, elsewhere;
    int wanted;
    pthread_t thread;
} censor;

static bool refuse_all(void *data, size_t sample, int word) {
    censor *log = data;
    if (log->offers[sample]++ == 0)
        log->first_offers[sample] = word;
    log->repeated |= log->seen[sample][word + 1];
    log->seen[sample][word + 1] = true;
    log->elsewhere |= !pthread_equal(pthread_self(), log->thread);
    return false;
}

static bool accept_one(void *data, size_t sample, int word) {
    return word == ((const censor *)data)->wanted + (int)(sample % 3);
}

static void a_filter_is_offered_every_word_once_and_steers_the_sentence(void **state) {
    fixture *shared = *state;
    perch_vae_decode_options options = perch_vae_default_decode_options(shared->vae);
    for (int warm = 0; warm < 2; warm++) {
        censor log = {.thread = pthread_self(), .wanted = 5};
        options.temperature = warm;
        options.filter = (perch_vae_filter){refuse_all, &log, true};
        assert_ok(decode_all(shared, &options));
        assert_false(log.repeated || log.elsewhere);
        for (int i = 0; i < SAMPLES; i++) {
            assert_int_equal(log.offers[i], perch_vae_word_count(shared->vae) + 1);
            assert_int_equal(shared->lengths[i], 0);
        }
        options.filter = (perch_vae_filter){0};
        assert_ok(decode_all(shared, &options));
        for (int i = 0; i < SAMPLES; i++)
            assert_int_equal(log.first_offers[i], shared->lengths[i] ? shared->words[i][0] : PERCH_VAE_END);
        options.filter = (perch_vae_filter){accept_one, &log, false};
        assert_ok(decode_all(shared, &options));
        for (int i = 0; i < SAMPLES; i++) {
            assert_int_equal(shared->lengths[i], LONGEST);
            assert_int_equal(shared->words[i][LONGEST - 1], 5 + i % 3);
        }
    }
}

static void long_calls_stop_when_cancelled(void **state) {
    fixture *shared = *state;
    const perch_vae_decode_options options = perch_vae_default_decode_options(shared->vae);
    perch_vae_report report;
    perch_context_set_cancelled(shared->context, true);
    assert_int_equal(decode_all(shared, &options), PERCH_ERROR_CANCELLED);
    assert_int_equal(perch_vae_trainer_step(shared->context, shared->trainer, &report, NULL),
                     PERCH_ERROR_CANCELLED);
    perch_context_set_cancelled(shared->context, false);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_gradient_is_right),
        cmocka_unit_test(a_runaway_variance_is_pulled_back),
        cmocka_unit_test(training_gives_the_same_bytes_on_any_jobs_and_after_a_resume),
        cmocka_unit_test(a_vector_decodes_the_same_alone_or_in_a_batch),
        cmocka_unit_test(a_filter_is_offered_every_word_once_and_steers_the_sentence),
        cmocka_unit_test(long_calls_stop_when_cancelled)};
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
