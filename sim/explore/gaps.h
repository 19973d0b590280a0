/* What a program does that the search cannot reach. */
#ifndef SIM_EXPLORE_GAPS_H
#define SIM_EXPLORE_GAPS_H

#include "sim/explore/discoveries.h"
#include "sim/explore/survey.h"

/* Adds to `calls` the user's functions that take or return a structure of a shared variable's size,
 * if the engine is the native one. It sees no access in the copy that such a call makes. */
void gaps_find_hidden_copies(const struct subject *subject, const struct sharing *sharing,
                             struct string_list *calls);

/* Adds a sentence for each gap that the survey and the trials have met. */
void gaps_list(const struct subject *subject, const struct survey *survey,
               const struct discoveries *discoveries, struct string_list *gaps);

#endif
