/* A stack of bodies that grows and shrinks at its top, over the statics of support.h. */
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "build/repair.h"

#define SPARE_MARGIN 0.06 /* for each degree of doubt past DOUBT_EXACT */
#define MOST_RISE 0.2
#define LEVEL_WITH 0.002
#define MOST_TILT 0.008 /* radians */

bool restack_open(repair_stack *stack, const repair_job *job) {
    const support_graph *given = &job->given;
    *stack = (repair_stack){.origins = calloc(job->capacity + 1, sizeof *stack->origins),
                            .wishes = calloc(given->size + 1, sizeof *stack->wishes),
                            .steps = calloc(given->movable + 1, sizeof *stack->steps)};
    if (!support_reserve(&stack->graph, job->capacity) || !stack->origins || !stack->wishes || !stack->steps)
        return false;
    for (size_t i = 0; i < given->size; i++) {
        if (!support_is_fixed(&given->bodies[i]))
            continue;
        stack->origins[stack->graph.size] =
            (repair_origin){.piece = i, .is_unmoved = true, .is_excused = true};
        stack->graph.bodies[stack->graph.size++] = support_body_of(&given->bodies[i].piece);
    }
    for (size_t i = 0; i < given->movable; i++)
        stack->steps[i] = (repair_step){.piece = given->order[i], .bodies = stack->graph.size};
    return true;
}

void restack_free(repair_stack *stack) {
    support_free(&stack->graph);
    free(stack->origins);
    free(stack->wishes);
    free(stack->steps);
}

void restack_copy(repair_job *job, repair_stack *to, const repair_stack *from) {
    support_graph *graph = &to->graph;
    const support_graph *source = &from->graph;
    if (!array_reserve(&graph->contacts, &graph->contact_capacity, source->contact_count + 1,
                       sizeof *graph->contacts)) {
        job->out_of_memory = true;
        return;
    }
    if (source->contact_count)
        memcpy(graph->contacts, source->contacts, source->contact_count * sizeof *graph->contacts);
    memcpy(graph->bodies, source->bodies, source->size * sizeof *graph->bodies);
    memcpy(graph->order, source->order, source->movable * sizeof *graph->order);
    memcpy(to->origins, from->origins, source->size * sizeof *to->origins);
    memcpy(to->wishes, from->wishes, job->given.size * sizeof *to->wishes);
    memcpy(to->steps, from->steps, job->given.movable * sizeof *to->steps);
    graph->size = source->size;
    graph->movable = source->movable;
    graph->contact_count = source->contact_count;
    to->cost = from->cost;
    job->work += (double)source->size;
}

/* Where a bearer's top will be once the simulation has opened or closed every gap below it. */
static double top_of(const repair_stack *stack, const support_contact *contact) {
    if (contact->lower == SUPPORT_GROUND)
        return PERCH_GROUND_Y;
    return stack->graph.bodies[contact->lower].box.top + stack->origins[contact->lower].rise;
}

/* A bearer that is a hair lower than the others helps only after the body has tilted. One solver's slack
 * hides that tilt and another's does not, so such a contact counts only if it is far enough for the tilt to
 * be slight. */
static void drop_loose_contacts(repair_stack *stack, size_t index) {
    support_graph *graph = &stack->graph;
    support_body *body = &graph->bodies[index];
    support_contact *contacts = graph->contacts + body->first_contact;
    double highest = -INFINITY, left = INFINITY, right = -INFINITY;
    for (size_t i = 0; i < body->contact_count; i++) {
        if (contacts[i].slope != 0)
            return;
        highest = fmax(highest, top_of(stack, &contacts[i]));
    }
    double rise = highest + PERCH_REST_GAP - body->box.bottom;
    stack->origins[index].rise = fabs(rise) < MOST_RISE ? rise : 0; /* a round bearer's box may be higher */
    for (size_t i = 0; i < body->contact_count; i++) {
        if (top_of(stack, &contacts[i]) > highest - LEVEL_WITH) {
            left = fmin(left, contacts[i].left);
            right = fmax(right, contacts[i].right);
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < body->contact_count; i++) {
        double reach = fmax(0, fmax(left - contacts[i].left, contacts[i].right - right));
        if (highest - top_of(stack, &contacts[i]) <= LEVEL_WITH + MOST_TILT * reach)
            contacts[kept++] = contacts[i];
    }
    body->contact_count = kept;
    graph->contact_count = body->first_contact + kept;
}

void restack_push(repair_job *job, repair_stack *stack, const support_body *body, repair_origin origin) {
    support_graph *graph = &stack->graph;
    size_t index = graph->size++;
    graph->bodies[index] = *body;
    graph->bodies[index].contact_count = 0;
    graph->bodies[index].part = index;
    graph->order[graph->movable++] = index;
    stack->origins[index] = origin;
    job->out_of_memory |= !support_link_body(graph, index);
    /* Parts are not needed, and would point past the top after a cut. */
    graph->bodies[index].part = index;
    for (size_t i = graph->bodies[index].first_contact; i < graph->contact_count; i++)
        if (graph->contacts[i].lower != SUPPORT_GROUND)
            graph->bodies[graph->contacts[i].lower].part = graph->contacts[i].lower;
    if (graph->bodies[index].contact_count > 0)
        drop_loose_contacts(stack, index);
    job->work += 4 + (double)index / 8;
}

void restack_cut(repair_stack *stack, size_t bodies, size_t contacts) {
    stack->graph.movable -= stack->graph.size - bodies;
    stack->graph.size = bodies;
    stack->graph.contact_count = contacts;
}

/* How far inside its contacts a point lies. */
static double room_at(const support_graph *graph, const support_body *body, double x) {
    double left = INFINITY, right = -INFINITY;
    for (size_t i = body->first_contact; i < body->first_contact + body->contact_count; i++) {
        left = fmin(left, graph->contacts[i].left);
        right = fmax(right, graph->contacts[i].right);
    }
    return fmin(x - left, right - x);
}

bool restack_balances(repair_job *job, repair_stack *stack) {
    support_graph *graph = &stack->graph;
    const support_body *top = &graph->bodies[graph->size - 1];
    /* Most bad places fail this quick test. */
    if (top->is_box && !stack->origins[graph->size - 1].is_excused && room_at(graph, top, top->piece.x) < 0)
        return false;
    support_balance(graph, job->rules);
    job->work += (double)graph->size;
    for (size_t i = graph->size - graph->movable; i < graph->size; i++) {
        const support_body *body = &graph->bodies[i];
        repair_origin origin = stack->origins[i];
        if (!body->balances && !origin.is_excused)
            return false;
        int doubt = origin.piece == REPAIR_PROP ? 0 : (int)job->doubts[origin.piece] - DOUBT_EXACT;
        if (doubt > 0 && room_at(graph, body, body->moment_x / body->load) < 0.03 + doubt * SPARE_MARGIN)
            return false;
    }
    return true;
}

/* By insertion, since few move. Only a step's piece and key move. Gives the first step that changed. */
static size_t sort_steps(const repair_job *job, repair_stack *stack) {
    repair_step *steps = stack->steps;
    size_t first = job->given.movable;
    for (size_t i = 0; i < job->given.movable; i++) {
        size_t piece = steps[i].piece, place = i;
        double key = job->given.bodies[piece].box.bottom + stack->wishes[piece].delay;
        for (; place > 0 && steps[place - 1].key > key; place--) {
            steps[place].piece = steps[place - 1].piece;
            steps[place].key = steps[place - 1].key;
        }
        steps[place].piece = piece;
        steps[place].key = key;
        if (place < i && place < first)
            first = place;
    }
    return first;
}

void restack_rebuild(repair_job *job, repair_stack *stack, size_t first, double limit) {
    size_t reordered = sort_steps(job, stack);
    first = reordered < first ? reordered : first;
    stack->cost = 0;
    for (size_t i = 0; i < job->given.movable; i++) {
        repair_step *step = &stack->steps[i];
        if (i == first)
            restack_cut(stack, step->bodies, step->contacts);
        if (i >= first) {
            step->bodies = stack->graph.size;
            step->contacts = stack->graph.contact_count;
            step->cost = repair_place(job, stack, step->piece);
        }
        stack->cost += step->cost;
        if (stack->cost > limit || job->out_of_memory || perch_context_cancelled(job->context)) {
            stack->cost = INFINITY;
            return;
        }
    }
}
