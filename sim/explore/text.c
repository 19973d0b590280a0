/* The result of a search, for people. */
#include <stdlib.h>
#include <string.h>

#include "sim/explore/explore.h"
#include "sim/output/report/layout.h"

static bool is_true(const cJSON *tree, const char *path)
{
    return cJSON_IsTrue(lookup_node(tree, path));
}

static const char *plural(double count)
{
    return count == 1 ? "" : "s";
}

static void say(const struct page *page, enum page_ink ink, unsigned indent, struct text *text)
{
    page_paragraph(page, ink, indent, text_string(text));
    text_free(text);
}

static void append_list(struct text *text, const cJSON *words)
{
    for (const cJSON *word = words->child; word; word = word->next) {
        const char *gap = word == words->child ? "" : word->next ? ", " : " and ";
        text_printf(text, "%s%s", gap, word->valuestring);
    }
}

static void print_points(const struct page *page, const cJSON *coverage)
{
    struct text text = {0};
    double points = lookup_number(coverage, "points");
    if (points > 0) {
        append_list(&text, lookup_node(coverage, "interrupts"));
        text_printf(&text, " can be moved to %s%s point%s between %s and %s.",
                    is_true(coverage, "all_points") ? "" : "more than ", phrase_count(points).text,
                    plural(points), phrase_time_at(coverage, "from_us").text,
                    phrase_time_at(coverage, "to_us").text);
    } else if (is_true(coverage, "all_points")) {
        text_append(&text, lookup_node(coverage, "from_us")
                               ? "There is nothing to move: no interrupt can come between accesses "
                                 "to shared data."
                               : "There is nothing to move: no interrupt is ever armed and "
                                 "unmasked. If start-up is not over, raise --duration.");
    }
    say(page, INK_PLAIN, 0, &text);
}

static const char *coverage_words(const cJSON *depth)
{
    const char *covered = lookup_string(depth, "covered");
    if (strcmp(covered, "briefly") == 0) {
        return lookup_number(depth, "moves") == 1 ? "all, but not all to the end of the run"
                                                  : "all with their moves close together";
    }
    return lookup_number(depth, "schedules") == 0 && strcmp(covered, "some") == 0 ? "none"
                                                                                  : covered;
}

static void print_depths(const struct page *page, const cJSON *coverage)
{
    struct table table = table_open("lrl", "Moved interrupts|schedules|covered");
    for (const cJSON *depth = lookup_node(coverage, "depths")->child; depth; depth = depth->next) {
        table_add(&table, INK_PLAIN, "  %.0f", lookup_number(depth, "moves"));
        table_add_phrase(&table, phrase_count(lookup_number(depth, "schedules")));
        table_add(&table, INK_PLAIN, "%s", coverage_words(depth));
    }
    static const char *const others[][2] = {{"aimed", "aimed at an update"},
                                            {"restarted", "before new sharing was found"},
                                            {"late", "with an interrupt late"},
                                            {"random", "at random"}};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (lookup_number(coverage, others[i][0]) > 0) {
            table_add(&table, INK_PLAIN, "  %s", others[i][1]);
            table_add_phrase(&table, phrase_count(lookup_number(coverage, others[i][0])));
            table_add(&table, INK_PLAIN, "%s", i + 1 == COUNT_OF(others) ? "some" : "");
        }
    }
    table_close(&table, page);
}

static void print_caveats(const struct page *page, const cJSON *coverage)
{
    struct text text = {0};
    double cut_short = lookup_number(coverage, "cut_short");
    const cJSON *left_out = lookup_node(coverage, "timing_expectations");
    if (cut_short > 0) {
        text_printf(&text, "%s of these runs ended soon after their last move.",
                    phrase_count(cut_short).text);
    }
    if (left_out && left_out->child) {
        text_append(&text, cut_short > 0 ? " " : "");
        text_append(&text, "Left out, since they depend on timing: ");
        append_list(&text, left_out);
        text_append(&text, ".");
    }
    if (text.length > 0) {
        page_print(page, INK_PLAIN, "\n");
        say(page, INK_FAINT, 0, &text);
    }
}

static void print_story(const struct page *page, const cJSON *story)
{
    int count = cJSON_GetArraySize(story);
    if (count > 0) {
        page_print(page, INK_PLAIN, "\n");
        page_print(page, INK_BOLD, "With %d interrupt%s moved", count, plural(count));
        page_print(page, INK_PLAIN, "\n");
    }
    for (const cJSON *preemption = story->child; preemption; preemption = preemption->next) {
        struct text text = {0};
        text_printf(&text, "At %s, %s", phrase_time_at(preemption, "time_us").text,
                    lookup_string(preemption, "text"));
        page_print(page, INK_PLAIN, "%s", preemption == story->child ? "" : "\n");
        say(page, INK_PLAIN, 2, &text);
    }
}

/* The search cannot tell an outcome that a race has spoilt from one that is a measurement. */
static void print_doubt(const struct page *page, const cJSON *result)
{
    struct page_outcome outcome = outcome_of(result);
    if (lookup_node(result, "story")->child && outcome.failed > 0 &&
        outcome.errors + outcome.warnings == 0) {
        page_paragraph(page, INK_FAINT, 2,
                       "If an early interrupt may rightly change this, give the expectation "
                       "\"timing\": true.");
    }
}

static void print_replay(const struct page *page, const cJSON *result, const char *arguments)
{
    const char *token = lookup_string(result, "replay");
    if (*token) {
        page_print(page, INK_PLAIN, "\n");
        page_print(page, INK_BOLD, "To see it again");
        page_print(page, INK_PLAIN, "\n  ticklab run %s --replay %s\n", arguments, token);
        page_print(page, INK_PLAIN, "  ticklab view %s --replay %s\n", arguments, token);
    }
}

/* The races of other runs than the one that the story tells of. */
static void print_other_races(const struct page *page, const cJSON *result, const char *arguments)
{
    const char *told = lookup_string(result, "replay");
    const cJSON *findings = lookup_node(result, "findings");
    bool has_heading = false;
    for (const cJSON *race = findings->child; race; race = race->next) {
        const char *token = lookup_string(race, "replay");
        if (*token && strcmp(token, told) != 0) {
            page_print(page, INK_BOLD, "%s", has_heading ? "" : "\nTo see each race");
            page_print(page, INK_PLAIN, "%s  %s, at %s\n    ticklab run %s --replay %s\n",
                       has_heading ? "" : "\n", lookup_string(race, "variable"),
                       lookup_string(race, "where"), arguments, token);
            has_heading = true;
        }
    }
}

static unsigned count_races(const cJSON *result)
{
    unsigned count = 0;
    const cJSON *findings = lookup_node(result, "findings");
    for (const cJSON *finding = findings->child; finding; finding = finding->next) {
        count += strcmp(lookup_string(finding, "kind"), "data_race") == 0;
    }
    return count;
}

static void print_conclusion(const struct page *page, const cJSON *result)
{
    double schedules = lookup_number(result, "schedules");
    bool was_interrupted = is_true(result, "interrupted");
    page_print(page, INK_PLAIN, "\n");
    if (!report_passed(result)) {
        page_print(page, INK_RED, "Failed");
        if (lookup_node(result, "story")->child) {
            page_print(page, INK_PLAIN, " in schedule %s.\n", phrase_count(schedules).text);
        } else {
            page_print(page, INK_PLAIN, " with no interrupt moved.\n");
        }
        return;
    }
    page_print(page, was_interrupted ? INK_YELLOW : INK_GREEN,
               was_interrupted ? "Interrupted" : "Passed");
    page_print(page, INK_PLAIN, ": no failure in %s schedule%s", phrase_count(schedules).text,
               plural(schedules));
    if (is_true(result, "exhaustive")) {
        page_print(page, INK_PLAIN, ", exhaustive to depth %.0f.\n",
                   lookup_number(result, "depth"));
    } else if (lookup_node(result, "unchecked")->child) {
        page_print(page, INK_PLAIN, ", but not exhaustive; see what was not checked.\n");
    } else {
        page_print(page, INK_PLAIN,
                   ", but not exhaustive.\nA shorter --duration or a longer --time covers more.\n");
    }
    unsigned races = count_races(result);
    if (races > 0) {
        page_print(page, INK_YELLOW, "%u data race%s.", races, plural(races));
        page_print(page, INK_PLAIN, " Expect \"findings.data_race\": 0 to make that a failure.\n");
    }
}

void explore_text(const cJSON *result, const char *arguments, struct report_style style,
                  struct text *out)
{
    struct page page = page_open(style, out);
    const cJSON *coverage = lookup_node(result, "coverage");
    page_paragraph(&page, INK_BOLD, 0, lookup_string(result, "title"));
    if (lookup_number(result, "shards") > 1) {
        page_print(&page, INK_PLAIN, "All figures are for part %.0f of %.0f of the search.\n",
                   lookup_number(result, "shard"), lookup_number(result, "shards"));
    }
    print_points(&page, coverage);
    if (report_passed(result)) {
        print_depths(&page, coverage);
        print_caveats(&page, coverage);
    }
    print_story(&page, lookup_node(result, "story"));
    report_failures(result, style, out);
    print_doubt(&page, result);
    print_unchecked(&page, result);
    print_replay(&page, result, arguments);
    print_other_races(&page, result, arguments);
    print_conclusion(&page, result);
}
