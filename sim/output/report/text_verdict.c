/* The end of the text report: findings, expectations, and one line that sums them up. */
#include <stdlib.h>
#include <string.h>

#include "sim/output/report/layout.h"

#define VALUE_ROOM 32U

static bool is_error(const cJSON *finding)
{
    return strcmp(lookup_string(finding, "severity"), "error") == 0;
}

static void print_stack(const struct page *page, const cJSON *stack)
{
    struct text line = {0};
    for (const cJSON *frame = stack ? stack->child : NULL; frame; frame = frame->next) {
        const char *function = lookup_string(frame, "function");
        const char *where = lookup_string(frame, "where");
        text_printf(&line, "%s %s", frame == stack->child ? "in" : "from", function);
        if (strcmp(function, where) != 0) {
            text_printf(&line, " (%s)", where);
        }
        page_paragraph(page, INK_FAINT, 6, text_string(&line));
        text_free(&line);
    }
}

/* From the top of the stack down, as a kernel builds it. */
static void print_frame(const struct page *page, const cJSON *frame)
{
    for (int i = cJSON_GetArraySize(frame); i-- > 0;) {
        const cJSON *word = cJSON_GetArrayItem(frame, i);
        const char *function = lookup_string(word, "function");
        const char *writer = lookup_string(word, "written_at");
        char *line = string_format("%-4s  0x%08X  %s%s%s%s%s", lookup_string(word, "register"),
                                   (unsigned)lookup_number(word, "value"),
                                   lookup_string(word, "place"), *function ? ", leads to " : "",
                                   function, *writer ? ", written at " : "", writer);
        char *safe = printable(line, strlen(line));
        page_print(page, INK_PLAIN, "      %s\n", safe);
        free(safe);
        free(line);
    }
}

static void print_finding(const struct page *page, const cJSON *finding)
{
    struct text place = {0};
    text_printf(&place, " at %s in %s", phrase_time_at(finding, "time_us").text,
                lookup_string(finding, "context"));
    if (*lookup_string(finding, "where")) {
        text_printf(&place, ", %s", lookup_string(finding, "where"));
    }
    if (lookup_number(finding, "count") > 1) {
        text_printf(&place, " (%s times)", phrase_count(lookup_number(finding, "count")).text);
    }
    char *safe = printable(place.bytes, place.length);
    page_print(page, is_error(finding) ? INK_RED : INK_YELLOW, "  %s: %s",
               lookup_string(finding, "severity"), lookup_string(finding, "kind"));
    page_print(page, INK_PLAIN, "%s\n", safe);
    free(safe);
    text_free(&place);
    page_paragraph(page, INK_BOLD, 4, lookup_string(finding, "message"));
    print_frame(page, lookup_node(finding, "frame"));
    print_stack(page, lookup_node(finding, "stack"));
    page_paragraph(page, INK_PLAIN, 4, lookup_string(finding, "cause"));
}

void print_findings(const struct page *page, const cJSON *report)
{
    const cJSON *findings = lookup_node(report, "findings");
    for (const cJSON *finding = findings ? findings->child : NULL; finding;
         finding = finding->next) {
        page_print(page, INK_PLAIN, "\n");
        if (finding == findings->child) {
            page_print(page, INK_BOLD, "Findings");
            page_print(page, INK_PLAIN, "\n");
        }
        print_finding(page, finding);
    }
}

void print_unchecked(const struct page *page, const cJSON *report)
{
    const cJSON *sentences = lookup_node(report, "unchecked");
    if (cJSON_GetArraySize(sentences) == 0) {
        return;
    }
    page_print(page, INK_PLAIN, "\n");
    page_print(page, INK_BOLD, "Not checked");
    page_print(page, INK_PLAIN, "\n");
    for (const cJSON *sentence = sentences->child; sentence; sentence = sentence->next) {
        page_paragraph(page, INK_PLAIN, 2, sentence->valuestring);
    }
}

void print_expectations(const struct page *page, const cJSON *report, bool only_failed)
{
    struct table table = table_open("llrl", "Expectations||actual|expected");
    const cJSON *results = lookup_node(report, "expectations");
    for (const cJSON *result = results ? results->child : NULL; result; result = result->next) {
        bool passed = report_passed(result);
        if (passed && only_failed) {
            continue;
        }
        const cJSON *actual = lookup_node(result, "actual");
        char *value =
            cJSON_IsNull(actual) ? string_copy("none") : value_summary(actual, VALUE_ROOM);
        table_add(&table, INK_PLAIN, "  %s", lookup_string(result, "path"));
        table_add(&table, passed ? INK_GREEN : INK_RED, "%s", passed ? "ok" : "FAILED");
        table_add(&table, INK_PLAIN, "%s", value);
        const char *note = lookup_string(result, "note");
        table_add(&table, passed ? INK_FAINT : INK_PLAIN, "%s%s%s",
                  lookup_string(result, "expected"), *note ? ", but " : "", note);
        free(value);
    }
    table_close(&table, page);
}

struct page_outcome outcome_of(const cJSON *report)
{
    struct page_outcome outcome = {0};
    const cJSON *item;
    cJSON_ArrayForEach(item, lookup_node(report, "expectations"))
    {
        outcome.expectations++;
        outcome.failed += !report_passed(item);
    }
    cJSON_ArrayForEach(item, lookup_node(report, "findings"))
    {
        outcome.errors += is_error(item);
        outcome.warnings += !is_error(item);
    }
    return outcome;
}

static const char *plural(unsigned count)
{
    return count == 1 ? "" : "s";
}

void print_verdict(const struct page *page, const cJSON *report)
{
    struct page_outcome outcome = outcome_of(report);
    bool passed = report_passed(report);
    page_print(page, INK_PLAIN, "\n");
    page_print(page, passed ? INK_GREEN : INK_RED, "%s",
               passed                               ? "Passed"
               : lookup_node(report, "interrupted") ? "Not finished"
                                                    : "Failed");
    const char *separator = ": ";
    if (outcome.expectations > 0) {
        page_print(page, INK_PLAIN, ": %u of %u expectation%s met",
                   outcome.expectations - outcome.failed, outcome.expectations,
                   plural(outcome.expectations));
        separator = ", ";
    }
    if (outcome.errors > 0) {
        page_print(page, INK_PLAIN, "%s%u %serror%s", separator, outcome.errors,
                   passed ? "expected " : "", plural(outcome.errors));
        separator = ", ";
    }
    if (outcome.warnings > 0) {
        page_print(page, INK_PLAIN, "%s%u warning%s", separator, outcome.warnings,
                   plural(outcome.warnings));
    } else if (outcome.errors == 0) {
        page_print(page, INK_PLAIN, "%sno findings", separator);
    }
    unsigned unchecked = (unsigned)cJSON_GetArraySize(lookup_node(report, "unchecked"));
    if (unchecked > 0) {
        page_print(page, INK_PLAIN, "; ");
        page_print(page, INK_YELLOW, "%u thing%s not checked", unchecked, plural(unchecked));
    }
    page_print(page, INK_PLAIN, ".\n");
}
