/* Row-major matrices of any width, as the layers over images hold their cells and channels. */
#ifndef PERCH_NN_VIEW_H
#define PERCH_NN_VIEW_H

#include <stdint.h>

#include "nn/matrix.h"

/* Where a view is optional, one with NULL data stands for zeros. */
typedef struct nn_view {
    float *data;
    int rows, columns, step;
    bool transposed; /* `step` then lies between its columns */
    bool padded;     /* its rows end with zeros, up to a whole panel */
} nn_view;

static inline nn_view nn_view_of(const float *data, int rows, int columns) {
    return (nn_view){.data = (float *)data, .rows = rows, .columns = columns, .step = columns};
}

static inline nn_view nn_padded_view(float *data, int rows, int columns) {
    return (nn_view){
        .data = data, .rows = rows, .columns = columns, .step = nn_padded(columns), .padded = true};
}

static inline nn_view nn_transposed(nn_view view) {
    return (nn_view){view.data, view.columns, view.rows, view.step, !view.transposed, false};
}

static inline float *nn_view_row(nn_view view, int row) {
    return view.data + (size_t)row * (size_t)view.step;
}

/* Ties `size` floats of an image to as many of another array, such as its patches. */
typedef struct nn_link {
    uint32_t image, other, size;
} nn_link;

typedef struct nn_links {
    nn_link *each;
    size_t count;
} nn_links;

#endif
