/* Jobs and their deadlines. A job is the work that a thread does for one release: of its period, or
 * of the handler, signal or pin that a scenario's `deadlines` names. Times are ticks. */
#ifndef SIM_ANALYSIS_JOBS_JOBS_H
#define SIM_ANALYSIS_JOBS_JOBS_H

#include "sim/analysis/model/observation.h"
#include "sim/support/error.h"

struct job_figures {
    uint64_t deadline; /* from each release */
    uint64_t period;   /* 0 unless the thread is periodic */
    uint64_t missed, unfinished;
    struct tally response; /* of the finished jobs, from release to end */
    struct tally start;    /* from release to the first instruction */
};

/* One job, once it has ended or the run has. */
struct job {
    const struct observed_thread *thread;
    uint64_t number; /* from 1 */
    uint64_t release, deadline;
    uint64_t end; /* or the end of the run */
    bool has_ended, is_late;
};

typedef void job_listener(void *context, const struct job *job);

struct jobs *jobs_create(struct observation *observation);
void jobs_destroy(struct jobs *jobs);

/* Start listens to the observation, so call it after each reset, and before jobs_listen(). */
void jobs_start(struct jobs *jobs);
void jobs_listen(struct jobs *jobs, job_listener *listener, void *context);
void jobs_finish(struct jobs *jobs);

/* After the run: false, with its place, if a deadline names what the program does not have. */
bool jobs_verify(const struct jobs *jobs, struct error *error);

/* Null for a thread without a deadline. */
const struct job_figures *jobs_of(const struct jobs *jobs, const struct observed_thread *thread);

/* For a listener: where the time of the job went, as in "3 ms its own work, 4 ms preempted by pid".
 * The caller frees it. */
char *jobs_explain(const struct jobs *jobs, const struct job *job);

#endif
