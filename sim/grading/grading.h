/* Grades a class: every test of a suite on every submission, each in a process of its own. */
#ifndef SIM_GRADING_GRADING_H
#define SIM_GRADING_GRADING_H

#include "sim/grading/suite.h"

enum grading_format {
    GRADING_CSV = 1,
    GRADING_HTML = 2,
    GRADING_JUNIT = 4,
    GRADING_GRADESCOPE = 8
};

struct grading_request {
    const struct suite *suite;
    const struct string_list *submissions; /* their paths; at least one */
    const char *output;                    /* a folder, or null to write nothing */
    const struct string_list *libraries;   /* as build_options has them */
    unsigned formats;
    unsigned shard, shards; /* from 1; every `shards`th submission is graded */
    unsigned jobs;
};

/* Writes the files, and fills `grades`, an array, with what `grade --json` prints. After Ctrl-C it
 * holds the submissions that were finished, and the files for the whole class are not written.
 * False if grading could not start, or a file could not be written. */
bool grading_run(const struct grading_request *request, cJSON *grades, struct error *error);

#endif
