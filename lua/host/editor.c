/* Line editing for the prompt, by libedit. */
#include <errno.h>
#include <histedit.h>
#include <locale.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "host.h"

enum { HISTORY_LINES = 1000, DEFAULT_COLUMNS = 80, DEFAULT_ROWS = 24 };
enum { PROMPT = 1, COMPLETER };

#define EDITOR "perch.Editor"

typedef struct editor {
    EditLine *line;
    History *history;
    lua_State *L; /* with the arguments of the read in progress */
} editor;

static editor *editor_of(EditLine *line) {
    void *self = NULL;
    el_get(line, EL_CLIENTDATA, &self);
    return self;
}

static const char *give_prompt(EditLine *line) {
    return lua_tostring(editor_of(line)->L, PROMPT);
}

static int call_completer(lua_State *L) {
    const LineInfo *text = lua_touserdata(L, 2);
    lua_settop(L, 1);
    lua_pushlstring(L, text->buffer, (size_t)(text->cursor - text->buffer));
    lua_call(L, 1, 2);
    return 2;
}

/* The completer is given the text before the cursor, and gives what to insert and a list to show. */
static unsigned char complete(EditLine *line, int key) {
    (void)key;
    lua_State *L = editor_of(line)->L;
    unsigned char outcome = CC_ERROR;
    lua_pushcfunction(L, call_completer);
    lua_pushvalue(L, COMPLETER);
    lua_pushlightuserdata(L, (void *)el_line(line));
    if (lua_pcall(L, 2, 2, 0) == LUA_OK) {
        if (lua_type(L, -2) == LUA_TSTRING && el_insertstr(line, lua_tostring(L, -2)) == 0)
            outcome = CC_REFRESH;
        if (lua_type(L, -1) == LUA_TSTRING) {
            printf("\n%s\n", lua_tostring(L, -1));
            outcome = CC_REDISPLAY;
        }
    }
    lua_settop(L, COMPLETER);
    return outcome;
}

static int close_editor(lua_State *L) {
    editor *self = lua_touserdata(L, 1);
    if (self->line)
        el_end(self->line);
    if (self->history)
        history_end(self->history);
    return 0;
}

static void on_interrupt(int signal_number) {
    (void)signal_number; /* it only has to end the read */
}

static void configure(editor *self) {
    HistEvent event;
    history(self->history, &event, H_SETSIZE, HISTORY_LINES);
    history(self->history, &event, H_SETUNIQUE, 1);
    el_set(self->line, EL_CLIENTDATA, self);
    el_set(self->line, EL_EDITOR, "emacs");
    el_set(self->line, EL_SIGNAL, 1);
    el_set(self->line, EL_PROMPT, give_prompt);
    el_set(self->line, EL_HIST, history, self->history);
    el_set(self->line, EL_ADDFN, "complete", "Complete a name", complete);
    static const char *const keys[][2] = {
        {"^I", "complete"},           {"^R", "em-inc-search-prev"}, {"^W", "ed-delete-prev-word"},
        {"\\e[1~", "ed-move-to-beg"}, {"\\e[4~", "ed-move-to-end"}, {"\\e[3~", "ed-delete-next-char"},
        {"\\e[1;5C", "em-next-word"}, {"\\e[1;5D", "ed-prev-word"}};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        el_set(self->line, EL_BIND, keys[i][0], keys[i][1], NULL);
    el_source(self->line, NULL); /* the user's ~/.editrc */

    struct sigaction action = {.sa_handler = on_interrupt}, previous;
    if (sigaction(SIGINT, NULL, &previous) == 0 && previous.sa_handler == SIG_DFL)
        sigaction(SIGINT, &action, NULL);
}

/* The one editor, which starts when first needed and ends with the state. */
static editor *get_editor(lua_State *L) {
    int top = lua_gettop(L);
    if (lua_getfield(L, LUA_REGISTRYINDEX, EDITOR) == LUA_TNIL) {
        editor *self = memset(lua_newuserdatauv(L, sizeof *self, 0), 0, sizeof *self);
        lua_newtable(L);
        lua_pushcfunction(L, close_editor);
        lua_setfield(L, -2, "__gc");
        lua_setmetatable(L, -2);
        if (!setlocale(LC_CTYPE, "") || MB_CUR_MAX == 1) /* libedit drops what the locale cannot spell */
            setlocale(LC_CTYPE, "C.UTF-8");
        self->line = el_init("perch", stdin, stdout, stderr);
        self->history = history_init();
        if (!self->line || !self->history)
            luaL_error(L, "cannot start the line editor");
        configure(self);
        lua_pushvalue(L, -1);
        lua_setfield(L, LUA_REGISTRYINDEX, EDITOR);
    }
    editor *self = lua_touserdata(L, -1);
    lua_settop(L, top);
    return self;
}

int host_read_line(lua_State *L) {
    luaL_checkstring(L, PROMPT);
    lua_settop(L, COMPLETER);
    editor *self = get_editor(L);
    self->L = L;
    fflush(stdout);
    el_resize(self->line);
    int count;
    const char *text = el_gets(self->line, &count);
    bool interrupted = count < 0 && errno == EINTR;
    if (text && count > 0) {
        size_t length = strlen(text); /* a recalled entry may have line breaks inside it */
        lua_pushlstring(L, text, length > 0 && text[length - 1] == '\n' ? length - 1 : length);
        return 1;
    }
    el_reset(self->line);
    puts(interrupted ? "^C" : "");
    lua_pushboolean(L, false);
    return interrupted ? 1 : 0;
}

int host_history(lua_State *L) {
    static const char *const names[] = {"add", "load", "save", NULL};
    static const int actions[] = {H_ENTER, H_LOAD, H_SAVE};
    int action = actions[luaL_checkoption(L, 1, NULL, names)];
    const char *text = luaL_checkstring(L, 2);
    HistEvent event;
    history(get_editor(L)->history, &event, action, text);
    return 0;
}

int host_terminal_size(lua_State *L) {
    struct winsize size;
    bool known = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 && size.ws_row > 0;
    lua_pushinteger(L, known ? size.ws_col : DEFAULT_COLUMNS);
    lua_pushinteger(L, known ? size.ws_row : DEFAULT_ROWS);
    return 2;
}
