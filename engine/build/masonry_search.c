/* Simulated annealing over a wall's bricks. A move lays, shifts or removes one, and mends its course. */
#include <math.h>
#include <string.h>

#include "build/masonry.h"

#define JOINT (PERCH_REST_GAP - 1e-6)
#define OVERSHOOT 0.1      /* how far past the shape a gap may be filled */
#define COST_OF_STRAY 0.02 /* for a brick outside the shape, so that a straight prop beats a crooked pile */
#define COLDEST 0.002

typedef struct mason {
    wall *built;
    int level;
    course *laid; /* the course in hand */
    brick_row *row;
} mason;

static bool chance(const mason *m, double probability) {
    return perch_random_uniform(&m->built->random) < probability;
}

static int below(const mason *m, int bound) {
    return (int)perch_random_below(&m->built->random, bound);
}

static mason mason_at(wall *built, int level) {
    return (mason){built, level, &built->courses[level], &built->courses[level].row};
}

static void copy_row(brick_row *to, const brick_row *from) {
    to->count = from->count;
    memcpy(to->bricks, from->bricks, from->count * sizeof *to->bricks);
}

static double worth_of(const brick_row *row) {
    double worth = 0;
    for (int i = 0; i < row->count; i++)
        worth += row->bricks[i].worth;
    return worth;
}

static brick brick_at(const mason *m, int cut, double left) {
    double bottom = m->laid->floor + PERCH_REST_GAP, right = left + m->laid->kind->cuts[cut].width;
    perch_box box = {left, bottom, right, bottom + m->laid->kind->height};
    m->built->work += 1;
    double worth = masonry_worth(m->built->job, box, 1);
    if (worth < -0.6 * (right - left) * m->laid->kind->height)
        worth -= COST_OF_STRAY;
    return (brick){.left = left, .right = right, .cut = cut, .worth = worth};
}

static void take_out(brick_row *row, int index) {
    memmove(&row->bricks[index], &row->bricks[index + 1], (--row->count - index) * sizeof *row->bricks);
}

/* Takes out whatever is in its way. Gives its index, or -1 if the course is full. */
static int lay(const mason *m, int cut, double left) {
    brick_row *row = m->row;
    brick fresh = brick_at(m, cut, left);
    int index = 0;
    while (index < row->count && row->bricks[index].right + JOINT <= fresh.left)
        index++;
    while (index < row->count && row->bricks[index].left - JOINT < fresh.right)
        take_out(row, index);
    if (row->count == COURSE_MOST_BRICKS)
        return -1;
    memmove(&row->bricks[index + 1], &row->bricks[index], (row->count++ - index) * sizeof *row->bricks);
    row->bricks[index] = fresh;
    return index;
}

/* Fills the shape within a free span, from one end and mostly with the widest bricks that fit. */
static void fill(const mason *m, span free, bool from_left) {
    const course_kind *kind = m->laid->kind;
    for (const span *run = m->laid->runs; run < m->laid->runs + m->laid->run_count; run++) {
        double left = fmax(free.left, run->left - (from_left ? 0 : OVERSHOOT));
        double right = fmin(free.right, run->right + (from_left ? OVERSHOOT : 0));
        for (int cut = 0; cut < kind->count;) {
            double width = kind->cuts[cut].width;
            if (width > right - left || (cut + 1 < kind->count && chance(m, 0.15))) {
                cut++;
                continue;
            }
            lay(m, cut, from_left ? left : right - width);
            left += from_left ? width + PERCH_REST_GAP : 0;
            right -= from_left ? 0 : width + PERCH_REST_GAP;
        }
    }
}

/* Between the brick at `index` and the one before it. */
static span gap_before(const brick_row *row, int index) {
    return (span){index > 0 ? row->bricks[index - 1].right + PERCH_REST_GAP : -INFINITY,
                  index < row->count ? row->bricks[index].left - PERCH_REST_GAP : INFINITY};
}

/* Makes the right half the image of the left. A brick across the middle is centred. */
static void mirror(const mason *m) {
    brick_row *row = m->row;
    int half = 0;
    while (half < row->count && 2 * row->bricks[half].right + JOINT <= 0)
        half++;
    const brick *next = &row->bricks[half];
    int middle = half < row->count && next->left < -0.2 * (next->right - next->left) ? next->cut : -1;
    row->count = half;
    for (int i = half; i-- > 0;)
        lay(m, row->bricks[i].cut, -row->bricks[i].right);
    if (middle >= 0)
        lay(m, middle, -m->laid->kind->cuts[middle].width / 2);
}

/* Flush with an end of the shape or of a brick nearby, centred on one, or anywhere near. */
static double pick_left(const mason *m, double width) {
    int level = m->level + below(m, 3) - 1;
    const course *guide = level >= 0 && level < m->built->count ? &m->built->courses[level] : m->laid;
    span around = {-m->built->job->width / 2, m->built->job->width / 2};
    if (guide->row.count && chance(m, 0.6)) {
        const brick *other = &guide->row.bricks[below(m, guide->row.count)];
        around = (span){other->left, other->right};
    } else if (guide->run_count) {
        around = guide->runs[below(m, guide->run_count)];
    }
    double choices[] = {around.left,
                        around.right - width,
                        (around.left + around.right - width) / 2,
                        around.right + PERCH_REST_GAP,
                        around.left - PERCH_REST_GAP - width,
                        perch_random_between(&m->built->random, around.left - width, around.right)};
    int way = below(m, 9);
    return choices[way < 6 ? way : way == 6 ? 5 : way - 7];
}

static void lay_anywhere(const mason *m) {
    int cut = below(m, m->laid->kind->count);
    double width = m->laid->kind->cuts[cut].width, left = pick_left(m, width);
    if (m->built->is_mirrored && left + width / 2 > 0)
        left = -left - width;
    int index = lay(m, cut, left);
    if (index < 0 || chance(m, 0.25))
        return;
    span before = gap_before(m->row, index), after = gap_before(m->row, index + 1);
    /* Gaps that were there before, far from this brick, are there for a reason. */
    fill(m, (span){after.left, fmin(after.right, after.left + 2.1)}, chance(m, 0.5));
    fill(m, (span){fmax(before.left, before.right - 2.1), before.right}, chance(m, 0.5));
}

/* It pushes its neighbours along. */
static void shift(const mason *m, int index) {
    brick *bricks = m->row->bricks;
    double distance = perch_random_normal(&m->built->random) * (chance(m, 0.5) ? 0.03 : 0.15);
    int side = distance > 0 ? 1 : -1;
    for (; index >= 0 && index < m->row->count && side * distance > 0; index += side) {
        span gap = gap_before(m->row, side > 0 ? index + 1 : index);
        double room = gap.right - gap.left + PERCH_REST_GAP;
        bricks[index] = brick_at(m, bricks[index].cut, bricks[index].left + distance);
        distance -= side * room;
    }
}

static void change_course(const mason *m) {
    int count = m->built->is_mirrored ? (m->row->count + 1) / 2 : m->row->count;
    int way = count ? below(m, 20) : 0;
    if (way < 10)
        lay_anywhere(m);
    else if (way < 18)
        shift(m, below(m, count));
    else
        take_out(m->row, below(m, count));
    if (m->built->is_mirrored)
        mirror(m);
}

void wall_fill(wall *built) {
    for (int level = 0; level < built->count; level++) {
        mason m = mason_at(built, level);
        for (brick *own = m.row->bricks; own < m.row->bricks + m.row->count; own++)
            *own = brick_at(&m, own->cut, own->left);
        if (m.row->count > 0)
            continue;
        fill(&m, (span){-INFINITY, INFINITY}, level % 2 == 0);
        if (built->is_mirrored)
            mirror(&m);
    }
}

static double worth_of_bricks(const wall *built) {
    double worth = 0;
    for (int level = 0; level < built->count; level++)
        worth += worth_of(&built->courses[level].row);
    return worth;
}

/* A wall that is wider or lower than its shape is out of proportion, however much of it it covers. */
static double cost_of_extent(const wall *built) {
    const masonry *job = built->job;
    double left = 0, right = 0, top = 0;
    for (const course *each = built->courses; each < built->courses + built->count; each++) {
        if (each->row.count == 0)
            continue;
        left = each->row.bricks[0].left < left ? each->row.bricks[0].left : left;
        double end = each->row.bricks[each->row.count - 1].right;
        right = end > right ? end : right;
        top = each->floor + PERCH_REST_GAP + each->kind->height;
    }
    double across = fabs(left + job->width / 2) + fabs(right - job->width / 2);
    return job->area * (across / job->width + COST_OF_WRONG_HEIGHT * fabs(top - job->height) / job->height);
}

void wall_prune(wall *built) {
    double props = wall_carry(built, -INFINITY);
    while (isinf(props)) {
        brick_row *row = &built->courses[built->failed_course].row;
        int twin = row->count - 1 - built->failed_brick;
        take_out(row, built->failed_brick);
        if (built->is_mirrored && twin != built->failed_brick)
            take_out(row, twin > built->failed_brick ? twin - 1 : twin);
        props = wall_carry(built, -INFINITY);
    }
    built->worth = worth_of_bricks(built) - cost_of_extent(built) + props;
}

void wall_anneal(wall *built, double heat, double work) {
    double start = built->work, bricks = worth_of_bricks(built);
    brick_row before;
    while (built->count > 0 && built->work < start + work && !perch_context_cancelled(built->job->context)) {
        double now = heat * pow(COLDEST / heat, (built->work - start) / work);
        double least = built->worth + now * log(1 - perch_random_uniform(&built->random));
        mason m = mason_at(built, (int)perch_random_below(&built->random, built->count));
        copy_row(&before, m.row);
        change_course(&m);
        double changed = bricks + worth_of(m.row) - worth_of(&before);
        double worth = changed - cost_of_extent(built);
        if (worth >= least)
            worth += wall_carry(built, least - worth);
        built->work += 5;
        if (worth >= least) {
            built->worth = worth;
            bricks = changed;
        } else {
            copy_row(m.row, &before);
        }
    }
    wall_carry(built, -INFINITY);
}
