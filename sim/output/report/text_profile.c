/* The profile in the text report: the functions that took most, and who ran them. */
#include "sim/output/report/layout.h"

#define MAX_ROWS     25
#define MAX_CONTEXTS 3

static void add_contexts(struct table *table, const cJSON *contexts)
{
    struct text names = {0};
    int count = cJSON_GetArraySize(contexts);
    for (int i = 0; i < count && i < MAX_CONTEXTS; i++) {
        text_printf(&names, "%s%s", i ? ", " : "", cJSON_GetArrayItem(contexts, i)->string);
    }
    if (count > MAX_CONTEXTS) {
        text_printf(&names, " and %d more", count - MAX_CONTEXTS);
    }
    table_add(table, INK_PLAIN, "%s", text_string(&names));
    text_free(&names);
}

static void add_cycles(struct table *table, double cycles, const cJSON *report)
{
    table_add_phrase(table, phrase_count(cycles));
    table_add_phrase(table, phrase_percent(100 * cycles / lookup_number(report, "cycles")));
}

void print_profile(const struct page *page, const cJSON *report)
{
    struct table table =
        table_open("lrrrrRrL", "Functions|calls|self cycles|share|total|share|worst call|run by");
    unsigned count = 0;
    double others = 0;
    const cJSON *function;
    cJSON_ArrayForEach(function, lookup_node(report, "functions"))
    {
        if (++count > MAX_ROWS) {
            others += lookup_number(function, "self_cycles");
            continue;
        }
        table_add(&table, INK_PLAIN, "  %s", function->string);
        table_add_phrase(&table, phrase_count(lookup_number(function, "calls")));
        add_cycles(&table, lookup_number(function, "self_cycles"), report);
        add_cycles(&table, lookup_number(function, "total_cycles"), report);
        table_add_phrase(&table, phrase_count(lookup_number(function, "worst_cycles")));
        add_contexts(&table, lookup_node(function, "contexts"));
    }
    if (count > MAX_ROWS) {
        table_add(&table, INK_PLAIN, "  %u more, in --json", count - MAX_ROWS);
        table_add(&table, INK_PLAIN, "%s", "");
        add_cycles(&table, others, report);
        for (int column = 0; column < 4; column++) {
            table_add(&table, INK_PLAIN, "%s", "");
        }
    }
    table_close(&table, page);
}
