/* perch.core.physics: simulations of lists of levels, on the pool. */
#include <math.h>
#include <stdlib.h>

#include "perch/scene.h"
#include "support/physics.h"

typedef struct outcome {
    perch_status status;
    perch_error error;
    perch_settled settled;
    bool stands;
} outcome;

typedef struct batch {
    perch_settle_options options;
    bool robust;
    const perch_context *context;
    const perch_level **levels;
    size_t count;
    outcome outcomes[];
} batch;

static void destroy_batch(void *object) {
    batch *work = object;
    for (size_t i = 0; i < work->count; i++)
        perch_settled_free(&work->outcomes[i].settled);
    free(work);
}

static const bind_type batch_type = {.name = "perch.Simulations", .destroy = destroy_batch};

static void read_options(lua_State *L, const bind_field *fields, batch *work) {
    static const bind_field limits[] = {NUMBER_FIELD(perch_limits, shift, 0, HUGE_VAL),
                                        NUMBER_FIELD(perch_limits, drop, 0, HUGE_VAL),
                                        NUMBER_FIELD(perch_limits, turn, 0, HUGE_VAL), END_OF_FIELDS};
    work->options = perch_settle_default_options();
    bind_read_options(L, 2, fields, work);
    bind_option(L, 2, "limits");
    bind_read_options(L, -1, limits, &work->options.limits);
    lua_pop(L, 1);
    bind_read_rules(L, 2, &work->options.rules);
    work->options.record = bind_read_record(L, 2, &work->options.rules);
}

/* Runs the task on each level of argument 1. Only a level's own fault is left for the caller to report. */
static batch *run_batch(lua_State *L, const bind_field *fields, perch_task *task) {
    lua_settop(L, 2);
    perch_context *context = bind_context(L);
    batch settings = {.context = context};
    read_options(L, fields, &settings);
    bind_count_simulations(L, lua_istable(L, 1) ? lua_rawlen(L, 1) : 0);
    void **slot = bind_new(L, &batch_type);
    settings.levels = bind_check_levels(L, 1, &settings.count);
    batch *work = *slot = bind_allocated(L, calloc(1, sizeof *work + settings.count * sizeof(outcome)));
    *work = settings;
    perch_parallel_for(context, work->count, task, work);
    for (size_t i = 0; i < work->count; i++)
        if (work->outcomes[i].status != PERCH_ERROR_FAILED)
            bind_require(L, work->outcomes[i].status, &work->outcomes[i].error);
    return work;
}

/* A level that could not be simulated has its message in place of a result. */
static int push_outcomes(lua_State *L, batch *work, void (*push)(lua_State *L, const outcome *result)) {
    lua_createtable(L, (int)work->count, 0);
    for (size_t i = 0; i < work->count; i++) {
        outcome *result = &work->outcomes[i];
        if (result->status == PERCH_OK)
            push(L, result);
        else
            lua_pushstring(L, result->error.message);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
        perch_settled_free(&result->settled);
    }
    return 1;
}

static void set_verdict(lua_State *L, perch_fate fate, const perch_limits *moved) {
    if (fate != PERCH_STOOD)
        bind_set_string(L, "reason", perch_fate_names()[fate]);
    bind_set_number(L, "shift", moved->shift);
    bind_set_number(L, "drop", moved->drop);
    bind_set_number(L, "turn", moved->turn);
}

static void push_settled_piece(lua_State *L, const perch_settled_piece *piece) {
    lua_createtable(L, 0, 12);
    bind_set_pose(L, &piece->pose);
    set_verdict(L, piece->fate, &piece->moved);
    bind_set_number(L, "mean_speed", piece->mean_speed);
    bind_set_number(L, "peak_speed", piece->peak_speed);
    bind_set_number(L, "damage", piece->damage);
    bind_set_boolean(L, "broken", !piece->pose.present);
    bind_set_boolean(L, "fell", piece->fate != PERCH_STOOD);
}

static void push_settled(lua_State *L, const outcome *result) {
    const perch_settled *settled = &result->settled;
    lua_createtable(L, 0, 9);
    bind_set_boolean(L, "stable", settled->fate == PERCH_STOOD);
    set_verdict(L, settled->fate, &settled->moved);
    bind_set_number(L, "time", settled->time);
    bind_set_integer(L, "broken", (lua_Integer)settled->broken);
    lua_createtable(L, (int)settled->count, 0);
    for (size_t i = 0; i < settled->count; i++) {
        push_settled_piece(L, &settled->pieces[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_setfield(L, -2, "pieces");
    if (settled->recording.frames) {
        bind_push_frames(L, &settled->recording, settled->count, NULL);
        lua_setfield(L, -2, "frames");
    }
}

static void push_stands(lua_State *L, const outcome *result) {
    lua_pushboolean(L, result->stands);
}

static void settle_task(void *data, size_t index, int worker) {
    (void)worker;
    batch *work = data;
    outcome *result = &work->outcomes[index];
    result->status =
        perch_settle(work->context, work->levels[index], &work->options, &result->settled, &result->error);
}

static void stands_task(void *data, size_t index, int worker) {
    (void)worker;
    batch *work = data;
    outcome *result = &work->outcomes[index];
    result->status = (work->robust ? perch_stands_robustly : perch_stands)(
        work->context, work->levels[index], &work->options, &result->stands, &result->error);
}

/* clang-format off */
#define COMMON_FIELDS {"time", BIND_NUMBER, offsetof(batch, options.time), 0, 600, NULL}, \
                      OTHER_FIELD(limits), OTHER_FIELD(rules)
/* clang-format on */

static int physics_settle(lua_State *L) {
    static const bind_field fields[] = {COMMON_FIELDS, OTHER_FIELD(record), END_OF_FIELDS};
    return push_outcomes(L, run_batch(L, fields, settle_task), push_settled);
}

static int physics_stands(lua_State *L) {
    static const bind_field fields[] = {COMMON_FIELDS, BOOLEAN_FIELD(batch, robust), END_OF_FIELDS};
    return push_outcomes(L, run_batch(L, fields, stands_task), push_stands);
}

static int physics_rules(lua_State *L) {
    perch_rules rules = perch_default_rules();
    bind_read_rules(L, 1, &rules);
    bind_push_rules(L, &rules);
    return 1;
}

static int physics_warnings(lua_State *L) {
    perch_buffer *lines = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_level_scene_warnings(bind_check_level(L, 1), lines, &error), &error);
    bind_push_buffer(L, lines);
    bind_push_lines(L, lua_tostring(L, -1));
    return 1;
}

/* The centre of each bird as it waits, and whether the game loses it. */
static int physics_bird_places(lua_State *L) {
    lua_newtable(L);
    for (size_t i = 0; i < perch_level_bird_count(bind_check_level(L, 1)); i++) {
        perch_box place = perch_level_bird_place(bind_check_level(L, 1), i);
        bool lost = perch_level_loses_bird(bind_check_level(L, 1), i);
        lua_createtable(L, 0, 3);
        bind_set_number(L, "x", (place.left + place.right) / 2);
        bind_set_number(L, "y", (place.bottom + place.top) / 2);
        bind_set_boolean(L, "lost", lost);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

BIND_MODULE(core_physics) {
    static const luaL_Reg functions[] = {
        {"settle", physics_settle},     {"stands", physics_stands},           {"rules", physics_rules},
        {"warnings", physics_warnings}, {"bird_places", physics_bird_places}, {NULL, NULL}};
    luaL_newlib(L, functions);
    bind_set_string(L, "solver", perch_solver_name());
    return 1;
}
