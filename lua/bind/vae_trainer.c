/* perch.core.vae_trainer: the steps from which perch.vae makes its training loop. */
#include <limits.h>
#include <math.h>

#include "support/words.h"
#include "vae.h"

static const bind_type trainer_type;

static const char *const *schedule_names(void) {
    static const char *const names[] = {"paper", "linear", NULL};
    return names;
}

/* The engine knows the upper bound of each. Its -1 for a default is nil here. */
#define COUNT(name) INTEGER_FIELD(perch_vae_options, name, INT_MIN, INT_MAX)
#define AMOUNT(name) NUMBER_FIELD(perch_vae_options, name, 0, HUGE_VAL)
#define SIZE(name) INTEGER_FIELD(perch_vae_shape, name, 1, PERCH_VAE_WIDEST)

_Static_assert(offsetof(perch_vae_options, shape) == 0, "the options share the offsets of the shape");

static const bind_field fields[] = {COUNT(epochs),
                                    COUNT(batch_size),
                                    INTEGER_FIELD(perch_vae_shape, embedding_size, 0, PERCH_VAE_WIDEST),
                                    SIZE(encoder_size),
                                    SIZE(decoder_size),
                                    SIZE(latent_size),
                                    BOOLEAN_FIELD(perch_vae_shape, latent_every_step),
                                    AMOUNT(learning_rate),
                                    AMOUNT(final_learning_rate),
                                    AMOUNT(clip),
                                    AMOUNT(word_drop),
                                    CHOICE_FIELD(perch_vae_options, kl_schedule, schedule_names),
                                    AMOUNT(beta),
                                    AMOUNT(kl_start),
                                    AMOUNT(kl_ramp),
                                    AMOUNT(free_bits),
                                    AMOUNT(bag_loss),
                                    COUNT(softmax_samples),
                                    COUNT(embedding_epochs),
                                    COUNT(embedding_window),
                                    SEED_FIELD(perch_vae_options, seed),
                                    OTHER_FIELD(notes),
                                    OTHER_FIELD(words),
                                    OTHER_FIELD(base),
                                    OTHER_FIELD(patience),
                                    OTHER_FIELD(validation),
                                    OTHER_FIELD(on_epoch),
                                    OTHER_FIELD(progress),
                                    OTHER_FIELD(run),
                                    OTHER_FIELD(name),
                                    END_OF_FIELDS};

static perch_vae_trainer *check_trainer(lua_State *L) {
    return bind_check(L, 1, &trainer_type);
}

static perch_vae_options read_options(lua_State *L, int index) {
    perch_vae_options options = perch_vae_default_options();
    bind_read_options(L, index, fields, &options);
    return options;
}

/* The options with their defaults. */
static int trainer_options(lua_State *L) {
    const perch_vae_options options = read_options(L, 1);
    bind_push_options(L, fields, &options);
    return 1;
}

/* Takes the training and validation sentences, the options, the notes, sentences of words, and a base. */
static int trainer_new(lua_State *L) {
    enum { WORDS = 5, BASE };
    lua_settop(L, BASE);
    perch_vae_options options = read_options(L, 3);
    options.notes = luaL_checklstring(L, 4, &options.notes_size);
    const perch_sentences training = bind_check_sentences(L, 1, "the sentences");
    const perch_sentences validation = bind_check_sentences(L, 2, "the validation sentences");
    perch_sentences words;
    if (!lua_isnil(L, WORDS)) {
        words = bind_check_sentences(L, WORDS, "'words'");
        options.words = &words;
    }
    perch_vae_trainer **slot = (perch_vae_trainer **)bind_new(L, &trainer_type);
    if (!lua_isnil(L, BASE))
        options.base = bind_check_vae(L, BASE);
    perch_error error;
    bind_require(L, perch_vae_trainer_new(&training, &validation, &options, slot, &error), &error);
    return 1;
}

static void push_report(lua_State *L, const perch_vae_report *report) {
    lua_newtable(L);
    bind_set_integer(L, "epoch", report->epoch);
    bind_set_number(L, "loss", report->loss);
    bind_set_number(L, "reconstruction", report->reconstruction);
    bind_set_number(L, "kl", report->kl);
    bind_set_number(L, "kl_weight", report->kl_weight);
    if (report->bag > 0)
        bind_set_number(L, "bag", report->bag);
    if (!isnan(report->validation)) {
        bind_set_number(L, "validation", report->validation);
        bind_set_number(L, "validation_kl", report->validation_kl);
    }
}

/* Returns the epochs done, and a row for the log if the step ended one. */
static int trainer_step(lua_State *L) {
    perch_context *context = bind_context(L);
    perch_vae_trainer *trainer = check_trainer(L);
    perch_vae_report report;
    perch_error error;
    if (perch_vae_trainer_step(context, trainer, &report, &error) != PERCH_OK)
        return bind_fail(L, &error);
    lua_pushnumber(L, perch_vae_trainer_progress(trainer));
    if (report.epoch == 0)
        return 1;
    push_report(L, &report);
    return 2;
}

static int trainer_model(lua_State *L) {
    perch_vae **slot = bind_new_vae(L);
    perch_error error;
    bind_require(L, perch_vae_trainer_model(check_trainer(L), slot, &error), &error);
    bind_weigh_vae(L, *slot);
    return 1;
}

static int trainer_state(lua_State *L) {
    perch_bytes parts[PERCH_VAE_SAVED_PARTS];
    perch_vae_trainer_state(check_trainer(L), parts);
    lua_createtable(L, PERCH_VAE_SAVED_PARTS, 0);
    for (int i = 0; i < PERCH_VAE_SAVED_PARTS; i++) {
        lua_pushlstring(L, parts[i].data, parts[i].size);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

static int trainer_restore(lua_State *L) {
    size_t count;
    const perch_bytes *parts = bind_check_parts(L, 2, &count);
    if (count != PERCH_VAE_SAVED_PARTS)
        return luaL_error(L, "the saved training is damaged");
    perch_error error;
    bind_require(L, perch_vae_trainer_restore(check_trainer(L), parts, &error), &error);
    return 0;
}

static void destroy(void *trainer) {
    perch_vae_trainer_free(trainer);
}

static const luaL_Reg methods[] = {{"step", trainer_step},
                                   {"model", trainer_model},
                                   {"state", trainer_state},
                                   {"restore", trainer_restore},
                                   {NULL, NULL}};

static const bind_type trainer_type = {
    .name = "perch.VaeTrainer", .module = "perch.core.vae_trainer", .methods = methods, .destroy = destroy};

BIND_MODULE(core_vae_trainer) {
    static const luaL_Reg functions[] = {{"new", trainer_new}, {"options", trainer_options}, {NULL, NULL}};
    bind_register(L, &trainer_type);
    luaL_newlib(L, functions);
    return 1;
}
