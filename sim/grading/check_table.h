/* The checks, in the order in which a student gets to them. */
#ifndef SIM_GRADING_CHECK_TABLE_H
#define SIM_GRADING_CHECK_TABLE_H

#include <stdbool.h>
#include <stddef.h>

enum { CHECK_LAB2 = 1 << 2, CHECK_LAB3 = 1 << 3, CHECK_LAB4 = 1 << 4, CHECK_MARKS = 7 };

#define CHECK_EACH_PRESS (-1) /* a mark that comes once for each press of Button 1 */

/* Lists of names have spaces between them. */
struct check {
    const char *name;
    unsigned labs;
    const char *title; /* the promise */
    const char *after; /* the checks that must hold before this one means anything, or null */
    const char *needs; /* the functions that must be written for it, or null */

    /* A test program of ours: a file in firmware/contract/, and its entry. For one of the lab's own
     * steps, no file. */
    const char *file, *entry;
    unsigned duration_ms;
    const char *inputs; /* as a scenario has them, or null */
    bool is_advice;     /* the course allows a kernel to fail it */

    int periods_ms[CHECK_MARKS]; /* of a step: between the calls of each TExaS_TaskN; 0 for any */
};

extern const struct check check_table[];
extern const size_t check_count;

#endif
