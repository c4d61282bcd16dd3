/* The grid of Tanabe et al., and its 61 types as characters. */
#ifndef PERCH_SENTENCE_PAPER_H
#define PERCH_SENTENCE_PAPER_H

#include "perch/level.h"

enum { PAPER_COLUMNS = 94, PAPER_ROWS = 30, PAPER_TYPES = 61, PAPER_SPACE = 0 };

#define PAPER_LEFT (-0.7) /* so that the columns span the paper's corpus */
#define PAPER_STEP 0.1

/* The type that is nearest to a piece. It is never the space. */
int paper_type_of(const perch_piece *piece);

perch_piece paper_piece(int type, double x, double y);

#endif
