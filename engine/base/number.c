#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_SLACK_IN_STEPS 1e-3 /* for steps so fine that they are near the precision of a double */

locale_t number_locale_enter(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void number_locale_leave(locale_t host) {
    if (host)
        freelocale(uselocale(host));
}

bool number_parse(const char *text, double *value) {
    static const char spaces[] = " \t\r\n";
    char digits[96];
    text += strspn(text, spaces);
    size_t length = strspn(text, "+-0123456789.,eE");
    if (length == 0 || length >= sizeof digits || text[length + strspn(text + length, spaces)] != '\0')
        return false;
    for (size_t i = 0; i < length; i++)
        digits[i] = text[i] == ',' ? '.' : text[i];
    digits[length] = '\0';

    char *end = NULL;
    locale_t host = number_locale_enter();
    *value = strtod(digits, &end);
    number_locale_leave(host);
    return *end == '\0' && isfinite(*value);
}

const char *number_format(double value, char text[NUMBER_TEXT_SIZE]) {
    value += 0.0; /* no minus zero */
    locale_t host = number_locale_enter();
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(text, NUMBER_TEXT_SIZE, "%.*g", precision, value);
        if (strtod(text, NULL) == value)
            break;
    }
    number_locale_leave(host);
    return text;
}

double number_whole_steps(double from, double to, double step) {
    const double rounding = 8 * DBL_EPSILON * fmax(fabs(from), fabs(to));
    return floor((to - from) / step + fmin(rounding / step, MOST_SLACK_IN_STEPS));
}
