#include "nn/network.h"

#include <stdio.h>

int nn_axis_count(nn_axis axis) {
    return axis.size * axis.parts;
}

int nn_axis_extent(nn_axis axis) {
    return axis.parts == 1 ? axis.size : nn_padded(axis.size) * axis.parts;
}

int nn_axis_place(nn_axis axis, int index) {
    int part = index / axis.size, unit = index % axis.size;
    return (unit / NN_PANEL * axis.parts + part) * NN_PANEL + unit % NN_PANEL;
}

size_t nn_parameter_size(const nn_parameter *parameter) {
    return (size_t)nn_axis_extent(parameter->rows) * (size_t)nn_padded(nn_axis_extent(parameter->columns));
}

int nn_add_parameter(nn_network *network, const char *layer, const char *role, nn_parameter parameter) {
    snprintf(parameter.name, sizeof parameter.name, "%s.%s", layer, role);
    parameter.offset = network->size;
    network->size += nn_parameter_size(&parameter);
    network->parameters[network->count] = parameter;
    return network->count++;
}

static nn_matrix view(float *vector, const nn_parameter *parameter) {
    int rows = nn_axis_extent(parameter->rows), columns = nn_axis_extent(parameter->columns);
    return (parameter->table ? nn_table : nn_packed)(vector + parameter->offset, rows, columns);
}

nn_matrix nn_weights(const nn_network *network, int parameter) {
    return view(network->weights, &network->parameters[parameter]);
}

nn_matrix nn_gradients(const nn_network *network, int parameter) {
    return view(network->gradients, &network->parameters[parameter]);
}

size_t nn_weight_count(const nn_network *network) {
    size_t count = 0;
    for (const nn_parameter *each = network->parameters; each < network->parameters + network->count; each++)
        count += (size_t)nn_axis_count(each->rows) * (size_t)nn_axis_count(each->columns);
    return count;
}

size_t nn_scratch_size(const nn_network *network) {
    size_t largest = 0;
    for (const nn_parameter *each = network->parameters; each < network->parameters + network->count;
         each++) {
        size_t size = (size_t)nn_padded(nn_axis_extent(each->rows)) * (size_t)nn_axis_extent(each->columns);
        if (!each->table && size > largest)
            largest = size;
    }
    return largest;
}

void nn_randomise(nn_network *network, perch_random *random) {
    for (int index = 0; index < network->count; index++) {
        const nn_parameter *each = &network->parameters[index];
        nn_matrix weights = nn_weights(network, index);
        for (int row = 0; row < nn_axis_count(each->rows); row++) {
            nn_matrix line = nn_rows(weights, nn_axis_place(each->rows, row), 1);
            for (int part = 0; part < each->columns.parts; part++) {
                nn_matrix units = nn_part(line, part, each->columns.parts, each->columns.size);
                for (int unit = 0; unit < units.columns; unit++)
                    *nn_at(units, 0, unit) = (float)perch_random_between(random, -each->bound, each->bound);
            }
        }
    }
}
