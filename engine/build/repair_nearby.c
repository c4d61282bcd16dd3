/* How a body would lie among those near the piece in hand. */
#include "build/repair.h"

double repair_depth(const support_body *a, const support_body *b) {
    double depth = fmin(fmin(a->box.right - b->box.left, b->box.right - a->box.left),
                        fmin(a->box.top - b->box.bottom, b->box.top - a->box.bottom));
    if (depth < -REPAIR_GAP || (a->is_box && b->is_box))
        return depth;
    return perch_outline_depth(&a->outline, &b->outline);
}

/* Clear of the slingshot's post, and on the ground only where there is some. */
static bool suits_scene(const repair_job *job, const support_body *body) {
    double height = body->box.bottom - PERCH_GROUND_Y;
    bool is_over_ground = body->box.left >= job->ground.left && body->box.right <= job->ground.right;
    return height > -PERCH_TOUCH_TOLERANCE && (is_over_ground || height > 2 * PERCH_REST_GAP) &&
           repair_depth(body, &job->post) <= -REPAIR_GAP;
}

/* Pieces that are both where they were may stay as close as a robust level allows. */
bool repair_is_clear(repair_job *job, const repair_stack *stack, const support_body *body,
                     repair_origin origin) {
    job->work += (double)job->nearby_count / 8;
    for (size_t i = 0; i < job->nearby_count; i++) {
        repair_origin other = stack->origins[job->nearby[i]];
        double allowed = -REPAIR_GAP;
        if (origin.is_excused && other.is_excused)
            allowed = support_is_fixed(&stack->graph.bodies[job->nearby[i]]) ? INFINITY : PERCH_REST_GAP;
        else if (origin.is_unmoved && other.is_unmoved)
            allowed = PERCH_TOUCH_TOLERANCE;
        if (repair_depth(body, &stack->graph.bodies[job->nearby[i]]) > allowed)
            return false;
    }
    return origin.is_excused || suits_scene(job, body);
}

double repair_highest_lift(repair_job *job, const repair_stack *stack, const support_body *body,
                           double most) {
    double highest = PERCH_GROUND_Y - body->box.bottom;
    for (size_t i = 0; i < job->nearby_count; i++) {
        double lift = support_lift(body, &stack->graph.bodies[job->nearby[i]]);
        if (lift > highest && lift <= most)
            highest = lift;
    }
    job->work += (double)job->nearby_count / 8;
    return highest;
}
