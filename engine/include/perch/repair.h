/* Making a level that falls stand, with the least change. docs/own-levels.md describes the method. */
#ifndef PERCH_REPAIR_H
#define PERCH_REPAIR_H

#include "perch/physics.h"

typedef struct perch_repair_options {
    uint64_t seed;
    double effort; /* scales how long it looks for a smaller change; 0 takes the first that stands */
    perch_rules rules;
} perch_repair_options;

/* Seed 0, effort 1 and the default rules. */
PERCH_API perch_repair_options perch_repair_default_options(void);

typedef enum perch_change_action { PERCH_MOVED, PERCH_ADDED, PERCH_REMOVED } perch_change_action;

/* "moved", "added" and "removed", then NULL. */
PERCH_API const char *const *perch_change_action_names(void);

typedef struct perch_change {
    perch_change_action action;
    size_t index;              /* in the given level; of an added piece, in the repaired one */
    perch_piece before, after; /* equal unless it moved */
} perch_change;

typedef struct perch_repaired {
    perch_level *level;
    perch_change *changes; /* none if the level stood robustly already */
    size_t count;
} perch_repaired;

/* Frees the level too, unless the caller has taken it and left NULL. */
PERCH_API void perch_repaired_free(perch_repaired *repaired);

/* Gives a copy that stands robustly. It keeps the scene, the birds, the platforms, and the order and extra
 * attributes of the pieces; props come last. PERCH_ERROR_FAILED, with the cause, means that no repair was
 * found that keeps half of the pieces and a pig. It works on the calling thread, and only polls the context,
 * so tasks of its pool may call it. */
PERCH_API perch_status perch_repair(const perch_context *context, const perch_level *level,
                                    const perch_repair_options *options, perch_repaired *repaired,
                                    perch_error *error);

#endif
