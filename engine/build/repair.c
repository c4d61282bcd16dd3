/* Repairs a level: searches by statics, simulates, and doubts what fell until the result stands. */
#include "perch/repair.h"

#include <stdlib.h>

#include "base/error.h"
#include "build/repair.h"
#include "perch/scene.h"

enum { STRICT_ROUNDS = 2, MOST_ROUNDS = 14, SPARE_BODIES = 40 };

#define USUAL_WORK 5e6
#define MOST_EFFORT 1000

/* A piece that moves less than this keeps still. A repair must do so as a whole, which is a far wider margin
 * than a robust level needs, and lets it stand on other solvers. */
static const perch_limits still = {.shift = 0.04, .drop = 0.04, .turn = 2};

typedef struct repairer {
    repair_job job;
    repair_stack best, current, trial;
    const perch_level *level;
    perch_settle_options settling;
} repairer;

perch_repair_options perch_repair_default_options(void) {
    return (perch_repair_options){.effort = 1, .rules = perch_default_rules()};
}

const char *const *perch_change_action_names(void) {
    static const char *const names[] = {"moved", "added", "removed", NULL};
    return names;
}

void perch_repaired_free(perch_repaired *repaired) {
    perch_level_free(repaired->level);
    free(repaired->changes);
    *repaired = (perch_repaired){0};
}

static void note_intruder(void *data, size_t first, size_t second, double depth) {
    (void)depth;
    repair_job *job = data;
    const support_body *a = &job->given.bodies[first], *b = &job->given.bodies[second];
    if (support_is_fixed(a) || support_is_fixed(b) || job->is_intruder[first] || job->is_intruder[second])
        return;
    /* Of two, the later is likelier to be the afterthought. */
    if (b->carried_count == 0 || a->carried_count == 0)
        job->is_intruder[b->carried_count == 0 ? second : first] = true;
}

/* Without intruders and blasts, which would throw doubt on everything near them. */
static perch_status trust_what_keeps_still(repairer *r, perch_error *error) {
    perch_settle_options harmless = r->settling;
    harmless.rules.blast_damage = harmless.rules.blast_impulse = 0;
    perch_level_overlaps(r->level, PERCH_REST_GAP, note_intruder, &r->job);
    perch_level *rest = perch_level_copy(r->level);
    if (!rest)
        return FAIL_MEMORY(error);
    for (size_t i = r->job.given.size; i-- > 0;)
        if (r->job.is_intruder[i])
            perch_level_remove(rest, i);
    perch_settled settled;
    perch_status status = perch_settle(r->job.context, rest, &harmless, &settled, error);
    for (size_t i = 0, place = 0; status == PERCH_OK && i < r->job.given.size; i++) {
        bool keeps_still = !r->job.is_intruder[i] && settled.pieces[place++].fate == PERCH_STOOD;
        r->job.doubts[i] = keeps_still ? DOUBT_NONE : DOUBT_USUAL;
    }
    perch_settled_free(&settled);
    perch_level_free(rest);
    return status;
}

/* Fills in the level and the changes of the best stack, and `places`: where each body is in that level. */
static perch_status write_out(const repairer *r, perch_repaired *out, size_t *places, perch_error *error) {
    const support_graph *graph = &r->best.graph, *given = &r->job.given;
    out->level = perch_level_copy(r->level);
    out->changes = calloc(given->size + graph->size + 1, sizeof *out->changes);
    if (!out->level || !out->changes)
        return FAIL_MEMORY(error);
    size_t kept = 0;
    for (size_t piece = 0; piece < given->size; piece++) {
        const perch_piece *before = &given->bodies[piece].piece;
        size_t body = 0;
        while (body < graph->size && r->best.origins[body].piece != piece)
            body++;
        if (body == graph->size) {
            perch_level_remove(out->level, kept);
            out->changes[out->count++] = (perch_change){PERCH_REMOVED, piece, *before, *before};
            continue;
        }
        const perch_piece *after = &graph->bodies[body].piece;
        places[body] = kept++;
        if (repair_cost_of_move(before, after) > 0) {
            TRY(perch_level_set(out->level, places[body], after, error));
            out->changes[out->count++] = (perch_change){PERCH_MOVED, piece, *before, *after};
        }
    }
    for (size_t body = 0; body < graph->size; body++) {
        const perch_piece *prop = &graph->bodies[body].piece;
        if (r->best.origins[body].piece != REPAIR_PROP)
            continue;
        places[body] = kept++;
        TRY(perch_level_add(out->level, prop, error));
        out->changes[out->count++] = (perch_change){PERCH_ADDED, places[body], *prop, *prop};
    }
    return PERCH_OK;
}

/* A prop's fault is that of the piece that it was put under, which is the next one stacked. */
static void doubt_body(repairer *r, size_t body) {
    while (r->best.origins[body].piece == REPAIR_PROP)
        body++;
    repair_doubt *doubt = &r->job.doubts[r->best.origins[body].piece];
    if (*doubt < DOUBT_HOPELESS)
        *doubt = *doubt < DOUBT_EXACT ? DOUBT_EXACT : *doubt + 1;
}

/* Doubts each piece that fell from bearers that did not, and no longer takes its neighbours on trust. */
static perch_status doubt_what_fell(repairer *r, const perch_level *level, const size_t *places,
                                    perch_error *error) {
    const support_graph *graph = &r->best.graph;
    perch_settled settled;
    TRY(perch_settle(r->job.context, level, &r->settling, &settled, error));
    bool has_culprit = false;
    for (size_t i = 0; i < graph->size; i++) {
        const support_body *body = &graph->bodies[i];
        bool is_first = settled.pieces[places[i]].fate != PERCH_STOOD;
        for (size_t j = 0; j < body->contact_count; j++) {
            size_t lower = graph->contacts[body->first_contact + j].lower;
            is_first =
                is_first && (lower == SUPPORT_GROUND || settled.pieces[places[lower]].fate == PERCH_STOOD);
        }
        if (!is_first)
            continue;
        has_culprit = true;
        doubt_body(r, i);
        for (size_t j = 0; j < r->job.given.size; j++)
            if (r->job.doubts[j] < DOUBT_EXACT &&
                box_shared_width(body->box, r->job.given.bodies[j].box) > -0.1)
                r->job.doubts[j] = DOUBT_EXACT;
    }
    for (size_t i = graph->size - graph->movable; !has_culprit && i < graph->size; i++)
        doubt_body(r, i);
    perch_settled_free(&settled);
    return PERCH_OK;
}

static perch_status check_enough_is_left(const repairer *r, const perch_repaired *repaired,
                                         perch_error *error) {
    size_t removed = 0, movable = r->job.given.movable;
    for (size_t i = 0; i < repaired->count; i++)
        removed += repaired->changes[i].action == PERCH_REMOVED;
    if (2 * removed > movable)
        return FAIL(error, PERCH_ERROR_FAILED, "no place nearby holds %zu of its %zu pieces", removed,
                    movable);
    if (perch_level_count(r->level, PERCH_KIND_PIG) && !perch_level_count(repaired->level, PERCH_KIND_PIG))
        return FAIL(error, PERCH_ERROR_FAILED, "none of its pigs has a place nearby where it stands");
    return PERCH_OK;
}

static perch_status run_rounds(repairer *r, double work, perch_repaired *repaired, size_t *places,
                               perch_error *error) {
    perch_limits usual = perch_settle_default_options().limits;
    TRY(trust_what_keeps_still(r, error));
    for (int round = 0; round < MOST_ROUNDS; round++) {
        repair_search(&r->job, &r->best, &r->current, &r->trial, round == 0 ? work : work / 4);
        if (r->job.out_of_memory)
            return FAIL_MEMORY(error);
        if (isinf(r->best.cost) || perch_context_cancelled(r->job.context))
            return FAIL_CANCELLED(error);
        perch_repaired_free(repaired);
        TRY(write_out(r, repaired, places, error));
        if (round == STRICT_ROUNDS) /* keeping still is not worth the loss of pieces */
            r->settling.limits = (perch_limits){usual.shift / 2, usual.drop / 2, usual.turn / 2};
        perch_settle_options strict = r->settling; /* a robust level keeps within half of its limits */
        strict.limits =
            (perch_limits){2 * strict.limits.shift, 2 * strict.limits.drop, 2 * strict.limits.turn};
        bool stands;
        TRY(perch_stands_robustly(r->job.context, repaired->level, &strict, &stands, error));
        if (stands)
            return check_enough_is_left(r, repaired, error);
        TRY(doubt_what_fell(r, repaired->level, places, error));
    }
    return FAIL(error, PERCH_ERROR_FAILED, "it still fell after %d different repairs", MOST_ROUNDS);
}

static perch_status repair_falling(const perch_context *context, const perch_level *level,
                                   const perch_repair_options *options, perch_repaired *repaired,
                                   perch_error *error) {
    size_t size = perch_level_size(level), capacity = 3 * size + SPARE_BODIES;
    repairer r = {.level = level,
                  .settling = perch_settle_default_options(),
                  .job = {.context = context,
                          .rules = &options->rules,
                          .doubts = calloc(size + 1, sizeof *r.job.doubts),
                          .is_intruder = calloc(size + 1, sizeof *r.job.is_intruder),
                          .capacity = capacity,
                          .nearby = calloc(capacity, sizeof *r.job.nearby),
                          .random = perch_random_seed(options->seed)}};
    r.settling.rules = options->rules;
    r.settling.limits = still;
    perch_scene scene = perch_level_scene(level);
    r.job.ground = perch_scene_ground(&scene);
    r.job.post.outline = perch_scene_post(&scene);
    r.job.post.box = perch_outline_bounds(&r.job.post.outline);
    prop_table_fill(&r.job.props, NULL);
    size_t *places = calloc(capacity, sizeof *places);
    bool is_ready = places && r.job.doubts && r.job.is_intruder && r.job.nearby &&
                    support_read(&r.job.given, level) && restack_open(&r.best, &r.job) &&
                    restack_open(&r.current, &r.job) && restack_open(&r.trial, &r.job);
    perch_status status =
        is_ready ? run_rounds(&r, options->effort * USUAL_WORK, repaired, places, error) : FAIL_MEMORY(error);
    restack_free(&r.best);
    restack_free(&r.current);
    restack_free(&r.trial);
    support_free(&r.job.given);
    free(r.job.doubts);
    free(r.job.is_intruder);
    free(r.job.nearby);
    free(places);
    return status;
}

perch_status perch_repair(const perch_context *context, const perch_level *level,
                          const perch_repair_options *options, perch_repaired *repaired, perch_error *error) {
    *repaired = (perch_repaired){0};
    if (!(options->effort >= 0 && options->effort <= MOST_EFFORT))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "'effort' must be from 0 to %d", MOST_EFFORT);
    perch_settle_options usual = perch_settle_default_options();
    usual.rules = options->rules;
    bool stands;
    TRY(perch_stands_robustly(context, level, &usual, &stands, error));
    if (stands) {
        repaired->level = perch_level_copy(level);
        return repaired->level ? PERCH_OK : FAIL_MEMORY(error);
    }
    perch_status status = repair_falling(context, level, options, repaired, error);
    if (status != PERCH_OK)
        perch_repaired_free(repaired);
    return status;
}
