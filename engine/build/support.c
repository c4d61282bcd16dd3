#include "build/support.h"

#include <math.h>
#include <stdlib.h>

#include "base/buffer.h"

/* Edges lie on each other when the gap between them is in this range. SquareTiny is 0.01 lower than the
 * blocks beside it, and still bears. */
#define LEAST_GAP (-0.02)
#define MOST_GAP (PERCH_REST_GAP + 0.014)
/* A load's centre must lie this far inside its base, and further for each unit that it is above it. */
#define MARGIN 0.03
#define MARGIN_BY_HEIGHT 0.025
/* A piece slides down a slope that is steeper than this share of the friction. */
#define GRIP 0.6

bool support_reserve(support_graph *graph, size_t capacity) {
    *graph = (support_graph){.bodies = malloc((capacity + 1) * sizeof *graph->bodies),
                             .order = malloc((capacity + 1) * sizeof *graph->order)};
    return graph->bodies && graph->order;
}

bool support_read(support_graph *graph, const perch_level *level) {
    size_t size = perch_level_size(level);
    if (!support_reserve(graph, size))
        return false;
    for (size_t i = 0; i < size; i++)
        graph->bodies[i] = support_body_of(&perch_level_pieces(level)[i]);
    graph->size = size;
    support_sort(graph);
    return support_link(graph);
}

void support_free(support_graph *graph) {
    free(graph->bodies);
    free(graph->order);
    free(graph->contacts);
}

support_body support_body_of(const perch_piece *piece) {
    support_body body = {.piece = *piece, .outline = perch_piece_outline(piece)};
    body.box = perch_outline_bounds(&body.outline);
    const perch_point *corners = body.outline.points;
    body.is_box = piece->type != PERCH_TRIANGLE && body.outline.count == 4 &&
                  (corners[0].x == corners[1].x || corners[0].y == corners[1].y);
    return body;
}

/* By insertion: levels are small, and mostly in order already. */
void support_sort(support_graph *graph) {
    graph->movable = 0;
    for (size_t i = 0; i < graph->size; i++) {
        if (support_is_fixed(&graph->bodies[i]))
            continue;
        size_t place = graph->movable++;
        for (; place > 0 && graph->bodies[graph->order[place - 1]].box.bottom > graph->bodies[i].box.bottom;
             place--)
            graph->order[place] = graph->order[place - 1];
        graph->order[place] = i;
    }
}

static bool is_resting_gap(double gap) {
    return gap > LEAST_GAP && gap < MOST_GAP;
}

static double height_on(perch_point from, perch_point to, double x) {
    return from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x);
}

/* Outlines run anticlockwise, so undersides run to the right and top sides to the left. */
static bool find_shared_edge(const perch_outline *upper, const perch_outline *lower, support_contact *found) {
    for (int i = 0; i < upper->count; i++) {
        perch_point a = upper->points[i], b = upper->points[(i + 1) % upper->count];
        for (int j = 0; a.x < b.x && j < lower->count; j++) {
            perch_point d = lower->points[j], c = lower->points[(j + 1) % lower->count];
            double left = fmax(a.x, c.x), right = fmin(b.x, d.x);
            if (right - left > SUPPORT_SIDE_SLACK &&
                is_resting_gap(height_on(a, b, left) - height_on(c, d, left)) &&
                is_resting_gap(height_on(a, b, right) - height_on(c, d, right))) {
                *found = (support_contact){.left = left, .right = right, .slope = (d.y - c.y) / (d.x - c.x)};
                return true;
            }
        }
    }
    return false;
}

static bool find_contact(const support_body *upper, const support_body *lower, support_contact *found) {
    if (upper->box.bottom - lower->box.top >= MOST_GAP ||
        box_shared_width(upper->box, lower->box) <= SUPPORT_SIDE_SLACK)
        return false;
    if (!upper->is_box || !lower->is_box)
        return find_shared_edge(&upper->outline, &lower->outline, found);
    *found = (support_contact){.left = fmax(upper->box.left, lower->box.left),
                               .right = fmin(upper->box.right, lower->box.right)};
    return is_resting_gap(upper->box.bottom - lower->box.top);
}

static size_t root_of(support_graph *graph, size_t index) {
    while (graph->bodies[index].part != index) {
        graph->bodies[index].part = graph->bodies[graph->bodies[index].part].part;
        index = graph->bodies[index].part;
    }
    return index;
}

static bool add_contact(support_graph *graph, size_t upper, size_t lower, support_contact contact) {
    if (!array_reserve(&graph->contacts, &graph->contact_capacity, graph->contact_count + 1,
                       sizeof *graph->contacts))
        return false;
    contact.lower = lower;
    graph->contacts[graph->contact_count++] = contact;
    graph->bodies[upper].contact_count++;
    if (lower != SUPPORT_GROUND) {
        graph->bodies[lower].carried_count++;
        if (!support_is_fixed(&graph->bodies[lower]))
            graph->bodies[root_of(graph, upper)].part = root_of(graph, lower);
    }
    return true;
}

bool support_link_body(support_graph *graph, size_t index) {
    support_body *body = &graph->bodies[index];
    support_contact contact;
    body->first_contact = graph->contact_count;
    if (body->box.bottom - PERCH_GROUND_Y < MOST_GAP) {
        double left = body->box.left, right = body->box.right;
        perch_outline ground = {
            3, {{left, PERCH_GROUND_Y - 1}, {right, PERCH_GROUND_Y}, {left, PERCH_GROUND_Y}}};
        if (find_shared_edge(&body->outline, &ground, &contact) &&
            !add_contact(graph, index, SUPPORT_GROUND, contact))
            return false;
    }
    for (size_t i = 0; i < graph->size; i++) {
        const support_body *lower = &graph->bodies[i];
        bool is_below = support_is_fixed(lower) || lower->box.bottom < body->box.bottom;
        if (is_below && find_contact(body, lower, &contact) && !add_contact(graph, index, i, contact))
            return false;
    }
    return true;
}

bool support_link(support_graph *graph) {
    graph->contact_count = 0;
    for (size_t i = 0; i < graph->size; i++) {
        support_body *body = &graph->bodies[i];
        body->first_contact = body->contact_count = body->carried_count = 0;
        body->part = i;
    }
    for (size_t i = 0; i < graph->movable; i++)
        if (!support_link_body(graph, graph->order[i]))
            return false;
    for (size_t i = 0; i < graph->size; i++)
        graph->bodies[i].part = root_of(graph, i);
    return true;
}

static const perch_body_rules *rules_of(const perch_rules *rules, const perch_piece *piece) {
    if (perch_type_kind(piece->type) == PERCH_KIND_BLOCK)
        return &rules->blocks[piece->material];
    return piece->type == PERCH_TNT ? &rules->tnt : &rules->pigs[piece->type - PERCH_PIG_SMALL];
}

static bool is_firm(const support_graph *graph, size_t lower) {
    return lower == SUPPORT_GROUND || support_is_fixed(&graph->bodies[lower]);
}

/* Friction mixes as the geometric mean, and holds up to a slope of that size. */
static bool grips(const support_graph *graph, const support_body *body, const support_contact *contact,
                  const perch_rules *rules) {
    double under = is_firm(graph, contact->lower)
                       ? rules->terrain_friction
                       : rules_of(rules, &graph->bodies[contact->lower].piece)->friction;
    return fabs(contact->slope) <= GRIP * sqrt(under * rules_of(rules, &body->piece)->friction);
}

static void press(support_graph *graph, size_t lower, double load, double x, double y) {
    if (is_firm(graph, lower))
        return;
    graph->bodies[lower].load += load;
    graph->bodies[lower].moment_x += load * x;
    graph->bodies[lower].moment_y += load * y;
}

/* The lever rule: the nearest contact on each side of the load's centre takes a share in inverse proportion
 * to its distance. Rigid blocks stand if any sharing balances, so each contact is pressed at the point
 * nearest to its bearer's middle. */
static void pass_down(support_graph *graph, const support_body *body, double x, double y) {
    size_t left = SUPPORT_GROUND, right = SUPPORT_GROUND;
    double left_x = -INFINITY, right_x = INFINITY;
    for (size_t i = 0; i < body->contact_count; i++) {
        const support_contact *contact = &graph->contacts[body->first_contact + i];
        double wanted = is_firm(graph, contact->lower) ? x : box_middle(graph->bodies[contact->lower].box);
        double at = fmax(contact->left, fmin(contact->right, wanted));
        if (at <= x && at > left_x) {
            left = contact->lower;
            left_x = at;
        } else if (at > x && at < right_x) {
            right = contact->lower;
            right_x = at;
        }
    }
    if (isinf(left_x) || isinf(right_x)) {
        press(graph, isinf(left_x) ? right : left, body->load, x, y);
        return;
    }
    double share = (right_x - x) / (right_x - left_x);
    double height = (body->box.bottom + y) / 2; /* on two legs, the height of the load matters less to each */
    press(graph, left, body->load * share, left_x, height);
    press(graph, right, body->load * (1 - share), right_x, height);
}

static void balance_body(support_graph *graph, support_body *body, const perch_rules *rules) {
    double x = body->moment_x / body->load, y = body->moment_y / body->load;
    double left = INFINITY, right = -INFINITY, margin = MARGIN + MARGIN_BY_HEIGHT * (y - body->box.bottom);
    for (size_t i = 0; i < body->contact_count; i++) {
        const support_contact *contact = &graph->contacts[body->first_contact + i];
        if (grips(graph, body, contact, rules)) {
            left = fmin(left, contact->left);
            right = fmax(right, contact->right);
        }
    }
    body->balances = x >= left + margin && x <= right - margin;
    pass_down(graph, body, x, y);
}

void support_balance(support_graph *graph, const perch_rules *rules) {
    for (size_t i = 0; i < graph->size; i++) {
        support_body *body = &graph->bodies[i];
        body->balances = true;
        if (support_is_fixed(body))
            continue;
        const perch_body_rules *own = rules_of(rules, &body->piece);
        perch_point centre;
        double area = perch_outline_area(&body->outline, &centre);
        /* Never quite 0, so that a load always has a centre. */
        body->load = fmax(1e-9, (own->mass > 0 ? own->mass : area * own->density) * own->gravity_scale);
        body->moment_x = body->load * centre.x;
        body->moment_y = body->load * centre.y;
    }
    for (size_t i = graph->movable; i-- > 0;)
        balance_body(graph, &graph->bodies[graph->order[i]], rules);
}

double support_lift(const support_body *upper, const support_body *lower) {
    if (box_shared_width(upper->box, lower->box) <= SUPPORT_SIDE_SLACK)
        return -INFINITY;
    if (upper->is_box && lower->is_box)
        return lower->box.top - upper->box.bottom;
    return perch_outline_lift(&upper->outline, &lower->outline);
}
