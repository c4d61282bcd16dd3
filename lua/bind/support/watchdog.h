/* A thread that cancels a restricted state's context, to end an engine call that no Lua hook can reach. */
#ifndef PERCH_WATCHDOG_H
#define PERCH_WATCHDOG_H

#include <pthread.h>
#include <semaphore.h>
#include <time.h>

#include "perch/context.h"

typedef struct watchdog {
    perch_context *parent, *child; /* the child is cancelled when the parent is */
    double seconds;                /* or after this much of the starting thread's CPU time */

    pthread_t thread;
    sem_t finished;
    clockid_t clock;
    double deadline;
} watchdog;

bool watchdog_start(watchdog *dog);

/* Also clears the child's flag. */
void watchdog_stop(watchdog *dog);

double watchdog_clock(clockid_t clock);

#endif
