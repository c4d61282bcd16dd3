/* For bindings that take or make a perch.Vae. */
#ifndef PERCH_BIND_VAE_H
#define PERCH_BIND_VAE_H

#include "perch/vae.h"
#include "support/bind.h"

const perch_vae *bind_check_vae(lua_State *L, int index);

/* Pushes an empty model object, and returns its slot. */
perch_vae **bind_new_vae(lua_State *L);

/* Tells the collector how much memory a new model holds, which it cannot see. */
void bind_weigh_vae(lua_State *L, const perch_vae *vae);

/* Pushes scratch that holds the list of latent vectors at `index`, one after another. */
double *bind_check_latents(lua_State *L, int index, int latent_size, size_t *count);

#endif
