#include "learn/cbow.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "nn/machine.h"

enum { NOISE_SLOTS_A_WORD = 16, WORDS_TO_READ = 1000000, FEWEST_EPOCHS = 3, MOST_EPOCHS = 100 };

typedef struct cbow {
    const nn_kernels *kernels;
    const perch_embedding_options *options;
    nn_matrix inputs, outputs;
    float *context, *context_gradient; /* each a padded row */
    int *noise;                        /* each word, in proportion to its count to the power of 3/4 */
    size_t noise_size;
    perch_random random;
} cbow;

/* word2vec's noise distribution, as a table to draw from. */
static void fill_noise(cbow *model, const corpus *text, double *weights) {
    for (int i = 0; i < text->starts[text->count]; i++)
        weights[text->words[i]]++;
    double total = 0, passed = 0;
    for (int word = 0; word < model->inputs.rows; word++) {
        weights[word] = pow(weights[word], 0.75);
        total += weights[word];
    }
    size_t slot = 0;
    for (int word = 0; word < model->inputs.rows; word++) {
        passed += weights[word];
        for (; slot < model->noise_size && (double)slot < passed / total * (double)model->noise_size; slot++)
            model->noise[slot] = word;
    }
}

static void add_row(const cbow *model, float *into, const float *row, float scale) {
    model->kernels->add_scaled(into, into, row, scale, model->inputs.row_step);
}

/* One step of logistic regression on whether `word` belongs in the context. */
static void logistic_step(const cbow *model, int word, bool belongs, float rate) {
    float *output = nn_at(model->outputs, word, 0);
    float score = model->kernels->dot(model->context, output, model->inputs.row_step);
    float step = rate * ((belongs ? 1.0F : 0.0F) - 1 / (1 + expf(-score)));
    add_row(model, model->context_gradient, output, step);
    add_row(model, output, model->context, step);
}

/* CBOW with negative sampling: the mean of the neighbours' vectors should score the centre word high, and
 * words from the noise distribution low. */
static void learn_word(cbow *model, const int *words, int length, int centre, float rate) {
    const int first = centre - nn_least(centre, model->options->window);
    const int end = nn_least(length, centre + model->options->window + 1);
    memset(model->context, 0, model->inputs.row_step * sizeof(float));
    memset(model->context_gradient, 0, model->inputs.row_step * sizeof(float));
    for (int i = first; i < end; i++)
        if (i != centre)
            add_row(model, model->context, nn_at(model->inputs, words[i], 0), 1 / (float)(end - first - 1));
    logistic_step(model, words[centre], true, rate);
    for (int i = 0; i < model->options->negatives; i++) {
        int wrong = model->noise[perch_random_below(&model->random, model->noise_size)];
        if (wrong != words[centre])
            logistic_step(model, wrong, false, rate);
    }
    for (int i = first; i < end; i++)
        if (i != centre)
            add_row(model, nn_at(model->inputs, words[i], 0), model->context_gradient, 1);
}

static int count_epochs(const corpus *text, const perch_embedding_options *options) {
    int enough = nn_least(WORDS_TO_READ / text->starts[text->count], MOST_EPOCHS);
    return options->epochs > 0 ? options->epochs : enough > FEWEST_EPOCHS ? enough : FEWEST_EPOCHS;
}

static perch_status run_epochs(perch_context *context, cbow *model, const corpus *text, int *order,
                               perch_error *error) {
    const int epochs = count_epochs(text, model->options);
    for (int i = 0; i < text->count; i++)
        order[i] = i;
    for (int epoch = 0; epoch < epochs; epoch++) {
        perch_random_shuffle(&model->random, order, (size_t)text->count, sizeof *order);
        for (int i = 0; i < text->count; i++) {
            if (perch_context_cancelled(context))
                return FAIL_CANCELLED(error);
            /* The rate falls linearly to 0. */
            const double rate =
                model->options->learning_rate * (1 - (epoch + (double)i / text->count) / epochs);
            const int length = corpus_length(text, order[i]);
            for (int centre = 0; length > 1 && centre < length; centre++)
                learn_word(model, text->words + text->starts[order[i]], length, centre, (float)rate);
        }
    }
    for (size_t i = 0; i < (size_t)model->inputs.rows * model->inputs.row_step; i++)
        if (!isfinite(model->inputs.data[i]))
            return FAIL(error, PERCH_ERROR_FAILED, "the word vectors diverged; try a lower learning rate");
    return PERCH_OK;
}

perch_status cbow_train(perch_context *context, const corpus *text, const perch_embedding_options *options,
                        nn_matrix vectors, perch_error *error) {
    nn_arena arena = {0};
    const size_t words = (size_t)vectors.rows;
    cbow model = {.kernels = nn_machine_for(context).kernels,
                  .options = options,
                  .inputs = vectors,
                  .outputs = nn_table(nn_allocate(&arena, words * vectors.row_step, sizeof(float)),
                                      vectors.rows, vectors.columns),
                  .context = nn_allocate(&arena, vectors.row_step, sizeof(float)),
                  .context_gradient = nn_allocate(&arena, vectors.row_step, sizeof(float)),
                  .noise = nn_allocate(&arena, words * NOISE_SLOTS_A_WORD, sizeof(int)),
                  .noise_size = words * NOISE_SLOTS_A_WORD,
                  .random = perch_random_seed(options->seed)};
    double *weights = nn_allocate(&arena, words, sizeof *weights);
    int *order = nn_allocate(&arena, (size_t)text->count, sizeof *order);
    perch_status status = arena.failed ? FAIL_MEMORY(error) : PERCH_OK;
    if (status == PERCH_OK) {
        const double bound = 0.5 / sqrt(vectors.columns);
        for (int word = 0; word < vectors.rows; word++)
            for (int i = 0; i < vectors.columns; i++)
                *nn_at(vectors, word, i) = (float)perch_random_between(&model.random, -bound, bound);
        fill_noise(&model, text, weights);
        status = run_epochs(context, &model, text, order, error);
    }
    nn_arena_free(&arena);
    return status;
}
