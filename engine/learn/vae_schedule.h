/* Training options: their ranges, and what they come to as training goes on. */
#ifndef PERCH_LEARN_VAE_SCHEDULE_H
#define PERCH_LEARN_VAE_SCHEDULE_H

#include "perch/vae.h"

enum { VAE_LARGEST_BATCH = 4096 };

/* Checks the options, and replaces each -1 that stands for a value which depends on the others. */
perch_status vae_settle_options(perch_vae_options *options, perch_error *error);

/* Goes on from `hash` with everything that affects training. */
uint64_t vae_hash_options(uint64_t hash, const perch_vae_options *options);

/* `progress` is the epochs done, with their fraction. */
double vae_kl_weight(const perch_vae_options *options, double progress);
double vae_learning_rate(const perch_vae_options *options, double progress);

#endif
