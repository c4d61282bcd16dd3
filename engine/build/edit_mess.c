/* What makes a level look heaped instead of designed. A search uses it only to choose between levels of equal
 * fitness, so the weights say which of two flaws a player would mind more, and nothing else. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "build/edit.h"

enum {
    LEAST_PART = 3,
    FEWEST_BLOCKS = 24,
    MOST_BLOCKS = 70,
    FEWEST_PIGS = 3,
    MOST_PIGS = 6,
    MOST_TNT = 2,
    MOST_PARTS = 4,
    PIGS_PER_BIRD = 3
};

#define LEAST_HEIGHT 3.5
#define TALLEST_FOR_WIDTH 3
#define ROOF_REACH 2.2 /* a roof is no further above a pig */
#define SLENDER 0.5    /* a stack of blocks narrower than this is a pole */

typedef struct part {
    perch_box box;
    size_t size;
    bool is_lived_in; /* a pig is in it or on it */
} part;

static perch_kind kind_of(const support_body *body) {
    return perch_type_kind(body->piece.type);
}

static const support_body *bearer_of(const support_graph *graph, const support_body *body, size_t contact) {
    size_t lower = graph->contacts[body->first_contact + contact].lower;
    return lower == SUPPORT_GROUND ? NULL : &graph->bodies[lower];
}

static bool has_roof(const support_graph *graph, const support_body *body) {
    for (size_t i = 0; i < graph->size; i++) {
        perch_box box = graph->bodies[i].box;
        if (kind_of(&graph->bodies[i]) == PERCH_KIND_BLOCK && box.left < body->piece.x &&
            body->piece.x < box.right && box.bottom > body->box.top &&
            box.bottom < body->box.top + ROOF_REACH)
            return true;
    }
    return false;
}

static bool touches_platform(const support_graph *graph, const support_body *body) {
    for (size_t i = 0; i < graph->size; i++) {
        const support_body *other = &graph->bodies[i];
        if (other != body && support_is_fixed(other) && other->carried_count > 0 &&
            perch_outline_depth(&other->outline, &body->outline) > -EDIT_ALIGNED)
            return true;
    }
    return false;
}

/* A bare platform is clutter, unless it is the side of a hill that carries something. */
static double platform_mess(const support_graph *graph, const support_body *body) {
    return body->carried_count > 0 || touches_platform(graph, body) ? 0.3 : 2.5;
}

/* A block whose material neither its row nor what it rests on shares. */
static bool is_speck(const support_graph *graph, const support_body *body) {
    bool has_company = false;
    for (size_t i = 0; i < graph->size; i++) {
        const support_body *other = &graph->bodies[i];
        if (other->piece.type != body->piece.type || other->part != body->part || other == body ||
            fabs(other->piece.y - body->piece.y) > EDIT_ALIGNED)
            continue;
        if (other->piece.material == body->piece.material)
            return false;
        has_company = true;
    }
    return has_company;
}

static double block_mess(const support_graph *graph, size_t index, const part *own) {
    const support_body *body = &graph->bodies[index];
    const support_body *bearer = body->contact_count == 1 ? bearer_of(graph, body, 0) : NULL;
    size_t twin = edit_twin(graph, index, box_middle(own->box));
    double mess = is_speck(graph, body) ? 0.3 : 0;
    if (own->size < LEAST_PART)
        mess += 2;
    if (!own->is_lived_in)
        mess += 0.3;
    if (body->box.top - own->box.bottom > TALLEST_FOR_WIDTH * box_width(own->box))
        mess += 0.5;
    if (twin == EDIT_NONE)
        mess += 0.7;
    else if (graph->bodies[twin].piece.material != body->piece.material)
        mess += 0.3;
    if (twin == EDIT_NONE &&
        fabs(box_middle(edit_bearers_bounds(graph, index)) - body->piece.x) > EDIT_ALIGNED)
        mess += 0.4;
    /* Beams make rooms. Blocks that are merely piled on one another, or that carry nothing, do not. */
    if (body->contact_count < 2 && body->carried_count == 0)
        mess += body->piece.type >= PERCH_TRIANGLE ? 0.3 : 0.8;
    if (bearer && kind_of(bearer) == PERCH_KIND_BLOCK && bearer->carried_count == 1)
        mess += box_width(bearer->box) < SLENDER ? 0.8 : 0.5;
    if (bearer && box_width(body->box) > 2 * box_width(bearer->box) + EDIT_ALIGNED)
        mess += 0.5;
    return mess;
}

static double movable_mess(const support_graph *graph, size_t index, const part *own) {
    const support_body *body = &graph->bodies[index];
    double mess = 0;
    for (size_t i = 0; i < body->contact_count; i++) {
        const support_body *bearer = bearer_of(graph, body, i);
        if (bearer && (kind_of(bearer) == PERCH_KIND_PIG || kind_of(bearer) == PERCH_KIND_TNT))
            mess += kind_of(bearer) == PERCH_KIND_PIG ? 2.5 : 1;
        else if (bearer && !bearer->is_box && kind_of(bearer) == PERCH_KIND_BLOCK)
            mess += 0.8; /* balanced on a tip or a ball */
    }
    if (kind_of(body) == PERCH_KIND_BLOCK)
        return mess + block_mess(graph, index, own);
    if (!has_roof(graph, body))
        mess += own->size < LEAST_PART ? 1.5 : 0.6;
    return mess;
}

static bool has_pig_within(const support_graph *graph, perch_box box) {
    for (size_t i = 0; i < graph->size; i++) {
        const perch_piece *piece = &graph->bodies[i].piece;
        if (kind_of(&graph->bodies[i]) == PERCH_KIND_PIG && piece->x > box.left && piece->x < box.right &&
            piece->y > box.bottom && piece->y < box.top)
            return true;
    }
    return false;
}

bool edit_find_mess(const support_graph *graph, double *shares) {
    part *parts = calloc(graph->size + 1, sizeof *parts);
    if (!parts)
        return false;
    for (size_t i = 0; i < graph->size; i++) {
        part *own = &parts[graph->bodies[i].part];
        own->box = own->size++ ? perch_box_union(own->box, graph->bodies[i].box) : graph->bodies[i].box;
    }
    for (size_t i = 0; i < graph->size; i++)
        parts[i].is_lived_in = parts[i].size > 0 && has_pig_within(graph, parts[i].box);
    for (size_t i = 0; i < graph->size; i++) {
        const support_body *body = &graph->bodies[i];
        shares[i] =
            support_is_fixed(body) ? platform_mess(graph, body) : movable_mess(graph, i, &parts[body->part]);
    }
    free(parts);
    return true;
}

static double excess(size_t count, size_t limit) {
    return count > limit ? (double)(count - limit) : 0;
}

/* A bird is out of place if it repeats the one before, or if little is made of what it breaks best. */
static double birds_mess(const perch_level *level) {
    static const perch_bird best_against[PERCH_MATERIAL_COUNT] = {
        [PERCH_WOOD] = PERCH_BIRD_YELLOW, [PERCH_STONE] = PERCH_BIRD_BLACK, [PERCH_ICE] = PERCH_BIRD_BLUE};
    double work[PERCH_BIRD_COUNT] = {[PERCH_BIRD_RED] = 0.3, [PERCH_BIRD_WHITE] = 0.1};
    double blocks = (double)perch_level_count(level, PERCH_KIND_BLOCK), mess = 0;
    const perch_piece *pieces = perch_level_pieces(level);
    for (size_t i = 0; i < perch_level_size(level); i++)
        if (perch_type_kind(pieces[i].type) == PERCH_KIND_BLOCK)
            work[best_against[pieces[i].material]] += 1 / blocks;
    const perch_bird *birds = perch_level_birds(level);
    for (size_t i = 0; i < perch_level_bird_count(level); i++)
        mess += (work[birds[i]] < 0.2 ? 0.6 : 0) + (i > 0 && birds[i] == birds[i - 1] ? 0.4 : 0);
    return mess;
}

/* What the level as a whole lacks, or has too much of. */
static double overall_mess(const perch_level *level, const support_graph *graph) {
    size_t blocks = perch_level_count(level, PERCH_KIND_BLOCK),
           pigs = perch_level_count(level, PERCH_KIND_PIG);
    size_t birds = perch_level_bird_count(level), suited = 1 + (pigs + PIGS_PER_BIRD - 1) / PIGS_PER_BIRD;
    size_t parts = 0;
    double top = PERCH_GROUND_Y;
    for (size_t i = 0; i < graph->size; i++) {
        const support_body *body = &graph->bodies[i];
        if (kind_of(body) == PERCH_KIND_BLOCK) {
            parts += body->part == i;
            top = fmax(top, body->box.top);
        }
    }
    return 0.75 * excess(FEWEST_BLOCKS, blocks) + 0.3 * excess(blocks, MOST_BLOCKS) +
           1.2 * (excess(FEWEST_PIGS, pigs) + excess(pigs, MOST_PIGS)) +
           excess(perch_level_count(level, PERCH_KIND_TNT), MOST_TNT) + excess(parts, MOST_PARTS) +
           excess(birds, suited) + excess(suited, birds) + 2 * fmax(0, PERCH_GROUND_Y + LEAST_HEIGHT - top);
}

perch_status perch_edit_mess(const perch_level *level, double *mess, perch_error *error) {
    support_graph graph;
    double *shares = calloc(perch_level_size(level) + 1, sizeof *shares);
    bool is_found = support_read(&graph, level) && shares && edit_find_mess(&graph, shares);
    *mess = is_found ? overall_mess(level, &graph) + birds_mess(level) : 0;
    for (size_t i = 0; is_found && i < graph.size; i++)
        *mess += shares[i];
    support_free(&graph);
    free(shares);
    return is_found ? PERCH_OK : FAIL_MEMORY(error);
}

perch_status perch_edit_likeness(const perch_level *a, const perch_level *b, double *likeness,
                                 perch_error *error) {
    const perch_piece *first = perch_level_pieces(a), *second = perch_level_pieces(b);
    size_t first_size = perch_level_size(a), second_size = perch_level_size(b), shared = 0;
    bool *taken = calloc(second_size + 1, sizeof *taken);
    if (!taken)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < first_size; i++) {
        for (size_t j = 0; first[i].type != PERCH_PLATFORM && j < second_size; j++) {
            if (first[i].type == second[j].type && !taken[j] &&
                fabs(first[i].y - second[j].y) < 2 * EDIT_ALIGNED) {
                taken[j] = true;
                shared++;
                break;
            }
        }
    }
    free(taken);
    size_t first_movable = first_size - perch_level_count(a, PERCH_KIND_PLATFORM);
    size_t second_movable = second_size - perch_level_count(b, PERCH_KIND_PLATFORM);
    size_t smaller = first_movable < second_movable ? first_movable : second_movable;
    *likeness = smaller ? (double)shared / (double)smaller : first_movable == second_movable;
    return PERCH_OK;
}
