/* The parts of the report on who had the CPU: shares, switches, threads and interrupts. */
#include <stdio.h>
#include <stdlib.h>

#include "sim/output/report/internal.h"

static uint64_t span(const struct observation *observation)
{
    return observation->run.end - observation->run.launch;
}

cJSON *section_cpu(const struct reporter *reporter)
{
    static const char *const names[USE_COUNT] = {"work", "spin", "kernel", "interrupt", "idle"};
    const uint64_t *cycles = reporter->observation->run.cycles;
    uint64_t total = 0;
    for (unsigned use = 0; use < USE_COUNT; use++) {
        total += cycles[use];
    }
    cJSON *cpu = cJSON_CreateObject();
    for (unsigned use = 0; use < USE_COUNT; use++) {
        char key[32];
        snprintf(key, sizeof key, "%s_cycles", names[use]);
        add_count(cpu, key, cycles[use]);
        snprintf(key, sizeof key, "%s_pct", names[use]);
        add_percent(cpu, key, cycles[use], total);
    }
    add_count(cpu, "total_cycles", total);
    return cpu;
}

cJSON *section_switches(const struct reporter *reporter)
{
    const struct run_state *run = &reporter->observation->run;
    cJSON *switches = cJSON_CreateObject();
    add_count(switches, "count", run->switches.count);
    add_count(switches, "preemptive", run->switches_by[BY_EXPIRY] + run->switches_by[BY_INTERRUPT]);
    add_count(switches, "voluntary", run->switches_by[BY_THREAD]);
    add_count(switches, "by_interrupt", run->switches_by[BY_INTERRUPT]);
    add_tally(switches, "cost_us", &run->switch_cost);
    add_tally(switches, "interval_us", &run->switches.interval);
    return switches;
}

static const char *state_name(const struct observation *observation,
                              const struct observed_thread *thread)
{
    static const char *const names[THREAD_STATE_COUNT] = {[THREAD_ABSENT] = "ended",
                                                          [THREAD_READY] = "ready",
                                                          [THREAD_WAITING] = "waiting",
                                                          [THREAD_SLEEPING] = "sleeping",
                                                          [THREAD_UNKNOWN] = "unknown"};
    if (thread == observation->threads && observation->run.main_returned) {
        return "ended";
    }
    if (thread->state == THREAD_ABSENT && thread->runs.count == 0) {
        return "unstarted";
    }
    return thread->state == THREAD_READY && thread == observation->run.thread
               ? "running"
               : names[thread->state];
}

static void describe_thread(const struct observation *observation,
                            const struct observed_thread *thread, cJSON *entry)
{
    if (observation->kernel.by_priority && thread->tcb) {
        add_count(entry, "priority",
                  observation->reader ? thread->base_priority : thread->priority);
    }
    if (observation->reader) {
        add_count(entry, "inheritances", thread->inheritances);
    }
    if (thread->inheritances > 0) {
        add_count(entry, "inherited_priority", thread->top_inherited);
    }
    add_count(entry, "runs", thread->runs.count);
    add_time(entry, "cpu_us", thread_cpu_time(thread));
    add_percent(entry, "cpu_pct", thread_cpu_time(thread), span(observation));
    add_time(entry, "spin_us", thread->on_cpu[USE_SPIN]);
    add_time(entry, "wait_us", thread->in_state[THREAD_WAITING]);
    add_time(entry, "sleep_us", thread->in_state[THREAD_SLEEPING]);
    add_time(entry, "ready_us", thread->in_state[THREAD_READY]);
    if (thread->in_state[THREAD_UNKNOWN] > 0) {
        add_time(entry, "unknown_us", thread->in_state[THREAD_UNKNOWN]);
    }
    add_tally(entry, "slice_us", &thread->slice);
    add_tally(entry, "period_us", &thread->runs.interval);
    add_count(entry, "stack_bytes", thread->stack_used);
    if (thread->stack_size > 0) {
        add_count(entry, "stack_size_bytes", thread->stack_size);
    }
    cJSON_AddStringToObject(entry, "state", state_name(observation, thread));
    if (thread->state == THREAD_WAITING && thread->wait.sync) {
        add_text(entry, "waits_for", observation_sync_name(observation, thread->wait.sync));
    }
}

static void describe_jobs(const struct job_figures *jobs, cJSON *entry)
{
    if (!jobs) {
        return;
    }
    add_time(entry, "deadline_us", jobs->deadline);
    add_count(entry, "jobs", jobs->response.count);
    add_count(entry, "jobs_unfinished", jobs->unfinished);
    add_tally(entry, "response_us", &jobs->response);
    add_tally(entry, "start_delay_us", &jobs->start);
    add_jitter(entry, "start_jitter_us", &jobs->start);
    add_count(entry, "deadlines_missed", jobs->missed);
}

cJSON *section_threads(const struct reporter *reporter)
{
    const struct observation *observation = reporter->observation;
    cJSON *threads = cJSON_CreateObject();
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (!thread->is_idle && (i > 0 || thread->runs.count > 0)) {
            cJSON *entry = add_named(threads, observation_thread_name(observation, thread));
            describe_thread(observation, thread, entry);
            describe_jobs(jobs_of(findings_jobs(reporter->findings), thread), entry);
        }
    }
    return threads;
}

static void describe_interrupt(const struct observation *observation,
                               const struct observed_interrupt *interrupt, unsigned exception,
                               cJSON *entry)
{
    if (exception != 0) {
        cJSON_AddNumberToObject(
            entry, "priority",
            board_exception_priority(observation->subject.cpu->board, exception));
    }
    add_count(entry, "count", interrupt->count);
    add_tally(entry, "period_us", &interrupt->starts.interval);
    add_jitter(entry, "jitter_us", &interrupt->starts.interval);
    add_tally(entry, "latency_us", &interrupt->latency);
    add_tally(entry, "run_us", &interrupt->run);
    add_percent(entry, "utilization_pct", interrupt->run.sum + interrupt->unfinished,
                span(observation));
    add_count(entry, "max_depth", interrupt->max_depth);
}

cJSON *section_interrupts(const struct reporter *reporter)
{
    const struct observation *observation = reporter->observation;
    cJSON *interrupts = cJSON_CreateObject();
    for (unsigned i = 0; i < observation->run.task_count; i++) {
        const struct observed_task *task = &observation->tasks[i];
        cJSON *entry =
            add_named(interrupts, subject_name(&observation->subject, task->function, 0));
        cJSON_AddItemToObject(entry, "handler",
                              task->exception
                                  ? cJSON_CreateString(board_exception_name(task->exception))
                                  : cJSON_CreateNull());
        describe_interrupt(observation, &task->interrupt, task->exception, entry);
    }
    for (unsigned i = HW_NMI; i < HW_EXCEPTION_COUNT; i++) {
        const struct observed_interrupt *interrupt = &observation->run.exceptions[i].interrupt;
        const char *name = board_exception_name(i);
        if (interrupt->count > 0 ||
            expectations_mention(observation->subject.scenario, "interrupts", name)) {
            describe_interrupt(observation, interrupt, i, add_named(interrupts, string_copy(name)));
        }
    }
    return interrupts;
}

cJSON *section_masked(const struct reporter *reporter)
{
    const struct observation *observation = reporter->observation;
    const struct observed_masking *masking = &observation->run.masking;
    const struct symbol *function = symbols_at(observation->subject.symbols, masking->longest_pc);
    bool is_known = masking->longest > 0;
    cJSON *masked = cJSON_CreateObject();
    add_time(masked, "longest_us", masking->longest);
    add_text(masked, "where",
             is_known ? subject_where(&observation->subject, masking->longest_pc)
                      : string_copy(""));
    add_text(masked, "function", string_copy(is_known && function ? function->name : ""));
    return masked;
}

cJSON *section_image(const struct reporter *reporter)
{
    const struct subject *subject = &reporter->observation->subject;
    if (!subject->image_path) {
        return NULL;
    }
    cJSON *image = cJSON_CreateObject();
    add_count(image, "flash_bytes", subject->flash_bytes);
    add_count(image, "ram_bytes", subject->ram_bytes);
    return image;
}
