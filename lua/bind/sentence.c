/* perch.core.sentence */
#include "sentence.h"

#include "support/physics.h"

/* ---- Guides ---- */

typedef struct mask_call {
    const perch_level *level;
    const perch_piece *pieces;
    size_t count;
} mask_call;

static int call_mask(lua_State *L) {
    const mask_call *call = lua_touserdata(L, 1);
    lua_createtable(L, (int)call->count, 0);
    for (size_t i = 0; i < call->count; i++) {
        bind_push_piece(L, &call->pieces[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    perch_level **copy = bind_new_level(L);
    *copy = bind_allocated(L, perch_level_copy(call->level));
    lua_call(L, 2, 1);
    return 1;
}

static bool ask_mask(void *data, const perch_level *level, const perch_piece *pieces, size_t count) {
    bind_guide *guide = data;
    if (guide->raised)
        return false;
    lua_State *L = guide->L;
    lua_pushcfunction(L, call_mask);
    lua_pushlightuserdata(L, &(mask_call){level, pieces, count});
    lua_pushvalue(L, guide->mask);
    guide->raised = lua_pcall(L, 2, 1, 0) != LUA_OK;
    bool allowed = !guide->raised && lua_toboolean(L, -1);
    if (guide->raised)
        lua_replace(L, guide->mask);
    else
        lua_pop(L, 1);
    return allowed;
}

void bind_read_guide(lua_State *L, int index, bind_guide *guide) {
    static const bind_field fields[] = {BOOLEAN_FIELD(perch_guide, supported),
                                        NUMBER_FIELD(perch_guide, top, PERCH_GROUND_Y, PERCH_MAX_COORDINATE),
                                        INTEGER_FIELD(perch_guide, min_pigs, 0, PERCH_MAX_PIECES),
                                        INTEGER_FIELD(perch_guide, max_pigs, 0, PERCH_MAX_PIECES),
                                        OTHER_FIELD(forbidden),
                                        OTHER_FIELD(mask),
                                        OTHER_FIELD(rules),
                                        END_OF_FIELDS};
    *guide = (bind_guide){.guide = perch_guide_default(), .rules = perch_default_rules(), .L = L};
    bind_read_options(L, index, fields, &guide->guide);
    bind_read_forbidden(L, index, guide->guide.forbidden);
    bind_read_rules(L, index, &guide->rules);
    guide->guide.rules = &guide->rules;
    int type = bind_option(L, index, "mask");
    if (type != LUA_TNIL && type != LUA_TFUNCTION)
        luaL_error(L, "'mask' must be a function, not %s", luaL_typename(L, -1));
    guide->mask = lua_gettop(L);
    guide->guide.mask = type == LUA_TFUNCTION ? ask_mask : NULL;
    guide->guide.mask_data = guide;
}

void bind_finish_guide(const bind_guide *guide) {
    if (guide->raised) {
        lua_pushvalue(guide->L, guide->mask);
        lua_error(guide->L);
    }
}

/* ---- Words ---- */

static void destroy_lexicon(void *lexicon) {
    perch_lexicon_free(lexicon);
}

static void destroy_assembly(void *assembly) {
    perch_assembly_free(assembly);
}

const bind_type bind_lexicon = {.name = "perch.Lexicon", .destroy = destroy_lexicon};
static const bind_type assembly_type = {.name = "perch.Assembly", .destroy = destroy_assembly};

static const perch_lexicon *push_lexicon(lua_State *L, const char *const *words, size_t count) {
    perch_lexicon **lexicon = (perch_lexicon **)bind_new(L, &bind_lexicon);
    lua_toclose(L, -1);
    perch_error error;
    bind_require(L, perch_lexicon_new(words, count, lexicon, &error), &error);
    return *lexicon;
}

static perch_codec read_codec(lua_State *L, int index) {
    static const bind_field fields[] = {CHOICE_FIELD(perch_codec, kind, perch_codec_names),
                                        NUMBER_FIELD(perch_codec, step, 0.001, 1),
                                        BOOLEAN_FIELD(perch_codec, rough), END_OF_FIELDS};
    perch_codec codec = perch_codec_default();
    bind_read_options(L, index, fields, &codec);
    return codec;
}

static int sentence_vocabulary(lua_State *L) {
    const perch_codec codec = read_codec(L, 1);
    perch_buffer *words = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_codec_vocabulary(&codec, words, &error), &error);
    bind_push_lines(L, words->data);
    return 1;
}

static int sentence_encode(lua_State *L) {
    const perch_codec codec = read_codec(L, 2);
    bind_check_level(L, 1);
    perch_buffer *words = bind_new_buffer(L), *losses = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_sentence_encode(bind_check_level(L, 1), &codec, words, losses, &error), &error);
    bind_push_lines(L, words->data);
    bind_push_lines(L, losses->data);
    perch_buffer_free(words);
    perch_buffer_free(losses);
    return 2;
}

static int sentence_decode(lua_State *L) {
    lua_settop(L, 2);
    bind_guide guide;
    bind_read_guide(L, 2, &guide);
    size_t count = bind_list_size(L, 1, "the words");
    const char **words = bind_scratch(L, count, sizeof *words);
    for (size_t i = 0; i < count; i++) {
        if (lua_rawgeti(L, 1, (lua_Integer)i + 1) != LUA_TSTRING)
            return luaL_error(L, "word %d must be a string, not %s", (int)i + 1, luaL_typename(L, -1));
        words[i] = lua_tostring(L, -1);
        lua_pop(L, 1);
    }
    const perch_lexicon *lexicon = push_lexicon(L, words, count);
    void **assembly = bind_new(L, &assembly_type);
    lua_toclose(L, -1);
    *assembly = bind_allocated(L, perch_assembly_new(lexicon, &guide.guide));
    perch_level **level = bind_new_level(L);
    lua_newtable(L);
    for (size_t i = 0; i < count; i++) {
        if (!perch_assembly_offer(*assembly, i)) {
            bind_finish_guide(&guide);
            lua_pushinteger(L, (lua_Integer)i + 1);
            lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
        }
    }
    perch_error error;
    bind_require(L, perch_assembly_level(*assembly, level, &error), &error);
    return 2;
}

static int sentence_pieces(lua_State *L) {
    const char *word = bind_check_text(L, 1);
    size_t count;
    const perch_piece *pieces = perch_lexicon_pieces(push_lexicon(L, &word, 1), 0, &count);
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        bind_push_piece(L, &pieces[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

BIND_MODULE(core_sentence) {
    static const luaL_Reg functions[] = {{"encode", sentence_encode},
                                         {"decode", sentence_decode},
                                         {"pieces", sentence_pieces},
                                         {"vocabulary", sentence_vocabulary},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
