#include "perch/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/text.h"

enum { READ_CHUNK = 1 << 16, SYNC_FROM_BYTES = 1 << 16 };

static perch_status fail_system(perch_error *error, const char *path, const char *action, int cause) {
    char reason[128];
    return FAIL(error, PERCH_ERROR_FILE, "%s: cannot %s: %s", path, action,
                strerror_r(cause, reason, sizeof reason));
}

static perch_status fail_too_large(perch_error *error, const char *path, size_t limit) {
    return FAIL(error, PERCH_ERROR_FORMAT, "%s: larger than the limit of %zu bytes", path, limit);
}

static perch_status read_all(int file, const char *path, size_t limit, perch_buffer *bytes,
                             perch_error *error) {
    struct stat facts;
    size_t expected = fstat(file, &facts) == 0 && S_ISREG(facts.st_mode) ? (size_t)facts.st_size : 0;
    if (expected > limit)
        return fail_too_large(error, path, limit);
    for (;;) {
        size_t had = bytes->size, wanted = had <= expected && expected ? expected - had + 1 : READ_CHUNK;
        char *room = buffer_extend(bytes, wanted);
        if (!room)
            return FAIL_MEMORY(error);
        ssize_t got = read(file, room, wanted);
        if (got < 0 && errno != EINTR)
            return fail_system(error, path, "read", errno);
        buffer_truncate(bytes, had + (got > 0 ? (size_t)got : 0));
        if (bytes->size > limit)
            return fail_too_large(error, path, limit);
        if (got == 0)
            return PERCH_OK;
    }
}

perch_status perch_file_read(const char *path, size_t limit, perch_buffer *bytes, perch_error *error) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return fail_system(error, path, "read", errno);
    buffer_truncate(bytes, 0);
    perch_status status = read_all(file, path, limit, bytes, error);
    close(file);
    if (status != PERCH_OK)
        perch_buffer_free(bytes);
    return status;
}

perch_status perch_file_read_text(const char *path, size_t limit, perch_buffer *text, perch_error *error) {
    perch_buffer bytes = {0};
    TRY(perch_file_read(path, limit, &bytes, error));
    perch_status status = text_decode(bytes.data, bytes.size, path, text, error);
    perch_buffer_free(&bytes);
    return status;
}

/* Returns 0 or the cause of failure. */
static int write_part(int file, perch_bytes part) {
    while (part.size > 0) {
        ssize_t written = write(file, part.data, part.size);
        if (written >= 0)
            part = (perch_bytes){part.data + written, part.size - (size_t)written};
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

/* Closes the file. Returns 0 or the cause of failure. */
static int write_all(int file, const perch_bytes *parts, size_t count, bool durable) {
    int cause = 0;
    for (size_t i = 0; i < count && !cause; i++)
        cause = write_part(file, parts[i]);
    if (!cause && durable && fsync(file) != 0)
        cause = errno;
    if (close(file) != 0 && !cause)
        cause = errno;
    return cause;
}

static int replace(const char *path, const struct stat *old, const perch_bytes *parts, size_t count) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += parts[i].size;
    char *temporary = NULL;
    if (asprintf(&temporary, "%s.%d.tmp", path, (int)gettid()) < 0)
        return ENOMEM;
    unlink(temporary);
    int file = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old ? old->st_mode & 0777 : 0666);
    /* Waiting for the disk is for files that replace another or were costly to make, not for each level. */
    int cause = file < 0 ? errno : write_all(file, parts, count, old || size >= SYNC_FROM_BYTES);
    if (!cause && rename(temporary, path) != 0)
        cause = errno;
    if (cause)
        unlink(temporary);
    free(temporary);
    return cause;
}

perch_status perch_file_write(const char *path, const void *data, size_t size, perch_error *error) {
    return perch_file_write_parts(path, &(perch_bytes){data, size}, 1, error);
}

perch_status perch_file_write_parts(const char *path, const perch_bytes *parts, size_t count,
                                    perch_error *error) {
    struct stat old;
    int cause;
    if (stat(path, &old) != 0) {
        cause = replace(path, NULL, parts, count);
    } else if (S_ISREG(old.st_mode)) {
        char *target = realpath(path, NULL); /* a link stays a link */
        cause = target ? replace(target, &old, parts, count) : errno;
        free(target);
    } else {
        int file = open(path, O_WRONLY | O_CLOEXEC); /* a device or pipe must not be renamed over */
        cause = file < 0 ? errno : write_all(file, parts, count, false);
    }
    return cause ? fail_system(error, path, "write", cause) : PERCH_OK;
}
