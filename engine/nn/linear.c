#include "nn/linear.h"

#include <math.h>

/* Weights and biases start uniform within 1 / sqrt(fan-in). */
nn_linear nn_add_linear(nn_network *network, const char *name, nn_axis inputs, nn_axis outputs) {
    nn_parameter shape = {
        .rows = inputs, .columns = outputs, .bound = 1 / sqrtf((float)nn_axis_count(inputs))};
    nn_linear layer = {.weights = nn_add_parameter(network, name, "weights", shape)};
    shape.rows = nn_plain(1);
    layer.bias = nn_add_parameter(network, name, "bias", shape);
    return layer;
}

/* out = in x weights + bias */
void nn_linear_forward(const nn_machine *machine, const nn_network *network, nn_linear layer, nn_matrix in,
                       nn_matrix out) {
    nn_multiply(machine, (nn_product){.out = out,
                                      .left = in,
                                      .right = nn_weights(network, layer.weights),
                                      .start = nn_repeat(nn_weights(network, layer.bias), out.rows)});
}

/* The product of a one-hot row and the weights is one row of the weights. */
void nn_one_hot_forward(const nn_machine *machine, const nn_network *network, nn_linear layer, const int *hot,
                        nn_matrix out) {
    nn_gather(machine, out, nn_weights(network, layer.weights), hot);
    nn_scatter(machine, out, nn_repeat(nn_weights(network, layer.bias), out.rows), NULL);
}

void nn_one_hot_backward(const nn_machine *machine, nn_network *network, nn_linear layer, const int *hot,
                         nn_matrix out_gradient) {
    nn_scatter(machine, nn_gradients(network, layer.weights), out_gradient, hot);
    nn_scatter(machine, nn_repeat(nn_gradients(network, layer.bias), out_gradient.rows), out_gradient, NULL);
}

/* d weights += in' x d out */
void nn_add_weight_gradients(const nn_machine *machine, nn_network *network, int weights, nn_matrix in,
                             nn_matrix out_gradient) {
    nn_matrix gradients = nn_gradients(network, weights);
    nn_multiply(
        machine,
        (nn_product){
            .out = gradients, .left = in, .right = out_gradient, .start = gradients, .transposed = true});
}

/* Also d bias += the sum of the rows of d out, and d in += d out x weights'. */
void nn_linear_backward(const nn_machine *machine, nn_network *network, nn_linear layer, nn_matrix in,
                        nn_matrix out_gradient, nn_matrix in_gradient, float *scratch) {
    nn_add_weight_gradients(machine, network, layer.weights, in, out_gradient);
    nn_scatter(machine, nn_repeat(nn_gradients(network, layer.bias), in.rows), out_gradient, NULL);
    if (!in_gradient.data)
        return;
    nn_matrix transposed = nn_transpose(machine, scratch, nn_weights(network, layer.weights));
    nn_multiply(
        machine,
        (nn_product){.out = in_gradient, .left = out_gradient, .right = transposed, .start = in_gradient});
}
