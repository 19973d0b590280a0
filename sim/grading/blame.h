/* Finds the lines of a kernel behind a test's failed claim. It repeats the run with every access
 * logged, and follows the claim's evidence back: to the store that made a word wrong, to the
 * condition that chose the wrong way, or to the call that started a timer. A line that is missing
 * can only be shown by its function. */
#ifndef SIM_GRADING_BLAME_H
#define SIM_GRADING_BLAME_H

#include <cJSON.h>

#include "firmware/contract/claim.h"
#include "sim/run/simulation.h"

struct blame_request {
    const struct scenario *scenario;
    const struct program *program;
    struct claim claim;
    const cJSON *report; /* of the run */
};

/* Gives the finding `function`, `where` and `lines`, and `cause` if more is known. */
void blame_locate(const struct blame_request *request, cJSON *finding);

/* The first error of a run that would also be one on a board, such as a jump to nowhere, as against
 * a judgement of its timing or progress. Or null. */
const cJSON *blame_fault(const cJSON *report);

#endif
