/* perch.core.guard: calls a function under limits on time and instructions, and heeds cancelling. */
#include <math.h>

#include "support/bind.h"
#include "support/watchdog.h"

/* One instruction can compare or join strings of many megabytes, so a stranger's script is checked oftener.
 */
enum { INSTRUCTIONS_PER_CHECK = 100, INSTRUCTIONS_PER_STRICT_CHECK = 5 };

typedef struct guard {
    struct guard *outer;
    perch_context *context;
    double instructions_left;
    double cpu_deadline;  /* on this thread's clock, so that a busy machine stops nothing */
    double next_cpu_look; /* on the wall clock, which is far cheaper to read */
    const char *reason;   /* why it stopped, once it has */
} guard;

static const char current_key = 0;
static const char interrupted[] = "interrupted";

static guard *current(lua_State *L) {
    lua_rawgetp(L, LUA_REGISTRYINDEX, &current_key);
    guard *active = lua_touserdata(L, -1);
    lua_pop(L, 1);
    return active;
}

static void set_current(lua_State *L, guard *active) {
    lua_pushlightuserdata(L, active);
    lua_rawsetp(L, LUA_REGISTRYINDEX, &current_key);
}

static bool is_out_of_time(guard *active) {
    double now = watchdog_clock(CLOCK_MONOTONIC_COARSE);
    if (now < active->next_cpu_look)
        return false;
    double left = active->cpu_deadline - watchdog_clock(CLOCK_THREAD_CPUTIME_ID);
    active->next_cpu_look = now + left;
    return left <= 0;
}

static const char *find_reason(guard *active, int instructions) {
    if (!active || active->reason)
        return active ? active->reason : NULL;
    active->instructions_left -= instructions;
    if (active->instructions_left < 0)
        active->reason = "instructions";
    else if (is_out_of_time(active))
        active->reason = "time";
    else if (perch_context_cancelled(active->context))
        active->reason = interrupted;
    else
        active->reason = find_reason(active->outer, instructions);
    return active->reason;
}

/* Coroutines inherit the hook. Once stopped, every instruction raises, so no pcall can carry on. */
static void watch(lua_State *L, lua_Debug *where) {
    const char *reason = find_reason(current(L), where->event == LUA_HOOKCOUNT ? lua_gethookcount(L) : 0);
    if (!reason)
        return;
    lua_sethook(L, watch, lua_gethookmask(L), 1);
    lua_pushstring(L, reason == interrupted ? reason : "stopped");
    lua_error(L);
}

/* A strict guard also checks at every call. That reaches the calls which C makes, such as those of
 * table.sort, and coroutines that are too short for a count of instructions to come round. */
static void start_watching(lua_State *L, bool strict) {
    if (strict)
        lua_sethook(L, watch, LUA_MASKCOUNT | LUA_MASKCALL, INSTRUCTIONS_PER_STRICT_CHECK);
    else
        lua_sethook(L, watch, LUA_MASKCOUNT, INSTRUCTIONS_PER_CHECK);
}

static int refuse_exit(lua_State *L) {
    return luaL_error(L, "os.exit would end the whole run; return a value, or raise an error");
}

/* Exchanges os.exit, where there is one, with the value at `index`. No hook can interrupt this. */
static void swap_exit(lua_State *L, int index) {
    int top = lua_gettop(L);
    if (lua_getfield(L, LUA_REGISTRYINDEX, LUA_LOADED_TABLE) == LUA_TTABLE &&
        bind_option(L, -1, "os") == LUA_TTABLE && bind_option(L, -1, "exit") != LUA_TNIL) {
        lua_pushliteral(L, "exit");
        lua_pushvalue(L, index);
        lua_rawset(L, -4);
        lua_replace(L, index);
    }
    lua_settop(L, top);
}

/* call(seconds, instructions, handler, f, ...) gives true and f's first result, or else false, the handler's
 * message and the name of the limit, if one was passed. With `seconds`, even infinity, f may not os.exit.
 * With `instructions`, even infinity, the guard is strict. */
static int guard_call(lua_State *L) {
    enum { SECONDS = 1, INSTRUCTIONS, HANDLER, FUNCTION, OTHER_EXIT = SECONDS };
    double allowed = luaL_optnumber(L, SECONDS, INFINITY);
    luaL_checkany(L, FUNCTION);
    guard active = {.outer = current(L),
                    .context = bind_context(L),
                    .instructions_left = luaL_optnumber(L, INSTRUCTIONS, INFINITY),
                    .cpu_deadline = watchdog_clock(CLOCK_THREAD_CPUTIME_ID) + allowed,
                    .next_cpu_look = watchdog_clock(CLOCK_MONOTONIC_COARSE) + allowed};
    lua_Hook hook = lua_gethook(L);
    int mask = lua_gethookmask(L), count = lua_gethookcount(L);

    bool is_script = !lua_isnil(L, SECONDS);
    lua_pushcfunction(L, refuse_exit);
    lua_replace(L, OTHER_EXIT);
    if (is_script)
        swap_exit(L, OTHER_EXIT);
    set_current(L, &active);
    start_watching(L, !lua_isnil(L, INSTRUCTIONS));
    int status = lua_pcall(L, lua_gettop(L) - FUNCTION, 1, HANDLER);
    if (lua_gethook(L) == watch) /* otherwise the host set one meanwhile, to interrupt */
        lua_sethook(L, hook, mask, count);
    set_current(L, active.outer);
    if (is_script)
        swap_exit(L, OTHER_EXIT);

    const char *reason = status == LUA_OK ? active.reason : find_reason(&active, 0);
    if (reason == interrupted || (!reason && perch_context_cancelled(active.context)))
        return luaL_error(L, interrupted);
    lua_pushboolean(L, status == LUA_OK && !reason);
    if (status == LUA_OK && reason)
        lua_pushliteral(L, "stopped");
    else
        lua_pushvalue(L, -2);
    lua_pushstring(L, reason);
    return 3;
}

/* Whether the call in progress has passed a limit or been cancelled. */
static int guard_stopped(lua_State *L) {
    lua_pushboolean(L, find_reason(current(L), 0) != NULL);
    return 1;
}

BIND_MODULE(core_guard) {
    static const luaL_Reg functions[] = {{"call", guard_call}, {"stopped", guard_stopped}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
