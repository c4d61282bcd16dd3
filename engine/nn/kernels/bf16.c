/* Products of bfloat16 factors, which keep 8 bits of a float's 24, with sums in floats. Two terms share each
 * slot and one instruction takes both, so they are twice as quick. */
#include "nn/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx512f,avx512bw,avx512bf16")))
#define ADD_HALVES(sum, a, b) __asm__("vdpbf16ps %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b))
#define LOAD_SOME(from, count) _mm512_maskz_loadu_ps((__mmask16)((1U << (count)) - 1), from)
enum { LANES = 16, TILE_ROWS = 12, TILE_VECTORS = 24 };

#include "nn/kernels/product.h"

/* The numbers of `low`, and then those of `high`. */
INLINE __m512i round_both(vector low, vector high, float scale) {
    return (__m512i)_mm512_cvtne2ps_pbh(high * scale, low * scale);
}

KERNEL void pack_across(nn_matrix into, nn_view from, float scale) {
    for (int row = 0; row < from.rows; row++) {
        const float *terms = nn_view_row(from, row);
        float *slot = nn_at(into, row, 0);
        for (int left = from.columns; left > 0;
             left -= 2 * LANES, terms += 2 * LANES, slot += into.panel_step) {
            const vector high =
                left > LANES ? load_some(terms + LANES, (size_t)(left - LANES)) : broadcast(0);
            store(slot, (vector)round_both(load_some(terms, (size_t)left), high, scale));
        }
    }
}

KERNEL void pack_down(nn_matrix into, nn_view from, float scale) {
    const vector_bits lanes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const __m512i interleaving = (__m512i)(lanes | (lanes + LANES) << 16);
    for (int term = 0; term < from.rows; term += 2) {
        for (int column = 0; column < from.columns; column += LANES) {
            const size_t count = (size_t)(from.columns - column);
            const float *terms = nn_view_row(from, term) + column;
            const vector high = term + 1 < from.rows ? load_some(terms + from.step, count) : broadcast(0);
            const __m512i both = round_both(load_some(terms, count), high, scale);
            store(nn_at(into, term / 2, column), (vector)_mm512_permutexvar_epi16(interleaving, both));
        }
    }
}
#endif

const nn_multiplier *nn_bf16_multiplier(void) {
#ifdef __x86_64__
    static const nn_multiplier multiplier = {2, multiply, pack_across, pack_down};
    if (nn_avx512_kernels() && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512bf16"))
        return &multiplier;
#endif
    return NULL;
}
