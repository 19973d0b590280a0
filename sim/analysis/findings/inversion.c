/* Priority inversion: a thread waits for a lock whose holder is kept off the CPU by a third, which
 * is less urgent than the one that waits. */
#include <stdlib.h>

#include "sim/analysis/findings/internal.h"

/* Less delay than this is not worth a warning. */
#define MIN_INVERSION_TICKS (100ULL * HW_TICKS_PER_US)

static uint64_t now(const struct findings *findings)
{
    return board_time(findings->subject->cpu->board);
}

static uint64_t time_ready(const struct findings *findings, const struct observed_thread *thread)
{
    /* The observer adds the last stretch itself at the end of the run. */
    bool is_open = findings->observer->run.end == 0 && is_passed_over(findings->observer, thread);
    return thread->in_state[THREAD_READY] + (is_open ? now(findings) - thread->state_since : 0);
}

/* The CPU time of threads between the two in priority, and the last of them to have run. */
static uint64_t bystander_time(const struct observer *observer,
                               const struct observed_thread *waiter,
                               const struct observed_thread *holder,
                               const struct observed_thread **latest)
{
    uint64_t sum = 0;
    *latest = NULL;
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        const struct observed_thread *thread = &observer->threads[i];
        if (!thread->is_idle && waiter->priority < thread->priority &&
            thread->priority < holder->priority) {
            sum += thread_cpu_time(thread);
            *latest = !*latest || thread->runs.last > (*latest)->runs.last ? thread : *latest;
        }
    }
    return sum;
}

void inversion_wait_began(struct findings *findings, const struct observed_thread *thread)
{
    const struct observer *observer = findings->observer;
    struct inversion *inversion = &findings->inversions[observer_thread_index(observer, thread)];
    const struct observed_thread *holder = thread->wait.sync->holder;
    const struct observed_thread *latest;
    inversion->holder = NULL;
    if (observer->layout.by_priority && holder && holder->priority > thread->priority) {
        *inversion = (struct inversion){holder, time_ready(findings, holder),
                                        bystander_time(observer, thread, holder, &latest)};
    }
}

/* Waiting out the holder's critical section is the price of a lock. It is an inversion when a good
 * part of the wait went to threads that have nothing to do with the lock. */
void inversion_wait_ended(struct findings *findings, const struct observed_thread *thread)
{
    const struct observer *observer = findings->observer;
    const struct inversion *began = &findings->inversions[observer_thread_index(observer, thread)];
    const struct observed_sync *lock = thread->wait.sync;
    if (!began->holder || !lock->is_lock) {
        return;
    }
    const struct observed_thread *bystander;
    uint64_t delay =
        bystander_time(observer, thread, began->holder, &bystander) - began->bystander_cpu;
    uint64_t kept_off = time_ready(findings, began->holder) - began->holder_ready;
    delay = delay < kept_off ? delay : kept_off;
    if (!bystander || delay < MIN_INVERSION_TICKS ||
        delay < (now(findings) - thread->wait.since) / 4) {
        return;
    }
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_PRIORITY_INVERSION, false, lock->address,
                                                   thread, .blames_caller = true, .has_time = true,
                                                   .time = thread->wait.since});
    if (!finding) {
        return;
    }
    char *names[] = {observer_sync_name(observer, lock),
                     observer_thread_name(observer, began->holder),
                     observer_thread_name(observer, bystander)};
    finding->message = string_format("%s (priority %u) waited %s for %s, held by %s (priority %u), "
                                     "while %s (priority %u) ran for %s",
                                     finding->context, thread->priority,
                                     phrase_ticks(now(findings) - thread->wait.since).text,
                                     names[0], names[1], began->holder->priority, names[2],
                                     bystander->priority, phrase_ticks(delay).text);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        free(names[i]);
    }
}

void inversion_finish(struct findings *findings)
{
    const struct observer *observer = findings->observer;
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        const struct observed_thread *thread = &observer->threads[i];
        if (thread->wait.sync && thread->wait.contended && !findings->explained[i]) {
            inversion_wait_ended(findings, thread);
        }
    }
}
