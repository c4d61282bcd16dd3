/* Networks as safetensors files, with a kind, a format version, a checksum and named settings.
 * Tensors are stored row by row without padding, so a file does not depend on the layout in memory. */
#ifndef PERCH_NN_TENSOR_FILE_H
#define PERCH_NN_TENSOR_FILE_H

#include "nn/network.h"

#define NN_LARGEST_FILE ((size_t)NN_MOST_WEIGHTS * 4 + NN_LARGEST_HEADER)
enum { NN_LARGEST_HEADER = 100000000 }; /* the format's own limit */

typedef struct nn_format {
    const char *kind; /* "perch.vae" */
    int version;
} nn_format;

/* ---- Writing: begin, add settings, finish. Failure sticks until the finish. ---- */

typedef struct nn_writer {
    struct cJSON *header, *settings;
    bool failed;
} nn_writer;

nn_writer nn_writer_begin(nn_format format);
void nn_write_integer(nn_writer *writer, const char *name, int value);

/* Any bytes. They are stored with %XX for all but printable ASCII and line ends. */
void nn_write_bytes(nn_writer *writer, const char *name, const char *bytes, size_t size);

/* Releases the writer, whatever happens. */
perch_status nn_writer_finish(nn_writer *writer, const nn_network *network, bool half, perch_buffer *bytes,
                              perch_error *error);

/* ---- Reading ---- */

typedef struct nn_reader {
    struct cJSON *header, *settings;
    const char *name, *data;
    size_t size;
} nn_reader;

/* `name` stands for the source in messages. Close the reader even if this fails. */
perch_status nn_reader_open(nn_reader *reader, const char *bytes, size_t size, const char *name,
                            nn_format format, perch_error *error);
void nn_reader_close(nn_reader *reader);

bool nn_has_setting(const nn_reader *reader, const char *name);
perch_status nn_read_integer(const nn_reader *reader, const char *name, int low, int high, int *value,
                             perch_error *error);
perch_status nn_read_bytes(const nn_reader *reader, const char *name, perch_buffer *bytes,
                           perch_error *error);

/* Checks that the file holds exactly the network's parameters, and only then allocates and fills them. */
perch_status nn_read_weights(const nn_reader *reader, nn_network *network, nn_arena *arena,
                             perch_error *error);

/* For both sides: the hash of every setting but the checksum itself, and then of the data. */
enum { NN_CHECKSUM_SIZE = 17 };
void nn_file_checksum(const struct cJSON *settings, const char *data, size_t size,
                      char text[NN_CHECKSUM_SIZE]);

#endif
