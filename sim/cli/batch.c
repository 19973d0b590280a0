#include "sim/cli/batch.h"

#include <stdlib.h>
#include <string.h>

#include "sim/cli/live.h"
#include "sim/explore/replay.h"
#include "sim/output/report/report.h"
#include "sim/run/run.h"
#include "sim/support/interrupt.h"

enum { MAX_VALUES = 64 };

/* A value may be JSON, so commas within brackets or quotes do not divide. */
static size_t value_length(const char *values)
{
    int depth = 0;
    bool is_quoted = false;
    const char *at = values;
    for (; *at && (*at != ',' || depth > 0 || is_quoted); at++) {
        if (*at == '"') {
            is_quoted = !is_quoted;
        } else if (is_quoted) {
            at += at[0] == '\\' && at[1];
        } else {
            depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
        }
    }
    return (size_t)(at - values);
}

static bool read_variation(struct batch *batch, const char *vary, struct error *error)
{
    const char *at = strchr(vary, '=');
    if (!at || at == vary) {
        return error_set(error, "ticklab: --vary takes PATH=A,B,C, not \"%s\"", vary);
    }
    batch->key = string_copy_n(vary, (size_t)(at - vary));
    while (*at++) {
        size_t length = value_length(at);
        if (!length) {
            return error_set(error, "ticklab: --vary %s has an empty value", vary);
        }
        string_list_take(&batch->values, string_copy_n(at, length));
        at += length;
    }
    return batch->values.count <= MAX_VALUES ||
           error_set(error, "ticklab: --vary takes at most %d values", MAX_VALUES);
}

/* "key=value" with the given sign in the middle, or null if nothing varies. */
static char *variation(const struct batch *batch, size_t index, const char *sign)
{
    return batch->key ? string_format("%s%s%s", batch->key, sign, batch->values.items[index])
                      : NULL;
}

bool batch_load(struct batch *batch, const struct options *options, struct error *error)
{
    *batch = (struct batch){.options = options, .reports = cJSON_CreateArray()};
    const char *vary = options->values[OPTION_VARY];
    if (vary && !read_variation(batch, vary, error)) {
        return false;
    }
    batch->count = vary ? batch->values.count : 1;
    batch->targets = memory_zeroed(batch->count, sizeof *batch->targets);
    batch->traces = memory_zeroed(batch->count, sizeof(struct trace *));
    bool loaded = true;
    for (size_t i = 0; loaded && i < batch->count; i++) {
        char *setting = variation(batch, i, "=");
        loaded = target_load(&batch->targets[i], options, setting, error);
        free(setting);
    }
    return loaded;
}

bool batch_build(struct batch *batch, struct error *error)
{
    struct string_list said = {0};
    bool built = true;
    for (size_t i = 0; built && i < batch->count; i++) {
        built = target_build(&batch->targets[i], &said, error);
        if (!built && i > 0) {
            error_set(error, "%s\nticklab: that is with %s = %s", error->message, batch->key,
                      batch->values.items[i]);
        }
    }
    string_list_free(&said);
    return built;
}

static bool run_one(struct batch *batch, size_t index, struct recording recording,
                    struct error *error)
{
    const char *token = batch->options->values[OPTION_REPLAY];
    struct replay *replay = token ? replay_create(token, error) : NULL;
    if (token && !replay) {
        return false;
    }
    const struct target *target = &batch->targets[index];
    char *variant = variation(batch, index, " = ");
    if (recording.is_wanted) {
        struct trace *trace = trace_create(recording.storage, HW_TICKS_PER_SECOND);
        trace_set_title(trace, target->scenario->title, variant);
        trace_focus(trace, (uint64_t)(recording.focus_s * HW_TICKS_PER_SECOND));
        batch->traces[index] = trace;
    }
    struct run_request request = {
        .scenario = target->scenario,
        .program = target->program,
        .label = variant ? variant : target->scenario->name,
        .trace = batch->traces[index],
        .driver = replay_driver(replay),
    };
    cJSON *report = live_is_asked(batch->options) ? live_run(&request, batch->options, error)
                                                  : run_once(&request, error);
    replay_destroy(replay);
    free(variant);
    return report && cJSON_AddItemToArray(batch->reports, report);
}

bool batch_run(struct batch *batch, struct recording recording, struct error *error)
{
    for (size_t i = 0; i < batch->count && (i == 0 || !interrupt_requested()); i++) {
        if (!run_one(batch, i, recording, error)) {
            return false;
        }
    }
    return true;
}

size_t batch_finished(const struct batch *batch)
{
    return (size_t)cJSON_GetArraySize(batch->reports);
}

enum exit_status batch_status(const struct batch *batch)
{
    enum exit_status status = STATUS_WELL;
    for (const cJSON *report = batch->reports->child; report; report = report->next) {
        if (cJSON_HasObjectItem(report, "interrupted")) {
            return STATUS_INTERRUPTED;
        }
        status = report_passed(report) ? status : STATUS_FAILED;
    }
    return batch_finished(batch) < batch->count ? STATUS_INTERRUPTED : status;
}

void batch_free(struct batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        target_free(&batch->targets[i]);
        trace_destroy(batch->traces[i]);
    }
    free(batch->targets);
    free(batch->traces);
    free(batch->key);
    string_list_free(&batch->values);
    cJSON_Delete(batch->reports);
}
