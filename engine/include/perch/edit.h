/* Edits of any level. What rests on an edited piece comes to rest again, and an edit that would leave a piece
 * out of balance is not made. Pieces that an edit does not reach stay exactly as they are, with their extra
 * XML attributes, as do the birds and the scene. No edit takes the last block or the last pig. */
#ifndef PERCH_EDIT_H
#define PERCH_EDIT_H

#include "perch/geometry.h"
#include "perch/physics.h"
#include "perch/random.h"

typedef enum perch_edit {
    PERCH_EDIT_ADD, /* a block, or a mirrored pair */
    PERCH_EDIT_PIG,
    PERCH_EDIT_TNT,
    PERCH_EDIT_FRAME,    /* two posts and a beam, often around a pig */
    PERCH_EDIT_BRIDGE,   /* a beam across two tops of one height */
    PERCH_EDIT_REMOVE,   /* a piece, its row, all that it carries, or its whole part */
    PERCH_EDIT_NUDGE,    /* a piece moves with what it carries */
    PERCH_EDIT_MOVE,     /* a piece goes somewhere else */
    PERCH_EDIT_SHIFT,    /* a whole part moves sideways */
    PERCH_EDIT_SWAP,     /* a piece or its row gets another type, rotation or size */
    PERCH_EDIT_REPAINT,  /* a block, a row, a part or a zone gets one material */
    PERCH_EDIT_RAISE,    /* a part gains a row or a storey */
    PERCH_EDIT_WIDEN,    /* a part, or a column of it, gains a copy at its side */
    PERCH_EDIT_MIRROR,   /* a part is flipped, or one half becomes the image of the other */
    PERCH_EDIT_PLATFORM, /* a hill or a shelf, usually under something */
    PERCH_EDIT_SLOPE,
    PERCH_EDIT_GRAFT, /* a part of the donor, or the top of one */
    PERCH_EDIT_TIDY,  /* a piece that looks out of place is removed, centred, repainted or given a twin */
    PERCH_EDIT_COUNT
} perch_edit;

/* "add", "pig" and so on, in the order of the enum, ending with NULL. */
PERCH_API const char *const *perch_edit_names(void);

typedef struct perch_edit_options {
    int max_pieces;            /* movable ones */
    double left, right, top;   /* what an edit adds or moves stays within these */
    const perch_level *locked; /* a piece equal to one of these is never changed; may be NULL */
    const perch_level *donor;  /* for grafts; the level itself if NULL */
    perch_rules rules;
} perch_edit_options;

/* 150 pieces, in the field of the competition's scene. */
PERCH_API perch_edit_options perch_edit_default_options(void);

/* `applied` is false, and the level is as it was, when a few tries found no sound edit of this kind. */
PERCH_API perch_status perch_edit_apply(perch_level *level, perch_edit how, const perch_edit_options *options,
                                        perch_random *random, bool *applied, perch_error *error);

/* How far a level is from looking designed: 0 for a few sheltered pigs in symmetric structures of even
 * materials, and about 1 more for each piece that is loose, lopsided, missing or in excess. */
PERCH_API perch_status perch_edit_mess(const perch_level *level, double *mess, perch_error *error);

/* From 0 to 1: the share of the smaller level's movable pieces that the other has too, in the same shape at
 * the same height, wherever they stand and whatever their material. */
PERCH_API perch_status perch_edit_likeness(const perch_level *a, const perch_level *b, double *likeness,
                                           perch_error *error);

#endif
