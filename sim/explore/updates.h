/* Finds the updates that the baseline run makes with interrupts open, for aim.c. */
#ifndef SIM_EXPLORE_UPDATES_H
#define SIM_EXPLORE_UPDATES_H

#include "sim/explore/survey.h"

/* It fills in the survey's `updates` and `outdated_writes`. */
struct update_finder *update_finder_create(struct survey *survey, struct board *board,
                                           struct races *races);
void update_finder_note(struct update_finder *finder, struct shared_access access,
                        const struct hw_event *event);
void update_finder_finish(struct update_finder *finder); /* and frees it */

#endif
