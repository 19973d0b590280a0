/* Progress on standard error, for work that turns out to take over a second. A terminal gets one
 * line that is rewritten and then erased; a log gets a line every ten seconds. */
#ifndef SIM_SUPPORT_PROGRESS_H
#define SIM_SUPPORT_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

struct progress {
    uint64_t next_ms;
    bool is_on_terminal;
    bool is_shown;
};

void progress_start(struct progress *progress);

/* Cheap while no line is due, so call it as often as is convenient. */
__attribute__((format(printf, 2, 3))) void progress_update(struct progress *progress,
                                                           const char *format, ...);
void progress_end(struct progress *progress);

/* For a child process, whose parent shows the progress of all. */
void progress_silence(void);

#endif
