/* perch.gan */
#include "perch/gan.h"

#include <limits.h>
#include <string.h>

#include "support/grids.h"

#define LARGEST_WEIGHT 1e6

static const bind_type gan_type;

static const bind_field design_fields[] = {
    OTHER_FIELD(alphabet),
    INTEGER_FIELD(perch_gan_options, rows, 1, PERCH_GAN_MAX_SIDE),
    INTEGER_FIELD(perch_gan_options, columns, 1, PERCH_GAN_MAX_SIDE),
    INTEGER_FIELD(perch_gan_options, latent_size, 1, PERCH_GAN_MAX_LATENT),
    INTEGER_FIELD(perch_gan_options, depth, 1, PERCH_GAN_MAX_DEPTH),
    INTEGER_FIELD(perch_gan_options, patch, 1, PERCH_GAN_MAX_SIDE),
    NUMBER_FIELD(perch_gan_options, width, 0, PERCH_GAN_MAX_WIDTH),
    BOOLEAN_FIELD(perch_gan_options, attention),
    BOOLEAN_FIELD(perch_gan_options, normalise),
    SEED_FIELD(perch_gan_options, seed),
    END_OF_FIELDS};

static perch_gan *check_gan(lua_State *L) {
    return bind_check(L, 1, &gan_type);
}

static size_t cells_of(const perch_gan_options *options) {
    return (size_t)options->rows * (size_t)options->columns;
}

/* Pushes an option, which must be a string without NUL bytes if it is there. */
static const char *text_option(lua_State *L, int index, const char *name) {
    const int type = bind_option(L, index, name);
    if (type != LUA_TNIL && (type != LUA_TSTRING || strlen(lua_tostring(L, -1)) != lua_rawlen(L, -1)))
        luaL_error(L, "'%s' must be a string without NUL bytes", name);
    return lua_tostring(L, -1);
}

static int gan_new(lua_State *L) {
    perch_gan_options options = perch_gan_default_options();
    bind_read_options(L, 1, design_fields, &options);
    const char *alphabet = text_option(L, 1, "alphabet");
    if (!alphabet || !options.rows || !options.columns)
        return luaL_error(L, "the options 'alphabet', 'rows' and 'columns' are required");
    perch_error error;
    bind_require(L, perch_gan_new(alphabet, &options, (perch_gan **)bind_new(L, &gan_type), &error), &error);
    return 1;
}

static int gan_load(lua_State *L) {
    const char *path = bind_check_text(L, 1);
    perch_error error;
    return perch_gan_load(path, (perch_gan **)bind_new(L, &gan_type), &error) == PERCH_OK
               ? 1
               : bind_fail(L, &error);
}

static int gan_save(lua_State *L) {
    const char *path = bind_check_text(L, 2);
    perch_error error;
    const char *notes = lua_isnoneornil(L, 3) ? perch_gan_notes(check_gan(L)) : bind_check_text(L, 3);
    if (perch_gan_save_with_notes(check_gan(L), notes, path, &error) != PERCH_OK)
        return bind_fail(L, &error);
    lua_pushboolean(L, true);
    return 1;
}

static int gan_info(lua_State *L) {
    const perch_gan_info info = perch_gan_get_info(check_gan(L));
    lua_pushstring(L, info.alphabet);
    bind_push_options(L, design_fields, &info.options);
    lua_insert(L, -2);
    lua_setfield(L, -2, "alphabet");
    lua_pushnil(L);
    lua_setfield(L, -2, "seed");
    bind_set_integer(L, "weights", (lua_Integer)info.weights);
    bind_set_integer(L, "iterations", info.iterations);
    if (*perch_gan_notes(check_gan(L)))
        bind_set_string(L, "notes", perch_gan_notes(check_gan(L)));
    return 1;
}

static int gan_train(lua_State *L) {
    static const bind_field fields[] = {
        INTEGER_FIELD(perch_gan_train_options, iterations, 1, INT_MAX),
        INTEGER_FIELD(perch_gan_train_options, batch, 2, PERCH_GAN_MAX_BATCH),
        NUMBER_FIELD(perch_gan_train_options, generator_rate, 0, 1),
        NUMBER_FIELD(perch_gan_train_options, discriminator_rate, 0, 1),
        NUMBER_FIELD(perch_gan_train_options, diversity, 0, LARGEST_WEIGHT),
        INTEGER_FIELD(perch_gan_train_options, discriminator_steps, 1, PERCH_GAN_MAX_STEPS),
        NUMBER_FIELD(perch_gan_train_options, penalty, 0, LARGEST_WEIGHT),
        CHOICE_FIELD(perch_gan_train_options, loss, perch_gan_loss_names),
        END_OF_FIELDS};
    const perch_gan_info info = perch_gan_get_info(check_gan(L));
    perch_gan_train_options options = perch_gan_default_train_options();
    bind_read_options(L, 3, fields, &options);
    size_t count;
    const char *grids = bind_check_grids(L, 2, cells_of(&info.options), &count);
    perch_context *context = bind_context(L);
    perch_gan_report report;
    perch_error error;
    bind_require(L, perch_gan_train(context, check_gan(L), grids, count, &options, &report, &error), &error);
    lua_newtable(L);
    bind_set_number(L, "discriminator_loss", report.discriminator_loss);
    bind_set_number(L, "generator_loss", report.generator_loss);
    bind_set_number(L, "diversity_loss", report.diversity_loss);
    bind_set_number(L, "penalty", report.penalty);
    bind_set_number(L, "operations", report.operations);
    return 1;
}

static int gan_decode(lua_State *L) {
    static const bind_field fields[] = {OTHER_FIELD(unique), END_OF_FIELDS};
    const perch_gan_options options = perch_gan_get_info(check_gan(L)).options;
    lua_settop(L, 3);
    bind_read_options(L, 3, fields, NULL);
    const char *unique = text_option(L, 3, "unique");
    const size_t count = bind_list_size(L, 2, "the latent vectors");
    const size_t size = (size_t)options.latent_size, cells = cells_of(&options);
    double *latents = bind_scratch(L, count, size * sizeof *latents);
    char *grids = bind_scratch(L, count, cells);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, 2, (lua_Integer)i + 1);
        bind_read_numbers(L, -1, "a latent vector", latents + i * size, size);
        lua_pop(L, 1);
    }
    perch_context *context = bind_context(L);
    perch_error error;
    bind_require(L, perch_gan_decode(context, check_gan(L), latents, count, unique, grids, &error), &error);
    lua_newtable(L);
    for (size_t i = 0; i < count; i++) {
        lua_pushlstring(L, grids + i * cells, cells);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static void describe(lua_State *L, const void *gan) {
    const perch_gan_info info = perch_gan_get_info(gan);
    lua_pushfstring(L, "perch.Gan (%d x %d, %d iterations)", info.options.rows, info.options.columns,
                    info.iterations);
}

static void pack(lua_State *L, const void *gan) {
    perch_error error;
    perch_buffer *state = bind_new_buffer(L);
    bind_require(L, perch_gan_pack(gan, state, &error), &error);
    bind_push_buffer(L, state);
}

static void unpack(lua_State *L, const char *state, size_t size) {
    perch_error error;
    bind_require(L, perch_gan_unpack(state, size, (perch_gan **)bind_new(L, &gan_type), &error), &error);
}

static void destroy(void *gan) {
    perch_gan_free(gan);
}

static const luaL_Reg methods[] = {
    {"train", gan_train}, {"decode", gan_decode}, {"info", gan_info}, {"save", gan_save}, {NULL, NULL}};

static const bind_type gan_type = {.name = "perch.Gan",
                                   .module = "perch.gan",
                                   .methods = methods,
                                   .destroy = destroy,
                                   .describe = describe,
                                   .pack = pack,
                                   .unpack = unpack};

BIND_MODULE(gan) {
    static const luaL_Reg functions[] = {{"new", gan_new}, {"load", gan_load}, {NULL, NULL}};
    bind_register(L, &gan_type);
    luaL_newlib(L, functions);
    return 1;
}
