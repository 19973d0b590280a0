#include "sim/support/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/support/clock.h"

enum { FIRST_MS = 1000, TERMINAL_INTERVAL_MS = 100, LOG_INTERVAL_MS = 10000 };

#define ERASE_LINE "\r\033[K"

static bool is_silenced;

void progress_silence(void)
{
    is_silenced = true;
}

void progress_start(struct progress *progress)
{
    const char *terminal = getenv("TERM");
    *progress = (struct progress){
        .next_ms = is_silenced ? UINT64_MAX : clock_now_ms() + FIRST_MS,
        .is_on_terminal = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0),
    };
}

void progress_update(struct progress *progress, const char *format, ...)
{
    uint64_t now_ms = clock_now_ms();
    if (now_ms < progress->next_ms) {
        return;
    }
    char line[160];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    /* A line that wraps could not be erased. */
    (void)fprintf(stderr, progress->is_on_terminal ? ERASE_LINE "%.79s" : "%s\n", line);
    progress->is_shown = true;
    progress->next_ms =
        now_ms + (progress->is_on_terminal ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS);
}

void progress_end(struct progress *progress)
{
    if (progress->is_shown && progress->is_on_terminal) {
        (void)fputs(ERASE_LINE, stderr);
    }
    progress->is_shown = false;
}
