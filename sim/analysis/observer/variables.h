/* Finds the variable that a user means by a name under `watch` or `expect`. */
#ifndef SIM_ANALYSIS_OBSERVER_VARIABLES_H
#define SIM_ANALYSIS_OBSERVER_VARIABLES_H

#include "sim/analysis/observer/subject.h"

enum variable_search { VARIABLE_FOUND, VARIABLE_MISSING, VARIABLE_AMBIGUOUS };

/* `path` is "Count", "tcbs[1].sleep", or with its file in front, "uart.c:Count". Without a file, a
 * global wins over a static, and the user's static over one of ticklab's. Sets `error` unless the
 * variable is found. */
enum variable_search variables_find(const struct subject *subject, const char *path,
                                    struct symbol_place *place, struct error *error);

/* How much of `path` names the variable itself, with its file but without members and elements. */
size_t variables_name_length(const char *path);

#endif
