/* Tries an edit until one draft of it settles. */
#include "build/edit.h"

#include <math.h>

#include "base/error.h"

enum { TRIES = 12, USUAL_PIECES = 150 };

static const char *const names[PERCH_EDIT_COUNT + 1] = {
    "add",  "pig",     "tnt",   "frame", "bridge", "remove",   "nudge", "move",  "shift",
    "swap", "repaint", "raise", "widen", "mirror", "platform", "slope", "graft", "tidy"};

static bool (*const edits[PERCH_EDIT_COUNT])(draft *) = {
    edit_add,   edit_pig,    edit_tnt,      edit_frame, edit_bridge,  edit_remove,
    edit_nudge, edit_move,   edit_shift,    edit_swap,  edit_repaint, edit_raise,
    edit_widen, edit_mirror, edit_platform, edit_slope, edit_graft,   edit_tidy};

const char *const *perch_edit_names(void) {
    return names;
}

perch_edit_options perch_edit_default_options(void) {
    return (perch_edit_options){
        .max_pieces = USUAL_PIECES, .left = -6, .right = 13, .top = 9.3, .rules = perch_default_rules()};
}

static perch_status check_request(perch_edit how, const perch_edit_options *options, perch_error *error) {
    if ((unsigned)how >= PERCH_EDIT_COUNT)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "there is no such edit");
    if (options->max_pieces < 1 || options->max_pieces > PERCH_MAX_PIECES)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "max_pieces must be from 1 to %d", PERCH_MAX_PIECES);
    if (!(options->left < options->right && options->top > PERCH_GROUND_Y &&
          fmax(options->top, fmax(-options->left, options->right)) <= PERCH_MAX_COORDINATE))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "left must be before right, and top above the ground");
    return PERCH_OK;
}

perch_status perch_edit_apply(perch_level *level, perch_edit how, const perch_edit_options *options,
                              perch_random *random, bool *applied, perch_error *error) {
    *applied = false;
    TRY(check_request(how, options, error));
    draft plan;
    plan.out_of_memory = !draft_open(&plan, level, options, random);
    for (int tries = 0; tries < TRIES && !*applied && !plan.out_of_memory; tries++) {
        draft_reset(&plan);
        *applied = edits[how](&plan) && draft_settle(&plan);
    }
    perch_status status = PERCH_OK;
    if (plan.out_of_memory)
        status = FAIL_MEMORY(error);
    else if (*applied)
        status = draft_write(&plan, level, error);
    draft_free(&plan);
    return status;
}
