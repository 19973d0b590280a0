/* The three mistakes that gcc can see in any C, and that no run shows for what they are: `if (x =
 * 3)`, a missing return, and a local that was never set. */
#ifndef SIM_BUILD_WARNINGS_H
#define SIM_BUILD_WARNINGS_H

#include <stdbool.h>

#include "sim/support/string_list.h"
#include "sim/support/text.h"

enum warnings_filter {
    WARNINGS_UNFILTERED,
    WARNINGS_WITH_MISTAKES, /* gcc's usual ones too */
    WARNINGS_ONLY_MISTAKES, /* the file was to be compiled with -w */
};

/* Makes gcc's `arguments` ask for those three, and returns the filter that its output then needs.
 */
enum warnings_filter warnings_ask(struct string_list *arguments);

/* The options that find them also give advice on style. This takes that out; errors all stay. */
void warnings_filter(enum warnings_filter filter, struct text *messages);

#endif
