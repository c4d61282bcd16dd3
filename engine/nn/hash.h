/* A quick 64-bit hash, for tables and for noticing damage. It does not resist forgery. */
#ifndef PERCH_NN_HASH_H
#define PERCH_NN_HASH_H

#include <stdint.h>
#include <string.h>

static inline uint64_t nn_hash_number(uint64_t hash, uint64_t number) {
    hash = (hash ^ number) * 0x9e3779b97f4a7c15U;
    return hash ^ (hash >> 32);
}

/* Goes on from `hash`, which may be 0 at first. */
static inline uint64_t nn_hash(uint64_t hash, const void *data, size_t size) {
    const char *bytes = data;
    uint64_t chunk;
    hash = nn_hash_number(hash, size);
    for (; size >= sizeof chunk; size -= sizeof chunk, bytes += sizeof chunk) {
        memcpy(&chunk, bytes, sizeof chunk);
        hash = nn_hash_number(hash, chunk);
    }
    chunk = 0;
    if (size > 0)
        memcpy(&chunk, bytes, size);
    return nn_hash_number(hash, chunk);
}

#endif
