/* The kernels on vectors of 8 floats. The file that includes this gives KERNELS_NAME, TARGET and ADD_PAIRS.
 */
#ifndef PERCH_NN_KERNELS_AVX2_H
#define PERCH_NN_KERNELS_AVX2_H

#include <immintrin.h>

#define MULTIPLY_ADD _mm256_fmadd_ps
/* A tile leaves one of the 16 registers free. With the intrinsic, GCC 12 moves its sums to the stack. */
#define ADD_FLOATS(sum, a, b) __asm__("vfmadd231ps %2, %1, %0" : "+x"(sum) : "x"(a), "x"(b))
#define SQUARE_ROOT _mm256_sqrt_ps
#define FIRST_LANES(count)                                                                                   \
    _mm256_cmpgt_epi32(_mm256_set1_epi32((int)(count)), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7))
#define LOAD_SOME(from, count) _mm256_maskload_ps(from, FIRST_LANES(count))
#define STORE_SOME(into, value, count) _mm256_maskstore_ps(into, FIRST_LANES(count), value)
enum { LANES = 8, TILE_ROWS = 6, TILE_VECTORS = 12 };

#include "nn/kernels/all.h"

#endif
