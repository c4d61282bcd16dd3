#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"

void perch_buffer_free(perch_buffer *buffer) {
    free(buffer->data);
    *buffer = (perch_buffer){0};
}

bool array_reserve(void *items, size_t *capacity, size_t count, size_t item_size) {
    if (count <= *capacity)
        return true;
    size_t wanted = *capacity < 8 ? 16 : *capacity * 2;
    if (wanted < count)
        wanted = count;
    void *array;
    memcpy(&array, items, sizeof array);
    array = reallocarray(array, wanted, item_size);
    if (!array)
        return false;
    memcpy(items, &array, sizeof array);
    *capacity = wanted;
    return true;
}

char *buffer_extend(perch_buffer *buffer, size_t size) {
    if (buffer->failed || size >= SIZE_MAX - buffer->size ||
        !array_reserve(&buffer->data, &buffer->capacity, buffer->size + size + 1, 1)) {
        buffer->failed = true;
        return NULL;
    }
    buffer->size += size;
    buffer->data[buffer->size] = '\0';
    return buffer->data + buffer->size - size;
}

void buffer_append(perch_buffer *buffer, const void *data, size_t size) {
    char *room = buffer_extend(buffer, size);
    if (room && size)
        memcpy(room, data, size);
}

void buffer_text(perch_buffer *buffer, const char *text) {
    buffer_append(buffer, text, strlen(text));
}

void buffer_format(perch_buffer *buffer, const char *format, ...) {
    va_list measuring, writing;
    va_start(measuring, format);
    va_copy(writing, measuring);
    locale_t host = number_locale_enter();
    int length = vsnprintf(NULL, 0, format, measuring);
    char *room = buffer_extend(buffer, length < 0 ? SIZE_MAX : (size_t)length);
    if (room)
        vsnprintf(room, (size_t)length + 1, format, writing);
    number_locale_leave(host);
    va_end(writing);
    va_end(measuring);
}

void buffer_truncate(perch_buffer *buffer, size_t size) {
    if (size < buffer->size) {
        buffer->size = size;
        buffer->data[size] = '\0';
    }
}

perch_status buffer_finish(perch_buffer *buffer, perch_error *error) {
    if (buffer_extend(buffer, 0))
        return PERCH_OK;
    perch_buffer_free(buffer);
    return FAIL_MEMORY(error);
}

void reader_take(byte_reader *reader, void *into, size_t size) {
    if (size == 0)
        return;
    if (reader->failed || size > reader->left) {
        reader->failed = true;
        memset(into, 0, size);
        return;
    }
    memcpy(into, reader->next, size);
    reader->next += size;
    reader->left -= size;
}
