#include "test.h"

#include <math.h>
#include <string.h>

void check_near(double actual, double expected, double within, const char *file, int line) {
    if (!(fabs(actual - expected) <= within))
        fail_msg("%s:%d: %.10g is not within %g of %.10g", file, line, actual, within, expected);
}

void check_mentions(const char *text, const char *part, const char *file, int line) {
    if (!strstr(text, part))
        fail_msg("%s:%d: \"%s\" does not mention \"%s\"", file, line, text, part);
}
