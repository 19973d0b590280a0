/* Names the bugs that a run shows. A board would only have frozen; here every access and every
 * interrupt was seen. A correct program must get no finding, so each check wants evidence, and
 * stays silent without it. */
#ifndef SIM_ANALYSIS_FINDINGS_FINDINGS_H
#define SIM_ANALYSIS_FINDINGS_FINDINGS_H

#include "sim/analysis/findings/finding.h"
#include "sim/analysis/jobs/jobs.h"

struct findings *findings_create(struct observation *observation);
void findings_destroy(struct findings *findings);

/* Start listens to the observation, so call it after each reset. Finish judges how the run ended.
 */
void findings_start(struct findings *findings);
void findings_finish(struct findings *findings);

/* The jobs whose deadlines are judged. Start and finish do the same for them. */
struct jobs *findings_jobs(const struct findings *findings);

/* Adds a lane with a mark for each finding. */
struct trace;
void findings_record(const struct findings *findings, struct trace *trace);

/* The race detector, for a search to direct. */
struct races *findings_races(struct findings *findings);

/* In order of time, but the data races last. */
const struct finding *findings_all(const struct findings *findings, size_t *count);

/* The name of every kind there is, and null after the last. */
const char *findings_kind_name(size_t index);

#endif
