#include "base/blas.h"

#include <cblas.h>
#include <pthread.h>

/* OpenBLAS keeps one setting for the whole process, so the lock on it is process-wide too. */
static struct {
    pthread_mutex_t lock;
    int holders, host_threads;
} guard = {.lock = PTHREAD_MUTEX_INITIALIZER};

void blas_enter(void) {
    pthread_mutex_lock(&guard.lock);
    if (guard.holders++ == 0) {
        guard.host_threads = openblas_get_num_threads();
        if (guard.host_threads != 1)
            openblas_set_num_threads(1);
    }
    pthread_mutex_unlock(&guard.lock);
}

void blas_leave(void) {
    pthread_mutex_lock(&guard.lock);
    if (--guard.holders == 0 && guard.host_threads != 1)
        openblas_set_num_threads(guard.host_threads);
    pthread_mutex_unlock(&guard.lock);
}
