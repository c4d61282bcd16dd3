/* From bytes to an XML tree. The game's own files are not well-formed, and libxml2's recovery mode would
 * also accept half a file. So their two known faults are mended first, and then the parse is strict. */
#include <libxml/parser.h>
#include <pthread.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/number.h"
#include "base/text.h"
#include "level/xml.h"

enum { MOST_PARSED_ATTRIBUTES = 256 };

const char *const xml_piece_elements[] = {"Block", "Pig", "TNT", "Platform", NULL};

/* The elements that the game leaves unclosed. */
static const char *const loose_elements[] = {"Camera", "Slingshot", "Score", NULL};

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* Just past the markup that starts at `at`, or NULL if it never ends. */
static const char *markup_end(const char *at) {
    static const char *const brackets[][2] = {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}};
    for (size_t i = 0; i < COUNT_OF(brackets); i++) {
        if (starts_with(at, brackets[i][0])) {
            const char *end = strstr(at + strlen(brackets[i][0]), brackets[i][1]);
            return end ? end + strlen(brackets[i][1]) : NULL;
        }
    }
    for (at = strpbrk(at, ">\"'"); at && *at != '>'; at = strpbrk(at + 1, ">\"'")) {
        at = strchr(at + 1, *at);
        if (!at)
            return NULL;
    }
    return at ? at + 1 : NULL;
}

static int loose_element(const char *name) {
    char word[16] = {0};
    size_t length = strcspn(name, " \t\n/>");
    return length < sizeof word ? text_find(loose_elements, memcpy(word, name, length)) : -1;
}

static void keep_only_lines(perch_buffer *mended, const char *from, const char *to) {
    for (; from < to; from++)
        if (*from == '\n')
            buffer_text(mended, "\n");
}

/* Drops the declaration, whose encoding is often false, and closes loose elements. Lines keep their numbers.
 */
static perch_status mend(const char *text, const char *name, perch_buffer *mended, perch_error *error) {
    size_t open_at[COUNT_OF(loose_elements)] = {0};
    const char *at = text;
    for (const char *start, *end; (start = strchr(at, '<')) && (end = markup_end(start)); at = end) {
        if (start[1] == '!' && start[2] != '-' && start[2] != '[')
            return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d: a level may not have a DOCTYPE or entities", name,
                        text_line(text, start));
        buffer_append(mended, at, (size_t)(start - at));
        if (starts_with(start, "<?xml ") || starts_with(start, "<?XML ")) {
            keep_only_lines(mended, start, end);
            continue;
        }
        bool closing = start[1] == '/';
        int loose = loose_element(start + 1 + closing);
        buffer_append(mended, start, (size_t)(end - start));
        if (loose < 0 || end[-2] == '/' || mended->failed)
            continue;
        if (!closing) { /* close it now, and reopen it if its end tag turns up after all */
            open_at[loose] = mended->size - 1;
            mended->data[open_at[loose]] = '/';
            buffer_text(mended, ">");
        } else if (open_at[loose]) {
            mended->data[open_at[loose]] = ' ';
            open_at[loose] = 0;
        }
    }
    buffer_text(mended, at);
    return buffer_finish(mended, error);
}

/* libxml2 compares each attribute of an element with every other, even in a tag that never ends. */
static perch_status check_attributes(const char *text, const char *name, perch_error *error) {
    int count = 0;
    for (const char *at = text; (at = strpbrk(at, "<=")); at++) {
        const char *value = *at == '=' ? at + 1 + strspn(at + 1, " \t\n") : NULL;
        count = value ? count + (*value == '"' || *value == '\'') : 0;
        if (count > MOST_PARSED_ATTRIBUTES)
            return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d: an element has more than %d attributes", name,
                        text_line(text, at), MOST_PARSED_ATTRIBUTES);
    }
    return PERCH_OK;
}

typedef struct first_fault {
    int code, line;
    char message[200];
} first_fault;

static void note_fault(void *data, const xmlError *fault) {
    first_fault *first = ((xmlParserCtxt *)data)->_private;
    if (first->code || fault->level != XML_ERR_FATAL)
        return;
    first->code = fault->code;
    first->line = fault->line;
    const char *message = fault->message ? fault->message : "not well-formed";
    snprintf(first->message, sizeof first->message, "%.*s", (int)strcspn(message, "\n"), message);
}

static perch_status explain(const first_fault *fault, const perch_buffer *text, const char *name,
                            perch_error *error) {
    const char *start = text->data + strspn(text->data, " \t\n"), *end = text->data + text->size;
    if (!*start)
        return FAIL(error, PERCH_ERROR_FORMAT, "%s:1: the file is empty", name);
    while (strchr(" \t\n", end[-1]))
        end--;
    int last_line = text_line(text->data, end);
    if (*start != '<')
        return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d: this is not XML; a level starts with <Level>", name,
                    text_line(text->data, start));
    if (fault->line >= last_line && !strcasestr(start, "</Level>"))
        return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d: the file is truncated: it ends before </Level>", name,
                    last_line);
    return FAIL(error, PERCH_ERROR_FORMAT, "%s:%d: bad XML: %s", name, fault->line, fault->message);
}

static perch_status parse_strictly(const perch_buffer *text, const char *name, xmlDoc **document,
                                   perch_error *error) {
    TRY(check_attributes(text->data, name, error));
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, xmlInitParser);
    xmlParserCtxt *parser = xmlNewParserCtxt();
    if (!parser)
        return FAIL_MEMORY(error);
    first_fault fault = {0};
    parser->_private = &fault;
    /* The handler alone keeps libxml2 from printing. From 2.13 on, XML_PARSE_NOERROR would silence it too.
     * The cast is there because its argument is const only in newer versions. */
    parser->sax->serror = (xmlStructuredErrorFunc)note_fault;
    int flags = XML_PARSE_NONET | XML_PARSE_BIG_LINES;
    *document = xmlCtxtReadMemory(parser, text->data, (int)text->size, NULL, "UTF-8", flags);
    xmlFreeParserCtxt(parser);
    return *document ? PERCH_OK : explain(&fault, text, name, error);
}

perch_status xml_parse_document(const char *bytes, size_t size, const char *name, xmlDoc **document,
                                perch_error *error) {
    perch_buffer text = {0}, mended = {0};
    TRY(text_decode(bytes, size, name, &text, error));
    perch_status status = mend(text.data, name, &mended, error);
    if (status == PERCH_OK)
        status = parse_strictly(&mended, name, document, error);
    perch_buffer_free(&mended);
    perch_buffer_free(&text);
    return status;
}
