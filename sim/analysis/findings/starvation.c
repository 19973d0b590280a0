/* Threads that could run and do not: passed over for good, shut out by a spinning thread of higher
 * priority, or kept from a mutex that is never let go. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/internal.h"

/* With no scheduler run to count, only time tells a hog from a long job. */
#define MIN_UNSCHEDULED_TICKS (HW_TICKS_PER_SECOND / 50)

/* No program nests one mutex this deep on purpose. */
#define LEAKED_HOLDS 16U

/* A run may end in the middle of an honest long job. */
static bool has_lasted(const struct run_state *run, uint64_t since)
{
    uint64_t length = run->end - since;
    return length >= (run->end - run->launch) / 2 || length >= 2 * HW_TICKS_PER_SECOND;
}

/* Any fair scheduler reaches a ready thread within a round. */
static bool has_missed_rounds(const struct run_state *run, const struct observed_thread *thread,
                              unsigned rounds)
{
    return run->decisions - thread->decisions_before >= (uint64_t)rounds * run->thread_count;
}

/* An idle thread is there for the times when nothing else wants the CPU, and a first frame
 * for a periodic task is only a leftover. */
static bool wants_to_run(const struct observer *observer, const struct observed_thread *thread)
{
    const struct symbol *entry = symbols_at(observer->subject.symbols, thread->entry);
    if (!is_passed_over(observer, thread) || thread->may_be_stopped ||
        (entry && strcasestr(entry->name, "idle"))) {
        return false;
    }
    for (unsigned i = 0; thread->runs.count == 0 && i < observer->run.task_count; i++) {
        if (observer->tasks[i].function == thread->entry) {
            return false;
        }
    }
    return true;
}

/* The thread that the poller most likely waits for, among those that it shuts out. */
static const struct observed_thread *shut_out_by(const struct observer *observer,
                                                 const struct observed_thread *poller)
{
    const struct observed_sync *sync = poller->wait.sync;
    const struct observed_thread *found = NULL;
    for (unsigned i = 1; sync && observer->layout.by_priority && i < observer->run.thread_count;
         i++) {
        const struct observed_thread *thread = &observer->threads[i];
        if (thread->priority > poller->priority && has_missed_rounds(&observer->run, thread, 1) &&
            wants_to_run(observer, thread) &&
            (!found || sync->holder == thread || sync->given_by[i])) {
            found = thread;
        }
    }
    return found;
}

void starvation_keeps_polling(struct findings *findings, const struct observed_thread *poller)
{
    const struct observer *observer = findings->observer;
    const struct observed_sync *sync = poller->wait.sync;
    const struct observed_thread *victim = shut_out_by(observer, poller);
    if (!victim || findings_get(findings, KIND_PRIORITY_SPIN, sync->address)) {
        return;
    }
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_PRIORITY_SPIN, false, sync->address, poller,
                                                   .blames_caller = true, .has_time = true,
                                                   .time = poller->wait.since});
    if (!finding) {
        return;
    }
    char *semaphore = observer_sync_name(observer, sync);
    char *name = observer_thread_name(observer, victim);
    finding->message = string_format(
        "%s (priority %u) spins on %s, so the priority scheduler never runs %s (priority %u)",
        finding->context, poller->priority, semaphore, name, victim->priority);
    free(semaphore);
    free(name);
}

/* The board survives such a spin only if an interrupt, or a thread that it lets run, can end it. */
static bool spins_for_good(struct findings *findings, const struct observed_thread *poller)
{
    const struct observer *observer = findings->observer;
    struct signallers signallers = signallers_of(findings, poller);
    bool may_end = signallers.handlers ||
                   (!signallers.is_complete && !poller->wait.sync->holder &&
                    poller->wait.sync->signals == 0 && deadlock_input_may_come(findings));
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        const struct observed_thread *thread = &observer->threads[i];
        may_end |= signallers.threads[i] && thread != poller && !poller->wait.sync->holder &&
                   thread->priority <= poller->priority;
    }
    return !may_end && observer_semaphore_value(observer, poller->poll.address) <= 0;
}

static void judge_spin(struct findings *findings, const struct observed_thread *poller)
{
    const struct observer *observer = findings->observer;
    if (!shut_out_by(observer, poller)) {
        return;
    }
    if (has_lasted(&observer->run, poller->wait.since)) {
        starvation_keeps_polling(findings, poller);
    }
    struct finding *finding =
        findings_get(findings, KIND_PRIORITY_SPIN, poller->wait.sync->address);
    if (!finding) {
        return;
    }
    finding->is_error |= spins_for_good(findings, poller);
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        findings->explained[i] |= observer->threads[i].priority > poller->priority;
    }
}

static bool is_starved(const struct findings *findings, const struct observed_thread *thread)
{
    const struct observer *observer = findings->observer;
    const struct run_state *run = &observer->run;
    if (!has_lasted(run, thread->state_since) || !wants_to_run(observer, thread)) {
        return false;
    }
    bool is_long = run->end - thread->state_since >= MIN_UNSCHEDULED_TICKS;
    if (observer->layout.by_priority && thread->priority > run->thread->priority) {
        return is_long || has_missed_rounds(run, thread, 2);
    }
    /* A fixed table may give a thread its turn only after many of the others'. */
    bool has_slices = board_exception_armed(findings->subject->cpu->board, HW_SYSTICK);
    return has_slices ? has_missed_rounds(run, thread, 2) : is_long;
}

static const struct observed_thread *busiest(const struct observer *observer,
                                             const struct observed_thread *except)
{
    const struct observed_thread *found = NULL;
    for (unsigned i = 0; i < observer->run.thread_count; i++) {
        const struct observed_thread *thread = &observer->threads[i];
        if (thread != except && (!found || thread_cpu_time(thread) > thread_cpu_time(found))) {
            found = thread;
        }
    }
    return found;
}

static struct finding *add_starved(struct findings *findings, const struct observed_thread *thread)
{
    return findings_add(findings,
                        (struct occurrence){KIND_STARVATION, false,
                                            observer_thread_index(findings->observer, thread),
                                            thread, .blames_caller = true, .has_time = true,
                                            .time = thread->state_since});
}

static void report_passed_over(struct findings *findings, const struct observed_thread *thread)
{
    const struct observer *observer = findings->observer;
    struct finding *finding = add_starved(findings, thread);
    if (finding) {
        char *hog = observer_thread_name(observer, busiest(observer, thread));
        finding->message = string_format(
            "%s has been ready for %s without running; %s has had the most CPU time",
            finding->context, phrase_ticks(observer->run.end - thread->state_since).text, hog);
        free(hog);
    }
}

static void report_leaked_mutex(struct findings *findings, const struct observed_thread *thread)
{
    const struct observed_sync *mutex = thread->wait.sync;
    struct finding *finding = add_starved(findings, thread);
    if (finding) {
        char *name = observer_sync_name(findings->observer, mutex);
        char *holder = observer_thread_name(findings->observer, mutex->holder);
        finding->message =
            string_format("%s waits for %s, which %s has acquired %u times more than released",
                          finding->context, name, holder, mutex->holds);
        finding->cause = "Usually a path leaves a function without releasing the mutex.";
        free(name);
        free(holder);
    }
}

static void report_no_launch(struct findings *findings)
{
    struct finding *finding = findings_add(findings, (struct occurrence){.kind = KIND_STARVATION});
    finding->pc = finding->stack[0] = symbols_find(findings->subject->symbols, "main")->address;
    finding->depth = 1;
    finding->message = string_copy("main has returned, and the threads that it added never ran");
    finding->cause = "Threads start only when main calls OS_Launch.";
}

void starvation_finish(struct findings *findings)
{
    const struct observer *observer = findings->observer;
    if (observer->layout.is_ours && observer->run.has_added_thread && observer->run.main_returned &&
        !observer->run.launched) {
        report_no_launch(findings);
    }
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        const struct observed_thread *thread = &observer->threads[i];
        if (thread->wait.sync && thread->poll.active) {
            judge_spin(findings, thread);
        }
    }
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        const struct observed_thread *thread = &observer->threads[i];
        const struct observed_sync *sync = thread->wait.sync;
        if (findings->explained[i]) {
            continue;
        }
        if (is_starved(findings, thread)) {
            report_passed_over(findings, thread);
        } else if (sync && sync->holder && sync->holder != thread && sync->holds >= LEAKED_HOLDS) {
            report_leaked_mutex(findings, thread);
        }
    }
}
