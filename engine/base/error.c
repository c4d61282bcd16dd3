#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/number.h"

void error_set(perch_error *error, perch_status status, const char *format, ...) {
    if (!error)
        return;
    error->status = status;
    va_list arguments;
    va_start(arguments, format);
    locale_t host = number_locale_enter();
    vsnprintf(error->message, sizeof error->message, format, arguments);
    number_locale_leave(host);
    va_end(arguments);
}
