/* A MAP-Elites archive: a grid over some measures that remembers the lowest value in each cell.
 * It holds only numbers; the caller keeps each cell's solution. */
#ifndef PERCH_ARCHIVE_H
#define PERCH_ARCHIVE_H

#include "perch/base.h"

enum { PERCH_MAX_AXES = 8, PERCH_MAX_CELLS = 1 << 20 };

/* A cell includes its lower edge. Measures outside the range count in the cell at that end. */
typedef struct perch_axis {
    double low, high;
    size_t cells;
} perch_axis;

typedef struct perch_archive_options {
    /* Values at or above it are not kept, and each cell's threshold starts there. It may be infinite only
     * at a learning rate of 1. */
    double ceiling;

    /* How far a threshold moves towards a value that beats it: 1 in MAP-Elites, and less in CMA-MAE. */
    double learning_rate;
} perch_archive_options;

PERCH_API perch_archive_options perch_archive_default_options(void);

typedef struct perch_archive perch_archive;

PERCH_API perch_status perch_archive_new(const perch_axis *axes, size_t axis_count,
                                         const perch_archive_options *options, perch_archive **archive,
                                         perch_error *error);
PERCH_API void perch_archive_free(perch_archive *archive);

PERCH_API size_t perch_archive_axis_count(const perch_archive *archive);

/* One measure an axis. Cells count from 0, along the first axis fastest. */
PERCH_API size_t perch_archive_cell(const perch_archive *archive, const double *measures);

typedef struct perch_archive_outcome {
    size_t cell;
    double improvement; /* the cell's threshold minus the value */
    bool is_elite;      /* the value is the cell's lowest so far */
} perch_archive_outcome;

/* A value that is not finite changes nothing, and its improvement is NaN. */
PERCH_API perch_archive_outcome perch_archive_add(perch_archive *archive, const double *measures,
                                                  double value);

typedef struct perch_archive_summary {
    size_t cells, filled;
    double best, mean; /* of the elites; NaN while there are none */
    double score; /* the sum of how far each elite is below the ceiling, or below 0 if that is infinite */
} perch_archive_summary;

PERCH_API perch_archive_summary perch_archive_summarise(const perch_archive *archive);

PERCH_API perch_status perch_archive_pack(const perch_archive *archive, perch_buffer *bytes,
                                          perch_error *error);
PERCH_API perch_status perch_archive_unpack(const char *bytes, size_t size, perch_archive **archive,
                                            perch_error *error);

#endif
