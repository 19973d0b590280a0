/* What compilers and linkers say, put in terms of the user's own files. */
#ifndef SIM_BUILD_DIAGNOSTICS_H
#define SIM_BUILD_DIAGNOSTICS_H

#include "sim/input/scenario/scenario.h"
#include "sim/support/string_list.h"

/* Drops the tools' own paths and the cache's, shortens paths below the working directory, and
 * leads from a generated line back to its step. The caller frees the result. */
char *diagnostics_tidy(const char *output, const struct scenario *scenario,
                       const char *generated_folder);

/* The one line that says most of why a tool failed, for the caller to free. */
char *diagnostics_first_cause(const char *output);

/* If the error says that the image exceeds the chip, rewords it and returns true. */
bool diagnostics_explain_size(struct error *error, const struct scenario *scenario);

/* If a tool ran out of space, says where. */
void diagnostics_explain_full_disk(struct error *error, const char *cache_folder);

/* Explains where the user's C and the generated C do not fit: a function that a step calls and no
 * source has, or a second main. */
void diagnostics_explain_link(struct error *error, const struct scenario *scenario,
                              const struct string_list *functions);

#endif
