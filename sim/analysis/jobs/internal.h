/* What the files of jobs/ share. */
#ifndef SIM_ANALYSIS_JOBS_INTERNAL_H
#define SIM_ANALYSIS_JOBS_INTERNAL_H

#include "sim/analysis/jobs/jobs.h"

#define JOBS_MAX_LISTENERS 2U

enum delay_cause {
    DELAY_WORK,
    DELAY_EARLIER_JOBS,
    DELAY_PREEMPTED, /* subject: the thread that ran */
    DELAY_HANDLER,   /* subject: the exception's record */
    DELAY_BLOCKED,   /* subject: the semaphore or mutex, or null */
    DELAY_MASKED,    /* subject: the thread that ran with interrupts masked */
    DELAY_ASLEEP,
    DELAY_UNWOKEN, /* released, but nothing had woken it yet */
    DELAY_KERNEL,
};

struct job_delay {
    enum delay_cause cause;
    const void *subject;
    uint64_t ticks;
};

/* The jobs of one thread. They end in the order of their releases, and the oldest is the current.
 */
struct job_stream {
    const struct observed_thread *thread; /* null until it exists */
    struct job_figures figures;
    uint64_t ended; /* how many jobs */
    uint64_t last_end;
    bool has_started; /* the current job */
    uint64_t start;
    ARRAY(struct job_delay) delays; /* of the current job */

    /* A periodic thread. */
    uint32_t period_address; /* of its struct os_period */
    uint64_t first_release;  /* HW_NEVER until the launch, and again once the thread has ended */

    /* A thread that something else releases. */
    const struct scenario_deadline *asked;
    ARRAY(uint64_t) releases; /* those from `next` on are outstanding */
    size_t next;
    uint32_t source;                  /* the handler's function, or the semaphore; else 0 */
    const struct observed_sync *home; /* what it waits for between jobs, if that is a semaphore */
    bool source_exists, source_signals;
    bool is_settled;           /* the home is no longer a guess */
    ARRAY(uint32_t) signalled; /* until then, the semaphores that the source has signalled */

    /* The thread as of `jobs.since`. */
    enum thread_state state;
    const struct observed_sync *awaited;
};

struct jobs {
    struct observation *observation;
    ARRAY(struct job_stream) streams;
    uint64_t since; /* the time up to which delays are booked */
    bool is_following, is_masked;
    struct {
        job_listener *function;
        void *context;
    } listeners[JOBS_MAX_LISTENERS];
    unsigned listener_count;
};

#define EACH_STREAM(jobs, stream)                                                                  \
    for (struct job_stream * (stream) = (jobs)->streams.items;                                     \
         (stream) && (stream) < (jobs)->streams.items + (jobs)->streams.count; (stream)++)

/* jobs.c. The release of the current job, which may lie ahead; HW_NEVER if there is none. */
uint64_t stream_release(const struct job_stream *stream);
void stream_end_job(struct jobs *jobs, struct job_stream *stream, uint64_t time);

/* delays.c. Booking costs time at every switch, so it begins with the first stream. */
void delays_follow(struct jobs *jobs);
void delays_book(struct jobs *jobs, uint64_t time);
void delays_add(struct job_stream *stream, enum delay_cause cause, const void *subject,
                uint64_t ticks);

/* periods.c and releases.c. */
void periods_start(struct jobs *jobs);
void releases_start(struct jobs *jobs);

#endif
