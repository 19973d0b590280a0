/* A compiler reads whatever #include or .incbin names, and quotes it in its messages. So while a
 * student's files are built, the hidden tests and the other students' work are made unreadable. */
#ifndef SIM_GRADING_CONFINE_H
#define SIM_GRADING_CONFINE_H

#include "sim/support/string_list.h"

/* It takes Landlock, in Linux 5.19 or later. */
bool confine_is_possible(void);

/* From now on this process and its children can read no file at or below these absolute paths, nor
 * one that is later made in a folder above them. */
void confine_deny_reading(const struct string_list *secrets,
                          const char *exception); /* a folder within one of them */

#endif
