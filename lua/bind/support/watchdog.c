#include "support/watchdog.h"

#include <signal.h>

enum { NANOSECONDS_BETWEEN_LOOKS = 20000000, NANOSECONDS_PER_SECOND = 1000000000 };

double watchdog_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / NANOSECONDS_PER_SECOND;
}

static bool finishes_soon(watchdog *dog) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += NANOSECONDS_BETWEEN_LOOKS;
    until.tv_sec += until.tv_nsec / NANOSECONDS_PER_SECOND;
    until.tv_nsec %= NANOSECONDS_PER_SECOND;
    return sem_timedwait(&dog->finished, &until) == 0;
}

static void *keep_watch(void *argument) {
    watchdog *dog = argument;
    while (!finishes_soon(dog))
        if (perch_context_cancelled(dog->parent) || watchdog_clock(dog->clock) > dog->deadline)
            perch_context_set_cancelled(dog->child, true);
    return NULL;
}

bool watchdog_start(watchdog *dog) {
    if (pthread_getcpuclockid(pthread_self(), &dog->clock) != 0 || sem_init(&dog->finished, 0, 0) != 0)
        return false;
    dog->deadline = watchdog_clock(dog->clock) + dog->seconds;
    sigset_t all, host;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &host); /* signals belong to the host's threads */
    bool started = pthread_create(&dog->thread, NULL, keep_watch, dog) == 0;
    pthread_sigmask(SIG_SETMASK, &host, NULL);
    if (!started)
        sem_destroy(&dog->finished);
    return started;
}

void watchdog_stop(watchdog *dog) {
    sem_post(&dog->finished);
    pthread_join(dog->thread, NULL);
    sem_destroy(&dog->finished);
    perch_context_set_cancelled(dog->child, false);
}
