/* Simulated annealing over the pieces' wishes. It looks where the cost is: at a dear piece or its neighbours.
 */
#include "build/repair.h"

#define HOTTEST 0.25
#define NEIGHBOURLY 0.25 /* pieces this close can be in each other's way */
#define LAST_OF_ALL 1e7  /* a delay */

/* A level with few faults needs few tries. */
enum { TRIES_A_COST = 600, POLISHING_PASSES = 4 };

static size_t pick_dear(repair_job *job, const repair_stack *stack) {
    double left = perch_random_uniform(&job->random) * stack->cost;
    size_t step = 0;
    while (step + 1 < job->given.movable && (left -= stack->steps[step].cost) > 0)
        step++;
    return step;
}

/* A step whose piece is beside that of another step, or under it. */
static size_t pick_neighbour(repair_job *job, const repair_stack *stack, size_t step) {
    perch_box box = job->given.bodies[stack->steps[step].piece].box;
    size_t chosen = step, seen = 0;
    for (size_t i = 0; i < job->given.movable; i++) {
        perch_box other = job->given.bodies[stack->steps[i].piece].box;
        if (i != step && box_shared_width(box, other) > -NEIGHBOURLY && other.bottom < box.top - 0.1 &&
            other.top > box.bottom - 2 * NEIGHBOURLY && perch_random_below(&job->random, ++seen) == 0)
            chosen = i;
    }
    return chosen;
}

static void vary(repair_wish *wish, perch_random *random) {
    uint64_t way = perch_random_below(random, 20);
    double any = perch_random_between(random, -1, 1);
    if (way < 8)
        wish->dx = round(any * 28) / 100;
    else if (way < 10)
        wish->dx = fmax(-REPAIR_NEAR, fmin(REPAIR_NEAR, wish->dx + round(any * 6) / 100));
    else if (way < 12)
        wish->dy = round(any * 28) / 100;
    else if (way < 14)
        *wish =
            (repair_wish){.dx = wish->dx, .dy = wish->dy, .props = 1 + (way == 13 && any > 0), .side = any};
    else if (way < 16)
        wish->delay = any * 0.5;
    else if (way < 17)
        wish->delay = LAST_OF_ALL;
    else
        *wish = (repair_wish){.settles = way == 17};
}

/* Gives the first step that it changed. */
static size_t vary_some(repair_job *job, repair_stack *stack) {
    size_t step = pick_dear(job, stack), first = job->given.movable;
    do {
        for (uint64_t hops = perch_random_below(&job->random, 3); hops > 0; hops--)
            step = pick_neighbour(job, stack, step);
        vary(&stack->wishes[stack->steps[step].piece], &job->random);
        first = step < first ? step : first;
    } while (perch_random_below(&job->random, 4) == 0);
    return first;
}

static void anneal(repair_job *job, repair_stack *best, repair_stack *current, repair_stack *trial,
                   double work) {
    restack_copy(job, current, best);
    double start = job->work, tries = TRIES_A_COST * best->cost;
    for (int tried = 0; tried < tries && job->work < start + work; tried++) {
        double heat = HOTTEST * (1 - fmax(tried / tries, (job->work - start) / work));
        double limit = current->cost - heat * log(1 - perch_random_uniform(&job->random));
        restack_copy(job, trial, current);
        if (job->out_of_memory || perch_context_cancelled(job->context))
            return;
        restack_rebuild(job, trial, vary_some(job, trial), limit);
        if (isinf(trial->cost))
            continue;
        repair_stack *accepted = trial;
        trial = current;
        current = accepted;
        if (current->cost < best->cost)
            restack_copy(job, best, current);
    }
}

/* Annealing leaves wishes that do no good. Each is dropped, or failing that halved, if that is no dearer. */
static void polish(repair_job *job, repair_stack *best, repair_stack *trial, double work) {
    double end = job->work + work;
    for (int pass = 0; pass < POLISHING_PASSES; pass++) {
        for (size_t i = job->given.movable; i-- > 0 && job->work < end;) {
            size_t piece = best->steps[i].piece;
            repair_wish wish = best->wishes[piece];
            if (wish.dx == 0 && wish.dy == 0 && wish.props == 0 && !wish.settles)
                continue;
            repair_wish humbler = {.delay = wish.delay};
            if (pass % 2 == 1)
                humbler = (repair_wish){
                    trunc(wish.dx * 50) / 100, 0, wish.delay, wish.props, wish.side, wish.settles};
            restack_copy(job, trial, best);
            if (job->out_of_memory)
                return;
            trial->wishes[piece] = humbler;
            restack_rebuild(job, trial, i, best->cost);
            if (isfinite(trial->cost))
                restack_copy(job, best, trial);
        }
    }
}

/* Two changes that annealing would not find a piece at a time: intruders give way to all else, and every
 * piece settles, which levels out a structure whose gaps are uneven. */
static void try_other_starts(repair_job *job, repair_stack *best, repair_stack *trial) {
    for (int start = 1; start < 4; start++) {
        restack_copy(job, trial, best);
        if (job->out_of_memory)
            return;
        for (size_t i = 0; i < job->given.size; i++) {
            bool gives_way = start % 2 == 1 && job->is_intruder[i];
            trial->wishes[i] = (repair_wish){.delay = gives_way ? LAST_OF_ALL : 0, .settles = start >= 2};
        }
        restack_rebuild(job, trial, 0, best->cost);
        if (trial->cost < best->cost)
            restack_copy(job, best, trial);
    }
}

void repair_search(repair_job *job, repair_stack *best, repair_stack *current, repair_stack *trial,
                   double work) {
    restack_rebuild(job, best, 0, INFINITY);
    if (isinf(best->cost))
        return;
    try_other_starts(job, best, trial);
    anneal(job, best, current, trial, work);
    polish(job, best, trial, work / 4);
}
