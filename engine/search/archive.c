#include "perch/archive.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/number.h"

enum { FORMAT_VERSION = 1 };

typedef struct cell {
    double threshold, lowest;
} cell;

typedef struct shape {
    perch_archive_options options;
    size_t axis_count;
    perch_axis axes[PERCH_MAX_AXES];
} shape;

struct perch_archive {
    shape shape;
    size_t cell_count;
    cell cells[];
};

perch_archive_options perch_archive_default_options(void) {
    return (perch_archive_options){.ceiling = INFINITY, .learning_rate = 1};
}

static perch_status check_options(const perch_archive_options *options, perch_error *error) {
    if (!(options->learning_rate >= 0 && options->learning_rate <= 1))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the learning rate must be from 0 to 1");
    if (!isfinite(options->ceiling) && !(options->ceiling > 0 && options->learning_rate == 1))
        return FAIL(error, PERCH_ERROR_ARGUMENT,
                    "this archive needs a finite ceiling: the worst value that is worth keeping");
    return PERCH_OK;
}

static perch_status count_cells(const perch_axis *axes, size_t axis_count, size_t *count,
                                perch_error *error) {
    if (axis_count < 1 || axis_count > PERCH_MAX_AXES)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "an archive has from 1 to %d axes", PERCH_MAX_AXES);
    *count = 1;
    for (size_t i = 0; i < axis_count; i++) {
        if (!(axes[i].low < axes[i].high) || !isfinite(axes[i].high - axes[i].low))
            return FAIL(error, PERCH_ERROR_ARGUMENT, "axis %zu: low must be below high, and both finite",
                        i + 1);
        if (axes[i].cells < 1 || axes[i].cells > PERCH_MAX_CELLS / *count)
            return FAIL(error, PERCH_ERROR_ARGUMENT, "an archive has from 1 to %d cells in all",
                        PERCH_MAX_CELLS);
        *count *= axes[i].cells;
    }
    return PERCH_OK;
}

perch_status perch_archive_new(const perch_axis *axes, size_t axis_count,
                               const perch_archive_options *options, perch_archive **archive,
                               perch_error *error) {
    size_t count;
    *archive = NULL;
    TRY(check_options(options, error));
    TRY(count_cells(axes, axis_count, &count, error));
    perch_archive *made = calloc(1, sizeof *made + count * sizeof(cell));
    if (!made)
        return FAIL_MEMORY(error);
    made->shape = (shape){.options = *options, .axis_count = axis_count};
    memcpy(made->shape.axes, axes, axis_count * sizeof *axes);
    made->cell_count = count;
    for (size_t i = 0; i < count; i++)
        made->cells[i] = (cell){options->ceiling, options->ceiling};
    *archive = made;
    return PERCH_OK;
}

void perch_archive_free(perch_archive *archive) {
    free(archive);
}

size_t perch_archive_axis_count(const perch_archive *archive) {
    return archive->shape.axis_count;
}

size_t perch_archive_cell(const perch_archive *archive, const double *measures) {
    size_t index = 0;
    for (size_t i = archive->shape.axis_count; i-- > 0;) {
        const perch_axis *axis = &archive->shape.axes[i];
        double cell_width = (axis->high - axis->low) / (double)axis->cells;
        double place = number_whole_steps(axis->low, measures[i], cell_width);
        index = index * axis->cells + (size_t)fmin(fmax(place, 0), (double)(axis->cells - 1));
    }
    return index;
}

perch_archive_outcome perch_archive_add(perch_archive *archive, const double *measures, double value) {
    perch_archive_outcome outcome = {.cell = perch_archive_cell(archive, measures), .improvement = NAN};
    if (!isfinite(value))
        return outcome;
    cell *place = &archive->cells[outcome.cell];
    double rate = archive->shape.options.learning_rate;
    outcome.improvement = place->threshold - value;
    if (value < place->threshold)
        place->threshold = rate == 1 ? value : place->threshold - rate * outcome.improvement;
    outcome.is_elite = value < place->lowest;
    if (outcome.is_elite)
        place->lowest = value;
    return outcome;
}

perch_archive_summary perch_archive_summarise(const perch_archive *archive) {
    perch_archive_summary summary = {.cells = archive->cell_count, .best = NAN, .mean = NAN};
    double ceiling = archive->shape.options.ceiling, sum = 0;
    for (size_t i = 0; i < archive->cell_count; i++) {
        double lowest = archive->cells[i].lowest;
        if (lowest < ceiling) {
            summary.filled++;
            summary.best = fmin(summary.best, lowest);
            summary.score += (isfinite(ceiling) ? ceiling : 0) - lowest;
            sum += lowest;
        }
    }
    if (summary.filled)
        summary.mean = sum / (double)summary.filled;
    return summary;
}

perch_status perch_archive_pack(const perch_archive *archive, perch_buffer *bytes, perch_error *error) {
    uint32_t version = FORMAT_VERSION;
    buffer_append(bytes, &version, sizeof version);
    buffer_append(bytes, &archive->shape, sizeof archive->shape);
    buffer_append(bytes, archive->cells, archive->cell_count * sizeof(cell));
    return buffer_finish(bytes, error);
}

perch_status perch_archive_unpack(const char *bytes, size_t size, perch_archive **archive,
                                  perch_error *error) {
    *archive = NULL;
    byte_reader reader = {.next = bytes, .left = size};
    uint32_t version;
    shape saved;
    size_t count;
    reader_take(&reader, &version, sizeof version);
    if (version > FORMAT_VERSION)
        return FAIL(error, PERCH_ERROR_FORMAT, "a saved archive has format %u; this Perch reads up to %d",
                    version, FORMAT_VERSION);
    reader_take(&reader, &saved, sizeof saved);
    if (count_cells(saved.axes, saved.axis_count, &count, NULL) != PERCH_OK ||
        check_options(&saved.options, NULL) != PERCH_OK || reader.left != count * sizeof(cell))
        return FAIL(error, PERCH_ERROR_FORMAT, "a saved archive is damaged");
    TRY(perch_archive_new(saved.axes, saved.axis_count, &saved.options, archive, error));
    reader_take(&reader, (*archive)->cells, reader.left);
    return PERCH_OK;
}
