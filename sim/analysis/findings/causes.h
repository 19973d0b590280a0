/* From a crash back to its cause. Each of these looks at a finding that has just been made, and at
 * the program's memory, and may give it a better message, cause and place. */
#ifndef SIM_ANALYSIS_FINDINGS_CAUSES_H
#define SIM_ANALYSIS_FINDINGS_CAUSES_H

#include "sim/analysis/findings/internal.h"

/* causes.c: each kind of fault of the CPU, and a handler that is misspelt. */
void causes_explain(const struct findings *findings, struct finding *finding,
                    const struct hw_event *problem);
__attribute__((format(printf, 2, 3))) void causes_set_message(struct finding *finding,
                                                              const char *format, ...);

/* frames.c: notes the words that a bad jump came from. Once the run is over, the second finds who
 * wrote each. */
void frames_note(const struct findings *findings, struct finding *finding,
                 const struct hw_event *problem);
void frames_finish(const struct findings *findings, struct finding *finding);

/* run_pointer.c: the same for a kernel whose pointer to the running thread leads nowhere. The first
 * is false unless that is so. */
bool run_pointer_note(const struct findings *findings, struct finding *finding);
void run_pointer_finish(const struct findings *findings, struct finding *finding);

/* switches.c: what a switch must keep as it was. */
void switches_start(struct findings *findings);
void switches_finish(struct findings *findings);
void switches_report(struct findings *findings, const struct hw_event *problem);

/* bounds.c: an index past the end of an array. */
void bounds_guard_arrays(const struct subject *subject);
void bounds_report(struct findings *findings, const struct hw_event *problem);

#endif
