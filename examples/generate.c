/* A checked level from the default model, with no Lua. Usage: generate LEVEL.xml [SEED]
 *
 * With Perch installed in PREFIX:
 *   export PKG_CONFIG_PATH="$PREFIX/lib/pkgconfig"
 *   cc generate.c $(pkg-config --cflags --libs perch) -o generate
 */
#include <perch/file.h>
#include <perch/model.h>
#include <perch/physics.h>
#include <perch/random.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_TRIES = 100 };

typedef struct level_model {
    perch_vae *vae;         /* turns a latent vector into words */
    perch_lexicon *lexicon; /* the pieces that each word stands for */
} level_model;

static perch_status load_default_model(level_model *model, perch_error *error) {
    perch_buffer path = {0};
    perch_status status = perch_shipped_path(PERCH_DEFAULT_MODEL, &path, error);
    if (status == PERCH_OK)
        status = perch_vae_load(path.data, &model->vae, error);
    if (status == PERCH_OK)
        status = perch_model_lexicon(model->vae, &model->lexicon, error);
    perch_buffer_free(&path);
    return status;
}

/* A NULL context, here and below, means one thread and no cancelling. */
static perch_status sample(const level_model *model, perch_random *random, perch_level **level,
                           perch_error *error) {
    double latent[PERCH_VAE_WIDEST];
    for (int i = 0; i < perch_vae_describe(model->vae).shape.latent_size; i++)
        latent[i] = perch_random_normal(random);
    perch_model_options options = perch_model_default_options();
    return perch_model_decode(NULL, model->vae, model->lexicon, latent, 1, &options, level, NULL, error);
}

/* A level passes if it has blocks and pigs, and stands with a margin. */
static perch_status check(const perch_level *level, bool *passes, perch_error *error) {
    *passes = false;
    if (perch_level_count(level, PERCH_KIND_BLOCK) == 0 || perch_level_count(level, PERCH_KIND_PIG) == 0)
        return PERCH_OK;
    perch_settle_options options = perch_settle_default_options();
    return perch_stands_robustly(NULL, level, &options, passes, error);
}

static perch_status generate(const level_model *model, uint64_t seed, perch_level **level,
                             perch_error *error) {
    perch_random random = perch_random_seed(seed);
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        bool passes = false;
        perch_status status = sample(model, &random, level, error);
        if (status == PERCH_OK)
            status = check(*level, &passes, error);
        if (status != PERCH_OK || passes)
            return status;
        perch_level_free(*level);
        *level = NULL;
    }
    *error = (perch_error){PERCH_ERROR_FAILED, "no sample passed the check"};
    return error->status;
}

int main(int count, char **arguments) {
    if (count != 2 && count != 3) {
        fputs("usage: generate LEVEL.xml [SEED]\n", stderr);
        return 2;
    }
    uint64_t seed = count == 3 ? strtoull(arguments[2], NULL, 10) : 0;
    level_model model = {0};
    perch_level *level = NULL;
    perch_error error;
    bool done = load_default_model(&model, &error) == PERCH_OK &&
                generate(&model, seed, &level, &error) == PERCH_OK &&
                perch_level_save(level, arguments[1], &error) == PERCH_OK;
    if (done)
        printf("%s has %zu pigs and stands\n", arguments[1], perch_level_count(level, PERCH_KIND_PIG));
    else
        fprintf(stderr, "%s\n", error.message);
    perch_level_free(level);
    perch_lexicon_free(model.lexicon);
    perch_vae_free(model.vae);
    return done ? 0 : 1;
}
