/* Priority inversion: a thread waits for a lock whose holder is kept off the CPU by a third, which
 * is less urgent than the one that waits. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/internal.h"

/* Less delay than this is not worth a warning. */
#define MIN_INVERSION_TICKS (100ULL * HW_TICKS_PER_US)

static uint64_t time_ready(const struct findings *findings, const struct observed_thread *thread,
                           uint64_t now)
{
    /* The observation adds the last stretch itself at the end of the run. */
    bool is_open =
        findings->observation->run.end == 0 && is_passed_over(findings->observation, thread);
    return thread->in_state[THREAD_READY] + (is_open ? now - thread->state_since : 0);
}

/* The CPU time of threads between the two in priority, and the last of them to have run. */
static uint64_t bystander_time(const struct observation *observation,
                               const struct observed_thread *waiter,
                               const struct observed_thread *holder,
                               const struct observed_thread **latest)
{
    uint64_t sum = 0;
    *latest = NULL;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (!thread->is_idle && waiter->rank < thread->rank && thread->rank < holder->rank) {
            sum += thread_cpu_time(thread);
            *latest = !*latest || thread->runs.last > (*latest)->runs.last ? thread : *latest;
        }
    }
    return sum;
}

/* A thread that has taken the lock can be preempted before its wait returns. */
static const struct observed_thread *holder_of(const struct observation *observation,
                                               const struct observed_sync *lock)
{
    for (unsigned i = 1; !lock->holder && i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->wait.sync == lock && !thread->wait.contended) {
            return thread;
        }
    }
    return lock->holder;
}

static void on_blocked(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    const struct observed_thread *thread = event->thread;
    if (!event->sync) {
        return;
    }
    const struct observation *observation = findings->observation;
    struct inversion *inversion =
        &findings->inversions[observation_thread_index(observation, thread)];
    const struct observed_thread *holder = holder_of(observation, thread->wait.sync);
    const struct observed_thread *latest;
    inversion->holder = NULL;
    if (observation->kernel.by_priority && holder && holder->rank > thread->rank) {
        *inversion = (struct inversion){holder, time_ready(findings, holder, event->time),
                                        bystander_time(observation, thread, holder, &latest)};
    }
}

/* Waiting out the holder's critical section is the price of a lock. It is an inversion when a good
 * part of the wait went to threads that have nothing to do with the lock. */
static void judge_wait(struct findings *findings, const struct observed_thread *thread,
                       uint64_t now)
{
    const struct observation *observation = findings->observation;
    const struct inversion *began =
        &findings->inversions[observation_thread_index(observation, thread)];
    const struct observed_sync *lock = thread->wait.sync;
    if (!began->holder || !lock->is_lock) {
        return;
    }
    const struct observed_thread *bystander;
    uint64_t delay =
        bystander_time(observation, thread, began->holder, &bystander) - began->bystander_cpu;
    uint64_t kept_off = time_ready(findings, began->holder, now) - began->holder_ready;
    delay = delay < kept_off ? delay : kept_off;
    if (!bystander || delay < MIN_INVERSION_TICKS || delay < (now - thread->wait.since) / 4) {
        return;
    }
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_PRIORITY_INVERSION, false, lock->address,
                                                   thread, .blames_caller = true, .has_time = true,
                                                   .time = thread->wait.since});
    if (!finding) {
        return;
    }
    char *names[] = {observation_sync_name(observation, lock),
                     observation_thread_name(observation, began->holder),
                     observation_thread_name(observation, bystander)};
    finding->message = string_format(
        "%s (priority %u) waited %s for %s, held by %s (priority %u), "
        "while %s (priority %u) ran for %s",
        finding->context, thread->priority, phrase_ticks(now - thread->wait.since).text, names[0],
        names[1], began->holder->priority, names[2], bystander->priority, phrase_ticks(delay).text);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        free(names[i]);
    }
}

static void on_wait_ended(void *context, const struct kernel_event *event)
{
    if (event->thread->wait.contended) {
        judge_wait(context, event->thread, event->time);
    }
}

void inversion_start(struct findings *findings)
{
    struct observation *observation = findings->observation;
    memset(findings->inversions, 0, sizeof findings->inversions);
    observation_listen(observation, KERNEL_BLOCKED, on_blocked, findings);
    observation_listen(observation, KERNEL_ACQUIRED, on_wait_ended, findings);
    observation_listen(observation, KERNEL_GAVE_UP, on_wait_ended, findings);
}

void inversion_finish(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->wait.sync && thread->wait.contended && !findings->explained[i]) {
            judge_wait(findings, thread, observation->run.end);
        }
    }
}
