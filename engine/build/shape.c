/* Builds a shape. Annealing moves the bricks of a wall, evolution over several walls finds the heights of the
 * courses, and a simulation has the last word. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "build/builder.h"
#include "build/masonry.h"

enum {
    HEIGHTS = 8,
    FOUNDERS = 32,
    PARENTS = 4,
    CHILDREN = 8,
    GENERATIONS = 6,
    FINALISTS = 2,
    MOST_ROUNDS = 7
};

#define USUAL_WORK 3e5 /* on each wall in each generation */
#define MOST_EFFORT 1000
#define MORE_CAUTION 1.35     /* after each wall that falls */
#define WORTH_OF_MIRROR 0.015 /* of the shape's area: a symmetric wall looks designed */
#define LEAST_OVERLAP 0.4
#define USUAL_STROKE 0.55
#define LOWEST_TRIED 3.1
#define TOY_HEIGHT 4.0
#define USUAL_AREA 18.0
#define POOR_WORTH 0.715 /* of the area, which is an overlap of about 0.77 */

typedef struct race {
    perch_context *context;
    masonry jobs[HEIGHTS]; /* one for each height that is tried */
    int job_count;
    int parents; /* how many of the best walls breed in this generation */
    const perch_shape_options *options;
    wall *walls, *ranked[FOUNDERS];
} race;

perch_shape_options perch_shape_default_options(void) {
    return (perch_shape_options){.effort = 1, .rules = perch_default_rules()};
}

/* The height at which its strokes are as thick as blocks can follow, within the competition's stage. */
static double suitable_height(const perch_shape *shape) {
    double area = 0, perimeter = 0;
    for (int y = 0; y < shape->rows; y++) {
        for (int x = 0; x < shape->columns; x++) {
            const uint8_t *cell = &shape->cells[y * shape->columns + x];
            area += *cell != 0;
            /* A shape has as many edges that face right and down as left and up. */
            if (*cell)
                perimeter += 2 * ((x == 0 || !cell[-1]) + (y == 0 || !cell[-shape->columns]));
        }
    }
    double height = fmax(4.5, fmin(6.3, USUAL_STROKE * shape->rows * perimeter / (2 * area)));
    return fmin(height, (STAGE_RIGHT - STAGE_LEFT) * shape->rows / shape->columns / 1.2);
}

static void anneal(const race *r, wall *built, double heat, double share) {
    wall_fill(built);
    wall_prune(built);
    wall_anneal(built, heat, share * r->options->effort * USUAL_WORK);
}

static void found_wall(void *data, size_t index, int worker) {
    (void)worker;
    race *r = data;
    wall *built = r->ranked[index] = &r->walls[index];
    built->job = &r->jobs[index % r->job_count];
    built->random = perch_random_stream(r->options->seed, index);
    built->caution = 1;
    built->is_mirrored = built->job->is_symmetric && index < FOUNDERS - HEIGHTS;
    wall_plan(built);
    anneal(r, built, 0.05, 1);
}

static void breed_wall(void *data, size_t index, int worker) {
    (void)worker;
    race *r = data;
    wall_replan(r->ranked[PARENTS + index], r->ranked[index % r->parents]);
    anneal(r, r->ranked[PARENTS + index], 0.03, 1.5);
}

static void refine_wall(void *data, size_t index, int worker) {
    (void)worker;
    race *r = data;
    anneal(r, r->ranked[index], 0.01, 5);
}

static void steady_wall(void *data, size_t index, int worker) {
    (void)worker;
    race *r = data;
    r->ranked[index]->caution *= MORE_CAUTION;
    anneal(r, r->ranked[index], 0.025, 3);
}

/* Of two heights, one that makes a heap of blocks must fit better to win, and one that makes a toy wins only
 * where all the others fit badly. */
static double standing_of(const race *r, const wall *built) {
    const masonry *job = built->job;
    double share = built->worth / job->area + (built->is_mirrored ? WORTH_OF_MIRROR : 0);
    if (job->height < TOY_HEIGHT && r->jobs[0].height > job->height)
        return fmin(share - 0.02, POOR_WORTH + share / 25);
    return share - 0.002 * fmax(0, job->area - USUAL_AREA);
}

/* A child takes the place of its own parent only, so that several ways of holding the shape stay in play. */
static void promote_children(race *r) {
    for (int i = 0; i < CHILDREN; i++) {
        wall *child = r->ranked[PARENTS + i], *parent = r->ranked[i % r->parents];
        if (standing_of(r, child) > standing_of(r, parent)) {
            r->ranked[i % r->parents] = child;
            r->ranked[PARENTS + i] = parent;
        }
    }
}

static bool all_fit_badly(const race *r) {
    for (int i = 0; i < PARENTS; i++)
        if (standing_of(r, r->ranked[i]) > POOR_WORTH + 0.025)
            return false;
    return true;
}

static void rank_walls(race *r, int count) {
    for (int i = 1; i < count; i++) {
        wall *built = r->ranked[i];
        int place = i;
        for (; place > 0 && standing_of(r, r->ranked[place - 1]) < standing_of(r, built); place--)
            r->ranked[place] = r->ranked[place - 1];
        r->ranked[place] = built;
    }
}

/* A founder's worth says little of where its height can lead, so no two parents share one if they can help
 * it. */
static void spread_parents(race *r) {
    for (int place = 1, next = 1; place < PARENTS && next < FOUNDERS; next++) {
        wall *built = r->ranked[next];
        bool is_new = true;
        for (int i = 0; i < place; i++)
            is_new = is_new && r->ranked[i]->job->height != built->job->height;
        if (is_new) {
            r->ranked[next] = r->ranked[place];
            r->ranked[place++] = built;
        }
    }
}

/* Box2D 2.4 is the stiffer solver. With half its iterations it lets a slender structure sag as Box2D 3 does.
 */
static perch_status stands_on_any_solver(const race *r, const perch_level *level, bool *stands,
                                         perch_error *error) {
    perch_settle_options strict = perch_settle_default_options();
    strict.rules = r->options->rules;
    bool is_stiff = strstr(perch_solver_name(), "Box2D 2") != NULL;
    strict.limits = (perch_limits){.shift = is_stiff ? 0.08 : 0.14, .drop = is_stiff ? 0.08 : 0.2, .turn = 4};
    TRY(perch_stands_robustly(r->context, level, &strict, stands, error));
    if (!*stands || !is_stiff)
        return PERCH_OK;
    strict.rules.iterations = (strict.rules.iterations + 1) / 2;
    strict.limits.shift = 0.12;
    strict.limits.drop = 0.2;
    return perch_stands_robustly(r->context, level, &strict, stands, error);
}

/* A wall that falls is built again with more caution, which may let another win. If more fall, all are. */
static perch_status choose_wall(race *r, perch_level **level, perch_shape_fit *fit, perch_error *error) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        rank_walls(r, PARENTS);
        perch_level_free(*level);
        *level = perch_level_new();
        if (!*level)
            return FAIL_MEMORY(error);
        TRY(wall_write(r->ranked[0], r->options, *level, fit, error));
        if (fit->overlap < LEAST_OVERLAP)
            return FAIL(
                error, PERCH_ERROR_FAILED,
                "blocks that stand overlap the shape by only %d%%: its lines are open, or it is too thin "
                "or overhangs too far at this height",
                (int)(100 * fit->overlap));
        bool stands;
        TRY(stands_on_any_solver(r, *level, &stands, error));
        if (stands)
            return PERCH_OK;
        perch_parallel_for(r->context, round < 2 ? 1 : PARENTS, steady_wall, r);
    }
    return FAIL(error, PERCH_ERROR_FAILED, "%d structures in this shape all fell; try a lower height",
                MOST_ROUNDS);
}

static perch_status check_request(const perch_shape *shape, const perch_shape_options *options,
                                  perch_error *error) {
    bool is_filled = false;
    if (shape->columns > 0 && shape->rows > 0 && shape->columns <= PERCH_MAX_SHAPE_SIDE &&
        shape->rows <= PERCH_MAX_SHAPE_SIDE)
        for (int i = 0; i < shape->columns * shape->rows; i++)
            is_filled = is_filled || shape->cells[i];
    if (!is_filled)
        return FAIL(error, PERCH_ERROR_ARGUMENT,
                    "a shape needs a filled cell, and at most %d rows and columns", PERCH_MAX_SHAPE_SIDE);
    if (!(options->height >= 0 && options->height <= PERCH_MAX_SHAPE_HEIGHT))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "'height' must be from 0 to %d",
                    (int)PERCH_MAX_SHAPE_HEIGHT);
    if (!(options->effort >= 0 && options->effort <= MOST_EFFORT))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "'effort' must be from 0 to %d", MOST_EFFORT);
    double width = options->height * shape->columns / shape->rows;
    if (width > PERCH_MAX_SHAPE_WIDTH)
        return FAIL(error, PERCH_ERROR_FAILED,
                    "at this height the shape is %d units wide, and %d is the most", (int)ceil(width),
                    (int)PERCH_MAX_SHAPE_WIDTH);
    return perch_rules_check(&options->rules, error);
}

/* Coarse art fits best when each of its cells is as high as some blocks with their joints. */
static double snapped(double height, int rows) {
    static const double cells[] = {0.445, 0.675, 0.865, 1.1};
    for (size_t i = 0; i < COUNT_OF(cells); i++)
        if (fabs(height / rows / cells[i] - 1) < 0.08)
            return cells[i] * rows;
    return round(100 * height) / 100;
}

/* With no height given, several are tried, since blocks suit some far better than others. */
static perch_status open_jobs(race *r, const perch_shape *shape, perch_error *error) {
    static const double scales[HEIGHTS] = {0.9, 0.97, 1.05, 1.15, 1.28, 1.42, 0.5, 0.6};
    bool allowed[PERCH_BLOCK_TYPE_COUNT] = {false};
    for (int type = 0; type < PERCH_BLOCK_TYPE_COUNT; type++)
        for (int material = 0; material < PERCH_MATERIAL_COUNT; material++)
            allowed[type] = allowed[type] || !r->options->forbidden[type][material];
    double given = r->options->height, usual = given > 0 ? given : suitable_height(shape);
    double least = fmin(LOWEST_TRIED, usual);
    if (usual < PROP_WIDTH)
        return FAIL(error, PERCH_ERROR_FAILED, "the shape would be lower than a block");
    while (r->job_count < (given > 0 ? 1 : HEIGHTS)) {
        double height = given > 0 ? given : snapped(fmax(least, usual * scales[r->job_count]), shape->rows);
        masonry *job = &r->jobs[r->job_count++];
        if (!masonry_open(job, shape, height, allowed))
            return FAIL_MEMORY(error);
        job->context = r->context;
    }
    return PERCH_OK;
}

static perch_status run_race(race *r, const perch_shape *shape, perch_level **level, perch_shape_fit *fit,
                             perch_error *error) {
    perch_context *context = r->context;
    TRY(open_jobs(r, shape, error));
    perch_parallel_for(context, FOUNDERS, found_wall, r);
    if (perch_context_cancelled(context))
        return FAIL_CANCELLED(error);
    rank_walls(r, FOUNDERS);
    spread_parents(r);
    for (int generation = 0; generation < 2 * GENERATIONS; generation++) {
        if (generation >= GENERATIONS && !all_fit_badly(r))
            break;
        r->parents = generation < GENERATIONS + 1 ? PARENTS : FINALISTS;
        rank_walls(r, PARENTS);
        perch_parallel_for(context, CHILDREN, breed_wall, r);
        promote_children(r);
    }
    rank_walls(r, PARENTS);
    perch_parallel_for(context, FINALISTS, refine_wall, r);
    return perch_context_cancelled(context) ? FAIL_CANCELLED(error) : choose_wall(r, level, fit, error);
}

perch_status perch_shape_build(perch_context *context, const perch_shape *shape,
                               const perch_shape_options *options, perch_level **level, perch_shape_fit *fit,
                               perch_error *error) {
    *level = NULL;
    TRY(check_request(shape, options, error));
    race r = {.context = context, .options = options, .walls = calloc(FOUNDERS, sizeof *r.walls)};
    perch_shape_fit unwanted;
    perch_status status =
        r.walls ? run_race(&r, shape, level, fit ? fit : &unwanted, error) : FAIL_MEMORY(error);
    for (int i = 0; i < r.job_count; i++)
        masonry_free(&r.jobs[i]);
    free(r.walls);
    if (status != PERCH_OK) {
        perch_level_free(*level);
        *level = NULL;
    }
    return status;
}
