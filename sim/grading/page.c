/* A student's page: one HTML file that needs no other, and runs no script. */
#include <stdlib.h>
#include <string.h>

#include "sim/grading/attempt.h"
#include "sim/grading/check.h"
#include "sim/grading/formats.h"
#include "sim/grading/markup.h"
#include "sim/grading/outcome.h"
#include "sim/output/report/layout.h"

enum { VALUE_ROOM = 80 };

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>\n"
    ":root { color-scheme: light dark; --good: #1a7f37; --bad: #cf222e; --warn: #9a6700;\n"
    "  --faint: #59636e; --line: #d1d9e0; --tint: #f6f8fa }\n"
    "@media (prefers-color-scheme: dark) { :root { --good: #3fb950; --bad: #f85149;\n"
    "  --warn: #d29922; --faint: #9198a1; --line: #3d444d; --tint: #1c2128 } }\n"
    "body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto;\n"
    "  padding: 0 1rem; overflow-wrap: anywhere }\n"
    "h1 { margin: 0 } h1 span, summary span { float: right; margin-left: 1rem }\n"
    "details, section { border: 1px solid var(--line); border-radius: 6px; margin: .75rem 0;\n"
    "  padding: .5rem 1rem }\n"
    "summary { cursor: pointer; font-weight: 600 } summary b { margin-right: .5rem }\n"
    "section span { float: right; font-weight: 600 }\n"
    ".passed { color: var(--good) } .failed, .error { color: var(--bad) }\n"
    ".warning, .advice, .not_written { color: var(--warn) } .faint, .waiting { color: var(--faint) "
    "}\n"
    "pre, .hint { background: var(--tint); padding: .5rem .75rem; border-radius: 6px }\n"
    "pre { overflow: auto; max-height: 24rem; font-size: .85rem } .story { white-space: pre-line "
    "}\n"
    "blockquote { margin: .75rem 0; padding-left: .75rem; border-left: 3px solid var(--line) }\n"
    "table { border-collapse: collapse; margin: .75rem 0 } img { width: 100%; margin-top: .5rem }\n"
    "th, td { text-align: left; padding: .15rem 1.5rem .15rem 0; vertical-align: top }\n"
    "td:first-child { white-space: nowrap }\n</style>\n";

static const char *verdict_of(const cJSON *judged)
{
    return report_passed(judged) ? "passed" : "failed";
}

static void write_finding(const cJSON *finding, struct text *out)
{
    const char *where = lookup_string(finding, "where");
    markup_printf(out, "<blockquote><b class=\"%s\">%s: %s</b>", lookup_string(finding, "severity"),
                  lookup_string(finding, "severity"), lookup_string(finding, "kind"));
    if (*lookup_string(finding, "context")) {
        markup_printf(out, " at %s in %s", phrase_time_at(finding, "time_us").text,
                      lookup_string(finding, "context"));
    }
    markup_printf(out, "%s<code>%s</code><br>\n%s\n", *where ? ", " : "", where,
                  lookup_string(finding, "message"));
    const cJSON *stack = lookup_node(finding, "stack");
    const cJSON *frame;
    cJSON_ArrayForEach(frame, stack)
    {
        markup_printf(out, "<br><code class=\"faint\">%s %s (%s)</code>\n",
                      frame == stack->child ? "in" : "from", lookup_string(frame, "function"),
                      lookup_string(frame, "where"));
    }
    markup_printf(out, "<div class=\"faint\">%s</div></blockquote>\n",
                  lookup_string(finding, "cause"));
}

static void write_expectations(const cJSON *expectations, struct text *out)
{
    if (cJSON_GetArraySize(expectations) == 0) {
        return;
    }
    text_append(out, "<table>\n<tr><th></th><th>Figure</th><th>Yours</th><th>Expected</th></tr>\n");
    for (const cJSON *result = expectations->child; result; result = result->next) {
        char *actual = outcome_actual(result, VALUE_ROOM);
        const char *note = lookup_string(result, "note");
        markup_printf(out,
                      "<tr><td class=\"%s\">%s</td><td><code>%s</code></td><td>%s</td>"
                      "<td>%s%s%s</td></tr>\n",
                      verdict_of(result), report_passed(result) ? "met" : "not met",
                      lookup_string(result, "path"), actual, lookup_string(result, "expected"),
                      *note ? ", but " : "", note);
        free(actual);
    }
    text_append(out, "</table>\n");
}

static void write_check(const cJSON *check, struct text *out)
{
    const char *status = lookup_string(check, "status");
    markup_printf(out, "<tr><td class=\"%s\">%s</td><td>%s", status, check_word(check),
                  lookup_string(check, "title"));
    const cJSON *finding = lookup_node(check, "findings.0");
    if (finding) {
        markup_printf(out, "<blockquote><b>%s</b><div>%s</div>\n",
                      lookup_string(finding, "message"), lookup_string(finding, "cause"));
        if (!lookup_node(finding, "lines.0")) {
            markup_printf(out, "<code>%s</code>\n", lookup_string(finding, "where"));
        }
        const cJSON *line;
        cJSON_ArrayForEach(line, lookup_node(finding, "lines"))
        {
            markup_printf(out, "<div><code>%s <span class=\"faint\">%s</span></code></div>\n",
                          lookup_string(line, "where"), lookup_string(line, "text"));
        }
        text_append(out, "</blockquote>");
    }
    text_append(out, "</td></tr>\n");
}

static void write_checks(const cJSON *checks, struct text *out)
{
    if (cJSON_GetArraySize(checks) == 0) {
        return;
    }
    text_append(out, "<table>\n");
    for (const cJSON *check = checks->child; check; check = check->next) {
        write_check(check, out);
    }
    text_append(out, "</table>\n");
}

static void write_member(const cJSON *outcome, const char *key, const char *before,
                         const char *after, struct text *out)
{
    if (*lookup_string(outcome, key)) {
        text_append(out, before);
        markup_printf(out, "%s", lookup_string(outcome, key));
        text_printf(out, "%s\n", after);
    }
}

/* `earlier` is the last test that was shown, whose compiler's messages need not be repeated. */
static void write_test(const cJSON *outcome, const cJSON *earlier, struct text *out)
{
    bool passed = report_passed(outcome);
    markup_printf(out,
                  "<details%s><summary><b class=\"%s\">%s</b> %s<span>%g / %g</span></summary>\n",
                  passed ? "" : " open", verdict_of(outcome), passed ? "Passed" : "Failed",
                  lookup_string(outcome, "name"), lookup_number(outcome, "score"),
                  lookup_number(outcome, "max_score"));
    if (!lookup_node(outcome, "findings") && !lookup_node(outcome, "checks")) {
        write_member(outcome, "reason", "<p>", "</p>", out);
    }
    if (strcmp(lookup_string(outcome, "messages"), lookup_string(earlier, "messages")) != 0) {
        write_member(outcome, "messages", "<pre>", "</pre>", out);
    }
    write_member(outcome, "hint", "<p class=\"hint\"><b>Hint:</b> ", "</p>", out);
    write_member(outcome, "story", "<p class=\"story\">", "</p>", out);
    write_checks(lookup_node(outcome, "checks"), out);
    write_expectations(lookup_node(outcome, "expectations"), out);
    const cJSON *item;
    cJSON_ArrayForEach(item, lookup_node(outcome, "findings"))
    {
        write_finding(item, out);
    }
    cJSON_ArrayForEach(item, lookup_node(outcome, "unchecked"))
    {
        markup_printf(out, "<p class=\"faint\">Not checked: %s</p>\n", item->valuestring);
    }
    write_member(outcome, "uart", "<p>Your program sent this to the UART:</p><pre>", "</pre>", out);
    write_member(outcome, ATTEMPT_PICTURE,
                 "<img alt=\"The run in the logic analyzer\" src=\"data:image/png;base64,", "\">",
                 out);
    text_append(out, "</details>\n");
}

void format_page(const struct suite *suite, const cJSON *grade, struct text *out)
{
    const char *name = lookup_string(grade, "submission");
    text_append(out, head);
    markup_printf(out,
                  "<title>%s: %s</title>\n</head>\n<body>\n<h1>%s<span>%g / %g</span></h1>\n"
                  "<p class=\"faint\">%s%s%s</p>\n",
                  suite->title, name, suite->title, lookup_number(grade, "score"),
                  lookup_number(grade, "max_score"), name,
                  *lookup_string(grade, "note") ? ": " : "", lookup_string(grade, "note"));
    double hidden_score = 0;
    double hidden_points = 0;
    const cJSON *earlier = NULL;
    const cJSON *outcome;
    cJSON_ArrayForEach(outcome, lookup_node(grade, "tests"))
    {
        if (outcome_is_hidden(outcome)) {
            hidden_score += lookup_number(outcome, "score");
            hidden_points += lookup_number(outcome, "max_score");
        } else {
            write_test(outcome, earlier, out);
            earlier = outcome;
        }
    }
    if (hidden_points > 0) {
        markup_printf(out, "<section>Hidden tests<span>%g / %g</span></section>\n", hidden_score,
                      hidden_points);
    }
    text_append(out, "</body>\n</html>\n");
}
