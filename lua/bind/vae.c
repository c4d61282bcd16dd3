/* perch.core.vae: models. */
#include "vae.h"

#include "support/words.h"

enum { MOST_LATENTS = 1 << 20 };

static const bind_type vae_type;

const perch_vae *bind_check_vae(lua_State *L, int index) {
    return bind_check(L, index, &vae_type);
}

perch_vae **bind_new_vae(lua_State *L) {
    return (perch_vae **)bind_new(L, &vae_type);
}

void bind_weigh_vae(lua_State *L, const perch_vae *vae) {
    if (lua_gc(L, LUA_GCISRUNNING) == 1)
        lua_gc(L, LUA_GCSTEP, (int)(perch_vae_describe(vae).weights * sizeof(float) / 1024));
}

double *bind_check_latents(lua_State *L, int index, int latent_size, size_t *count) {
    index = lua_absindex(L, index);
    *count = bind_list_size(L, index, "the latent vectors");
    if (*count > MOST_LATENTS)
        luaL_error(L, "at most %d latent vectors can be decoded at once", MOST_LATENTS);
    double *latents = bind_scratch(L, *count * (size_t)latent_size, sizeof *latents);
    for (size_t i = 0; i < *count; i++) {
        if (lua_rawgeti(L, index, (lua_Integer)i + 1) == LUA_TNUMBER)
            luaL_error(L, "expected a list of latent vectors; put a single one in braces");
        bind_read_numbers(L, lua_gettop(L), "a latent vector", latents + i * (size_t)latent_size,
                          (size_t)latent_size);
        lua_pop(L, 1);
    }
    return latents;
}

static int vae_load(lua_State *L) {
    const char *path = bind_check_text(L, 1);
    perch_vae **slot = bind_new_vae(L);
    perch_error error;
    if (perch_vae_load(path, slot, &error) != PERCH_OK)
        return bind_fail(L, &error);
    bind_weigh_vae(L, *slot);
    return 1;
}

static int vae_save(lua_State *L) {
    struct save_options {
        bool half;
    } options = {false};
    static const bind_field fields[] = {BOOLEAN_FIELD(struct save_options, half), END_OF_FIELDS};
    const char *path = bind_check_text(L, 2);
    bind_read_options(L, 3, fields, &options);
    perch_buffer *bytes = bind_new_buffer(L);
    perch_error error;
    if (perch_vae_write(bind_check_vae(L, 1), options.half, bytes, &error) != PERCH_OK)
        return bind_fail(L, &error);
    return bind_save_buffer(L, path, bytes);
}

static int vae_info(lua_State *L) {
    const perch_vae_info info = perch_vae_describe(bind_check_vae(L, 1));
    const int words = perch_vae_word_count(bind_check_vae(L, 1));
    lua_newtable(L);
    bind_set_integer(L, "embedding_size", info.shape.embedding_size);
    bind_set_integer(L, "encoder_size", info.shape.encoder_size);
    bind_set_integer(L, "decoder_size", info.shape.decoder_size);
    bind_set_integer(L, "latent_size", info.shape.latent_size);
    bind_set_boolean(L, "latent_every_step", info.shape.latent_every_step);
    bind_set_integer(L, "words", words);
    bind_set_integer(L, "weights", (lua_Integer)info.weights);
    bind_set_integer(L, "sentences", info.sentences);
    bind_set_integer(L, "longest", info.longest);
    bind_set_integer(L, "epochs", info.epochs);
    return 1;
}

static int vae_notes(lua_State *L) {
    size_t size;
    const char *notes = perch_vae_notes(bind_check_vae(L, 1), &size);
    lua_pushlstring(L, notes, size);
    return 1;
}

/* Looks the model up afresh, since a finaliser may have closed it during the last allocation. */
static void append_word(lua_State *L, int word, int place) {
    lua_pushstring(L, perch_vae_word(bind_check_vae(L, 1), word));
    lua_rawseti(L, -2, place + 1);
}

static int vae_words(lua_State *L) {
    const int count = perch_vae_word_count(bind_check_vae(L, 1));
    lua_createtable(L, count, 0);
    for (int word = 0; word < count; word++)
        append_word(L, word, word);
    return 1;
}

static size_t latent_size(lua_State *L) {
    return (size_t)perch_vae_describe(bind_check_vae(L, 1)).shape.latent_size;
}

static void push_vectors(lua_State *L, const double *numbers, size_t count, size_t size) {
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        bind_push_numbers(L, numbers + i * size, size);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}

/* Pushes scratch that holds the means and then the deviations. */
static double *encode(lua_State *L, const perch_sentences *sentences) {
    const size_t numbers = sentences->count * latent_size(L);
    double *means = bind_scratch(L, 2 * numbers, sizeof *means);
    perch_context *context = bind_context(L);
    perch_error error;
    bind_require(L,
                 perch_vae_encode(context, bind_check_vae(L, 1), sentences, means, means + numbers, &error),
                 &error);
    return means;
}

static int vae_encode(lua_State *L) {
    const size_t size = latent_size(L);
    const perch_sentences sentences = bind_check_sentences(L, 2, "the sentences");
    const double *means = encode(L, &sentences);
    push_vectors(L, means, sentences.count, size);
    push_vectors(L, means + sentences.count * size, sentences.count, size);
    return 2;
}

static int vae_fit_prior(lua_State *L) {
    const perch_sentences sentences = bind_check_sentences(L, 2, "the sentences");
    perch_context *context = bind_context(L);
    perch_vae **slot = bind_new_vae(L);
    perch_error error;
    bind_require(L, perch_vae_fit_prior(context, bind_check_vae(L, 1), &sentences, slot, &error), &error);
    bind_weigh_vae(L, *slot);
    return 1;
}

static int vae_bias(lua_State *L) {
    const size_t count = (size_t)perch_vae_word_count(bind_check_vae(L, 1)) + 1;
    double *changes = bind_scratch(L, count, sizeof *changes);
    bind_read_numbers(L, 2, "the changes", changes, count);
    perch_vae **slot = bind_new_vae(L);
    perch_error error;
    bind_require(L, perch_vae_bias(bind_check_vae(L, 1), changes, slot, &error), &error);
    bind_weigh_vae(L, *slot);
    return 1;
}

static perch_vae_decode_options read_decode_options(lua_State *L, int index) {
    static const bind_field fields[] = {
        NUMBER_FIELD(perch_vae_decode_options, temperature, 0, 1e6),
        SEED_FIELD(perch_vae_decode_options, seed),
        INTEGER_FIELD(perch_vae_decode_options, max_words, 1, PERCH_LONGEST_SENTENCE), END_OF_FIELDS};
    perch_vae_decode_options options = perch_vae_default_decode_options(bind_check_vae(L, 1));
    bind_read_options(L, index, fields, &options);
    return options;
}

static void push_decoded(lua_State *L, const double *latents, size_t count,
                         const perch_vae_decode_options *options) {
    int *words = bind_scratch(L, count * (size_t)options->max_words, sizeof *words);
    int *lengths = bind_scratch(L, count, sizeof *lengths);
    perch_context *context = bind_context(L);
    perch_error error;
    bind_require(
        L, perch_vae_decode(context, bind_check_vae(L, 1), latents, count, options, words, lengths, &error),
        &error);
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++, words += options->max_words) {
        lua_createtable(L, lengths[i], 0);
        for (int place = 0; place < lengths[i]; place++)
            append_word(L, words[place], place);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}

static int vae_decode(lua_State *L) {
    const perch_vae_decode_options options = read_decode_options(L, 3);
    size_t count;
    const double *latents = bind_check_latents(L, 2, (int)latent_size(L), &count);
    push_decoded(L, latents, count, &options);
    return 1;
}

/* One end of an interpolation: a latent vector, or a sentence to encode. */
static const double *check_end(lua_State *L, int index) {
    luaL_checktype(L, index, LUA_TTABLE);
    if (lua_rawgeti(L, index, 1) == LUA_TNUMBER) {
        double *latent = bind_scratch(L, latent_size(L), sizeof *latent);
        bind_read_numbers(L, index, "a latent vector", latent, latent_size(L));
        return latent;
    }
    lua_createtable(L, 1, 0);
    lua_pushvalue(L, index);
    lua_rawseti(L, -2, 1);
    const perch_sentences sentence = bind_check_sentences(L, -1, "the ends");
    return encode(L, &sentence);
}

static int vae_interpolate(lua_State *L) {
    const size_t size = latent_size(L), count = (size_t)bind_check_range(L, 4, 2, MOST_LATENTS);
    const perch_vae_decode_options options = read_decode_options(L, 5);
    const double *from = check_end(L, 2), *to = check_end(L, 3);
    double *latents = bind_scratch(L, count * size, sizeof *latents);
    for (size_t step = 0; step < count; step++) {
        const double share = (double)step / (double)(count - 1);
        for (size_t i = 0; i < size; i++)
            latents[step * size + i] = (1 - share) * from[i] + share * to[i];
    }
    push_decoded(L, latents, count, &options);
    push_vectors(L, latents, count, size);
    return 2;
}

static void destroy(void *vae) {
    perch_vae_free(vae);
}

static void describe(lua_State *L, const void *vae) {
    lua_pushfstring(L, "perch.Vae (%d words, latent size %d)", perch_vae_word_count(vae),
                    perch_vae_describe(vae).shape.latent_size);
}

static void pack(lua_State *L, const void *vae) {
    (void)vae; /* it is at index 1 too */
    perch_buffer *bytes = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_vae_write(bind_check_vae(L, 1), false, bytes, &error), &error);
    bind_push_buffer(L, bytes);
}

static void unpack(lua_State *L, const char *bytes, size_t size) {
    perch_vae **slot = bind_new_vae(L);
    perch_error error;
    bind_require(L, perch_vae_read(bytes, size, "a saved model", slot, &error), &error);
    bind_weigh_vae(L, *slot);
}

static const luaL_Reg methods[] = {{"info", vae_info},           {"notes", vae_notes},
                                   {"words", vae_words},         {"encode", vae_encode},
                                   {"decode", vae_decode},       {"interpolate", vae_interpolate},
                                   {"fit_prior", vae_fit_prior}, {"bias", vae_bias},
                                   {"save", vae_save},           {NULL, NULL}};

static const bind_type vae_type = {.name = "perch.Vae",
                                   .module = "perch.vae",
                                   .methods = methods,
                                   .destroy = destroy,
                                   .describe = describe,
                                   .pack = pack,
                                   .unpack = unpack};

BIND_MODULE(core_vae) {
    static const luaL_Reg functions[] = {{"load", vae_load}, {NULL, NULL}};
    bind_register(L, &vae_type);
    luaL_newlib(L, functions);
    return 1;
}
