#include "sim/output/report/figures.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/report/lookup.h"
#include "sim/support/nearest.h"
#include "sim/support/text.h"

#define FINDINGS  "findings."
#define VARIABLES "variables."

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

enum figure_unit figures_unit(const char *path)
{
    static const struct {
        const char *pattern;
        enum figure_unit unit;
    } endings[] = {{"*_pct", FIGURE_PERCENT},
                   {"*_us?(.min|.mean|.max)", FIGURE_MICROSECONDS},
                   {"*cycles", FIGURE_CYCLES},
                   {"*_bytes", FIGURE_BYTES}};
    for (size_t i = 0; i < COUNT_OF(endings) && !starts_with(path, VARIABLES); i++) {
        if (fnmatch(endings[i].pattern, path, FNM_EXTMATCH) == 0) {
            return endings[i].unit;
        }
    }
    return FIGURE_PLAIN;
}

static void list_below(const cJSON *node, const char *path, struct string_list *paths)
{
    if (cJSON_IsNumber(node) || cJSON_IsRaw(node)) {
        string_list_add(paths, path);
    }
    int index = 0;
    for (const cJSON *child = node->child; child; child = child->next) {
        char *inner = cJSON_IsArray(node) ? string_format("%s[%d]", path, index++)
                                          : string_format("%s.%s", path, child->string);
        list_below(child, inner, paths);
        free(inner);
    }
}

void figures_list(const cJSON *report, struct string_list *paths)
{
    static const char no_figures[] = " expectations findings varied waveform ";
    for (const cJSON *section = report->child; section; section = section->next) {
        if (!text_lists(no_figures, section->string, strlen(section->string))) {
            list_below(section, section->string, paths);
        }
    }
    const cJSON *finding;
    cJSON_ArrayForEach(finding, lookup_node(report, "findings"))
    {
        char *path = string_format(FINDINGS "%s", lookup_string(finding, "kind"));
        if (!string_list_has(paths, path)) {
            string_list_add(paths, path);
        }
        free(path);
    }
}

double figures_value(const cJSON *report, const char *path)
{
    const cJSON *findings = lookup_node(report, "findings");
    if (findings && starts_with(path, FINDINGS)) {
        double count = 0;
        for (const cJSON *finding = findings->child; finding; finding = finding->next) {
            count += strcmp(lookup_string(finding, "kind"), path + strlen(FINDINGS)) == 0;
        }
        return count;
    }
    const cJSON *node = lookup_node(report, path);
    return cJSON_IsRaw(node) ? strtod(node->valuestring, NULL) : cJSON_GetNumberValue(node);
}

/* The paths of all the reports, each once, in the order in which they first appear. */
static struct string_list list_all(const cJSON *reports)
{
    struct string_list all = {0};
    for (const cJSON *report = reports->child; report; report = report->next) {
        struct string_list own = {0};
        figures_list(report, &own);
        for (size_t i = 0; i < own.count; i++) {
            bool is_in_step = i < all.count && strcmp(all.items[i], own.items[i]) == 0;
            if (report == reports->child || !(is_in_step || string_list_has(&all, own.items[i]))) {
                string_list_add(&all, own.items[i]);
            }
        }
        string_list_free(&own);
    }
    return all;
}

static bool differs(const cJSON *reports, const char *path)
{
    double first = 0;
    bool has_first = false;
    for (const cJSON *report = reports->child; report; report = report->next) {
        if (cJSON_HasObjectItem(report, "error")) {
            continue;
        }
        double value = figures_value(report, path);
        if (has_first && value != first && !(isnan(value) && isnan(first))) {
            return true;
        }
        first = value;
        has_first = true;
    }
    return false;
}

static void add_row(struct figures *figures, const char *path, const char *heading,
                    const char *label, size_t label_length)
{
    *ARRAY_PUSH(&figures->rows) =
        (struct figure){string_copy(path), heading, string_copy_n(label, label_length)};
}

/* What stands for the * of the pattern is the row's label. */
static void add_group(struct figures *figures, const cJSON *reports, const struct string_list *all,
                      const char *heading, const char *pattern)
{
    size_t before = strcspn(pattern, "*");
    for (size_t i = 0; i < all->count; i++) {
        const char *path = all->items[i];
        if (fnmatch(pattern, path, 0) == 0 && differs(reports, path)) {
            add_row(figures, path, heading, path + before, strlen(path) - strlen(pattern) + 1);
        }
    }
}

struct figures figures_that_differ(const cJSON *reports)
{
    static const struct {
        const char *heading, *label, *path;
    } always[] = {
        {NULL, "useful work", "cpu.work_pct"},
        {NULL, "wasted spinning", "cpu.spin_pct"},
        {NULL, "kernel", "cpu.kernel_pct"},
        {NULL, "interrupts", "cpu.interrupt_pct"},
        {NULL, "idle", "cpu.idle_pct"},
        {"Switches", "count", "switches.count"},
        {"Switches", "mean cost", "switches.cost_us.mean"},
    };
    static const struct {
        const char *heading, *pattern;
    } groups[] = {
        {"Deadlines missed", "threads.*.deadlines_missed"},
        {"Worst response", "threads.*.response_us.max"},
        {"Start jitter", "threads.*.start_jitter_us"},
        {"CPU time", "threads.*.cpu_us"},
        {"Longest time between turns", "threads.*.period_us.max"},
        {"Longest wait", "semaphores.*.wait_us.max"},
        {"Longest wait for a mutex", "mutexes.*.wait_us.max"},
        {"Items lost", "fifos.*.lost"},
        {"Messages lost", "mailboxes.*.lost"},
        {"Worst latency", "interrupts.*.latency_us.max"},
        {"Jitter of interrupts", "interrupts.*.jitter_us"},
        {"Jitter of pins", "pins.*.jitter_us"},
        {"Mean interval of marks", "marks.*.interval_us.mean"},
        {"Jitter of marks", "marks.*.jitter_us"},
        {"Variables", "variables.*"},
        {"Image", "image.*"},
    };
    struct figures figures = {0};
    for (size_t i = 0; i < COUNT_OF(always); i++) {
        add_row(&figures, always[i].path, always[i].heading, always[i].label,
                strlen(always[i].label));
    }
    struct string_list all = list_all(reports);
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        add_group(&figures, reports, &all, groups[i].heading, groups[i].pattern);
    }
    string_list_free(&all);
    return figures;
}

/* Brackets are an index here, as in "variables.counts[2]", and no set of characters. */
static bool is_named_by(const char *entry, const char *path)
{
    struct text pattern = {0};
    for (const char *at = entry; *at; at++) {
        text_printf(&pattern, "%s%c", *at == '*' || *at == '?' ? "" : "\\", *at);
    }
    text_append(&pattern, "?([.[]*)");
    bool matches = fnmatch(pattern.bytes, path, FNM_EXTMATCH) == 0;
    text_free(&pattern);
    return matches;
}

static bool add_named(struct figures *figures, const struct string_list *all, const char *entry,
                      struct error *error)
{
    size_t before = figures->rows.count;
    struct nearest nearest = {.typed = entry};
    for (size_t i = 0; i < all->count; i++) {
        nearest_offer(&nearest, all->items[i]);
        if (is_named_by(entry, all->items[i])) {
            add_row(figures, all->items[i], NULL, all->items[i], strlen(all->items[i]));
        }
    }
    if (figures->rows.count > before) {
        return true;
    }
    if (nearest.best) {
        return error_set(error, "ticklab: --show: no run has a figure \"%s\"; did you mean \"%s\"?",
                         entry, nearest.best);
    }
    return error_set(error, "ticklab: --show: no run has a figure \"%s\"; --json shows them all",
                     entry);
}

bool figures_named(const cJSON *reports, const char *list, struct figures *figures,
                   struct error *error)
{
    struct string_list all = list_all(reports);
    bool found = true;
    for (const char *at = list; *(at += strspn(at, ", "));) {
        char *entry = string_copy_n(at, strcspn(at, ", "));
        found = add_named(figures, &all, entry, error) && found;
        at += strlen(entry);
        free(entry);
    }
    string_list_free(&all);
    return found;
}

void figures_free(struct figures *figures)
{
    for (size_t i = 0; i < figures->rows.count; i++) {
        free(figures->rows.items[i].path);
        free(figures->rows.items[i].label);
    }
    free(figures->rows.items);
    *figures = (struct figures){0};
}
