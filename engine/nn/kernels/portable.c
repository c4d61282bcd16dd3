#define KERNELS_NAME "portable"
#define TARGET
enum { LANES = 4, TILE_ROWS = 3, TILE_VECTORS = 12 };

#include "nn/kernels/all.h"

const nn_kernels *nn_portable_kernels(void) {
    return &kernels;
}
