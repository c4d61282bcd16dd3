/* The random choices of the edits: which pieces, which place, how far. */
#include <math.h>

#include "build/edit.h"

#define GRID 0.01 /* places that are drawn at random lie on it, which keeps files readable */

static double snapped(double x, double grid) {
    return round(x / grid) * grid;
}

static bool is_pickable(const draft *plan, size_t index, perch_kind kind) {
    return !plan->locked[index] &&
           (kind == PERCH_KIND_COUNT || perch_type_kind(plan->before.bodies[index].piece.type) == kind);
}

size_t draft_pick(const draft *plan, perch_kind kind) {
    size_t count = 0;
    for (size_t i = 0; i < plan->before.size; i++)
        count += is_pickable(plan, i, kind);
    size_t skipped = count ? draft_below(plan, count) : 0;
    for (size_t i = 0; i < plan->before.size; i++)
        if (is_pickable(plan, i, kind) && skipped-- == 0)
            return i;
    return EDIT_NONE;
}

size_t draft_pick_fairly(const draft *plan) {
    size_t index = EDIT_NONE;
    if (draft_chance(plan, 0.5))
        index = draft_pick(plan, (perch_kind)draft_below(plan, PERCH_KIND_COUNT));
    return index != EDIT_NONE ? index : draft_pick(plan, PERCH_KIND_COUNT);
}

void draft_choose_row(draft *plan, size_t index) {
    const support_body *bodies = plan->before.bodies;
    for (size_t i = 0; i < plan->before.size; i++)
        plan->chosen[i] |= bodies[i].part == bodies[index].part &&
                           bodies[i].piece.type == bodies[index].piece.type &&
                           fabs(bodies[i].box.bottom - bodies[index].box.bottom) < EDIT_ALIGNED;
}

void draft_choose_part(draft *plan, size_t index) {
    for (size_t i = 0; i < plan->before.size; i++)
        plan->chosen[i] |= plan->before.bodies[i].part == plan->before.bodies[index].part;
}

void draft_choose_kin(draft *plan, size_t index) {
    const support_graph *graph = &plan->before;
    size_t way = draft_below(plan, 10);
    plan->chosen[index] = true;
    if (way < 3) {
        size_t twin = edit_twin(graph, index, box_middle(edit_part_bounds(graph, index)));
        plan->chosen[twin == EDIT_NONE ? index : twin] = true;
    } else if (way < 5) {
        draft_choose_row(plan, index);
    } else if (way == 5) {
        for (size_t i = 0; i < graph->size; i++)
            plan->chosen[i] |= graph->bodies[i].part == graph->bodies[index].part &&
                               graph->bodies[i].piece.type == graph->bodies[index].piece.type;
    }
}

void draft_choose_loads(draft *plan) {
    const support_graph *graph = &plan->before;
    for (size_t place = 0; place < graph->movable; place++) {
        const support_body *body = &graph->bodies[graph->order[place]];
        for (size_t i = 0; i < body->contact_count; i++) {
            size_t lower = graph->contacts[body->first_contact + i].lower;
            plan->chosen[graph->order[place]] |= lower != SUPPORT_GROUND && plan->chosen[lower];
        }
    }
}

static bool touches_chosen_platform(const draft *plan, size_t index) {
    const support_body *bodies = plan->before.bodies;
    for (size_t i = 0; i < plan->before.size; i++)
        if (plan->chosen[i] && support_is_fixed(&bodies[i]) &&
            perch_outline_depth(&bodies[i].outline, &bodies[index].outline) > -EDIT_ALIGNED)
            return true;
    return false;
}

void draft_choose_terrain(draft *plan) {
    const support_graph *graph = &plan->before;
    for (size_t index = 0; index < graph->size; index++) {
        const support_body *body = &graph->bodies[index];
        for (size_t i = 0; plan->chosen[index] && i < body->contact_count; i++) {
            size_t lower = graph->contacts[body->first_contact + i].lower;
            if (lower != SUPPORT_GROUND && support_is_fixed(&graph->bodies[lower]))
                plan->chosen[lower] = true;
        }
    }
    /* A hill may be made of several platforms. */
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < graph->size; i++)
            if (!plan->chosen[i] && support_is_fixed(&graph->bodies[i]) && touches_chosen_platform(plan, i))
                plan->chosen[i] = grew = true;
    }
    draft_choose_loads(plan);
}

perch_box draft_chosen_bounds(const draft *plan) {
    perch_box bounds = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < plan->before.size; i++)
        if (plan->chosen[i])
            bounds = perch_box_union(bounds, plan->before.bodies[i].box);
    return bounds;
}

/* In the middle, flush with one end, or anywhere along it. */
static site site_on(const draft *plan, size_t index, double width) {
    const support_body *bearer = &plan->before.bodies[index];
    site place = {bearer->piece.x, bearer->box.top, 0, index};
    size_t way = draft_below(plan, 4);
    if (way == 0)
        place.x += draft_side(plan) * (box_width(bearer->box) - width) / 2;
    else if (way == 1)
        place.x = snapped(draft_between(plan, bearer->box.left, bearer->box.right), GRID);
    if (support_is_fixed(bearer) && !bearer->is_box)
        place.rotation = remainder(bearer->piece.rotation, 90);
    return place;
}

/* On the same floor as a piece, and next to it. */
static site site_beside(const draft *plan, size_t index, double width) {
    const support_body *neighbour = &plan->before.bodies[index];
    double gap = EDIT_CLEARANCE + (draft_chance(plan, 0.6) ? 0 : snapped(draft_between(plan, 0, 1), GRID));
    double x = neighbour->piece.x + draft_side(plan) * ((box_width(neighbour->box) + width) / 2 + gap);
    return (site){x, neighbour->box.bottom - PERCH_REST_GAP, 0, index};
}

/* In the room under a beam. */
static site site_under(const draft *plan, size_t index) {
    perch_box posts = edit_bearers_bounds(&plan->before, index);
    return (site){box_middle(posts), posts.bottom - PERCH_REST_GAP, 0, index};
}

site draft_pick_site(const draft *plan, double width) {
    const support_graph *graph = &plan->before;
    size_t way = graph->size ? draft_below(plan, 10) : 0;
    if (way == 0) {
        double x = draft_between(plan, plan->options->left, plan->options->right);
        return (site){snapped(x, GRID), PERCH_GROUND_Y, 0, EDIT_NONE};
    }
    /* A second and third look favour bare tops, and beams. */
    size_t index = draft_below(plan, graph->size);
    for (int look = 0; look < 3; look++) {
        const support_body *body = &graph->bodies[index];
        if ((way <= 4 && body->carried_count > 0) || (way >= 8 && body->contact_count < 2))
            index = draft_below(plan, graph->size);
    }
    if (way >= 8 && graph->bodies[index].contact_count >= 2)
        return site_under(plan, index);
    return way == 6 || way == 7 ? site_beside(plan, index, width) : site_on(plan, index, width);
}

double draft_pick_step(const draft *plan, double x) {
    double size = exp(draft_between(plan, log(GRID), log(6)));
    double grid = size > 0.3 && draft_chance(plan, 0.3) ? 0.5 : draft_chance(plan, 0.2) ? 0.1 : GRID;
    return snapped(x + draft_side(plan) * size, grid) - x;
}

perch_material draft_pick_material(const draft *plan, size_t index) {
    if (index != EDIT_NONE && draft_chance(plan, 0.6)) {
        const perch_piece *piece = &plan->before.bodies[index].piece;
        if (perch_type_kind(piece->type) == PERCH_KIND_BLOCK)
            return piece->material;
    }
    return (perch_material)draft_below(plan, PERCH_MATERIAL_COUNT);
}
