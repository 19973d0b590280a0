/* Finds the updates that the baseline run makes with interrupts open, for aim.c. */
#ifndef SIM_EXPLORE_UPDATES_H
#define SIM_EXPLORE_UPDATES_H

#include "sim/explore/survey.h"

/* It adds to the survey's `updates`. free() ends it. */
struct update_finder *update_finder_create(struct survey *survey, const struct board *board,
                                           struct races *races);
void update_finder_note(struct update_finder *finder, struct shared_access access,
                        const struct hw_event *event);

#endif
