/* Ctrl-C: it cancels the engine's call in progress, and raises an error in Lua. */
#include <signal.h>
#include <time.h>

#include "host.h"
#include "perch/lua.h"

/* After this long, another Ctrl-C ends the process, for a call that heeds neither the flag nor the hook. */
enum { SECONDS_OF_PATIENCE = 3 };

static time_t first_interrupt;
static lua_State *protected_state;
static perch_context *protected_context;

/* Stays set, so that a script's own pcall cannot swallow the interruption. */
static void stop(lua_State *L, lua_Debug *where) {
    (void)where;
    lua_pushliteral(L, "interrupted");
    lua_error(L);
}

static void on_interrupt(int signal_number) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    if (!perch_context_cancelled(protected_context)) {
        first_interrupt = now.tv_sec;
    } else if (now.tv_sec - first_interrupt >= SECONDS_OF_PATIENCE) {
        signal(signal_number, SIG_DFL);
        raise(signal_number);
    }
    perch_context_set_cancelled(protected_context, true);
    lua_sethook(protected_state, stop, LUA_MASKCOUNT, 1);
}

int host_protect(lua_State *L) {
    luaL_checktype(L, 2, LUA_TFUNCTION);
    protected_state = L;
    protected_context = perch_lua_context(L);
    lua_pushvalue(L, 1);
    lua_copy(L, 2, 1);
    lua_replace(L, 2);

    struct sigaction action = {.sa_handler = on_interrupt}, previous;
    sigaction(SIGINT, &action, &previous);
    int status = lua_pcall(L, lua_gettop(L) - 2, LUA_MULTRET, 1);
    sigaction(SIGINT, &previous, NULL);

    bool interrupted = perch_context_cancelled(protected_context);
    perch_context_set_cancelled(protected_context, false);
    lua_sethook(L, NULL, 0, 0);
    luaL_checkstack(L, 1, NULL);
    lua_pushstring(L, interrupted ? "interrupted" : status == LUA_OK ? "done" : "failed");
    lua_replace(L, 1);
    return lua_gettop(L);
}
