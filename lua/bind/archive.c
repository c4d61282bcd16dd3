/* perch.core.archive: the numbers under perch.qd's archives. */
#include <math.h>

#include "perch/archive.h"
#include "support/bind.h"

static const bind_type grid_type;

static perch_axis read_axis(lua_State *L, int index) {
    double numbers[3];
    bind_read_numbers(L, index, "an axis's low, high and cells", numbers, 3);
    return (perch_axis){numbers[0], numbers[1], (size_t)fmin(fmax(numbers[2], 0), 2.0 * PERCH_MAX_CELLS)};
}

/* Takes a list of { low, high, cells }, the ceiling and the learning rate. */
static int grid_new(lua_State *L) {
    perch_archive_options options = {.ceiling = luaL_checknumber(L, 2),
                                     .learning_rate = luaL_checknumber(L, 3)};
    perch_axis axes[PERCH_MAX_AXES];
    size_t count = bind_list_size(L, 1, "the axes");
    for (size_t i = 0; i < count && i < PERCH_MAX_AXES; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        axes[i] = read_axis(L, -1);
        lua_pop(L, 1);
    }
    perch_error error;
    perch_archive **slot = (perch_archive **)bind_new(L, &grid_type);
    bind_require(L, perch_archive_new(axes, count, &options, slot, &error), &error);
    return 1;
}

static perch_archive *check_measures(lua_State *L, double measures[PERCH_MAX_AXES]) {
    perch_archive *archive = bind_check(L, 1, &grid_type);
    bind_read_numbers(L, 2, "the measures", measures, perch_archive_axis_count(archive));
    return archive;
}

static int grid_cell(lua_State *L) {
    double measures[PERCH_MAX_AXES];
    const perch_archive *archive = check_measures(L, measures);
    lua_pushinteger(L, (lua_Integer)perch_archive_cell(archive, measures));
    return 1;
}

static int grid_add(lua_State *L) {
    double measures[PERCH_MAX_AXES], value = luaL_checknumber(L, 3);
    perch_archive *archive = check_measures(L, measures);
    perch_archive_outcome outcome = perch_archive_add(archive, measures, value);
    lua_pushinteger(L, (lua_Integer)outcome.cell);
    lua_pushboolean(L, outcome.is_elite);
    lua_pushnumber(L, outcome.improvement);
    return 3;
}

static int grid_summary(lua_State *L) {
    perch_archive_summary summary = perch_archive_summarise(bind_check(L, 1, &grid_type));
    lua_newtable(L);
    bind_set_integer(L, "filled", (lua_Integer)summary.filled);
    bind_set_number(L, "coverage", (double)summary.filled / (double)summary.cells);
    bind_set_number(L, "score", summary.score);
    if (summary.filled) {
        bind_set_number(L, "best", summary.best);
        bind_set_number(L, "mean", summary.mean);
    }
    return 1;
}

static void pack(lua_State *L, const void *archive) {
    perch_error error;
    perch_buffer *bytes = bind_new_buffer(L);
    bind_require(L, perch_archive_pack(archive, bytes, &error), &error);
    bind_push_buffer(L, bytes);
}

static void unpack(lua_State *L, const char *bytes, size_t size) {
    perch_archive **slot = (perch_archive **)bind_new(L, &grid_type);
    perch_error error;
    bind_require(L, perch_archive_unpack(bytes, size, slot, &error), &error);
}

static void destroy(void *archive) {
    perch_archive_free(archive);
}

static const luaL_Reg methods[] = {
    {"cell", grid_cell}, {"add", grid_add}, {"summary", grid_summary}, {NULL, NULL}};

static const bind_type grid_type = {.name = "perch.ArchiveGrid",
                                    .module = "perch.core.archive",
                                    .methods = methods,
                                    .destroy = destroy,
                                    .pack = pack,
                                    .unpack = unpack};

BIND_MODULE(core_archive) {
    static const luaL_Reg functions[] = {{"new", grid_new}, {NULL, NULL}};
    bind_register(L, &grid_type);
    luaL_newlib(L, functions);
    return 1;
}
