/* The result of `check` as a checklist. */
#include <stdlib.h>
#include <string.h>

#include "sim/grading/check_run.h"
#include "sim/output/report/layout.h"

#define INDENT 12U

static const struct check_mark {
    const char *status, *word, *in_summary;
    enum page_ink ink;
} marks[] = {
    {CHECK_PASSED, "ok", "hold", INK_GREEN},
    {CHECK_FAILED, "FAILED", "failed", INK_RED},
    {CHECK_NOT_WRITTEN, "to do", "not written yet", INK_BLUE},
    {CHECK_WAITING, "later", "left for later", INK_FAINT},
    {CHECK_ADVICE, "advice", "with advice", INK_YELLOW},
};

static const struct check_mark *mark_of(const cJSON *check)
{
    size_t i = 0;
    while (i + 1 < COUNT_OF(marks) &&
           strcmp(marks[i].status, lookup_string(check, "status")) != 0) {
        i++;
    }
    return &marks[i];
}

const char *check_word(const cJSON *check)
{
    return mark_of(check)->word;
}

static void print_line(const struct page *page, const char *where, const char *text)
{
    enum { LONGEST_TEXT = 64 };
    char *safe_where = printable(where, strlen(where));
    char *plain = string_copy(text);
    for (char *tab = plain; (tab = strchr(tab, '\t'));) {
        *tab = ' ';
    }
    char *safe_text = printable(plain, strnlen(plain, LONGEST_TEXT));
    page_print(page, INK_PLAIN, "%*s%s%s", INDENT + 2, "", safe_where, *text ? "  " : "");
    page_print(page, INK_FAINT, "%s", safe_text);
    page_print(page, INK_PLAIN, "\n");
    free(safe_text);
    free(plain);
    free(safe_where);
}

static void print_check_finding(const struct page *page, const cJSON *finding)
{
    page_paragraph(page, INK_BOLD, INDENT, lookup_string(finding, "message"));
    if (*lookup_string(finding, "cause")) {
        page_paragraph(page, INK_PLAIN, INDENT, lookup_string(finding, "cause"));
    }
    const cJSON *lines = lookup_node(finding, "lines");
    for (const cJSON *line = lines ? lines->child : NULL; line; line = line->next) {
        print_line(page, lookup_string(line, "where"), lookup_string(line, "text"));
    }
    if (!lookup_node(lines, "0") && *lookup_string(finding, "where")) {
        print_line(page, lookup_string(finding, "where"), "");
    }
}

static void print_check(const struct page *page, const cJSON *check, const char *target)
{
    const struct check_mark *mark = mark_of(check);
    const char *awaited = lookup_string(check, "waits_for");
    page_print(page, mark->ink, "  %-*s", (int)INDENT - 4, mark->word);
    page_print(page, *awaited ? INK_FAINT : INK_PLAIN, "%s", lookup_string(check, "title"));
    page_print(page, INK_PLAIN, "\n");
    const cJSON *finding = lookup_node(check, "findings.0");
    if (finding) {
        print_check_finding(page, finding);
    }
    if (strcmp(mark->status, CHECK_FAILED) == 0) {
        page_print(page, INK_PLAIN, "%*sTo see it: ticklab check %s --open %s\n", INDENT, "",
                   target, lookup_string(check, "name"));
    }
}

void check_text(const cJSON *result, const char *target, struct report_style style,
                struct text *out)
{
    struct page page = page_open(style, out);
    unsigned counts[COUNT_OF(marks)] = {0};
    page_print(&page, INK_BOLD, "Lab %.0f: what the kernel's calls promise",
               lookup_number(result, "lab"));
    page_print(&page, INK_PLAIN, "\n\n");
    const cJSON *item;
    cJSON_ArrayForEach(item, lookup_node(result, "checks"))
    {
        print_check(&page, item, target);
        counts[mark_of(item) - marks]++;
    }
    page_print(&page, INK_PLAIN, "\n");
    cJSON_ArrayForEach(item, lookup_node(result, "unchecked"))
    {
        page_print(&page, INK_FAINT, "Not checked: %s", item->valuestring);
        page_print(&page, INK_PLAIN, "\n");
    }
    page_print(&page, report_passed(result) ? INK_GREEN : INK_RED, "%s",
               report_passed(result) ? "Passed" : "Failed");
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (i == 0 || counts[i] > 0) {
            page_print(&page, INK_PLAIN, "%s %u %s", i == 0 ? ":" : ",", counts[i],
                       marks[i].in_summary);
        }
    }
    page_print(&page, INK_PLAIN, ".\n");
}
