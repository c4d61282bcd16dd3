/* perch.core.draw: pictures as bytes. perch.draw checks the options and writes the files. */
#include "perch/draw.h"

#include <math.h>

#include "support/picture.h"

enum { MOST_SERIES = 64, MOST_POINTS = 1000000 };

static double number_at(lua_State *L, const char *name, double otherwise) {
    double value = bind_option(L, -1, name) == LUA_TNUMBER ? lua_tonumber(L, -1) : otherwise;
    lua_pop(L, 1);
    return value;
}

static bool flag_at(lua_State *L, const char *name) {
    bind_option(L, -1, name);
    bool value = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return value;
}

/* Reads the result of settling that is on top of the stack. */
static void read_endings(lua_State *L, const perch_level *level, perch_ending *endings) {
    size_t size = perch_level_size(level);
    bind_option(L, -1, "pieces");
    if (bind_list_size(L, -1, "the pieces of 'settled'") != size)
        luaL_error(L, "'settled' is of another level: this one has %I pieces", (lua_Integer)size);
    for (size_t i = 0; i < size; i++) {
        const perch_piece *piece = &perch_level_pieces(level)[i];
        lua_rawgeti(L, -1, (lua_Integer)i + 1);
        endings[i] = (perch_ending){number_at(L, "x", piece->x), number_at(L, "y", piece->y),
                                    number_at(L, "rotation", piece->rotation), flag_at(L, "fell"),
                                    flag_at(L, "broken")};
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
}

/* Reads the list of dots on top of the stack, and replaces it with the scratch that holds them. */
static perch_paths read_paths(lua_State *L) {
    int list = lua_gettop(L);
    size_t count = bind_list_size(L, list, "the dots of a path");
    perch_path_dot *dots = bind_scratch(L, count, sizeof *dots);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, list, (lua_Integer)i + 1);
        dots[i] = (perch_path_dot){.x = number_at(L, "x", NAN), .y = number_at(L, "y", NAN)};
        dots[i].shot = (int)fmax(0, fmin(number_at(L, "shot", 1), PERCH_MAX_BIRDS));
        bind_option(L, -1, "bird");
        dots[i].bird = (perch_bird)bind_choice(L, -1, "bird", perch_bird_names());
        lua_pop(L, 2);
    }
    lua_replace(L, list);
    return (perch_paths){dots, count};
}

/* Takes levels, their captions, their results of settling, options, and the dots of their birds' paths. */
static int draw_levels(lua_State *L) {
    lua_settop(L, 5);
    perch_draw_options options = bind_read_draw_options(L, 4);
    luaL_checktype(L, 2, LUA_TTABLE);
    luaL_checktype(L, 3, LUA_TTABLE);
    size_t count, pieces = 0;
    const perch_level **levels = bind_check_levels(L, 1, &count);
    for (size_t i = 0; i < count && i < PERCH_MAX_PANELS; i++)
        pieces += perch_level_size(levels[i]);
    perch_panel *panels = bind_scratch(L, count, sizeof *panels);
    perch_ending *endings = bind_scratch(L, pieces, sizeof *endings);
    perch_paths *paths = bind_scratch(L, count, sizeof *paths);
    for (size_t i = 0; i < count && i < PERCH_MAX_PANELS; i++) {
        luaL_checkstack(L, LUA_MINSTACK, "too many paths");
        if (lua_istable(L, 5) && lua_rawgeti(L, 5, (lua_Integer)i + 1) == LUA_TTABLE)
            paths[i] = read_paths(L);
        panels[i].level = levels[i];
        if (lua_rawgeti(L, 2, (lua_Integer)i + 1) == LUA_TSTRING)
            panels[i].caption = lua_tostring(L, -1);
        if (lua_rawgeti(L, 3, (lua_Integer)i + 1) == LUA_TTABLE) {
            read_endings(L, levels[i], endings);
            panels[i].endings = endings;
            endings += perch_level_size(levels[i]);
        }
        lua_pop(L, 2);
    }
    perch_error error;
    perch_buffer *picture = bind_new_buffer(L);
    bind_require(L, perch_draw_plays(bind_context(L), panels, paths, count, &options, picture, &error),
                 &error);
    bind_push_buffer(L, picture);
    return 1;
}

static int draw_sprite(lua_State *L) {
    const char *name = bind_check_text(L, 1);
    int material = bind_choice(L, 2, "material", perch_material_names());
    int pixels = (int)bind_check_range(L, 3, 1, PERCH_MAX_PICTURE_SIDE);
    perch_error error;
    perch_buffer *picture = bind_new_buffer(L);
    bind_require(L, perch_draw_sprite(name, (perch_material)material, pixels, picture, &error), &error);
    bind_push_buffer(L, picture);
    return 1;
}

static int draw_text(lua_State *L) {
    int columns = (int)bind_check_range(L, 2, 1, PERCH_MAX_TEXT_COLUMNS);
    int rows = (int)bind_check_range(L, 3, 1, PERCH_MAX_TEXT_COLUMNS);
    bool coloured = lua_toboolean(L, 4);
    perch_error error;
    perch_buffer *text = bind_new_buffer(L);
    bind_require(L, perch_draw_text(bind_check_level(L, 1), columns, rows, coloured, text, &error), &error);
    bind_push_buffer(L, text);
    return 1;
}

/* Pushes an entry of a table, which keeps it alive, and gives it if it is a string. */
static const char *push_text(lua_State *L, int index, const char *name) {
    return bind_option(L, index, name) == LUA_TSTRING ? lua_tostring(L, -1) : NULL;
}

static perch_chart read_chart(lua_State *L, int index) {
    static const bind_field fields[] = {CHOICE_FIELD(perch_chart, format, perch_picture_format_names),
                                        INTEGER_FIELD(perch_chart, width, 1, PERCH_MAX_PICTURE_SIDE),
                                        INTEGER_FIELD(perch_chart, height, 1, PERCH_MAX_PICTURE_SIDE),
                                        BOOLEAN_FIELD(perch_chart, log_y),
                                        OTHER_FIELD(title),
                                        OTHER_FIELD(x_label),
                                        OTHER_FIELD(y_label),
                                        END_OF_FIELDS};
    perch_chart chart = perch_chart_default();
    bind_read_options(L, index, fields, &chart);
    chart.title = push_text(L, index, "title");
    chart.x_label = push_text(L, index, "x_label");
    chart.y_label = push_text(L, index, "y_label");
    return chart;
}

/* Pushes a list's values as numbers, with NAN for any that is something else. */
static const double *push_values(lua_State *L, int index, size_t count) {
    index = lua_absindex(L, index);
    if (count > MOST_POINTS)
        luaL_error(L, "a chart takes at most %d values a list", MOST_POINTS);
    luaL_checktype(L, index, LUA_TTABLE);
    double *values = bind_scratch(L, count, sizeof *values);
    for (size_t i = 0; i < count; i++) {
        values[i] = lua_rawgeti(L, index, (lua_Integer)i + 1) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
        lua_pop(L, 1);
    }
    return values;
}

/* Takes the chart's options, and a list of { name, x, y, scatter }. */
static int draw_chart(lua_State *L) {
    size_t count = bind_list_size(L, 2, "the series");
    if (count > MOST_SERIES)
        return luaL_error(L, "a chart holds at most %d series", MOST_SERIES);
    perch_chart chart = read_chart(L, 1);
    perch_series series[MOST_SERIES];
    for (size_t i = 0; i < count; i++) {
        luaL_checkstack(L, LUA_MINSTACK, "too many series");
        lua_rawgeti(L, 2, (lua_Integer)i + 1);
        int entry = lua_gettop(L);
        series[i].scatter = flag_at(L, "scatter");
        series[i].name = push_text(L, entry, "name");
        bind_option(L, entry, "x");
        series[i].count = bind_list_size(L, -1, "a series' x");
        series[i].x = push_values(L, -1, series[i].count);
        bind_option(L, entry, "y");
        series[i].y = push_values(L, -1, series[i].count);
    }
    perch_error error;
    perch_buffer *picture = bind_new_buffer(L);
    bind_require(L, perch_draw_chart(&chart, series, count, picture, &error), &error);
    bind_push_buffer(L, picture);
    return 1;
}

/* Takes the chart's options, the cells in one list, the counts of columns and rows, and the axes' ends. */
static int draw_heatmap(lua_State *L) {
    perch_heatmap heatmap = {.columns = (size_t)bind_check_range(L, 3, 0, MOST_POINTS),
                             .rows = (size_t)bind_check_range(L, 4, 0, MOST_POINTS),
                             .x_low = luaL_checknumber(L, 5),
                             .x_high = luaL_checknumber(L, 6),
                             .y_low = luaL_checknumber(L, 7),
                             .y_high = luaL_checknumber(L, 8)};
    perch_chart chart = read_chart(L, 1);
    heatmap.cells = push_values(L, 2, heatmap.columns * heatmap.rows);
    perch_error error;
    perch_buffer *picture = bind_new_buffer(L);
    bind_require(L, perch_draw_heatmap(&chart, &heatmap, picture, &error), &error);
    bind_push_buffer(L, picture);
    return 1;
}

BIND_MODULE(core_draw) {
    static const luaL_Reg functions[] = {{"levels", draw_levels},   {"sprite", draw_sprite},
                                         {"text", draw_text},       {"chart", draw_chart},
                                         {"heatmap", draw_heatmap}, {NULL, NULL}};
    luaL_newlib(L, functions);
    bind_set_number(L, "sprite_side", PERCH_SPRITE_SIDE);
    return 1;
}
