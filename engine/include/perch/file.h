/* Whole files, read in one piece and written so that a crash leaves the old one intact. */
#ifndef PERCH_FILE_H
#define PERCH_FILE_H

#include "perch/base.h"

/* Refuses a file of more than `limit` bytes. */
PERCH_API perch_status perch_file_read(const char *path, size_t limit, perch_buffer *bytes,
                                       perch_error *error);

/* Reads text however it was saved (byte-order mark, UTF-16, Windows-1252, CRLF or CR) as UTF-8 with LF. */
PERCH_API perch_status perch_file_read_text(const char *path, size_t limit, perch_buffer *text,
                                            perch_error *error);

/* Writes under a temporary name, then renames. */
PERCH_API perch_status perch_file_write(const char *path, const void *data, size_t size, perch_error *error);

/* The same for parts that follow one another, so that large ones need not be joined in memory. */
PERCH_API perch_status perch_file_write_parts(const char *path, const perch_bytes *parts, size_t count,
                                              perch_error *error);

/* Where a file that ships with Perch is, given a name such as "models/zelda.safetensors". The answer follows
 * from where this library lies, whatever the working folder. The file need not exist. */
PERCH_API perch_status perch_shipped_path(const char *name, perch_buffer *path, perch_error *error);

#endif
