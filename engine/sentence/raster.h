/* Pieces drawn in cells, and found there again. Rows and images are both rasters. */
#ifndef PERCH_SENTENCE_RASTER_H
#define PERCH_SENTENCE_RASTER_H

#include "perch/cells.h"

/* Start from a size and `dense`, with every cell zero. In a raster of one row, heights play no part. */
typedef struct raster {
    int rows, columns;
    bool dense;
    unsigned char types[PERCH_IMAGE_CELLS]; /* from the ground up */
} raster;

void raster_draw(raster *cells, const perch_piece *piece);

/* Adds the pieces that the cells show to a level, in no useful order, and uses the cells up. A dense piece
 * needs half of its cells. */
perch_status raster_find(raster *cells, perch_level *level, perch_error *error);

#endif
