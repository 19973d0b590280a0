/* Joins the observer and the findings, and assembles the report from its sections. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/lanes/lanes.h"
#include "sim/analysis/observer/variables.h"
#include "sim/input/scenario/devices.h"
#include "sim/output/report/internal.h"
#include "sim/output/report/lookup.h"
#include "sim/output/trace/trace.h"

static const struct {
    const char *key;
    section_builder *build;
} sections[] = {
    {"kernel", section_kernel},
    {"cpu", section_cpu},
    {"switches", section_switches},
    {"threads", section_threads},
    {"interrupts", section_interrupts},
    {"masked", section_masked},
    {"semaphores", section_semaphores},
    {"mutexes", section_mutexes},
    {"fifos", section_fifos},
    {"mailboxes", section_mailboxes},
    {"notifications", section_notifications},
    {"event_groups", section_event_groups},
    {"streams", section_streams},
    {"timers", section_timers},
    {"heap", section_heap},
    {"pins", section_pins},
    {"waveform", section_waveform},
    {"marks", section_marks},
    {"variables", section_variables},
    {"uart", section_uart},
    {"image", section_image},
    {"functions", section_functions},
    {"folded", section_folded},
    {"buses", section_buses},
    {"devices", section_devices},
    {"resets", section_resets},
    {"findings", section_findings},
    {"unchecked", section_unchecked},
    {"replaced", section_replaced},
};

/* An expectation may name any global, whether or not it is listed under `watch`. */
static void watch_expected(struct observer *observer, const char *path)
{
    const char *prefix = "variables.";
    if (path && strncmp(path, prefix, strlen(prefix)) == 0) {
        path += strlen(prefix);
        observer_add_variable(observer, path, variables_name_length(path));
    } else if (path && strcmp(path, "uart") == 0) {
        observer_keep_uart(observer);
    }
}

struct reporter *reporter_create(const struct subject *subject, struct error *error)
{
    struct observer *observer = observer_create(subject, error);
    if (!observer) {
        return NULL;
    }
    for (size_t i = 0; i < subject->scenario->expectations.count; i++) {
        watch_expected(observer, subject->scenario->expectations.items[i].path);
        watch_expected(observer, subject->scenario->expectations.items[i].same_as);
    }
    struct reporter *reporter = memory_zeroed(1, sizeof *reporter);
    *reporter = (struct reporter){observer, observer_observation(observer),
                                  .findings = findings_create(observer_observation(observer))};
    return reporter;
}

void reporter_destroy(struct reporter *reporter)
{
    if (reporter) {
        profile_destroy(reporter->profile);
        lanes_destroy(reporter->lanes);
        traffic_free(&reporter->traffic);
        findings_destroy(reporter->findings);
        observer_destroy(reporter->observer);
        free(reporter);
    }
}

void reporter_start(struct reporter *reporter, struct trace *trace)
{
    observer_reset(reporter->observer);
    lanes_destroy(reporter->lanes);
    reporter->trace = trace;
    const struct subject *subject = &reporter->observation->subject;
    traffic_start(&reporter->traffic, subject->cpu->board, trace,
                  subject->scenario->devices->records_wires);
    findings_start(reporter->findings);
    reporter->lanes =
        trace ? lanes_create(reporter->observer, findings_jobs(reporter->findings), trace) : NULL;
    observer_start(reporter->observer);
    profile_destroy(reporter->profile);
    reporter->profile = NULL;
    if (reporter->observation->subject.scenario->profile) {
        reporter->profile = profile_create(reporter_observation(reporter), trace);
    }
}

void reporter_finish(struct reporter *reporter)
{
    const struct run_state *run = &reporter->observation->run;
    observer_finish(reporter->observer);
    findings_finish(reporter->findings);
    if (reporter->profile) {
        profile_finish(reporter->profile);
    }
    if (reporter->trace) {
        findings_record(reporter->findings, reporter->trace);
        trace_finish(reporter->trace, run->launch, run->end);
    }
}

const struct finding *reporter_findings(const struct reporter *reporter, size_t *count)
{
    return findings_all(reporter->findings, count);
}

struct observation *reporter_observation(struct reporter *reporter)
{
    return observer_observation(reporter->observer);
}

struct races *reporter_races(struct reporter *reporter)
{
    return findings_races(reporter->findings);
}

char *reporter_context(const struct reporter *reporter)
{
    return observation_context_name(reporter->observation);
}

/* An error that the scenario sets out to show is no failure. */
static bool has_error(const struct reporter *reporter)
{
    const struct scenario *scenario = reporter->observation->subject.scenario;
    size_t count;
    const struct finding *findings = findings_all(reporter->findings, &count);
    for (size_t i = 0; i < count; i++) {
        if (findings[i].is_error && !report_expects_finding(scenario, findings[i].kind)) {
            return true;
        }
    }
    return false;
}

static void add_section_for(const struct reporter *reporter, cJSON *report, const char *path)
{
    for (size_t i = 0; path && i < COUNT_OF(sections); i++) {
        const char *key = sections[i].key;
        if (strncmp(path, key, strlen(key)) == 0 &&
            !cJSON_GetObjectItemCaseSensitive(report, key)) {
            cJSON_AddItemToObject(report, key, sections[i].build(reporter));
        }
    }
}

bool reporter_meets_expectations(struct reporter *reporter)
{
    const struct scenario *scenario = reporter->observation->subject.scenario;
    bool holds = true;
    cJSON *report = cJSON_CreateObject();
    for (size_t i = 0; holds && i < scenario->expectations.count; i++) {
        const struct scenario_expectation *expectation = &scenario->expectations.items[i];
        struct error error;
        add_section_for(reporter, report, expectation->path);
        add_section_for(reporter, report, expectation->same_as);
        cJSON *result = expectation_judge(reporter, report, expectation, &error);
        holds = report_passed(result);
        cJSON_Delete(result);
    }
    cJSON_Delete(report);
    return holds;
}

static cJSON *assemble(const struct reporter *reporter)
{
    const struct subject *subject = &reporter->observation->subject;
    const struct run_state *run = &reporter->observation->run;
    cJSON *report = cJSON_CreateObject();
    add_text(report, "title", string_copy(subject->scenario->title));
    cJSON_AddStringToObject(report, "engine", subject->engine);
    timing_add_source(subject, report);
    add_time(report, "duration_us", run->end);
    add_time(report, "launch_us", run->launch);
    add_count(report, "cycles", run->end_cycle);
    add_count(report, "clock_hz", HW_TICKS_PER_SECOND / subject->cpu->board->ticks_per_cycle);
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        cJSON_AddItemToObject(report, sections[i].key, sections[i].build(reporter));
    }
    add_count(report, "uart_bytes", run->uart_count);
    return report;
}

cJSON *reporter_report(struct reporter *reporter, struct error *error)
{
    const struct scenario *scenario = reporter->observation->subject.scenario;
    if (!jobs_verify(findings_jobs(reporter->findings), error)) {
        return NULL;
    }
    cJSON *report = assemble(reporter);
    cJSON *results = cJSON_CreateArray();
    bool passed = !has_error(reporter);
    for (size_t i = 0; i < scenario->expectations.count; i++) {
        const struct scenario_expectation *expectation = &scenario->expectations.items[i];
        cJSON *result = expectation_judge(reporter, report, expectation, error);
        if (!result) {
            cJSON_Delete(results);
            cJSON_Delete(report);
            return NULL;
        }
        passed &= report_passed(result);
        cJSON_AddItemToArray(results, result);
    }
    if (reporter->observation->subject.dialog) {
        cJSON *result = dialog_judge(reporter);
        passed &= report_passed(result);
        cJSON_AddItemToArray(results, result);
    }
    cJSON_AddItemToObject(report, "expectations", results);
    cJSON_AddBoolToObject(report, "passed", passed);
    return report;
}

bool report_passed(const cJSON *report)
{
    return cJSON_IsTrue(lookup_node(report, "passed"));
}

void report_json(const cJSON *tree, struct text *out)
{
    char *printed = cJSON_Print(tree);
    text_printf(out, "%s\n", printed);
    cJSON_free(printed);
}
