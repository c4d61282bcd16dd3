/* A model file is refused with its name, or gives a VAE, an embedding or a GAN that can be used.
 *
 * An input that starts with a brace is a header, a NUL and the tensors, and the harness adds the header's
 * length. Such seeds have no checksum, which is optional, so that changes reach the code behind it. */
#include "perch/model.h"

#include <stdlib.h>
#include <string.h>

#include "perch/embedding.h"
#include "perch/gan.h"
#include "support.h"

static const double latent[PERCH_VAE_WIDEST] = {1, -2};

static void decode_level(const perch_vae *vae) {
    perch_lexicon *lexicon;
    if (perch_model_lexicon(vae, &lexicon, NULL) != PERCH_OK)
        return;
    perch_model_options options = perch_model_default_options();
    for (int guided = 0; guided < 2; guided++) {
        perch_level *level;
        options.guide.supported = guided;
        options.temperature = 1;
        if (perch_model_decode(NULL, vae, lexicon, latent, 1, &options, &level, NULL, NULL) == PERCH_OK)
            perch_level_free(level);
    }
    perch_lexicon_free(lexicon);
}

static void try_vae(const char *bytes, size_t size) {
    perch_vae *vae;
    perch_error error;
    if (perch_vae_read(bytes, size, "input", &vae, &error) != PERCH_OK) {
        fuzz_expect_refusal(&error, "input");
        return;
    }
    static double means[PERCH_VAE_WIDEST], deviations[PERCH_VAE_WIDEST];
    const char *const sentence[] = {perch_vae_word(vae, 0), "unknown"};
    const perch_sentences sentences = {sentence, &(size_t){2}, 1};
    EXPECT(perch_vae_encode(NULL, vae, &sentences, means, deviations, NULL) == PERCH_OK);

    int words[4], length;
    perch_vae_decode_options options = perch_vae_default_decode_options(vae);
    options.max_words = sizeof words / sizeof *words;
    EXPECT(perch_vae_decode(NULL, vae, latent, 1, &options, words, &length, NULL) == PERCH_OK);
    for (int i = 0; i < length; i++)
        EXPECT(perch_vae_word(vae, words[i]) != NULL);
    decode_level(vae);
    perch_vae_free(vae);
}

static void try_embedding(const char *bytes, size_t size) {
    perch_embedding *embedding;
    perch_error error;
    if (perch_embedding_read(bytes, size, "input", &embedding, &error) != PERCH_OK) {
        fuzz_expect_refusal(&error, "input");
        return;
    }
    const int count = perch_embedding_word_count(embedding);
    perch_neighbour *neighbours = calloc((size_t)count, sizeof *neighbours);
    EXPECT(neighbours != NULL);
    perch_embedding_rank(embedding, latent, neighbours);
    for (int i = 0; i < count; i++) {
        const int word = neighbours[i].word;
        EXPECT(perch_embedding_find(embedding, perch_embedding_word(embedding, word)) == word);
    }
    free(neighbours);
    perch_embedding_free(embedding);
}

static void try_gan(const char *bytes, size_t size) {
    const char *path = fuzz_file(bytes, size);
    perch_gan *gan;
    perch_error error;
    if (perch_gan_load(path, &gan, &error) != PERCH_OK) {
        fuzz_expect_refusal(&error, path);
        return;
    }
    const perch_gan_info info = perch_gan_get_info(gan);
    const size_t cells = (size_t)info.options.rows * (size_t)info.options.columns;
    char *grid = calloc(cells + 1, 1);
    EXPECT(grid != NULL);
    const char unique[] = {info.alphabet[0], '\0'};
    if (perch_gan_decode(NULL, gan, latent, 1, unique, grid, NULL) == PERCH_OK)
        EXPECT(strspn(grid, info.alphabet) == cells);
    free(grid);
    perch_gan_free(gan);
}

static void try_all(const char *bytes, size_t size) {
    try_vae(bytes, size);
    try_embedding(bytes, size);
    try_gan(bytes, size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *end = size > 0 && data[0] == '{' ? memchr(data, '\0', size) : NULL;
    if (!end) {
        try_all((const char *)data, size);
        return 0;
    }
    const uint64_t length = (uint64_t)(end - data);
    char *file = malloc(sizeof length + size - 1);
    EXPECT(file != NULL);
    memcpy(file, &length, sizeof length);
    memcpy(file + sizeof length, data, length);
    memcpy(file + sizeof length + length, end + 1, size - length - 1);
    try_all(file, sizeof length + size - 1);
    free(file);
    return 0;
}
