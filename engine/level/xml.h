/* What the parts of the level reader and writer share. */
#ifndef PERCH_LEVEL_XML_H
#define PERCH_LEVEL_XML_H

#include <libxml/tree.h>

#include "perch/level.h"

/* By perch_kind, ending with NULL. */
extern const char *const xml_piece_elements[];

/* The game has one kind of TNT and one of platform, whatever type a file gives them. */
static inline bool xml_game_reads_type(perch_kind kind) {
    return kind == PERCH_KIND_BLOCK || kind == PERCH_KIND_PIG;
}

/* Parses a level file as tools really write it. Any other fault is an error with its line. */
perch_status xml_parse_document(const char *bytes, size_t size, const char *name, xmlDoc **document,
                                perch_error *error);

#endif
