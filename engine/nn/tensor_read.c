#include <cJSON.h>
#include <limits.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/number.h"
#include "nn/half.h"
#include "nn/tensor_file.h"

#define REFUSE(reader, error, format, ...)                                                                   \
    FAIL(error, PERCH_ERROR_FORMAT, "%s: " format, (reader)->name, __VA_ARGS__)

typedef struct stored_tensor {
    size_t begin, end;
    bool half;
} stored_tensor;

static const char *text_in(const cJSON *object, const char *name) {
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, name));
}

static perch_status parse_header(nn_reader *reader, const char *bytes, size_t size, perch_error *error) {
    uint64_t length = 0;
    if (size > sizeof length)
        memcpy(&length, bytes, sizeof length);
    if (length == 0 || length > NN_LARGEST_HEADER || bytes[sizeof length] != '{')
        return REFUSE(reader, error, "%s", size ? "not a safetensors file" : "the file is empty");
    if (length > size - sizeof length)
        return REFUSE(reader, error, "cut short: its header alone needs %zu bytes", (size_t)length);
    locale_t host = number_locale_enter();
    reader->header = cJSON_ParseWithLength(bytes + sizeof length, length);
    number_locale_leave(host);
    if (!reader->header)
        return REFUSE(reader, error, "damaged: %s", "its header is not JSON");
    reader->settings = cJSON_GetObjectItemCaseSensitive(reader->header, "__metadata__");
    reader->data = bytes + sizeof length + length;
    reader->size = size - sizeof length - length;
    return PERCH_OK;
}

perch_status nn_reader_open(nn_reader *reader, const char *bytes, size_t size, const char *name,
                            nn_format format, perch_error *error) {
    *reader = (nn_reader){.name = name};
    TRY(parse_header(reader, bytes, size, error));
    const char *kind = cJSON_IsObject(reader->settings) ? text_in(reader->settings, "kind") : NULL;
    if (!kind)
        return REFUSE(reader, error, "a safetensors file, but not a %s model", format.kind);
    if (strcmp(kind, format.kind) != 0)
        return REFUSE(reader, error, "a %.40s model, not a %s model", kind, format.kind);
    int version;
    TRY(nn_read_integer(reader, "format_version", 1, INT_MAX, &version, error));
    if (version > format.version)
        return REFUSE(reader, error, "format version %d is newer than %d, which Perch %s reads", version,
                      format.version, perch_version());
    return PERCH_OK;
}

void nn_reader_close(nn_reader *reader) {
    cJSON_Delete(reader->header);
    *reader = (nn_reader){0};
}

static perch_status find_setting(const nn_reader *reader, const char *name, const char **text,
                                 perch_error *error) {
    *text = text_in(reader->settings, name);
    return *text ? PERCH_OK : REFUSE(reader, error, "damaged: the setting '%s' is missing", name);
}

bool nn_has_setting(const nn_reader *reader, const char *name) {
    return cJSON_GetObjectItemCaseSensitive(reader->settings, name) != NULL;
}

perch_status nn_read_integer(const nn_reader *reader, const char *name, int low, int high, int *value,
                             perch_error *error) {
    const char *text;
    double number;
    TRY(find_setting(reader, name, &text, error));
    if (!number_parse(text, &number) || number < low || number > high || number != floor(number))
        return REFUSE(reader, error, "the setting '%s' is '%.40s', not a whole number from %d to %d", name,
                      text, low, high);
    *value = (int)number;
    return PERCH_OK;
}

perch_status nn_read_bytes(const nn_reader *reader, const char *name, perch_buffer *bytes,
                           perch_error *error) {
    const char *text;
    TRY(find_setting(reader, name, &text, error));
    for (const char *escape; (escape = strchr(text, '%')); text = escape + 3) {
        char digits[3] = {escape[1], escape[1] ? escape[2] : '\0', '\0'};
        if (strspn(digits, "0123456789ABCDEFabcdef") != 2)
            return REFUSE(reader, error, "damaged: the setting '%s' has a stray %%", name);
        buffer_append(bytes, text, (size_t)(escape - text));
        buffer_append(bytes, &(unsigned char){(unsigned char)strtol(digits, NULL, 16)}, 1);
    }
    buffer_text(bytes, text);
    return buffer_finish(bytes, error);
}

static bool read_pair(const cJSON *tensor, const char *name, size_t pair[2]) {
    const cJSON *array = cJSON_GetObjectItemCaseSensitive(tensor, name);
    if (!cJSON_IsArray(array) || cJSON_GetArraySize(array) != 2)
        return false;
    for (int i = 0; i < 2; i++) {
        double number = cJSON_GetNumberValue(cJSON_GetArrayItem(array, i));
        if (!(number >= 0 && number <= 0x1p53 && number == floor(number)))
            return false;
        pair[i] = (size_t)number;
    }
    return true;
}

static perch_status find_tensor(const nn_reader *reader, const nn_parameter *parameter, stored_tensor *stored,
                                perch_error *error) {
    const char *name = parameter->name;
    const cJSON *tensor = cJSON_GetObjectItemCaseSensitive(reader->header, name);
    if (!cJSON_IsObject(tensor))
        return REFUSE(reader, error, "the tensor '%s' is missing", name);
    const char *type = text_in(tensor, "dtype");
    if (!type || (strcmp(type, "F16") != 0 && strcmp(type, "F32") != 0))
        return REFUSE(reader, error, "the tensor '%s' is neither F32 nor F16", name);
    const size_t rows = (size_t)nn_axis_count(parameter->rows),
                 columns = (size_t)nn_axis_count(parameter->columns);
    size_t shape[2], offsets[2];
    if (!read_pair(tensor, "shape", shape) || shape[0] != rows || shape[1] != columns)
        return REFUSE(reader, error, "the tensor '%s' is not %zu x %zu, as the settings need", name, rows,
                      columns);
    stored->half = strcmp(type, "F16") == 0;
    if (!read_pair(tensor, "data_offsets", offsets) ||
        offsets[0] + rows * columns * (stored->half ? 2 : 4) != offsets[1])
        return REFUSE(reader, error, "the offsets of the tensor '%s' do not fit its shape", name);
    if (offsets[1] > reader->size)
        return REFUSE(reader, error, "cut short: the tensor '%s' runs past the end", name);
    stored->begin = offsets[0];
    stored->end = offsets[1];
    return PERCH_OK;
}

static perch_status find_tensors(const nn_reader *reader, const nn_network *network, stored_tensor *stored,
                                 perch_error *error) {
    size_t total = 0;
    for (int i = 0; i < network->count; i++) {
        TRY(find_tensor(reader, &network->parameters[i], &stored[i], error));
        for (int other = 0; other < i; other++)
            if (stored[i].begin < stored[other].end && stored[other].begin < stored[i].end)
                return REFUSE(reader, error, "the tensors '%s' and '%s' overlap",
                              network->parameters[other].name, network->parameters[i].name);
        total += stored[i].end - stored[i].begin;
    }
    if (total != reader->size)
        return REFUSE(reader, error, "%zu bytes belong to no tensor that the settings need",
                      reader->size - total);
    return PERCH_OK;
}

/* Reads up to a panel's worth of numbers, and says whether all are finite. */
static inline bool read_run(float *restrict into, const char *restrict from, size_t count, bool half) {
    uint16_t halves[NN_PANEL] = {0};
    memcpy(half ? (void *)halves : into, from, count * (half ? sizeof *halves : sizeof *into));
    if (half)
        for (int lane = 0; lane < NN_PANEL; lane++)
            into[lane] = nn_from_half(halves[lane]);
    int faults = 0;
    for (int lane = 0; lane < NN_PANEL; lane++)
        faults |= !(fabsf(into[lane]) < INFINITY);
    return !faults;
}

static bool read_row(nn_matrix row, const char *from, bool half) {
    const size_t width = half ? sizeof(uint16_t) : sizeof(float);
    bool finite = true;
    int column = 0;
    for (; column + NN_PANEL <= row.columns; column += NN_PANEL, from += NN_PANEL * width)
        finite &= half ? read_run(nn_at(row, 0, column), from, NN_PANEL, true)
                       : read_run(nn_at(row, 0, column), from, NN_PANEL, false);
    if (column < row.columns)
        finite &= read_run(nn_at(row, 0, column), from, (size_t)(row.columns - column), half);
    return finite;
}

static perch_status read_tensor(const nn_reader *reader, nn_network *network, int index, stored_tensor stored,
                                perch_error *error) {
    const nn_parameter *parameter = &network->parameters[index];
    const nn_axis rows = parameter->rows, columns = parameter->columns;
    const char *from = reader->data + stored.begin;
    for (int row = 0; row < nn_axis_count(rows); row++) {
        nn_matrix line = nn_rows(nn_weights(network, index), nn_axis_place(rows, row), 1);
        for (int part = 0; part < columns.parts; part++, from += (size_t)columns.size * (stored.half ? 2 : 4))
            if (!read_row(nn_part(line, part, columns.parts, columns.size), from, stored.half))
                return REFUSE(reader, error, "the tensor '%s' holds a number that is not finite",
                              parameter->name);
    }
    return PERCH_OK;
}

static bool lie_in_order(const stored_tensor *stored, int count) {
    for (int i = 1; i < count; i++)
        if (stored[i].begin != stored[i - 1].end)
            return false;
    return true;
}

/* The checksum is of the tensors in the network's order, as Perch writes them. Other tools store them in
 * an order of their own. A file without a checksum is taken as it is, so that those tools can make models. */
static perch_status verify_checksum(const nn_reader *reader, const stored_tensor *stored, int count,
                                    perch_error *error) {
    const char *claimed = text_in(reader->settings, "checksum"), *data = reader->data;
    if (!claimed)
        return PERCH_OK;
    perch_buffer ordered = {0};
    if (!lie_in_order(stored, count)) {
        for (int i = 0; i < count; i++)
            buffer_append(&ordered, reader->data + stored[i].begin, stored[i].end - stored[i].begin);
        TRY(buffer_finish(&ordered, error));
        data = ordered.data;
    }
    char actual[NN_CHECKSUM_SIZE];
    nn_file_checksum(reader->settings, data, reader->size, actual);
    perch_buffer_free(&ordered);
    if (strcmp(claimed, actual) != 0)
        return REFUSE(reader, error, "damaged: %s", "its contents do not match its checksum");
    return PERCH_OK;
}

perch_status nn_read_weights(const nn_reader *reader, nn_network *network, nn_arena *arena,
                             perch_error *error) {
    stored_tensor stored[NN_MOST_PARAMETERS] = {0};
    TRY(find_tensors(reader, network, stored, error));
    TRY(verify_checksum(reader, stored, network->count, error));
    if (network->size > NN_MOST_WEIGHTS)
        return REFUSE(reader, error, "more weights than the limit of %d", NN_MOST_WEIGHTS);
    network->weights = nn_allocate(arena, network->size, sizeof(float));
    if (!network->weights)
        return FAIL_MEMORY(error);
    for (int index = 0; index < network->count; index++)
        TRY(read_tensor(reader, network, index, stored[index], error));
    return PERCH_OK;
}
