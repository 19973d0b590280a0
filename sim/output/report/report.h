/* The report of a run: statistics, findings and the verdict on each expectation.
 *
 * Create one reporter for a program. For each run: reset the board and the CPU, reporter_start(),
 * run, reporter_finish(). The report is a JSON tree, and every printed form is made from that tree
 * alone, so it may come from another process. */
#ifndef SIM_OUTPUT_REPORT_REPORT_H
#define SIM_OUTPUT_REPORT_REPORT_H

#include <cJSON.h>

#include "sim/analysis/findings/finding.h"
#include "sim/analysis/observer/subject.h"
#include "sim/support/error.h"
#include "sim/support/text.h"

struct observation;
struct trace;

/* Null, with the scenario's line, if a watched variable does not exist. `subject` is copied. */
struct reporter *reporter_create(const struct subject *subject, struct error *error);
void reporter_destroy(struct reporter *reporter); /* takes null too */

/* Forgets the last run, and sets listeners, probes and watches. `trace` may be null. */
void reporter_start(struct reporter *reporter, struct trace *trace);

/* Call once the CPU has stopped, for whatever reason. It also finishes the trace. */
void reporter_finish(struct reporter *reporter);

/* In order of time. They last until the next start. */
const struct finding *reporter_findings(const struct reporter *reporter, size_t *count);

/* For listening to kernel events, which a listener sets up after each reporter_start(). */
struct observation *reporter_observation(struct reporter *reporter);

/* The race detector, for a search to direct before the first start. */
struct races *reporter_races(struct reporter *reporter);

/* The thread or handler that runs now. Listeners may ask. The caller frees it. */
char *reporter_context(const struct reporter *reporter);

/* Does an expectation ask for a finding of this kind? Then such an error is no failure. */
bool report_expects_finding(const struct scenario *scenario, const char *kind);

/* The quick verdict on a finished run: every expectation holds. It builds only the sections that
 * they name, so none may name a figure outside those. */
bool reporter_meets_expectations(struct reporter *reporter);

/* The report of a finished run, which the caller deletes. Its `passed` gives the exit status. An
 * expectation with a path that no such report could have is bad input: null, and `error`. */
cJSON *reporter_report(struct reporter *reporter, struct error *error);

bool report_passed(const cJSON *report);

struct report_style {
    bool colour;
    bool unicode;   /* the output is UTF-8, so bars and waveforms may use block characters */
    unsigned width; /* of the terminal; 0 for 100 */
};

/* Each appends whole lines. report_json() takes any tree, such as an array of reports. */
void report_json(const cJSON *tree, struct text *out);
void report_text(const cJSON *report, struct report_style style, struct text *out);

/* Only the findings and the failed expectations. */
void report_failures(const cJSON *report, struct report_style style, struct text *out);

#endif
