/* What the printed forms of a report are made of: colours, figures, bars and tables. */
#ifndef SIM_OUTPUT_REPORT_LAYOUT_H
#define SIM_OUTPUT_REPORT_LAYOUT_H

#include "sim/analysis/observer/units.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/report.h"
#include "sim/support/memory.h"

struct page {
    struct report_style style; /* with a width in any case */
    struct text *out;
};

struct page page_open(struct report_style style, struct text *out);

enum page_ink {
    INK_PLAIN,
    INK_BOLD,
    INK_FAINT,
    INK_RED,
    INK_GREEN,
    INK_YELLOW,
    INK_BLUE,
    INK_MAGENTA
};

__attribute__((format(printf, 3, 4))) void page_print(const struct page *page, enum page_ink ink,
                                                      const char *format, ...);

/* Breaks `text` into indented lines that fit the page. */
void page_paragraph(const struct page *page, enum page_ink ink, unsigned indent, const char *text);

/* The program's own text, with whatever would steer the terminal spelled out. The caller frees it.
 */
char *printable(const char *text, size_t length);

/* "1,234,567", "19.98 %", and the time at a path, which is "" if there is none. */
struct phrase phrase_count(double count);
struct phrase phrase_percent(double percent);
struct phrase phrase_time_at(const cJSON *tree, const char *path);

/* Any value on one line, cut to about `room` characters. The caller frees it. */
char *value_summary(const cJSON *value, size_t room);

/* The five uses of the CPU, in the report's order. */
struct page_share {
    const char *key; /* of its percentage */
    const char *name;
    enum page_ink ink;
    const char *ascii, *unicode;
};
#define SHARE_COUNT 5
extern const struct page_share shares[SHARE_COUNT];

/* Cells are added row by row, headings first. A column with nothing under its heading is left out.
 */
struct table_cell {
    char *text;
    enum page_ink ink;
};

struct table {
    const char *alignment; /* 'l' or 'r' for each column; a capital if a narrow page may drop it */
    bool has_heading;
    ARRAY(struct table_cell) cells;
};

__attribute__((format(printf, 3, 4))) void table_add(struct table *table, enum page_ink ink,
                                                     const char *format, ...);
void table_add_phrase(struct table *table, struct phrase phrase);

/* `headings` are separated by '|'. */
struct table table_open(const char *alignment, const char *headings);

/* Prints it after an empty line, unless it has no rows, and frees it. */
void table_close(struct table *table, const struct page *page);

struct page_outcome {
    unsigned expectations, failed, errors, warnings;
};
struct page_outcome outcome_of(const cJSON *report);

/* The parts of the text report. */
void print_threads(const struct page *page, const cJSON *report);
void print_tables(const struct page *page, const cJSON *report);
void print_profile(const struct page *page, const cJSON *report);
void print_traffic(const struct page *page, const cJSON *report);
void print_findings(const struct page *page, const cJSON *report);
void print_unchecked(const struct page *page, const cJSON *report);
void print_expectations(const struct page *page, const cJSON *report, bool only_failed);
void print_verdict(const struct page *page, const cJSON *report);

#endif
