#include "perch/context.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

/* Recurrent layers hand out work every few microseconds, far sooner than a sleeping thread wakes. */
enum { SPINS_BEFORE_SLEEP = 4000 };

typedef struct pool_thread {
    perch_context *context;
    pthread_t id;
    int worker;
} pool_thread;

struct perch_context {
    int jobs, started;
    unsigned forks_at_start; /* the threads exist only while `forks` still has this value */
    atomic_bool cancelled, running, quitting;
    pool_thread threads[PERCH_MAX_JOBS];

    pthread_mutex_t lock;
    pthread_cond_t changed;
    atomic_int sleepers;

    /* The batch in hand. A task is claimed by lowering `unclaimed`, and only then is the rest read. */
    atomic_size_t unclaimed, unfinished;
    size_t count;
    perch_task *task;
    void *data;
};

/* How many forks lie between this process and the one that first started a pool. Only a new child writes it,
 * while it has one thread. Comparing getpid() instead would cost a system call for each batch. */
static unsigned forks;

static void count_fork(void) {
    forks++;
}

static void watch_for_forks(void) {
    pthread_atfork(NULL, NULL, count_fork);
}

/* A child has none of its parent's threads, but its copies of the lock and the condition remember them. */
static void forget_parents_threads(perch_context *context) {
    if (context->started == 0 || context->forks_at_start == forks)
        return;
    context->started = 0;
    atomic_store(&context->sleepers, 0);
    pthread_mutex_init(&context->lock, NULL);
    pthread_cond_init(&context->changed, NULL);
}

static void relax(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#endif
}

static bool has_work(perch_context *context) {
    return atomic_load(&context->unclaimed) > 0 || atomic_load(&context->quitting);
}

static bool is_finished(perch_context *context) {
    return atomic_load(&context->unfinished) == 0;
}

static void wait_until(perch_context *context, bool (*ready)(perch_context *)) {
    for (int spin = 0; spin < SPINS_BEFORE_SLEEP; spin++) {
        if (ready(context))
            return;
        relax();
    }
    pthread_mutex_lock(&context->lock);
    atomic_fetch_add(&context->sleepers, 1);
    while (!ready(context))
        pthread_cond_wait(&context->changed, &context->lock);
    atomic_fetch_sub(&context->sleepers, 1);
    pthread_mutex_unlock(&context->lock);
}

static void wake_sleepers(perch_context *context) {
    if (atomic_load(&context->sleepers) == 0)
        return;
    pthread_mutex_lock(&context->lock);
    pthread_cond_broadcast(&context->changed);
    pthread_mutex_unlock(&context->lock);
}

static void run_tasks(perch_context *context, int worker) {
    size_t left = atomic_load(&context->unclaimed);
    while (left > 0) {
        if (!atomic_compare_exchange_weak(&context->unclaimed, &left, left - 1))
            continue;
        context->task(context->data, context->count - left, worker);
        if (atomic_fetch_sub(&context->unfinished, 1) == 1)
            wake_sleepers(context);
        left = atomic_load(&context->unclaimed);
    }
}

static void *serve(void *argument) {
    pool_thread *thread = argument;
    while (!atomic_load(&thread->context->quitting)) {
        wait_until(thread->context, has_work);
        run_tasks(thread->context, thread->worker);
    }
    return NULL;
}

/* If the system refuses a thread, the ones that did start do its share. */
static void start_threads(perch_context *context) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_for_forks);
    context->forks_at_start = forks;
    sigset_t all, host;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &host); /* signals belong to the host's threads */
    while (context->started < context->jobs - 1) {
        pool_thread *thread = &context->threads[context->started];
        *thread = (pool_thread){.context = context, .worker = context->started + 1};
        if (pthread_create(&thread->id, NULL, serve, thread) != 0)
            break;
        context->started++;
    }
    pthread_sigmask(SIG_SETMASK, &host, NULL);
}

static void stop_threads(perch_context *context) {
    forget_parents_threads(context);
    atomic_store(&context->quitting, true);
    wake_sleepers(context);
    while (context->started > 0)
        pthread_join(context->threads[--context->started].id, NULL);
    atomic_store(&context->quitting, false);
}

static int count_cores(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

perch_context *perch_context_new(int jobs) {
    perch_context *context = calloc(1, sizeof *context);
    if (!context)
        return NULL;
    pthread_mutex_init(&context->lock, NULL);
    pthread_cond_init(&context->changed, NULL);
    perch_context_set_jobs(context, jobs);
    return context;
}

void perch_context_free(perch_context *context) {
    if (!context)
        return;
    stop_threads(context);
    pthread_cond_destroy(&context->changed);
    pthread_mutex_destroy(&context->lock);
    free(context);
}

int perch_context_jobs(const perch_context *context) {
    return context ? context->jobs : 1;
}

void perch_context_set_jobs(perch_context *context, int jobs) {
    if (!context || atomic_load(&context->running))
        return;
    stop_threads(context);
    if (jobs <= 0)
        jobs = count_cores();
    context->jobs = jobs < PERCH_MAX_JOBS ? jobs : PERCH_MAX_JOBS;
}

void perch_context_set_cancelled(perch_context *context, bool cancelled) {
    if (context)
        atomic_store(&context->cancelled, cancelled);
}

bool perch_context_cancelled(const perch_context *context) {
    return context && atomic_load(&context->cancelled);
}

void perch_parallel_for(perch_context *context, size_t count, perch_task *task, void *data) {
    if (count < 2 || perch_context_jobs(context) < 2 || atomic_exchange(&context->running, true)) {
        for (size_t index = 0; index < count; index++)
            task(data, index, 0);
        return;
    }
    forget_parents_threads(context);
    if (context->started == 0)
        start_threads(context);
    context->count = count;
    context->task = task;
    context->data = data;
    atomic_store(&context->unfinished, count);
    atomic_store(&context->unclaimed, count);
    wake_sleepers(context);
    run_tasks(context, 0);
    wait_until(context, is_finished);
    atomic_store(&context->running, false);
}
