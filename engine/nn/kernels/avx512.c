#include "nn/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNELS_NAME "AVX-512 with VNNI"
#define TARGET __attribute__((target("avx512f,avx512vnni")))
#define MULTIPLY_ADD _mm512_fmadd_ps
/* With the intrinsic, GCC 12 copies each sum to another register and back, which halves the speed. */
#define ADD_PAIRS(sum, a, b) __asm__("vpdpwssd %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b))
#define SQUARE_ROOT _mm512_sqrt_ps
#define LOAD_SOME(from, count) _mm512_maskz_loadu_ps((__mmask16)((1U << (count)) - 1), from)
#define STORE_SOME(into, value, count) _mm512_mask_storeu_ps(into, (__mmask16)((1U << (count)) - 1), value)
enum { LANES = 16, TILE_ROWS = 12, TILE_VECTORS = 24 };

#include "nn/kernels/all.h"
#endif

const nn_kernels *nn_avx512_kernels(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vnni"))
        return &kernels;
#endif
    return NULL;
}
