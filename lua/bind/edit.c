/* perch.core.edit: the edits of any level, as plain functions. */
#include "perch/edit.h"
#include "support/physics.h"

/* Each edit is a closure over these. */
enum { OPTIONS = 1, NUMBER, LOCKED };

static int apply(lua_State *L) {
    perch_edit_options options = *(const perch_edit_options *)lua_touserdata(L, lua_upvalueindex(OPTIONS));
    perch_level *level = bind_check_level(L, 1);
    perch_random *random = bind_check_random(L, 2);
    options.donor = lua_isnoneornil(L, 3) ? NULL : bind_check_level(L, 3);
    options.locked = bind_test(L, lua_upvalueindex(LOCKED), &bind_level);
    perch_edit how = (perch_edit)lua_tointeger(L, lua_upvalueindex(NUMBER));
    bool applied;
    perch_error error;
    bind_require(L, perch_edit_apply(level, how, &options, random, &applied, &error), &error);
    lua_pushboolean(L, applied);
    return 1;
}

/* Pushes a copy of the option `locked`, or nil. */
static void push_locked(lua_State *L) {
    if (bind_option(L, 1, "locked") == LUA_TNIL)
        return;
    if (!bind_test(L, -1, &bind_level))
        luaL_error(L, "'locked' must be a level, not %s", luaL_typename(L, -1));
    perch_level **slot = bind_new_level(L);
    *slot = bind_allocated(L, perch_level_copy(bind_check_level(L, -2)));
}

static int edit_edits(lua_State *L) {
    static const bind_field fields[] = {
        INTEGER_FIELD(perch_edit_options, max_pieces, 1, PERCH_MAX_PIECES),
        NUMBER_FIELD(perch_edit_options, left, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
        NUMBER_FIELD(perch_edit_options, right, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
        NUMBER_FIELD(perch_edit_options, top, PERCH_GROUND_Y, PERCH_MAX_COORDINATE),
        OTHER_FIELD(locked),
        OTHER_FIELD(rules),
        END_OF_FIELDS};
    lua_settop(L, 1);
    perch_edit_options *options = bind_scratch(L, 1, sizeof *options);
    *options = perch_edit_default_options();
    bind_read_options(L, 1, fields, options);
    bind_read_rules(L, 1, &options->rules);
    push_locked(L);
    lua_newtable(L);
    for (int how = 0; how < PERCH_EDIT_COUNT; how++) {
        lua_pushvalue(L, 2);
        lua_pushinteger(L, how);
        lua_pushvalue(L, -4);
        lua_pushcclosure(L, apply, LOCKED);
        lua_setfield(L, -2, perch_edit_names()[how]);
    }
    return 1;
}

static int edit_mess(lua_State *L) {
    double mess;
    perch_error error;
    bind_require(L, perch_edit_mess(bind_check_level(L, 1), &mess, &error), &error);
    lua_pushnumber(L, mess);
    return 1;
}

static int edit_likeness(lua_State *L) {
    const perch_level *a = bind_check_level(L, 1), *b = bind_check_level(L, 2);
    double likeness;
    perch_error error;
    bind_require(L, perch_edit_likeness(a, b, &likeness, &error), &error);
    lua_pushnumber(L, likeness);
    return 1;
}

BIND_MODULE(core_edit) {
    static const luaL_Reg functions[] = {
        {"edits", edit_edits}, {"mess", edit_mess}, {"likeness", edit_likeness}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
