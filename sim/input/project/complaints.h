/* What gcc and the linker said when they refused a program. C is rewritten only where they did. */
#ifndef SIM_INPUT_PROJECT_COMPLAINTS_H
#define SIM_INPUT_PROJECT_COMPLAINTS_H

#include <stdbool.h>

#include "sim/support/memory.h"

struct complaints {
    const char *text;
    ARRAY(struct complaint {
        char *path; /* absolute, with links resolved */
        unsigned line;
        char *message;
    })
    errors;
};

/* `text` may be null, and must outlive `complaints`. An error within a macro is listed both where
 * the macro is defined and where it is used. */
void complaints_read(struct complaints *complaints, const char *text);
void complaints_free(struct complaints *complaints);

/* Does the phrase occur anywhere? */
__attribute__((format(printf, 2, 3))) bool complaints_say(const struct complaints *complaints,
                                                          const char *format, ...);

/* Is there an error with the phrase in it, on one of these lines of the file? */
bool complaints_point_at(const struct complaints *complaints, const char *path, unsigned first_line,
                         unsigned last_line, const char *phrase);

#endif
