/* The project's assembly. Standard routines give way to ticklab's port, which runs on both engines.
 * A file with anything else in it is assembled as it stands, for the firmware engine and the board.
 */
#ifndef SIM_INPUT_PROJECT_PORT_H
#define SIM_INPUT_PROJECT_PORT_H

#include "sim/input/project/reader.h"
#include "sim/input/project/routine.h"

/* Call it when all the C has been loaded. `shown` is the file's name for the user. */
bool port_add_file(struct project_reader *reader, const char *path, const char *shown);

/* Makes the port's switch or launch do for `routine`. */
void port_adopt(struct project_reader *reader, const struct routine *routine, const char *name);

/* Appends the body in C of any other standard routine, whose one parameter is `parameter`. */
void port_write_body(struct text *out, enum routine_kind kind, const char *parameter);

/* Supplies the Scheduler for a project that launches threads with no switch and none of its own. */
void port_finish(struct project_reader *reader);

#endif
