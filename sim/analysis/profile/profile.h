/* Where the cycles go, by function and by the thread or handler that ran it.
 *
 * Every function is probed, and each cycle from reset on is booked to the innermost call of the
 * running context. A context's clock stands still while another runs, so the length of a call holds
 * no preemption. Memory grows with the number of distinct call stacks, and that has a limit. */
#ifndef SIM_ANALYSIS_PROFILE_PROFILE_H
#define SIM_ANALYSIS_PROFILE_PROFILE_H

#include "sim/analysis/model/observation.h"

struct profile_figures {
    uint64_t calls;
    uint64_t self;  /* cycles in the function itself */
    uint64_t total; /* with those of its callees; a recursive call counts once */
    uint64_t worst; /* the total of the longest call */
};

/* One call stack. Names last as long as the profile. */
struct profile_stack {
    const struct profile_stack *caller; /* null for the outermost function */
    const char *context;
    unsigned function; /* for profile_function_name() */
    struct profile_figures figures;
};

struct trace;

/* Call it after each reset; it serves for one run on the firmware engine. Each context's calls
 * become a lane of `trace`, unless that is null. */
struct profile *profile_create(struct observation *observation, struct trace *trace);
void profile_finish(struct profile *profile);
void profile_destroy(struct profile *profile); /* takes null too */

/* Once it is finished. A caller comes before its callees. */
size_t profile_stack_count(const struct profile *profile);
const struct profile_stack *profile_stack(const struct profile *profile, size_t index);

/* Cycles that are no function's have names too, which are in brackets. */
unsigned profile_function_count(const struct profile *profile);
const char *profile_function_name(const struct profile *profile, unsigned function);

#endif
