#include <cJSON.h>
#include <inttypes.h>
#include <stdio.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/number.h"
#include "nn/half.h"
#include "nn/hash.h"
#include "nn/tensor_file.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "safetensors files are little-endian");

/* Settings are summed, since other tools do not keep their order. */
void nn_file_checksum(const cJSON *settings, const char *data, size_t size, char text[NN_CHECKSUM_SIZE]) {
    uint64_t sum = 0;
    for (const cJSON *each = settings->child; each; each = each->next)
        if (cJSON_IsString(each) && strcmp(each->string, "checksum") != 0)
            sum += nn_hash(nn_hash(0, each->string, strlen(each->string)), each->valuestring,
                           strlen(each->valuestring));
    snprintf(text, NN_CHECKSUM_SIZE, "%016" PRIx64, nn_hash(sum, data, size));
}

static void write_text(nn_writer *writer, const char *name, const char *text) {
    writer->failed |= !cJSON_AddStringToObject(writer->settings, name, text);
}

nn_writer nn_writer_begin(nn_format format) {
    nn_writer writer = {.header = cJSON_CreateObject()};
    writer.settings = cJSON_AddObjectToObject(writer.header, "__metadata__");
    write_text(&writer, "kind", format.kind);
    nn_write_integer(&writer, "format_version", format.version);
    return writer;
}

void nn_write_integer(nn_writer *writer, const char *name, int value) {
    char text[NUMBER_TEXT_SIZE];
    snprintf(text, sizeof text, "%d", value);
    write_text(writer, name, text);
}

void nn_write_bytes(nn_writer *writer, const char *name, const char *bytes, size_t size) {
    static const char digits[] = "0123456789ABCDEF";
    perch_buffer text = {0};
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        if ((byte >= ' ' && byte <= '~' && byte != '%') || byte == '\n')
            buffer_append(&text, &byte, 1);
        else
            buffer_append(&text, (char[]){'%', digits[byte / 16], digits[byte % 16]}, 3);
    }
    if (buffer_finish(&text, NULL) == PERCH_OK)
        write_text(writer, name, text.data);
    else
        writer->failed = true;
    perch_buffer_free(&text);
}

static void describe_pair(nn_writer *writer, cJSON *tensor, const char *name, double first, double second) {
    cJSON *pair = cJSON_CreateDoubleArray((const double[]){first, second}, 2);
    if (!cJSON_AddItemToObject(tensor, name, pair)) {
        cJSON_Delete(pair);
        writer->failed = true;
    }
}

/* Returns false if a number is too large for half precision. */
static bool write_row(perch_buffer *data, nn_matrix row, bool half) {
    char *into = buffer_extend(data, (size_t)row.columns * (half ? sizeof(uint16_t) : sizeof(float)));
    for (int column = 0; into && column < row.columns; column++) {
        const float value = *nn_at(row, 0, column);
        if (!half)
            memcpy(into + (size_t)column * sizeof value, &value, sizeof value);
        else if (fabsf(value) <= NN_LARGEST_HALF)
            memcpy(into + (size_t)column * sizeof(uint16_t), &(uint16_t){nn_to_half(value)},
                   sizeof(uint16_t));
        else
            return false;
    }
    return true;
}

static perch_status write_tensor(nn_writer *writer, const nn_network *network, int index, bool half,
                                 perch_buffer *data, perch_error *error) {
    const nn_parameter *parameter = &network->parameters[index];
    const nn_axis rows = parameter->rows, columns = parameter->columns;
    const size_t begin = data->size;
    for (int row = 0; row < nn_axis_count(rows); row++) {
        nn_matrix line = nn_rows(nn_weights(network, index), nn_axis_place(rows, row), 1);
        for (int part = 0; part < columns.parts; part++)
            if (!write_row(data, nn_part(line, part, columns.parts, columns.size), half))
                return FAIL(error, PERCH_ERROR_FAILED, "%s is too large for half precision", parameter->name);
    }
    cJSON *tensor = cJSON_AddObjectToObject(writer->header, parameter->name);
    writer->failed |= !cJSON_AddStringToObject(tensor, "dtype", half ? "F16" : "F32");
    describe_pair(writer, tensor, "shape", nn_axis_count(rows), nn_axis_count(columns));
    describe_pair(writer, tensor, "data_offsets", (double)begin, (double)data->size);
    return PERCH_OK;
}

static perch_status assemble(nn_writer *writer, const perch_buffer *data, perch_buffer *bytes,
                             perch_error *error) {
    if (writer->failed || data->failed)
        return FAIL_MEMORY(error);
    char checksum[NN_CHECKSUM_SIZE];
    nn_file_checksum(writer->settings, data->data, data->size, checksum);
    write_text(writer, "checksum", checksum);
    locale_t host = number_locale_enter();
    char *header = writer->failed ? NULL : cJSON_PrintUnformatted(writer->header);
    number_locale_leave(host);
    if (!header)
        return FAIL_MEMORY(error);
    const uint64_t length = strlen(header), padded = (length + 7) / 8 * 8;
    if (padded > NN_LARGEST_HEADER) {
        cJSON_free(header);
        return FAIL(error, PERCH_ERROR_FAILED, "the words and notes pass a model file's limit of %d bytes",
                    NN_LARGEST_HEADER);
    }
    buffer_truncate(bytes, 0);
    buffer_append(bytes, &padded, sizeof padded);
    buffer_append(bytes, header, length);
    buffer_append(bytes, "       ", padded - length);
    buffer_append(bytes, data->data, data->size);
    cJSON_free(header);
    return buffer_finish(bytes, error);
}

perch_status nn_writer_finish(nn_writer *writer, const nn_network *network, bool half, perch_buffer *bytes,
                              perch_error *error) {
    perch_buffer data = {0};
    perch_status status = PERCH_OK;
    for (int index = 0; status == PERCH_OK && index < network->count; index++)
        status = write_tensor(writer, network, index, half, &data, error);
    if (status == PERCH_OK)
        status = assemble(writer, &data, bytes, error);
    perch_buffer_free(&data);
    cJSON_Delete(writer->header);
    *writer = (nn_writer){0};
    return status;
}
