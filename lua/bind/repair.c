/* perch.core.repair */
#include "perch/repair.h"

#include <stdlib.h>

#include "support/physics.h"

static void destroy_repaired(void *object) {
    perch_repaired_free(object);
    free(object);
}

static const bind_type repaired_type = {.name = "perch.RepairInHand", .destroy = destroy_repaired};

static void push_change(lua_State *L, const perch_change *change) {
    lua_createtable(L, 0, 4);
    bind_set_string(L, "action", perch_change_action_names()[change->action]);
    bind_set_integer(L, "index", (lua_Integer)change->index + 1);
    if (change->action != PERCH_ADDED) {
        bind_push_piece(L, &change->before);
        lua_setfield(L, -2, "before");
    }
    if (change->action != PERCH_REMOVED) {
        bind_push_piece(L, &change->after);
        lua_setfield(L, -2, "after");
    }
}

/* Gives the level and its changes, or nil and the cause. */
static int repair_level(lua_State *L) {
    static const bind_field fields[] = {SEED_FIELD(perch_repair_options, seed),
                                        NUMBER_FIELD(perch_repair_options, effort, 0, 1000),
                                        OTHER_FIELD(rules), END_OF_FIELDS};
    lua_settop(L, 2);
    perch_repair_options options = perch_repair_default_options();
    bind_read_options(L, 2, fields, &options);
    bind_read_rules(L, 2, &options.rules);
    bind_count_simulations(L, 1);
    void **slot = bind_new(L, &repaired_type);
    perch_repaired *repaired = *slot = bind_allocated(L, calloc(1, sizeof *repaired));
    perch_level **level = bind_new_level(L);
    perch_error error;
    if (perch_repair(bind_context(L), bind_check_level(L, 1), &options, repaired, &error) != PERCH_OK)
        return bind_fail(L, &error);
    *level = repaired->level;
    repaired->level = NULL;
    lua_createtable(L, (int)repaired->count, 0);
    for (size_t i = 0; i < repaired->count; i++) {
        push_change(L, &repaired->changes[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 2;
}

BIND_MODULE(core_repair) {
    static const luaL_Reg functions[] = {{"level", repair_level}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
