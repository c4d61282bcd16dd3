/* perch.core.states: further Lua states, which share nothing with their parent but strings of bytes.
 * A state is made from a module that returns its handler: a function from a request to a reply. */
#include <lualib.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "perch/lua.h"
#include "support/bind.h"
#include "support/watchdog.h"

/* What stays on a child's stack between calls. */
enum { HANDLER = 1, REPLIES };

typedef struct child {
    lua_State *L;
    size_t used, limit;
    lua_State *asker; /* the parent, while a call with a callback is in progress */
} child;

typedef struct bytes {
    const char *data;
    size_t size;
} bytes;

static void *allocate(void *data, void *block, size_t old_size, size_t size) {
    child *state = data;
    size_t others = state->used - (block ? old_size : 0);
    if (size == 0) {
        free(block);
        state->used = others;
        return NULL;
    }
    void *grown = size <= state->limit - others ? realloc(block, size) : NULL;
    if (grown)
        state->used = others + size;
    return grown;
}

static void destroy(void *object) {
    child *state = object;
    if (state->L)
        lua_close(state->L);
    free(state);
}

static const bind_type state_type = {.name = "perch.State", .destroy = destroy};

/* Converts nothing, since that could allocate in a state where no call is there to catch a failure. */
static bytes string_at(lua_State *L, int index) {
    static const char fallback[] = "a worker failed without a message";
    bytes text = {fallback, sizeof fallback - 1};
    if (lua_type(L, index) == LUA_TSTRING)
        text.data = lua_tolstring(L, index, &text.size);
    return text;
}

static void push_bytes(lua_State *L, bytes text) {
    lua_pushlstring(L, text.data, text.size);
}

typedef struct setup {
    const char *module, *path, *cpath;
    perch_context *shared; /* or NULL, for a context of its own */
} setup;

static int boot(lua_State *L) {
    const setup *wanted = lua_touserdata(L, 1);
    luaL_openlibs(L);
    if (wanted->shared)
        bind_share_context(L, wanted->shared);
    else
        perch_context_set_jobs(bind_context(L), 1);
    lua_getglobal(L, "package");
    bind_set_string(L, "path", wanted->path);
    bind_set_string(L, "cpath", wanted->cpath);
    lua_getglobal(L, "require");
    lua_pushstring(L, wanted->module);
    lua_call(L, 1, 1);
    lua_newtable(L);
    return 2;
}

/* new(module, path, cpath, memory). With a limit on memory, the state is for `call` and not for `map`. */
static int states_new(lua_State *L) {
    bool limited = !lua_isnoneornil(L, 4);
    size_t limit = limited ? (size_t)bind_check_range(L, 4, 1, LUA_MAXINTEGER) : SIZE_MAX;
    setup wanted = {bind_check_text(L, 1), bind_check_text(L, 2), bind_check_text(L, 3),
                    limited ? NULL : bind_context(L)};
    void **slot = bind_new(L, &state_type);
    child *state = *slot = bind_allocated(L, calloc(1, sizeof *state));
    state->limit = limit;
    state->L = bind_allocated(L, lua_newstate(allocate, state));
    lua_pushcfunction(state->L, boot);
    lua_pushlightuserdata(state->L, &wanted);
    if (lua_pcall(state->L, 1, 2, 0) != LUA_OK)
        return luaL_error(L, "cannot start a Lua state: %s", string_at(state->L, -1).data);
    return 1;
}

/* Runs in the parent, with the callback and the child's request. */
static int answer(lua_State *L) {
    push_bytes(L, *(const bytes *)lua_touserdata(L, 2));
    lua_remove(L, 2);
    lua_call(L, 1, 1);
    return 1;
}

enum { CALL_STATE = 1, CALL_REQUEST, CALL_SECONDS, CALL_CALLBACK };

/* The handler's second argument: sends a request to the callback in the parent. */
static int ask_parent(lua_State *L) {
    void *data;
    lua_getallocf(L, &data);
    lua_State *parent = ((child *)data)->asker;
    bytes request = string_at(L, 1);
    if (!parent)
        return luaL_error(L, "the host cannot be called now");
    lua_settop(parent, CALL_CALLBACK);
    lua_pushcfunction(parent, answer);
    lua_pushvalue(parent, CALL_CALLBACK);
    lua_pushlightuserdata(parent, &request);
    int status = lua_pcall(parent, 2, 1, 0);
    push_bytes(L, string_at(parent, -1));
    return status == LUA_OK ? 1 : lua_error(L);
}

static int handle(lua_State *L) {
    lua_Integer slot = lua_tointeger(L, 4);
    lua_pushvalue(L, HANDLER);
    push_bytes(L, *(const bytes *)lua_touserdata(L, 3));
    lua_pushcfunction(L, ask_parent);
    lua_call(L, 2, 2);
    luaL_checktype(L, -2, LUA_TSTRING);
    lua_pushvalue(L, -2);
    lua_rawseti(L, REPLIES, slot);
    return 2;
}

/* Leaves the reply and whether to stop on the child's stack, or else a message. */
static bool deliver(child *state, const bytes *request, size_t index) {
    lua_State *L = state->L;
    lua_settop(L, REPLIES);
    lua_pushcfunction(L, handle);
    lua_pushvalue(L, HANDLER);
    lua_pushvalue(L, REPLIES);
    lua_pushlightuserdata(L, (void *)request);
    lua_pushinteger(L, (lua_Integer)index + 1);
    return lua_pcall(L, 4, 2, 0) == LUA_OK;
}

static void check_cancelled(lua_State *L) {
    if (perch_context_cancelled(bind_context(L)))
        luaL_error(L, "interrupted");
}

/* call(state, request, seconds, callback) gives the reply, or nil and a message. After `seconds` of CPU time,
 * or when the parent is cancelled, so are the calls that a state with its own context makes to the engine. */
static int states_call(lua_State *L) {
    luaL_checktype(L, CALL_REQUEST, LUA_TSTRING);
    lua_settop(L, CALL_CALLBACK);
    bytes request = string_at(L, CALL_REQUEST);
    watchdog dog = {.seconds = luaL_optnumber(L, CALL_SECONDS, 0), .parent = bind_context(L)};
    child *state = bind_check(L, CALL_STATE, &state_type);
    dog.child = bind_allocated(L, perch_lua_context(state->L));
    bool watched = dog.child != dog.parent;
    if (watched && !watchdog_start(&dog))
        return luaL_error(L, "cannot start a thread");

    bind_set_busy(L, CALL_STATE, true);
    state->asker = L;
    bool delivered = deliver(state, &request, 0);
    state->asker = NULL;
    bind_set_busy(L, CALL_STATE, false);
    if (watched)
        watchdog_stop(&dog);

    check_cancelled(L);
    luaL_pushfail(L);
    push_bytes(L, string_at(state->L, REPLIES + 1));
    return delivered ? 1 : 2;
}

typedef struct batch {
    child *states[PERCH_MAX_JOBS];
    const bytes *requests;
    child **servers;   /* the state that holds each reply */
    atomic_size_t end; /* requests from here on are not needed */
} batch;

static void serve(void *data, size_t index, int worker) {
    batch *work = data;
    child *state = work->states[worker];
    size_t end = atomic_load(&work->end);
    if (index >= end)
        return;
    bool delivered = deliver(state, &work->requests[index], index);
    work->servers[index] = delivered ? state : NULL;
    if (!delivered || lua_toboolean(state->L, -1))
        while (index + 1 < end && !atomic_compare_exchange_weak(&work->end, &end, index + 1))
            continue;
}

/* map(states, requests) gives the replies, one state a worker. They end after the first one whose handler
 * says to stop, or before the first one whose handler raises an error; the second result says if they did. */
static int states_map(lua_State *L) {
    perch_context *context = bind_context(L);
    size_t count = bind_list_size(L, 2, "the requests");
    bytes *requests = bind_scratch(L, count, sizeof *requests);
    batch work = {.requests = requests, .servers = bind_scratch(L, count, sizeof(child *)), .end = count + 1};
    lua_newtable(L);
    luaL_checktype(L, 1, LUA_TTABLE);
    for (int worker = 0; worker < perch_context_jobs(context); worker++) {
        lua_rawgeti(L, 1, worker + 1);
        work.states[worker] = bind_check(L, -1, &state_type);
        for (int other = 0; other < worker; other++)
            luaL_argcheck(L, work.states[other] != work.states[worker], 1, "each worker needs its own state");
        lua_pop(L, 1);
    }
    for (size_t i = 0; i < count; i++) {
        luaL_argcheck(L, lua_rawgeti(L, 2, (lua_Integer)i + 1) == LUA_TSTRING, 2, "strings expected");
        requests[i] = string_at(L, -1);
        lua_pop(L, 1);
    }
    perch_parallel_for(context, count, serve, &work);
    check_cancelled(L);
    for (size_t i = 0; i < count && i < work.end && work.servers[i]; i++) {
        lua_State *server = work.servers[i]->L;
        lua_settop(server, REPLIES);
        lua_rawgeti(server, REPLIES, (lua_Integer)i + 1);
        lua_pushnil(server);
        lua_rawseti(server, REPLIES, (lua_Integer)i + 1);
        push_bytes(L, string_at(server, -1));
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_pushboolean(L, work.end <= count);
    return 2;
}

/* Whether this state is a worker, which shares its parent's pool. */
static int states_is_child(lua_State *L) {
    lua_pushboolean(L, lua_getallocf(L, NULL) == allocate);
    return 1;
}

BIND_MODULE(core_states) {
    static const luaL_Reg functions[] = {{"new", states_new},
                                         {"call", states_call},
                                         {"map", states_map},
                                         {"is_child", states_is_child},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
