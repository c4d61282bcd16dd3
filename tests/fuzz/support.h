/* What the fuzzing harnesses share. */
#ifndef PERCH_FUZZ_SUPPORT_H
#define PERCH_FUZZ_SUPPORT_H

#include "perch/base.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts unless it holds, so that libFuzzer keeps the input. */
#define EXPECT(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__ ": expected " #condition))
_Noreturn void fuzz_fail(const char *message);

/* Expects a fault of the data, in a message that starts with the file's name. */
void fuzz_expect_refusal(const perch_error *error, const char *name);

/* The path of a file in memory that holds these bytes until the next call. */
const char *fuzz_file(const void *data, size_t size);

#endif
