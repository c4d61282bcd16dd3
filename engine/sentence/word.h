/* Words, as text and as what they mean. */
#ifndef PERCH_SENTENCE_WORD_H
#define PERCH_SENTENCE_WORD_H

#include "perch/geometry.h"
#include "perch/sentence.h"
#include "sentence/piece_words.h"

enum { WORD_MOST_PAINTS = 3 };

typedef enum word_kind {
    WORD_PIECES, /* "RectBig:wood@1.5 Platform@3,-2" */
    WORD_AXIS,   /* "axis@3.25": later x count from here */
    WORD_PAINT,  /* "paint:wsi": the materials of blocks that name none, taken in turn along each row */
    WORD_SCENE,  /* "scene:2,0,2,20,30,-8,-2.5" */
    WORD_CLOSED  /* one of the "pieces" codec */
} word_kind;

typedef struct span {
    double left, right;
} span;

/* A piece's outline with what dropping and statics ask of it, all relative to the piece's origin. */
typedef struct profile {
    perch_outline outline;
    perch_box box;
    span foot, head; /* the level parts of its bottom and top */
    perch_point centre;
    double area;
    bool is_box; /* it fills its bounds */
} profile;

typedef struct word_item {
    profile shape;
    bool has_material, has_height;
} word_item;

typedef struct word {
    word_kind kind;
    size_t first, count; /* of the lexicon's pieces and items, or the count of paints */
    double axis;
    perch_material paints[WORD_MOST_PAINTS];
    perch_scene scene;
    piece_word closed;
} word;

struct perch_lexicon {
    word *words;
    perch_piece *pieces;
    word_item *items;
    size_t size, piece_count, piece_capacity, item_capacity;
    perch_scene scene;              /* in which its levels begin, unless its width is 0 */
    bool is_bare[PERCH_TYPE_COUNT]; /* the guide puts nothing on these */
};

profile profile_of(const perch_piece *piece);

/* Each appends text with no separator. */
void word_write_piece(perch_buffer *text, const perch_piece *piece, bool with_material, bool with_height);
void word_write_axis(perch_buffer *text, double axis);
void word_write_paint(perch_buffer *text, const perch_material *paints, size_t count);
void word_write_scene(perch_buffer *text, const perch_scene *scene);

#endif
