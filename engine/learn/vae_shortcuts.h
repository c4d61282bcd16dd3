/* Products of the weights that every decoding would otherwise repeat. */
#ifndef PERCH_LEARN_VAE_SHORTCUTS_H
#define PERCH_LEARN_VAE_SHORTCUTS_H

#include "learn/vae_model.h"

/* Makes whichever are worth having for `samples` more samples. Returns false when out of memory. */
bool vae_get_shortcuts(const nn_machine *machine, const perch_vae *vae, size_t samples,
                       vae_shortcuts *shortcuts);

/* Sets each row of `gates` to an input word's share: the same bytes from the table as without it.
 * `inputs` is scratch for the words' vectors. */
void vae_word_gates(const nn_machine *machine, const perch_vae *vae, const vae_shortcuts *shortcuts,
                    const int *words, nn_matrix inputs, nn_matrix gates);

#endif
