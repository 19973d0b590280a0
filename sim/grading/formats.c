#include "sim/grading/formats.h"

#include <stdlib.h>
#include <string.h>

#include "sim/grading/markup.h"
#include "sim/grading/outcome.h"
#include "sim/output/report/layout.h"
#include "sim/output/report/values.h"
#include "sim/support/csv.h"

/* Why it has lost points, or else where its files were. */
static const char *remark_of(const cJSON *grade)
{
    const char *reason = lookup_string(grade, "reason");
    return *reason ? reason : lookup_string(grade, "note");
}

void format_table(const cJSON *grades, struct report_style style, struct text *out)
{
    struct page page = page_open(style, out);
    struct table table = table_open("lrll", "Submission|score|tests|");
    double sum = 0;
    unsigned full = 0;
    const cJSON *grade;
    cJSON_ArrayForEach(grade, grades)
    {
        struct text marks = {0};
        const cJSON *outcome;
        cJSON_ArrayForEach(outcome, lookup_node(grade, "tests"))
        {
            text_append(&marks, report_passed(outcome)                ? "+"
                                : lookup_number(outcome, "score") > 0 ? "~"
                                                                      : "-");
        }
        table_add(&table, INK_PLAIN, "  %s", lookup_string(grade, "submission"));
        table_add(&table, report_passed(grade) ? INK_GREEN : INK_RED, "%.10g",
                  lookup_number(grade, "score"));
        table_add(&table, INK_PLAIN, "%s", marks.bytes);
        table_add(&table, INK_FAINT, "%s", remark_of(grade));
        text_free(&marks);
        sum += lookup_number(grade, "score");
        full += report_passed(grade);
    }
    table_close(&table, &page);
    int count = cJSON_GetArraySize(grades);
    page_print(&page, INK_PLAIN, "\n%d graded", count);
    if (count > 0) {
        page_print(&page, INK_PLAIN, ": %u passed every test, and the mean is %.1f of %.10g", full,
                   sum / count, lookup_number(grades->child, "max_score"));
    }
    page_print(&page, INK_PLAIN, ".\n");
}

void format_csv(const struct suite *suite, const cJSON *grades, struct text *out)
{
    text_append(out, "submission,score,max_score,");
    for (size_t i = 0; i < suite->tests.count; i++) {
        csv_text(out, suite->tests.items[i].name);
    }
    text_append(out, "reason,note,");
    csv_end_row(out);
    const cJSON *grade;
    cJSON_ArrayForEach(grade, grades)
    {
        csv_text(out, lookup_string(grade, "submission"));
        csv_number(out, lookup_number(grade, "score"));
        csv_number(out, lookup_number(grade, "max_score"));
        const cJSON *outcome;
        cJSON_ArrayForEach(outcome, lookup_node(grade, "tests"))
        {
            csv_number(out, lookup_number(outcome, "score"));
        }
        csv_text(out, lookup_string(grade, "reason"));
        csv_text(out, lookup_string(grade, "note"));
        csv_end_row(out);
    }
}

/* JUnit tells a test that ran and failed from one that could not be run. */
static const char *junit_element(const cJSON *outcome)
{
    if (report_passed(outcome)) {
        return "";
    }
    bool has_run =
        outcome_is_hidden(outcome) || strcmp(lookup_string(outcome, "status"), OUTCOME_FAILED) == 0;
    return has_run ? "failure" : "error";
}

static double junit_count(const cJSON *grade, const char *element)
{
    double count = 0;
    const cJSON *outcome;
    cJSON_ArrayForEach(outcome, lookup_node(grade, "tests"))
    {
        count += strcmp(junit_element(outcome), element) == 0;
    }
    return count;
}

/* A student's own CI may show this file, so a hidden test goes by its number. */
static void write_junit_case(const cJSON *grade, const cJSON *outcome, unsigned number,
                             struct text *out)
{
    char *name = outcome_is_hidden(outcome) ? string_format("Test %u (hidden)", number)
                                            : string_copy(lookup_string(outcome, "name"));
    markup_printf(out,
                  "    <testcase classname=\"%s\" name=\"%s\">\n      <properties>\n"
                  "        <property name=\"score\" value=\"%g\"/>\n"
                  "        <property name=\"max_score\" value=\"%g\"/>\n      </properties>\n",
                  lookup_string(grade, "submission"), name, lookup_number(outcome, "score"),
                  lookup_number(outcome, "max_score"));
    const char *element = junit_element(outcome);
    if (*element && outcome_is_hidden(outcome)) {
        markup_printf(out, "      <%s message=\"hidden\"/>\n", element);
    } else if (*element) {
        struct text details = {0};
        outcome_describe(outcome, &details);
        markup_printf(out, "      <%s type=\"%s\" message=\"%s\">%s</%s>\n", element,
                      lookup_string(outcome, "status"), lookup_string(outcome, "reason"),
                      details.bytes, element);
        text_free(&details);
    }
    text_append(out, "    </testcase>\n");
    free(name);
}

void format_junit(const struct suite *suite, const cJSON *grades, struct text *out)
{
    markup_printf(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"%s\">\n",
                  suite->title);
    const cJSON *grade;
    cJSON_ArrayForEach(grade, grades)
    {
        markup_printf(out, "  <testsuite name=\"%s\" tests=\"%g\" failures=\"%g\" errors=\"%g\">\n",
                      lookup_string(grade, "submission"), (double)suite->tests.count,
                      junit_count(grade, "failure"), junit_count(grade, "error"));
        unsigned number = 0;
        const cJSON *outcome;
        cJSON_ArrayForEach(outcome, lookup_node(grade, "tests"))
        {
            write_junit_case(grade, outcome, ++number, out);
        }
        text_append(out, "  </testsuite>\n");
    }
    text_append(out, "</testsuites>\n");
}

static cJSON *gradescope_test(const struct suite_test *test, const cJSON *outcome)
{
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddStringToObject(entry, "name", lookup_string(outcome, "name"));
    cJSON_AddNumberToObject(entry, "score", lookup_number(outcome, "score"));
    cJSON_AddNumberToObject(entry, "max_score", test->points);
    cJSON_AddStringToObject(entry, "status", report_passed(outcome) ? "passed" : "failed");
    cJSON_AddStringToObject(entry, "visibility", test->visibility);
    if (strcmp(test->visibility, "hidden") != 0) {
        struct text details = {0};
        outcome_describe(outcome, &details);
        add_text(entry, "output", text_take(&details));
    }
    return entry;
}

/* Gradescope takes the top `output` for HTML unless it is told otherwise. */
void format_gradescope(const struct suite *suite, const cJSON *grade, struct text *out)
{
    cJSON *results = cJSON_CreateObject();
    cJSON_AddNumberToObject(results, "score", lookup_number(grade, "score"));
    if (*lookup_string(grade, "note")) {
        add_text(results, "output",
                 string_format("Your submission: %s.", lookup_string(grade, "note")));
    }
    cJSON_AddStringToObject(results, "output_format", "text");
    cJSON_AddStringToObject(results, "test_output_format", "text");
    cJSON_AddStringToObject(results, "test_name_format", "text");
    cJSON_AddStringToObject(results, "stdout_visibility", "hidden");
    cJSON *tests = cJSON_AddArrayToObject(results, "tests");
    const struct suite_test *test = suite->tests.items;
    const cJSON *outcome;
    cJSON_ArrayForEach(outcome, lookup_node(grade, "tests"))
    {
        cJSON_AddItemToArray(tests, gradescope_test(test++, outcome));
    }
    report_json(results, out);
    cJSON_Delete(results);
}
