#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void fuzz_fail(const char *message) {
    fprintf(stderr, "%s\n", message);
    abort();
}

void fuzz_expect_refusal(const perch_error *error, const char *name) {
    const size_t length = strlen(name);
    if (error->status != PERCH_ERROR_FORMAT || strncmp(error->message, name, length) != 0 ||
        error->message[length] != ':')
        fuzz_fail(error->message);
}

const char *fuzz_file(const void *data, size_t size) {
    static char path[32];
    static int file = -1;
    if (file < 0) {
        file = memfd_create("input", 0);
        EXPECT(file >= 0);
        snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    }
    EXPECT(pwrite(file, data, size, 0) == (ssize_t)size && ftruncate(file, (off_t)size) == 0);
    return path;
}
