/* The table has a column for each run, and the CSV file a row. */
#include "sim/output/report/comparison.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/report/layout.h"
#include "sim/support/csv.h"

#define BAR_COLUMNS       50
#define MAX_ROWS_OF_GROUP 12U
#define RUN_COLUMN_WIDTH  12U
#define LABEL_WIDTH       28U

/* Some neighbouring runs, as many as fit across the page. */
struct comparison_block {
    const cJSON *first, *end;
    struct table table;
};

#define EACH_RUN(block, report)                                                                    \
    for (const cJSON *(report) = (block)->first; (report) != (block)->end;                         \
         (report) = (report)->next)

char *comparison_spell(const cJSON *value)
{
    return cJSON_IsString(value) ? string_copy(value->valuestring) : cJSON_PrintUnformatted(value);
}

/* "spin, 1ms", or with the keys "kernel.semaphore = spin, kernel.slice = 1ms". */
static char *name_run(const cJSON *report, bool with_keys)
{
    struct text name = {0};
    const cJSON *value;
    cJSON_ArrayForEach(value, lookup_node(report, "varied"))
    {
        char *spelling = comparison_spell(value);
        text_printf(&name, "%s%s%s%s", name.length ? ", " : "", with_keys ? value->string : "",
                    with_keys ? " = " : "", spelling);
        free(spelling);
    }
    char *safe = printable(text_string(&name), name.length);
    text_free(&name);
    return safe;
}

static const char *result_of(const cJSON *report)
{
    return cJSON_HasObjectItem(report, "error") ? "not run"
           : !report_passed(report)             ? "FAILED"
           : outcome_of(report).warnings > 0    ? "warning"
                                                : "passed";
}

static void add_cell(struct table *table, const cJSON *report, const char *path)
{
    enum { VALUE_ROOM = 24 };
    double number = figures_value(report, path);
    const cJSON *node = lookup_node(report, path);
    enum figure_unit unit = figures_unit(path);
    if (isnan(number)) {
        table_add(table, INK_FAINT, "-");
    } else if (unit == FIGURE_MICROSECONDS) {
        table_add_phrase(table, phrase_microseconds(number));
    } else if (unit == FIGURE_PERCENT) {
        enum page_ink ink = INK_PLAIN;
        for (size_t i = 0; i < 2 && number > 0; i++) { /* useful work, and spinning */
            ink = strcmp(path, shares[i].key) == 0 ? shares[i].ink : ink;
        }
        table_add(table, ink, "%s", phrase_percent(number).text);
    } else {
        char *summary = node ? value_summary(node, VALUE_ROOM) : string_format("%g", number);
        table_add(table, INK_PLAIN, "%s", summary);
        free(summary);
    }
}

static void add_blank_cells(struct comparison_block *block)
{
    EACH_RUN(block, report)
    {
        table_add(&block->table, INK_PLAIN, "%s", "");
    }
}

static void add_varied_values(struct comparison_block *block)
{
    const cJSON *key;
    cJSON_ArrayForEach(key, lookup_node(block->first, "varied"))
    {
        table_add(&block->table, INK_BOLD, "%s", key->string);
        EACH_RUN(block, report)
        {
            char *spelling = comparison_spell(
                cJSON_GetObjectItemCaseSensitive(lookup_node(report, "varied"), key->string));
            table_add(&block->table, INK_BOLD, "%s", spelling);
            free(spelling);
        }
    }
}

/* Adds the rows from `first` on that share its heading, and returns how many those are. */
static size_t add_group(struct comparison_block *block, const struct figure *first, size_t left)
{
    size_t count = 1;
    while (count < left && first[count].heading == first->heading) {
        count++;
    }
    size_t shown = first->heading && count > MAX_ROWS_OF_GROUP ? MAX_ROWS_OF_GROUP : count;
    if (first->heading) {
        table_add(&block->table, INK_BOLD, "%s", first->heading);
        add_blank_cells(block);
    }
    for (size_t i = 0; i < shown; i++) {
        table_add(&block->table, INK_PLAIN, "  %s", first[i].label);
        EACH_RUN(block, report)
        {
            add_cell(&block->table, report, first[i].path);
        }
    }
    if (shown < count) {
        table_add(&block->table, INK_BOLD, "  and %zu more", count - shown);
        add_blank_cells(block);
    }
    return count;
}

/* Prints up to `count` runs from `first` on, and returns the next. */
static const cJSON *print_block(const struct page *page, const cJSON *first, size_t count,
                                const struct figures *figures)
{
    struct comparison_block block = {.first = first, .end = first};
    struct text alignment = {0};
    text_append(&alignment, "l");
    for (; block.end && alignment.length <= count; block.end = block.end->next) {
        text_append(&alignment, "r");
    }
    block.table = table_open(alignment.bytes, NULL);
    add_varied_values(&block);
    for (size_t i = 0; i < figures->rows.count;) {
        i += add_group(&block, &figures->rows.items[i], figures->rows.count - i);
    }
    table_add(&block.table, INK_BOLD, "Result");
    EACH_RUN(&block, report)
    {
        enum page_ink ink = outcome_of(report).warnings > 0 ? INK_YELLOW : INK_GREEN;
        table_add(&block.table, report_passed(report) ? ink : INK_RED, "%s", result_of(report));
    }
    table_close(&block.table, page);
    text_free(&alignment);
    return block.end;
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

static void print_bars(const struct page *page, const cJSON *reports)
{
    struct string_list names = {0};
    int width = 0;
    for (const cJSON *report = reports->child; report; report = report->next) {
        char *name = name_run(report, false);
        width = (int)strlen(name) > width ? (int)strlen(name) : width;
        string_list_take(&names, name);
    }
    const cJSON *report = reports->child;
    for (size_t i = 0; i < names.count && report; i++, report = report->next) {
        page_print(page, INK_PLAIN, "\n  %-*s  ", width, names.items[i]);
        print_bar(page, report);
    }
    page_print(page, INK_PLAIN, "\n  %*s", width, "");
    for (size_t i = 0; i < SHARE_COUNT; i++) {
        page_print(page, shares[i].ink, "  %s", block_of(page, &shares[i]));
        page_print(page, INK_FAINT, " %s", shares[i].name);
    }
    page_print(page, INK_PLAIN, "\n");
    string_list_free(&names);
}

void comparison_text(const cJSON *reports, const struct figures *figures, struct report_style style,
                     struct text *out)
{
    struct page page = page_open(style, out);
    page_paragraph(&page, INK_BOLD, 0, lookup_string(reports->child, "title"));
    if (cJSON_IsTrue(lookup_node(reports->child->prev, "interrupted"))) {
        page_paragraph(
            &page, INK_YELLOW, 0,
            "Interrupted: the last runs here were cut short, and any after them left out.");
    }
    print_bars(&page, reports);
    size_t room = page.style.width > LABEL_WIDTH + 2 * RUN_COLUMN_WIDTH
                      ? (page.style.width - LABEL_WIDTH) / RUN_COLUMN_WIDTH
                      : 2;
    for (const cJSON *report = reports->child; report;) {
        report = print_block(&page, report, room, figures);
    }
    for (const cJSON *report = reports->child; report; report = report->next) {
        struct page_outcome outcome = outcome_of(report);
        if (outcome.failed > 0 || outcome.warnings > 0 ||
            (outcome.errors > 0 && !report_passed(report))) {
            char *name = name_run(report, true);
            page_print(&page, INK_PLAIN, "\n");
            page_print(&page, INK_BOLD, "With %s:", name);
            page_print(&page, INK_PLAIN, "\n");
            report_failures(report, style, out);
            free(name);
        }
    }
}

void comparison_csv(const cJSON *reports, const struct figures *figures, struct text *out)
{
    const cJSON *value;
    cJSON_ArrayForEach(value, lookup_node(reports->child, "varied"))
    {
        csv_text(out, value->string);
    }
    for (size_t i = 0; i < figures->rows.count; i++) {
        csv_text(out, figures->rows.items[i].path);
    }
    csv_text(out, "result");
    csv_end_row(out);
    for (const cJSON *report = reports->child; report; report = report->next) {
        cJSON_ArrayForEach(value, lookup_node(report, "varied"))
        {
            char *spelling = comparison_spell(value);
            cJSON_IsNumber(value) ? csv_number(out, value->valuedouble) : csv_text(out, spelling);
            free(spelling);
        }
        for (size_t i = 0; i < figures->rows.count; i++) {
            csv_number(out, figures_value(report, figures->rows.items[i].path));
        }
        csv_text(out, result_of(report));
        csv_end_row(out);
    }
}
