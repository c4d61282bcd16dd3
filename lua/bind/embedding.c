/* perch.embedding */
#include "perch/embedding.h"

#include <limits.h>
#include <math.h>

#include "support/words.h"

static const bind_type embedding_type;

/* The engine knows the range of each. */
static const bind_field fields[] = {INTEGER_FIELD(perch_embedding_options, size, INT_MIN, INT_MAX),
                                    INTEGER_FIELD(perch_embedding_options, window, INT_MIN, INT_MAX),
                                    INTEGER_FIELD(perch_embedding_options, negatives, INT_MIN, INT_MAX),
                                    INTEGER_FIELD(perch_embedding_options, epochs, INT_MIN, INT_MAX),
                                    NUMBER_FIELD(perch_embedding_options, learning_rate, -HUGE_VAL, HUGE_VAL),
                                    SEED_FIELD(perch_embedding_options, seed),
                                    END_OF_FIELDS};

static const perch_embedding *check_embedding(lua_State *L) {
    return bind_check(L, 1, &embedding_type);
}

static perch_embedding **new_embedding(lua_State *L) {
    return (perch_embedding **)bind_new(L, &embedding_type);
}

static int embedding_train(lua_State *L) {
    perch_embedding_options options = perch_embedding_default_options();
    bind_read_options(L, 2, fields, &options);
    const perch_sentences sentences = bind_check_sentences(L, 1, "the sentences");
    perch_context *context = bind_context(L);
    perch_error error;
    if (perch_embedding_train(context, &sentences, &options, new_embedding(L), &error) != PERCH_OK)
        return bind_fail(L, &error);
    return 1;
}

static int embedding_load(lua_State *L) {
    const char *path = bind_check_text(L, 1);
    perch_error error;
    return perch_embedding_load(path, new_embedding(L), &error) == PERCH_OK ? 1 : bind_fail(L, &error);
}

static perch_buffer *push_file(lua_State *L) {
    perch_buffer *bytes = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_embedding_write(check_embedding(L), bytes, &error), &error);
    return bytes;
}

static int embedding_save(lua_State *L) {
    const char *path = bind_check_text(L, 2);
    return bind_save_buffer(L, path, push_file(L));
}

static int embedding_size(lua_State *L) {
    lua_pushinteger(L, perch_embedding_size(check_embedding(L)));
    return 1;
}

static int embedding_words(lua_State *L) {
    const int count = perch_embedding_word_count(check_embedding(L));
    lua_createtable(L, count, 0);
    for (int word = 0; word < count; word++) {
        lua_pushstring(L, perch_embedding_word(check_embedding(L), word));
        lua_rawseti(L, -2, word + 1);
    }
    return 1;
}

/* Copies the vector of the word at index 2, and returns its number, or -1. */
static int read_word_vector(lua_State *L, double *vector) {
    const char *text = bind_check_text(L, 2);
    const perch_embedding *embedding = check_embedding(L);
    const int word = perch_embedding_find(embedding, text);
    for (int i = 0; word >= 0 && i < perch_embedding_size(embedding); i++)
        vector[i] = perch_embedding_vector(embedding, word)[i];
    return word;
}

static int fail_unknown(lua_State *L) {
    luaL_pushfail(L);
    lua_pushfstring(L, "unknown word '%s'", lua_tostring(L, 2));
    return 2;
}

static int embedding_vector(lua_State *L) {
    double vector[PERCH_WIDEST_EMBEDDING];
    if (read_word_vector(L, vector) < 0)
        return fail_unknown(L);
    bind_push_numbers(L, vector, (size_t)perch_embedding_size(check_embedding(L)));
    return 1;
}

static int embedding_nearest(lua_State *L) {
    double vector[PERCH_WIDEST_EMBEDDING];
    const int count = perch_embedding_word_count(check_embedding(L));
    const lua_Integer wanted = lua_isnoneornil(L, 3) ? 10 : bind_check_range(L, 3, 0, LUA_MAXINTEGER);
    const int own = lua_istable(L, 2) ? -1 : read_word_vector(L, vector);
    if (lua_istable(L, 2))
        bind_read_numbers(L, 2, "the vector", vector, (size_t)perch_embedding_size(check_embedding(L)));
    else if (own < 0)
        return fail_unknown(L);
    perch_neighbour *neighbours = bind_scratch(L, (size_t)count, sizeof *neighbours);
    perch_embedding_rank(check_embedding(L), vector, neighbours);
    lua_newtable(L);
    for (int i = 0, listed = 0; i < count && listed < wanted; i++) {
        if (neighbours[i].word == own)
            continue;
        lua_createtable(L, 0, 2);
        bind_set_string(L, "word", perch_embedding_word(check_embedding(L), neighbours[i].word));
        bind_set_number(L, "similarity", neighbours[i].similarity);
        lua_rawseti(L, -2, ++listed);
    }
    return 1;
}

static void destroy(void *embedding) {
    perch_embedding_free(embedding);
}

static void describe(lua_State *L, const void *embedding) {
    lua_pushfstring(L, "perch.Embedding (%d words, size %d)", perch_embedding_word_count(embedding),
                    perch_embedding_size(embedding));
}

static void pack(lua_State *L, const void *embedding) {
    (void)embedding; /* it is at index 1 too */
    bind_push_buffer(L, push_file(L));
}

static void unpack(lua_State *L, const char *bytes, size_t size) {
    perch_error error;
    bind_require(L, perch_embedding_read(bytes, size, "a saved embedding", new_embedding(L), &error), &error);
}

static const luaL_Reg methods[] = {{"size", embedding_size},     {"words", embedding_words},
                                   {"vector", embedding_vector}, {"nearest", embedding_nearest},
                                   {"save", embedding_save},     {NULL, NULL}};

static const bind_type embedding_type = {.name = "perch.Embedding",
                                         .module = "perch.embedding",
                                         .methods = methods,
                                         .destroy = destroy,
                                         .describe = describe,
                                         .pack = pack,
                                         .unpack = unpack};

BIND_MODULE(embedding) {
    static const luaL_Reg functions[] = {{"train", embedding_train}, {"load", embedding_load}, {NULL, NULL}};
    bind_register(L, &embedding_type);
    luaL_newlib(L, functions);
    return 1;
}
