/* The attributes and elements that a level keeps without understanding them. */
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "level/level_private.h"

const char *extras_next(const char *name) {
    const char *value = name + strlen(name) + 1;
    return value + strlen(value) + 1;
}

const char *extras_get(const extras *from, const char *name) {
    for (const char *at = from->attributes; at && *at; at = extras_next(at))
        if (strcmp(at, name) == 0)
            return at + strlen(at) + 1;
    return NULL;
}

bool extras_set(extras *on, const char *name, const char *value) {
    if (!value && !extras_get(on, name))
        return true;
    perch_buffer list = {0};
    for (const char *at = on->attributes; at && *at; at = extras_next(at))
        if (strcmp(at, name) != 0)
            buffer_append(&list, at, (size_t)(extras_next(at) - at));
    if (value) {
        buffer_append(&list, name, strlen(name) + 1);
        buffer_append(&list, value, strlen(value) + 1);
    }
    if (buffer_finish(&list, NULL) != PERCH_OK)
        return false;
    free(on->attributes);
    on->attributes = list.data;
    return true;
}

bool extras_add_child(extras *on, const char *xml) {
    size_t had = on->children ? strlen(on->children) : 0, length = strlen(xml);
    char *grown = realloc(on->children, had + length + 1);
    if (!grown)
        return false;
    memcpy(grown + had, xml, length + 1);
    on->children = grown;
    return true;
}

bool extras_copy(extras *to, const extras *from) {
    *to = (extras){0};
    if (from->attributes) {
        const char *end = from->attributes;
        while (*end)
            end = extras_next(end);
        size_t size = (size_t)(end - from->attributes) + 1;
        to->attributes = malloc(size);
        if (!to->attributes)
            return false;
        memcpy(to->attributes, from->attributes, size);
    }
    return !from->children || extras_add_child(to, from->children);
}

void extras_free(extras *kept) {
    free(kept->attributes);
    free(kept->children);
    *kept = (extras){0};
}
