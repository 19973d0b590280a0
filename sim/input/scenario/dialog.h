/* A scenario's `dialog`: what a person at a terminal on UART0 would wait for and type, in turn. */
#ifndef SIM_INPUT_SCENARIO_DIALOG_H
#define SIM_INPUT_SCENARIO_DIALOG_H

#include <regex.h>

#include "sim/input/scenario/json.h"

struct dialog_step {
    const char *pattern; /* to await, as it was written; null in a step that sends */
    regex_t regex;
    uint64_t within; /* in ticks, from the end of the step before; 0 for any time */

    const char *bytes; /* to send */
    size_t length;
    uint64_t after; /* in ticks, likewise */
};

enum { DIALOG_HEARD_BYTES = 2048 };

/* How far a run has got with it. */
struct dialog_progress {
    size_t step;      /* the first that is not done */
    uint64_t since;   /* when that one began */
    uint64_t late_at; /* when its text came, if that was too late; the dialog then stops */
    bool has_dropped; /* the older part of `heard`, to make room */
    size_t length;
    char heard[DIALOG_HEARD_BYTES + 1]; /* since the last match */
};

void dialog_read(struct json *json, const cJSON *dialog, struct scenario *scenario);
void dialog_free(struct scenario *scenario);

#endif
