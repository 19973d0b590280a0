#include "sim/cli/batch.h"

#include <stdlib.h>
#include <string.h>

#include "sim/cli/live.h"
#include "sim/explore/replay.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/packing.h"
#include "sim/output/report/report.h"
#include "sim/output/report/values.h"
#include "sim/run/run.h"
#include "sim/support/interrupt.h"
#include "sim/support/parallel.h"

static bool varies(const struct batch *batch)
{
    return batch->variation.axis_count > 0;
}

static cJSON *failure_report(const struct batch *batch, const char *message)
{
    const struct target *target = batch_target(batch);
    cJSON *report = cJSON_CreateObject();
    add_text(report, "title", string_copy(target ? target->scenario->title : ""));
    add_text(report, "error", string_copy(message));
    cJSON_AddFalseToObject(report, "passed");
    return report;
}

static bool load_one(struct batch *batch, size_t index, struct error *error)
{
    const struct variation *variation = &batch->variation;
    struct string_list settings = {0};
    for (size_t i = 0; i < variation->axis_count; i++) {
        string_list_take(&settings, string_format("%s=%s", variation->axes[i].key,
                                                  variation_value(variation, i, index)));
    }
    struct target *target = &batch->runs.items[index].target;
    bool loaded = target_load(target, batch->options, (const char *const *)settings.items, error);
    if (!loaded) {
        target_free(target);
    }
    string_list_free(&settings);
    return loaded;
}

/* True if some value of this run is refused whatever it is paired with, and so is a slip. */
static bool has_bad_value(const struct batch *batch, size_t index)
{
    const struct variation *variation = &batch->variation;
    for (size_t axis = 0; axis < variation->axis_count; axis++) {
        bool is_ever_good = false;
        for (size_t other = 0; other < batch->runs.count; other++) {
            is_ever_good |=
                batch->runs.items[other].target.scenario &&
                variation_index(variation, axis, other) == variation_index(variation, axis, index);
        }
        if (!is_ever_good) {
            return true;
        }
    }
    return !varies(batch);
}

bool batch_load(struct batch *batch, const struct options *options, struct error *error)
{
    *batch = (struct batch){.options = options, .reports = cJSON_CreateArray()};
    for (size_t i = 0; i < options->variations.count; i++) {
        if (!variation_add(&batch->variation, options->variations.items[i], error)) {
            return false;
        }
    }
    for (size_t i = 0; i < variation_runs(&batch->variation); i++) {
        struct batch_run *run = ARRAY_PUSH(&batch->runs);
        if (!load_one(batch, i, error)) {
            run->report = failure_report(batch, error->message);
        }
    }
    for (size_t i = 0; i < batch->runs.count; i++) {
        const cJSON *refusal = batch->runs.items[i].report;
        if (refusal && has_bad_value(batch, i)) {
            return error_set(error, "%s", lookup_string(refusal, "error"));
        }
    }
    return true;
}

const struct target *batch_target(const struct batch *batch)
{
    for (size_t i = 0; i < batch->runs.count; i++) {
        if (batch->runs.items[i].target.scenario) {
            return &batch->runs.items[i].target;
        }
    }
    return NULL;
}

static void add_suffix(const struct batch *batch, size_t index, struct string_list *suffixes)
{
    const struct variation *variation = &batch->variation;
    struct text suffix = {0};
    for (size_t i = 0; i < variation->axis_count; i++) {
        text_printf(&suffix, "%s%s", i ? "-" : "", variation_value(variation, i, index));
    }
    if (batch->runs.count > 1) {
        string_list_add(suffixes, suffix.bytes);
    }
    text_free(&suffix);
}

struct string_list batch_suffixes(const struct batch *batch)
{
    struct string_list suffixes = {0};
    for (size_t i = 0; i < batch->runs.count; i++) {
        add_suffix(batch, i, &suffixes);
    }
    return suffixes;
}

/* The target has been built. `trace` may be null. Gives null if the native engine could not follow
 * the program, which has then been built for the firmware engine. */
static cJSON *simulate(const struct batch *batch, size_t index, struct trace *trace)
{
    struct target *target = &batch->runs.items[index].target;
    struct error error;
    const char *token = batch->options->values[OPTION_REPLAY];
    struct replay *replay = token ? replay_create(token, &error) : NULL;
    if (token && !replay) {
        return failure_report(batch, error.message);
    }
    char *variant = variation_describe(&batch->variation, index);
    if (trace) {
        trace_set_title(trace, target->scenario->title, variant);
    }
    char *limit = NULL;
    struct run_request request = {
        .scenario = target->scenario,
        .program = target->program,
        .label = variant ? variant : target->scenario->name,
        .trace = trace,
        .driver = replay_driver(replay),
        .native_limit = target->build_options.may_change_engine && !replay ? &limit : NULL,
    };
    cJSON *report = live_is_asked(batch->options) ? live_run(&request, batch->options, &error)
                                                  : run_once(&request, &error);
    replay_destroy(replay);
    free(variant);
    bool is_handed_over = limit && target_hand_over(target, limit, &error);
    free(limit);
    return report || is_handed_over ? report : failure_report(batch, error.message);
}

static void build_here(struct batch *batch, struct batch_run *run)
{
    struct error error;
    if (!run->report && !run->target.program && !target_build(&run->target, &batch->said, &error)) {
        run->report = failure_report(batch, error.message);
    }
}

static void run_here(struct batch *batch, size_t index, struct recording recording)
{
    struct trace *trace = NULL;
    if (recording.is_wanted) {
        trace = trace_create(recording.storage, HW_TICKS_PER_SECOND);
        trace_focus(trace, (uint64_t)(recording.focus_s * HW_TICKS_PER_SECOND));
    }
    cJSON *report = batch->runs.items[index].report = simulate(batch, index, trace);
    if (trace && report && !cJSON_HasObjectItem(report, "error")) {
        *ARRAY_PUSH(&batch->traces) = trace;
        add_suffix(batch, index, &batch->trace_suffixes);
    } else {
        trace_destroy(trace);
    }
}

static void run_in_turn(struct batch *batch, struct recording recording)
{
    for (size_t i = 0; i < batch->runs.count; i++) {
        build_here(batch, &batch->runs.items[i]);
    }
    interrupt_catch();
    for (size_t i = 0; i < batch->runs.count && (i == 0 || !interrupt_requested()); i++) {
        struct batch_run *run = &batch->runs.items[i];
        if (!run->report) {
            run_here(batch, i, recording);
        }
        if (!run->report) {
            target_say(run->target.program->notes.items[0], &batch->said);
            run_here(batch, i, recording);
        }
    }
}

/* Sends an array: the report, and then the notes of the build. */
static void run_in_child(void *context, size_t index, struct text *result)
{
    struct batch *batch = context;
    struct batch_run *run = &batch->runs.items[index];
    struct target *target = &run->target;
    struct error error;
    if (!run->report && !target->program) {
        target->build_options.jobs = 1;
        target->program = program_build(target->scenario, &target->build_options, &error);
        run->report = target->program ? NULL : failure_report(batch, error.message);
    }
    cJSON *message = cJSON_CreateArray();
    while (!run->report) {
        run->report = simulate(batch, index, NULL);
    }
    cJSON_AddItemToArray(message, run->report);
    for (size_t i = 0; target->program && i < target->program->notes.count; i++) {
        cJSON_AddItemToArray(message, cJSON_CreateString(target->program->notes.items[i]));
    }
    packing_pack(message, result);
    cJSON_Delete(message);
}

static void collect_from_child(void *context, size_t index, const struct text *result)
{
    struct batch *batch = context;
    struct batch_run *run = &batch->runs.items[index];
    cJSON_Delete(run->report);
    if (!result) {
        run->report = failure_report(
            batch, "ticklab: the process of a run died. If the program overwrote the simulator's "
                   "own memory, --engine firmware will show where");
        return;
    }
    cJSON *message = packing_unpack(result);
    run->report = cJSON_DetachItemFromArray(message, 0);
    for (const cJSON *note = message->child; note; note = note->next) {
        target_say(note->valuestring, &batch->said);
    }
    cJSON_Delete(message);
}

/* The first build goes ahead, since it compiles most of what the others need. */
static void run_side_by_side(struct batch *batch)
{
    build_here(batch, &batch->runs.items[0]);
    interrupt_catch();
    parallel_run(&(struct parallel){batch->runs.count, batch_target(batch)->build_options.jobs,
                                    "runs", run_in_child, collect_from_child, batch});
}

static void add_varied(const struct batch *batch, size_t index, cJSON *report)
{
    cJSON *varied = cJSON_AddObjectToObject(report, "varied");
    for (size_t i = 0; i < batch->variation.axis_count; i++) {
        const char *typed = variation_value(&batch->variation, i, index);
        cJSON *value = cJSON_ParseWithOpts(typed, NULL, true);
        cJSON_AddItemToObject(varied, batch->variation.axes[i].key,
                              value ? value : create_text(typed, strlen(typed)));
    }
}

/* A run that Ctrl-C has left out has no report, and nor has one whose compiler it ended. */
static bool gather_reports(struct batch *batch, struct error *error)
{
    struct text failures = {0};
    struct string_list told = {0};
    bool has_run = false;
    for (size_t i = 0; i < batch->runs.count; i++) {
        cJSON *report = batch->runs.items[i].report;
        const char *message = lookup_string(report, "error");
        if (!report || (*message && has_run && interrupt_requested())) {
            continue;
        }
        batch->runs.items[i].report = NULL;
        cJSON_AddItemToArray(batch->reports, report);
        has_run |= !*message;
        if (*message && !string_list_has(&told, message)) {
            char *variant = variation_describe(&batch->variation, i);
            text_printf(&failures, "%s%s%s%s", failures.length ? "\n" : "", message,
                        variant ? "\nticklab: that is with " : "", variant ? variant : "");
            string_list_add(&told, message);
            free(variant);
        }
        if (varies(batch)) {
            add_varied(batch, i, report);
        }
    }
    error_set(error, "%s",
              failures.length ? failures.bytes : "ticklab: interrupted before the first run");
    string_list_free(&told);
    text_free(&failures);
    return has_run;
}

bool batch_run(struct batch *batch, struct recording recording, struct error *error)
{
    if (recording.is_wanted || batch->runs.count == 1) {
        run_in_turn(batch, recording);
    } else {
        run_side_by_side(batch);
    }
    return gather_reports(batch, error);
}

enum exit_status batch_status(const struct batch *batch)
{
    enum exit_status status = STATUS_WELL;
    size_t count = 0;
    for (const cJSON *report = batch->reports->child; report; report = report->next, count++) {
        if (cJSON_HasObjectItem(report, "interrupted")) {
            return STATUS_INTERRUPTED;
        }
        if (cJSON_HasObjectItem(report, "error")) {
            status = STATUS_REFUSED;
        } else if (!report_passed(report) && status == STATUS_WELL) {
            status = STATUS_FAILED;
        }
    }
    return count < batch->runs.count ? STATUS_INTERRUPTED : status;
}

void batch_free(struct batch *batch)
{
    for (size_t i = 0; i < batch->runs.count; i++) {
        target_free(&batch->runs.items[i].target);
        cJSON_Delete(batch->runs.items[i].report);
    }
    for (size_t i = 0; i < batch->traces.count; i++) {
        trace_destroy(batch->traces.items[i]);
    }
    free(batch->runs.items);
    free(batch->traces.items);
    string_list_free(&batch->trace_suffixes);
    string_list_free(&batch->said);
    variation_free(&batch->variation);
    cJSON_Delete(batch->reports);
}
