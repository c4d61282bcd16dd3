/* A level cut into runs: the pieces of one row that share a shape and an axis. */
#ifndef PERCH_SENTENCE_PIECE_RUNS_H
#define PERCH_SENTENCE_PIECE_RUNS_H

#include "sentence/layout.h"

/* What the words say of a run before they place it, all on their grids. */
typedef struct run_form {
    double axis, turn, tilt, length, top;
    double thickness; /* 0 for a hill, which reaches down to the ground */
    perch_type type;
} run_form;

typedef enum run_side { BOTH_SIDES, RIGHT_SIDE, LEFT_SIDE } run_side;

typedef struct run_member {
    entry item;
    run_form form;
    run_side side;
    double distance; /* from the axis */
    double offset;   /* as the words place it; the two halves of a pair follow one another, right first */
    bool begins_run;
} run_member;

/* The level's pieces in the order in which the words place them, to be freed. NULL when out of memory. */
run_member *piece_runs(const perch_level *level);

#endif
