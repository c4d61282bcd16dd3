/* perch.core.shape */
#include "perch/shape.h"

#include <stdlib.h>

#include "support/physics.h"

static void destroy_shape(void *object) {
    perch_shape_free(object);
    free(object);
}

static const bind_type shape_type = {.name = "perch.Shape", .destroy = destroy_shape};

static perch_shape *new_shape(lua_State *L) {
    void **slot = bind_new(L, &shape_type);
    return *slot = bind_allocated(L, calloc(1, sizeof(perch_shape)));
}

static int shape_load(lua_State *L) {
    const char *path = bind_check_text(L, 1);
    perch_error error;
    return perch_shape_load(path, new_shape(L), &error) == PERCH_OK ? 1 : bind_fail(L, &error);
}

static int shape_parse(lua_State *L) {
    size_t size;
    const char *bytes = luaL_checklstring(L, 1, &size);
    perch_error error;
    return perch_shape_parse(bytes, size, "outline", new_shape(L), &error) == PERCH_OK ? 1
                                                                                       : bind_fail(L, &error);
}

/* Gives the level and its fit, or nil and the cause. */
static int shape_build(lua_State *L) {
    static const bind_field fields[] = {SEED_FIELD(perch_shape_options, seed),
                                        NUMBER_FIELD(perch_shape_options, height, 0, PERCH_MAX_SHAPE_HEIGHT),
                                        NUMBER_FIELD(perch_shape_options, effort, 0, 1000),
                                        OTHER_FIELD(forbidden),
                                        OTHER_FIELD(rules),
                                        END_OF_FIELDS};
    lua_settop(L, 2);
    perch_shape_options options = perch_shape_default_options();
    bind_read_options(L, 2, fields, &options);
    bind_read_forbidden(L, 2, options.forbidden);
    bind_read_rules(L, 2, &options.rules);
    bind_count_simulations(L, 1);
    perch_level **level = bind_new_level(L);
    perch_shape_fit fit;
    perch_error error;
    if (perch_shape_build(bind_context(L), bind_check(L, 1, &shape_type), &options, level, &fit, &error) !=
        PERCH_OK)
        return bind_fail(L, &error);
    lua_createtable(L, 0, 5);
    bind_set_number(L, "left", fit.place.left);
    bind_set_number(L, "width", fit.place.right - fit.place.left);
    bind_set_number(L, "height", fit.place.top - fit.place.bottom);
    bind_set_number(L, "overlap", fit.overlap);
    bind_set_integer(L, "props", fit.props);
    return 2;
}

BIND_MODULE(core_shape) {
    static const luaL_Reg functions[] = {
        {"load", shape_load}, {"parse", shape_parse}, {"build", shape_build}, {NULL, NULL}};
    luaL_newlib(L, functions);
    return 1;
}
