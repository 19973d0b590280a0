/* The checks, in the order in which a student gets to them. */
#ifndef SIM_GRADING_CHECK_TABLE_H
#define SIM_GRADING_CHECK_TABLE_H

#include <stdbool.h>
#include <stddef.h>

#include "firmware/contract/claim.h"

enum { CHECK_LAB2 = 1 << 2, CHECK_LAB3 = 1 << 3, CHECK_LAB4 = 1 << 4, CHECK_MARKS = 7 };

#define CHECK_EACH_PRESS (-1) /* a mark that comes once for each press of Button 1 */

#define CHECK_LAUNCH_FUNCTIONS "OS_AddThreads SetInitialStack OS_Launch StartOS "
#define CHECK_SWITCH_FUNCTIONS "SysTick_Handler Scheduler "
#define CHECK_THREAD_FUNCTIONS CHECK_LAUNCH_FUNCTIONS CHECK_SWITCH_FUNCTIONS

/* Of Button 1, counting from the end of OS_Init. */
struct check_press {
    unsigned at_us, for_us;
};

/* Lists of names have spaces between them. */
struct check {
    const char *name;
    unsigned labs;
    const char *title; /* the promise */
    const char *after; /* the checks that must hold before this one means anything, or null */
    const char *needs; /* the functions that must be written for it, or null */

    enum check_program program; /* in firmware/contract/; none for one of the lab's own steps */
    enum check_program alone;   /* takes its place while the kernel has no threads yet */
    unsigned duration_ms;
    const struct check_press *presses; /* up to one of no length; or null */
    bool is_advice;                    /* the course allows a kernel to fail it */
    bool fills_arrays; /* so a store past an array's end fails it, even if that does no harm */

    /* A step: its usual name, and a task that no other step has. */
    const char *entry, *task;
    int periods_ms[CHECK_MARKS]; /* between the calls of each TExaS_TaskN; 0 for any */
    int jitters_us[CHECK_MARKS]; /* likewise */
};

extern const struct check check_table[];
extern const size_t check_count;

#endif
