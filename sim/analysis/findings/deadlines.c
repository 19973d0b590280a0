/* A job that ends after its deadline, or has not ended by then. The first of each thread is told.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "sim/analysis/findings/internal.h"

static void on_job(void *context, const struct job *job)
{
    struct findings *findings = context;
    if (!job->is_late || (findings->crashed && !job->has_ended) ||
        findings->subject->has_moved_interrupts) {
        return;
    }
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_DEADLINE_MISSED, true,
                                      observation_thread_index(findings->observation, job->thread),
                                      job->thread, .blames_caller = true, .has_time = true,
                                      .time = job->deadline});
    if (finding) {
        char *causes = jobs_explain(findings->jobs, job);
        finding->message = string_format(
            "job %" PRIu64 " of %s, released at %s, had a deadline of %s and %s %s: %s",
            job->number, finding->context, phrase_ticks(job->release).text,
            phrase_ticks(job->deadline - job->release).text,
            job->has_ended ? "took" : "was unfinished after",
            phrase_ticks(job->end - job->release).text, causes);
        free(causes);
    }
}

void deadlines_start(struct findings *findings)
{
    jobs_start(findings->jobs);
    jobs_listen(findings->jobs, on_job, findings);
}
