#include "nn/kernels.h"

/* Older compilers do not know these instructions. */
#if defined(__x86_64__) && __has_include(<avxvnniintrin.h>)
#define HAS_KERNELS
#include <cpuid.h>
#include <pthread.h>

#define KERNELS_NAME "AVX2 with VNNI"
#define TARGET __attribute__((target("avx2,fma,avxvnni")))
#define ADD_PAIRS(sum, a, b) __asm__("%{vex%} vpdpwssd %2, %1, %0" : "+x"(sum) : "x"(a), "x"(b))

#include "nn/kernels/avx2.h"

/* Asking the processor is slow in a virtual machine, so it is asked once. */
static bool has_vnni;

static void look_for_vnni(void) {
    unsigned a, b, c, d;
    has_vnni = __get_cpuid_count(7, 1, &a, &b, &c, &d) && (a & bit_AVXVNNI);
}
#endif

const nn_kernels *nn_avx2_vnni_kernels(void) {
#ifdef HAS_KERNELS
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, look_for_vnni);
    if (has_vnni && nn_avx2_kernels())
        return &kernels;
#endif
    return NULL;
}
