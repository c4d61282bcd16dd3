/* perch.core.model */
#include "perch/model.h"

#include <string.h>

#include "sentence.h"
#include "vae.h"

static int model_lexicon(lua_State *L) {
    bind_check_vae(L, 1);
    perch_lexicon **lexicon = (perch_lexicon **)bind_new(L, &bind_lexicon);
    perch_error error;
    return perch_model_lexicon(bind_check_vae(L, 1), lexicon, &error) == PERCH_OK ? 1 : bind_fail(L, &error);
}

static void push_sentences(lua_State *L, const perch_vae *vae, const perch_buffer *words, size_t count) {
    const char *next = words->data;
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        lua_newtable(L);
        for (int word, length = 1;; length++) {
            memcpy(&word, next, sizeof word);
            next += sizeof word;
            if (word == PERCH_VAE_END)
                break;
            lua_pushstring(L, perch_vae_word(vae, word));
            lua_rawseti(L, -2, length);
        }
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}

/* Takes the VAE, its lexicon, latent vectors, a guide, a temperature, a seed, and whether to give words. */
static int model_decode(lua_State *L) {
    lua_settop(L, 7);
    perch_model_options options = {.temperature = bind_check_finite(L, 5),
                                   .seed = (uint64_t)luaL_checkinteger(L, 6)};
    bind_guide guide;
    bind_read_guide(L, 4, &guide);
    options.guide = guide.guide;
    size_t count;
    int latent_size = perch_vae_describe(bind_check_vae(L, 1)).shape.latent_size;
    const double *latents = bind_check_latents(L, 3, latent_size, &count);
    perch_buffer *words = lua_toboolean(L, 7) ? bind_new_buffer(L) : NULL;

    /* The objects come first, so that nothing can raise an error while the levels have no owner. */
    perch_level **levels = bind_scratch(L, count, sizeof *levels);
    perch_level ***slots = bind_new_levels(L, count);

    perch_context *context = bind_context(L);
    const perch_vae *vae = bind_check_vae(L, 1);
    const perch_lexicon *lexicon = bind_check(L, 2, &bind_lexicon);
    perch_error error;
    bind_set_busy(L, 1, true);
    bind_set_busy(L, 2, true);
    perch_status status =
        perch_model_decode(context, vae, lexicon, latents, count, &options, levels, words, &error);
    bind_set_busy(L, 1, false);
    bind_set_busy(L, 2, false);
    for (size_t i = 0; i < count; i++)
        *slots[i] = levels[i];
    bind_finish_guide(&guide);
    bind_require(L, status, &error);
    if (!words)
        return 1;
    push_sentences(L, vae, words, count);
    return 2;
}

BIND_MODULE(core_model) {
    static const luaL_Reg functions[] = {{"lexicon", model_lexicon}, {"decode", model_decode}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
