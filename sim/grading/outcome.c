#include "sim/grading/outcome.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/grading/check.h"
#include "sim/output/report/layout.h"
#include "sim/output/report/values.h"

enum { MAX_FINDINGS = 20, VALUE_ROOM = 200, REASON_ROOM = 200, UART_ROOM = 2000 };

/* The first `room` bytes or so, ending with a whole character. The caller frees it. */
static char *cut(const char *text, size_t length, size_t room)
{
    if (length <= room) {
        return string_copy_n(text, length);
    }
    while (room > 0 && (text[room] & 0xC0) == 0x80) {
        room--;
    }
    return string_format("%.*s...", (int)room, text);
}

/* `share` of the points are earned if the test allows a part. Takes `reason`. */
static cJSON *create(const struct suite_test *test, const char *status, double share, char *reason)
{
    bool passed = strcmp(status, OUTCOME_PASSED) == 0;
    double part = test->is_partial ? floor(100 * test->points * share + 1e-9) / 100 : 0;
    cJSON *outcome = cJSON_CreateObject();
    add_text(outcome, "name", string_copy(test->name));
    cJSON_AddNumberToObject(outcome, "score", passed ? test->points : part);
    cJSON_AddNumberToObject(outcome, "max_score", test->points);
    cJSON_AddBoolToObject(outcome, "passed", passed);
    cJSON_AddStringToObject(outcome, "status", status);
    cJSON_AddBoolToObject(outcome, "hidden", test->is_hidden);
    char *line = cut(reason, strcspn(reason, "\n"), REASON_ROOM);
    for (char *at = line; *at; at++) {
        *at = iscntrl((unsigned char)*at) ? ' ' : *at; /* the CSV may be shown on a terminal */
    }
    add_text(outcome, "reason", line);
    free(reason);
    if (!passed && *test->hint) {
        add_text(outcome, "hint", string_copy(test->hint));
    }
    return outcome;
}

static void add_findings(cJSON *outcome, const cJSON *findings)
{
    cJSON *kept = cJSON_AddArrayToObject(outcome, "findings");
    const cJSON *finding;
    cJSON_ArrayForEach(finding, findings)
    {
        if (cJSON_GetArraySize(kept) < MAX_FINDINGS) {
            cJSON_AddItemToArray(kept, cJSON_Duplicate(finding, true));
        }
    }
}

/* A program that floods the UART would flood the results too. */
static void add_expectations(cJSON *outcome, const cJSON *expectations)
{
    cJSON *kept = cJSON_AddArrayToObject(outcome, "expectations");
    const cJSON *expectation;
    cJSON_ArrayForEach(expectation, expectations)
    {
        cJSON *copy = cJSON_Duplicate(expectation, true);
        const char *actual = lookup_string(copy, "actual");
        if (strlen(actual) > VALUE_ROOM) {
            char *start = cut(actual, strlen(actual), VALUE_ROOM);
            cJSON_ReplaceItemInObject(copy, "actual", cJSON_CreateString(start));
            free(start);
        }
        cJSON_AddItemToArray(kept, copy);
    }
}

static bool is_expected(const cJSON *result, const char *kind)
{
    const cJSON *expectation;
    cJSON_ArrayForEach(expectation, lookup_node(result, "expectations"))
    {
        if (strcmp(lookup_string(expectation, "actual"), kind) == 0 && report_passed(expectation)) {
            return true;
        }
    }
    return false;
}

static const cJSON *first_error(const cJSON *result)
{
    const cJSON *finding;
    cJSON_ArrayForEach(finding, lookup_node(result, "findings"))
    {
        if (strcmp(lookup_string(finding, "severity"), "error") == 0 &&
            !is_expected(result, lookup_string(finding, "kind"))) {
            return finding;
        }
    }
    return NULL;
}

static char *explain_finding(const cJSON *finding)
{
    const char *where = lookup_string(finding, "where");
    return string_format("%s%s%s: %s", lookup_string(finding, "kind"), *where ? " at " : "", where,
                         lookup_string(finding, "message"));
}

static char *explain_check(const cJSON *check)
{
    const char *where = lookup_string(check, "findings.0.where");
    const char *message = lookup_string(check, "findings.0.message");
    return string_format("%s%s%s", where, *where ? ": " : "",
                         *message ? message : lookup_string(check, "title"));
}

static char *explain_failure(const cJSON *result)
{
    if (first_error(result)) {
        return explain_finding(first_error(result));
    }
    const cJSON *expectation;
    cJSON_ArrayForEach(expectation, lookup_node(result, "expectations"))
    {
        if (!report_passed(expectation)) {
            char *actual = outcome_actual(expectation, VALUE_ROOM / 4);
            char *reason =
                string_format("%s is %s; expected %s", lookup_string(expectation, "path"), actual,
                              lookup_string(expectation, "expected"));
            free(actual);
            return reason;
        }
    }
    return string_copy("");
}

char *outcome_actual(const cJSON *expectation, size_t room)
{
    const cJSON *actual = lookup_node(expectation, "actual");
    return cJSON_IsNull(actual) ? string_copy("none") : value_summary(actual, room);
}

static void add_story(cJSON *outcome, const cJSON *story)
{
    struct text told = {0};
    const cJSON *preemption;
    cJSON_ArrayForEach(preemption, story)
    {
        text_printf(&told, "%sAt %s, %s", told.length ? "\n" : "",
                    phrase_time_at(preemption, "time_us").text, lookup_string(preemption, "text"));
    }
    if (told.length > 0) {
        add_text(outcome, "story", text_take(&told));
    }
}

/* For partial credit, errors count as one more expectation that was not met. */
cJSON *outcome_of_run(const struct suite_test *test, const cJSON *result)
{
    struct page_outcome counts = outcome_of(result);
    unsigned parts = counts.expectations + (first_error(result) != NULL);
    double share = parts > 0 ? (double)(counts.expectations - counts.failed) / parts : 0;
    bool passed = report_passed(result);
    cJSON *outcome = create(test, passed ? OUTCOME_PASSED : OUTCOME_FAILED, share,
                            passed ? string_copy("") : explain_failure(result));
    add_story(outcome, lookup_node(result, "story"));
    add_findings(outcome, lookup_node(result, "findings"));
    add_expectations(outcome, lookup_node(result, "expectations"));
    const char *uart = lookup_string(result, "uart");
    if (*uart) {
        add_text(outcome, "uart", cut(uart, strlen(uart), UART_ROOM));
    }
    if (cJSON_GetArraySize(lookup_node(result, "unchecked")) > 0) {
        cJSON_AddItemToObject(outcome, "unchecked",
                              cJSON_Duplicate(lookup_node(result, "unchecked"), true));
    }
    return outcome;
}

cJSON *outcome_of_check(const struct suite_test *test, const cJSON *result)
{
    const cJSON *checks = lookup_node(result, "checks");
    const cJSON *check;
    const cJSON *first_failed = NULL;
    double passes = 0;
    cJSON_ArrayForEach(check, checks)
    {
        passes += report_passed(check);
        first_failed = first_failed || report_passed(check) ? first_failed : check;
    }
    cJSON *outcome =
        create(test, report_passed(result) ? OUTCOME_PASSED : OUTCOME_FAILED,
               passes / fmax(1, cJSON_GetArraySize(checks)), explain_check(first_failed));
    for (const char *const *key = (const char *const[]){"lab", "checks", "unchecked", NULL}; *key;
         key++) {
        cJSON_AddItemToObject(outcome, *key, cJSON_Duplicate(lookup_node(result, *key), true));
    }
    return outcome;
}

/* A failed build's message starts with notes. Its first error says more. */
static const char *telling_line(const char *message)
{
    static const char *const signs[] = {"error: ", "Error: ", "undefined reference",
                                        "multiple definition", "no function "};
    const char *first = NULL;
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        const char *sign = strstr(message, signs[i]);
        first = sign && (!first || sign < first) ? sign : first;
    }
    const char *at = first ? first : message + strlen(message);
    while (at > message && (at[-1] != '\n' || !*at)) {
        at--;
    }
    return at;
}

cJSON *outcome_of_refusal(const struct suite_test *test, const char *status, const char *message)
{
    cJSON *outcome = create(test, status, 0, string_copy(telling_line(message)));
    if (strcmp(message, lookup_string(outcome, "reason")) != 0) {
        add_text(outcome, "messages", string_copy(message));
    }
    return outcome;
}

cJSON *outcome_of_timeout(const struct suite_test *test)
{
    return create(test, OUTCOME_TIMED_OUT, 0,
                  string_format("took more than %g s of real time", test->timeout_s));
}

bool outcome_is_hidden(const cJSON *outcome)
{
    return cJSON_IsTrue(lookup_node(outcome, "hidden"));
}

void outcome_describe(const cJSON *outcome, struct text *out)
{
    const char *messages = lookup_string(outcome, "messages");
    if (lookup_node(outcome, "checks")) {
        check_text(outcome, ".", (struct report_style){0}, out);
    } else {
        text_printf(out, "%s\n",
                    report_passed(outcome) ? "Passed."
                    : *messages            ? messages
                                           : lookup_string(outcome, "reason"));
        if (*lookup_string(outcome, "story")) {
            text_printf(out, "\n%s\n", lookup_string(outcome, "story"));
        }
        report_failures(outcome, (struct report_style){0}, out);
    }
    if (*lookup_string(outcome, "hint")) {
        text_printf(out, "\nHint: %s\n", lookup_string(outcome, "hint"));
    }
}
