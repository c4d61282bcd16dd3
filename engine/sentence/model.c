#include "perch/model.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/error.h"
#include "perch/builder.h"

enum { LARGEST_BATCH = 2048 };

perch_status perch_model_lexicon(const perch_vae *vae, perch_lexicon **lexicon, perch_error *error) {
    int count = perch_vae_word_count(vae);
    const char **words = calloc((size_t)count + 1, sizeof *words);
    if (!words)
        return FAIL_MEMORY(error);
    for (int i = 0; i < count; i++)
        words[i] = perch_vae_word(vae, i);
    perch_status status = perch_lexicon_new(words, (size_t)count, lexicon, error);
    free(words);
    return status;
}

perch_model_options perch_model_default_options(void) {
    perch_model_options options = {.guide = perch_guide_default()};
    options.guide.supported = true;
    return options;
}

typedef struct batch {
    perch_context *context;
    const perch_vae *vae;
    const perch_lexicon *lexicon;
    const perch_guide *guide;
    perch_vae_decode_options decoding;
    perch_assembly **assemblies;
    int *words, *lengths;
} batch;

static bool offer(void *data, size_t sample, int word) {
    perch_assembly *assembly = ((batch *)data)->assemblies[sample];
    return word == PERCH_VAE_END ? perch_assembly_may_end(assembly)
                                 : perch_assembly_offer(assembly, (size_t)word);
}

static perch_status assemble(batch *work, const double *latents, size_t count, perch_level **levels,
                             perch_error *error) {
    for (size_t i = 0; i < count; i++) {
        perch_assembly_free(work->assemblies[i]);
        work->assemblies[i] = perch_assembly_new(work->lexicon, work->guide);
        if (!work->assemblies[i])
            return FAIL_MEMORY(error);
    }
    TRY(perch_vae_decode(work->context, work->vae, latents, count, &work->decoding, work->words,
                         work->lengths, error));
    for (size_t i = 0; i < count; i++) {
        TRY(perch_assembly_level(work->assemblies[i], &levels[i], error));
        TRY(perch_builder_give_birds(levels[i], 0, error));
    }
    return PERCH_OK;
}

static perch_status assemble_all(batch *work, const double *latents, size_t count, perch_level **levels,
                                 perch_buffer *words, perch_error *error) {
    static const int end = PERCH_VAE_END;
    size_t latent_size = (size_t)perch_vae_describe(work->vae).shape.latent_size;
    for (size_t first = 0; first < count; first += LARGEST_BATCH) {
        size_t size = count - first < LARGEST_BATCH ? count - first : LARGEST_BATCH;
        TRY(assemble(work, latents + first * latent_size, size, levels + first, error));
        for (size_t i = 0; words && i < size; i++) {
            buffer_append(words, work->words + i * (size_t)work->decoding.max_words,
                          (size_t)work->lengths[i] * sizeof(int));
            buffer_append(words, &end, sizeof end);
        }
    }
    return words ? buffer_finish(words, error) : PERCH_OK;
}

perch_status perch_model_decode(perch_context *context, const perch_vae *vae, const perch_lexicon *lexicon,
                                const double *latents, size_t count, const perch_model_options *options,
                                perch_level **levels, perch_buffer *words, perch_error *error) {
    for (size_t i = 0; i < count; i++)
        levels[i] = NULL;
    if (perch_lexicon_size(lexicon) != (size_t)perch_vae_word_count(vae))
        return FAIL(error, PERCH_ERROR_ARGUMENT, "the lexicon is not that of this model");
    batch work = {context, vae, lexicon, &options->guide, perch_vae_default_decode_options(vae), 0, 0, 0};
    work.decoding.temperature = options->temperature;
    work.decoding.seed = options->seed;
    work.decoding.filter = (perch_vae_filter){offer, &work, options->guide.mask != NULL};

    size_t room = (count < LARGEST_BATCH ? count : LARGEST_BATCH) + 1;
    work.assemblies = calloc(room, sizeof *work.assemblies);
    work.words = calloc(room * (size_t)work.decoding.max_words + 1, sizeof *work.words);
    work.lengths = calloc(room, sizeof *work.lengths);
    perch_status status = work.assemblies && work.words && work.lengths
                              ? assemble_all(&work, latents, count, levels, words, error)
                              : FAIL_MEMORY(error);
    for (size_t i = 0; work.assemblies && i < room; i++)
        perch_assembly_free(work.assemblies[i]);
    free(work.assemblies);
    free(work.words);
    free(work.lengths);
    for (size_t i = 0; status != PERCH_OK && i < count; i++) {
        perch_level_free(levels[i]);
        levels[i] = NULL;
    }
    return status;
}
