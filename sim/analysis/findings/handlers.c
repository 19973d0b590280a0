/* What goes wrong with interrupts: handlers that wait, switch too early or never clear their flag,
 * and periods that are missed. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/internal.h"

/* The one periodic task that an exception runs, or 0. */
static uint32_t only_task_of(const struct observer *observer, unsigned exception)
{
    uint32_t function = 0;
    unsigned tasks = 0;
    for (unsigned i = 0; i < observer->run.task_count; i++) {
        if (observer->tasks[i].exception == exception) {
            function = observer->tasks[i].function;
            tasks++;
        }
    }
    return tasks == 1 ? function : 0;
}

static char *handler_name(const struct observer *observer, unsigned exception)
{
    /* The kernel's timer has a period of its own, whatever it goes on to call. */
    uint32_t task =
        observer->layout.is_kernel_timer[exception] ? 0 : only_task_of(observer, exception);
    return task ? subject_name(&observer->subject, task, 0)
                : string_copy(board_exception_name(exception));
}

/* For what happens outside a handler's code, the place is the handler itself. */
static void blame_handler(const struct observer *observer, struct finding *finding,
                          unsigned exception)
{
    uint32_t task = only_task_of(observer, exception);
    uint32_t function = task ? task : subject_handler(&observer->subject, exception);
    if (function != 0) {
        finding->pc = function;
    }
}

static void speak_of_handler(const struct observer *observer, struct finding *finding,
                             unsigned exception)
{
    free(finding->context);
    finding->context = handler_name(observer, exception);
}

void handlers_wait(struct findings *findings, const struct notice *notice)
{
    const struct observer *observer = findings->observer;
    const struct symbol *function = symbols_at(findings->subject->symbols, notice->event->pc);
    unsigned exception = observer->frames[observer->run.depth - 1].exception;
    /* Somebody else's kernel lets the call pass if the semaphore happens to be free. */
    bool must_wait = notice->value != 0 || observer->layout.is_ours;
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_WAIT_IN_HANDLER, must_wait, .key = exception,
                                      .pc = notice->event->pc, .blames_caller = true});
    if (finding) {
        finding->message =
            string_format("%s calls %s inside an interrupt handler", finding->context,
                          function ? function->name : "a function that waits");
        if (subject_is_library(findings->subject, finding->pc)) {
            blame_handler(observer, finding, exception); /* a tail call leaves no frame */
        }
    }
    /* The board would now hang in the handler, or stop whichever thread it had interrupted. */
    if (must_wait) {
        findings_halt(findings);
    }
}

void handlers_nested_switch(struct findings *findings, const struct notice *notice)
{
    const struct observer *observer = findings->observer;
    const struct board *board = findings->subject->cpu->board;
    unsigned inner = observer->frames[observer->run.depth - 1].exception;
    unsigned outer = observer->frames[observer->run.depth - 2].exception;
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_NESTED_SWITCH, true,
                                                   .pc = notice->event->pc, .blames_caller = true});
    if (finding) {
        finding->message = string_format(
            "%s (priority %d) switches threads in the middle of the handler of %s (priority %d)",
            board_exception_name(inner), board_exception_priority(board, inner),
            board_exception_name(outer), board_exception_priority(board, outer));
        blame_handler(observer, finding, outer);
    }
    findings_halt(findings);
}

/* A pin that interrupts by its level holds the line only for a while, so the end must tell. */
void handlers_held_line(struct findings *findings, const struct notice *notice)
{
    bool is_certain = !strstr(board_exception_name(notice->value), "GPIO");
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_UNCLEARED_INTERRUPT, is_certain, .key = notice->value});
    if (finding) {
        blame_handler(findings->observer, finding, notice->value);
        speak_of_handler(findings->observer, finding, notice->value);
        finding->stack[0] = finding->pc;
        finding->depth = 1;
        finding->message =
            string_format("the handler of %s returns without clearing its flag, so it is entered "
                          "again at once and no thread runs",
                          board_exception_name(notice->value));
    }
    findings->crashed |= is_certain;
}

void handlers_finish(struct findings *findings)
{
    const struct observer *observer = findings->observer;
    for (unsigned i = HW_IRQ0; i < HW_EXCEPTION_COUNT; i++) {
        struct finding *finding = observer->run.exceptions[i].interrupt.count
                                      ? findings_get(findings, KIND_UNCLEARED_INTERRUPT, i)
                                      : NULL;
        if (!finding || finding->is_error) {
            continue;
        }
        bool is_held = board_exception_pending(findings->subject->cpu->board, i);
        for (unsigned depth = 0; depth < observer->run.depth; depth++) {
            is_held |= observer->frames[depth].exception == i;
        }
        if (is_held && observer->run.exceptions[i].held > 0) {
            finding->is_error = findings->crashed = true;
            findings_retract(findings, KIND_MISSED_PERIOD, finding->time);
        } else {
            finding->cause =
                "A pin that interrupts by its level sets the flag again for as long as "
                "it keeps that level; use an edge, or mask the pin in the handler.";
        }
    }
}

static bool is_starting_up(const struct observer *observer)
{
    return !observer->run.launched && observer->run.masking.masked &&
           (observer->layout.run_pointer != 0 || observer->run.handlers_served == 0);
}

/* A time slice that ends late is no period that anybody counts on. */
static bool only_ends_slices(const struct observer *observer, unsigned exception)
{
    for (unsigned i = 0; i < observer->run.task_count; i++) {
        if (observer->tasks[i].exception == exception) {
            return false;
        }
    }
    return exception == HW_SYSTICK && observer->run.launched && observer->layout.has_scheduler;
}

static void on_overrun(void *context, const struct hw_event *event)
{
    struct findings *findings = context;
    const struct observer *observer = findings->observer;
    const struct run_state *run = &observer->run;
    /* A timer that was started during start-up may expire again just as its first request is
     * served. And a line that is never cleared has a finding of its own. */
    if (is_starting_up(observer) || run->exceptions[event->id].pended_at < run->launch ||
        run->exceptions[event->id].held > 1 || findings->crashed ||
        only_ends_slices(observer, event->id)) {
        return;
    }
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_MISSED_PERIOD, false, .key = event->id});
    if (!finding) {
        return;
    }
    char *late = handler_name(observer, event->id);
    const char *culprit = strcmp(late, finding->context) == 0 ? "it" : finding->context;
    bool by_mask =
        run->masking.masked && run->masking.since <= run->exceptions[event->id].pended_at;
    finding->message =
        string_format("%s%s came due again before its last request was served, while %s %s", late,
                      observer->layout.is_kernel_timer[event->id] ? ", the kernel's timer," : "",
                      culprit, by_mask ? "had interrupts masked" : "was still running");
    free(late);
    speak_of_handler(observer, finding, event->id);
    if (!finding->pc || subject_is_library(findings->subject, finding->pc)) {
        blame_handler(observer, finding, event->id);
    }
}

void handlers_start(struct findings *findings)
{
    board_listen(findings->subject->cpu->board, HW_OVERRUN, on_overrun, findings);
}
