/* Stand-ins for the project's assembly, which the native engine needs since it runs only C. Each
 * routine is tried out, and if all do what the course's standard ones do, ticklab's port takes
 * their place. The firmware engine and the board run the assembly itself. */
#ifndef SIM_INPUT_PROJECT_PORT_H
#define SIM_INPUT_PROJECT_PORT_H

#include "sim/input/project/reader.h"
#include "sim/input/project/routine.h"

/* Once the C and the assembly are loaded: asks for the firmware engine unless all is standard. */
bool port_judge(struct project_reader *reader);

/* On the native engine: puts the port in place of every file of assembly. */
void port_substitute(struct project_reader *reader);

/* Makes the port's switch or launch do for `routine`. */
void port_adopt(struct project_reader *reader, const struct routine *routine, const char *name);

/* Appends the body in C of any other standard routine, whose one parameter is `parameter`. */
void port_write_body(struct text *out, enum routine_kind kind, const char *parameter);

/* On either engine: supplies the switch for a kernel that has none, and says so. */
void port_finish(struct project_reader *reader);

/* Is it a function of the program's C, or one that its assembly exports? */
bool port_defines(const struct project_reader *reader, const char *name);

#endif
