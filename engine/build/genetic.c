/* From levels to genes and back, around each operator. */
#include "build/genetic.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/number.h"

enum { ALL_MATERIALS = (1 << PERCH_MATERIAL_COUNT) - 1 };
static const double WIDEST_REGION = 1e4;

perch_structure_options perch_structure_default_options(void) {
    return (perch_structure_options){.min_blocks = 5,
                                     .max_blocks = 20,
                                     .right = 5,
                                     .top = 2,
                                     .grid = 0.21,
                                     .step = 1,
                                     .materials = ALL_MATERIALS};
}

perch_status perch_structure_check_options(const perch_structure_options *options, perch_error *error) {
    if (options->min_blocks < 1 || options->min_blocks > options->max_blocks ||
        options->max_blocks > PERCH_MAX_GENES)
        return FAIL(error, PERCH_ERROR_ARGUMENT,
                    "min_blocks is %d and max_blocks is %d; they must be in order, from 1 to %d",
                    options->min_blocks, options->max_blocks, PERCH_MAX_GENES);
    if (!(options->left <= options->right && options->left >= -WIDEST_REGION &&
          options->right <= WIDEST_REGION))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "left must not be past right, and both within 10000 of 0");
    if (!(options->top > PERCH_GROUND_Y && options->top <= WIDEST_REGION))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "top must be above the ground, and at most 10000");
    if (!(options->grid >= 1e-3 && options->grid <= WIDEST_REGION && options->step > 0 &&
          options->step <= WIDEST_REGION))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "grid must be from 0.001, and step above 0, up to 10000");
    if (!options->materials || options->materials > ALL_MATERIALS)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "there must be at least one material");
    return PERCH_OK;
}

static int compare_keys(const double *a, const double *b, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

int gene_compare(const void *first, const void *second) {
    const perch_piece *a = first, *b = second;
    const double a_keys[] = {a->y, a->x, a->type, a->rotation, a->material};
    const double b_keys[] = {b->y, b->x, b->type, b->rotation, b->material};
    return compare_keys(a_keys, b_keys, COUNT_OF(a_keys));
}

perch_status genome_read(genome *into, const perch_level *level, const perch_structure_options *options,
                         perch_random *random, perch_error *error) {
    size_t platforms = perch_level_count(level, PERCH_KIND_PLATFORM), total = perch_level_size(level);
    *into = (genome){.options = options, .random = random};
    TRY(perch_structure_check_options(options, error));
    if (total - platforms > PERCH_MAX_GENES)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a structure has at most %d pieces", PERCH_MAX_GENES);
    into->pieces = malloc((platforms + 2 * PERCH_MAX_GENES) * sizeof *into->pieces);
    if (!into->pieces)
        return FAIL_MEMORY(error);
    into->genes = into->pieces + platforms;
    for (const perch_piece *piece = perch_level_pieces(level); total-- > 0; piece++) {
        if (piece->type == PERCH_PLATFORM)
            into->pieces[into->platforms++] = *piece;
        else
            into->genes[into->size++] = *piece;
    }
    qsort(into->genes, into->size, sizeof *into->genes, gene_compare);
    return PERCH_OK;
}

perch_status genome_write(genome *from, perch_level *level, perch_error *error) {
    for (size_t i = perch_level_size(level); i-- > 0;)
        if (perch_level_pieces(level)[i].type != PERCH_PLATFORM)
            perch_level_remove(level, i);
    qsort(from->genes, from->size, sizeof *from->genes, gene_compare);
    for (size_t i = 0; i < from->size; i++)
        TRY(perch_level_add(level, &from->genes[i], error));
    return PERCH_OK;
}

void genome_free(genome *genes) {
    free(genes->pieces);
}

perch_material genome_material(const genome *genes, unsigned allowed) {
    double weights[PERCH_MATERIAL_COUNT];
    for (int i = 0; i < PERCH_MATERIAL_COUNT; i++)
        weights[i] = allowed >> i & 1;
    return (perch_material)perch_random_weighted(genes->random, weights, PERCH_MATERIAL_COUNT);
}

double gene_tidy(double coordinate) {
    return round(coordinate * 1e6) / 1e6 + 0.0; /* the sum turns -0 into 0 */
}

perch_piece gene_make(perch_type type, double rotation, perch_material material, double x) {
    perch_piece piece = perch_piece_make(type, gene_tidy(x), 0);
    piece.rotation = rotation;
    piece.material = material;
    return piece;
}

static perch_status check_operator(int how, int count, perch_error *error) {
    return how >= 0 && how < count ? PERCH_OK
                                   : FAIL(error, PERCH_ERROR_ARGUMENT, "there is no such operator");
}

perch_status perch_structure_initialise(perch_level *level, perch_initialiser how,
                                        const perch_structure_options *options, perch_random *random,
                                        perch_error *error) {
    TRY(check_operator((int)how, PERCH_INITIALISER_COUNT, error));
    genome genes;
    perch_status status = genome_read(&genes, level, options, random, error);
    if (status == PERCH_OK) {
        genetic_initialise(&genes, how);
        status = genome_write(&genes, level, error);
    }
    genome_free(&genes);
    return status;
}

perch_status perch_structure_cross(perch_level *first, perch_level *second, perch_crossover how,
                                   const perch_structure_options *options, perch_random *random,
                                   perch_error *error) {
    TRY(check_operator((int)how, PERCH_CROSSOVER_COUNT, error));
    genome a, b = {0};
    perch_status status = genome_read(&a, first, options, random, error);
    if (status == PERCH_OK)
        status = genome_read(&b, second, options, random, error);
    if (status == PERCH_OK) {
        genetic_cross(&a, &b, how);
        status = genome_write(&a, first, error);
    }
    if (status == PERCH_OK && how == PERCH_CROSS_COMMON)
        status = genome_write(&b, second, error);
    genome_free(&a);
    genome_free(&b);
    return status;
}

perch_status perch_structure_mutate(perch_level *level, perch_mutation how,
                                    const perch_structure_options *options, perch_random *random,
                                    bool *applied, perch_error *error) {
    TRY(check_operator((int)how, PERCH_MUTATION_COUNT, error));
    genome genes;
    perch_status status = genome_read(&genes, level, options, random, error);
    *applied = status == PERCH_OK &&
               (how < PERCH_MUTATE_DROP ? genetic_change_block(&genes, how) : genetic_build(&genes, how));
    if (*applied)
        status = genome_write(&genes, level, error);
    genome_free(&genes);
    return status;
}
