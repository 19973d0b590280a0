/* The figures of reports by their paths, such as "threads.pid.response_us.max": what a comparison
 * has rows for, and what a baseline holds still. */
#ifndef SIM_OUTPUT_REPORT_FIGURES_H
#define SIM_OUTPUT_REPORT_FIGURES_H

#include <cJSON.h>

#include "sim/support/error.h"
#include "sim/support/memory.h"
#include "sim/support/string_list.h"

enum figure_unit { FIGURE_PLAIN, FIGURE_PERCENT, FIGURE_MICROSECONDS, FIGURE_CYCLES, FIGURE_BYTES };

/* By the report's rule that a key ends in its unit. */
enum figure_unit figures_unit(const char *path);

/* Adds the path of each number in a report, and "findings.KIND" for each kind that it has. */
void figures_list(const cJSON *report, struct string_list *paths);

/* NAN if the report has no number there. "findings.KIND" counts the findings of that kind. */
double figures_value(const cJSON *report, const char *path);

struct figure {
    char *path;
    const char *heading; /* of its group in a table, or null */
    char *label;         /* within that group */
};

struct figures {
    ARRAY(struct figure) rows;
};

/* The rows of a comparison of `reports`, an array: first the FIGURES_OF_CPU uses of the CPU, then
 * the switches, and of the other main figures those that differ. */
#define FIGURES_OF_CPU 5
struct figures figures_that_differ(const cJSON *reports);

/* The rows that a list such as "cpu.spin_pct,threads.*.runs" names. The path of an object stands
 * for all in it. False if an entry names nothing, but `figures` has the others even then. */
bool figures_named(const cJSON *reports, const char *list, struct figures *figures,
                   struct error *error);

void figures_free(struct figures *figures);

#endif
