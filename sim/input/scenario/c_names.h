/* Which names a generated program may define. */
#ifndef SIM_INPUT_SCENARIO_C_NAMES_H
#define SIM_INPUT_SCENARIO_C_NAMES_H

#include <stdbool.h>

/* Letters, digits and underscores, and no digit in front. */
bool c_name_is_valid(const char *name);

bool c_name_is_keyword(const char *name);

/* Would a global of this name clash with C, its library, the kernel or the board support? */
bool c_name_is_taken(const char *name);

#endif
