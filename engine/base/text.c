#include "base/text.h"

#include <iconv.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"

/* Declarations are not trusted: the game's own files claim UTF-16 and are ASCII. */
static const char *wide_encoding(const unsigned char *bytes, size_t size) {
    if (size >= 4 && memcmp(bytes, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (size >= 4 && memcmp(bytes, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    if (size >= 2 && ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    return NULL;
}

/* On failure `text` holds what came before the fault. */
static bool convert(const char *encoding, const char *bytes, size_t size, perch_buffer *text) {
    buffer_truncate(text, 0);
    size_t room = 3 * size;
    char *in = (char *)bytes, *out = buffer_extend(text, room);
    if (!out)
        return false;
    iconv_t converter = iconv_open("UTF-8", encoding);
    bool converted = false;
    if ((intptr_t)converter != -1) {
        converted = size == 0 || iconv(converter, &in, &size, &out, &room) != (size_t)-1;
        iconv_close(converter);
    }
    buffer_truncate(text, text->size - room);
    return converted;
}

static void normalise(perch_buffer *text) {
    size_t from = strncmp(text->data, "\xef\xbb\xbf", 3) == 0 ? 3 : 0, to = 0;
    for (; from < text->size; from++) {
        char letter = text->data[from];
        if (letter == '\r' && text->data[from + 1] == '\n')
            continue;
        text->data[to++] = letter == '\r' ? '\n' : letter;
    }
    buffer_truncate(text, to);
}

perch_status text_decode(const char *bytes, size_t size, const char *name, perch_buffer *text,
                         perch_error *error) {
    const char *wide = wide_encoding((const unsigned char *)bytes, size);
    bool converted = wide ? convert(wide, bytes, size, text)
                          : convert("UTF-8", bytes, size, text) || convert("CP1252", bytes, size, text);
    TRY(buffer_finish(text, error));
    normalise(text);
    size_t readable = strlen(text->data);
    if (converted && readable == text->size)
        return PERCH_OK;
    int line = text_line(text->data, text->data + readable);
    perch_buffer_free(text);
    return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d: this is not text, or it is cut short or damaged", name,
                line);
}

static int lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool text_same(const char *a, const char *b) {
    for (; *a && lower(*a) == lower(*b); a++, b++) {
    }
    return *a == *b;
}

int text_find(const char *const *names, const char *word) {
    for (int i = 0; names[i]; i++)
        if (text_same(names[i], word))
            return i;
    return -1;
}

int text_line(const char *text, const char *at) {
    int line = 1;
    for (; text < at; text++)
        line += *text == '\n';
    return line;
}
