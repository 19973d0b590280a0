/* An instructor's suite: which files come from a submission, and the tests to run on them.
 *
 * A test is a scenario with a few more keys. Scenario keys at the top of the suite hold for every
 * test that does not give them itself. */
#ifndef SIM_GRADING_SUITE_H
#define SIM_GRADING_SUITE_H

#include "sim/explore/explore.h"
#include "sim/input/scenario/scenario.h"
#include "sim/support/string_list.h"

enum suite_method { SUITE_RUN, SUITE_EXPLORE, SUITE_CHECK };

struct suite_test {
    char *name, *hint; /* `hint` is "" if there is none */
    double points;
    bool is_partial;
    bool is_hidden;
    const char *visibility; /* in Gradescope's words */
    double timeout_s;       /* of real time */

    enum suite_method method;
    struct explore_options search;
    unsigned lab; /* that `check` must find, or 0 for any */

    /* The instructor's files, by absolute paths. Those that `take` replaces are left out. */
    char *starter; /* the folder that `project` names, or null */
    struct string_list sources;

    char *image;         /* the name of the submission's own image, or null */
    bool is_generated;   /* it has `threads` or the like, and so no project */
    bool chooses_kernel; /* it has the key `kernel`, and so asks for ticklab's */
};

struct suite {
    char *path, *folder; /* `folder` is absolute */
    char *title;
    struct string_list take; /* names and patterns; empty to take the whole submission */
    char *within;            /* the key `folder`: a pattern, or null */
    ARRAY(struct suite_test) tests;

    char *bytes;
    size_t size;
};

/* Checks every test as far as it can without a submission. Free it after a failure too. */
bool suite_load(struct suite *suite, const char *path, struct error *error);
void suite_free(struct suite *suite);

/* Does `take` cover the last part of this path? */
bool suite_takes(const struct suite *suite, const char *path);

/* What stands in a test's scenario for `project`, `image` and `sources`, and leads its `include`.
 */
struct suite_program {
    char *project, *image; /* either may be null */
    struct string_list sources, includes;
};

struct scenario *suite_scenario(const struct suite *suite, size_t test,
                                const struct suite_program *program, struct error *error);

#endif
