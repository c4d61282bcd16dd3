/* Ranking free spots, and filling the best with pigs and TNT. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "build/builder.h"

enum { MOST_PIECES_SEARCHED = 2000 };

#define FAR_ENOUGH 3.0 /* more distance from the others adds nothing to a spot's rank */
#define NEAR_A_PIG 2.0 /* TNT is wanted where its blast reaches one */
#define CAPRICE 0.6    /* the random part of a rank */

typedef struct placer {
    perch_level *level;
    const perch_occupants *options;
    perch_random *random;
    bool anywhere;
    spot_list lists[PERCH_PIG_TYPE_COUNT + 1]; /* for each pig, then TNT; found when first needed */
    bool searched[PERCH_PIG_TYPE_COUNT + 1];
    bool failed;
} placer;

static double distance_to(const perch_level *level, perch_kind kind, const perch_piece *from) {
    double nearest = FAR_ENOUGH;
    for (size_t i = 0; i < perch_level_size(level); i++) {
        const perch_piece *piece = &perch_level_pieces(level)[i];
        if (perch_type_kind(piece->type) == kind)
            nearest = fmin(nearest, hypot(piece->x - from->x, piece->y - from->y));
    }
    return nearest;
}

static double rank(const placer *p, const free_spot *spot) {
    perch_kind kind = perch_type_kind(spot->piece.type);
    double value = p->options->shelter * spot->shelter + CAPRICE * perch_random_uniform(p->random) +
                   p->options->spread * distance_to(p->level, kind, &spot->piece) / FAR_ENOUGH;
    if (kind == PERCH_KIND_TNT && distance_to(p->level, PERCH_KIND_PIG, &spot->piece) < NEAR_A_PIG)
        value += 0.5;
    return spot->is_outdoors ? value - 1e3 : value;
}

static bool is_usable(const placer *p, const free_spot *spot) {
    const perch_piece *piece = &spot->piece;
    perch_box body = perch_piece_bounds(piece);
    for (size_t i = 0; i < perch_level_size(p->level); i++) {
        const perch_piece *other = &perch_level_pieces(p->level)[i];
        if (other->type < PERCH_PIG_SMALL || other->type > PERCH_TNT)
            continue;
        perch_box box = perch_piece_bounds(other);
        if (box.left < body.right + 0.03 && box.right > body.left - 0.03 && box.bottom < body.top + 0.03 &&
            box.top > body.bottom - 0.03)
            return false;
    }
    bool is_on_stage = body.left >= STAGE_LEFT && body.right <= STAGE_RIGHT && body.top <= STAGE_TOP;
    return (p->anywhere || (is_on_stage && !spot->is_outdoors)) &&
           (piece->type == PERCH_TNT ||
            birds_reach(p->level, p->options->rules, (perch_point){piece->x, piece->y}));
}

/* Takes the best spot off the list. */
static free_spot take_best(const placer *p, spot_list *list) {
    size_t best = 0;
    double highest = -INFINITY;
    for (size_t i = 0; i < list->count; i++) {
        double value = rank(p, &list->spots[i]);
        best = value > highest ? i : best;
        highest = fmax(highest, value);
    }
    free_spot taken = list->spots[best];
    list->spots[best] = list->spots[--list->count];
    return taken;
}

static bool place(placer *p, perch_type type) {
    int slot = (int)type - PERCH_PIG_SMALL;
    spot_list *list = &p->lists[slot];
    if (!p->searched[slot])
        p->failed = p->failed || !spots_find(list, p->level, type);
    p->searched[slot] = true;
    while (list->count > 0 && !p->failed) {
        free_spot spot = take_best(p, list);
        if (is_usable(p, &spot)) {
            p->failed = perch_level_add(p->level, &spot.piece, NULL) != PERCH_OK;
            return !p->failed;
        }
    }
    return false;
}

static bool place_pig(placer *p) {
    const double *weights = p->options->pig_types;
    /* A pig that fits nowhere gives way to a smaller one. */
    for (int size = (int)perch_random_weighted(p->random, weights, PERCH_PIG_TYPE_COUNT); size >= 0; size--)
        if (weights[size] > 0 && place(p, (perch_type)(PERCH_PIG_SMALL + size)))
            return true;
    return false;
}

static int draw_count(perch_random *random, perch_range range, double skew) {
    return range.min + (int)((range.max - range.min + 1) * pow(perch_random_uniform(random), skew));
}

static perch_status place_all(placer *p, perch_error *error) {
    const perch_occupants *options = p->options;
    int pigs = 0, wanted_pigs = draw_count(p->random, options->pigs, 1.35);
    int tnt = 0, wanted_tnt = draw_count(p->random, options->tnt, 2.2);
    /* What must be there goes in before what may be. */
    while (pigs < options->pigs.min && place_pig(p))
        pigs++;
    while (tnt < wanted_tnt && place(p, PERCH_TNT))
        tnt++;
    while (pigs < wanted_pigs && place_pig(p))
        pigs++;
    if (p->failed)
        return FAIL_MEMORY(error);
    if (pigs < options->pigs.min)
        return FAIL(error, PERCH_ERROR_FAILED, "there is room within a bird's reach for only %d of %d pigs",
                    pigs, options->pigs.min);
    if (tnt < options->tnt.min)
        return FAIL(error, PERCH_ERROR_FAILED, "there is room for only %d of %d TNT", tnt, options->tnt.min);
    return PERCH_OK;
}

perch_status occupants_add(perch_level *level, const perch_occupants *occupants, bool anywhere,
                           perch_random *random, perch_error *error) {
    placer p = {.level = level, .options = occupants, .random = random, .anywhere = anywhere};
    size_t size = perch_level_size(level);
    if (size > MOST_PIECES_SEARCHED)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "spots are found only in levels of up to %d pieces",
                    MOST_PIECES_SEARCHED);
    perch_status status = place_all(&p, error);
    for (int i = 0; i <= PERCH_PIG_TYPE_COUNT; i++)
        free(p.lists[i].spots);
    while (status != PERCH_OK && perch_level_size(level) > size)
        perch_level_remove(level, perch_level_size(level) - 1);
    return status;
}
