/* Makes the prior fit the posteriors, by a change of latent coordinates that is folded into the weights.
 * With m and L L' the mean and covariance of all the posteriors together, a new z stands for m + L z. */
#include <cblas.h>
#include <f77blas.h>
#include <math.h>
#include <stdlib.h>

#include "base/blas.h"
#include "base/error.h"
#include "learn/vae_model.h"

#define LEAST_VARIANCE 1e-6

typedef struct moments {
    int size;
    double *mean, *factor;   /* L, in the lower triangle */
    double *vector, *scales; /* scratch */
} moments;

/* The covariance of a mixture is that of its means plus the mean of its variances. Cholesky gives L. */
static bool take_moments(moments *fit, double *means, const double *deviations, size_t count) {
    const size_t size = (size_t)fit->size;
    for (size_t i = 0; i < count * size; i++) {
        fit->mean[i % size] += means[i] / (double)count;
        fit->factor[i % size * (size + 1)] +=
            (deviations[i] * deviations[i] + LEAST_VARIANCE) / (double)count;
    }
    for (size_t i = 0; i < count * size; i++)
        means[i] -= fit->mean[i % size];
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, fit->size, (int)count, 1 / (double)count, means,
                fit->size, 1, fit->factor, fit->size);
    char triangle = 'U'; /* LAPACK is column-major */
    blasint order = fit->size, fault = 0;
    dpotrf_(&triangle, &order, fit->factor, &order, &fault);
    return fault == 0 && isfinite(fit->factor[size * size - 1]);
}

/* For a layer that takes latent vectors. */
static void fold_into_inputs(perch_vae *vae, nn_linear layer, const moments *fit) {
    const nn_matrix weights = nn_weights(&vae->network, layer.weights);
    const nn_matrix bias = nn_weights(&vae->network, layer.bias);
    for (int column = 0; column < weights.columns; column++) {
        for (int i = 0; i < fit->size; i++)
            fit->vector[i] = *nn_at(weights, i, column);
        *nn_at(bias, 0, column) += (float)cblas_ddot(fit->size, fit->mean, 1, fit->vector, 1);
        cblas_dtrmv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, fit->size, fit->factor, fit->size,
                    fit->vector, 1);
        for (int i = 0; i < fit->size; i++)
            *nn_at(weights, i, column) = (float)fit->vector[i];
    }
}

/* Solves L x = vector, in place. */
static void whiten_vector(const moments *fit) {
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, fit->size, fit->factor, fit->size,
                fit->vector, 1);
}

static void whiten_rows(nn_matrix matrix, const double *shift, const moments *fit) {
    for (int row = 0; row < matrix.rows; row++) {
        for (int i = 0; i < fit->size; i++)
            fit->vector[i] = *nn_at(matrix, row, i) - (shift ? shift[i] : 0);
        whiten_vector(fit);
        for (int i = 0; i < fit->size; i++)
            *nn_at(matrix, row, i) = (float)fit->vector[i];
    }
}

static nn_matrix posterior_part(const perch_vae *vae, int parameter, int part) {
    return nn_part(nn_weights(&vae->network, parameter), part, VAE_POSTERIOR_PARTS,
                   vae->info.shape.latent_size);
}

/* The means are exact. A posterior has no room for correlations, so its deviations are only rescaled. */
static void fold_into_encoder(perch_vae *vae, const moments *fit) {
    const nn_linear layer = vae->layers.posterior;
    whiten_rows(posterior_part(vae, layer.weights, VAE_MEAN), NULL, fit);
    whiten_rows(posterior_part(vae, layer.bias, VAE_MEAN), fit->mean, fit);
    for (int axis = 0; axis < fit->size; axis++) {
        for (int i = 0; i < fit->size; i++)
            fit->vector[i] = i == axis;
        whiten_vector(fit);
        for (int i = 0; i < fit->size; i++)
            fit->scales[i] += fit->vector[i] * fit->vector[i];
    }
    for (int i = 0; i < fit->size; i++)
        *nn_at(posterior_part(vae, layer.bias, VAE_LOG_VARIANCE), 0, i) += (float)log(fit->scales[i]);
}

static perch_status refit(perch_context *context, perch_vae *vae, const perch_sentences *sentences,
                          double *scratch, perch_error *error) {
    const int size = vae->info.shape.latent_size;
    moments fit = {.size = size,
                   .mean = scratch,
                   .vector = scratch + size,
                   .scales = scratch + 2 * size,
                   .factor = scratch + 3 * size};
    double *means = fit.factor + size * size, *deviations = means + sentences->count * size;
    TRY(perch_vae_encode(context, vae, sentences, means, deviations, error));
    blas_enter();
    const bool found = take_moments(&fit, means, deviations, sentences->count);
    if (found) {
        fold_into_inputs(vae, vae->layers.start, &fit);
        if (vae->info.shape.latent_every_step)
            fold_into_inputs(vae, vae->layers.condition, &fit);
        fold_into_encoder(vae, &fit);
    }
    blas_leave();
    return found ? PERCH_OK : FAIL(error, PERCH_ERROR_FAILED, "these posteriors have no finite covariance");
}

perch_status perch_vae_fit_prior(perch_context *context, const perch_vae *vae,
                                 const perch_sentences *sentences, perch_vae **fitted, perch_error *error) {
    if (sentences->count == 0)
        return FAIL(error, PERCH_ERROR_ARGUMENT, "a prior cannot be fitted to no sentences");
    perch_vae *made = NULL;
    TRY(vae_copy(vae, &made, error));
    const size_t size = (size_t)vae->info.shape.latent_size;
    double *scratch = calloc((3 + size + 2 * sentences->count) * size, sizeof *scratch);
    perch_status status = scratch ? refit(context, made, sentences, scratch, error) : FAIL_MEMORY(error);
    free(scratch);
    return vae_hand_over(made, status, fitted);
}
