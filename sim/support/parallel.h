/* Numbered pieces of work, each in a forked process of its own. The native engine lies at fixed
 * addresses, so simulations cannot share a process; and one that crashes costs only its own result.
 */
#ifndef SIM_SUPPORT_PARALLEL_H
#define SIM_SUPPORT_PARALLEL_H

#include "sim/support/text.h"

struct parallel {
    size_t count;
    unsigned jobs;    /* processes at once */
    const char *noun; /* for the progress line: "runs" */

    /* Called in a child, to fill `result` with any bytes. */
    void (*work)(void *context, size_t index, struct text *result);

    /* Called in the parent as each piece ends, in any order. `result` is null if the child could
     * not start, or died. */
    void (*collect)(void *context, size_t index, const struct text *result);
    void *context;
};

/* Passes an interrupt on to the running children, and then starts no more. Returns how many pieces
 * were started, which are always the first ones. */
size_t parallel_run(const struct parallel *parallel);

#endif
