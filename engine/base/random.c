#include "perch/random.h"

#include <math.h>

static uint64_t split_mix(uint64_t *counter) {
    uint64_t bits = (*counter += 0x9e3779b97f4a7c15U);
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static uint64_t rotate(uint64_t bits, int by) {
    return (bits << by) | (bits >> (64 - by));
}

perch_random perch_random_seed(uint64_t seed) {
    perch_random random;
    for (int i = 0; i < 4; i++)
        random.state[i] = split_mix(&seed);
    return random;
}

perch_random perch_random_stream(uint64_t seed, uint64_t stream) {
    uint64_t mixed = split_mix(&seed) + stream;
    return perch_random_seed(split_mix(&mixed));
}

uint64_t perch_random_bits(perch_random *random) {
    uint64_t *state = random->state;
    uint64_t result = rotate(state[1] * 5, 7) * 9, shifted = state[1] << 17;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 45);
    return result;
}

double perch_random_uniform(perch_random *random) {
    return (double)(perch_random_bits(random) >> 11) * 0x1p-53;
}

double perch_random_between(perch_random *random, double low, double high) {
    return low + (high - low) * perch_random_uniform(random);
}

uint64_t perch_random_below(perch_random *random, uint64_t bound) {
    uint64_t bits = perch_random_bits(random);
    if (bound == 0)
        return bits;
    while (bits < -bound % bound)
        bits = perch_random_bits(random);
    return bits % bound;
}

/* Leva's ratio of uniforms: it keeps no spare value, and needs a logarithm once in a hundred draws. */
double perch_random_normal(perch_random *random) {
    for (;;) {
        double u = 1 - perch_random_uniform(random), v = 1.7156 * (perch_random_uniform(random) - 0.5);
        double x = u - 0.449871, y = fabs(v) + 0.386595;
        double q = x * x + y * (0.19600 * y - 0.25472 * x);
        if (q < 0.27597 || (q <= 0.27846 && v * v <= -4 * u * u * log(u)))
            return v / u;
    }
}

size_t perch_random_weighted(perch_random *random, const double *weights, size_t count) {
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += fmax(weights[i], 0);
    double left = perch_random_uniform(random) * total;
    size_t chosen = count;
    for (size_t i = 0; i < count && !(left < 0); i++) {
        if (weights[i] > 0) {
            chosen = i;
            left -= weights[i];
        }
    }
    return chosen;
}

void perch_random_shuffle(perch_random *random, void *items, size_t count, size_t size) {
    for (; count > 1; count--) {
        char *last = (char *)items + (count - 1) * size;
        char *other = (char *)items + perch_random_below(random, count) * size;
        for (size_t i = 0; i < size; i++) {
            char kept = last[i];
            last[i] = other[i];
            other[i] = kept;
        }
    }
}
