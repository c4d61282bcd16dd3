/* Mutations that build. They check the balance of what they add; that of the whole is for physics to judge.
 */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "build/genetic.h"

enum { TRIES = 24 };

static const double FLATNESS = 0.012;     /* corners this close in height form one face */
static const double LEAST_FOOTING = 0.09; /* on each side of a piece's centre */
static const double CLEARANCE = 0.03;     /* sideways, since the game pushes apart shapes that are closer */
static const double BEAM_OVERLAP = 0.1;   /* onto each support */

static const perch_type beams[] = {PERCH_RECT_SMALL, PERCH_RECT_MEDIUM, PERCH_RECT_BIG};

typedef struct span {
    double left, right;
} span;

/* The part of an outline that lies at this height. It is empty, with left past right, if none does. */
static span face(const perch_outline *outline, double height) {
    span found = {INFINITY, -INFINITY};
    for (int i = 0; i < outline->count; i++)
        if (fabs(outline->points[i].y - height) < FLATNESS)
            found = (span){fmin(found.left, outline->points[i].x), fmax(found.right, outline->points[i].x)};
    return found;
}

static bool share_x(perch_box a, perch_box b, double clearance) {
    return a.left - clearance < b.right && b.left < a.right + clearance;
}

/* The height of the highest thing under a box, which is what it would land on. */
static double floor_under(const genome *genes, perch_box box) {
    double floor = PERCH_GROUND_Y;
    for (size_t i = 0; i < genes->platforms + genes->size; i++) {
        perch_box other = perch_piece_bounds(&genes->pieces[i]);
        if (share_x(box, other, CLEARANCE))
            floor = fmax(floor, other.top);
    }
    return floor;
}

/* From the leftmost to the rightmost point at which a sole is carried. Pigs and TNT carry nothing. */
static span footing(const genome *genes, span sole, double floor) {
    span carried = floor == PERCH_GROUND_Y ? sole : (span){INFINITY, -INFINITY};
    for (size_t i = 0; i < genes->platforms + genes->size; i++) {
        perch_kind kind = perch_type_kind(genes->pieces[i].type);
        perch_outline outline = perch_piece_outline(&genes->pieces[i]);
        span top = face(&outline, floor);
        double left = fmax(top.left, sole.left), right = fmin(top.right, sole.right);
        if (right - left < CLEARANCE)
            continue;
        if (kind == PERCH_KIND_PIG || kind == PERCH_KIND_TNT)
            return (span){INFINITY, -INFINITY};
        carried = (span){fmin(carried.left, left), fmax(carried.right, right)};
    }
    return carried;
}

bool genome_rest(genome *genes, perch_piece piece) {
    const perch_structure_options *options = genes->options;
    if (!genome_has_room(genes, 1) || piece.x < options->left || piece.x > options->right)
        return false;
    piece.y = 0;
    perch_outline outline = perch_piece_outline(&piece);
    perch_box box = perch_outline_bounds(&outline);
    double floor = floor_under(genes, box);
    span carried = footing(genes, face(&outline, box.bottom), floor);
    piece.y = gene_tidy(floor + PERCH_REST_GAP - box.bottom);
    if (piece.y > options->top || piece.x - carried.left < LEAST_FOOTING ||
        carried.right - piece.x < LEAST_FOOTING)
        return false;
    genes->genes[genes->size++] = piece;
    return true;
}

static const perch_piece *pick_gene(const genome *genes) {
    return &genes->genes[genome_below(genes, genes->size)];
}

static perch_material any_material(const genome *genes) {
    return genome_material(genes, genes->options->materials);
}

/* Usually on a piece: over its middle, or anywhere along it. Otherwise anywhere in the region. */
static double pick_site(const genome *genes) {
    size_t way = genes->size ? genome_below(genes, 8) : 0;
    if (way == 0)
        return perch_random_between(genes->random, genes->options->left, genes->options->right);
    const perch_piece *under = pick_gene(genes);
    perch_box box = perch_piece_bounds(under);
    return way < 4 ? under->x : perch_random_between(genes->random, box.left, box.right);
}

static perch_piece draw_upright(const genome *genes, double x) {
    perch_type type = (perch_type)genome_below(genes, GENE_SHAPES);
    double rotation = 90 * (double)genome_below(genes, 2);
    return gene_make(type, rotation, any_material(genes), x);
}

static bool try_drop(genome *genes) {
    return genome_rest(genes, draw_upright(genes, pick_site(genes)));
}

static double half_length(perch_type beam) {
    return perch_outline_bounds(perch_type_outline(beam)).right;
}

static perch_type pick_beam(const genome *genes) {
    return beams[genome_below(genes, COUNT_OF(beams))];
}

/* Lays a beam centred over the gap between two boxes, if it reaches both and nothing is in the way. */
static bool span_gap(genome *genes, perch_box left, perch_box right, perch_type type) {
    double gap = right.left - left.right;
    perch_piece beam = gene_make(type, 0, any_material(genes), left.right + gap / 2);
    return gap / 2 + BEAM_OVERLAP <= half_length(type) &&
           floor_under(genes, perch_piece_bounds(&beam)) < left.top + FLATNESS && genome_rest(genes, beam);
}

static bool try_bridge(genome *genes) {
    if (genes->size < 2)
        return false;
    perch_box left = perch_piece_bounds(pick_gene(genes));
    size_t start = genome_below(genes, genes->size);
    for (size_t i = 0; i < genes->size; i++) {
        perch_box right = perch_piece_bounds(&genes->genes[(start + i) % genes->size]);
        if (right.left > left.right && fabs(right.top - left.top) < FLATNESS &&
            span_gap(genes, left, right, pick_beam(genes)))
            return true;
    }
    return false;
}

static bool try_frame(genome *genes) {
    size_t before = genes->size;
    perch_type beam = pick_beam(genes);
    perch_piece left = draw_upright(genes, pick_site(genes)), right = left;
    double half_post = perch_piece_bounds(&left).right - left.x;
    double reach = (half_length(beam) - half_post) * perch_random_between(genes->random, 0.75, 1);
    left.x = gene_tidy(left.x - reach);
    right.x = gene_tidy(right.x + reach);
    const perch_piece *posts = genes->genes + before;
    bool built = reach > half_post + CLEARANCE && genome_rest(genes, left) && genome_rest(genes, right) &&
                 fabs(posts[0].y - posts[1].y) < FLATNESS &&
                 span_gap(genes, perch_piece_bounds(posts), perch_piece_bounds(posts + 1), beam);
    if (!built)
        genes->size = before;
    return built;
}

static bool carries_something(const genome *genes, size_t index) {
    for (size_t i = 0; i < genes->size; i++)
        if (i != index && gene_rests_on(&genes->genes[i], &genes->genes[index]))
            return true;
    return false;
}

static bool remove_unloaded(genome *genes) {
    if (genes->size <= (size_t)genes->options->min_blocks)
        return false;
    perch_random_shuffle(genes->random, genes->genes, genes->size, sizeof *genes->genes);
    for (size_t i = 0; i < genes->size; i++) {
        if (!carries_something(genes, i)) {
            genes->genes[i] = genes->genes[--genes->size];
            return true;
        }
    }
    return false;
}

/* The right-angled triangle is its own image across a diagonal; the other shapes are across the vertical. */
static perch_piece reflect(perch_piece piece, double axis) {
    double period = (int)piece.type < GENE_SHAPES ? 180 : 360;
    double turned = (piece.type == PERCH_TRIANGLE ? 90 : 0) - piece.rotation;
    piece.rotation = gene_tidy(turned - period * floor(turned / period));
    piece.x = gene_tidy(2 * axis - piece.x);
    return piece;
}

/* Builds anew from the ground: pieces that cross the axis move onto it, and those on one side get a twin. */
static void rebuild_mirrored(genome *genes, const perch_piece *source, size_t count, double axis,
                             double side) {
    genes->size = 0;
    for (size_t i = 0; i < count; i++) {
        perch_piece piece = source[i];
        perch_box box = perch_piece_bounds(&piece);
        size_t before = genes->size;
        if (side * (piece.x - axis) < -CLEARANCE)
            continue;
        if (share_x(box, (perch_box){.left = axis, .right = axis}, CLEARANCE / 2)) {
            piece.x = axis;
            genome_rest(genes, piece);
        } else if (!genome_rest(genes, piece) || !genome_rest(genes, reflect(piece, axis))) {
            genes->size = before;
        }
    }
}

/* The axis goes through a piece, or just past an edge of one, which doubles all that is on that side. */
static bool mirror(genome *genes) {
    size_t count = genes->size;
    if (count == 0)
        return false;
    perch_piece *source = memcpy(genes->genes + PERCH_MAX_GENES, genes->genes, count * sizeof *source);
    const perch_piece *pivot = pick_gene(genes);
    perch_box box = perch_piece_bounds(pivot);
    double side = genome_below(genes, 2) ? 1 : -1;
    double past = (box.right - box.left) / 2 + perch_random_between(genes->random, CLEARANCE, 0.5);
    double axis = gene_tidy(genome_below(genes, 2) ? pivot->x : pivot->x - side * past);
    rebuild_mirrored(genes, source, count, axis, side);
    return genes->size >= (size_t)genes->options->min_blocks;
}

bool genetic_build(genome *genes, perch_mutation how) {
    if (how == PERCH_MUTATE_REMOVE)
        return remove_unloaded(genes);
    if (how == PERCH_MUTATE_MIRROR)
        return mirror(genes);
    bool (*attempt)(genome *) = how == PERCH_MUTATE_DROP     ? try_drop
                                : how == PERCH_MUTATE_BRIDGE ? try_bridge
                                                             : try_frame;
    for (int tries = 0; tries < TRIES; tries++)
        if (attempt(genes))
            return true;
    return false;
}
