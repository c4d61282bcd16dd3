#include "support/words.h"

#include <string.h>

#include "perch/file.h"

typedef struct sentence_reader {
    const char *what;
    size_t word_count, byte_count; /* so far */
    size_t most_words, most_bytes;
    const char **words; /* NULL while only measuring */
    size_t *lengths;
    char *bytes;
} sentence_reader;

/* Takes the word on top of the stack. */
static void read_word(lua_State *L, sentence_reader *reader, lua_Integer sentence, lua_Integer place) {
    if (lua_type(L, -1) != LUA_TSTRING)
        luaL_error(L, "word %I of sentence %I of %s must be a string, not %s", place, sentence, reader->what,
                   luaL_typename(L, -1));
    size_t size;
    const char *word = lua_tolstring(L, -1, &size);
    if (strlen(word) != size)
        luaL_error(L, "word %I of sentence %I of %s holds a NUL byte", place, sentence, reader->what);
    if (reader->word_count == reader->most_words || size >= reader->most_bytes - reader->byte_count)
        luaL_error(L, "%s hold too many words", reader->what);
    if (reader->words)
        reader->words[reader->word_count] = memcpy(reader->bytes + reader->byte_count, word, size + 1);
    reader->word_count++;
    reader->byte_count += size + 1;
}

static void read_sentences(lua_State *L, int index, size_t count, sentence_reader *reader) {
    reader->word_count = reader->byte_count = 0;
    for (lua_Integer sentence = 1; sentence <= (lua_Integer)count; sentence++) {
        if (lua_rawgeti(L, index, sentence) != LUA_TTABLE)
            luaL_error(L, "sentence %I of %s must be a list of words, not %s", sentence, reader->what,
                       luaL_typename(L, -1));
        const size_t length = lua_rawlen(L, -1);
        for (lua_Integer place = 1; place <= (lua_Integer)length; place++) {
            lua_rawgeti(L, -1, place);
            read_word(L, reader, sentence, place);
            lua_pop(L, 1);
        }
        if (reader->words)
            reader->lengths[sentence - 1] = length;
        lua_pop(L, 1);
    }
}

perch_sentences bind_check_sentences(lua_State *L, int index, const char *what) {
    index = lua_absindex(L, index);
    const size_t count = bind_list_size(L, index, what);
    sentence_reader reader = {.what = what, .most_words = 1 << 28, .most_bytes = UINT32_MAX};
    read_sentences(L, index, count, &reader);
    reader.most_words = reader.word_count;
    reader.most_bytes = reader.byte_count;
    reader.words = bind_scratch(L, reader.word_count, sizeof *reader.words);
    reader.lengths = bind_scratch(L, count, sizeof *reader.lengths);
    reader.bytes = bind_scratch(L, reader.byte_count, 1);
    read_sentences(L, index, count, &reader);
    return (perch_sentences){reader.words, reader.lengths, count};
}

int bind_save_buffer(lua_State *L, const char *path, perch_buffer *bytes) {
    perch_error error;
    perch_status status = perch_file_write(path, bytes->data, bytes->size, &error);
    perch_buffer_free(bytes);
    if (status != PERCH_OK)
        return bind_fail(L, &error);
    lua_pushboolean(L, true);
    return 1;
}
