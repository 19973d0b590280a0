/* How a finding speaks of a race's variable and of the places of its accesses. */
#ifndef SIM_ANALYSIS_RACES_NAMES_H
#define SIM_ANALYSIS_RACES_NAMES_H

#include "sim/analysis/races/races.h"

/* For a variable on a stack or the heap, sets the race's `pointer` as things stand now. */
void race_find_pointer(const struct observation *observation, struct race *race);

/* The caller frees these. */
char *race_variable_name(const struct subject *subject, const struct race *race);
char *race_access_place(const struct subject *subject, const struct race *race,
                        struct race_access access);

#endif
