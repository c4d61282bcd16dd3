/* A generator of tile levels that learns from a few examples of any sizes, in milliseconds.
 *
 * It lays a level out from patches of the examples, and then anneals it by copying smaller patches, until its
 * small windows of tiles occur about as often as theirs do. docs/tiles.md describes the method. */
#ifndef PERCH_PATTERNS_H
#define PERCH_PATTERNS_H

#include "perch/tiles.h"

enum {
    PERCH_PATTERNS_LATENT_SIZE = 48,
    PERCH_PATTERNS_MAX_CELLS = 1 << 22 /* of the examples in all, and of one new level */
};

typedef struct perch_patterns perch_patterns;

/* The examples are copied, and hold printable ASCII. Each symbol in `unique` goes in a new level once. */
PERCH_API perch_status perch_patterns_new(const perch_tiles *examples, size_t count, const char *unique,
                                          perch_patterns **model, perch_error *error);
PERCH_API void perch_patterns_free(perch_patterns *model);

/* The commonest tile off the examples' edges. */
PERCH_API char perch_patterns_background(const perch_patterns *model);

/* These last as long as the model. */
PERCH_API const char *perch_patterns_alphabet(const perch_patterns *model);
PERCH_API const perch_tiles *perch_patterns_examples(const perch_patterns *model, size_t *count);

/* The size of the example that a latent vector picks. */
PERCH_API void perch_patterns_size(const perch_patterns *model, const double *latent, int *rows,
                                   int *columns);

/* Fills rows x columns cells with the level of a latent vector, whose numbers are about standard normal. Any
 * number of threads may use one model. */
PERCH_API perch_status perch_patterns_decode(const perch_context *context, const perch_patterns *model,
                                             const double *latent, int rows, int columns, char *cells,
                                             perch_error *error);

/* What a mask says of a cell. */
enum { PERCH_CELL_KEEP = 'k', PERCH_CELL_MEND = 'm', PERCH_CELL_FRESH = 'f' };

/* How many of each tile a redrawn level aims for. */
typedef enum perch_tile_counts {
    PERCH_COUNTS_TYPICAL, /* as in the examples */
    PERCH_COUNTS_OWN,     /* as in the level before */
    PERCH_COUNTS_FREE     /* any, but for the unique tiles; nor are its parts joined up */
} perch_tile_counts;

/* Writes a level with part of it redrawn. The mask has a byte a cell: fresh cells are laid out anew, and
 * those and the cells to mend are annealed. */
PERCH_API perch_status perch_patterns_redraw(const perch_context *context, const perch_patterns *model,
                                             const perch_tiles *level, const char *mask,
                                             perch_tile_counts counts, uint64_t seed, char *cells,
                                             perch_error *error);

/* How a level departs from the examples. */
typedef struct perch_oddities {
    double unseen;  /* windows that no example has, scaled so that one stray tile gives about 1 */
    double unusual; /* about 1 for each tile too many or too few, and less among common tiles */
    int broken;     /* pairs of neighbours that the examples clearly avoid, as in half a pipe */
    int cut_off;    /* tiles that are walled off, if the examples wall none off */
} perch_oddities;

PERCH_API perch_status perch_patterns_judge(const perch_patterns *model, const perch_tiles *level,
                                            perch_oddities *oddities, perch_error *error);

/* The file holds the examples, and any text as `notes`. Loading fills a buffer, which the caller frees. */
PERCH_API perch_status perch_patterns_save(const perch_patterns *model, const char *notes, const char *path,
                                           perch_error *error);
PERCH_API perch_status perch_patterns_load(const char *path, perch_patterns **model, perch_buffer *notes,
                                           perch_error *error);

#endif
