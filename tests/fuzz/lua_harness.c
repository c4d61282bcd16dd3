/* Fuzzes a reader that is written in Lua. The script HARNESS returns a function, which gets the input and a
 * function that turns bytes into a file's path. An error that it raises is a finding. */
#include <lauxlib.h>
#include <lualib.h>

#include "perch/lua.h"
#include "support.h"

/* libFuzzer takes these as coverage. Each counts the steps from one line of Lua to another. */
__attribute__((used, section("__libfuzzer_extra_counters"))) static uint8_t counters[1 << 13];
static unsigned previous_line;

static void count_line(lua_State *L, lua_Debug *frame) {
    lua_getinfo(L, "S", frame);
    const unsigned line = (unsigned)frame->srclen * 7919 + (unsigned)frame->currentline;
    uint8_t *counter = &counters[(line ^ previous_line * 31) % sizeof counters];
    if (*counter < UINT8_MAX)
        ++*counter;
    previous_line = line;
}

static int make_file(lua_State *L) {
    size_t size;
    const char *bytes = luaL_checklstring(L, 1, &size);
    lua_pushstring(L, fuzz_file(bytes, size));
    return 1;
}

static lua_State *start(void) {
    lua_State *L = luaL_newstate();
    EXPECT(L != NULL);
    luaL_openlibs(L);
    EXPECT(perch_lua_register(L, NULL) == PERCH_OK);
    perch_context_set_jobs(perch_lua_context(L), 1);
    if (luaL_dofile(L, HARNESS) != LUA_OK)
        fuzz_fail(lua_tostring(L, -1));
    lua_sethook(L, count_line, LUA_MASKLINE, 0);
    return L;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static lua_State *L;
    if (!L)
        L = start();
    previous_line = 0;
    lua_pushvalue(L, -1);
    lua_pushlstring(L, (const char *)data, size);
    lua_pushcfunction(L, make_file);
    if (lua_pcall(L, 2, 0, 0) != LUA_OK)
        fuzz_fail(lua_tostring(L, -1));
    return 0;
}
