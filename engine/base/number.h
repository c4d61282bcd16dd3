/* Numbers as text, with a dot as the decimal mark whatever the host's locale, and numbers in bins. */
#ifndef PERCH_BASE_NUMBER_H
#define PERCH_BASE_NUMBER_H

#include <locale.h>
#include <stdbool.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum { NUMBER_TEXT_SIZE = 32 };

/* Puts this thread in the C locale, for a library call that heeds it. */
locale_t number_locale_enter(void);
void number_locale_leave(locale_t host);

/* Accepts one finite decimal number, with spaces around it and a dot or a comma as its mark. */
bool number_parse(const char *text, double *value);

/* Short, and reads back as the same double. Returns `text`. */
const char *number_format(double value, char text[NUMBER_TEXT_SIZE]);

/* floor((to - from) / step) as decimal arithmetic gives it: the bin of `to`, in bins that begin at `from`.
 * A number that only rounding keeps below an edge, as 0.29 is in steps of 0.01, counts as on it. */
double number_whole_steps(double from, double to, double step);

#endif
