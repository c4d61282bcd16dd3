/* What every engine test needs: cmocka, and a few checks of our own. */
#ifndef PERCH_TEST_H
#define PERCH_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "perch/base.h"

#define assert_ok(status) assert_int_equal((status), PERCH_OK)
#define assert_near(actual, expected, within) check_near((actual), (expected), (within), __FILE__, __LINE__)
#define assert_mentions(text, part) check_mentions((text), (part), __FILE__, __LINE__)

void check_near(double actual, double expected, double within, const char *file, int line);
void check_mentions(const char *text, const char *part, const char *file, int line);

#endif
