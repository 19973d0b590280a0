/* The jobs of a scenario's `deadlines`, under any kernel.
 *
 * Between jobs a thread waits in one place, its home: the semaphore at which a release first finds
 * it, or else any sleep or wait that is not for a lock. A job ends when the thread comes back
 * there. A handler that has been seen to wake the thread releases it only on the runs in which it
 * does, so one that signals every tenth time makes one job in ten.
 *
 * The first release may come while the thread is still starting up, and waits for something else.
 * So its first wait at a semaphore that the source has signalled settles the home, and ends no job.
 */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/jobs/internal.h"

static bool has_name(char *name, const char *wanted)
{
    bool is_same = strcmp(name, wanted) == 0;
    free(name);
    return is_same;
}

static void release(struct jobs *jobs, struct job_stream *stream, uint64_t time, uint64_t now)
{
    const struct observed_thread *thread = stream->thread;
    stream->source_exists = true;
    if (stream->asked && thread && thread->state == THREAD_ABSENT && stream->ended > 0) {
        observation_unchecked(
            jobs->observation,
            "%s had ended when %s came again, so its deadline was no longer checked.",
            stream->asked->thread, stream->asked->released_by);
    }
    if (!thread || thread->state == THREAD_ABSENT) {
        return;
    }
    if (!stream->home && thread->wait.sync && !thread->wait.sync->is_lock) {
        stream->home = thread->wait.sync;
    }
    delays_book(jobs, now);
    if (stream_release(stream) == HW_NEVER) {
        delays_add(stream, DELAY_UNWOKEN, NULL, now - time);
    }
    *ARRAY_PUSH(&stream->releases) = time;
}

static bool is_source(const struct jobs *jobs, const struct job_stream *stream, unsigned exception)
{
    return stream->asked &&
           ((stream->source &&
             subject_handler(&jobs->observation->subject, exception) == stream->source) ||
            strcmp(board_exception_name(exception), stream->asked->released_by) == 0);
}

static bool runs_source(const struct jobs *jobs, const struct job_stream *stream)
{
    const struct observed_frame *frame = jobs->observation->run.frame;
    for (unsigned i = 0; frame && i < frame->task_count; i++) {
        if (stream->source && frame->tasks[i]->function == stream->source) {
            return true;
        }
    }
    return frame && is_source(jobs, stream, frame->exception);
}

/* The release counts from the interrupt's request, since its latency is part of the response. */
static void release_by_handler(struct jobs *jobs, struct job_stream *stream, uint64_t now)
{
    uint64_t requested = jobs->observation->run.frame->pended_at;
    size_t count = stream->releases.count;
    if (count == 0 || stream->releases.items[count - 1] != requested) {
        release(jobs, stream, requested, now);
    }
}

static void on_handler(void *context, const struct kernel_event *event)
{
    struct jobs *jobs = context;
    EACH_STREAM(jobs, stream)
    {
        bool starts = event->kind == KERNEL_ENTERED ? is_source(jobs, stream, event->value)
                                                    : event->value && stream->source &&
                                                          event->task->function == stream->source;
        if (starts && !stream->source_signals && jobs->observation->run.frame) {
            release_by_handler(jobs, stream, event->time);
        }
    }
}

static void wake_from_source(struct jobs *jobs, struct job_stream *stream, uint64_t now)
{
    if (!stream->source_signals && !stream->has_started) {
        stream->next = stream->releases.count = stream->delays.count = 0; /* those woke nobody */
    }
    stream->source_signals = true;
    release_by_handler(jobs, stream, now);
}

static bool has_signalled(const struct job_stream *stream, const struct observed_sync *sync)
{
    for (size_t i = 0; i < stream->signalled.count; i++) {
        if (stream->signalled.items[i] == sync->address) {
            return true;
        }
    }
    return false;
}

static void note_signal(struct job_stream *stream, const struct observed_sync *sync)
{
    if (stream->is_settled || sync->is_lock) {
        return;
    }
    if (stream->thread && stream->thread->wait.sync == sync) {
        stream->home = sync;
        stream->is_settled = true;
    } else if (!has_signalled(stream, sync)) {
        *ARRAY_PUSH(&stream->signalled) = sync->address;
    }
}

/* Whether the running handler is the one that the pin's latest edge requested. */
static bool answers_pin(const struct jobs *jobs, const struct job_stream *stream)
{
    const struct observed_frame *frame = jobs->observation->run.frame;
    size_t count = stream->releases.count;
    return frame && stream->asked && stream->asked->is_pin && count > 0 &&
           stream->releases.items[count - 1] == frame->pended_at;
}

static void on_signal(void *context, const struct kernel_event *event)
{
    struct jobs *jobs = context;
    EACH_STREAM(jobs, stream)
    {
        if (stream->asked && event->sync->address == stream->source) {
            note_signal(stream, event->sync);
            release(jobs, stream, event->time, event->time);
            stream->home = stream->home ? stream->home : event->sync;
        } else if (answers_pin(jobs, stream)) {
            note_signal(stream, event->sync);
        } else if (runs_source(jobs, stream)) {
            note_signal(stream, event->sync);
            if (event->sync == stream->home && stream->source_signals) {
                release(jobs, stream, jobs->observation->run.frame->pended_at, event->time);
            } else if (event->sync == stream->home) {
                wake_from_source(jobs, stream, event->time);
            }
        }
    }
}

static void on_pin(void *context, const struct hw_event *event)
{
    struct jobs *jobs = context;
    EACH_STREAM(jobs, stream)
    {
        const struct scenario_deadline *asked = stream->asked;
        if (asked && asked->is_pin && asked->pin == event->id &&
            (event->value ? asked->on_rise : asked->on_fall)) {
            release(jobs, stream, event->time, event->time);
        }
    }
}

static void on_ready(void *context, const struct kernel_event *event)
{
    struct jobs *jobs = context;
    EACH_STREAM(jobs, stream)
    {
        if (stream->asked && !stream->thread &&
            has_name(observation_thread_name(jobs->observation, event->thread),
                     stream->asked->thread)) {
            stream->thread = event->thread;
        }
        if (stream->thread == event->thread && !stream->home && runs_source(jobs, stream)) {
            wake_from_source(jobs, stream, event->time);
        }
    }
}

/* A kernel may keep its own names for semaphores that have no symbol. */
static void on_sync_added(void *context, const struct kernel_event *event)
{
    struct jobs *jobs = context;
    EACH_STREAM(jobs, stream)
    {
        if (stream->asked && has_name(observation_sync_name(jobs->observation, event->sync),
                                      stream->asked->released_by)) {
            stream->source = event->sync->address;
            stream->source_exists = true;
        }
    }
}

/* A wait that passes at once ends one job. If the thread really stops, it has also served the other
 * releases that came before it began: the bounces of a button, or signals to a binary semaphore. */
static void on_stop(void *context, const struct kernel_event *event)
{
    struct jobs *jobs = context;
    const struct observed_sync *sync = event->thread->wait.sync;
    EACH_STREAM(jobs, stream)
    {
        if (!stream->asked || stream->thread != event->thread) {
            continue;
        }
        delays_book(jobs, event->time);
        if (!stream->is_settled && event->kind == KERNEL_WAIT && sync &&
            has_signalled(stream, sync)) {
            stream->home = sync;
            stream->is_settled = true;
            continue;
        }
        bool is_home = event->kind == KERNEL_ENDED ||
                       (stream->home ? sync == stream->home : !sync || !sync->is_lock);
        bool ends_one = event->kind == KERNEL_WAIT || event->kind == KERNEL_ENDED || !sync;
        if (is_home && ends_one && stream->has_started) {
            stream_end_job(jobs, stream, event->time);
            stream->is_settled |= stream->home != NULL;
        }
        uint64_t served = stream->source_signals || (sync && sync->address == stream->source)
                              ? event->time
                              : stream->start;
        while (is_home && event->kind != KERNEL_WAIT && stream->ended > 0 &&
               stream_release(stream) < served) {
            stream_end_job(jobs, stream, event->time);
        }
    }
}

/* A binary semaphore keeps one signal of several. Those that it no longer holds are served by the
 * job that starts now, whose release is the earliest of them. */
static void on_acquired(void *context, const struct kernel_event *event)
{
    struct jobs *jobs = context;
    const struct observed_sync *sync = event->sync;
    EACH_STREAM(jobs, stream)
    {
        if (stream->thread != event->thread || !sync || sync != stream->home ||
            sync->kind != SYNC_SEMAPHORE ||
            !(stream->source_signals || sync->address == stream->source)) {
            continue;
        }
        int64_t held = jobs->observation->reader
                           ? (int64_t)sync->count
                           : observation_semaphore_value(jobs->observation, sync->address);
        size_t kept = 1 + (size_t)(held > 0 ? held : 0);
        if (stream->releases.count - stream->next > kept) {
            uint64_t earliest = stream_release(stream);
            stream->next = stream->releases.count - kept;
            stream->releases.items[stream->next] = earliest;
        }
    }
}

static void add_stream(struct jobs *jobs, const struct scenario_deadline *asked)
{
    const struct subject *subject = &jobs->observation->subject;
    const char *symbol_name = asked->released_by;
    for (size_t i = 0; i < subject->scenario->names.count; i++) {
        const struct scenario_name *name = &subject->scenario->names.items[i];
        if ((name->kind == SCENARIO_PERIODIC || name->kind == SCENARIO_SEMAPHORE) &&
            strcmp(name->name, asked->released_by) == 0) {
            symbol_name = name->symbol;
        }
    }
    const struct symbol *symbol =
        asked->is_pin ? NULL : symbols_find(subject->symbols, symbol_name);
    struct job_stream *stream = ARRAY_PUSH(&jobs->streams);
    *stream = (struct job_stream){.asked = asked,
                                  .figures.deadline = asked->within,
                                  .source = symbol ? symbol->address : 0,
                                  .source_exists = symbol || asked->is_pin};
    for (unsigned exception = 1; exception < HW_EXCEPTION_COUNT; exception++) {
        stream->source_exists |= strcmp(board_exception_name(exception), asked->released_by) == 0;
    }
}

void releases_start(struct jobs *jobs)
{
    static const enum kernel_event_kind stops[] = {KERNEL_WAIT,   KERNEL_BLOCKED, KERNEL_SPINS,
                                                   KERNEL_SLEEPS, KERNEL_STOPPED, KERNEL_ENDED};
    struct observation *observation = jobs->observation;
    const struct scenario *scenario = observation->subject.scenario;
    if (scenario->deadlines.count == 0) {
        return;
    }
    for (size_t i = 0; i < scenario->deadlines.count; i++) {
        add_stream(jobs, &scenario->deadlines.items[i]);
    }
    for (size_t i = 0; i < COUNT_OF(stops); i++) {
        observation_listen(observation, stops[i], on_stop, jobs);
    }
    observation_listen(observation, KERNEL_READY, on_ready, jobs);
    observation_listen(observation, KERNEL_SYNC_ADDED, on_sync_added, jobs);
    observation_listen(observation, KERNEL_ACQUIRED, on_acquired, jobs);
    observation_listen(observation, KERNEL_RELEASED, on_signal, jobs);
    observation_listen(observation, KERNEL_ENTERED, on_handler, jobs);
    observation_listen(observation, KERNEL_TASK, on_handler, jobs);
    board_listen(observation->subject.cpu->board, HW_PIN, on_pin, jobs);
    delays_follow(jobs);
}
