/* Deadlock: a set of waiting threads, each of which only others in the set could release.
 *
 * For a lock, that other is its holder; for a plain semaphore, whoever could signal it. A thread
 * that waits for input, or for a signal that nobody ever meant to give, belongs to no such set. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/actors.h"
#include "sim/analysis/findings/contracts.h"

#define MAX_TOLD_THREADS    6U
#define MAX_TOLD_SIGNALLERS 2U

bool deadlock_input_may_come(const struct findings *findings)
{
    const struct observation *observation = findings->observation;
    for (unsigned i = HW_IRQ0; i < HW_EXCEPTION_COUNT; i++) {
        if (!observation->kernel.is_kernel_timer[i] &&
            board_exception_enabled(findings->subject->cpu->board, i)) {
            return true;
        }
    }
    return observation->run.task_count > 0;
}

static bool is_stuck(const struct observation *observation, const struct observed_thread *thread)
{
    const struct observed_sync *sync = thread->wait.sync;
    if (thread->state != THREAD_WAITING || !sync || thread->wait.has_timeout) {
        return false;
    }
    if (thread->is_spinning) {
        return observation_semaphore_value(observation, thread->awaited_word) <= 0;
    }
    return thread->is_blocked || sync->signals == thread->wait.signals_before;
}

static bool is_frozen(const struct findings *findings)
{
    const struct observation *observation = findings->observation;
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->state != THREAD_ABSENT && !thread->is_idle && !is_stuck(observation, thread)) {
            return false;
        }
    }
    return !deadlock_input_may_come(findings);
}

/* Where the source leaves room for others, the run's word counts once nothing can run any more. */
static bool only_the_set_could_signal(const struct observation *observation,
                                      const struct observed_sync *sync,
                                      const struct actors *signallers, const bool *in_set,
                                      bool frozen)
{
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        bool has_ended = sync->is_lock && observation->threads[i].state == THREAD_ABSENT;
        if (signallers->threads[i] && !in_set[i] && !has_ended) {
            return false;
        }
    }
    return signallers->has_any && (signallers->is_complete || frozen);
}

static struct actors signallers_of(struct findings *findings, const struct observed_thread *waiter)
{
    return findings->observation->reader ? actors_that_hold_handle(findings, waiter)
                                         : actors_that_signal(findings, waiter);
}

static bool may_be_aborted(struct findings *findings, const struct observed_thread *thread,
                           const bool *in_set, bool frozen)
{
    const struct observation *observation = findings->observation;
    struct actors aborters = actors_that_abort(findings, thread);
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        if (aborters.threads[i] && !in_set[i] && observation->threads[i].state != THREAD_ABSENT) {
            return true;
        }
    }
    return !aborters.is_complete && !frozen;
}

static bool belongs(struct findings *findings, const struct observed_thread *thread,
                    const bool *in_set, bool frozen)
{
    const struct observation *observation = findings->observation;
    const struct observed_sync *sync = thread->wait.sync;
    const struct observed_thread *holder = sync->is_lock ? sync->holder : NULL;
    bool holder_is_stuck = holder && in_set[observation_thread_index(observation, holder)];
    if (!observation->run.launched) { /* main is alone */
        return frozen && !board_exception_armed(findings->subject->cpu->board, HW_SYSTICK);
    }
    if (observation->reader && may_be_aborted(findings, thread, in_set, frozen)) {
        return false;
    }
    if (sync->kind == SYNC_MUTEX) {
        return holder && !sync->given_by_handler && (holder != thread || observation->reader) &&
               (holder_is_stuck || holder->state == THREAD_ABSENT);
    }
    if (sync->given_by_handler || (holder && !holder_is_stuck && holder->state != THREAD_ABSENT)) {
        return false;
    }
    struct actors signallers = signallers_of(findings, thread);
    if (signallers.handlers) {
        return false;
    }
    /* One that takes it twice, and has never given it back, may be asking somebody else for more.
     */
    bool is_used_as_lock = holder != thread || sync->signals > 0;
    return (holder_is_stuck && is_used_as_lock) ||
           only_the_set_could_signal(observation, sync, &signallers, in_set, frozen);
}

static void tell_signaller(struct findings *findings, const struct observed_thread *thread,
                           struct text *story)
{
    const struct observation *observation = findings->observation;
    struct actors signallers = signallers_of(findings, thread);
    const char *separator = ", which only ";
    unsigned told = 0;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        if (signallers.threads[i] && told++ < MAX_TOLD_SIGNALLERS) {
            char *name = observation_thread_name(observation, &observation->threads[i]);
            text_printf(story, "%s%s", separator, name);
            separator = " or ";
            free(name);
        }
    }
    text_append(story,
                told > MAX_TOLD_SIGNALLERS ? " or their like could signal" : " could signal");
}

static void tell(struct findings *findings, const struct observed_thread *thread,
                 struct text *story)
{
    const struct observed_sync *sync = thread->wait.sync;
    char *name = observation_thread_name(findings->observation, thread);
    char *object = observation_sync_name(findings->observation, sync);
    char *place = findings_thread_place(findings, thread);
    text_printf(story, "%s%s waits at %s for %s", story->length > 0 ? "; " : "", name, place,
                object);
    if (!findings->observation->run.launched) {
        text_append(story, ", and no thread or interrupt is there to signal it");
    } else if (sync->is_lock && sync->holder == thread) {
        text_append(story, ", which it holds itself");
    } else if (sync->is_lock && sync->holder) {
        char *holder = observation_thread_name(findings->observation, sync->holder);
        text_printf(story, ", which %s %s", holder,
                    sync->holder->state == THREAD_ABSENT ? "held when it ended" : "holds");
        free(holder);
    } else {
        tell_signaller(findings, thread, story);
    }
    free(name);
    free(object);
    free(place);
}

static void report(struct findings *findings, const bool *in_set)
{
    const struct observation *observation = findings->observation;
    const struct observed_thread *last = NULL;
    bool is_certain = true;
    bool has_been_used = false;
    struct text story = {0};
    unsigned members = 0;
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (!in_set[i]) {
            continue;
        }
        findings->explained[i] = true;
        has_been_used |= thread->wait.sync->signals > 0 || thread->wait.sync->holder;
        is_certain &= !observation->kernel.is_guessed || thread->is_blocked || thread->is_spinning;
        last = !last || thread->wait.since > last->wait.since ? thread : last;
        if (++members <= MAX_TOLD_THREADS) {
            tell(findings, thread, &story);
        }
    }
    if (members > MAX_TOLD_THREADS) {
        text_printf(&story, "; and %u more", members - MAX_TOLD_THREADS);
    }
    /* A lab's early step starts a few threads, and may leave their semaphore at 0 on purpose. */
    bool may_be_meant = members == 1 && !has_been_used;
    const struct kernel_function *adder = findings->contracts ? findings->contracts->adder : NULL;
    is_certain &= !may_be_meant || !findings->subject->scenario->entry;
    if (may_be_meant && adder && adder->call.is_early_step) {
        text_free(&story);
    } else if (last) {
        findings_add(findings, (struct occurrence){KIND_DEADLOCK, is_certain, .thread = last,
                                                   .blames_caller = true, .has_time = true,
                                                   .time = last->wait.since})
            ->message = text_take(&story);
    }
}

void deadlock_finish(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    bool in_set[MAX_THREADS] = {0};
    bool changed = false;
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        in_set[i] = !findings->explained[i] && !observation->threads[i].is_service &&
                    is_stuck(observation, &observation->threads[i]);
        changed |= in_set[i];
    }
    bool frozen = changed && is_frozen(findings);
    while (changed) {
        changed = false;
        for (unsigned i = 0; i < observation->run.thread_count; i++) {
            if (in_set[i] && !belongs(findings, &observation->threads[i], in_set, frozen)) {
                in_set[i] = false;
                changed = true;
            }
        }
    }
    report(findings, in_set);
}
