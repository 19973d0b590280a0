/* A dialog's outcome, in the form of an expectation's. */
#include "sim/input/scenario/dialog.h"

#include <stdlib.h>
#include <string.h>

#include "sim/output/report/internal.h"
#include "sim/output/report/layout.h"

enum { NOTED_BYTES = 200 };

/* The caller frees it. */
static char *quote(const char *bytes, size_t length)
{
    cJSON *text = create_text(bytes, length);
    char *printed = cJSON_PrintUnformatted(text);
    char *quoted = string_copy(printed);
    cJSON_free(printed);
    cJSON_Delete(text);
    return quoted;
}

static char *expected_of(const struct dialog_step *step)
{
    struct text text = {0};
    char *quoted = step->pattern ? quote(step->pattern, strlen(step->pattern))
                                 : quote(step->bytes, step->length);
    text_printf(&text, "%s %s", step->pattern ? "a match of" : "to send", quoted);
    if (step->within || step->after) {
        text_printf(&text, " %s %s", step->within ? "within" : "after",
                    phrase_ticks(step->within + step->after).text);
    }
    free(quoted);
    return text_take(&text);
}

static char *explain(const struct dialog_progress *progress, const struct dialog_step *step,
                     uint64_t end)
{
    uint64_t until = progress->late_at ? progress->late_at : end;
    struct phrase waited = phrase_ticks(until > progress->since ? until - progress->since : 0);
    if (progress->late_at || !step->pattern) {
        return string_format("%s after %s", step->pattern ? "it came" : "the run ended",
                             waited.text);
    }
    size_t skipped = progress->length > NOTED_BYTES ? progress->length - NOTED_BYTES : 0;
    char *heard = quote(progress->heard + skipped, progress->length - skipped);
    char *note = string_format("in the %s up to the end of the run %s%s came", waited.text,
                               skipped ? "..." : "", progress->length ? heard : "nothing");
    free(heard);
    return note;
}

cJSON *dialog_judge(const struct reporter *reporter)
{
    const struct subject *subject = &reporter->observation->subject;
    const struct dialog_progress *progress = subject->dialog;
    size_t count = subject->scenario->dialog_count;
    uint64_t end = reporter->observation->run.end;
    bool passed = progress->step == count;
    cJSON *result = cJSON_CreateObject();
    if (passed) {
        add_text(result, "path", string_copy("dialog"));
        add_text(result, "expected", string_format("%zu step%s", count, count == 1 ? "" : "s"));
        add_count(result, "actual", count);
    } else {
        const struct dialog_step *step = &subject->scenario->dialog[progress->step];
        add_text(result, "path", string_format("dialog.%zu", progress->step));
        add_text(result, "expected", expected_of(step));
        cJSON_AddItemToObject(result, "actual", create_text(progress->heard, progress->length));
        add_text(result, "note", explain(progress, step, end));
    }
    cJSON_AddBoolToObject(result, "passed", passed);
    return result;
}
