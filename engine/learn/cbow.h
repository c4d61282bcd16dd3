/* Continuous bag of words with negative sampling. A step touches only the rows of the words in it, so an
 * epoch's cost does not grow with the vocabulary. */
#ifndef PERCH_LEARN_CBOW_H
#define PERCH_LEARN_CBOW_H

#include "learn/vocabulary.h"
#include "perch/embedding.h"

/* `vectors` is a table with a row for each word of the corpus, which must have no unknown ones. */
perch_status cbow_train(perch_context *context, const corpus *text, const perch_embedding_options *options,
                        nn_matrix vectors, perch_error *error);

#endif
