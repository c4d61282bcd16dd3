/* A context holds the thread pool and the flag that cancels long calls. One thread uses it at a time.
 * Wherever a function takes one, NULL means one thread and no cancelling.
 * After a fork between calls, the child may use and free its copy, which starts threads of its own. */
#ifndef PERCH_CONTEXT_H
#define PERCH_CONTEXT_H

#include "perch/base.h"

enum { PERCH_MAX_JOBS = 64 };

typedef struct perch_context perch_context;

/* 0 jobs means one a core. Threads start when first needed. Returns NULL when out of memory. */
PERCH_API perch_context *perch_context_new(int jobs);
PERCH_API void perch_context_free(perch_context *context);

PERCH_API int perch_context_jobs(const perch_context *context);
PERCH_API void perch_context_set_jobs(perch_context *context, int jobs);

/* While set, long calls end early with PERCH_ERROR_CANCELLED. Safe in any thread or signal handler. */
PERCH_API void perch_context_set_cancelled(perch_context *context, bool cancelled);
PERCH_API bool perch_context_cancelled(const perch_context *context);

/* The instructions that the networks use on this processor, such as "AVX2". */
PERCH_API const char *perch_instruction_set(void);

/* `worker` is below the context's jobs, is 0 on the calling thread, and never runs two tasks at once. */
typedef void perch_task(void *data, size_t index, int worker);

/* Runs the task for every index below `count`, in any order. Inside a task it runs serially, as worker 0. */
PERCH_API void perch_parallel_for(perch_context *context, size_t count, perch_task *task, void *data);

#endif
