/* Edits that build with several pieces, or work on a whole part: a group that rests on each other. */
#include <math.h>

#include "base/number.h"
#include "build/edit.h"

static const perch_type beams[] = {PERCH_RECT_SMALL, PERCH_RECT_MEDIUM, PERCH_RECT_BIG};
static const perch_type posts[] = {PERCH_RECT_SMALL,  PERCH_RECT_SMALL,  PERCH_RECT_FAT,
                                   PERCH_RECT_TINY,   PERCH_RECT_MEDIUM, PERCH_RECT_BIG,
                                   PERCH_SQUARE_HOLE, PERCH_SQUARE_SMALL};

static size_t pick_movable(const draft *plan) {
    size_t index = draft_pick(plan, PERCH_KIND_COUNT);
    return index != EDIT_NONE && support_is_fixed(&plan->before.bodies[index]) ? EDIT_NONE : index;
}

static perch_piece draw_beam(const draft *plan, perch_material material) {
    return edit_piece(beams[draft_below(plan, COUNT_OF(beams))], 0, material);
}

/* The posts stand at the ends of the beam, or of a narrower base. Gives the frame's height, or 0. */
static double add_frame(draft *plan, double x, double floor, double base_width, perch_material material) {
    perch_type type = posts[draft_below(plan, COUNT_OF(posts))];
    perch_piece beam = draw_beam(plan, material),
                post = edit_piece(type, type <= PERCH_RECT_FAT ? 90 : 0, material);
    perch_box beam_box = perch_piece_bounds(&beam), post_box = perch_piece_bounds(&post);
    double reach = (fmin(box_width(beam_box), base_width) - box_width(post_box)) / 2;
    if (2 * reach < box_width(post_box) + EDIT_CLEARANCE)
        return 0;
    draft_add(plan, edit_placed(post, x - reach, floor));
    draft_add(plan, edit_placed(post, x + reach, floor));
    draft_add(plan, edit_placed(beam, x, floor + box_height(post_box) + PERCH_REST_GAP));
    return box_height(post_box) + box_height(beam_box) + 2 * PERCH_REST_GAP;
}

/* Around a pig or another piece, on top of a piece, or at any site. */
bool edit_frame(draft *plan) {
    const support_graph *graph = &plan->before;
    size_t way = draft_below(plan, 6);
    size_t index = way <= 1 ? draft_pick(plan, PERCH_KIND_PIG) : draft_pick_fairly(plan);
    perch_material material = draft_pick_material(plan, index);
    if (index == EDIT_NONE || way == 5) {
        site place = draft_pick_site(plan, 2);
        return add_frame(plan, place.x, place.floor, INFINITY, material) > 0;
    }
    perch_box box = graph->bodies[index].box, base = edit_bearers_bounds(graph, index);
    if (way >= 3)
        return add_frame(plan, box_middle(box), box.top, box_width(box), material) > 0;
    double width = base.bottom < box.bottom ? box_width(base) : INFINITY;
    return add_frame(plan, box_middle(base), box.bottom - PERCH_REST_GAP, width, material) > 0;
}

bool edit_bridge(draft *plan) {
    const support_graph *graph = &plan->before;
    if (graph->size < 2)
        return false;
    size_t index = draft_below(plan, graph->size), start = draft_below(plan, graph->size);
    perch_piece beam = draw_beam(plan, draft_pick_material(plan, index));
    perch_box left = graph->bodies[index].box;
    double length = box_width(perch_piece_bounds(&beam));
    for (size_t i = 0; i < graph->size; i++) {
        perch_box right = graph->bodies[(start + i) % graph->size].box;
        double gap = right.left - left.right;
        if (gap > 0 && gap < length - 0.2 && fabs(right.top - left.top) < 0.012) {
            draft_add(plan, edit_placed(beam, left.right + gap / 2, left.top));
            return true;
        }
    }
    return false;
}

/* A part with its terrain, or all that lies on one side of a piece. */
bool edit_shift(draft *plan) {
    size_t index = draft_pick_fairly(plan);
    if (index == EDIT_NONE)
        return false;
    const support_graph *graph = &plan->before;
    double x = graph->bodies[index].piece.x, side = draft_chance(plan, 0.2) ? draft_side(plan) : 0;
    draft_choose_part(plan, index);
    for (size_t i = 0; i < graph->size; i++)
        if (!plan->chosen[i] && side * (graph->bodies[i].piece.x - x) > 0)
            draft_choose_part(plan, i);
    draft_choose_terrain(plan);
    draft_shift_chosen(plan, draft_pick_step(plan, x), 0);
    return true;
}

/* Repeats the part's pieces from one piece's bottom up to the bottom of a higher one, under themselves. */
static bool repeat_storey(draft *plan, size_t index) {
    const support_graph *graph = &plan->before;
    double bottom = graph->bodies[index].box.bottom - EDIT_ALIGNED, top = graph->bodies[index].box.top;
    for (size_t i = 0, extra = draft_below(plan, 2); extra && i < graph->size; i++) {
        const support_body *above = &graph->bodies[i];
        if (above->part == graph->bodies[index].part && fabs(above->box.bottom - top) < EDIT_ALIGNED) {
            top = above->box.top;
            break;
        }
    }
    for (size_t i = 0; i < graph->size; i++) {
        const support_body *body = &graph->bodies[i];
        plan->chosen[i] = body->part == graph->bodies[index].part && body->box.bottom > bottom;
        if (plan->chosen[i] && body->box.top < top + EDIT_ALIGNED &&
            perch_type_kind(body->piece.type) == PERCH_KIND_BLOCK)
            draft_add(plan, body->piece);
    }
    draft_shift_chosen(plan, 0, top - graph->bodies[index].box.bottom + PERCH_REST_GAP);
    return true;
}

/* Repeats a storey, or puts a frame or a block under a piece and its row. */
bool edit_raise(draft *plan) {
    size_t index = draft_pick_fairly(plan), way = draft_below(plan, 4);
    if (index == EDIT_NONE || support_is_fixed(&plan->before.bodies[index]))
        return false;
    if (way <= 1)
        return repeat_storey(plan, index);
    perch_material material = draft_pick_material(plan, index);
    draft_choose_kin(plan, index);
    perch_box row = draft_chosen_bounds(plan), base = edit_bearers_bounds(&plan->before, index);
    double floor = row.bottom - PERCH_REST_GAP, height;
    if (way == 2) {
        height = add_frame(plan, box_middle(row), floor,
                           base.bottom < row.bottom ? box_width(base) : INFINITY, material);
    } else {
        perch_piece block = edit_piece((perch_type)draft_below(plan, PERCH_SQUARE_TINY + 1), 0, material);
        height = box_height(perch_piece_bounds(&block)) + PERCH_REST_GAP;
        for (size_t i = 0; i < plan->before.size; i++)
            if (plan->chosen[i])
                draft_add(plan, edit_placed(block, plan->before.bodies[i].piece.x, floor));
    }
    draft_choose_loads(plan);
    draft_shift_chosen(plan, 0, height);
    return height > 0;
}

/* Chooses a piece and all that it stands on. */
static void choose_column(draft *plan, size_t index) {
    const support_graph *graph = &plan->before;
    plan->chosen[index] = true;
    for (size_t place = graph->movable; place-- > 0;) {
        const support_body *body = &graph->bodies[graph->order[place]];
        for (size_t i = 0; plan->chosen[graph->order[place]] && i < body->contact_count; i++) {
            size_t lower = graph->contacts[body->first_contact + i].lower;
            if (lower != SUPPORT_GROUND)
                plan->chosen[lower] = true;
        }
    }
}

bool edit_widen(draft *plan) {
    size_t index = pick_movable(plan);
    if (index == EDIT_NONE)
        return false;
    perch_box part = edit_part_bounds(&plan->before, index);
    if (draft_chance(plan, 0.4)) {
        draft_choose_part(plan, index);
        draft_choose_terrain(plan);
    } else {
        choose_column(plan, index);
    }
    perch_box copied = draft_chosen_bounds(plan);
    part = perch_box_union(part, copied);
    double gap = EDIT_CLEARANCE + (draft_chance(plan, 0.6) ? 0 : round(draft_between(plan, 0, 20)) / 10);
    double axis =
        draft_chance(plan, 0.5) ? (part.right + copied.right + gap) / 2 : (part.left + copied.left - gap) / 2;
    bool takes_occupants = draft_chance(plan, 0.3);
    for (size_t i = 0; i < plan->before.size; i++) {
        const perch_piece *piece = &plan->before.bodies[i].piece;
        perch_kind kind = perch_type_kind(piece->type);
        if (plan->chosen[i] && (takes_occupants || kind == PERCH_KIND_BLOCK || kind == PERCH_KIND_PLATFORM))
            draft_add(plan, edit_reflected(*piece, axis));
    }
    plan->prunes = true;
    return true;
}

/* Of a part, and sometimes of the whole level. */
bool edit_mirror(draft *plan) {
    size_t index = pick_movable(plan);
    if (index == EDIT_NONE)
        return false;
    const support_graph *graph = &plan->before;
    bool is_whole = draft_chance(plan, 0.25), flips = draft_chance(plan, 0.2);
    draft_choose_part(plan, index);
    for (size_t i = 0; is_whole && i < graph->size; i++)
        plan->chosen[i] = true;
    double axis =
        draft_chance(plan, 0.6) ? box_middle(draft_chosen_bounds(plan)) : graph->bodies[index].piece.x;
    double side = draft_side(plan);
    for (size_t i = 0; i < graph->size; i++) {
        perch_piece piece = graph->bodies[i].piece;
        double offset = side * (piece.x - axis);
        if (!plan->chosen[i])
            continue;
        if (flips) {
            draft_change(plan, i, edit_reflected(piece, axis));
        } else if (offset < -EDIT_ALIGNED) {
            plan->slots[i].gone = true;
        } else if (2 * offset < box_width(graph->bodies[i].box) + EDIT_CLEARANCE / 2) {
            piece.x = axis;
            draft_change(plan, i, piece);
        } else {
            draft_add(plan, edit_reflected(piece, axis));
        }
    }
    plan->prunes = true;
    return true;
}

static void remove_parts_under(draft *plan, perch_box box) {
    for (size_t i = 0; i < plan->before.size; i++)
        if (!plan->chosen[i] && box_shared_width(plan->before.bodies[i].box, box) > -EDIT_CLEARANCE)
            draft_choose_part(plan, i);
    draft_choose_terrain(plan);
    draft_remove_chosen(plan);
}

/* The donor's part goes on the ground in place of what stood there, or its top goes onto a piece. */
static void graft_from(draft *plan, const support_graph *donor) {
    size_t index = donor->order[draft_below(plan, donor->movable)];
    perch_box box = edit_part_bounds(donor, index);
    site place = draft_pick_site(plan, box_width(box));
    bool is_whole = draft_chance(plan, 0.5);
    if (!is_whole)
        box.bottom = donor->bodies[index].box.bottom;
    if (is_whole || place.bearer == EDIT_NONE) {
        place.x = draft_chance(plan, 0.3) ? box_middle(box) : place.x;
        place.floor = PERCH_GROUND_Y;
        remove_parts_under(plan,
                           (perch_box){place.x - box_width(box) / 2, 0, place.x + box_width(box) / 2, 0});
    }
    for (size_t i = 0; i < donor->size; i++) {
        perch_piece piece = donor->bodies[i].piece;
        piece.x += place.x - box_middle(box);
        piece.y += place.floor + PERCH_REST_GAP - box.bottom;
        if (donor->bodies[i].part == donor->bodies[index].part &&
            donor->bodies[i].box.bottom > box.bottom - EDIT_ALIGNED)
            draft_add(plan, piece);
    }
}

bool edit_graft(draft *plan) {
    support_graph other = {0};
    const support_graph *donor = plan->options->donor ? &other : &plan->before;
    plan->out_of_memory |= plan->options->donor && !support_read(&other, plan->options->donor);
    bool has_parts = !plan->out_of_memory && donor->movable > 0;
    if (has_parts)
        graft_from(plan, donor);
    support_free(&other);
    return has_parts;
}
