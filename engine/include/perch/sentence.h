/* Levels as sentences of words, and back by dropping. docs/sentences.md gives the grammar of words. */
#ifndef PERCH_SENTENCE_H
#define PERCH_SENTENCE_H

#include "perch/physics.h"

typedef enum perch_codec_kind {
    PERCH_CODEC_ROWS,       /* a word is a row across the level, on a fine grid; terrain keeps its place */
    PERCH_CODEC_STRUCTURES, /* a word is a row of one structure, about its axis; materials are other words */
    PERCH_CODEC_PAPER,      /* Tanabe et al.: 94 columns, 30 rows, 61 types */
    PERCH_CODEC_PIECES      /* a closed vocabulary of shapes and offsets, which says any level */
} perch_codec_kind;

PERCH_API const char *const *perch_codec_names(void);

typedef struct perch_codec {
    perch_codec_kind kind;
    double step; /* of the grid in x; the paper's is always 0.1 */
    bool rough;  /* "pieces" leaves out the corrections that end its sentences, as a model does */
} perch_codec;

PERCH_API perch_codec perch_codec_default(void);

/* Gives the words, and what they fail to keep, one a line. `losses` may be NULL. */
PERCH_API perch_status perch_sentence_encode(const perch_level *level, const perch_codec *codec,
                                             perch_buffer *words, perch_buffer *losses, perch_error *error);

/* Gives every word that the codec can write, one a line, or none if there is no end to them. */
PERCH_API perch_status perch_codec_vocabulary(const perch_codec *codec, perch_buffer *words,
                                              perch_error *error);

/* Words, parsed once. Every word says what it means, so decoding needs no codec. */
typedef struct perch_lexicon perch_lexicon;

PERCH_API perch_status perch_lexicon_new(const char *const *words, size_t count, perch_lexicon **lexicon,
                                         perch_error *error);
PERCH_API void perch_lexicon_free(perch_lexicon *lexicon);
PERCH_API size_t perch_lexicon_size(const perch_lexicon *lexicon);

/* The pieces that a word places, with x as the word gives it. A word that names no whole piece gives
 * NULL, as all those of the "pieces" codec do. */
PERCH_API const perch_piece *perch_lexicon_pieces(const perch_lexicon *lexicon, size_t word, size_t *count);

/* Sees the level so far and the pieces of a word where they would lie. Returns whether they may. */
typedef bool perch_mask(void *data, const perch_level *level, const perch_piece *pieces, size_t count);

/* Which words an assembly accepts. The default accepts all. */
typedef struct perch_guide {
    bool supported; /* only pieces that would rest supported, inside the world, and on no pig or slope */
    double top;     /* with `supported`, the height that no piece may pass */
    int min_pigs, max_pigs;
    bool forbidden[PERCH_BLOCK_TYPE_COUNT][PERCH_MATERIAL_COUNT];
    perch_mask *mask; /* asked last, and may be NULL */
    void *mask_data;
    const perch_rules *rules; /* borrowed, for the masses; NULL means those of Science Birds */
} perch_guide;

PERCH_API perch_guide perch_guide_default(void);

/* A level being put together word by word. It borrows the lexicon. Returns NULL when out of memory. */
typedef struct perch_assembly perch_assembly;

PERCH_API perch_assembly *perch_assembly_new(const perch_lexicon *lexicon, const perch_guide *guide);
PERCH_API void perch_assembly_free(perch_assembly *assembly);

/* Adds the word if the guide allows it, and says whether it did. */
PERCH_API bool perch_assembly_offer(perch_assembly *assembly, size_t word);
PERCH_API bool perch_assembly_may_end(const perch_assembly *assembly);

/* A copy of the level so far. It has no birds: words do not hold them. */
PERCH_API perch_status perch_assembly_level(const perch_assembly *assembly, perch_level **level,
                                            perch_error *error);

#endif
