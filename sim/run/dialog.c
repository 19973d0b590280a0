#include "sim/run/dialog.h"

#include <string.h>

#include "sim/run/simulation.h"

/* Takes every step up to the next one that awaits. What it sends needs no log, since the dialog
 * sends it again in every run. */
static void send_all(struct simulation *simulation)
{
    const struct scenario *scenario = simulation->scenario;
    struct dialog_progress *progress = &simulation->dialog;
    for (; progress->step < scenario->dialog_count && !scenario->dialog[progress->step].pattern;
         progress->step++) {
        const struct dialog_step *step = &scenario->dialog[progress->step];
        if (step->after > simulation->duration - progress->since) {
            return; /* the run ends first */
        }
        struct input input = simulation_uart_input(step->bytes, step->length);
        progress->since += step->after;
        input.time = progress->since + 1;
        if (!board_add_input(simulation->board, &input)) {
            memory_exhausted();
        }
    }
}

static void remember(struct dialog_progress *progress, char byte)
{
    enum { KEPT = DIALOG_HEARD_BYTES / 2 };
    if (progress->length == DIALOG_HEARD_BYTES) {
        memmove(progress->heard, progress->heard + progress->length - KEPT, KEPT);
        progress->length = KEPT;
        progress->has_dropped = true;
    }
    progress->heard[progress->length++] = byte;
    progress->heard[progress->length] = '\0';
}

/* What comes before the text has been sent is no answer to it. */
static void on_byte(void *context, const struct hw_event *event)
{
    struct simulation *simulation = context;
    struct dialog_progress *progress = &simulation->dialog;
    const struct dialog_step *step = &simulation->scenario->dialog[progress->step];
    if (!step->pattern || progress->late_at || event->time < progress->since) {
        return;
    }
    remember(progress, (char)event->value);
    regmatch_t whole = {0, (regoff_t)progress->length};
    int flags = REG_STARTEND | REG_NOTEOL | (progress->has_dropped ? REG_NOTBOL : 0);
    if (regexec(&step->regex, progress->heard, 1, &whole, flags) != 0) {
        return;
    }
    if (step->within && event->time - progress->since > step->within) {
        progress->late_at = event->time;
        return;
    }
    *progress = (struct dialog_progress){.step = progress->step + 1, .since = event->time};
    send_all(simulation);
}

void dialog_start(struct simulation *simulation)
{
    if (simulation->scenario->dialog_count > 0) {
        simulation->dialog = (struct dialog_progress){0};
        simulation_keep(simulation, &simulation->dialog, sizeof simulation->dialog);
        board_listen(simulation->board, HW_UART_TX, on_byte, simulation);
        send_all(simulation);
    }
}
