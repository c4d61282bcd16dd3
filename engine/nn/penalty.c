/* The penalty depends on the weights through the slopes. With v as its gradient with respect to a slope, the
 * chain rule asks for the gradient of v . slope with v held still, and v . slope is the score's derivative
 * along v. So one more pass, which carries v forward, gives the second derivatives exactly. */
#include "nn/penalty.h"

#include <math.h>

double nn_gradient_penalty(const nn_machine *machine, nn_pass *pass, const float *samples, int count,
                           double weight, float *scratch) {
    const size_t size = nn_size_of(pass->stack->layers[0].in);
    nn_pass_forward(machine, pass, samples, count);
    for (int sample = 0; sample < count; sample++)
        nn_output_gradient(pass)[sample] = 1;
    nn_pass_backward(machine, pass, false, scratch);

    double total = 0;
    for (float *slope = scratch; slope < scratch + (size_t)count * size; slope += size) {
        double squares = 0;
        for (size_t i = 0; i < size; i++)
            squares += (double)slope[i] * slope[i];
        /* The penalty is (|slope| - 1)^2, and its gradient is 2 (|slope| - 1) x slope / |slope|. */
        const double norm = sqrt(squares), excess = norm - 1;
        const float scale = norm > 0 ? (float)(2 * weight / count * excess / norm) : 0;
        for (size_t i = 0; i < size; i++)
            slope[i] *= scale;
        total += excess * excess;
    }
    nn_pass_tangent(machine, pass, scratch);
    return weight * total / count;
}
