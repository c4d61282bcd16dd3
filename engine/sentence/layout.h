/* A level on its way to words: its pieces snapped to a grid, and put in the order in which they drop. */
#ifndef PERCH_SENTENCE_LAYOUT_H
#define PERCH_SENTENCE_LAYOUT_H

#include "sentence/word.h"

typedef struct entry {
    perch_piece piece; /* as it will be encoded */
    perch_box box;     /* as it was in the level */
    bool is_terrain;   /* a platform with nothing movable under it, which can go in first */
    size_t index;      /* in the level */
    size_t structure;  /* entries with the same number share an axis */
    double structure_bottom, axis;
    size_t row; /* entries with the same number make one word */
} entry;

/* Each of these sorts the entries. With layout_structures left out, the level is one structure. */
void layout_structures(entry *entries, size_t count, double step);
bool layout_symmetries(entry *entries, size_t count); /* after layout_structures; false when out of memory */
void layout_sort(entry *entries, size_t count);       /* by structure, each from the bottom up */
void layout_rows(entry *entries, size_t count, perch_codec_kind kind);

#endif
