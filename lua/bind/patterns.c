/* perch.core.patterns: the pattern model. It takes tile levels, and gives their cells as strings. */
#include "perch/patterns.h"

#include "support/grids.h"

static const bind_type patterns_type;

static const perch_patterns *check_model(lua_State *L) {
    return bind_check(L, 1, &patterns_type);
}

/* Takes the examples and the unique symbols. */
static int patterns_new(lua_State *L) {
    const char *unique = bind_check_text(L, 2);
    size_t count;
    const perch_tiles *examples = bind_check_tile_levels(L, 1, &count);
    perch_error error;
    perch_patterns **model = (perch_patterns **)bind_new(L, &patterns_type);
    bind_require(L, perch_patterns_new(examples, count, unique, model, &error), &error);
    return 1;
}

/* Gives the model and its notes. */
static int patterns_load(lua_State *L) {
    const char *path = bind_check_text(L, 1);
    perch_buffer *notes = bind_new_buffer(L);
    perch_error error;
    if (perch_patterns_load(path, (perch_patterns **)bind_new(L, &patterns_type), notes, &error) != PERCH_OK)
        return bind_fail(L, &error);
    bind_push_buffer(L, notes);
    return 2;
}

static int patterns_save(lua_State *L) {
    const char *path = bind_check_text(L, 2), *notes = lua_isnoneornil(L, 3) ? "" : bind_check_text(L, 3);
    perch_error error;
    if (perch_patterns_save(check_model(L), notes, path, &error) != PERCH_OK)
        return bind_fail(L, &error);
    lua_pushboolean(L, true);
    return 1;
}

/* Pushes a list of each level's cells, and a list of each one's columns. */
static int push_grids(lua_State *L, const perch_tiles *levels, size_t count) {
    lua_newtable(L);
    lua_newtable(L);
    for (size_t i = 0; i < count; i++) {
        lua_pushlstring(L, levels[i].cells, (size_t)levels[i].rows * (size_t)levels[i].columns);
        lua_rawseti(L, -3, (lua_Integer)i + 1);
        lua_pushinteger(L, levels[i].columns);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 2;
}

static int patterns_examples(lua_State *L) {
    size_t count;
    const perch_tiles *examples = perch_patterns_examples(check_model(L), &count);
    return push_grids(L, examples, count);
}

/* Gives those fields of a GAN's that make sense here, with the size of a middling example. */
static int patterns_info(lua_State *L) {
    int rows, columns;
    perch_patterns_size(check_model(L), (const double[PERCH_PATTERNS_LATENT_SIZE]){0}, &rows, &columns);
    lua_newtable(L);
    bind_set_string(L, "alphabet", perch_patterns_alphabet(check_model(L)));
    bind_set_string(L, "background", (const char[]){perch_patterns_background(check_model(L)), 0});
    bind_set_integer(L, "latent_size", PERCH_PATTERNS_LATENT_SIZE);
    bind_set_integer(L, "rows", rows);
    bind_set_integer(L, "columns", columns);
    return 1;
}

typedef struct decoding {
    perch_context *context;
    const perch_patterns *model;
    double (*latents)[PERCH_PATTERNS_LATENT_SIZE];
    perch_tiles *levels;
    perch_error errors[PERCH_MAX_JOBS]; /* the last failure of each worker */
} decoding;

static void decode_one(void *data, size_t index, int worker) {
    decoding *job = data;
    const perch_tiles *level = &job->levels[index];
    perch_patterns_decode(job->context, job->model, job->latents[index], level->rows, level->columns,
                          (char *)level->cells, &job->errors[worker]);
}

/* Takes latent vectors, and options with the rows and columns of every level. */
static int patterns_decode(lua_State *L) {
    static const bind_field fields[] = {INTEGER_FIELD(perch_tiles, rows, 1, PERCH_PATTERNS_MAX_CELLS),
                                        INTEGER_FIELD(perch_tiles, columns, 1, PERCH_PATTERNS_MAX_CELLS),
                                        OTHER_FIELD(unique), END_OF_FIELDS};
    const perch_patterns *model = check_model(L);
    perch_tiles size = {0};
    lua_settop(L, 3);
    bind_read_options(L, 3, fields, &size);
    if ((int64_t)size.rows * size.columns > PERCH_PATTERNS_MAX_CELLS)
        return luaL_error(L, "a new level has at most %d tiles, not %d x %d", PERCH_PATTERNS_MAX_CELLS,
                          size.columns, size.rows);
    const size_t count = bind_list_size(L, 2, "the latent vectors");
    decoding *job = bind_scratch(L, 1, sizeof *job);
    job->context = bind_context(L);
    job->model = model;
    job->latents = bind_scratch(L, count, sizeof *job->latents);
    job->levels = bind_scratch(L, count, sizeof *job->levels);
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 2, (lua_Integer)i + 1);
        bind_read_numbers(L, -1, "a latent vector", job->latents[i], PERCH_PATTERNS_LATENT_SIZE);
        lua_pop(L, 1);
        job->levels[i] = size;
        if (!size.rows || !size.columns)
            perch_patterns_size(model, job->latents[i], &job->levels[i].rows, &job->levels[i].columns);
        total += (size_t)job->levels[i].rows * (size_t)job->levels[i].columns;
    }
    const char *next = bind_scratch(L, total, 1);
    for (size_t i = 0; i < count; i++) {
        job->levels[i].cells = next;
        next += (size_t)job->levels[i].rows * (size_t)job->levels[i].columns;
    }
    perch_parallel_for(job->context, count, decode_one, job);
    for (int worker = 0; worker < PERCH_MAX_JOBS; worker++)
        bind_require(L, job->errors[worker].status, &job->errors[worker]);
    return push_grids(L, job->levels, count);
}

/* Takes a level, a mask, the counts to aim for and a seed. */
static int patterns_redraw(lua_State *L) {
    static const char *const counts[] = {"typical", "own", "free", NULL};
    const perch_patterns *model = check_model(L);
    size_t size;
    const char *mask = luaL_checklstring(L, 3, &size);
    const perch_tile_counts aim = (perch_tile_counts)bind_choice(L, 4, "counts", counts);
    const uint64_t seed = (uint64_t)luaL_checkinteger(L, 5);
    const perch_tiles level = bind_check_tiles(L, 2);
    luaL_argcheck(L, size == (size_t)level.rows * (size_t)level.columns, 3, "expected a byte for each cell");
    char *cells = bind_scratch(L, size, 1);
    perch_error error;
    bind_require(L, perch_patterns_redraw(bind_context(L), model, &level, mask, aim, seed, cells, &error),
                 &error);
    lua_pushlstring(L, cells, size);
    return 1;
}

/* Gives the unseen windows, the broken pairs, the tiles that are cut off, and the unusual counts. */
static int patterns_judge(lua_State *L) {
    const perch_patterns *model = check_model(L);
    const perch_tiles level = bind_check_tiles(L, 2);
    perch_oddities found;
    perch_error error;
    bind_require(L, perch_patterns_judge(model, &level, &found, &error), &error);
    lua_pushnumber(L, found.unseen);
    lua_pushinteger(L, found.broken);
    lua_pushinteger(L, found.cut_off);
    lua_pushnumber(L, found.unusual);
    return 4;
}

static void destroy(void *model) {
    perch_patterns_free(model);
}

static const luaL_Reg methods[] = {{"decode", patterns_decode},
                                   {"redraw", patterns_redraw},
                                   {"judge", patterns_judge},
                                   {"examples", patterns_examples},
                                   {"info", patterns_info},
                                   {"save", patterns_save},
                                   {NULL, NULL}};

static const bind_type patterns_type = {
    .name = "perch.Patterns", .module = "perch.core.patterns", .methods = methods, .destroy = destroy};

BIND_MODULE(core_patterns) {
    static const luaL_Reg functions[] = {{"new", patterns_new}, {"load", patterns_load}, {NULL, NULL}};
    bind_register(L, &patterns_type);
    luaL_newlib(L, functions);
    return 1;
}
