/* Option tables to and from C structs, with errors that name the nearest valid word. */
#include <string.h>

#include "support/bind.h"

enum { LONGEST_COMPARED = 63 };

static bool alike(char a, char b) {
    return (a | 0x20) == (b | 0x20);
}

size_t bind_edit_distance(const char *a, const char *b) {
    size_t a_length = strnlen(a, LONGEST_COMPARED), b_length = strnlen(b, LONGEST_COMPARED);
    unsigned char edits[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                size_t changed = edits[i - 1][j - 1] + (size_t)!alike(a[i - 1], b[j - 1]);
                size_t skipped = 1U + (edits[i - 1][j] < edits[i][j - 1] ? edits[i - 1][j] : edits[i][j - 1]);
                best = changed < skipped ? changed : skipped;
            }
            bool swapped = i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]);
            if (swapped && edits[i - 2][j - 2] + 1U < best)
                best = edits[i - 2][j - 2] + 1U;
            edits[i][j] = (unsigned char)best;
        }
    }
    return edits[a_length][b_length];
}

static const char *nearer(const char *word, const char *best, const char *name) {
    return !best || bind_edit_distance(word, name) < bind_edit_distance(word, best) ? name : best;
}

int bind_choice(lua_State *L, int index, const char *what, const char *const *names) {
    if (lua_type(L, index) != LUA_TSTRING)
        return luaL_error(L, "%s must be a string such as '%s', not %s", what, names[0],
                          luaL_typename(L, index));
    const char *word = lua_tostring(L, index), *nearest = NULL;
    for (int i = 0; names[i]; i++)
        if (strcmp(names[i], word) == 0)
            return i;
    for (int i = 0; names[i]; i++)
        nearest = nearer(word, nearest, names[i]);
    return luaL_error(L, "unknown %s '%s'; did you mean '%s'?", what, word, nearest);
}

static const bind_field *find_field(lua_State *L, const bind_field *fields, int key) {
    if (lua_type(L, key) != LUA_TSTRING)
        luaL_error(L, "options go by name, as in { %s = ... }", fields->name);
    const char *word = lua_tostring(L, key), *nearest = NULL;
    for (const bind_field *field = fields; field->name; field++)
        if (strcmp(field->name, word) == 0)
            return field;
    for (const bind_field *field = fields; field->name; field++)
        nearest = nearer(word, nearest, field->name);
    luaL_error(L, "unknown option '%s'; did you mean '%s'?", word, nearest);
    return fields;
}

static void expect(lua_State *L, bool holds, const bind_field *field, const char *wanted) {
    if (!holds)
        luaL_error(L, "'%s' must be %s, not %s", field->name, wanted,
                   lua_type(L, -1) == LUA_TNUMBER ? lua_tostring(L, -1) : luaL_typename(L, -1));
}

static void check_range(lua_State *L, const bind_field *field) {
    double value = lua_tonumber(L, -1);
    if (value >= field->low && value <= field->high)
        return;
    const char *given = lua_tostring(L, -1);
    if (field->kind == BIND_INTEGER)
        luaL_error(L, "'%s' is %s; it must be from %I to %I", field->name, given, (lua_Integer)field->low,
                   (lua_Integer)field->high);
    luaL_error(L, "'%s' is %s; it must be from %f to %f", field->name, given, field->low, field->high);
}

/* Reads the value on top of the stack. */
static void read_field(lua_State *L, const bind_field *field, void *slot) {
    int whole = 0;
    bool number = lua_type(L, -1) == LUA_TNUMBER;
    lua_Integer integer = number ? lua_tointegerx(L, -1, &whole) : 0;
    switch (field->kind) {
    case BIND_BOOLEAN:
        expect(L, lua_isboolean(L, -1), field, "true or false");
        *(bool *)slot = lua_toboolean(L, -1);
        break;
    case BIND_INTEGER:
        expect(L, whole, field, "a whole number");
        check_range(L, field);
        *(int *)slot = (int)integer;
        break;
    case BIND_NUMBER:
        expect(L, number, field, "a number");
        check_range(L, field);
        *(double *)slot = lua_tonumber(L, -1);
        break;
    case BIND_SEED:
        expect(L, whole, field, "a whole number");
        *(uint64_t *)slot = (uint64_t)integer;
        break;
    case BIND_CHOICE:
        *(int *)slot = bind_choice(L, -1, field->name, field->choices());
        break;
    case BIND_OTHER:
        break;
    }
}

void bind_read_options(lua_State *L, int index, const bind_field *fields, void *options) {
    if (lua_isnoneornil(L, index))
        return;
    if (!lua_istable(L, index))
        luaL_error(L, "expected a table such as { %s = ... }, not %s", fields->name, luaL_typename(L, index));
    index = lua_absindex(L, index);
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        const bind_field *field = find_field(L, fields, -2);
        if (field->kind != BIND_OTHER)
            read_field(L, field, (char *)options + field->offset);
    }
}

void bind_push_options(lua_State *L, const bind_field *fields, const void *options) {
    lua_newtable(L);
    for (const bind_field *field = fields; field->name; field++) {
        const void *slot = (const char *)options + field->offset;
        if (field->kind == BIND_BOOLEAN)
            bind_set_boolean(L, field->name, *(const bool *)slot);
        else if (field->kind == BIND_INTEGER)
            bind_set_integer(L, field->name, *(const int *)slot);
        else if (field->kind == BIND_NUMBER)
            bind_set_number(L, field->name, *(const double *)slot);
        else if (field->kind == BIND_SEED)
            bind_set_integer(L, field->name, (lua_Integer)(*(const uint64_t *)slot));
        else if (field->kind == BIND_CHOICE)
            bind_set_string(L, field->name, field->choices()[*(const int *)slot]);
    }
}

int bind_option(lua_State *L, int index, const char *name) {
    if (!lua_istable(L, index)) {
        lua_pushnil(L);
        return LUA_TNIL;
    }
    index = lua_absindex(L, index);
    lua_pushstring(L, name);
    return lua_rawget(L, index);
}
