/* Perch finds its files from where its library lies, so an installed prefix can move as a whole. */
#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "perch/file.h"

perch_status perch_shipped_path(const char *name, perch_buffer *path, perch_error *error) {
    static const char in_this_library = 0;
    Dl_info library;
    char prefix[PATH_MAX];
    if (!dladdr(&in_this_library, &library) || !realpath(library.dli_fname, prefix))
        return FAIL(error, PERCH_ERROR_FILE, "cannot find where Perch is installed");
    for (int up = 0; up < 2; up++) { /* from PREFIX/lib/libperch.so */
        char *slash = strrchr(prefix, '/');
        if (slash)
            *slash = '\0';
    }
    buffer_truncate(path, 0);
    buffer_format(path, "%s/share/perch/%s", prefix, name);
    return buffer_finish(path, error);
}
