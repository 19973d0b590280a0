/* Names the bugs that a run shows. A board would only have frozen; here every access and every
 * interrupt was seen. A correct program must get no finding, so each check wants evidence, and
 * stays silent without it. */
#ifndef SIM_ANALYSIS_FINDINGS_FINDINGS_H
#define SIM_ANALYSIS_FINDINGS_FINDINGS_H

#include "sim/analysis/findings/finding.h"
#include "sim/analysis/observer/observer.h"

struct findings *findings_create(struct observer *observer);
void findings_destroy(struct findings *findings);

/* Each follows the observer's call of the same name. */
void findings_start(struct findings *findings);
void findings_finish(struct findings *findings);

/* In order of time. */
const struct finding *findings_all(const struct findings *findings, size_t *count);

/* The name of every kind there is, and null after the last. */
const char *findings_kind_name(size_t index);

#endif
