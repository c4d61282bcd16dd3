/* perch.core.tiles: the loops over cells. Levels are Lua tables, with their cells in one string. */
#include "perch/tiles.h"

#include "support/grids.h"
#include "support/picture.h"

/* Gives the cells and the number of columns. With a third argument, that is the text and the first its name.
 */
static int read_level(lua_State *L) {
    const char *name = bind_check_text(L, 1), *alphabet = bind_check_text(L, 2);
    size_t size;
    const char *text = luaL_optlstring(L, 3, NULL, &size);
    perch_buffer *cells = bind_new_buffer(L);
    perch_tiles level;
    perch_error error;
    const perch_status status = text ? perch_tiles_parse(text, size, name, alphabet, &level, cells, &error)
                                     : perch_tiles_load(name, alphabet, &level, cells, &error);
    if (status != PERCH_OK)
        return bind_fail(L, &error);
    bind_push_buffer(L, cells);
    lua_pushinteger(L, level.columns);
    return 2;
}

/* Takes a level, two cells from 0, and the symbols that block. */
static int count_steps(lua_State *L) {
    const size_t from = (size_t)luaL_checkinteger(L, 2), to = (size_t)luaL_checkinteger(L, 3);
    const char *blocked = bind_check_text(L, 4);
    const perch_tiles level = bind_check_tiles(L, 1);
    int steps;
    perch_error error;
    bind_require(L, perch_tiles_steps(&level, from, to, blocked, &steps, &error), &error);
    lua_pushinteger(L, steps);
    return 1;
}

/* Takes the same, and gives a list of cells from 1, or nil. */
static int find_barriers(lua_State *L) {
    const size_t from = (size_t)luaL_checkinteger(L, 2), to = (size_t)luaL_checkinteger(L, 3);
    const char *blocked = bind_check_text(L, 4);
    const perch_tiles level = bind_check_tiles(L, 1);
    int count, *cells = bind_scratch(L, (size_t)level.rows * (size_t)level.columns, sizeof *cells);
    perch_error error;
    bind_require(L, perch_tiles_barriers(&level, from, to, blocked, cells, &count, &error), &error);
    lua_newtable(L);
    for (int i = 0; i < count; i++) {
        lua_pushinteger(L, cells[i] + 1);
        lua_rawseti(L, -2, i + 1);
    }
    return count >= 0;
}

static int likeness(lua_State *L) {
    const perch_tiles a = bind_check_tiles(L, 1), b = bind_check_tiles(L, 2);
    lua_pushnumber(L, perch_tiles_likeness(&a, &b));
    return 1;
}

/* Gives how many cells differ among those that two levels both have, and how many those are. */
static int difference(lua_State *L) {
    const perch_tiles a = bind_check_tiles(L, 1), b = bind_check_tiles(L, 2);
    const size_t rows = (size_t)(a.rows < b.rows ? a.rows : b.rows);
    const size_t columns = (size_t)(a.columns < b.columns ? a.columns : b.columns);
    size_t distance = 0;
    for (size_t row = 0; row < rows; row++)
        distance += perch_tiles_distance(a.cells + row * (size_t)a.columns, b.cells + row * (size_t)b.columns,
                                         columns);
    lua_pushinteger(L, (lua_Integer)distance);
    lua_pushinteger(L, (lua_Integer)rows * (lua_Integer)columns);
    return 2;
}

/* Takes two lists of levels and the side of a pattern. */
static int variation(lua_State *L) {
    const int side = (int)bind_check_range(L, 3, 1, 16);
    size_t these_count, those_count;
    const perch_tiles *these = bind_check_tile_levels(L, 1, &these_count);
    const perch_tiles *those = bind_check_tile_levels(L, 2, &those_count);
    double found;
    perch_error error;
    if (perch_tiles_variation(these, these_count, those, those_count, side, &found, &error) != PERCH_OK)
        return bind_fail(L, &error);
    lua_pushnumber(L, found);
    return 1;
}

/* The least distance from a grid to any in a list. */
static int least_distance(lua_State *L) {
    size_t size, count;
    const char *grid = luaL_checklstring(L, 1, &size), *others = bind_check_grids(L, 2, size, &count);
    size_t least = size;
    for (size_t i = 0; i < count; i++) {
        const size_t distance = perch_tiles_distance(grid, others + i * size, size);
        least = distance < least ? distance : least;
    }
    lua_pushinteger(L, (lua_Integer)least);
    return 1;
}

/* Reads the first argument, a list of grids that are all as large as its first. */
static const char *check_grids(lua_State *L, size_t *count, size_t *size) {
    luaL_checktype(L, 1, LUA_TTABLE);
    *size = lua_rawgeti(L, 1, 1) == LUA_TSTRING ? lua_rawlen(L, -1) : 0;
    return bind_check_grids(L, 1, *size, count);
}

static int mean_distance(lua_State *L) {
    size_t count, size;
    const char *grids = check_grids(L, &count, &size);
    lua_pushnumber(L, perch_tiles_mean_distance(grids, count, size));
    return 1;
}

/* Takes grids, the most clusters and a seed, and gives a grid for each cluster. */
static int representatives(lua_State *L) {
    const size_t most = (size_t)bind_check_range(L, 2, 1, PERCH_TILES_MAX_CLUSTERED);
    perch_random random = perch_random_seed((uint64_t)luaL_checkinteger(L, 3));
    size_t count, size, found, *chosen = bind_scratch(L, most, sizeof *chosen);
    const char *grids = check_grids(L, &count, &size);
    perch_error error;
    bind_require(L, perch_tiles_representatives(grids, count, size, most, &random, chosen, &found, &error),
                 &error);
    lua_newtable(L);
    for (size_t i = 0; i < found; i++) {
        lua_pushlstring(L, grids + chosen[i] * size, size);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

/* Reads the legend of the level at `index`. */
static void read_styles(lua_State *L, int index, perch_tile_style *styles, const char **names) {
    bind_option(L, index, "legend");
    for (int symbol = 1; symbol < PERCH_TILE_SYMBOLS; symbol++) {
        bind_option(L, -1, (const char[]){(char)symbol, 0});
        if (bind_option(L, -1, "look") != LUA_TNIL)
            styles[symbol].look = (perch_look)bind_choice(L, -1, "look", perch_look_names());
        styles[symbol].colour = bind_option(L, -2, "colour") == LUA_TNUMBER ? (int)lua_tointeger(L, -1) : -1;
        if (bind_option(L, -3, "name") == LUA_TSTRING)
            names[symbol] = lua_tostring(L, -1);
        lua_pop(L, 4);
    }
    lua_pop(L, 1);
}

/* Takes levels, their captions and options. The strings stay on the stack, so nothing can collect them. */
static int draw_levels(lua_State *L) {
    const perch_draw_options options = bind_read_draw_options(L, 3);
    const size_t count = bind_list_size(L, 1, "the levels");
    luaL_checktype(L, 2, LUA_TTABLE);
    if (count > PERCH_MAX_PANELS)
        return luaL_error(L, "a picture holds 1 to %d levels, not %I", PERCH_MAX_PANELS, (lua_Integer)count);
    const char *names[PERCH_TILE_SYMBOLS] = {0};
    perch_tile_panel *panels = bind_scratch(L, count, sizeof *panels);
    for (size_t i = 0; i < count; i++) {
        luaL_checkstack(L, LUA_MINSTACK, NULL);
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        const int level = lua_gettop(L);
        panels[i].level = bind_check_tiles(L, level);
        read_styles(L, level, panels[i].styles, names);
        panels[i].caption = lua_rawgeti(L, 2, (lua_Integer)i + 1) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
    }
    perch_error failure;
    perch_buffer *bytes = bind_new_buffer(L);
    bind_require(L,
                 perch_draw_tiles_with_key(bind_context(L), panels, count, names, &options, bytes, &failure),
                 &failure);
    bind_push_buffer(L, bytes);
    return 1;
}

BIND_MODULE(core_tiles) {
    static const luaL_Reg functions[] = {{"read", read_level},
                                         {"steps", count_steps},
                                         {"barriers", find_barriers},
                                         {"likeness", likeness},
                                         {"difference", difference},
                                         {"variation", variation},
                                         {"least_distance", least_distance},
                                         {"mean_distance", mean_distance},
                                         {"representatives", representatives},
                                         {"draw", draw_levels},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    bind_push_names(L, perch_look_names());
    lua_setfield(L, -2, "looks");
    return 1;
}
