/* Edits of platforms: hills, shelves and slopes. */
#include <math.h>

#include "build/edit.h"

#define SIDE 0.64  /* of a platform whose scale is 1 */
#define SHELF 0.32 /* the thickness of one that floats */
#define LEDGE 0.3  /* a platform is this much wider than what it carries, on each side */

static double tenths(double value) {
    return round(value * 10) / 10;
}

static double scale_for(double length) {
    return round(length / SIDE * 1e4) / 1e4;
}

static perch_piece platform_of(double x, double top, double width, double thickness) {
    perch_piece piece = perch_piece_make(PERCH_PLATFORM, x, top - thickness / 2);
    piece.scale_x = scale_for(width);
    piece.scale_y = scale_for(thickness);
    return piece;
}

/* A low one reaches down to the ground. */
static void add_platform(draft *plan, double x, double top, double width) {
    double height = top - PERCH_GROUND_Y;
    bool is_hill = height < 1 || (height < 3 && draft_chance(plan, 0.5));
    draft_add(plan, platform_of(x, top, width, is_hill ? height : SHELF));
}

/* Bare, or under a part, or under one piece that it takes away with what that carries. */
bool edit_platform(draft *plan) {
    size_t index = draft_pick_fairly(plan), way = draft_below(plan, 6);
    const perch_edit_options *options = plan->options;
    double x = tenths(draft_between(plan, options->left, options->right));
    double top = tenths(draft_between(plan, PERCH_GROUND_Y + 0.3, options->top));
    if (index == EDIT_NONE || support_is_fixed(&plan->before.bodies[index]) || way == 0) {
        add_platform(plan, x, top, tenths(draft_between(plan, 1, 4)));
        return true;
    }
    plan->chosen[index] = true;
    if (way >= 3)
        draft_choose_part(plan, index);
    draft_choose_loads(plan);
    perch_box load = draft_chosen_bounds(plan);
    if (way >= 4) {
        x = box_middle(load);
        top = tenths(load.bottom + draft_between(plan, 0.3, 2.5));
    }
    add_platform(plan, x, top, box_width(load) + 2 * LEDGE);
    draft_shift_chosen(plan, x - box_middle(load), top + PERCH_REST_GAP - load.bottom);
    return true;
}

/* A tilted platform whose upper side runs from a summit down to the ground, on one side of it. */
static perch_piece ramp_from(perch_point summit, double side, double degrees) {
    double angle = degrees * M_PI / 180, height = summit.y - PERCH_GROUND_Y;
    double length = height / sin(angle), thickness = height * cos(angle);
    perch_piece piece = platform_of(0, 0, length, thickness);
    piece.rotation = -side * degrees;
    piece.x = summit.x + side * (length * cos(angle) - thickness * sin(angle)) / 2;
    piece.y = summit.y - (height + thickness * cos(angle)) / 2;
    return piece;
}

/* A ramp up to a hill, or a mound of two ramps, or a tilt of a platform that is there. */
bool edit_slope(draft *plan) {
    size_t index = draft_pick(plan, PERCH_KIND_PLATFORM);
    double side = draft_side(plan), degrees = 5 * (double)(2 + draft_below(plan, 8));
    if (index == EDIT_NONE || draft_chance(plan, 0.25)) {
        perch_point summit = {tenths(draft_between(plan, plan->options->left, plan->options->right)),
                              tenths(PERCH_GROUND_Y + draft_between(plan, 0.4, 1.5))};
        draft_add(plan, ramp_from(summit, side, degrees));
        return true;
    }
    const support_body *body = &plan->before.bodies[index];
    if (body->is_box && body->box.bottom < PERCH_GROUND_Y + EDIT_ALIGNED) {
        perch_point summit = {side > 0 ? body->box.right : body->box.left, body->box.top};
        draft_add(plan, ramp_from(summit, side, fmax(degrees, 30)));
        return true;
    }
    perch_piece tilted = body->piece;
    tilted.rotation = body->is_box || draft_chance(plan, 0.7) ? side * degrees : 0;
    draft_change(plan, index, tilted);
    return true;
}

/* Wider or narrower about its middle, or thicker or thinner above its bottom. */
bool edit_resize_platform(draft *plan, size_t index) {
    perch_piece piece = plan->before.bodies[index].piece;
    bool widens = draft_chance(plan, 0.5);
    double *scale = widens ? &piece.scale_x : &piece.scale_y;
    double length = fabs(*scale) * SIDE, step = draft_pick_step(plan, length);
    *scale = scale_for(length + step);
    if (!widens) {
        plan->chosen[index] = true;
        draft_choose_loads(plan);
        draft_shift_chosen(plan, 0, step);
        piece.y += step / 2;
    }
    draft_change(plan, index, piece);
    return length + step >= SHELF && *scale <= PERCH_MAX_SCALE;
}
