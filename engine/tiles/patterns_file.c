/* A pattern model's file holds only its examples, as text with a blank line after each. Learning them again
 * takes less time than reading tables would. */
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "nn/tensor_file.h"
#include "perch/file.h"
#include "tiles/patterns.h"

static const nn_format format = {"perch.patterns", 1};

perch_status perch_patterns_save(const perch_patterns *model, const char *notes, const char *path,
                                 perch_error *error) {
    perch_buffer text = {0}, bytes = {0};
    for (const perch_tiles *each = model->examples; each < model->examples + model->count; each++) {
        for (size_t row = 0; row < (size_t)each->rows; row++) {
            buffer_append(&text, each->cells + row * (size_t)each->columns, (size_t)each->columns);
            buffer_text(&text, "\n");
        }
        buffer_text(&text, "\n");
    }
    TRY(buffer_finish(&text, error));
    nn_writer writer = nn_writer_begin(format);
    nn_write_bytes(&writer, "notes", notes, strlen(notes));
    nn_write_bytes(&writer, "unique", model->unique, strlen(model->unique));
    nn_write_bytes(&writer, "examples", text.data, text.size);
    perch_buffer_free(&text);
    perch_status status = nn_writer_finish(&writer, &(nn_network){0}, false, &bytes, error);
    if (status == PERCH_OK)
        status = perch_file_write(path, bytes.data, bytes.size, error);
    perch_buffer_free(&bytes);
    return status;
}

typedef struct example_list {
    perch_tiles *items;
    size_t count, capacity;
} example_list;

/* Closes the rows up in place, and lists the examples as views of the text. */
static perch_status split_examples(char *text, example_list *list, perch_error *error) {
    char *end = text;
    perch_tiles example = {0, 0, text};
    for (const char *line = text, *line_end; (line_end = strchr(line, '\n')) != NULL; line = line_end + 1) {
        const size_t length = (size_t)(line_end - line);
        if (length > 0 && example.rows > 0 && length != (size_t)example.columns)
            return FAIL(error, PERCH_ERROR_FORMAT, "an example has rows of different lengths");
        if (length > 0) {
            end = (char *)memmove(end, line, length) + length;
            example.rows++;
            example.columns = (int)length;
            continue;
        }
        if (!array_reserve(&list->items, &list->capacity, list->count + 1, sizeof *list->items))
            return FAIL_MEMORY(error);
        list->items[list->count++] = example;
        example = (perch_tiles){0, 0, end};
    }
    return PERCH_OK;
}

static perch_status learn_text(const char *name, char *text, const char *unique, perch_patterns **model,
                               perch_error *error) {
    example_list list = {0};
    perch_error cause;
    perch_status status = text ? split_examples(text, &list, &cause) : PERCH_OK;
    if (status == PERCH_OK)
        status = perch_patterns_new(list.items, list.count, unique, model, &cause);
    free(list.items);
    if (status == PERCH_OK)
        return PERCH_OK;
    return status == PERCH_ERROR_MEMORY
               ? FAIL_MEMORY(error)
               : FAIL(error, PERCH_ERROR_FORMAT, "%s: damaged: %s", name, cause.message);
}

static perch_status read_settings(const nn_reader *reader, perch_buffer *notes, perch_buffer *unique,
                                  perch_buffer *examples, perch_error *error) {
    nn_arena arena = {0};
    const perch_status status = nn_read_weights(reader, &(nn_network){0}, &arena, error); /* the checksum */
    nn_arena_free(&arena);
    TRY(status);
    TRY(nn_read_bytes(reader, "notes", notes, error));
    TRY(nn_read_bytes(reader, "unique", unique, error));
    return nn_read_bytes(reader, "examples", examples, error);
}

perch_status perch_patterns_load(const char *path, perch_patterns **model, perch_buffer *notes,
                                 perch_error *error) {
    perch_buffer bytes = {0}, unique = {0}, examples = {0};
    nn_reader reader = {0};
    *model = NULL;
    perch_status status = perch_file_read(path, NN_LARGEST_FILE, &bytes, error);
    if (status == PERCH_OK)
        status = nn_reader_open(&reader, bytes.data, bytes.size, path, format, error);
    if (status == PERCH_OK)
        status = read_settings(&reader, notes, &unique, &examples, error);
    if (status == PERCH_OK)
        status = learn_text(path, examples.data, unique.data, model, error);
    nn_reader_close(&reader);
    perch_buffer_free(&bytes);
    perch_buffer_free(&unique);
    perch_buffer_free(&examples);
    return status;
}
