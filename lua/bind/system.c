/* perch.system: the little of the operating system that scripts need and Lua lacks. */
#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "perch/file.h"
#include "support/bind.h"

enum { LARGEST_TEXT = 64 << 20 };

static int fail_path(lua_State *L, const char *path, const char *action) {
    const char *reason = strerror(errno);
    luaL_pushfail(L);
    lua_pushfstring(L, "%s: cannot %s: %s", path, action, reason);
    return 2;
}

static int system_jobs(lua_State *L) {
    if (!lua_isnoneornil(L, 1))
        perch_context_set_jobs(bind_context(L), (int)bind_check_range(L, 1, 0, PERCH_MAX_JOBS));
    lua_pushinteger(L, perch_context_jobs(bind_context(L)));
    return 1;
}

static int system_clock(lua_State *L) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    lua_pushnumber(L, (double)now.tv_sec + (double)now.tv_nsec * 1e-9);
    return 1;
}

static int system_is_terminal(lua_State *L) {
    static const char *const streams[] = {"stdin", "stdout", "stderr", NULL};
    lua_pushboolean(L, isatty(bind_choice(L, 1, "stream", streams)));
    return 1;
}

static int system_kind(lua_State *L) {
    struct stat facts;
    const char *path = bind_check_text(L, 1);
    if (stat(path, &facts) != 0)
        return fail_path(L, path, "read");
    lua_pushstring(L, S_ISDIR(facts.st_mode) ? "folder" : "file");
    return 1;
}

static void close_folder(void *folder) {
    closedir(folder);
}

static int system_list(lua_State *L) {
    static const bind_type folder_type = {.name = "perch.Folder", .destroy = close_folder};
    const char *path = bind_check_text(L, 1);
    void **folder = bind_new(L, &folder_type);
    lua_toclose(L, -1);
    *folder = opendir(path);
    if (!*folder)
        return fail_path(L, path, "list");
    lua_newtable(L);
    lua_Integer count = 0;
    for (const struct dirent *entry; (entry = readdir(*folder));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        lua_pushstring(L, entry->d_name);
        lua_rawseti(L, -2, ++count);
    }
    return 1;
}

static int system_make_folder(lua_State *L) {
    const char *path = bind_check_text(L, 1);
    size_t length = strlen(path);
    char *part = bind_scratch(L, length + 1, 1);
    for (size_t end = 1; end <= length; end++) {
        part[end - 1] = path[end - 1];
        if ((path[end] == '/' || !path[end]) && mkdir(part, 0777) != 0 && errno != EEXIST)
            return fail_path(L, path, "make the folder");
    }
    struct stat facts;
    errno = ENOTDIR;
    if (stat(path, &facts) != 0 || !S_ISDIR(facts.st_mode))
        return fail_path(L, path, "make the folder");
    lua_pushboolean(L, true);
    return 1;
}

static int system_read_text(lua_State *L) {
    const char *path = bind_check_text(L, 1);
    perch_buffer *text = bind_new_buffer(L);
    perch_error error;
    if (perch_file_read_text(path, LARGEST_TEXT, text, &error) != PERCH_OK)
        return bind_fail(L, &error);
    bind_push_buffer(L, text);
    return 1;
}

static int system_write(lua_State *L) {
    size_t count;
    const char *path = bind_check_text(L, 1);
    const perch_bytes *parts = bind_check_parts(L, 2, &count);
    perch_error error;
    if (perch_file_write_parts(path, parts, count, &error) != PERCH_OK)
        return bind_fail(L, &error);
    lua_pushboolean(L, true);
    return 1;
}

BIND_MODULE(system) {
    static const luaL_Reg functions[] = {
        {"jobs", system_jobs},           {"clock", system_clock}, {"is_terminal", system_is_terminal},
        {"kind", system_kind},           {"list", system_list},   {"make_folder", system_make_folder},
        {"read_text", system_read_text}, {"write", system_write}, {NULL, NULL}};
    luaL_newlib(L, functions);
    bind_set_string(L, "version", perch_version());
    bind_set_string(L, "instructions", perch_instruction_set());
    lua_pushfstring(L, "%s/share/perch", bind_push_prefix(L));
    lua_setfield(L, -3, "home");
    lua_pop(L, 1);
    return 1;
}
