/* Random C programs of several files, for the two engines to agree on. */
#ifndef TESTS_HW_MODEL_ENGINES_RANDOM_PROGRAM_H
#define TESTS_HW_MODEL_ENGINES_RANDOM_PROGRAM_H

#include "sim/support/text.h"

enum { RANDOM_PROGRAM_FILES = 3 };

/* The same seed gives the same texts. The last file defines `uint32_t workload(void)`, which ends,
 * and returns a hash of all that it computed. */
void random_program_write(unsigned seed, struct text files[RANDOM_PROGRAM_FILES]);

#endif
