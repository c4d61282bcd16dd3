/* The inside of a level, shared with its reader and writer. */
#ifndef PERCH_LEVEL_PRIVATE_H
#define PERCH_LEVEL_PRIVATE_H

#include "perch/level.h"

/* What an element held beyond what the engine models. Both members are NULL for nearly all of them. */
typedef struct extras {
    char *attributes; /* name NUL value NUL, repeated, then an empty name */
    char *children;   /* XML text */
} extras;

typedef enum level_section {
    SECTION_LEVEL,
    SECTION_CAMERA,
    SECTION_BIRDS,
    SECTION_SLINGSHOT,
    SECTION_OBJECTS,
    SECTION_SCORE, /* forks read it between Camera and Birds, so it keeps that place */
    SECTION_COUNT
} level_section;

struct perch_level {
    perch_scene scene;
    extras sections[SECTION_COUNT];
    bool has_score;

    /* An unknown type or material is kept as the attribute of that name, and overrides its stand-in. */
    perch_piece *pieces;
    extras *piece_extras;
    size_t size, piece_capacity, extras_capacity;

    perch_bird *birds;
    extras *bird_extras;
    size_t bird_count;

    char *warnings;
};

const char *extras_get(const extras *from, const char *name);

/* A NULL value removes the attribute. These return false when out of memory. */
bool extras_set(extras *on, const char *name, const char *value);
bool extras_add_child(extras *on, const char *xml);
bool extras_copy(extras *to, const extras *from);
void extras_free(extras *kept);

/* The name after `name` in an attribute list; its value is name + strlen(name) + 1. */
const char *extras_next(const char *name);

#endif
