/* perch.level */
#include <math.h>

#include "perch/geometry.h"
#include "perch/scene.h"
#include "support/bind.h"

perch_level *bind_check_level(lua_State *L, int index) {
    return bind_check(L, index, &bind_level);
}

perch_level **bind_new_level(lua_State *L) {
    return (perch_level **)bind_new(L, &bind_level);
}

perch_level ***bind_new_levels(lua_State *L, size_t count) {
    perch_level ***slots = bind_scratch(L, count, sizeof *slots);
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        slots[i] = bind_new_level(L);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return slots;
}

const perch_level **bind_check_levels(lua_State *L, int index, size_t *count) {
    index = lua_absindex(L, index);
    *count = bind_list_size(L, index, "the levels");
    const perch_level **levels = bind_scratch(L, *count, sizeof *levels);
    for (size_t i = 0; i < *count; i++) {
        lua_rawgeti(L, index, (lua_Integer)i + 1);
        levels[i] = bind_test(L, -1, &bind_level);
        if (!levels[i])
            luaL_error(L, "item %I must be a level, not %s", (lua_Integer)i + 1, luaL_typename(L, -1));
        lua_pop(L, 1);
    }
    return levels;
}

/* ---- Pieces as tables ---- */

void bind_read_piece(lua_State *L, int index, perch_piece *piece) {
    static const bind_field fields[] = {
        CHOICE_FIELD(perch_piece, type, perch_type_names),
        CHOICE_FIELD(perch_piece, material, perch_material_names),
        NUMBER_FIELD(perch_piece, x, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
        NUMBER_FIELD(perch_piece, y, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
        NUMBER_FIELD(perch_piece, rotation, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
        NUMBER_FIELD(perch_piece, scale_x, -PERCH_MAX_SCALE, PERCH_MAX_SCALE),
        NUMBER_FIELD(perch_piece, scale_y, -PERCH_MAX_SCALE, PERCH_MAX_SCALE),
        OTHER_FIELD(kind), /* follows from the type, but a piece that was read out can go back in */
        END_OF_FIELDS};
    bind_read_options(L, index, fields, piece);
    if (piece->type == PERCH_TYPE_COUNT)
        luaL_error(L, "a piece needs a type, such as { type = \"RectBig\" }");
}

void bind_push_piece(lua_State *L, const perch_piece *piece) {
    perch_kind kind = perch_type_kind(piece->type);
    lua_createtable(L, 0, 8);
    bind_set_string(L, "kind", perch_kind_names()[kind]);
    bind_set_string(L, "type", perch_type_names()[piece->type]);
    bind_set_number(L, "x", piece->x);
    bind_set_number(L, "y", piece->y);
    bind_set_number(L, "rotation", piece->rotation);
    if (kind == PERCH_KIND_BLOCK)
        bind_set_string(L, "material", perch_material_names()[piece->material]);
    if (kind == PERCH_KIND_PLATFORM) {
        bind_set_number(L, "scale_x", piece->scale_x);
        bind_set_number(L, "scale_y", piece->scale_y);
    }
}

static perch_piece check_piece(lua_State *L, int index) {
    perch_piece piece = perch_piece_make(PERCH_TYPE_COUNT, 0, 0);
    bind_read_piece(L, index, &piece);
    return piece;
}

static size_t check_index(lua_State *L, int index) {
    lua_Integer size = (lua_Integer)perch_level_size(bind_check_level(L, 1));
    return (size_t)bind_check_range(L, index, 1, size) - 1;
}

/* Each member is -1 when any will do. */
typedef struct filter {
    int kind, type, material;
} filter;

static filter check_filter(lua_State *L, int index) {
    static const bind_field fields[] = {CHOICE_FIELD(filter, kind, perch_kind_names),
                                        CHOICE_FIELD(filter, type, perch_type_names),
                                        CHOICE_FIELD(filter, material, perch_material_names), END_OF_FIELDS};
    filter wanted = {-1, -1, -1};
    bind_read_options(L, index, fields, &wanted);
    return wanted;
}

static bool matches(const filter *wanted, const perch_piece *piece) {
    perch_kind kind = perch_type_kind(piece->type);
    return (wanted->kind < 0 || wanted->kind == (int)kind) &&
           (wanted->type < 0 || wanted->type == (int)piece->type) &&
           (wanted->material < 0 || (kind == PERCH_KIND_BLOCK && wanted->material == (int)piece->material));
}

static int push_box(lua_State *L, perch_box box) {
    lua_createtable(L, 0, 6);
    bind_set_number(L, "left", box.left);
    bind_set_number(L, "bottom", box.bottom);
    bind_set_number(L, "right", box.right);
    bind_set_number(L, "top", box.top);
    bind_set_number(L, "width", box.right - box.left);
    bind_set_number(L, "height", box.top - box.bottom);
    return 1;
}

/* ---- Inspecting ---- */

static int level_size(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)perch_level_size(bind_check_level(L, 1)));
    return 1;
}

static int level_count(lua_State *L) {
    filter wanted = check_filter(L, 2);
    const perch_level *level = bind_check_level(L, 1);
    lua_Integer count = 0;
    for (size_t i = 0; i < perch_level_size(level); i++)
        count += matches(&wanted, &perch_level_pieces(level)[i]);
    lua_pushinteger(L, count);
    return 1;
}

static int level_get(lua_State *L) {
    size_t index = check_index(L, 2);
    perch_piece piece = perch_level_pieces(bind_check_level(L, 1))[index];
    bind_push_piece(L, &piece);
    return 1;
}

static int next_piece(lua_State *L) {
    const perch_level *level = bind_check_level(L, 1);
    const filter *wanted = lua_touserdata(L, lua_upvalueindex(1));
    for (size_t i = (size_t)luaL_checkinteger(L, 2); i < perch_level_size(level); i++) {
        perch_piece piece = perch_level_pieces(level)[i];
        if (matches(wanted, &piece)) {
            lua_pushinteger(L, (lua_Integer)i + 1);
            bind_push_piece(L, &piece);
            return 2;
        }
    }
    return 0;
}

static int level_pieces(lua_State *L) {
    bind_check_level(L, 1);
    filter wanted = check_filter(L, 2);
    *(filter *)bind_scratch(L, 1, sizeof wanted) = wanted;
    lua_pushcclosure(L, next_piece, 1);
    lua_pushvalue(L, 1);
    lua_pushinteger(L, 0);
    return 3;
}

static int level_birds(lua_State *L) {
    lua_newtable(L);
    for (size_t i = 0; i < perch_level_bird_count(bind_check_level(L, 1)); i++) {
        lua_pushstring(L, perch_bird_names()[perch_level_birds(bind_check_level(L, 1))[i]]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static const bind_field scene_fields[] = {
    INTEGER_FIELD(perch_scene, width, 1, PERCH_MAX_WIDTH),
    NUMBER_FIELD(perch_scene, camera_x, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
    NUMBER_FIELD(perch_scene, camera_y, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
    NUMBER_FIELD(perch_scene, camera_min_width, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
    NUMBER_FIELD(perch_scene, camera_max_width, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
    NUMBER_FIELD(perch_scene, slingshot_x, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
    NUMBER_FIELD(perch_scene, slingshot_y, -PERCH_MAX_COORDINATE, PERCH_MAX_COORDINATE),
    END_OF_FIELDS};

static int level_scene(lua_State *L) {
    perch_scene scene = perch_level_scene(bind_check_level(L, 1));
    bind_push_options(L, scene_fields, &scene);
    return 1;
}

static int level_attribute(lua_State *L) {
    const char *name = bind_check_text(L, 3);
    size_t index = check_index(L, 2);
    lua_pushstring(L, perch_level_attribute(bind_check_level(L, 1), index, name));
    return 1;
}

static int level_warnings(lua_State *L) {
    bind_push_lines(L, lua_pushstring(L, perch_level_warnings(bind_check_level(L, 1))));
    return 1;
}

/* ---- Editing ---- */

static int add_piece(lua_State *L, perch_level *level, const perch_piece *piece) {
    perch_error error;
    bind_require(L, perch_level_add(level, piece, &error), &error);
    lua_pushinteger(L, (lua_Integer)perch_level_size(level));
    return 1;
}

static int level_add(lua_State *L) {
    perch_piece piece = check_piece(L, 2);
    return add_piece(L, bind_check_level(L, 1), &piece);
}

static int level_drop(lua_State *L) {
    perch_piece piece = check_piece(L, 2);
    perch_level *level = bind_check_level(L, 1);
    piece.y = perch_level_drop(level, &piece);
    return add_piece(L, level, &piece);
}

static int level_set(lua_State *L) {
    size_t index = check_index(L, 2);
    perch_piece piece = perch_level_pieces(bind_check_level(L, 1))[index];
    luaL_checktype(L, 3, LUA_TTABLE);
    bind_read_piece(L, 3, &piece);
    perch_error error;
    bind_require(L, perch_level_set(bind_check_level(L, 1), index, &piece, &error), &error);
    return 0;
}

static int level_remove(lua_State *L) {
    level_get(L);
    perch_level_remove(bind_check_level(L, 1), check_index(L, 2));
    return 1;
}

static void read_birds(lua_State *L, int list, int level) {
    size_t count = bind_list_size(L, list, "the birds");
    perch_bird *birds = bind_scratch(L, count, sizeof *birds);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, list, (lua_Integer)i + 1);
        birds[i] = (perch_bird)bind_choice(L, -1, "bird", perch_bird_names());
        lua_pop(L, 1);
    }
    perch_error error;
    bind_require(L, perch_level_set_birds(bind_check_level(L, level), birds, count, &error), &error);
}

static int level_set_birds(lua_State *L) {
    read_birds(L, 2, 1);
    return 0;
}

static void read_scene(lua_State *L, int table, int level) {
    perch_scene scene = perch_level_scene(bind_check_level(L, level));
    bind_read_options(L, table, scene_fields, &scene);
    perch_error error;
    bind_require(L, perch_level_set_scene(bind_check_level(L, level), &scene, &error), &error);
}

static int level_set_scene(lua_State *L) {
    read_scene(L, 2, 1);
    return 0;
}

static int level_set_attribute(lua_State *L) {
    const char *name = bind_check_text(L, 3), *value = luaL_opt(L, bind_check_text, 4, NULL);
    size_t index = check_index(L, 2);
    perch_error error;
    bind_require(L, perch_level_set_attribute(bind_check_level(L, 1), index, name, value, &error), &error);
    return 0;
}

/* ---- Geometry ---- */

static int level_bounds(lua_State *L) {
    filter wanted = check_filter(L, 2);
    const perch_level *level = bind_check_level(L, 1);
    perch_box all = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < perch_level_size(level); i++)
        if (matches(&wanted, &perch_level_pieces(level)[i]))
            all = perch_box_union(all, perch_piece_bounds(&perch_level_pieces(level)[i]));
    if (all.left <= all.right)
        return push_box(L, all);
    lua_pushnil(L);
    return 1;
}

static double check_tolerance(lua_State *L, int index) {
    double tolerance = luaL_opt(L, bind_check_finite, index, PERCH_TOUCH_TOLERANCE);
    luaL_argcheck(L, tolerance >= 0, index, "a tolerance cannot be negative");
    return tolerance;
}

typedef struct overlap_list {
    lua_State *L;
    const perch_context *context;
    double tolerance;
} overlap_list;

/* It is shown every pair of neighbours, however shallow, so that a pile of thousands can be interrupted. */
static void append_overlap(void *data, size_t first, size_t second, double depth) {
    const overlap_list *list = data;
    lua_State *L = list->L;
    if (perch_context_cancelled(list->context))
        luaL_error(L, "interrupted");
    if (depth <= list->tolerance)
        return;
    lua_createtable(L, 0, 3);
    bind_set_integer(L, "first", (lua_Integer)first + 1);
    bind_set_integer(L, "second", (lua_Integer)second + 1);
    bind_set_number(L, "depth", depth);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
}

static int level_overlaps(lua_State *L) {
    overlap_list list = {.L = L, .tolerance = check_tolerance(L, 2)};
    list.context = bind_context(L);
    lua_newtable(L);
    perch_level_overlaps(bind_check_level(L, 1), -INFINITY, append_overlap, &list);
    return 1;
}

static int level_collides(lua_State *L) {
    perch_piece piece = check_piece(L, 2);
    lua_pushboolean(L, perch_level_collides(bind_check_level(L, 1), &piece, check_tolerance(L, 3)));
    return 1;
}

static int piece_bounds(lua_State *L) {
    perch_piece piece = check_piece(L, 1);
    return push_box(L, perch_piece_bounds(&piece));
}

static int piece_outline(lua_State *L) {
    perch_piece piece = check_piece(L, 1);
    perch_outline outline = perch_piece_outline(&piece);
    lua_createtable(L, outline.count, 0);
    for (int i = 0; i < outline.count; i++) {
        lua_createtable(L, 0, 2);
        bind_set_number(L, "x", outline.points[i].x);
        bind_set_number(L, "y", outline.points[i].y);
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

/* ---- Making, reading and writing ---- */

static int level_new(lua_State *L) {
    static const bind_field fields[] = {OTHER_FIELD(pieces), OTHER_FIELD(birds), OTHER_FIELD(scene),
                                        END_OF_FIELDS};
    lua_settop(L, 1);
    bind_read_options(L, 1, fields, NULL);
    perch_level **level = bind_new_level(L);
    *level = bind_allocated(L, perch_level_new());
    bind_option(L, 1, "scene");
    read_scene(L, 3, 2);
    if (bind_option(L, 1, "birds") != LUA_TNIL)
        read_birds(L, 4, 2);
    if (bind_option(L, 3, "slingshot_x") == LUA_TNIL)
        perch_level_seat_birds(bind_check_level(L, 2));
    size_t count = bind_option(L, 1, "pieces") == LUA_TNIL ? 0 : bind_list_size(L, -1, "the pieces");
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, -1, (lua_Integer)i + 1);
        perch_piece piece = check_piece(L, -1);
        lua_pop(L, 1 + add_piece(L, *level, &piece));
    }
    lua_settop(L, 2);
    return 1;
}

static int level_copy(lua_State *L) {
    bind_check_level(L, 1);
    perch_level **copy = bind_new_level(L);
    *copy = bind_allocated(L, perch_level_copy(bind_check_level(L, 1)));
    return 1;
}

static int level_load(lua_State *L) {
    const char *path = bind_check_text(L, 1);
    perch_error error;
    return perch_level_load(path, bind_new_level(L), &error) == PERCH_OK ? 1 : bind_fail(L, &error);
}

static int level_parse(lua_State *L) {
    size_t size;
    const char *bytes = luaL_checklstring(L, 1, &size), *name = luaL_optstring(L, 2, "level");
    perch_error error;
    perch_status status = perch_level_parse(bytes, size, name, bind_new_level(L), &error);
    return status == PERCH_OK ? 1 : bind_fail(L, &error);
}

static int level_save(lua_State *L) {
    const char *path = bind_check_text(L, 2);
    perch_error error;
    if (perch_level_save(bind_check_level(L, 1), path, &error) != PERCH_OK)
        return bind_fail(L, &error);
    if (perch_level_check_loadable(bind_check_level(L, 1), &error) != PERCH_OK)
        bind_warn(L, lua_pushfstring(L, "%s is saved, but %s", path, error.message));
    lua_pushboolean(L, true);
    return 1;
}

static int level_xml(lua_State *L) {
    perch_buffer *xml = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_level_to_xml(bind_check_level(L, 1), xml, &error), &error);
    bind_push_buffer(L, xml);
    return 1;
}

static void pack(lua_State *L, const void *level) {
    perch_buffer *bytes = bind_new_buffer(L);
    perch_error error;
    bind_require(L, perch_level_pack(level, bytes, &error), &error);
    bind_push_buffer(L, bytes);
}

static void unpack(lua_State *L, const char *bytes, size_t size) {
    perch_error error;
    bind_require(L, perch_level_unpack(bytes, size, bind_new_level(L), &error), &error);
}

static void destroy(void *level) {
    perch_level_free(level);
}

static void describe(lua_State *L, const void *level) {
    lua_pushfstring(L, "perch.Level (%d blocks, %d pigs, %d TNT, %d platforms, %d birds)",
                    (int)perch_level_count(level, PERCH_KIND_BLOCK),
                    (int)perch_level_count(level, PERCH_KIND_PIG),
                    (int)perch_level_count(level, PERCH_KIND_TNT),
                    (int)perch_level_count(level, PERCH_KIND_PLATFORM), (int)perch_level_bird_count(level));
}

static const luaL_Reg methods[] = {{"count", level_count},
                                   {"get", level_get},
                                   {"pieces", level_pieces},
                                   {"birds", level_birds},
                                   {"scene", level_scene},
                                   {"attribute", level_attribute},
                                   {"warnings", level_warnings},
                                   {"add", level_add},
                                   {"drop", level_drop},
                                   {"set", level_set},
                                   {"remove", level_remove},
                                   {"set_birds", level_set_birds},
                                   {"set_scene", level_set_scene},
                                   {"set_attribute", level_set_attribute},
                                   {"bounds", level_bounds},
                                   {"overlaps", level_overlaps},
                                   {"collides", level_collides},
                                   {"copy", level_copy},
                                   {"save", level_save},
                                   {"xml", level_xml},
                                   {NULL, NULL}};

static const luaL_Reg metamethods[] = {{"__len", level_size}, {NULL, NULL}};

const bind_type bind_level = {.name = "perch.Level",
                              .module = "perch.level",
                              .methods = methods,
                              .metamethods = metamethods,
                              .destroy = destroy,
                              .describe = describe,
                              .pack = pack,
                              .unpack = unpack};

BIND_MODULE(level) {
    static const luaL_Reg functions[] = {{"new", level_new},         {"load", level_load},
                                         {"parse", level_parse},     {"bounds", piece_bounds},
                                         {"outline", piece_outline}, {NULL, NULL}};
    bind_register(L, &bind_level);
    luaL_newlib(L, functions);
    bind_set_number(L, "ground", PERCH_GROUND_Y);
    bind_push_names(L, perch_type_names());
    lua_setfield(L, -2, "types");
    bind_push_names(L, perch_material_names());
    lua_setfield(L, -2, "materials");
    bind_push_names(L, perch_bird_names());
    lua_setfield(L, -2, "birds");
    return 1;
}
