/* What the genetic operators share: a level's genes as a plain array. */
#ifndef PERCH_BUILD_GENETIC_H
#define PERCH_BUILD_GENETIC_H

#include "perch/geometry.h"
#include "perch/structure.h"

enum { GENE_SHAPES = PERCH_SQUARE_TINY + 1, GENE_ROTATIONS = 4, GENE_TURN = 45 };

/* Shapes this close lie on each other. */
#define GENE_CONTACT (2.5 * PERCH_REST_GAP)

typedef struct genome {
    const perch_structure_options *options;
    perch_random *random;
    size_t platforms, size; /* `pieces` holds the platforms and then `size` genes */
    perch_piece *pieces, *genes;
} genome;

/* There is room for twice PERCH_MAX_GENES, and the genes are sorted. Free it whether or not this fails. */
perch_status genome_read(genome *into, const perch_level *level, const perch_structure_options *options,
                         perch_random *random, perch_error *error);
perch_status genome_write(genome *from, perch_level *level, perch_error *error);
void genome_free(genome *genes);

/* By height first, so that what carries comes before what lies flat on it. */
int gene_compare(const void *first, const void *second);

static inline size_t genome_below(const genome *genes, size_t bound) {
    return perch_random_below(genes->random, bound);
}

static inline bool genome_has_room(const genome *genes, size_t count) {
    return genes->size + count <= (size_t)genes->options->max_blocks;
}

perch_material genome_material(const genome *genes, unsigned allowed);
perch_piece gene_make(perch_type type, double rotation, perch_material material, double x);

/* Rounds away the dust that arithmetic leaves in a coordinate. */
double gene_tidy(double coordinate);

/* Neither is a platform. */
bool gene_rests_on(const perch_piece *upper, const perch_piece *lower);

/* Drops a piece from above and adds it, if there is room and it comes to rest in balance. */
bool genome_rest(genome *genes, perch_piece piece);

void genetic_initialise(genome *genes, perch_initialiser how);
void genetic_cross(genome *first, genome *second, perch_crossover how);
bool genetic_change_block(genome *genes, perch_mutation how);
bool genetic_build(genome *genes, perch_mutation how);

#endif
