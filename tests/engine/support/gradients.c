#include "gradients.h"

#include <math.h>
#include <string.h>

#include "test.h"

#define NUDGE 0.01F
#define RELATIVE_SLACK 0.005
#define ROUNDING_SLACK 2e-5 /* for each unit of the loss */

void start_network(nn_network *network, nn_arena *arena) {
    network->weights = nn_allocate(arena, network->size, sizeof(float));
    network->gradients = nn_allocate(arena, network->size, sizeof(float));
    assert_false(arena->failed);
    perch_random random = perch_random_seed(1);
    nn_randomise(network, &random);
}

static double slope(float *weight, loss_function *loss, void *data) {
    const float saved = *weight, above = saved + NUDGE, below = saved - NUDGE;
    *weight = above;
    double rise = loss(data);
    *weight = below;
    rise -= loss(data);
    *weight = saved;
    return rise / (above - below);
}

static double parameter_error(nn_network *network, int index, const float *claimed, double slack,
                              loss_function *loss, void *data) {
    const nn_parameter *parameter = &network->parameters[index];
    double worst = 0, largest = 0;
    for (int row = 0; row < nn_axis_count(parameter->rows); row++) {
        for (int column = 0; column < nn_axis_count(parameter->columns); column++) {
            float *weight = nn_at(nn_weights(network, index), nn_axis_place(parameter->rows, row),
                                  nn_axis_place(parameter->columns, column));
            double found = slope(weight, loss, data);
            double error =
                fabs(found - claimed[weight - network->weights]) / (slack + RELATIVE_SLACK * fabs(found));
            worst = isnan(error) ? INFINITY : fmax(worst, error);
            largest = fmax(largest, fabs(found));
        }
    }
    return largest > slack ? worst : INFINITY;
}

double gradient_error(nn_network *network, loss_function *loss, void *data, const char **worst) {
    nn_arena arena = {0};
    float *claimed = nn_allocate(&arena, network->size, sizeof *claimed);
    memset(network->gradients, 0, network->size * sizeof *claimed);
    const double slack = ROUNDING_SLACK * (1 + fabs(loss(data)));
    memcpy(claimed, network->gradients, network->size * sizeof *claimed);
    double largest = -1;
    for (int index = 0; index < network->count; index++) {
        double error = parameter_error(network, index, claimed, slack, loss, data);
        if (error > largest) {
            largest = error;
            *worst = network->parameters[index].name;
        }
    }
    nn_arena_free(&arena);
    return largest;
}

void assert_gradients(nn_network *network, loss_function *loss, void *data) {
    const char *worst = "";
    double error = gradient_error(network, loss, data, &worst);
    if (!(error < 1))
        fail_msg("the gradient of %s is off by %g times the tolerance", worst, error);
}

double weighted_sum(nn_matrix out, nn_matrix gradient) {
    double sum = 0;
    for (int row = 0; row < out.rows; row++) {
        for (int column = 0; column < out.columns; column++) {
            const float weight = sinf((float)(1 + 7 * row + 3 * column)) / 2;
            sum += (double)weight * *nn_at(out, row, column);
            *nn_at(gradient, row, column) += weight;
        }
    }
    return sum;
}
