/* Poses over time. */
#include <stdlib.h>

#include "base/buffer.h"
#include "base/error.h"
#include "physics/world.h"

#define LONGEST_INTERVAL 600

void perch_recording_free(perch_recording *recording) {
    free(recording->times);
    free(recording->poses);
    *recording = (perch_recording){0};
}

perch_status recorder_init(recorder *camera, const world *scene, double interval, perch_recording *recording,
                           perch_error *error) {
    if (!(interval >= 0 && interval <= LONGEST_INTERVAL))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "'record' must be from 0 to %d seconds", LONGEST_INTERVAL);
    *camera =
        (recorder){.recording = recording, .interval = world_steps_in(scene, interval), .last_step = -1};
    if (interval > 0 && camera->interval == 0)
        camera->interval = 1;
    return PERCH_OK;
}

perch_status recorder_capture(recorder *camera, const world *scene, bool last, perch_error *error) {
    if (!camera->interval || camera->last_step == scene->steps || (!last && scene->steps % camera->interval))
        return PERCH_OK;
    perch_recording *recording = camera->recording;
    size_t bodies = recording->bodies = scene->size + scene->spare, frame = recording->frames;
    if ((frame + 1) * bodies > PERCH_MAX_RECORDED_POSES)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a recording holds at most %d poses; record less often",
                    PERCH_MAX_RECORDED_POSES);
    if (!array_reserve(&recording->times, &camera->time_capacity, frame + 1, sizeof(double)) ||
        !array_reserve(&recording->poses, &camera->pose_capacity, (frame + 1) * bodies, sizeof(perch_pose)))
        return FAIL_MEMORY(error);
    recording->times[frame] = scene->steps * scene->rules->step;
    for (size_t id = 0; id < bodies; id++)
        recording->poses[frame * bodies + id] = world_pose(scene, id);
    recording->frames++;
    camera->last_step = scene->steps;
    return PERCH_OK;
}
