#include <stdlib.h>

#include "sim/analysis/jobs/internal.h"

struct jobs *jobs_create(struct observation *observation)
{
    struct jobs *jobs = memory_zeroed(1, sizeof *jobs);
    jobs->observation = observation;
    return jobs;
}

static void clear(struct jobs *jobs)
{
    EACH_STREAM(jobs, stream)
    {
        free(stream->delays.items);
        free(stream->releases.items);
        free(stream->signalled.items);
    }
    free(jobs->streams.items);
    *jobs = (struct jobs){.observation = jobs->observation};
}

void jobs_destroy(struct jobs *jobs)
{
    clear(jobs);
    free(jobs);
}

void jobs_start(struct jobs *jobs)
{
    clear(jobs);
    periods_start(jobs);
    releases_start(jobs);
}

void jobs_listen(struct jobs *jobs, job_listener *listener, void *context)
{
    jobs->listeners[jobs->listener_count].function = listener;
    jobs->listeners[jobs->listener_count++].context = context;
}

uint64_t stream_release(const struct job_stream *stream)
{
    if (stream->asked) {
        return stream->next < stream->releases.count ? stream->releases.items[stream->next]
                                                     : HW_NEVER;
    }
    return stream->first_release == HW_NEVER
               ? HW_NEVER
               : stream->first_release + stream->ended * stream->figures.period;
}

/* Books the current job, and moves on to the next. */
static void close_job(struct jobs *jobs, struct job_stream *stream, uint64_t time, bool has_ended)
{
    uint64_t release = stream_release(stream);
    struct job_figures *figures = &stream->figures;
    struct job job = {stream->thread,
                      stream->ended + 1,
                      release,
                      release + figures->deadline,
                      time > release ? time : release,
                      has_ended,
                      time > release + figures->deadline};
    if (has_ended) {
        tally_add(&figures->response, job.end - release);
    }
    if (stream->has_started) {
        tally_add(&figures->start, stream->start > release ? stream->start - release : 0);
    }
    if (stream->last_end > release) {
        delays_add(stream, DELAY_EARLIER_JOBS, NULL, stream->last_end - release);
    }
    figures->missed += job.is_late;
    figures->unfinished += !has_ended;
    for (unsigned i = 0; i < jobs->listener_count; i++) {
        jobs->listeners[i].function(jobs->listeners[i].context, &job);
    }
    stream->ended++;
    stream->last_end = time;
    stream->has_started = false;
    stream->delays.count = 0;
    if (stream->asked && ++stream->next == stream->releases.count) {
        stream->next = stream->releases.count = 0;
    }
}

void stream_end_job(struct jobs *jobs, struct job_stream *stream, uint64_t time)
{
    delays_book(jobs, time);
    close_job(jobs, stream, time, true);
}

/* A handler that has not once woken the thread may be one that does so every tenth time. */
static bool was_never_woken(const struct job_stream *stream)
{
    return stream->asked && !stream->asked->is_pin && !stream->source_signals &&
           stream->ended == 0 && stream->home && stream->home->signals == 0 &&
           stream->thread->wait.sync == stream->home;
}

void jobs_finish(struct jobs *jobs)
{
    uint64_t end = jobs->observation->run.end;
    delays_book(jobs, end);
    EACH_STREAM(jobs, stream)
    {
        while (stream->thread && !was_never_woken(stream) && stream_release(stream) < end) {
            close_job(jobs, stream, end, false);
        }
        if (stream->asked && stream->ended == 0) {
            observation_unchecked(jobs->observation,
                                  "The deadline of %s was not checked, since %s never released it.",
                                  stream->asked->thread, stream->asked->released_by);
        }
    }
}

static bool refuse_thread(const struct observation *observation,
                          const struct scenario_deadline *asked, struct error *error)
{
    struct text names = {0};
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        char *name = observation_thread_name(observation, &observation->threads[i]);
        if (!observation->threads[i].is_idle) {
            text_printf(&names, "%s%s", names.length ? ", " : "; its threads are ", name);
        }
        free(name);
    }
    scenario_error(error, &asked->place, "deadlines: the program has no thread \"%s\"%s",
                   asked->thread, text_string(&names));
    text_free(&names);
    return false;
}

/* A function of that name may be a thread that this run did not get to. */
bool jobs_verify(const struct jobs *jobs, struct error *error)
{
    const struct observation *observation = jobs->observation;
    EACH_STREAM(jobs, stream)
    {
        const struct scenario_deadline *asked = stream->asked;
        const struct symbol *function =
            asked ? symbols_find(observation->subject.symbols, asked->thread) : NULL;
        if (asked && !stream->thread && !(function && function->is_function)) {
            return refuse_thread(observation, asked, error);
        }
        if (asked && !stream->source_exists) {
            return scenario_error(error, &asked->source_place,
                                  "deadlines: \"%s\" is no handler, interrupt, periodic task, "
                                  "semaphore or pin of this program",
                                  asked->released_by);
        }
    }
    return true;
}

const struct job_figures *jobs_of(const struct jobs *jobs, const struct observed_thread *thread)
{
    EACH_STREAM(jobs, stream)
    {
        if (stream->thread == thread) {
            return &stream->figures;
        }
    }
    return NULL;
}
