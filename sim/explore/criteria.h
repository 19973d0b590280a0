/* Which of a scenario's expectations a run with moved interrupts must still meet.
 *
 * A move rightly changes times, shares and anything that counts them. What is left is of two kinds.
 * A prohibition says that something never happens: a variable or a kind of finding stays at 0, or
 * the UART's text lacks a word. An outcome is a variable or a text that has settled, in that it is
 * the same after a run of twice the length. */
#ifndef SIM_EXPLORE_CRITERIA_H
#define SIM_EXPLORE_CRITERIA_H

#include "sim/output/report/report.h"

struct criteria {
    struct scenario scenario; /* a shallow copy with only those expectations, prohibitions first */
    struct subject subject;   /* with that scenario */
    size_t prohibition_count;
    uint64_t outcomes; /* bit n: the scenario's expectation n is one */
};

/* The criteria must stay where they are, and `subject` must outlive them. */
void criteria_init(struct criteria *criteria, const struct subject *subject, uint64_t outcomes);
void criteria_free(struct criteria *criteria);

bool criteria_apply(const struct scenario *scenario, uint64_t outcomes, size_t index);

/* The expectations that would be outcomes if they had settled, and those that have. The reports are
 * of baseline runs, of the scenario's duration and of twice that. */
uint64_t criteria_candidates(const struct scenario *scenario);
uint64_t criteria_settled(const struct scenario *scenario, const cJSON *report,
                          const cJSON *longer);

bool criteria_forbid_races(const struct criteria *criteria);

/* Is this a kind of finding that an early interrupt can cause in a correct program? */
bool criteria_excuse(const char *kind);

#endif
