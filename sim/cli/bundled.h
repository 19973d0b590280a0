/* The scenarios that come with ticklab. A name is a path below scenarios/, without ".json". */
#ifndef SIM_CLI_BUNDLED_H
#define SIM_CLI_BUNDLED_H

#include "sim/support/string_list.h"

/* Sorted, with those in folders last. */
struct string_list bundled_names(void);

/* The caller frees it. */
char *bundled_path(const char *name);

/* One of `names`, or null. The folder may be left out, as in "lost-update" for "bugs/lost-update".
 */
const char *bundled_find(const struct string_list *names, const char *word);

#endif
