/* Where the user's source mentions a name. A run shows only what was reached; whether a signal
 * could ever come is written in the code that was not. */
#ifndef SIM_ANALYSIS_FINDINGS_MENTIONS_H
#define SIM_ANALYSIS_FINDINGS_MENTIONS_H

#include "sim/analysis/observer/subject.h"
#include "sim/support/memory.h"
#include "sim/support/string_list.h"

struct mention {
    char *name;
    const char *function; /* in whose body it stands; null in a macro or an initialiser */
    char *taken_by;       /* with & in front: the function that it is passed to, or else "" */
    bool is_first_argument;
    bool is_call;
};

/* Only addresses, and names of functions, are listed. */
struct mentions {
    bool is_complete; /* all of the program's source could be read */
    ARRAY(struct mention) all;
    struct string_list functions;
};

struct mentions *mentions_read(const struct subject *subject);
void mentions_destroy(struct mentions *mentions); /* takes null too */

#endif
