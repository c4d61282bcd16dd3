#include "sentence/raster.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "perch/geometry.h"
#include "sentence/paper.h"

/* Columns `left` up to `right`, and rows `bottom` up to `top`. */
typedef struct patch {
    int left, bottom, right, top;
} patch;

/* The cells of a piece that is centred on cell 0, 0. Halves round down, so neighbours share no cell. */
static patch footprint(const raster *cells, int type) {
    if (!cells->dense)
        return (patch){0, 0, 1, 1};
    const perch_piece piece = paper_piece(type, 0, 0);
    const perch_box box = perch_piece_bounds(&piece);
    const int across = (int)((box.right - box.left) / 2 / PAPER_STEP);
    const int up = (int)((box.top - box.bottom) / 2 / PAPER_STEP);
    return (patch){-across, -up, across, up};
}

static int within(int value, int most) {
    return value < 0 ? 0 : value > most ? most : value;
}

/* The part of a footprint that is on the raster, when it is centred on a cell. */
static patch placed(const raster *cells, patch shape, int cell) {
    const int column = cell % cells->columns, row = cell / cells->columns;
    return (patch){within(column + shape.left, cells->columns), within(row + shape.bottom, cells->rows),
                   within(column + shape.right, cells->columns), within(row + shape.top, cells->rows)};
}

void raster_draw(raster *cells, const perch_piece *piece) {
    const double column = round((piece->x - PAPER_LEFT) / PAPER_STEP);
    const double row = cells->rows > 1 ? round((piece->y - PERCH_GROUND_Y) / PAPER_STEP) : 0;
    if (column < 0 || column >= cells->columns || row < 0 || row >= cells->rows)
        return;
    const int type = paper_type_of(piece);
    const patch area = placed(cells, footprint(cells, type), (int)row * cells->columns + (int)column);
    for (int y = area.bottom; y < area.top; y++)
        memset(&cells->types[y * cells->columns + area.left], type, (size_t)(area.right - area.left));
}

/* The search for one type. A centre's score is the cells of its footprint that agree, less the others. */
typedef struct search {
    raster *cells;
    int type;
    patch shape;
    short scores[PERCH_IMAGE_CELLS];
} search;

/* Changes the score of every centre whose footprint holds a cell. */
static void vote(search *job, int cell, int change) {
    const patch shape = job->shape,
                mirrored = {1 - shape.right, 1 - shape.top, 1 - shape.left, 1 - shape.bottom};
    const patch centres = placed(job->cells, mirrored, cell);
    for (int y = centres.bottom; y < centres.top; y++) {
        for (int x = centres.left; x < centres.right; x++) {
            short *score = &job->scores[y * job->cells->columns + x];
            *score = (short)(*score + change);
        }
    }
}

static void score_centres(search *job) {
    const int count = job->cells->rows * job->cells->columns;
    for (int cell = 0; cell < count; cell++) {
        const patch area = placed(job->cells, job->shape, cell);
        job->scores[cell] = (short)((area.left - area.right) * (area.top - area.bottom));
    }
    for (int cell = 0; cell < count; cell++)
        if (job->cells->types[cell] == job->type)
            vote(job, cell, 2);
}

/* Of equals it takes the lowest and then the leftmost, which cuts a run of like pieces at their joints. */
static int best_centre(const search *job) {
    int best = 0;
    for (int cell = 1; cell < job->cells->rows * job->cells->columns; cell++)
        best = job->scores[cell] > job->scores[best] ? cell : best;
    return best;
}

static void erase(search *job, int centre) {
    const patch area = placed(job->cells, job->shape, centre);
    for (int y = area.bottom; y < area.top; y++) {
        for (int x = area.left; x < area.right; x++) {
            const int cell = y * job->cells->columns + x;
            if (job->cells->types[cell] == job->type) {
                job->cells->types[cell] = PAPER_SPACE;
                vote(job, cell, -2);
            }
        }
    }
}

perch_status raster_find(raster *cells, perch_level *level, perch_error *error) {
    search job = {.cells = cells};
    for (job.type = PAPER_SPACE + 1; job.type < PAPER_TYPES; job.type++) {
        if (!memchr(cells->types, job.type, (size_t)cells->rows * (size_t)cells->columns))
            continue;
        job.shape = footprint(cells, job.type);
        score_centres(&job);
        for (int centre = best_centre(&job); job.scores[centre] >= 0; centre = best_centre(&job)) {
            const int column = centre % cells->columns, row = centre / cells->columns;
            const perch_piece piece =
                paper_piece(job.type, PAPER_LEFT + column * PAPER_STEP, PERCH_GROUND_Y + row * PAPER_STEP);
            TRY(perch_level_add(level, &piece, error));
            erase(&job, centre);
        }
    }
    return PERCH_OK;
}
