/* Other programs, started by argument vector and never through a shell. */
#ifndef SIM_SUPPORT_PROCESS_H
#define SIM_SUPPORT_PROCESS_H

#include <stdbool.h>
#include <stddef.h>

#include "sim/support/text.h"

struct process {
    /* The request. Only `argv` is needed. Standard input is empty. */
    const char *const *argv;        /* ends with a null; argv[0] is looked for in PATH */
    const char *folder;             /* to run in */
    const char *const *environment; /* "NAME=value" sets and "NAME" unsets; ends with a null */
    unsigned timeout_ms;            /* after which it is sent `timeout_signal`; 0 for never */
    int timeout_signal;             /* 0 for SIGKILL */

    /* The result. */
    int status; /* its exit status; 128 + the signal that ended it; 127 if it could not start */
    bool timed_out;
    struct text out, err; /* `err` also says why it could not start */
};

/* Waits for the end. True if the status is 0. */
__attribute__((nonnull)) bool process_run(struct process *process);

/* Runs all of them, `jobs` at a time. True if every status is 0. */
bool process_run_all(struct process *processes, size_t count, unsigned jobs);

void process_free(struct process *process);

/* The absolute path of an executable, for the caller to free, or null. A name without a slash is
 * looked for in PATH. */
char *process_find(const char *name);

/* Kills the children of a process, and theirs. A signal handler may call it. */
void process_kill_children(int parent);

/* How many processors this process may use. */
unsigned process_cpu_count(void);

#endif
