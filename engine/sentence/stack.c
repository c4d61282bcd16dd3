#include "sentence/stack.h"

#include <math.h>
#include <stdlib.h>

#include "base/buffer.h"

/* Neighbours that share no more width than this slide past each other: grids round, and tools overlap. */
#define SIDE_SLACK 0.025
/* A top this far below a piece still bears it, as SquareTiny does beside the blocks 0.01 taller. */
#define BEARING_GAP 0.012
/* A load's centre must lie this far inside its base, and further for each unit that it is above it. */
#define MARGIN 0.02
#define MARGIN_BY_HEIGHT 0.02
/* A contact's very edge bears nothing, as solvers round corners off. */
#define EDGE 0.02

void stack_free(stack *pile) {
    free(pile->pieces);
    free(pile->contacts);
    *pile = (stack){0};
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

static double smaller(double a, double b) {
    return a < b ? a : b;
}

static span shared(span a, double a_x, span b, double b_x) {
    return (span){larger(a.left + a_x, b.left + b_x), smaller(a.right + a_x, b.right + b_x)};
}

static perch_outline moved(const profile *shape, double x, double y) {
    perch_outline outline = shape->outline;
    for (int i = 0; i < outline.count; i++)
        outline.points[i] = (perch_point){outline.points[i].x + x, outline.points[i].y + y};
    return outline;
}

double stack_landing(const stack *pile, size_t count, const profile *shape, double x) {
    return stack_landing_past(pile, count, shape, x, SIDE_SLACK);
}

double stack_landing_past(const stack *pile, size_t count, const profile *shape, double x, double slack) {
    double y = PERCH_GROUND_Y - shape->box.bottom;
    double left = x + shape->box.left + slack, right = x + shape->box.right - slack;
    for (size_t i = count; i-- > 0;) {
        const stacked *lower = &pile->pieces[i];
        if (lower->box.right <= left || lower->box.left >= right || lower->box.top - shape->box.bottom <= y)
            continue;
        if (shape->is_box && lower->shape.is_box) {
            y = lower->box.top - shape->box.bottom;
        } else {
            perch_outline above = moved(shape, x, 0), below = moved(&lower->shape, lower->x, lower->y);
            y = larger(y, perch_outline_lift(&above, &below));
        }
    }
    return round((y + PERCH_REST_GAP) * 1e6) / 1e6;
}

double stack_clearance(const stack *pile, const profile *shape, const perch_piece *piece, double slack) {
    const perch_box box = {piece->x + shape->box.left, piece->y + shape->box.bottom,
                           piece->x + shape->box.right, piece->y + shape->box.top};
    double rightward = 0, leftward = 0;
    for (size_t i = 0; i < pile->size; i++) {
        const perch_box *other = &pile->pieces[i].box;
        if (other->top <= box.bottom || other->bottom >= box.top)
            continue;
        if (other->right - box.left <= slack + 1e-9)
            rightward = larger(rightward, other->right - box.left);
        else if (box.right - other->left <= slack + 1e-9)
            leftward = larger(leftward, box.right - other->left);
    }
    /* Between two neighbours, it shares the overlap. */
    return rightward > 0 && leftward > 0 ? (rightward - leftward) / 2 : rightward - leftward;
}

double stack_top(const stack *pile, size_t count) {
    double top = PERCH_GROUND_Y;
    for (size_t i = 0; i < count; i++)
        top = larger(top, pile->pieces[i].box.top);
    return top;
}

bool stack_push(stack *pile, const profile *shape, const perch_piece *piece) {
    pile->failed |= !array_reserve(&pile->pieces, &pile->capacity, pile->size + 1, sizeof *pile->pieces);
    if (pile->failed)
        return false;
    pile->pieces[pile->size++] = (stacked){.shape = *shape,
                                           .type = piece->type,
                                           .material = piece->material,
                                           .x = piece->x,
                                           .y = piece->y,
                                           .box = {piece->x + shape->box.left, piece->y + shape->box.bottom,
                                                   piece->x + shape->box.right, piece->y + shape->box.top},
                                           .first_contact = pile->contact_count,
                                           .base = {INFINITY, -INFINITY}};
    return true;
}

void stack_truncate(stack *pile, size_t size) {
    if (size >= pile->size)
        return;
    pile->contact_count = pile->pieces[size].first_contact;
    pile->size = size;
}

static void add_contact(stack *pile, stacked *piece, span width, size_t lower) {
    pile->failed |= !array_reserve(&pile->contacts, &pile->contact_capacity, pile->contact_count + 1,
                                   sizeof *pile->contacts);
    if (pile->failed)
        return;
    pile->contacts[pile->contact_count++] = (contact){width, lower};
    piece->contact_count++;
    piece->base = (span){smaller(piece->base.left, width.left), larger(piece->base.right, width.right)};
}

static bool is_over_base(const stacked *piece, double x, double y) {
    double margin = MARGIN + MARGIN_BY_HEIGHT * (y - piece->box.bottom);
    return x >= piece->base.left + margin && x <= piece->base.right - margin;
}

bool stack_find_support(stack *pile, size_t count) {
    stacked *piece = &pile->pieces[pile->size - 1];
    const profile *shape = &piece->shape;
    double floor = piece->box.bottom - PERCH_REST_GAP - BEARING_GAP;
    if (floor <= PERCH_GROUND_Y)
        add_contact(pile, piece, shared(shape->foot, piece->x, shape->foot, piece->x), STACK_FIRM);
    for (size_t i = 0; i < count; i++) {
        const stacked *lower = &pile->pieces[i];
        if (lower->box.top < floor || lower->box.top > piece->box.bottom)
            continue;
        span width = shared(shape->foot, piece->x, lower->shape.head, lower->x);
        if (width.right - width.left <= SIDE_SLACK)
            continue;
        if (perch_type_kind(lower->type) == PERCH_KIND_PIG)
            return false;
        add_contact(pile, piece, width, lower->type == PERCH_PLATFORM ? STACK_FIRM : i);
    }
    return !pile->failed && is_over_base(piece, piece->x + shape->centre.x, piece->y + shape->centre.y);
}

bool stack_intrudes(const stack *pile, size_t count) {
    const stacked *piece = &pile->pieces[pile->size - 1];
    perch_outline outline = moved(&piece->shape, piece->x, piece->y);
    for (size_t i = 0; i < count; i++) {
        const stacked *other = &pile->pieces[i];
        if (other->type == PERCH_PLATFORM || other->box.right < piece->box.left ||
            other->box.left > piece->box.right)
            continue;
        perch_outline near = moved(&other->shape, other->x, other->y);
        if (perch_outline_depth(&outline, &near) > -PERCH_REST_GAP / 2)
            return true;
    }
    return false;
}

bool stack_is_wedged(const stack *pile, size_t count) {
    const perch_box *box = &pile->pieces[pile->size - 1].box;
    for (size_t i = 0; i < count; i++) {
        const stacked *other = &pile->pieces[i];
        double width = smaller(box->right, other->box.right) - larger(box->left, other->box.left);
        bool beside = other->box.top > box->bottom && other->box.bottom < box->top;
        if (beside && other->type != PERCH_PLATFORM && width > PERCH_REST_GAP + 1e-6 &&
            width <= SIDE_SLACK + 1e-6)
            return true;
    }
    return false;
}

bool stack_is_crowded(const stack *pile) {
    const stacked *piece = &pile->pieces[pile->size - 1];
    for (const stacked *other = pile->pieces; other < piece; other++) {
        if (other->box.right <= piece->box.left || other->box.left >= piece->box.right ||
            other->box.top <= piece->box.bottom || other->box.bottom >= piece->box.top)
            continue;
        perch_outline own = moved(&piece->shape, piece->x, piece->y);
        perch_outline near = moved(&other->shape, other->x, other->y);
        if (perch_outline_depth(&own, &near) > PERCH_REST_GAP + 1e-6)
            return true;
    }
    return false;
}

/* Mass times gravity scale. A weightless piece gets a trace, so that its load still has a centre. */
static double weight_of(const stacked *piece, const perch_rules *rules) {
    const perch_body_rules *body = &rules->tnt;
    if (perch_type_kind(piece->type) == PERCH_KIND_BLOCK)
        body = &rules->blocks[piece->material];
    else if (perch_type_kind(piece->type) == PERCH_KIND_PIG)
        body = &rules->pigs[piece->type - PERCH_PIG_SMALL];
    double mass = body->mass > 0 ? body->mass : body->density * piece->shape.area;
    return larger(mass * body->gravity_scale, 1e-9);
}

/* Where along a contact a force does its bearer the least harm. */
static double kindest_point(const stack *pile, const contact *touch, double x) {
    if (touch->lower != STACK_FIRM)
        x = (pile->pieces[touch->lower].base.left + pile->pieces[touch->lower].base.right) / 2;
    double edge = smaller(EDGE, (touch->width.right - touch->width.left) / 2);
    return larger(touch->width.left + edge, smaller(touch->width.right - edge, x));
}

static void press(stack *pile, const contact *touch, double weight, double x, double y) {
    if (touch->lower == STACK_FIRM)
        return;
    load *carried = &pile->pieces[touch->lower].carried;
    carried->weight += weight;
    carried->moment_x += weight * x;
    carried->moment_y += weight * y;
}

/* Shares a load by the lever rule between the nearest contact on each side. Rigid blocks stand if any
 * sharing balances, so finding one is enough. */
static void pass_down(stack *pile, const stacked *piece, double x, double y) {
    const contact *left = NULL, *right = NULL;
    double left_x = -INFINITY, right_x = INFINITY, weight = piece->carried.weight;
    for (size_t i = 0; i < piece->contact_count; i++) {
        const contact *touch = &pile->contacts[piece->first_contact + i];
        double at = kindest_point(pile, touch, x);
        if (at <= x && at > left_x) {
            left = touch;
            left_x = at;
        } else if (at > x && at < right_x) {
            right = touch;
            right_x = at;
        }
    }
    if (left && right) {
        double share = (right_x - x) / (right_x - left_x);
        /* On two legs, the height of the load is the pair's concern and not each leg's. */
        double height = left_x == x ? y : piece->box.bottom + (y - piece->box.bottom) / 2;
        press(pile, left, weight * share, left_x, height);
        press(pile, right, weight * (1 - share), right_x, height);
    } else if (left || right) {
        press(pile, left ? left : right, weight, x, y);
    }
}

bool stack_balances(stack *pile, const perch_rules *rules) {
    for (size_t i = 0; i < pile->size; i++) {
        stacked *piece = &pile->pieces[i];
        double weight = weight_of(piece, rules);
        piece->carried = (load){weight, weight * (piece->x + piece->shape.centre.x),
                                weight * (piece->y + piece->shape.centre.y)};
    }
    for (size_t i = pile->size; i-- > 0;) {
        const stacked *piece = &pile->pieces[i];
        if (piece->type == PERCH_PLATFORM)
            continue;
        double x = piece->carried.moment_x / piece->carried.weight;
        double y = piece->carried.moment_y / piece->carried.weight;
        if (!is_over_base(piece, x, y))
            return false;
        pass_down(pile, piece, x, y);
    }
    return true;
}
