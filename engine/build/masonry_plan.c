/* The shape as areas, and the choice of the courses' heights. */
#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "build/edit.h"
#include "build/masonry.h"

/* A block outside the shape lowers the overlap by about this share of what one inside raises it. */
#define COST_OUTSIDE 0.8
#define COST_OF_BLOCK 0.006 /* an area, so that one large block beats two small ones */
#define SLICE 0.05
#define SYMMETRIC_SHARE 0.96

/* The blocks that fill each height exactly. SquareHole is a little lower than an upright RectFat. */
static const struct {
    int kind;
    perch_type type;
    int rotation;
} catalogue[] = {{0, PERCH_RECT_BIG, 0},     {0, PERCH_RECT_MEDIUM, 0},  {0, PERCH_RECT_SMALL, 0},
                 {0, PERCH_RECT_TINY, 0},    {0, PERCH_SQUARE_TINY, 90}, {1, PERCH_RECT_FAT, 0},
                 {1, PERCH_SQUARE_SMALL, 0}, {1, PERCH_RECT_TINY, 90},   {2, PERCH_RECT_FAT, 90},
                 {2, PERCH_RECT_SMALL, 90},  {3, PERCH_SQUARE_HOLE, 0}};

/* A place along one side of the grid: a cell, and how far into it. */
typedef struct grid_place {
    int cell;
    double share;
} grid_place;

static grid_place locate(double cells, int count) {
    if (cells >= count)
        return (grid_place){count - 1, 1};
    return cells > 0 ? (grid_place){(int)cells, cells - (int)cells} : (grid_place){0, 0};
}

/* The filled cells between two places across and below a place up, by interpolating the table of sums. */
static double cells_below(const masonry *job, grid_place left, grid_place right, grid_place up) {
    double sides[2];
    for (int i = 0; i < 2; i++) {
        const int *sums = &job->sums[(up.cell + i) * (job->columns + 1)];
        sides[i] = sums[right.cell] + right.share * (sums[right.cell + 1] - sums[right.cell]) -
                   sums[left.cell] - left.share * (sums[left.cell + 1] - sums[left.cell]);
    }
    return sides[0] + up.share * (sides[1] - sides[0]);
}

double masonry_inside(const masonry *job, perch_box box) {
    double scale = 1 / job->cell, middle = job->columns / 2.0;
    grid_place left = locate(box.left * scale + middle, job->columns);
    grid_place right = locate(box.right * scale + middle, job->columns);
    double cells = cells_below(job, left, right, locate(box.top * scale, job->rows)) -
                   cells_below(job, left, right, locate(box.bottom * scale, job->rows));
    return cells * job->cell * job->cell;
}

double masonry_worth(const masonry *job, perch_box box, int blocks) {
    double inside = masonry_inside(job, box);
    return inside - COST_OUTSIDE * (box_width(box) * box_height(box) - inside) - COST_OF_BLOCK * blocks;
}

static int find_runs(const masonry *job, double floor, double top, span runs[COURSE_MOST_RUNS]) {
    int count = 0, slices = (int)ceil(job->width / SLICE);
    double slice = job->width / slices;
    bool was_inside = false;
    for (int i = 0; i < slices; i++) {
        perch_box box = {i * slice - job->width / 2, floor, (i + 1) * slice - job->width / 2, top};
        bool is_inside = masonry_inside(job, box) > 0.46 * slice * (top - floor);
        if (is_inside && !was_inside && count < COURSE_MOST_RUNS)
            runs[count++].left = box.left;
        if (is_inside)
            runs[count - 1].right = box.right;
        was_inside = is_inside;
    }
    return count;
}

/* What is lost to the edges of the shape, to joints, and to widths that the blocks cannot make. Short blocks
 * also need more props than planks do, wherever there is nothing under them. */
static double misfit_of(const masonry *job, const course_kind *kind, double floor) {
    double top = floor + PERCH_REST_GAP + kind->height;
    double narrowest = kind->cuts[kind->count - 1].width + PERCH_REST_GAP, widest = kind->cuts[0].width;
    double misfit = masonry_inside(job, (perch_box){-job->width, floor, job->width, top});
    span runs[COURSE_MOST_RUNS];
    for (int i = find_runs(job, floor, top, runs); i-- > 0;) {
        perch_box box = {runs[i].left, floor + PERCH_REST_GAP, runs[i].right, top};
        double width = box_width(box);
        misfit -= masonry_worth(job, box, (int)ceil(width / widest));
        misfit += fabs(remainder(width, narrowest)) * kind->height * (kind->count == 1 ? 1 : 0.5);
        perch_box under = {box.left, floor - 0.2, box.right, floor};
        if (floor > 0.2 && widest < 1)
            misfit += 0.3 * fmax(0, width - masonry_inside(job, under) / 0.2 - 0.25);
    }
    return misfit;
}

static int steps_of(double height) {
    return (int)lround(height / PROP_STEP);
}

static void find_kinds(masonry *job, const bool *allowed) {
    for (size_t i = 0; i < COUNT_OF(catalogue); i++) {
        perch_piece piece = edit_piece(catalogue[i].type, catalogue[i].rotation, PERCH_WOOD);
        perch_box box = perch_piece_bounds(&piece);
        course_kind *kind = &job->kinds[catalogue[i].kind];
        kind->height = box_height(box);
        if (allowed[piece.type])
            kind->cuts[kind->count++] = (brick_cut){piece.type, catalogue[i].rotation, box_width(box)};
    }
}

/* Misfits are found at every few steps of height. */
enum { STEPS_A_MISFIT = 4 };

bool masonry_open(masonry *job, const perch_shape *shape, double height, const bool *allowed) {
    int columns = shape->columns, rows = shape->rows, mirrored = 0,
        heights = steps_of(height) / STEPS_A_MISFIT + 1;
    *job = (masonry){.columns = columns,
                     .rows = rows,
                     .sums = calloc((size_t)(columns + 1) * (rows + 1), sizeof *job->sums),
                     .cell = height / rows,
                     .width = height / rows * columns,
                     .height = height,
                     .misfits = calloc(heights, sizeof *job->misfits)};
    if (!job->sums || !job->misfits)
        return false;
    for (int y = 0; y < rows; y++) {
        const uint8_t *cells = &shape->cells[(rows - 1 - y) * columns];
        for (int x = 0, in_row = 0; x < columns; x++) {
            in_row += cells[x] != 0;
            mirrored += cells[x] && cells[columns - 1 - x];
            job->sums[(y + 1) * (columns + 1) + x + 1] = job->sums[y * (columns + 1) + x + 1] + in_row;
        }
    }
    int filled = job->sums[rows * (columns + 1) + columns];
    job->area = filled * job->cell * job->cell;
    job->is_symmetric = mirrored >= SYMMETRIC_SHARE * filled;
    find_kinds(job, allowed);
    prop_table_fill(&job->props, allowed);
    for (int i = 0; i < heights; i++)
        for (int kind = 0; kind < COURSE_KINDS; kind++)
            if (job->kinds[kind].count)
                job->misfits[i][kind] = misfit_of(job, &job->kinds[kind], i * STEPS_A_MISFIT * PROP_STEP);
    return true;
}

void masonry_free(masonry *job) {
    free(job->sums);
    free(job->misfits);
}

static double top_of(const wall *built) {
    if (built->count == 0)
        return 0;
    const course *last = &built->courses[built->count - 1];
    return steps_of(last->floor + last->kind->height + PERCH_REST_GAP) * PROP_STEP;
}

/* An empty one, on top. */
static course *add_course(wall *built, const course_kind *kind) {
    double floor = top_of(built);
    course *added = &built->courses[built->count++];
    added->kind = kind;
    added->floor = floor;
    added->run_count = find_runs(built->job, floor, top_of(built), added->runs);
    added->row.count = 0;
    return added;
}

/* By dynamic programming from the top: the least misfit from each height up. Each kind of course gets a
 * random handicap in each band of height, since the misfits cannot foresee what the loads will need. */
void wall_plan(wall *built) {
    const masonry *job = built->job;
    enum { BAND = 160, BANDS = PROP_STEPS / BAND + 1 };
    double least[PROP_STEPS], handicaps[BANDS][COURSE_KINDS];
    int8_t choices[PROP_STEPS];
    for (int kind = 0; kind < COURSE_KINDS; kind++) {
        double everywhere = perch_random_uniform(&built->random), area = job->area / job->height;
        for (int band = 0; band < BANDS; band++)
            handicaps[band][kind] =
                0.07 * area * job->kinds[kind].height * (everywhere + perch_random_uniform(&built->random));
    }
    int top = steps_of(job->height);
    for (int step = top; step-- > 0;) {
        least[step] =
            masonry_inside(job, (perch_box){-job->width, step * PROP_STEP, job->width, job->height});
        least[step] += COST_OF_WRONG_HEIGHT * job->area * (top - step) / top;
        choices[step] = -1;
        for (int kind = 0; kind < COURSE_KINDS; kind++) {
            int next = step + steps_of(job->kinds[kind].height + PERCH_REST_GAP);
            double misfit =
                job->misfits[step / STEPS_A_MISFIT][kind] + handicaps[step / BAND][kind] +
                (next < top ? least[next] : COST_OF_WRONG_HEIGHT * job->area * (next - top) / top);
            if (job->kinds[kind].count && misfit < least[step]) {
                least[step] = misfit;
                choices[step] = (int8_t)kind;
            }
        }
    }
    built->count = 0;
    for (int step = 0; step < top && choices[step] >= 0 && built->count < WALL_MOST_COURSES;) {
        add_course(built, &job->kinds[choices[step]]);
        step = steps_of(top_of(built));
    }
}

/* One of the kinds that fit in so much room, or NULL. */
static const course_kind *draw_kind(wall *built, double room) {
    static const double likelihoods[COURSE_KINDS] = {3, 3, 2, 1};
    double weights[COURSE_KINDS];
    for (int i = 0; i < COURSE_KINDS; i++)
        weights[i] = built->job->kinds[i].count && built->job->kinds[i].height < room ? likelihoods[i] : 0;
    size_t kind = perch_random_weighted(&built->random, weights, COURSE_KINDS);
    return kind < COURSE_KINDS ? &built->job->kinds[kind] : NULL;
}

void wall_replan(wall *built, const wall *parent) {
    built->job = parent->job;
    built->is_mirrored = parent->is_mirrored;
    built->caution = parent->caution;
    built->count = 0;
    int first = (int)perch_random_below(&built->random, parent->count + (parent->count == 0));
    int end = first + 1 + (int)perch_random_below(&built->random, 4);
    for (int i = 0; i <= parent->count; i++) {
        if (i >= first && i < end && i < parent->count)
            continue;
        double floor = i < parent->count ? parent->courses[i].floor : built->job->height;
        while (built->count < WALL_MOST_COURSES) {
            const course_kind *kind = draw_kind(built, floor - top_of(built) + 0.1);
            if (!kind)
                break;
            add_course(built, kind);
        }
        if (i < parent->count && built->count < WALL_MOST_COURSES)
            add_course(built, parent->courses[i].kind)->row = parent->courses[i].row;
    }
}
