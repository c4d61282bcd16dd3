/* Arithmetic on vectors of any width. The file that includes the kernels first defines:
 *
 *   KERNELS_NAME, TARGET      a name, and the attribute that selects the instruction set
 *   LANES                     the floats in a vector
 *   TILE_ROWS, TILE_VECTORS   the most rows in a tile of a product, and the registers for its sums
 *   MULTIPLY_ADD, SQUARE_ROOT optional: the instructions for these
 *   ADD_PAIRS                 optional: a statement that does multiply_add_pairs in place
 *   ADD_FLOATS                optional: the same for multiply_add, within a product
 *   ADD_HALVES                optional: the same for pairs of bfloat16, which then replace a product's floats
 *   LOAD_SOME, STORE_SOME     optional: these, for fewer lanes than a vector has */
#ifndef PERCH_NN_KERNELS_VECTOR_H
#define PERCH_NN_KERNELS_VECTOR_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "nn/kernels.h"

#define KERNEL static TARGET
#define INLINE static inline __attribute__((always_inline)) TARGET
#define UNROLLED _Pragma("GCC unroll 16")

enum { PANEL_VECTORS = NN_PANEL / LANES };

typedef float vector __attribute__((vector_size(LANES * 4)));
typedef uint32_t vector_bits __attribute__((vector_size(LANES * 4)));
typedef int32_t vector_integers __attribute__((vector_size(LANES * 4)));
typedef float stored_vector __attribute__((vector_size(LANES * 4), aligned(4), may_alias));

INLINE vector load(const float *from) {
    return *(const stored_vector *)from;
}

INLINE void store(float *into, vector value) {
    *(stored_vector *)into = value;
}

INLINE vector broadcast(float value) {
    return value - (vector){0};
}

/* At most `count` lanes. The others are 0. */
INLINE vector load_some(const float *from, size_t count) {
    if (count >= LANES)
        return load(from);
#ifdef LOAD_SOME
    return LOAD_SOME(from, count);
#else
    vector value = {0};
    for (size_t lane = 0; lane < count; lane++)
        value[lane] = from[lane];
    return value;
#endif
}

INLINE void store_some(float *into, vector value, size_t count) {
    if (count >= LANES) {
        store(into, value);
        return;
    }
#ifdef STORE_SOME
    STORE_SOME(into, value, count);
#else
    for (size_t lane = 0; lane < count; lane++)
        into[lane] = value[lane];
#endif
}

INLINE vector multiply_add(vector a, vector b, vector c) {
#ifdef MULTIPLY_ADD
    return MULTIPLY_ADD(a, b, c);
#else
    return a * b + c;
#endif
}

/* Each lane of `a` and `b` holds two 16-bit integers. Adds both products to a 32-bit integer. */
INLINE vector_bits multiply_add_pairs(vector_bits a, vector_bits b, vector_bits c) {
#ifdef ADD_PAIRS
    ADD_PAIRS(c, a, b);
    return c;
#else
    vector_integers low = ((vector_integers)(a << 16) >> 16) * ((vector_integers)(b << 16) >> 16);
    vector_integers high = ((vector_integers)a >> 16) * ((vector_integers)b >> 16);
    return c + (vector_bits)low + (vector_bits)high;
#endif
}

INLINE vector_bits broadcast_pair(const float *from) {
    uint32_t pair;
    memcpy(&pair, from, sizeof pair);
    return pair + (vector_bits){0};
}

INLINE vector square_root(vector x) {
#ifdef SQUARE_ROOT
    return SQUARE_ROOT(x);
#else
    for (int lane = 0; lane < LANES; lane++)
        x[lane] = sqrtf(x[lane]);
    return x;
#endif
}

INLINE vector choose(vector_bits mask, vector yes, vector no) {
    return (vector)((mask & (vector_bits)yes) | (~mask & (vector_bits)no));
}

INLINE vector maximum(vector a, vector b) {
    return choose((vector_bits)(a > b), a, b);
}

/* Splits x into n ln 2 + r, and multiplies the series for e^r by 2^n. Good to three parts in ten million. */
INLINE vector exponential(vector x) {
    const vector limit = broadcast(87), rounder = broadcast(0x1.8p23F + 127);
    vector_bits vanishes = (vector_bits)(x < -limit);
    x = choose((vector_bits)(x > limit), limit, x);
    vector biased = multiply_add(x, broadcast(1.44269504F), rounder), n = biased - rounder;
    vector r = multiply_add(n, broadcast(-1.42860677e-6F), multiply_add(n, broadcast(-0.693145752F), x));
    vector series = multiply_add(r, broadcast(1.0F / 720), broadcast(1.0F / 120));
    series = multiply_add(series, r, broadcast(1.0F / 24));
    series = multiply_add(series, r, broadcast(1.0F / 6));
    series = multiply_add(series, r, broadcast(0.5F));
    series = multiply_add(series, r, broadcast(1));
    series = multiply_add(series, r, broadcast(1));
    return choose(vanishes, broadcast(0), series * (vector)((vector_bits)biased << 23));
}

INLINE vector sigmoid(vector x) {
    return 1.0F / (1.0F + exponential(-x));
}

/* tanh(x) = 2 sigmoid(2x) - 1 */
INLINE vector hyperbolic_tangent(vector x) {
    return 2.0F / (1.0F + exponential(-2.0F * x)) - 1.0F;
}

/* Sums keep a panel's worth of lanes at any width, and this adds them up in one order. */
INLINE float panel_total(const vector sums[PANEL_VECTORS]) {
    float lanes[NN_PANEL];
    UNROLLED for (int v = 0; v < PANEL_VECTORS; v++) {
        store(lanes + v * LANES, sums[v]);
    }
    UNROLLED for (int half = NN_PANEL / 2; half > 0; half /= 2) {
        UNROLLED for (int lane = 0; lane < half; lane++) {
            lanes[lane] += lanes[lane + half];
        }
    }
    return lanes[0];
}

#endif
