#include "nn/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNELS_NAME "AVX2"
#define TARGET __attribute__((target("avx2,fma")))
#define MULTIPLY_ADD _mm256_fmadd_ps
#define ADD_PAIRS(sum, a, b) ((sum) += (vector_bits)_mm256_madd_epi16((__m256i)(a), (__m256i)(b)))
#define SQUARE_ROOT _mm256_sqrt_ps
enum { LANES = 8, TILE_ROWS = 6, TILE_VECTORS = 12 };

#include "nn/kernels/all.h"
#endif

const nn_kernels *nn_avx2_kernels(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &kernels;
#endif
    return NULL;
}
