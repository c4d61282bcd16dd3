/* What an assembly holds, for the files that take its words. */
#ifndef PERCH_SENTENCE_ASSEMBLY_H
#define PERCH_SENTENCE_ASSEMBLY_H

#include "sentence/stack.h"

enum { LONGEST_PAINT = 48, ROWS_REMEMBERED = 32, OFFSETS_REMEMBERED = 64 };

/* The offsets of the latest run of one shape that is not loose, which the word "again" repeats. */
typedef struct offset_list {
    double each[OFFSETS_REMEMBERED];
    size_t count;
} offset_list;

/* What the words of the "pieces" codec have said so far. */
typedef struct piece_state {
    size_t first;       /* the structure's first piece */
    double tall;        /* its stated height, or 0 */
    double base, floor; /* the bottoms of its first movable piece and its latest row, if it has one */
    bool has_base;

    bool has_shape, is_run_new, is_grounded;
    perch_type type;
    double rotation, length, thickness, top;
    int materials; /* a bit for each */
    int side;      /* -1 or 1, or 0 for both */
    offset_list run;

    size_t visited; /* by corrections */
    fixed_field field;
} piece_state;

struct perch_assembly {
    const perch_lexicon *lexicon;
    perch_guide guide;
    perch_rules rules;
    perch_level *level;
    stack pile;

    double axis;
    int pigs;
    const word *previous;

    perch_material paints[LONGEST_PAINT];
    size_t paint_count;
    const word *rows[ROWS_REMEMBERED];
    size_t row_count; /* since the last axis */

    piece_state said;

    perch_piece *placed; /* the pieces on offer */
    size_t placed_capacity;
};

/* Makes room for so many pieces on offer, if the level can take them. */
bool assembly_reserve(perch_assembly *assembly, size_t count);

/* Whether the guide lets the newest piece of the pile lie where it does, among the `earlier` ones. */
bool assembly_rests_well(perch_assembly *assembly, size_t earlier);

/* Adds the pieces on offer, which lie in the pile from `earlier` on, unless balance or the mask forbids. */
bool assembly_commit(perch_assembly *assembly, size_t earlier);

bool assembly_offer_piece_word(perch_assembly *assembly, piece_word offered);
bool assembly_correct(perch_assembly *assembly, piece_word offered);

#endif
