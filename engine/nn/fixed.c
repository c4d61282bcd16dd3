#include "nn/fixed.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { ROUNDING_COST = 32 };

nn_fixed nn_new_fixed(nn_arena *arena, int rows, int columns) {
    return (nn_fixed){nn_new_matrix(arena, nn_pair_count(rows), columns), nn_new_matrix(arena, 1, columns)};
}

typedef struct rounding {
    nn_fixed into;
    nn_matrix weights;
} rounding;

/* Raises each column's step until a chunk's weights fit in 16 bits, and their sum in 32. Rounding adds at
 * most a half to each term, and the other half covers the error of adding them up here. */
static void fit_chunk(nn_matrix chunk, float steps[NN_PANEL]) {
    const int largest_sum = INT32_MAX / NN_FIXED_ONE - nn_padded(chunk.rows);
    float sums[NN_PANEL] = {0}, tops[NN_PANEL] = {0};
    for (int row = 0; row < chunk.rows; row++) {
        const float *weights = nn_at(chunk, row, 0);
        for (int lane = 0; lane < NN_PANEL; lane++) {
            const float size = fabsf(weights[lane]);
            sums[lane] += size;
            tops[lane] = size > tops[lane] ? size : tops[lane];
        }
    }
    for (int lane = 0; lane < NN_PANEL; lane++)
        steps[lane] = fmaxf(steps[lane], fmaxf(sums[lane] / (float)largest_sum, tops[lane] / INT16_MAX));
}

static void round_row(float *pairs, const float *weights, const float steps[NN_PANEL], int shift) {
    uint32_t bits[NN_PANEL], both[NN_PANEL];
    float biased[NN_PANEL];
    for (int lane = 0; lane < NN_PANEL; lane++)
        biased[lane] = weights[lane] / steps[lane] + 0x1.8p23F; /* the low bits are now the integer */
    memcpy(bits, biased, sizeof bits);
    memcpy(both, pairs, sizeof both);
    for (int lane = 0; lane < NN_PANEL; lane++)
        both[lane] |= (bits[lane] & 0xffff) << shift;
    memcpy(pairs, both, sizeof both);
}

static void round_panel(void *data, size_t panel, int worker) {
    (void)worker;
    const rounding *job = data;
    const int column = (int)panel * NN_PANEL, chunk = 2 * nn_depth_chunk(job->into.pairs.rows);
    const nn_matrix weights = nn_columns(job->weights, column, NN_PANEL);
    float steps[NN_PANEL];
    for (int lane = 0; lane < NN_PANEL; lane++)
        steps[lane] = 1e-30F; /* for a column of zeros */
    for (int row = 0; row < weights.rows; row += chunk)
        fit_chunk(nn_rows(weights, row, nn_least(chunk, weights.rows - row)), steps);
    for (int row = 0; row < weights.rows; row++) {
        const int pair = row / (2 * NN_PANEL) * NN_PANEL + row % NN_PANEL;
        round_row(nn_at(job->into.pairs, pair, column), nn_at(weights, row, 0), steps,
                  row / NN_PANEL % 2 * 16);
    }
    for (int lane = 0; lane < NN_PANEL; lane++)
        *nn_at(job->into.scales, 0, column + lane) = steps[lane] / NN_FIXED_ONE;
}

void nn_round_weights(const nn_machine *machine, nn_fixed into, nn_matrix weights) {
    nn_parallel(machine, (size_t)nn_blocks(weights.columns, NN_PANEL),
                (size_t)weights.rows * (size_t)weights.columns * ROUNDING_COST, round_panel,
                &(rounding){into, weights});
}
