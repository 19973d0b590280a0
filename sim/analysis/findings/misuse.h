/* The board's misuses that need more than its word: those that show long after their line ran, and
 * those that only the program's code can confirm. */
#ifndef SIM_ANALYSIS_FINDINGS_MISUSE_H
#define SIM_ANALYSIS_FINDINGS_MISUSE_H

#include "sim/analysis/findings/internal.h"

/* Fills in the places that the board marks, and passes on confirmed suspicions as HW_MISUSE. */
void misuse_start(struct findings *findings);

/* Gives a new finding the line that the user can do something about. */
void misuse_locate(const struct findings *findings, struct finding *finding,
                   const struct hw_event *event);

#endif
