/* The closed vocabulary of the "pieces" codec. docs/sentences.md says what each word means. */
#ifndef PERCH_SENTENCE_PIECE_WORDS_H
#define PERCH_SENTENCE_PIECE_WORDS_H

#include "perch/level.h"

#define PIECE_GRID 0.05     /* of axes, offsets and the tops of platforms */
#define FARTHEST_OFFSET 5.0 /* from an axis */
#define FINEST_CORRECTION 0.001

typedef enum piece_word_kind {
    /* Words that hold a number. */
    SAY_WIDE, /* begins a structure */
    SAY_TALL,
    SAY_AXIS,
    SAY_AXIS_FRACTION,
    SAY_TILT,
    SAY_LENGTH,
    SAY_THICKNESS,
    SAY_TOP,
    SAY_TOP_FRACTION,
    SAY_AT,

    /* Words that are names. */
    SAY_SHAPE,
    SAY_MATERIALS,
    SAY_GROUNDED,
    SAY_LEFT,
    SAY_RIGHT,
    SAY_AGAIN,

    /* Corrections. */
    SAY_NEXT,
    SAY_FIX,
    SAY_AMOUNT,
    SAY_MAKE
} piece_word_kind;

/* What an amount is added to. */
typedef enum fixed_field {
    FIX_X,
    FIX_Y,
    FIX_ROTATION,
    FIX_SCALE_X,
    FIX_SCALE_Y,
    FIX_WIDTH, /* this and the rest are of the scene */
    FIX_CAMERA_X,
    FIX_CAMERA_Y,
    FIX_CAMERA_MIN_WIDTH,
    FIX_CAMERA_MAX_WIDTH,
    FIX_SLINGSHOT_X,
    FIX_SLINGSHOT_Y,
    FIX_FIELD_COUNT
} fixed_field;

typedef struct piece_word {
    piece_word_kind kind;
    double value; /* its number, or a shape's rotation */
    int choice;   /* a type, a material, a field, or a bit for each material */
} piece_word;

bool piece_word_parse(const char *text, piece_word *meaning);

/* Appends the word and a line feed. */
void piece_word_write(perch_buffer *text, piece_word meaning);

/* Appends every word. */
void piece_words_list(perch_buffer *text);

/* The nearest number for which a kind has a word. */
double piece_word_nearest(piece_word_kind kind, double value);

/* Appends amounts that add up to the value, to the finest correction. */
void piece_words_write_amounts(perch_buffer *text, double value);

/* The turn after which a type looks the same, and that between two of its shape words. */
double piece_period(perch_type type);
double piece_turn_step(perch_type type);

/* The rotation of a piece's image in an upright mirror. */
double piece_mirrored_rotation(perch_type type, double rotation);

/* Triangles, circles, pigs and TNT, which rarely carry anything. */
static inline bool piece_is_loose(perch_type type) {
    return type >= PERCH_TRIANGLE && type != PERCH_PLATFORM;
}

#endif
