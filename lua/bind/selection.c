/* perch.selection */
#include "perch/selection.h"
#include "support/scores.h"

/* Pushes scratch with a row of objectives for each item of the list at index 1. */
static const double *read_rows(lua_State *L, perch_scores *scores) {
    scores->count = bind_list_size(L, 1, "the values");
    lua_rawgeti(L, 1, 1);
    scores->objectives = scores->count ? bind_list_size(L, -1, "each item of the values") : 1;
    if (scores->count > PERCH_MAX_RANKED || scores->objectives > PERCH_MAX_OBJECTIVES)
        luaL_error(L, "at most %d individuals with %d objectives can be ranked", PERCH_MAX_RANKED,
                   PERCH_MAX_OBJECTIVES);
    double *rows = bind_scratch(L, scores->count * scores->objectives, sizeof *rows);
    for (size_t i = 0; i < scores->count; i++) {
        size_t size;
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        const double *row = bind_check_scores(L, -1, "the objectives", &size);
        if (size != scores->objectives)
            luaL_error(L, "item %I has %I objectives, but the first has %I", (lua_Integer)i + 1,
                       (lua_Integer)size, (lua_Integer)scores->objectives);
        for (size_t j = 0; j < size; j++)
            rows[i * size + j] = row[j];
        lua_pop(L, 2);
    }
    return rows;
}

/* Reads the values at index 1 and the penalties, if any, at `index`. */
static perch_scores check_scores(lua_State *L, int index, bool in_rows) {
    perch_scores scores = {.objectives = 1};
    lua_settop(L, 4);
    scores.values = in_rows ? read_rows(L, &scores) : bind_check_scores(L, 1, "the values", &scores.count);
    if (!lua_isnil(L, index)) {
        size_t count;
        scores.penalties = bind_check_scores(L, index, "the penalties", &count);
        luaL_argcheck(L, count == scores.count, index, "expected one penalty for each value");
    }
    return scores;
}

static int selection_by_penalty(lua_State *L) {
    perch_scores scores = check_scores(L, 2, false);
    size_t *order = bind_scratch(L, scores.count, sizeof *order);
    perch_error error;
    bind_require(L, perch_rank_by_penalty(&scores, order, &error), &error);
    bind_push_places(L, order, scores.count);
    return 1;
}

static int selection_stochastic(lua_State *L) {
    double probability = luaL_optnumber(L, 4, 0.45);
    luaL_argcheck(L, probability >= 0 && probability <= 1, 4, "a probability is from 0 to 1");
    perch_scores scores = check_scores(L, 2, false);
    size_t *order = bind_scratch(L, scores.count, sizeof *order);
    perch_context *context = bind_context(L);
    perch_random *random = bind_check_random(L, 3);
    perch_error error;
    bind_require(L, perch_rank_stochastic(context, &scores, probability, random, order, &error), &error);
    bind_push_places(L, order, scores.count);
    return 1;
}

static int selection_pareto(lua_State *L) {
    perch_scores scores = check_scores(L, 2, true);
    size_t *order = bind_scratch(L, 2 * scores.count, sizeof *order), *fronts = order + scores.count;
    perch_error error;
    bind_require(L, perch_rank_pareto(bind_context(L), &scores, order, fronts, &error), &error);
    bind_push_places(L, order, scores.count);
    bind_push_places(L, fronts, scores.count);
    return 2;
}

static int selection_tournament(lua_State *L) {
    size_t count = (size_t)bind_check_range(L, 1, 1, PERCH_MAX_RANKED);
    size_t size = (size_t)bind_check_range(L, 2, 1, PERCH_MAX_RANKED);
    lua_pushinteger(L, (lua_Integer)perch_tournament(count, size, bind_check_random(L, 3)) + 1);
    return 1;
}

BIND_MODULE(selection) {
    static const luaL_Reg functions[] = {{"by_penalty", selection_by_penalty},
                                         {"stochastic", selection_stochastic},
                                         {"pareto", selection_pareto},
                                         {"tournament", selection_tournament},
                                         {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
