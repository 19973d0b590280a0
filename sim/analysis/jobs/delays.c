/* Where the time of each current job goes. Every stretch from its release on is booked to one
 * cause, so the causes add up to its response time. */
#include <stdlib.h>

#include "sim/analysis/jobs/internal.h"
#include "sim/analysis/observer/units.h"

void delays_add(struct job_stream *stream, enum delay_cause cause, const void *subject,
                uint64_t ticks)
{
    for (size_t i = 0; i < stream->delays.count; i++) {
        struct job_delay *delay = &stream->delays.items[i];
        if (delay->cause == cause && delay->subject == subject) {
            delay->ticks += ticks;
            return;
        }
    }
    *ARRAY_PUSH(&stream->delays) = (struct job_delay){cause, subject, ticks};
}

static struct job_delay cause_of(const struct jobs *jobs, const struct job_stream *stream)
{
    const struct observation *observation = jobs->observation;
    const struct run_state *run = &observation->run;
    if (stream->has_started && stream->state == THREAD_WAITING) {
        return (struct job_delay){.cause = DELAY_BLOCKED, .subject = stream->awaited};
    }
    if (stream->has_started && stream->state == THREAD_SLEEPING) {
        return (struct job_delay){.cause = DELAY_ASLEEP};
    }
    if (run->frame) {
        return run->use == USE_KERNEL
                   ? (struct job_delay){.cause = DELAY_KERNEL}
                   : (struct job_delay){.cause = DELAY_HANDLER,
                                        .subject = &run->exceptions[run->frame->exception]};
    }
    if (run->thread == stream->thread && stream->state == THREAD_READY) {
        return (struct job_delay){.cause = DELAY_WORK};
    }
    if (!run->launched || run->use == USE_KERNEL) {
        return (struct job_delay){.cause = DELAY_KERNEL};
    }
    bool is_owed_the_cpu =
        stream->state != THREAD_READY ||
        (observation->kernel.by_priority && thread_outranks(stream->thread, run->thread));
    if (jobs->is_masked && is_owed_the_cpu) {
        return (struct job_delay){.cause = DELAY_MASKED, .subject = run->thread};
    }
    if (stream->state != THREAD_READY) {
        return (struct job_delay){.cause = stream->asked ? DELAY_UNWOKEN : DELAY_KERNEL};
    }
    return (struct job_delay){.cause = run->thread->is_idle ? DELAY_KERNEL : DELAY_PREEMPTED,
                              .subject = run->thread->is_idle ? NULL : run->thread};
}

void delays_book(struct jobs *jobs, uint64_t time)
{
    EACH_STREAM(jobs, stream)
    {
        uint64_t release = stream_release(stream);
        uint64_t from = release > jobs->since ? release : jobs->since;
        if (from < time) {
            struct job_delay delay =
                stream->thread ? cause_of(jobs, stream) : (struct job_delay){.cause = DELAY_KERNEL};
            delays_add(stream, delay.cause, delay.subject, time - from);
            if (delay.cause == DELAY_WORK && !stream->has_started) {
                stream->has_started = true;
                stream->start = from;
            }
        }
        if (stream->thread) {
            stream->state = stream->thread->state;
            stream->awaited = stream->thread->wait.sync;
        }
    }
    jobs->since = time > jobs->since ? time : jobs->since;
}

static void on_change(void *context, const struct kernel_event *event)
{
    delays_book(context, event->time);
}

static void on_mask(void *context, const struct hw_event *event)
{
    struct jobs *jobs = context;
    delays_book(jobs, event->time);
    jobs->is_masked = event->value;
}

void delays_follow(struct jobs *jobs)
{
    static const enum kernel_event_kind changes[] = {
        KERNEL_CPU_USED, KERNEL_READY, KERNEL_BLOCKED, KERNEL_SPINS, KERNEL_SLEEPS, KERNEL_STOPPED};
    if (jobs->is_following) {
        return;
    }
    jobs->is_following = true;
    jobs->is_masked = jobs->observation->run.masking.masked;
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        observation_listen(jobs->observation, changes[i], on_change, jobs);
    }
    board_listen(jobs->observation->subject.cpu->board, HW_MASK, on_mask, jobs);
}

static char *spell_cause(const struct observation *observation, const struct job_delay *delay)
{
    static const char *const words[] = {
        [DELAY_WORK] = "its own work",       [DELAY_EARLIER_JOBS] = "behind its earlier jobs",
        [DELAY_PREEMPTED] = "preempted by ", [DELAY_HANDLER] = "in the handler of ",
        [DELAY_BLOCKED] = "blocked on ",     [DELAY_MASKED] = "with interrupts masked by ",
        [DELAY_ASLEEP] = "asleep",           [DELAY_UNWOKEN] = "before it was woken",
        [DELAY_KERNEL] = "in the kernel",
    };
    char *name = NULL;
    if (delay->cause == DELAY_PREEMPTED || delay->cause == DELAY_MASKED) {
        name = observation_thread_name(observation, delay->subject);
    } else if (delay->cause == DELAY_BLOCKED) {
        name = delay->subject ? observation_sync_name(observation, delay->subject)
                              : string_copy("something");
    } else if (delay->cause == DELAY_HANDLER) {
        const struct observed_exception *exception = delay->subject;
        name =
            string_copy(board_exception_name((unsigned)(exception - observation->run.exceptions)));
    }
    char *spelling = string_format("%s %s%s", phrase_ticks(delay->ticks).text, words[delay->cause],
                                   name ? name : "");
    free(name);
    return spelling;
}

static int own_work_and_then_longest(const void *a, const void *b)
{
    const struct job_delay *first = a;
    const struct job_delay *second = b;
    if ((first->cause == DELAY_WORK) != (second->cause == DELAY_WORK)) {
        return first->cause == DELAY_WORK ? -1 : 1;
    }
    return (first->ticks < second->ticks) - (first->ticks > second->ticks);
}

char *jobs_explain(const struct jobs *jobs, const struct job *job)
{
    struct text text = {0};
    EACH_STREAM(jobs, stream)
    {
        if (stream->thread != job->thread || stream_release(stream) != job->release ||
            stream->delays.count == 0) {
            continue;
        }
        qsort(stream->delays.items, stream->delays.count, sizeof *stream->delays.items,
              own_work_and_then_longest);
        for (size_t i = 0; i < stream->delays.count && stream->delays.items[i].ticks > 0; i++) {
            char *cause = spell_cause(jobs->observation, &stream->delays.items[i]);
            text_printf(&text, "%s%s", text.length ? ", " : "", cause);
            free(cause);
        }
    }
    return text.bytes ? text.bytes : string_copy("");
}
