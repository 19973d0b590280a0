/* The course hands every student the same support files, and ticklab has its own for them. */
#ifndef SIM_INPUT_PROJECT_STOCK_H
#define SIM_INPUT_PROJECT_STOCK_H

#include <stdbool.h>

struct project_reader;
struct source;

bool stock_is_support(const char *name);     /* by its whole name, such as BSP.c */
bool stock_is_the_courses(const char *path); /* and not another's file of that name */
const char *stock_header(const char *name);  /* our spelling of it, or null */

/* Is it the course's grader or its board support? `path` is null for a file that is missing. */
bool stock_makes_a_lab(const char *name, const char *path);

/* Null if our replacement will do for this support file. Otherwise what ours has that will not,
 * such as "no BSP_Beep", for the caller to free. */
char *stock_find_difference(const struct project_reader *reader, const struct source *support);

/* Does ticklab's vector table lead to a function of this name: from this exception, or from any? */
bool stock_routes(unsigned exception, const char *name);
bool stock_routes_any(const char *name);

#endif
