/* Paths into a report: "cpu.spin_pct", "findings.0.kind", "variables.counts[2]". */
#ifndef SIM_OUTPUT_REPORT_LOOKUP_H
#define SIM_OUTPUT_REPORT_LOOKUP_H

#include <cJSON.h>

/* How far a path leads: `rest` is what is left of it at `node`, and "" if it was found. */
struct lookup {
    const cJSON *node;
    const char *rest;
};

struct lookup lookup_path(const cJSON *tree, const char *path);

/* Null, 0 and "" where the path leads to nothing of the kind. */
const cJSON *lookup_node(const cJSON *tree, const char *path);
double lookup_number(const cJSON *tree, const char *path);
const char *lookup_string(const cJSON *tree, const char *path);

#endif
