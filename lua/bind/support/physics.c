/* Recordings as tables. */
#include "support/physics.h"

double bind_read_record(lua_State *L, int index, const perch_rules *rules) {
    int type = bind_option(L, index, "record");
    if (type != LUA_TNIL && type != LUA_TBOOLEAN && type != LUA_TNUMBER)
        luaL_error(L, "'record' must be true or the seconds between frames, not %s", luaL_typename(L, -1));
    double interval = type == LUA_TNUMBER ? lua_tonumber(L, -1) : lua_toboolean(L, -1) * rules->step;
    lua_pop(L, 1);
    return interval;
}

void bind_set_pose(lua_State *L, const perch_pose *pose) {
    bind_set_number(L, "x", pose->x);
    bind_set_number(L, "y", pose->y);
    bind_set_number(L, "rotation", pose->rotation);
}

static void push_pieces(lua_State *L, const perch_pose *poses, size_t count) {
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        if (poses[i].present) {
            lua_createtable(L, 0, 3);
            bind_set_pose(L, &poses[i]);
        } else {
            lua_pushboolean(L, false);
        }
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
}

static void push_projectiles(lua_State *L, const perch_pose *poses, size_t count, const char *const *names) {
    lua_newtable(L);
    for (size_t i = 0, listed = 0; i < count; i++) {
        if (!poses[i].present)
            continue;
        lua_createtable(L, 0, 4);
        bind_set_string(L, "type", names[i]);
        bind_set_pose(L, &poses[i]);
        lua_rawseti(L, -2, (lua_Integer)++listed);
    }
}

void bind_push_frames(lua_State *L, const perch_recording *recording, size_t pieces,
                      const char *const *names) {
    lua_createtable(L, (int)recording->frames, 0);
    for (size_t frame = 0; frame < recording->frames; frame++) {
        const perch_pose *poses = recording->poses + frame * recording->bodies;
        lua_createtable(L, 0, 3);
        bind_set_number(L, "time", recording->times[frame]);
        push_pieces(L, poses, pieces);
        lua_setfield(L, -2, "pieces");
        push_projectiles(L, poses + pieces, recording->bodies - pieces, names);
        lua_setfield(L, -2, "birds");
        lua_rawseti(L, -2, (lua_Integer)frame + 1);
    }
}
