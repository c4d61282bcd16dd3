/* What every binding shares: objects, option tables, arrays and errors.
 *
 * Any Lua call may raise an error and never return. So a binding makes the userdata first and takes the
 * resource second, and keeps temporary arrays in bind_scratch; then nothing leaks. */
#ifndef PERCH_BIND_H
#define PERCH_BIND_H

#include <lauxlib.h>
#include <lua.h>

#include "perch/context.h"
#include "perch/level.h"
#include "perch/random.h"

/* Declares and begins the function that `require` finds: BIND_MODULE(core_vae) is "perch.core.vae". */
#define BIND_MODULE(name)                                                                                    \
    PERCH_API int luaopen_perch_##name(lua_State *L);                                                        \
    int luaopen_perch_##name(lua_State *L)

/* ---- Objects (object.c) ---- */

typedef struct bind_type {
    const char *name;   /* "perch.Level" */
    const char *module; /* the module whose loading registers it */
    const luaL_Reg *methods, *metamethods;
    void (*destroy)(void *object);
    void (*describe)(lua_State *L, const void *object); /* pushes a string; optional */

    /* Optional. With these an object can go to a worker or into a checkpoint. Each pushes one value. */
    void (*pack)(lua_State *L, const void *object);
    void (*unpack)(lua_State *L, const char *bytes, size_t size);
} bind_type;

/* Gives the type its metatable: __gc, __close, close, __tostring, and __pack, __unpack and __module. */
void bind_register(lua_State *L, const bind_type *type);

/* Pushes an empty object, and returns the slot in which to put the resource that it will own. */
void **bind_new(lua_State *L, const bind_type *type);

/* The object at `index`. Both raise an error if it is closed or busy; bind_test gives NULL for other types.
 */
void *bind_check(lua_State *L, int index, const bind_type *type);
void *bind_test(lua_State *L, int index, const bind_type *type);

/* Marks an object while the engine works on it and calls back into Lua, so that it cannot be touched. */
void bind_set_busy(lua_State *L, int index, bool busy);

/* Pushes zeroed memory that lives as long as it stays on the stack. */
void *bind_scratch(lua_State *L, size_t count, size_t size);

/* Pushes a buffer for the engine to fill, and bind_push_buffer then pushes its bytes and frees them. */
perch_buffer *bind_new_buffer(lua_State *L);
void bind_push_buffer(lua_State *L, perch_buffer *buffer);

/* ---- Option tables (options.c) ---- */

typedef enum bind_field_kind {
    BIND_BOOLEAN, /* bool */
    BIND_INTEGER, /* int, from low to high */
    BIND_NUMBER,  /* double, from low to high */
    BIND_SEED,    /* uint64_t, any integer */
    BIND_CHOICE,  /* an enum, given as one of `choices` */
    BIND_OTHER    /* a valid key that the caller reads itself */
} bind_field_kind;

/* Lists of fields end with a NULL name. */
typedef struct bind_field {
    const char *name;
    bind_field_kind kind;
    size_t offset;
    double low, high;
    const char *const *(*choices)(void);
} bind_field;

/* clang-format off */
#define BOOLEAN_FIELD(type, name) {#name, BIND_BOOLEAN, offsetof(type, name), 0, 0, NULL}
#define INTEGER_FIELD(type, name, low, high) {#name, BIND_INTEGER, offsetof(type, name), low, high, NULL}
#define NUMBER_FIELD(type, name, low, high) {#name, BIND_NUMBER, offsetof(type, name), low, high, NULL}
#define SEED_FIELD(type, name) {#name, BIND_SEED, offsetof(type, name), 0, 0, NULL}
#define CHOICE_FIELD(type, name, choices) {#name, BIND_CHOICE, offsetof(type, name), 0, 0, choices}
#define OTHER_FIELD(name) {#name, BIND_OTHER, 0, 0, 0, NULL}
#define END_OF_FIELDS {NULL, BIND_OTHER, 0, 0, 0, NULL}
/* clang-format on */

/* Overrides `options` from the table at `index`, which may be nil. A misspelt key is an error. */
void bind_read_options(lua_State *L, int index, const bind_field *fields, void *options);
void bind_push_options(lua_State *L, const bind_field *fields, const void *options);

/* Pushes one entry of a table that may be nil, ignoring metamethods, and returns its type. */
int bind_option(lua_State *L, int index, const char *name);

/* The place of the string at `index` in a list of names. Anything else is an error that names `what`. */
int bind_choice(lua_State *L, int index, const char *what, const char *const *names);

/* The number of edits between two words, ignoring case. */
size_t bind_edit_distance(const char *a, const char *b);

/* ---- Values and errors (values.c) ---- */

/* Returns `nil, message` for a bad file or an unmet request, and raises an error for anything else. */
int bind_fail(lua_State *L, const perch_error *error);

/* Raises an error unless the status is PERCH_OK. */
void bind_require(lua_State *L, perch_status status, const perch_error *error);

/* Gives a warning through perch.progress, as the Lua modules do. */
void bind_warn(lua_State *L, const char *message);

/* Raises an error if an allocation failed, and otherwise returns it. */
void *bind_allocated(lua_State *L, void *pointer);

/* A string without NUL bytes, fit to be a path or a name. */
const char *bind_check_text(lua_State *L, int index);
double bind_check_finite(lua_State *L, int index);
lua_Integer bind_check_range(lua_State *L, int index, lua_Integer low, lua_Integer high);

/* The length of the list at `index`, which must be a table; `what` names it in the error. */
size_t bind_list_size(lua_State *L, int index, const char *what);

/* Pushes scratch that points into a string, or into each string of a list, while that is unchanged. */
const perch_bytes *bind_check_parts(lua_State *L, int index, size_t *count);

/* Fills `numbers` from a list of exactly `count` finite numbers. */
void bind_read_numbers(lua_State *L, int index, const char *what, double *numbers, size_t count);
void bind_push_numbers(lua_State *L, const double *numbers, size_t count);
void bind_push_names(lua_State *L, const char *const *names);

/* Pushes a list of the lines of a text in which each ends with a newline. */
void bind_push_lines(lua_State *L, const char *text);

/* These set a field of the table on top of the stack. */
void bind_set_number(lua_State *L, const char *name, double value);
void bind_set_integer(lua_State *L, const char *name, lua_Integer value);
void bind_set_boolean(lua_State *L, const char *name, bool value);
void bind_set_string(lua_State *L, const char *name, const char *value);

/* ---- The state (state.c) ---- */

perch_context *bind_context(lua_State *L);

/* Makes a worker's new state use its parent's context, which must outlive it. */
void bind_share_context(lua_State *L, perch_context *context);

/* Pushes the prefix that this library was built or installed in. */
const char *bind_push_prefix(lua_State *L);

/* ---- Types that many modules take (random.c, level.c) ---- */

perch_random *bind_check_random(lua_State *L, int index);

extern const bind_type bind_level;
perch_level *bind_check_level(lua_State *L, int index);

/* Pushes scratch that holds the levels of a list. They stay alive as long as the list is unchanged. */
const perch_level **bind_check_levels(lua_State *L, int index, size_t *count);

/* Pushes an empty level object, and returns its slot. */
perch_level **bind_new_level(lua_State *L);

/* Pushes scratch and then a list of empty levels. Returns the scratch, which holds each level's slot. */
perch_level ***bind_new_levels(lua_State *L, size_t count);

/* Overrides `piece` from a table such as { type = "RectBig", x = 1 }. */
void bind_read_piece(lua_State *L, int index, perch_piece *piece);
void bind_push_piece(lua_State *L, const perch_piece *piece);

/* Marks the blocks that the `forbidden` list of the options at `index` names (forbidden.c). */
void bind_read_forbidden(lua_State *L, int index, bool forbidden[][PERCH_MATERIAL_COUNT]);

#endif
