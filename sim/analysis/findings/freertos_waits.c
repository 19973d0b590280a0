/* Waits that FreeRTOS forbids or cannot end: before its start, in the idle task or a timer's
 * callback, where no switch can come, and once its tick has stopped. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/future.h"
#include "sim/analysis/freertos/freertos.h"

#define LONGEST_TICK (HW_TICKS_PER_SECOND / 50) /* a slower one is told by looking ahead */

static void report_wait(struct findings *findings, const struct kernel_function *call,
                        bool is_error, const char *place, const char *cause)
{
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_MISUSE, is_error, call->symbol->address,
                                                   .blames_caller = true});
    if (finding) {
        finding->message =
            string_format("%s blocks in %s %s", finding->context, call->symbol->name, place);
        finding->cause = cause;
    }
    if (is_error) {
        findings_halt(findings);
    }
}

static void report_early_wait(struct findings *findings, const struct kernel_function *call)
{
    report_wait(findings, call, true, "before the scheduler has started",
                "Only a task can wait; until vTaskStartScheduler, the kernel takes the call for "
                "one of a task that has yet to run.");
}

bool freertos_findings_explain_null(struct findings *findings)
{
    const struct kernel_function *call = findings->freertos.early_wait;
    if (!call ||
        subject_read(findings->subject, findings->observation->kernel.running->address, 4)) {
        return false;
    }
    report_early_wait(findings, call);
    return true;
}

static void check_task_wait(struct findings *findings, const struct observed_thread *task,
                            const struct kernel_function *call)
{
    if (task->is_idle) {
        report_wait(
            findings, call, true, "from its hook",
            "The scheduler counts on the idle task being ready; do the work in a task of its own.");
    } else if (findings->freertos.forbids_wait) {
        report_wait(findings, call, false, findings->freertos.forbids_wait,
                    "No switch can come there, so the task goes on although the kernel has put it "
                    "on a waiting list; use a mutex, or wait outside.");
    } else if (task->is_service) {
        report_wait(findings, call, false, "from a timer's callback",
                    "All callbacks run in one task, so no other timer expires meanwhile; give the "
                    "call a timeout of 0, or let the callback wake a task.");
    }
}

/* A call from a handler, or from main, stops whichever task the kernel takes for the running one.
 * Nothing after that makes sense. */
static void on_stopped(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    const struct run_state *run = &findings->observation->run;
    const struct kernel_function *outer = freertos_outer_call(findings->observation);
    if (!outer || outer->call.timeout_argument == 0 || findings->crashed) {
        return;
    }
    if (run->frame) {
        if (event->thread == run->thread &&
            findings_get(findings, KIND_WAIT_IN_HANDLER, run->frame->exception)) {
            findings_halt(findings);
        }
    } else if (!run->launched) {
        report_early_wait(findings, outer);
    } else if (event->thread == run->thread) {
        check_task_wait(findings, event->thread, outer);
    }
}

static bool is_suspended(const struct findings *findings)
{
    uint32_t suspensions = freertos_facts(findings->observation)->suspensions;
    return suspensions && subject_read(findings->subject, suspensions, sizeof(uint32_t)) != 0;
}

/* The kernel's calls suspend the scheduler themselves around the calls that they make. */
static void on_call(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    const struct observation *observation = findings->observation;
    const struct board *board = findings->subject->cpu->board;
    if (event->function->call.timeout_argument == 0 || observation->run.frame ||
        freertos_outer_call(observation) != event->function) {
        return;
    }
    if (!observation->run.launched) {
        bool may_block = event->args[0] != 0 && freertos_may_block(observation, event);
        findings->freertos.early_wait = may_block ? event->function : NULL;
    } else if (board->basepri || board->primask) {
        findings->freertos.forbids_wait = "inside a critical section";
    } else {
        findings->freertos.forbids_wait =
            is_suspended(findings) ? "while the scheduler is suspended" : NULL;
    }
}

static void on_return(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    if (event->function == findings->freertos.early_wait) {
        findings->freertos.early_wait = NULL;
    }
}

static void on_released(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    const struct observed_sync *mutex = event->sync;
    if (mutex->kind != SYNC_MUTEX || !mutex->holder || mutex->holder == event->thread) {
        return;
    }
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_MISUSE, false, mutex->address, .blames_caller = true});
    if (finding) {
        char *name = observation_sync_name(findings->observation, mutex);
        char *holder = observation_thread_name(findings->observation, mutex->holder);
        finding->message =
            string_format("%s gives %s, which %s holds", finding->context, name, holder);
        finding->cause =
            "Only its holder may give a mutex back; to signal, use a binary semaphore.";
        free(holder);
        free(name);
    }
}

void freertos_waits_start(struct findings *findings)
{
    struct observation *observation = findings->observation;
    observation_listen(observation, KERNEL_CALL, on_call, findings);
    observation_listen(observation, KERNEL_RETURN, on_return, findings);
    observation_listen(observation, KERNEL_BLOCKED, on_stopped, findings);
    observation_listen(observation, KERNEL_SLEEPS, on_stopped, findings);
    observation_listen(observation, KERNEL_RELEASED, on_released, findings);
}

static const struct observed_thread *first_waiting_for_time(const struct observation *observation)
{
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *task = &observation->threads[i];
        if (task->state == THREAD_SLEEPING ||
            (task->state == THREAD_WAITING && task->wait.has_timeout)) {
            return task;
        }
    }
    return NULL;
}

static const char *why_tick_has_stopped(const struct findings *findings)
{
    return board_exception_armed(findings->subject->cpu->board, HW_SYSTICK)
               ? "SysTick's handler must be xPortSysTickHandler, or call it; see the vector table "
                 "and FreeRTOSConfig.h."
               : "SysTick is the kernel's, so a delay of your own must not reprogram or stop it.";
}

/* A port with a timer of its own may stop the tick for as long as the CPU sleeps. */
void freertos_check_tick(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    const struct freertos_facts *facts = freertos_facts(observation);
    if (!facts || !facts->tick_count || !run->launched) {
        return;
    }
    uint64_t since = facts->last_tick > run->launch ? facts->last_tick : run->launch;
    const struct observed_thread *waiter = first_waiting_for_time(observation);
    if (!waiter || run->end - since < LONGEST_TICK || (run->asleep && is_suspended(findings)) ||
        future_writes(findings, facts->tick_count)) {
        return;
    }
    bool suspended = is_suspended(findings);
    struct finding *finding = findings_add(
        findings,
        (struct occurrence){KIND_NO_PROGRESS, !(suspended && future_awaits_input(findings)),
                            facts->tick_count, suspended ? run->thread : waiter,
                            .blames_caller = true, .has_time = true, .time = since});
    char *name = observation_thread_name(observation, waiter);
    finding->message =
        suspended
            ? string_format(
                  "%s has kept the scheduler suspended for %s, so the delay of %s never ends",
                  finding->context, phrase_ticks(run->end - since).text, name)
            : string_format("FreeRTOS has counted no tick for %s, so the delay of %s never ends",
                            phrase_ticks(run->end - since).text, name);
    finding->cause = suspended ? "Every path after vTaskSuspendAll must reach xTaskResumeAll."
                               : why_tick_has_stopped(findings);
    free(name);
    memset(findings->explained, true, sizeof findings->explained);
}
