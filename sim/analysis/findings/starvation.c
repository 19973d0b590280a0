/* Threads that could run and do not: passed over for good, shut out by a spinning thread of higher
 * priority, or kept from a mutex that is never let go. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/actors.h"
#include "sim/analysis/findings/future.h"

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

/* Lab 4's steps end their list of threads with one that only counts, to show that it never runs. */
static bool is_dummy(struct findings *findings, const struct observed_thread *thread)
{
    const struct observation *observation = findings->observation;
    unsigned count = observation->kernel.description->dummy_thread;
    unsigned more_urgent = 0;
    for (unsigned i = 1; count > 0 && i < observation->run.thread_count; i++) {
        more_urgent += thread_outranks(&observation->threads[i], thread);
    }
    return more_urgent + 1 == count && observation->run.thread_count == count + 1 &&
           actors_has_no_job(findings, thread);
}

/* A first frame for a periodic task is only a leftover. */
static bool wants_to_run(struct findings *findings, const struct observed_thread *thread)
{
    const struct observation *observation = findings->observation;
    if (!is_passed_over(observation, thread) || actors_only_idles(findings, thread) ||
        is_dummy(findings, thread)) {
        return false;
    }
    for (unsigned i = 0; thread->runs.count == 0 && i < observation->run.task_count; i++) {
        if (observation->tasks[i].function == thread->entry) {
            return false;
        }
    }
    return true;
}

/* The thread that the poller most likely waits for, among those that it shuts out. */
static const struct observed_thread *shut_out_by(struct findings *findings,
                                                 const struct observed_thread *poller)
{
    const struct observation *observation = findings->observation;
    const struct observed_sync *sync = poller->wait.sync;
    const struct observed_thread *found = NULL;
    for (unsigned i = 1;
         sync && observation->kernel.by_priority && i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->rank > poller->rank && has_missed_rounds(&observation->run, thread, 1) &&
            wants_to_run(findings, thread) &&
            (!found || sync->holder == thread || sync->given_by[i])) {
            found = thread;
        }
    }
    return found;
}

static void report_spin(struct findings *findings, const struct observed_thread *poller)
{
    const struct observation *observation = findings->observation;
    const struct observed_sync *sync = poller->wait.sync;
    const struct observed_thread *victim = shut_out_by(findings, poller);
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
    char *semaphore = observation_sync_name(observation, sync);
    char *name = observation_thread_name(observation, victim);
    finding->message = string_format(
        "%s (priority %u) spins on %s, so the priority scheduler never runs %s (priority %u)",
        finding->context, poller->priority, semaphore, name, victim->priority);
    free(semaphore);
    free(name);
}

/* The board survives such a spin only if an interrupt, or a thread that it lets run, can end it. */
static bool spins_for_good(struct findings *findings, const struct observed_thread *poller)
{
    const struct observation *observation = findings->observation;
    struct actors signallers = actors_that_signal(findings, poller);
    bool may_end = signallers.handlers ||
                   (!signallers.is_complete && !poller->wait.sync->holder &&
                    poller->wait.sync->signals == 0 && deadlock_input_may_come(findings));
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        may_end |= signallers.threads[i] && thread != poller && !poller->wait.sync->holder &&
                   thread->rank <= poller->rank;
    }
    return !may_end && observation_semaphore_value(observation, poller->awaited_word) <= 0;
}

static void judge_spin(struct findings *findings, const struct observed_thread *poller)
{
    const struct observation *observation = findings->observation;
    if (!shut_out_by(findings, poller)) {
        return;
    }
    if (has_lasted(&observation->run, poller->wait.since)) {
        report_spin(findings, poller);
    }
    struct finding *finding =
        findings_get(findings, KIND_PRIORITY_SPIN, poller->wait.sync->address);
    if (!finding) {
        return;
    }
    finding->is_error |= spins_for_good(findings, poller);
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        findings->explained[i] |= observation->threads[i].rank > poller->rank;
    }
}

static bool is_starved(struct findings *findings, const struct observed_thread *thread)
{
    const struct observation *observation = findings->observation;
    const struct run_state *run = &observation->run;
    if (!has_lasted(run, thread->state_since) || !wants_to_run(findings, thread)) {
        return false;
    }
    bool is_long = run->end - thread->state_since >= MIN_UNSCHEDULED_TICKS;
    if (observation->kernel.by_priority && thread->rank > run->thread->rank) {
        return is_long || has_missed_rounds(run, thread, 2);
    }
    /* A fixed table may give a thread its turn only after many of the others'. */
    bool has_slices = board_exception_armed(findings->subject->cpu->board, HW_SYSTICK);
    const struct recurrence *ticks = &run->exceptions[HW_SYSTICK].interrupt.starts;
    bool never_switched = run->switches.count == 0 && ticks->count > 2 * run->thread_count &&
                          thread_cpu_time(run->thread) > (run->end - run->launch) / 2;
    return has_slices && !never_switched ? has_missed_rounds(run, thread, 2) : is_long;
}

static const struct observed_thread *busiest(const struct observation *observation,
                                             const struct observed_thread *except)
{
    const struct observed_thread *found = NULL;
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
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
                                            observation_thread_index(findings->observation, thread),
                                            thread, .blames_caller = true, .has_time = true,
                                            .time = thread->state_since});
}

static void report_passed_over(struct findings *findings, const struct observed_thread *thread)
{
    const struct observation *observation = findings->observation;
    struct finding *finding = add_starved(findings, thread);
    if (finding) {
        char *hog = observation_thread_name(observation, busiest(observation, thread));
        finding->message = string_format(
            "%s has been ready for %s without running; %s has had the most CPU time",
            finding->context, phrase_ticks(observation->run.end - thread->state_since).text, hog);
        if (thread_outranks(thread, busiest(observation, thread)) &&
            thread_outranks(thread, observation->run.thread)) {
            finding->cause =
                "It is the more urgent, so the scheduler compares priorities the wrong "
                "way, or the thread is missing from its list.";
        }
        free(hog);
    }
}

/* A holder may well keep a lock while it waits for input, or for a long job. */
static bool is_locked_out(struct findings *findings, const struct observed_thread *thread)
{
    const struct observation *observation = findings->observation;
    const struct observed_wait *wait = &thread->wait;
    bool only_it[MAX_THREADS] = {0};
    only_it[observation_thread_index(observation, thread)] = true;
    const struct observed_sync *holder_awaits = wait->sync->holder->wait.sync;
    return thread->state == THREAD_WAITING && !wait->has_timeout &&
           (!holder_awaits || holder_awaits->kind == SYNC_SUSPENSION) &&
           wait->sync->signals == wait->signals_before &&
           has_lasted(&observation->run, wait->since) &&
           !findings->explained[observation_thread_index(observation, wait->sync->holder)] &&
           !is_starved(findings, wait->sync->holder) && !findings->subject->has_moved_interrupts &&
           !findings_input_is_enabled(findings) && !future_runs_any(findings, only_it);
}

static void report_kept_lock(struct findings *findings, const struct observed_thread *thread)
{
    const struct observed_sync *lock = thread->wait.sync;
    struct finding *finding = add_starved(findings, thread);
    if (!finding) {
        return;
    }
    char *name = observation_sync_name(findings->observation, lock);
    char *holder = observation_thread_name(findings->observation, lock->holder);
    char *place = findings_thread_place(findings, lock->holder);
    finding->message =
        lock->holds >= LEAKED_HOLDS
            ? string_format("%s waits for %s, which %s has acquired %u times more than released",
                            finding->context, name, holder, lock->holds)
            : string_format("%s waits for %s, which %s never lets go; that is now at %s",
                            finding->context, name, holder, place);
    finding->cause = "Usually a path leaves a function without releasing the mutex.";
    free(name);
    free(holder);
    free(place);
}

static void check_late_launch(struct findings *findings)
{
    static const bool nobody[MAX_THREADS];
    if (!findings->observation->run.has_added_thread || findings->subject->has_moved_interrupts ||
        findings_input_is_enabled(findings) || future_runs_any(findings, nobody)) {
        observation_unchecked(findings->observation,
                              "The run ended before the launch, so no thread was checked; try "
                              "a longer --duration.");
        return;
    }
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_NO_PROGRESS, !actors_main_can_launch(findings),
                                      .thread = findings->observation->threads});
    finding->message = string_copy(
        "main does not get as far as the launch, so the threads that it added never run");
    finding->cause = "Threads start only when main launches the kernel; an endless loop belongs in "
                     "a thread.";
}

static void report_no_launch(struct findings *findings)
{
    if (!findings->observation->run.main_returned) {
        if (!findings->explained[0] && findings->counts[KIND_MASKED_FOREVER] == 0) {
            check_late_launch(findings);
        }
        return;
    }
    struct finding *finding = findings_add(findings, (struct occurrence){.kind = KIND_STARVATION});
    finding->pc = finding->stack[0] = symbols_find(findings->subject->symbols, "main")->address;
    finding->depth = 1;
    finding->message = string_copy("main has returned, and the threads that it added never ran");
    finding->cause = "Threads start only when main calls OS_Launch.";
}

static void on_keeps_polling(void *context, const struct kernel_event *event)
{
    report_spin(context, event->thread);
}

void starvation_start(struct findings *findings)
{
    observation_listen(findings->observation, KERNEL_KEEPS_POLLING, on_keeps_polling, findings);
}

void starvation_finish(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    if (stuck_awaits_launch(findings)) {
        report_no_launch(findings);
        return;
    }
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->wait.sync && thread->is_spinning) {
            judge_spin(findings, thread);
        }
    }
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        const struct observed_sync *sync = thread->wait.sync;
        if (findings->explained[i]) {
            continue;
        }
        if (is_starved(findings, thread)) {
            if (!contracts_blame_ring(findings, thread)) {
                report_passed_over(findings, thread);
            }
        } else if (sync && sync->holder && sync->holder != thread &&
                   (sync->holds >= LEAKED_HOLDS || is_locked_out(findings, thread))) {
            report_kept_lock(findings, thread);
        }
    }
}
