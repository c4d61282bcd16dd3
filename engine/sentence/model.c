#include "perch/model.h"

#include <cJSON.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/error.h"
#include "perch/builder.h"
#include "sentence/word.h"

enum { LARGEST_BATCH = 2048 };

/* Once the guide has refused this many places for a piece, those that are left are too unlikely to suit the
 * structure. The piece is left out, and the decoder goes on as if it were there. */
enum { MOST_REFUSALS = 12 };

/* The sentences of the "pieces" codec leave the scene to the model's notes, which hold it as a word. */
static perch_status read_scene(const cJSON *notes, perch_lexicon *lexicon, perch_error *error) {
    const char *scene = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(notes, "scene"));
    if (!scene)
        return PERCH_OK;
    perch_lexicon *parsed;
    TRY(perch_lexicon_new(&scene, 1, &parsed, error));
    lexicon->scene = parsed->words->scene;
    perch_lexicon_free(parsed);
    return PERCH_OK;
}

static perch_status read_notes(const perch_vae *vae, perch_lexicon *lexicon, perch_error *error) {
    size_t size;
    const char *text = perch_vae_notes(vae, &size);
    cJSON *notes = cJSON_ParseWithLength(text, size);
    const cJSON *bare = cJSON_GetObjectItemCaseSensitive(notes, "bare");
    for (int type = 0; type < PERCH_TYPE_COUNT; type++)
        lexicon->is_bare[type] =
            cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(bare, perch_type_names()[type]));
    perch_status status = read_scene(notes, lexicon, error);
    cJSON_Delete(notes);
    return status;
}

perch_status perch_model_lexicon(const perch_vae *vae, perch_lexicon **lexicon, perch_error *error) {
    int count = perch_vae_word_count(vae);
    const char **words = calloc((size_t)count + 1, sizeof *words);
    if (!words)
        return FAIL_MEMORY(error);
    for (int i = 0; i < count; i++)
        words[i] = perch_vae_word(vae, i);
    perch_status status = perch_lexicon_new(words, (size_t)count, lexicon, error);
    free(words);
    if (status == PERCH_OK)
        status = read_notes(vae, *lexicon, error);
    if (status != PERCH_OK) {
        perch_lexicon_free(*lexicon);
        *lexicon = NULL;
    }
    return status;
}

perch_model_options perch_model_default_options(void) {
    perch_model_options options = {.guide = perch_guide_default()};
    options.guide.supported = true;
    return options;
}

typedef struct draft {
    perch_assembly *assembly;
    int *words, length; /* those that it took */
    int refusals;       /* since the last word */
} draft;

typedef struct batch {
    perch_context *context;
    const perch_vae *vae;
    const perch_lexicon *lexicon;
    const perch_guide *guide;
    perch_vae_decode_options decoding;
    draft *drafts;
    int *decoded, *lengths, *taken;
} batch;

static bool offer(void *data, size_t sample, int number) {
    const batch *work = data;
    draft *own = &work->drafts[sample];
    if (number == PERCH_VAE_END)
        return perch_assembly_may_end(own->assembly);
    const word *offered = &work->lexicon->words[number];
    const bool is_closed = offered->kind == WORD_CLOSED;
    if (is_closed && offered->closed.kind >= SAY_NEXT)
        return false; /* a model never learns corrections, and the guide does not check them */
    if (perch_assembly_offer(own->assembly, (size_t)number))
        own->words[own->length++] = number;
    else if (!is_closed || offered->closed.kind == SAY_SHAPE || ++own->refusals < MOST_REFUSALS)
        return false;
    own->refusals = 0;
    return true;
}

static perch_status assemble(batch *work, const double *latents, size_t count, perch_level **levels,
                             perch_error *error) {
    for (size_t i = 0; i < count; i++) {
        perch_assembly_free(work->drafts[i].assembly);
        work->drafts[i] = (draft){.assembly = perch_assembly_new(work->lexicon, work->guide),
                                  .words = work->taken + i * (size_t)work->decoding.max_words};
        if (!work->drafts[i].assembly)
            return FAIL_MEMORY(error);
    }
    TRY(perch_vae_decode(work->context, work->vae, latents, count, &work->decoding, work->decoded,
                         work->lengths, error));
    for (size_t i = 0; i < count; i++) {
        TRY(perch_assembly_level(work->drafts[i].assembly, &levels[i], error));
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
            buffer_append(words, work->drafts[i].words, (size_t)work->drafts[i].length * sizeof(int));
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
    batch work = {.context = context,
                  .vae = vae,
                  .lexicon = lexicon,
                  .guide = &options->guide,
                  .decoding = perch_vae_default_decode_options(vae)};
    work.decoding.temperature = options->temperature;
    work.decoding.seed = options->seed;
    work.decoding.filter = (perch_vae_filter){offer, &work, options->guide.mask != NULL};

    size_t capacity = (count < LARGEST_BATCH ? count : LARGEST_BATCH) + 1;
    work.drafts = calloc(capacity, sizeof *work.drafts);
    work.decoded = calloc(capacity * (size_t)work.decoding.max_words + 1, sizeof *work.decoded);
    work.taken = calloc(capacity * (size_t)work.decoding.max_words + 1, sizeof *work.taken);
    work.lengths = calloc(capacity, sizeof *work.lengths);
    perch_status status = work.drafts && work.decoded && work.taken && work.lengths
                              ? assemble_all(&work, latents, count, levels, words, error)
                              : FAIL_MEMORY(error);
    for (size_t i = 0; work.drafts && i < capacity; i++)
        perch_assembly_free(work.drafts[i].assembly);
    free(work.drafts);
    free(work.decoded);
    free(work.taken);
    free(work.lengths);
    for (size_t i = 0; status != PERCH_OK && i < count; i++) {
        perch_level_free(levels[i]);
        levels[i] = NULL;
    }
    return status;
}
