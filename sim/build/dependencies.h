/* The files outside the cache that one build depends on.
 *
 * A fact is a string: a digest, then a path. It says what that file held, or that there was no
 * such file. A cached result is valid as long as all its facts are true. */
#ifndef SIM_BUILD_DEPENDENCIES_H
#define SIM_BUILD_DEPENDENCIES_H

#include <stdbool.h>
#include <time.h>

#include "sim/support/string_list.h"

struct dependencies {
    struct string_list facts; /* all that was looked at, once each */
    void *by_path;
    struct timespec opened;
    bool is_unsettled; /* a file changed under a compiler, so nothing more may be recorded */
};

/* The struct starts as {0}. Call this once all sources are written, and before the first fact. */
void dependencies_start_clock(struct dependencies *dependencies);
void dependencies_close(struct dependencies *dependencies);

const char *dependencies_fact(struct dependencies *dependencies, const char *path);
bool dependencies_hold(struct dependencies *dependencies, const struct string_list *facts);

/* Adds the facts behind one compilation: each file in gcc's -MD `rule`, and the absence of every
 * file that would have been included instead, given the -I options in `arguments`. */
void dependencies_add_compilation(struct dependencies *dependencies, const char *rule,
                                  const struct string_list *arguments, struct string_list *facts);

#endif
