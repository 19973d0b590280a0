/* What a file does between reset and main, told by its contents and never by its name. */
#ifndef SIM_INPUT_PROJECT_STARTUP_H
#define SIM_INPUT_PROJECT_STARTUP_H

#include "sim/input/project/manifest.h"
#include "sim/input/project/tokens.h"

struct startup {
    bool has_table, has_reset; /* the vector table, and the handler that reset leads to */
    bool has_main;
    bool is_system; /* CMSIS's system file: it defines SystemInit, and no function of the user's */
    bool calls_system_init;
    bool is_for_iar;        /* which gcc cannot be made to take */
    enum compiler compiler; /* of a file with the table or the handler */
};

/* `more_sections` may hold the table too, beside the usual ones. Their names are in quotes. */
struct startup startup_read(const char *path, const struct string_list *more_sections);

/* Is this string the name of a section that holds the vector table, or its copy in RAM? */
bool startup_is_table_section(const struct token *quoted);

static inline bool startup_starts(const struct startup *startup)
{
    return startup->has_table || startup->has_reset;
}

#endif
