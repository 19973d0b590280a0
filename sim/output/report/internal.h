/* How the report's tree is built: one function for each of its top-level keys. */
#ifndef SIM_OUTPUT_REPORT_INTERNAL_H
#define SIM_OUTPUT_REPORT_INTERNAL_H

#include "sim/analysis/findings/findings.h"
#include "sim/analysis/observer/observer.h"
#include "sim/analysis/profile/profile.h"
#include "sim/analysis/traffic/traffic.h"
#include "sim/output/report/report.h"
#include "sim/output/report/values.h"

struct reporter {
    struct observer *observer;
    const struct observation *observation;
    struct findings *findings;
    struct trace *trace; /* these two are null unless this run is traced */
    struct lanes *lanes;
    struct profile *profile; /* null unless the scenario asks for one */
    struct traffic traffic;
};

/* Null leaves the key out. */
typedef cJSON *section_builder(const struct reporter *reporter);

section_builder section_kernel;
section_builder section_cpu, section_switches, section_threads, section_interrupts, section_masked;
section_builder section_buses, section_devices, section_resets;
section_builder section_pins, section_waveform, section_marks;
section_builder section_semaphores, section_mutexes, section_fifos, section_mailboxes;
section_builder section_variables, section_uart, section_findings, section_unchecked;
section_builder section_image, section_functions, section_folded, section_replaced;
section_builder section_notifications, section_event_groups, section_streams, section_timers,
    section_heap;

cJSON *section_of_syncs(const struct observation *observation, enum sync_kind kind);

/* sections_timing.c: the keys `timing` and `estimated_functions`, and a sentence on the same. */
void timing_add_source(const struct subject *subject, cJSON *report);
void timing_add_unchecked(const struct subject *subject, cJSON *unchecked);

/* expectations.c */
/* Does an expectation lead through `section`.`name`? Then it is reported even if nothing happened.
 */
bool expectations_mention(const struct scenario *scenario, const char *section, const char *name);

/* Judges one expectation against `report`. Null, and `error`, if its path is wrong. */
cJSON *expectation_judge(const struct reporter *reporter, const cJSON *report,
                         const struct scenario_expectation *expectation, struct error *error);

/* dialog.c. The same for the subject's dialog, which follows the expectations. */
cJSON *dialog_judge(const struct reporter *reporter);

#endif
