#include "nn/kernels.h"

#ifdef __x86_64__
#define KERNELS_NAME "AVX2"
#define TARGET __attribute__((target("avx2,fma")))
#define ADD_PAIRS(sum, a, b)                                                                                 \
    __asm__("vpaddd %1, %0, %0" : "+x"(sum) : "x"(_mm256_madd_epi16((__m256i)(a), (__m256i)(b))))

#include "nn/kernels/avx2.h"
#endif

const nn_kernels *nn_avx2_kernels(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &kernels;
#endif
    return NULL;
}
