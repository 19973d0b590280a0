/* Trying something out in a copy of this process, which leaves the run here as it is. */
#ifndef SIM_RUN_CHILD_H
#define SIM_RUN_CHILD_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* Zeroed memory that forked processes share. Free it with munmap(). */
void *child_shared_memory(size_t size);

/* Calls `job` in a child that can use no file, and waits. False unless the job has returned. */
bool child_run(void (*job)(void *context), void *context);

bool child_has_succeeded(pid_t child); /* waits for it; takes what a failed fork() gave, too */

#endif
