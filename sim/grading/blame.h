/* Finds the lines of a kernel behind a test's failed claim. It repeats the run with every access
 * traced, and takes the kernel's last stores to what the claim names. That points to the fault, or
 * to its effect a line or two on; a line that is missing can only be shown by its function. */
#ifndef SIM_GRADING_BLAME_H
#define SIM_GRADING_BLAME_H

#include <cJSON.h>

#include "firmware/contract/claim.h"
#include "sim/run/simulation.h"

struct blame_request {
    const struct scenario *scenario;
    const struct program *program;
    struct claim claim;
    uint64_t end_cycle;
    const cJSON *run_error; /* the first error in the report of the run, or null */
};

/* Gives the finding `function`, `where` and `lines`, and `cause` if the run had an error. */
void blame_locate(const struct blame_request *request, cJSON *finding);

/* True if a function runs straight to its return and touches only its own stack, as in the lab's
 * skeleton. */
bool blame_is_empty(const struct arm_image *image, const struct symbol *function);

#endif
