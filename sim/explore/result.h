/* The tree that `explore --json` prints. */
#ifndef SIM_EXPLORE_RESULT_H
#define SIM_EXPLORE_RESULT_H

#include "sim/explore/search.h"

struct result_details {
    cJSON *report; /* of the run that is told of: the one that was found, or the baseline one */
    char *token;   /* that replays it; null if there is nothing to see */
    cJSON *story;
    uint64_t outcomes;

    cJSON *races; /* findings of the kind data_race, each with its own `replay` and `story` */

    uint64_t late;           /* schedules in which an interrupt came late */
    struct string_list gaps; /* sentences on what was out of reach, which withdraw "exhaustive" */
    bool was_interrupted;
};

/* `survey` is null if it did not get that far. */
cJSON *result_make(const struct scenario *scenario, const struct search *search,
                   const struct survey *survey, const struct result_details *details);

#endif
