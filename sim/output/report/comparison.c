/* Several runs side by side: a column for each, with useful work and waste at the top. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/report/layout.h"

#define BAR_COLUMNS      50
#define MAX_ROWS_OF_KIND 12U

enum figure_form { AS_PERCENT, AS_TIME, AS_VALUE };

struct comparison {
    const cJSON *reports;
    struct table table;
};

static void add_cell(struct table *table, const cJSON *value, enum figure_form form,
                     enum page_ink ink)
{
    enum { VALUE_ROOM = 16 };
    if (!value || cJSON_IsNull(value)) {
        table_add(table, INK_FAINT, "-");
    } else if (form == AS_VALUE) {
        char *summary = value_summary(value, VALUE_ROOM);
        table_add(table, ink, "%s", summary);
        free(summary);
    } else {
        double number = value->valuedouble;
        table_add(table, number > 0 ? ink : INK_PLAIN, "%s",
                  (form == AS_TIME ? phrase_microseconds(number) : phrase_percent(number)).text);
    }
}

static void add_row(struct comparison *comparison, const char *label, const char *path,
                    enum figure_form form, enum page_ink ink)
{
    table_add(&comparison->table, INK_PLAIN, "  %s", label);
    for (const cJSON *report = comparison->reports->child; report; report = report->next) {
        add_cell(&comparison->table, lookup_node(report, path), form, ink);
    }
}

static void add_heading(struct comparison *comparison, const char *heading)
{
    table_add(&comparison->table, INK_BOLD, "%s", heading);
    for (const cJSON *report = comparison->reports->child; report; report = report->next) {
        table_add(&comparison->table, INK_PLAIN, "%s", "");
    }
}

/* Is `report` the first with something worth a row at this path? */
static bool introduces(const cJSON *reports, const cJSON *report, const char *path)
{
    const cJSON *first = reports->child;
    for (; first; first = first->next) {
        const cJSON *value = lookup_node(first, path);
        if (value && !cJSON_IsNull(value)) {
            break;
        }
    }
    return first == report;
}

/* A row for each name that any of the reports has in `section`. */
static void add_group(struct comparison *comparison, const char *heading, const char *section,
                      const char *field, enum figure_form form)
{
    unsigned rows = 0;
    for (const cJSON *report = comparison->reports->child; report; report = report->next) {
        const cJSON *entry;
        cJSON_ArrayForEach(entry, lookup_node(report, section))
        {
            char *path = string_format("%s.%s%s", section, entry->string, field);
            if (introduces(comparison->reports, report, path) && rows++ < MAX_ROWS_OF_KIND) {
                if (rows == 1) {
                    add_heading(comparison, heading);
                }
                add_row(comparison, entry->string, path, form, INK_PLAIN);
            }
            free(path);
        }
    }
    if (rows > MAX_ROWS_OF_KIND) {
        char *more = string_format("  and %u more", rows - MAX_ROWS_OF_KIND);
        add_heading(comparison, more);
        free(more);
    }
}

static void add_outcomes(struct comparison *comparison)
{
    struct table *table = &comparison->table;
    table_add(table, INK_BOLD, "Result");
    for (const cJSON *report = comparison->reports->child; report; report = report->next) {
        struct page_outcome outcome = outcome_of(report);
        if (!report_passed(report)) {
            table_add(table, INK_RED, "FAILED");
        } else {
            table_add(table, outcome.warnings > 0 ? INK_YELLOW : INK_GREEN, "%s",
                      outcome.warnings > 0 ? "warning" : "passed");
        }
    }
}

static void print_table(const struct page *page, const cJSON *reports, const char *setting,
                        const char *const *values)
{
    static const char *const labels[SHARE_COUNT] = {"useful work", "wasted spinning", "kernel",
                                                    "interrupts", "idle"};
    size_t count = (size_t)cJSON_GetArraySize(reports);
    char *alignment = memory_zeroed(count + 2, 1);
    memset(alignment, 'r', count + 1);
    alignment[0] = 'l';
    struct comparison comparison = {reports, table_open(alignment, NULL)};
    table_add(&comparison.table, INK_BOLD, "%s", setting);
    for (size_t i = 0; i < count; i++) {
        table_add(&comparison.table, INK_BOLD, "%s", values[i]);
    }
    for (size_t i = 0; i < SHARE_COUNT; i++) {
        add_row(&comparison, labels[i], shares[i].key, AS_PERCENT,
                i < 2 ? shares[i].ink : INK_PLAIN);
    }
    add_heading(&comparison, "Switches");
    add_row(&comparison, "count", "switches.count", AS_VALUE, INK_PLAIN);
    add_row(&comparison, "mean cost", "switches.cost_us.mean", AS_TIME, INK_PLAIN);
    add_group(&comparison, "CPU time", "threads", ".cpu_us", AS_TIME);
    add_group(&comparison, "Longest wait", "semaphores", ".wait_us.max", AS_TIME);
    add_group(&comparison, "Longest wait for a mutex", "mutexes", ".wait_us.max", AS_TIME);
    add_group(&comparison, "Items lost", "fifos", ".lost", AS_VALUE);
    add_group(&comparison, "Messages lost", "mailboxes", ".lost", AS_VALUE);
    add_group(&comparison, "Worst latency", "interrupts", ".latency_us.max", AS_TIME);
    add_group(&comparison, "Mean interval", "marks", ".interval_us.mean", AS_TIME);
    add_group(&comparison, "Variables", "variables", "", AS_VALUE);
    add_outcomes(&comparison);
    table_close(&comparison.table, page);
    free(alignment);
}

static const char *block_of(const struct page *page, const struct page_share *share)
{
    return page->style.unicode ? share->unicode : share->ascii;
}

/* Rounding the running total keeps every bar the same length. */
static void print_bar(const struct page *page, const cJSON *report)
{
    double total = 0;
    long drawn = 0;
    for (size_t i = 0; i < SHARE_COUNT; i++) {
        struct text blocks = {0};
        total += lookup_number(report, shares[i].key);
        for (; drawn < lround(total / 100 * BAR_COLUMNS); drawn++) {
            text_append(&blocks, block_of(page, &shares[i]));
        }
        page_print(page, shares[i].ink, "%s", text_string(&blocks));
        text_free(&blocks);
    }
}

static void print_bars(const struct page *page, const cJSON *reports, const char *const *values)
{
    int width = 0;
    for (int i = 0; i < cJSON_GetArraySize(reports); i++) {
        width = (int)strlen(values[i]) > width ? (int)strlen(values[i]) : width;
    }
    for (const cJSON *report = reports->child; report; report = report->next) {
        page_print(page, INK_PLAIN, "\n  %-*s  ", width, *values++);
        print_bar(page, report);
    }
    page_print(page, INK_PLAIN, "\n  %*s", width, "");
    for (size_t i = 0; i < SHARE_COUNT; i++) {
        page_print(page, shares[i].ink, "  %s", block_of(page, &shares[i]));
        page_print(page, INK_FAINT, " %s", shares[i].name);
    }
    page_print(page, INK_PLAIN, "\n");
}

void report_comparison(const cJSON *reports, const char *setting, const char *const *values,
                       struct report_style style, struct text *out)
{
    struct page page = page_open(style, out);
    page_paragraph(&page, INK_BOLD, 0, lookup_string(reports->child, "title"));
    if (cJSON_IsTrue(lookup_node(reports->child->prev, "interrupted"))) {
        page_paragraph(&page, INK_YELLOW, 0,
                       "Interrupted: the last run here was cut short, and any after it left out.");
    }
    print_bars(&page, reports, values);
    print_table(&page, reports, setting, values);
    for (const cJSON *report = reports->child; report; report = report->next, values++) {
        if (!report_passed(report) || outcome_of(report).warnings > 0) {
            page_print(&page, INK_PLAIN, "\n");
            page_print(&page, INK_BOLD, "With %s = %s:", setting, *values);
            page_print(&page, INK_PLAIN, "\n");
            report_failures(report, style, out);
        }
    }
}
