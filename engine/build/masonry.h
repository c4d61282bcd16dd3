/* Filling a shape as a mason would: in level courses, each of blocks of one height. Loads are passed down
 * from the top course, and a block that would tip gets a prop, so every wall stands and has a worth: the area
 * that it covers inside the shape, less most of what it covers outside. Annealing then finds the lintels,
 * corbels and counterweights that do without props.
 *
 * x is from the shape's middle, and y from its bottom. */
#ifndef PERCH_BUILD_MASONRY_H
#define PERCH_BUILD_MASONRY_H

#include "build/prop.h"
#include "perch/random.h"
#include "perch/shape.h"

enum { COURSE_KINDS = 4, KIND_MOST_CUTS = 5, COURSE_MOST_BRICKS = 96, COURSE_MOST_RUNS = 24 };
enum { WALL_MOST_COURSES = 56, WALL_MOST_PROPS = 96 };

#define COST_OF_WRONG_HEIGHT 0.7 /* each share of the height costs this many shares of the area */

/* A type of block, lying or on end. */
typedef struct brick_cut {
    perch_type type;
    int rotation;
    double width;
} brick_cut;

typedef struct course_kind {
    double height;
    brick_cut cuts[KIND_MOST_CUTS]; /* from the widest down */
    int count;
} course_kind;

/* What every wall for one shape shares. */
typedef struct masonry {
    const perch_context *context;
    int columns, rows;
    int *sums; /* the filled cells below and to the left of each corner */
    double cell, width, height, area;
    bool is_symmetric;
    course_kind kinds[COURSE_KINDS];
    prop_table props;
    double (*misfits)[COURSE_KINDS]; /* of a course at each step of height: the area that it must get wrong */
} masonry;

typedef struct brick {
    double left, right;
    int cut;
    double worth;
    double load, moment_x, moment_y;
} brick;

typedef struct brick_row {
    int count;
    brick bricks[COURSE_MOST_BRICKS]; /* from left to right */
} brick_row;

typedef struct span {
    double left, right;
} span;

typedef struct course {
    const course_kind *kind;
    double floor;                /* the top of the course below */
    span runs[COURSE_MOST_RUNS]; /* where it is mostly inside the shape */
    int run_count;
    brick_row row;
} course;

typedef struct wall_prop {
    double x;
    int foot, head; /* it stands on the floor of one course, and carries another */
    int steps;
    double worth; /* above 0, it is part of the shape */
    int bearer;   /* in the course below its foot */
} wall_prop;

typedef struct wall {
    const masonry *job;
    int count, prop_count;
    bool is_mirrored;
    double caution; /* scales the margins; 1 at first */
    double worth;
    double work; /* blocks visited so far, which stands for time and does not depend on the machine */
    int failed_course, failed_brick; /* after wall_carry: the brick that nothing could hold */
    perch_random random;
    wall_prop props[WALL_MOST_PROPS];
    course courses[WALL_MOST_COURSES];
} wall;

/* ---- The shape, and the heights of the courses (masonry_plan.c) ---- */

/* `allowed` is by block type. False when out of memory. Free it either way. */
bool masonry_open(masonry *job, const perch_shape *shape, double height, const bool *allowed);
void masonry_free(masonry *job);

/* The area of a box that is inside the shape. */
double masonry_inside(const masonry *job, perch_box box);

/* What a box that is made of so many blocks adds to a wall. */
double masonry_worth(const masonry *job, perch_box box, int blocks);

/* Gives a wall empty courses whose heights suit the shape, with some chance in the choice. */
void wall_plan(wall *built);

/* Gives a wall the courses of another, but for a few in a row, which are of other heights and empty. Bricks
 * keep their old worth. */
void wall_replan(wall *built, const wall *parent);

/* ---- Loads and props (masonry_loads.c) ---- */

/* Finds the props, and gives their worth, which is mostly below 0. Gives -INFINITY as soon as that is under
 * `least`, or if a brick cannot be held. */
double wall_carry(wall *built, double least);

/* ---- The search (masonry_search.c) ---- */

/* Fills the empty courses, and finds the worth of every brick. */
void wall_fill(wall *built);

/* Takes out bricks until the rest can be held, and sets the worth. */
void wall_prune(wall *built);

/* `heat` is the loss of area that it accepts readily at first. */
void wall_anneal(wall *built, double heat, double work);

/* ---- The result (masonry_level.c) ---- */

/* Adds its blocks to an empty level, in the middle of the stage. */
perch_status wall_write(wall *built, const perch_shape_options *options, perch_level *level,
                        perch_shape_fit *fit, perch_error *error);

#endif
