/* The cheapest sound place for one piece: where it is, at rest nearby, or on props. */
#include "base/number.h"
#include "build/edit.h"
#include "build/repair.h"

enum { MOST_SHIFTS = 64, PROPPED_SHIFTS = 4, MOST_FEET = 7, MOST_TURNS = 5 };

#define REACH 1.3            /* the furthest that a piece goes sideways */
#define STILL_GAP 0.024      /* a piece that is no higher than this above its bearer may stay */
#define LEVEL_WITH 0.008     /* tops this close bear together */
#define DEGREES_A_UNIT 100.0 /* a turn counts as a move */

/* A place where a prop could stand. */
typedef struct foot {
    double x, floor;
} foot;

typedef struct placing {
    support_body body;
    repair_origin origin;
    foot feet[2];
    int steps[2]; /* the height of the prop on each foot, or 0 */
    double score; /* its cost, but with distances taken from the wish */
} placing;

typedef struct placer {
    repair_job *job;
    repair_stack *stack;
    size_t index;
    const support_body *given;
    repair_wish wish;
    perch_piece wanted;
    placing best;
} placer;

static double distance_between(const perch_piece *a, const perch_piece *b) {
    double dx = a->x - b->x, dy = a->y - b->y;
    return sqrt(dx * dx + dy * dy);
}

/* A long way costs little more than a short one, once a piece is out of place, and less than removal. */
static double cost_of(const perch_piece *from, const perch_piece *wanted, const perch_piece *to) {
    double turn = fabs(from->rotation - to->rotation) / DEGREES_A_UNIT;
    double distance = distance_between(wanted, to) + turn;
    double cost =
        COST_BY_DISTANCE * (0.7 * fmin(distance, REPAIR_NEAR) + 0.3 * distance / (1 + distance / 3));
    if (distance > 0)
        cost += COST_OF_TOUCHING;
    return distance_between(from, to) > REPAIR_NEAR ? cost + COST_OF_STRAYING : cost;
}

double repair_cost_of_move(const perch_piece *from, const perch_piece *to) {
    return cost_of(from, from, to);
}

static const support_body *nearby(const placer *p, size_t i) {
    return &p->stack->graph.bodies[p->job->nearby[i]];
}

static support_body body_at(const placer *p, perch_piece piece, double x, double y) {
    piece.x = x == p->given->piece.x ? x : round(x * 1e6) / 1e6 + 0.0;
    piece.y = round(y * 1e6) / 1e6 + 0.0;
    p->job->work += 2;
    return support_body_of(&piece);
}

/* Whether the last body rests on a pig or TNT. */
static bool is_on_occupant(const support_graph *graph) {
    for (size_t i = graph->bodies[graph->size - 1].first_contact; i < graph->contact_count; i++) {
        size_t lower = graph->contacts[i].lower;
        if (lower != SUPPORT_GROUND && !support_is_fixed(&graph->bodies[lower]) &&
            perch_type_kind(graph->bodies[lower].piece.type) != PERCH_KIND_BLOCK)
            return true;
    }
    return false;
}

/* False if a prop is in the way of something or on a pig, or there is no room in the stack. */
static bool push_placing(const placer *p, const placing *place) {
    static const repair_origin added = {.piece = REPAIR_PROP};
    for (int i = 0; i < 2 && place->steps[i]; i++) {
        perch_piece blocks[PROP_MOST_BLOCKS];
        int count = prop_lay(&p->job->props, place->steps[i], place->feet[i].x, place->feet[i].floor,
                             p->given->piece.material, blocks);
        size_t props = p->stack->graph.size + count;
        if (props + p->job->given.movable > p->job->capacity)
            return false;
        for (int j = 0; j < count; j++) {
            support_body block = support_body_of(&blocks[j]);
            if (!repair_is_clear(p->job, p->stack, &block, added))
                return false;
            restack_push(p->job, p->stack, &block, added);
            if (is_on_occupant(&p->stack->graph))
                return false;
        }
    }
    restack_push(p->job, p->stack, &place->body, place->origin);
    return true;
}

static double cost_of_props(const placer *p, const placing *place) {
    return COST_OF_PROP * (p->job->props.blocks[place->steps[0]] + p->job->props.blocks[place->steps[1]]);
}

static void consider(placer *p, placing *place) {
    place->score = cost_of(&p->given->piece, &p->wanted, &place->body.piece) + cost_of_props(p, place);
    if (place->steps[0]) {
        double liked = place->body.piece.x + p->wish.side * box_width(place->body.box) / 2;
        place->score += 0.02 * fabs(place->feet[0].x - liked);
    }
    if (place->steps[1])
        place->score -= 0.02 * fabs(place->feet[0].x - place->feet[1].x);
    int props = (place->steps[0] > 0) + (place->steps[1] > 0);
    if (place->score >= p->best.score || props < p->wish.props ||
        !repair_is_clear(p->job, p->stack, &place->body, place->origin))
        return;
    size_t bodies = p->stack->graph.size, contacts = p->stack->graph.contact_count;
    if (push_placing(p, place) && restack_balances(p->job, p->stack))
        p->best = *place;
    restack_cut(p->stack, bodies, contacts);
}

/* Whether all that the piece touched below it is still there, unmoved. */
static bool is_undisturbed(const placer *p) {
    const support_graph *given = &p->job->given;
    size_t touched = 0;
    for (size_t i = 0; i < given->size; i++)
        if (given->bodies[i].box.bottom < p->given->box.bottom - STILL_GAP ||
            support_is_fixed(&given->bodies[i]))
            touched += repair_depth(p->given, &given->bodies[i]) > -2 * STILL_GAP;
    for (size_t i = 0; i < p->job->nearby_count; i++)
        if (p->stack->origins[p->job->nearby[i]].is_unmoved &&
            (nearby(p, i)->box.bottom < p->given->box.bottom - STILL_GAP || support_is_fixed(nearby(p, i))))
            touched -= repair_depth(p->given, nearby(p, i)) > -2 * STILL_GAP;
    p->job->work += (double)given->size / 8;
    return touched == 0;
}

static void try_staying(placer *p) {
    repair_doubt doubt = p->job->doubts[p->index];
    placing place = {.body = *p->given, .origin = {.piece = p->index, .is_unmoved = true}};
    place.origin.is_excused = doubt == DOUBT_NONE && is_undisturbed(p);
    double lift = repair_highest_lift(p->job, p->stack, p->given, REPAIR_NEAR / 3);
    if (lift > 0) /* it may be too deep for a contact, from which its rise would follow */
        place.origin.rise = lift + PERCH_REST_GAP;
    if (doubt < DOUBT_EXACT && (place.origin.is_excused || lift > -STILL_GAP))
        consider(p, &place);
}

static void try_resting(placer *p, const support_body *hung) {
    for (size_t i = 0; i <= p->job->nearby_count; i++) {
        double lift =
            i < p->job->nearby_count ? support_lift(hung, nearby(p, i)) : PERCH_GROUND_Y - hung->box.bottom;
        perch_piece piece = hung->piece;
        piece.y += lift + PERCH_REST_GAP;
        if (isinf(lift) || cost_of(&p->given->piece, &p->wanted, &piece) >= p->best.score)
            continue;
        placing place = {.body = body_at(p, piece, piece.x, piece.y), .origin = {.piece = p->index}};
        consider(p, &place);
    }
    p->job->work += (double)p->job->nearby_count / 4;
}

/* Places along the underside. A prop may stand out a little past either end. */
static int find_feet(const placer *p, const support_body *hung, foot feet[MOST_FEET]) {
    static const double shares[MOST_FEET] = {0, -1, 1, -0.6, 0.6, -0.25, 0.25};
    double reach = fmax(0.06, (box_width(hung->box) - PROP_WIDTH) / 2);
    int count = box_width(hung->box) < 0.5 ? 5 : MOST_FEET;
    perch_piece post = edit_piece(PERCH_SQUARE_TINY, 0, PERCH_WOOD);
    for (int i = 0; i < count; i++) {
        support_body probe = body_at(p, post, hung->piece.x + shares[i] * reach, hung->box.bottom);
        feet[i] = (foot){probe.piece.x,
                         probe.box.bottom + repair_highest_lift(p->job, p->stack, &probe, REPAIR_NEAR / 2)};
    }
    return count;
}

/* Adds a prop that meets the piece where it lies, on each foot in turn. */
static void try_bracing(placer *p, placing place, const foot *feet, int count) {
    int slot = place.steps[0] ? 1 : 0;
    double least = cost_of(&p->given->piece, &p->wanted, &place.body.piece) + cost_of_props(p, &place);
    for (int i = 0; i < count && least + COST_OF_PROP < p->best.score + 0.04; i++) {
        double height = place.body.box.bottom - PERCH_REST_GAP - feet[i].floor;
        place.feet[slot] = feet[i];
        place.steps[slot] = prop_choose(&p->job->props, height - LEVEL_WITH - 0.003, height, height + 0.002);
        if (place.steps[slot] && (slot == 0 || fabs(feet[i].x - place.feet[0].x) > PROP_WIDTH + REPAIR_GAP))
            consider(p, &place);
    }
}

static void try_propping(placer *p, const support_body *hung) {
    foot feet[MOST_FEET];
    int count = find_feet(p, hung, feet);
    double lowest = repair_highest_lift(p->job, p->stack, hung, REPAIR_NEAR) + PERCH_REST_GAP;
    placing place = {.body = body_at(p, hung->piece, hung->piece.x, hung->piece.y + lowest),
                     .origin = {.piece = p->index}};
    try_bracing(p, place, feet, count);
    double dx = hung->piece.x - p->given->piece.x;
    double leeway = sqrt(fmax(0, REPAIR_NEAR * REPAIR_NEAR - dx * dx));
    for (int i = 0; i < count; i++) {
        double height = hung->box.bottom - PERCH_REST_GAP - feet[i].floor;
        double low = height + fmax(lowest - 1e-6, -p->wish.dy - leeway);
        place.feet[0] = feet[i];
        place.steps[0] = prop_choose(&p->job->props, low, height, height - p->wish.dy + leeway);
        p->job->work += 4;
        if (!place.steps[0])
            continue;
        place.body =
            body_at(p, hung->piece, hung->piece.x, hung->piece.y + place.steps[0] * PROP_STEP - height);
        consider(p, &place);
        try_bracing(p, place, feet, count);
    }
}

static int add_shift(double shifts[MOST_SHIFTS], int count, double shift) {
    if (count == MOST_SHIFTS || fabs(shift) > REACH)
        return count;
    for (int i = 0; i < count; i++)
        if (fabs(shifts[i] - shift) < 0.004)
            return count;
    int place = count;
    for (; place > 0 && fabs(shifts[place - 1]) > fabs(shift); place--)
        shifts[place] = shifts[place - 1];
    shifts[place] = shift;
    return count + 1;
}

/* From the shortest up: fixed steps, and those that clear a neighbour or centre the piece on a bearer. */
static int find_shifts(const placer *p, perch_box box, double shifts[MOST_SHIFTS]) {
    static const double steps[] = {0, 0.04, 0.08, 0.12, 0.17, 0.22, 0.27, 0.45, 0.7, 1};
    int count = 0;
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        count = add_shift(shifts, add_shift(shifts, count, steps[i]), -steps[i]);
    for (size_t i = p->job->nearby_count; i-- > 0;) {
        perch_box other = nearby(p, i)->box;
        if (other.top < box.bottom - REPAIR_NEAR || other.bottom > box.top)
            continue;
        count = add_shift(shifts, count, other.right + PERCH_REST_GAP - box.left);
        count = add_shift(shifts, count, other.left - PERCH_REST_GAP - box.right);
        if (other.top < box.bottom + REPAIR_NEAR)
            count = add_shift(shifts, count, box_middle(other) - box_middle(box));
    }
    p->job->work += count;
    return count;
}

static void try_turned(placer *p, double rotation) {
    perch_piece piece = p->wanted;
    piece.rotation = rotation;
    support_body hung = body_at(p, piece, piece.x, piece.y);
    try_resting(p, &hung);
    if (p->best.score < COST_OF_TOUCHING * 2)
        return;
    double shifts[MOST_SHIFTS];
    int count = find_shifts(p, hung.box, shifts), propped = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (int i = pass == 0 ? 1 : 0; i < count && propped < PROPPED_SHIFTS; i++) {
            piece.x = p->wanted.x + shifts[i];
            if (cost_of(&p->wanted, &p->wanted, &piece) + pass * COST_OF_PROP >= p->best.score)
                break;
            hung = body_at(p, piece, piece.x, piece.y);
            if (pass == 0) {
                try_resting(p, &hung);
            } else if (i == 0 || fabs(shifts[i]) > 0.1 * propped) {
                try_propping(p, &hung);
                propped++;
            }
        }
    }
}

/* Its own rotation, the right angles to either side, and the lie of the slopes nearby. */
static void try_turns(placer *p) {
    double own = p->given->piece.rotation, tilt = remainder(own, 90), turns[MOST_TURNS] = {own - tilt};
    int count = 1;
    if (!p->given->is_box)
        turns[count++] = own - remainder(own, 360);
    if (tilt != 0) {
        turns[count++] = own;
        turns[count++] = own - tilt + copysign(90, tilt);
    }
    for (size_t i = 0; i < p->job->nearby_count && count < MOST_TURNS; i++)
        if (support_is_fixed(nearby(p, i)) && !nearby(p, i)->is_box &&
            repair_depth(p->given, nearby(p, i)) > -REPAIR_NEAR)
            turns[count++] = own - remainder(own - nearby(p, i)->piece.rotation, 90);
    for (int i = 0; i < count; i++)
        if (i == 0 || turns[i] != turns[0])
            try_turned(p, turns[i]);
}

double repair_place(repair_job *job, repair_stack *stack, size_t piece) {
    placer p = {.job = job, .stack = stack, .index = piece, .given = &job->given.bodies[piece]};
    p.wish = stack->wishes[piece];
    p.wanted = p.given->piece;
    p.wanted.x += p.wish.dx;
    p.wanted.y += p.wish.dy;
    bool is_pig = perch_type_kind(p.wanted.type) == PERCH_KIND_PIG;
    double removal = p.best.score = is_pig ? COST_OF_LOST_PIG : COST_OF_REMOVAL;
    if (job->doubts[piece] == DOUBT_HOPELESS)
        return removal;
    job->nearby_count = 0;
    for (size_t i = 0; i < stack->graph.size; i++)
        if (box_shared_width(stack->graph.bodies[i].box, p.given->box) > -(REACH + 1 + fabs(p.wish.dx)))
            job->nearby[job->nearby_count++] = i;
    if (p.wish.dx == 0 && p.wish.dy == 0 && !p.wish.settles)
        try_staying(&p);
    if (p.best.score > 0)
        try_turns(&p);
    if (p.best.score == removal)
        return removal;
    push_placing(&p, &p.best);
    return repair_cost_of_move(&p.given->piece, &p.best.body.piece) + cost_of_props(&p, &p.best);
}
