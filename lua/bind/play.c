/* perch.core.play: the game object. */
#include "perch/play.h"

#include <math.h>
#include <stdlib.h>

#include "support/physics.h"

enum { MOST_TRIES = 10000 };

static const bind_type game_type;

static perch_game *check_game(lua_State *L) {
    return bind_check(L, 1, &game_type);
}

/* Reading options or making a table may run a finaliser that closes the game. So a method that goes on to
 * do either works on a copy that nothing else can reach. */
static perch_game *push_copy(lua_State *L) {
    void **slot = bind_new(L, &game_type);
    return *slot = bind_allocated(L, perch_game_copy(check_game(L)));
}

static int play_new(lua_State *L) {
    static const bind_field fields[] = {OTHER_FIELD(rules), END_OF_FIELDS};
    lua_settop(L, 2);
    perch_rules rules = perch_default_rules();
    bind_read_options(L, 2, fields, &rules);
    bind_read_rules(L, 2, &rules);
    bind_count_simulations(L, 1);
    perch_context *context = bind_context(L);
    perch_game **slot = (perch_game **)bind_new(L, &game_type);
    perch_error error;
    return perch_game_new(context, bind_check_level(L, 1), &rules, slot, &error) ? bind_fail(L, &error) : 1;
}

static int game_copy(lua_State *L) {
    static const bind_field fields[] = {OTHER_FIELD(rules), END_OF_FIELDS};
    lua_settop(L, 2);
    perch_rules rules = perch_default_rules();
    bind_read_options(L, 2, fields, &rules);
    if (bind_option(L, 2, "rules") == LUA_TNIL) {
        push_copy(L);
        return 1;
    }
    bind_read_rules(L, 2, &rules);
    perch_game **slot = (perch_game **)bind_new(L, &game_type);
    perch_error error;
    bind_require(L, perch_game_vary(check_game(L), &rules, slot, &error), &error);
    return 1;
}

static int game_rules(lua_State *L) {
    perch_rules rules = *perch_game_rules(check_game(L));
    bind_push_rules(L, &rules);
    return 1;
}

/* ---- Reading the state ---- */

static const char *next_bird_name(const perch_game *game) {
    perch_game_state state = perch_game_get_state(game);
    const perch_bird *birds = perch_level_birds(perch_game_level(game));
    return state.birds_left ? perch_bird_names()[birds[state.birds_used]] : NULL;
}

static int game_state(lua_State *L) {
    perch_game_state state = perch_game_get_state(check_game(L));
    const char *bird = next_bird_name(check_game(L));
    lua_createtable(L, 0, 9);
    bind_set_boolean(L, "won", state.won);
    bind_set_boolean(L, "over", state.over);
    bind_set_integer(L, "score", (lua_Integer)llround(state.score));
    bind_set_integer(L, "birds_used", (lua_Integer)state.birds_used);
    bind_set_integer(L, "birds_left", (lua_Integer)state.birds_left);
    bind_set_integer(L, "pigs_left", (lua_Integer)state.left[PERCH_KIND_PIG]);
    bind_set_integer(L, "blocks_left", (lua_Integer)state.left[PERCH_KIND_BLOCK]);
    bind_set_integer(L, "tnt_left", (lua_Integer)state.left[PERCH_KIND_TNT]);
    if (bird)
        bind_set_string(L, "bird", bird);
    return 1;
}

/* False once it is gone. */
static bool current_piece(const perch_game *game, size_t index, perch_piece *piece) {
    perch_pose pose = perch_game_pose(game, index);
    *piece = perch_level_pieces(perch_game_level(game))[index];
    piece->x = pose.x;
    piece->y = pose.y;
    piece->rotation = pose.rotation;
    return pose.present;
}

static int game_pieces(lua_State *L) {
    int kind = lua_isnoneornil(L, 2) ? -1 : bind_choice(L, 2, "kind", perch_kind_names());
    const perch_game *game = push_copy(L);
    lua_newtable(L);
    lua_Integer listed = 0;
    for (size_t i = 0; i < perch_level_size(perch_game_level(game)); i++) {
        perch_piece piece;
        if (!current_piece(game, i, &piece) || (kind >= 0 && kind != (int)perch_type_kind(piece.type)))
            continue;
        bind_push_piece(L, &piece);
        bind_set_integer(L, "index", (lua_Integer)i + 1);
        bind_set_number(L, "life", perch_game_life(game, i));
        lua_rawseti(L, -2, ++listed);
    }
    return 1;
}

static int game_level(lua_State *L) {
    perch_level **slot = bind_new_level(L);
    const perch_game *game = check_game(L);
    const perch_level *start = perch_game_level(game);
    perch_level *now = *slot = bind_allocated(L, perch_level_copy(start));
    perch_error error;
    for (size_t i = perch_level_size(start); i-- > 0;) {
        perch_piece piece;
        if (current_piece(game, i, &piece))
            bind_require(L, perch_level_set(now, i, &piece, &error), &error);
        else
            perch_level_remove(now, i);
    }
    perch_game_state state = perch_game_get_state(game);
    const perch_bird *waiting = state.birds_left ? perch_level_birds(start) + state.birds_used : NULL;
    bind_require(L, perch_level_set_birds(now, waiting, state.birds_left, &error), &error);
    return 1;
}

/* ---- Shooting ---- */

static perch_shot check_shot(lua_State *L, int index) {
    /* An arc's own fields are let through, so that it can be shot as it is. */
    static const bind_field fields[] = {NUMBER_FIELD(perch_shot, angle, -360, 360),
                                        NUMBER_FIELD(perch_shot, pull, 0, 1),
                                        NUMBER_FIELD(perch_shot, tap, 0, HUGE_VAL),
                                        OTHER_FIELD(time),
                                        OTHER_FIELD(hit),
                                        END_OF_FIELDS};
    perch_shot shot = {.angle = NAN, .pull = 1, .tap = INFINITY};
    bind_read_options(L, index, fields, &shot);
    if (isnan(shot.angle))
        luaL_error(L, "a shot needs an angle, as in { angle = 30, pull = 1, tap = 0.8 }");
    return shot;
}

static void push_shot(lua_State *L, perch_shot shot) {
    lua_createtable(L, 0, 4);
    bind_set_number(L, "angle", shot.angle);
    bind_set_number(L, "pull", shot.pull);
    if (isfinite(shot.tap))
        bind_set_number(L, "tap", shot.tap);
}

static int play_shot(lua_State *L) {
    push_shot(L, check_shot(L, 1));
    return 1;
}

static void destroy_report(void *report) {
    perch_recording_free(&((perch_shot_report *)report)->recording);
    free(report);
}

static int game_shoot(lua_State *L) {
    static const bind_type report_type = {.name = "perch.ShotReport", .destroy = destroy_report};
    static const bind_field fields[] = {
        OTHER_FIELD(record), NUMBER_FIELD(perch_shoot_options, preview, 0, HUGE_VAL), END_OF_FIELDS};
    lua_settop(L, 3);
    perch_shot shot = check_shot(L, 2);
    perch_shoot_options options = perch_shoot_default_options();
    perch_rules rules = *perch_game_rules(check_game(L));
    bind_read_options(L, 3, fields, &options);
    options.record = bind_read_record(L, 3, &rules);
    bind_count_simulations(L, 1);
    perch_context *context = bind_context(L);
    void **slot = bind_new(L, &report_type);
    perch_shot_report *report = *slot = bind_allocated(L, calloc(1, sizeof *report));

    perch_game *game = check_game(L);
    const char *bird = next_bird_name(game), *names[PERCH_PROJECTILES] = {bird, bird, bird, "egg"};
    size_t pieces = perch_level_size(perch_game_level(game));
    perch_error error;
    bind_require(L, perch_game_shoot(context, game, shot, &options, report, &error), &error);
    lua_createtable(L, 0, 3);
    bind_set_number(L, "time", report->time);
    bind_set_boolean(L, "tapped", report->tapped);
    if (report->recording.frames) {
        bind_push_frames(L, &report->recording, pieces, names);
        lua_setfield(L, -2, "frames");
    }
    perch_recording_free(&report->recording);
    return 1;
}

typedef struct attempt {
    const perch_context *context;
    const perch_shoot_options *options;
    perch_game *game;
    perch_shot shot;
    perch_status status;
    perch_error error;
} attempt;

static void try_task(void *data, size_t index, int worker) {
    (void)worker;
    attempt *one = (attempt *)data + index;
    perch_shot_report report;
    one->status = perch_game_shoot(one->context, one->game, one->shot, one->options, &report, &one->error);
}

static int game_try(lua_State *L) {
    static const bind_field fields[] = {NUMBER_FIELD(perch_shoot_options, preview, 0, HUGE_VAL),
                                        END_OF_FIELDS};
    lua_settop(L, 3);
    check_game(L);
    size_t count = bind_list_size(L, 2, "the shots");
    luaL_argcheck(L, count <= MOST_TRIES, 2, "at most 10000 shots can be tried at once");
    luaL_argcheck(L, count > 0 || bind_option(L, 2, "angle") == LUA_TNIL, 2, "expected a list of shots");
    perch_shoot_options options = perch_shoot_default_options();
    bind_read_options(L, 3, fields, &options);
    bind_count_simulations(L, count);
    perch_context *context = bind_context(L);
    attempt *attempts = bind_scratch(L, count, sizeof *attempts);
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 2, (lua_Integer)i + 1);
        attempts[i] = (attempt){.context = context, .options = &options, .shot = check_shot(L, -1)};
        lua_pop(L, 1);
        attempts[i].game = push_copy(L);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    perch_parallel_for(context, count, try_task, attempts);
    for (size_t i = 0; i < count; i++)
        bind_require(L, attempts[i].status, &attempts[i].error);
    return 1;
}

/* ---- Aiming ---- */

static void push_impact(lua_State *L, perch_shot shot) {
    const perch_game *game = check_game(L);
    perch_impact impact;
    perch_error error;
    bind_require(L, perch_game_trace(game, shot, &impact, &error), &error);
    const char *kind = impact.obstacle == PERCH_HITS_GROUND ? "ground" : "nothing";
    if (impact.obstacle == PERCH_HITS_PIECE)
        kind = perch_kind_names()[perch_type_kind(
            perch_level_pieces(perch_game_level(game))[impact.piece].type)];
    lua_createtable(L, 0, 5);
    bind_set_string(L, "kind", kind);
    bind_set_number(L, "time", impact.time);
    bind_set_number(L, "x", impact.point.x);
    bind_set_number(L, "y", impact.point.y);
    if (impact.obstacle == PERCH_HITS_PIECE)
        bind_set_integer(L, "index", (lua_Integer)impact.piece + 1);
}

static int game_trace(lua_State *L) {
    push_impact(L, check_shot(L, 2));
    return 1;
}

static int game_aim(lua_State *L) {
    perch_point target = {bind_check_finite(L, 2), bind_check_finite(L, 3)};
    double pull = luaL_opt(L, bind_check_finite, 4, 1);
    luaL_argcheck(L, pull > 0 && pull <= 1, 4, "the pull must be above 0 and at most 1");
    perch_arc arcs[2];
    if (!perch_game_aim(check_game(L), target, pull, &arcs[0], &arcs[1])) {
        luaL_pushfail(L);
        return 1;
    }
    for (int i = 0; i < 2; i++) {
        push_shot(L, arcs[i].shot);
        bind_set_number(L, "time", arcs[i].time);
        push_impact(L, arcs[i].shot);
        lua_setfield(L, -2, "hit");
    }
    return 2;
}

static void destroy(void *game) {
    perch_game_free(game);
}

static void describe(lua_State *L, const void *game) {
    perch_game_state state = perch_game_get_state(game);
    lua_pushfstring(L, "perch.Game (pigs left: %d, birds left: %d)", (int)state.left[PERCH_KIND_PIG],
                    (int)state.birds_left);
}

static const luaL_Reg methods[] = {{"copy", game_copy},   {"state", game_state}, {"pieces", game_pieces},
                                   {"level", game_level}, {"shoot", game_shoot}, {"try", game_try},
                                   {"trace", game_trace}, {"aim", game_aim},     {"rules", game_rules},
                                   {NULL, NULL}};

static const bind_type game_type = {.name = "perch.Game",
                                    .module = "perch.play",
                                    .methods = methods,
                                    .destroy = destroy,
                                    .describe = describe};

BIND_MODULE(core_play) {
    static const luaL_Reg functions[] = {{"new", play_new}, {"shot", play_shot}, {NULL, NULL}};
    bind_register(L, &game_type);
    luaL_newlib(L, functions);
    return 1;
}
