/* The folder in which one test of one submission is built. It holds copies: the instructor's
 * starter project without the files that `take` covers, the student's files in their places, and
 * the test's own sources and headers. */
#ifndef SIM_GRADING_WORKSPACE_H
#define SIM_GRADING_WORKSPACE_H

#include "sim/grading/submission.h"

struct workspace {
    char *folder;
    char *project; /* within it: where the student's files lie */
    struct suite_program program;
};

/* `scratch` is a folder that all tests share. Close the workspace after a failure too. */
bool workspace_open(struct workspace *workspace, const char *scratch, const struct suite *suite,
                    const struct suite_test *test, const struct submission *submission,
                    struct error *error);
void workspace_close(struct workspace *workspace);

/* The text with the workspace's paths cut down to what the student knows. The caller frees it. */
char *workspace_strip_paths(const struct workspace *workspace, const char *text);

#endif
