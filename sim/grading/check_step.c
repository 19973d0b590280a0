/* Runs one of the lab's own steps, and judges the periods of its tasks. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/grading/check_run.h"
#include "sim/output/report/lookup.h"
#include "sim/run/run.h"

#define PRESSES        3   /* in the inputs of a step */
#define STEP_TOLERANCE 0.1 /* the steps time themselves with busy loops */

struct step_build {
    struct scenario *scenario;
    struct program *program;
};

static const cJSON *first_error(const cJSON *report)
{
    const cJSON *finding;
    cJSON_ArrayForEach(finding, lookup_node(report, "findings"))
    {
        if (strcmp(lookup_string(finding, "severity"), "error") == 0) {
            return finding;
        }
    }
    return NULL;
}

static char *fault_of_mark(const struct check *check, const cJSON *report, unsigned number)
{
    char *path = string_format("marks.task%u", number);
    const cJSON *mark = lookup_node(report, path);
    free(path);
    int period_ms = check->periods_ms[number];
    double count = lookup_number(mark, "count");
    double mean_ms = lookup_number(mark, "interval_us.mean") / 1000;
    double jitter_us = lookup_number(mark, "jitter_us");
    if (period_ms == CHECK_EACH_PRESS) {
        return count == PRESSES ? NULL
                                : string_format("Task%u ran %.0f times for %d presses of Button 1",
                                                number, count, PRESSES);
    }
    if (period_ms > 0 && fabs(mean_ms - period_ms) > STEP_TOLERANCE * period_ms) {
        return mean_ms == 0 ? string_format("Task%u ran %.0f times, and should run every %d ms",
                                            number, count, period_ms)
                            : string_format("Task%u ran every %.4g ms, and should run every %d ms",
                                            number, mean_ms, period_ms);
    }
    return check->jitters_us[number] > 0 && jitter_us > check->jitters_us[number]
               ? string_format("Task%u has a jitter of %.1f us, and the lab allows %d; does "
                               "another event thread run before it?",
                               number, jitter_us, check->jitters_us[number])
               : NULL;
}

static cJSON *judge_step(const struct check *check, const cJSON *report)
{
    if (first_error(report)) {
        return cJSON_Duplicate(first_error(report), true);
    }
    for (unsigned i = 0; i < CHECK_MARKS; i++) {
        char *fault = fault_of_mark(check, report, i);
        if (fault) {
            cJSON *finding = check_make_finding(check, fault);
            cJSON_AddStringToObject(finding, "where", "");
            return finding;
        }
    }
    return NULL;
}

static void close_step(struct step_build *step)
{
    program_free(step->program);
    scenario_free(step->scenario);
    *step = (struct step_build){0};
}

/* The linker keeps only the tasks that an entry uses, and those tell which step it is. */
static bool try_entry(const struct check_kernel *kernel, const struct check *check,
                      const char *entry, struct string_list *settings, struct step_build *step)
{
    struct error unsuitable;
    close_step(step);
    string_list_free(settings);
    string_list_take(settings, string_format("entry=%s", entry));
    step->scenario = check_load(kernel, check, settings, &unsuitable);
    step->program = step->scenario ? check_build(kernel, step->scenario, &unsuitable) : NULL;
    struct symbols *symbols =
        step->program ? symbols_open(step->program->image_path, &unsuitable) : NULL;
    bool is_it = symbols && symbols_find(symbols, check->task);
    if (symbols) {
        symbols_close(symbols);
    }
    return is_it;
}

/* Students rename the step that they work on to main, and the lab's main to anything. */
static bool find_step(const struct check_kernel *kernel, const struct check *check,
                      struct string_list *settings, struct step_build *step)
{
    const struct string_list *entries = &kernel->entries;
    bool is_found = string_list_has(entries, check->entry) &&
                    try_entry(kernel, check, check->entry, settings, step);
    for (size_t i = 0; !is_found && i < entries->count; i++) {
        is_found = strcmp(entries->items[i], check->entry) != 0 &&
                   try_entry(kernel, check, entries->items[i], settings, step);
    }
    return is_found;
}

/* A program that makes none of the lab's marks is not the lab's. */
static cJSON *judge_run(const struct check *check, const cJSON *report)
{
    if (cJSON_GetArraySize(lookup_node(report, "marks")) == 0 && !first_error(report)) {
        return check_make_entry(check, CHECK_ABSENT, NULL, report);
    }
    cJSON *finding = judge_step(check, report);
    return check_make_entry(check, finding ? CHECK_FAILED : CHECK_PASSED, finding, report);
}

cJSON *check_run_step(const struct check_kernel *kernel, const struct check *check,
                      struct string_list *settings, struct error *error)
{
    struct step_build step = {0};
    cJSON *entry = NULL;
    if (find_step(kernel, check, settings, &step)) {
        struct run_request request = {step.scenario, step.program, .label = check->name};
        cJSON *report = run_once(&request, error);
        entry = report ? judge_run(check, report) : NULL;
        cJSON_Delete(report);
    } else {
        entry = check_make_entry(check, CHECK_ABSENT, NULL, NULL);
    }
    close_step(&step);
    return entry;
}
