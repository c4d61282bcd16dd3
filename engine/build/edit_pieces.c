/* Edits of single pieces, and of their kin. */
#include <math.h>
#include <stdlib.h>

#include "build/edit.h"

static perch_type draw_pig(const draft *plan) {
    return (perch_type)(PERCH_PIG_SMALL + draft_below(plan, PERCH_TNT - PERCH_PIG_SMALL));
}

/* In one of the rotations in which it lies flat. Some take the shape of a block that the level has. */
static perch_piece draw_block(const draft *plan, perch_material material) {
    size_t model = draft_chance(plan, 0.25) ? draft_pick(plan, PERCH_KIND_BLOCK) : EDIT_NONE;
    if (model != EDIT_NONE) {
        const perch_piece *piece = &plan->before.bodies[model].piece;
        return edit_piece(piece->type, piece->rotation, material);
    }
    perch_type type = (perch_type)draft_below(plan, PERCH_BLOCK_TYPE_COUNT);
    bool turns = type <= PERCH_RECT_FAT || type == PERCH_TRIANGLE;
    return edit_piece(type, turns && draft_chance(plan, 0.5) ? 90 : 0, material);
}

static site place_for(const draft *plan, perch_piece *piece) {
    site place = draft_pick_site(plan, box_width(perch_piece_bounds(piece)));
    piece->rotation += place.rotation;
    *piece = edit_placed(*piece, place.x, place.floor);
    return place;
}

static bool add_with_twin(draft *plan, perch_piece piece, site place, double chance_of_twin) {
    draft_add(plan, piece);
    if (place.bearer != EDIT_NONE && draft_chance(plan, chance_of_twin)) {
        perch_box around = draft_chance(plan, 0.7) ? edit_part_bounds(&plan->before, place.bearer)
                                                   : plan->before.bodies[place.bearer].box;
        if (2 * fabs(piece.x - box_middle(around)) > box_width(perch_piece_bounds(&piece)))
            draft_add(plan, edit_reflected(piece, box_middle(around)));
    }
    return true;
}

bool edit_add(draft *plan) {
    perch_piece piece = draw_block(plan, PERCH_WOOD);
    site place = place_for(plan, &piece);
    piece.material = draft_pick_material(plan, place.bearer);
    return add_with_twin(plan, piece, place, 0.5);
}

static bool add_occupant(draft *plan, perch_type type) {
    perch_piece piece = edit_piece(type, 0, PERCH_WOOD);
    site place = place_for(plan, &piece);
    return add_with_twin(plan, piece, place, 0.2);
}

bool edit_pig(draft *plan) {
    return add_occupant(plan, draw_pig(plan));
}

bool edit_tnt(draft *plan) {
    return add_occupant(plan, PERCH_TNT);
}

bool edit_remove(draft *plan) {
    size_t index = draft_pick_fairly(plan), way = draft_below(plan, 12);
    if (index == EDIT_NONE)
        return false;
    if (way == 0) {
        draft_choose_part(plan, index);
        draft_choose_terrain(plan);
    } else {
        draft_choose_kin(plan, index);
    }
    if (way == 1 || way == 2)
        draft_choose_loads(plan);
    plan->prunes = way <= 4;
    draft_remove_chosen(plan);
    return true;
}

bool edit_nudge(draft *plan) {
    size_t index = draft_pick_fairly(plan);
    if (index == EDIT_NONE)
        return false;
    const support_body *body = &plan->before.bodies[index];
    plan->chosen[index] = true;
    if (support_is_fixed(body) || draft_chance(plan, 0.7))
        draft_choose_loads(plan);
    if (support_is_fixed(body) && draft_chance(plan, 0.5))
        draft_shift_chosen(plan, 0, draft_pick_step(plan, body->piece.y));
    else
        draft_shift_chosen(plan, draft_pick_step(plan, body->piece.x), 0);
    return true;
}

static double floor_of(const support_body *body) {
    return body->box.bottom - PERCH_REST_GAP;
}

/* To a new site, or in exchange for another piece. */
bool edit_move(draft *plan) {
    size_t index = draft_pick_fairly(plan);
    if (index == EDIT_NONE || support_is_fixed(&plan->before.bodies[index]))
        return false;
    const support_body *body = &plan->before.bodies[index];
    perch_piece piece = body->piece;
    if (draft_chance(plan, 0.8)) {
        piece.rotation -= remainder(piece.rotation, 90);
        place_for(plan, &piece);
        draft_change(plan, index, piece);
        return true;
    }
    size_t other_index = draft_pick(plan, PERCH_KIND_COUNT);
    const support_body *other = &plan->before.bodies[other_index];
    draft_change(plan, index, edit_placed(piece, other->piece.x, floor_of(other)));
    draft_change(plan, other_index, edit_placed(other->piece, piece.x, floor_of(body)));
    return !support_is_fixed(other);
}

/* Usually of the same kind. */
static perch_piece draw_replacement(const draft *plan, size_t index) {
    perch_kind kind = perch_type_kind(plan->before.bodies[index].piece.type);
    if (kind == PERCH_KIND_TNT || draft_chance(plan, 0.25))
        kind = (perch_kind)draft_below(plan, PERCH_KIND_PLATFORM);
    if (kind == PERCH_KIND_BLOCK)
        return draw_block(plan, draft_pick_material(plan, index));
    return edit_piece(kind == PERCH_KIND_PIG ? draw_pig(plan) : PERCH_TNT, 0, PERCH_WOOD);
}

bool edit_swap(draft *plan) {
    size_t index = draft_pick_fairly(plan);
    if (index == EDIT_NONE)
        return false;
    if (support_is_fixed(&plan->before.bodies[index]))
        return edit_resize_platform(plan, index);
    perch_piece piece = draw_replacement(plan, index);
    double axis = box_middle(edit_part_bounds(&plan->before, index));
    draft_choose_kin(plan, index);
    for (size_t i = 0; i < plan->before.size; i++) {
        const support_body *body = &plan->before.bodies[i];
        perch_piece facing = body->piece.x < axis ? edit_reflected(piece, 0) : piece;
        if (plan->chosen[i])
            draft_change(plan, i, edit_placed(facing, body->piece.x, floor_of(body)));
    }
    return true;
}

/* A band across the level or up it, from the piece to anywhere, or the blocks of the piece's material. */
static void choose_zone(draft *plan, size_t index) {
    const perch_piece *from = &plan->before.bodies[index].piece;
    size_t way = draft_below(plan, 5);
    double reach = draft_side(plan) * exp(draft_between(plan, log(0.2), log(10)));
    for (size_t i = 0; i < plan->before.size; i++) {
        const perch_piece *piece = &plan->before.bodies[i].piece;
        double along = (way < 2 ? piece->x - from->x : piece->y - from->y) / reach;
        plan->chosen[i] = way == 4 ? piece->material == from->material : along >= 0 && along <= 1;
    }
}

static void paint(draft *plan, size_t index, perch_material material) {
    perch_piece piece = plan->slots[index].piece;
    piece.material = material;
    if (perch_type_kind(piece.type) == PERCH_KIND_BLOCK && !plan->locked[index])
        draft_change(plan, index, piece);
}

bool edit_repaint(draft *plan) {
    size_t index = draft_pick(plan, PERCH_KIND_BLOCK), way = draft_below(plan, 10);
    if (index == EDIT_NONE)
        return false;
    if (way == 0)
        draft_choose_part(plan, index);
    else if (way <= 3)
        choose_zone(plan, index);
    else
        draft_choose_kin(plan, index);
    size_t next = plan->before.bodies[index].piece.material + 1 + draft_below(plan, PERCH_MATERIAL_COUNT - 1);
    for (size_t i = 0; i < plan->before.size; i++)
        if (plan->chosen[i])
            paint(plan, i, (perch_material)(next % PERCH_MATERIAL_COUNT));
    return true;
}

static size_t pick_messy(draft *plan) {
    size_t size = plan->before.size, index = size;
    double *shares = calloc(size + 1, sizeof *shares);
    plan->out_of_memory |= !shares || !edit_find_mess(&plan->before, shares);
    if (!plan->out_of_memory)
        index = perch_random_weighted(plan->random, shares, size);
    free(shares);
    return index < size ? index : EDIT_NONE;
}

bool edit_tidy(draft *plan) {
    size_t index = pick_messy(plan);
    if (index == EDIT_NONE)
        return false;
    const support_graph *graph = &plan->before;
    const perch_piece *piece = &graph->bodies[index].piece;
    double axis = box_middle(edit_part_bounds(graph, index));
    size_t way = draft_below(plan, 6), twin = edit_twin(graph, index, axis);
    plan->chosen[index] = true;
    if (way <= 1) {
        if (way == 1)
            draft_choose_loads(plan);
        draft_remove_chosen(plan);
    } else if (way <= 3) {
        draft_choose_loads(plan);
        draft_shift_chosen(plan, (way == 2 ? axis : box_middle(edit_bearers_bounds(graph, index))) - piece->x,
                           0);
    } else if (twin == EDIT_NONE && way == 4) {
        draft_add(plan, edit_reflected(*piece, axis));
    } else {
        draft_choose_row(plan, index);
        for (size_t i = 0; i < graph->size; i++)
            if (plan->chosen[i])
                paint(plan, i, piece->material);
    }
    return true;
}
