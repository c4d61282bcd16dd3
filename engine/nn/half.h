/* IEEE 754 half precision, without needing the processor's instructions for it. */
#ifndef PERCH_NN_HALF_H
#define PERCH_NN_HALF_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#define NN_LARGEST_HALF 65504.0F

/* Rounds to the nearest, ties to even. The value must be within NN_LARGEST_HALF of 0. */
static inline uint16_t nn_to_half(float value) {
    const uint32_t sign = signbit(value) ? 0x8000 : 0;
    const float size = fabsf(value);
    if (size < 0x1p-14F)
        return (uint16_t)(sign | (uint32_t)lrintf(size * 0x1p24F));
    uint32_t bits;
    memcpy(&bits, &size, sizeof bits);
    bits += 0xfff + (bits >> 13 & 1) - ((127 - 15) << 23);
    return (uint16_t)(sign | bits >> 13);
}

/* Free of branches, so that loops over it become vector code. */
static inline float nn_from_half(uint16_t half) {
    const int32_t size = half & 0x7fff;
    const float small = (float)size * 0x1p-24F;
    uint32_t small_bits, is_small = -(uint32_t)(size < 0x400), is_special = -(uint32_t)(size >= 0x7c00);
    memcpy(&small_bits, &small, sizeof small);
    uint32_t bits = (((uint32_t)size << 13) + ((127 - 15) << 23)) | (is_special & 0x7f800000);
    bits = (is_small & small_bits) | (~is_small & bits) | (uint32_t)(half & 0x8000) << 16;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif
