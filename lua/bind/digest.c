/* perch.core.digest: SHA-256, for the inputs and checkpoints of runs. */
#include <nettle/sha2.h>

#include "support/bind.h"

static int digest_sha256(lua_State *L) {
    static const char digits[] = "0123456789abcdef";
    size_t count;
    const perch_bytes *parts = bind_check_parts(L, 1, &count);
    struct sha256_ctx state;
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_init(&state);
    for (size_t i = 0; i < count; i++)
        sha256_update(&state, parts[i].size, (const uint8_t *)parts[i].data);
    sha256_digest(&state, sizeof digest, digest);

    char text[2 * SHA256_DIGEST_SIZE];
    for (size_t i = 0; i < sizeof digest; i++) {
        text[2 * i] = digits[digest[i] >> 4];
        text[2 * i + 1] = digits[digest[i] & 15];
    }
    lua_pushlstring(L, text, sizeof text);
    return 1;
}

BIND_MODULE(core_digest) {
    static const luaL_Reg functions[] = {{"sha256", digest_sha256}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
