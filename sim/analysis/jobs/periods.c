/* The jobs of the periodic threads of ticklab's kernel. Releases are worked out from each thread's
 * struct os_period, so a kernel that is late with one is charged for it. */
#include "sim/analysis/jobs/internal.h"

/* Offsets in a struct os_period, on the board and on the host alike. */
enum { PERIOD_RELEASE = 0, PERIOD_CYCLES_AT = 8, PERIOD_DEADLINE = 12, PERIOD_THREAD = 16 };

static void start_periods(struct jobs *jobs, uint64_t time)
{
    const struct subject *subject = &jobs->observation->subject;
    uint64_t ticks_per_cycle = subject->cpu->board->ticks_per_cycle;
    EACH_STREAM(jobs, stream)
    {
        uint32_t period = stream->period_address;
        if (period) {
            stream->figures.period =
                subject_read(subject, period + PERIOD_CYCLES_AT, 4) * ticks_per_cycle;
            stream->figures.deadline =
                subject_read(subject, period + PERIOD_DEADLINE, 4) * ticks_per_cycle;
            stream->first_release =
                time + subject_read(subject, period + PERIOD_RELEASE, 8) * ticks_per_cycle;
        }
    }
}

static struct job_stream *stream_of(const struct jobs *jobs, const struct observed_thread *thread)
{
    EACH_STREAM(jobs, stream)
    {
        if (stream->period_address && thread && stream->thread == thread &&
            stream->first_release != HW_NEVER) {
            return stream;
        }
    }
    return NULL;
}

static void on_ready(void *context, const struct kernel_event *event)
{
    struct jobs *jobs = context;
    EACH_STREAM(jobs, stream)
    {
        if (stream->period_address && !stream->thread &&
            subject_read(&jobs->observation->subject, stream->period_address + PERIOD_THREAD, 4) ==
                event->thread->tcb) {
            stream->thread = event->thread;
        }
    }
}

static void on_ended(void *context, const struct kernel_event *event)
{
    struct job_stream *stream = stream_of(context, event->thread);
    if (stream) {
        stream_end_job(context, stream, event->time);
        stream->first_release = HW_NEVER;
    }
}

static void on_call(void *context, const struct kernel_event *event)
{
    struct jobs *jobs = context;
    enum call_role role = event->function->call.role;
    if (role == ROLE_ADD_PERIODIC) {
        bool is_first = true;
        EACH_STREAM(jobs, stream)
        {
            is_first &= !stream->period_address;
        }
        *ARRAY_PUSH(&jobs->streams) =
            (struct job_stream){.period_address = event->args[3], .first_release = HW_NEVER};
        if (is_first) {
            observation_listen(jobs->observation, KERNEL_READY, on_ready, jobs);
            observation_listen(jobs->observation, KERNEL_ENDED, on_ended, jobs);
            delays_follow(jobs);
        }
    } else if (role == ROLE_END_JOB && stream_of(jobs, event->thread)) {
        stream_end_job(jobs, stream_of(jobs, event->thread), event->time);
    }
}

static void on_return(void *context, const struct kernel_event *event)
{
    if (event->function->call.role == ROLE_START_PERIODS) {
        start_periods(context, event->time);
    }
}

void periods_start(struct jobs *jobs)
{
    if (symbols_find(jobs->observation->subject.symbols, "OS_AddPeriodicThread")) {
        observation_listen(jobs->observation, KERNEL_CALL, on_call, jobs);
        observation_listen(jobs->observation, KERNEL_RETURN, on_return, jobs);
    }
}
