/* What goes wrong with interrupts: handlers that wait, switch too early or never clear their flag,
 * and periods that are missed. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/internal.h"

/* The one periodic task that an exception runs, or 0. */
static uint32_t only_task_of(const struct observation *observation, unsigned exception)
{
    uint32_t function = 0;
    unsigned tasks = 0;
    for (unsigned i = 0; i < observation->run.task_count; i++) {
        if (observation->tasks[i].exception == exception) {
            function = observation->tasks[i].function;
            tasks++;
        }
    }
    return tasks == 1 ? function : 0;
}

static char *handler_name(const struct observation *observation, unsigned exception)
{
    /* The kernel's timer has a period of its own, whatever it goes on to call. */
    uint32_t task =
        observation->kernel.is_kernel_timer[exception] ? 0 : only_task_of(observation, exception);
    return task ? subject_name(&observation->subject, task, 0)
                : string_copy(board_exception_name(exception));
}

/* For what happens outside a handler's code, the place is the handler itself. */
static void blame_handler(const struct observation *observation, struct finding *finding,
                          unsigned exception)
{
    uint32_t task = only_task_of(observation, exception);
    uint32_t function = task ? task : subject_handler(&observation->subject, exception);
    if (function != 0) {
        finding->pc = function;
    }
}

static void speak_of_handler(const struct observation *observation, struct finding *finding,
                             unsigned exception)
{
    free(finding->context);
    finding->context = handler_name(observation, exception);
}

/* Somebody else's kernel lets the call pass if the semaphore happens to be free. So that is a
 * warning at first, and the event comes again if the call turns out to poll or to block. */
static void on_wait(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    const struct observation *observation = findings->observation;
    unsigned exception = observation->run.frame->exception;
    bool must_wait = event->value != 0;
    struct finding *finding = findings_get(findings, KIND_WAIT_IN_HANDLER, exception);
    if (finding && must_wait) {
        finding->is_error = true;
        finding = NULL;
    } else {
        finding =
            findings_add(findings, (struct occurrence){KIND_WAIT_IN_HANDLER, must_wait, exception,
                                                       .pc = event->pc, .blames_caller = true});
    }
    if (finding) {
        finding->message = string_format("%s calls %s inside an interrupt handler",
                                         finding->context, event->function->symbol->name);
        if (subject_is_library(findings->subject, finding->pc)) {
            blame_handler(observation, finding, exception); /* a tail call leaves no frame */
        }
    }
    /* The board would now hang in the handler, or stop whichever thread it had interrupted. */
    if (must_wait) {
        findings_halt(findings);
    }
}

static void on_nested_switch(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    const struct observation *observation = findings->observation;
    const struct board *board = findings->subject->cpu->board;
    unsigned inner = observation->frames[observation->run.depth - 1].exception;
    unsigned outer = observation->frames[observation->run.depth - 2].exception;
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_NESTED_SWITCH, true, .pc = event->pc,
                                                   .blames_caller = true});
    if (finding) {
        finding->message = string_format(
            "%s (priority %d) switches threads in the middle of the handler of %s (priority %d)",
            board_exception_name(inner), board_exception_priority(board, inner),
            board_exception_name(outer), board_exception_priority(board, outer));
        blame_handler(observation, finding, outer);
    }
    findings_halt(findings);
}

/* A pin that interrupts by its level holds the line only for a while, so the end must tell. */
static void on_held_line(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    bool is_certain = !(board_exception_traits(event->value) & CHIP_HAS_LEVELS);
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_UNCLEARED_INTERRUPT, is_certain, .key = event->value});
    if (finding) {
        blame_handler(findings->observation, finding, event->value);
        speak_of_handler(findings->observation, finding, event->value);
        finding->stack[0] = finding->pc;
        finding->depth = 1;
        finding->message =
            string_format("the handler of %s returns without clearing its flag, so it is entered "
                          "again at once and no thread runs",
                          board_exception_name(event->value));
    }
    findings->crashed |= is_certain;
}

void handlers_finish(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    for (unsigned i = HW_IRQ0; i < HW_EXCEPTION_COUNT; i++) {
        struct finding *finding = observation->run.exceptions[i].interrupt.count
                                      ? findings_get(findings, KIND_UNCLEARED_INTERRUPT, i)
                                      : NULL;
        if (!finding || finding->is_error) {
            continue;
        }
        bool is_held = board_exception_pending(findings->subject->cpu->board, i);
        for (unsigned depth = 0; depth < observation->run.depth; depth++) {
            is_held |= observation->frames[depth].exception == i;
        }
        if (is_held && observation->run.exceptions[i].held > 0) {
            finding->is_error = findings->crashed = true;
            findings_retract(findings, KIND_MISSED_PERIOD, finding->time);
        } else {
            finding->cause =
                "A pin that interrupts by its level sets the flag again for as long as "
                "it keeps that level; use an edge, or mask the pin in the handler.";
        }
    }
}

static bool is_starting_up(const struct observation *observation)
{
    return !observation->run.launched &&
           (observation->run.masking.masked ||
            (observation->reader && observation->subject.cpu->board->basepri)) &&
           (observation->kernel.running || observation->run.handlers_served == 0);
}

/* A time slice that ends late is no period that anybody counts on. */
static bool only_ends_slices(const struct observation *observation, unsigned exception)
{
    for (unsigned i = 0; i < observation->run.task_count; i++) {
        if (observation->tasks[i].exception == exception) {
            return false;
        }
    }
    return exception == HW_SYSTICK && observation->run.launched &&
           observation->kernel.has_scheduler;
}

static void on_overrun(void *context, const struct hw_event *event)
{
    struct findings *findings = context;
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    /* A timer that was started during start-up may expire again just as its first request is
     * served. And a line that is never cleared has a finding of its own. */
    if (is_starting_up(observation) || run->exceptions[event->id].pended_at < run->launch ||
        run->exceptions[event->id].held > 1 || findings->crashed ||
        only_ends_slices(observation, event->id)) {
        return;
    }
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_MISSED_PERIOD, false, .key = event->id});
    if (!finding) {
        return;
    }
    char *late = handler_name(observation, event->id);
    const char *culprit = strcmp(late, finding->context) == 0 ? "it" : finding->context;
    bool by_mask =
        run->masking.masked && run->masking.since <= run->exceptions[event->id].pended_at;
    finding->message =
        string_format("%s%s came due again before its last request was served, while %s %s", late,
                      observation->kernel.is_kernel_timer[event->id] ? ", the kernel's timer," : "",
                      culprit, by_mask ? "had interrupts masked" : "was still running");
    free(late);
    speak_of_handler(observation, finding, event->id);
    if (!finding->pc || subject_is_library(findings->subject, finding->pc)) {
        blame_handler(observation, finding, event->id);
    }
}

void handlers_start(struct findings *findings)
{
    board_listen(findings->subject->cpu->board, HW_OVERRUN, on_overrun, findings);
    observation_listen(findings->observation, KERNEL_WAIT_IN_HANDLER, on_wait, findings);
    observation_listen(findings->observation, KERNEL_NESTED_SWITCH, on_nested_switch, findings);
    observation_listen(findings->observation, KERNEL_HELD_LINE, on_held_line, findings);
}
