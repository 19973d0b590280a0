/* What the viewer writes onto the lanes of threads and mutexes: releases and deadlines, who woke a
 * thread, where it left the CPU, a priority that it has inherited, and who holds a lock. */
#include <stdlib.h>

#include "sim/analysis/lanes/internal.h"

#define MOST_FRAMES 8U

static struct trace_lane *lane_of(const struct lanes *lanes, const struct observed_thread *thread)
{
    return thread ? lanes->threads[observation_thread_index(lanes->observation, thread)] : NULL;
}

static uint32_t name_of(struct lanes *lanes, const struct observed_thread *thread)
{
    uint32_t *name = &lanes->thread_names[observation_thread_index(lanes->observation, thread)];
    *name =
        *name ? *name : lanes_intern(lanes, observation_thread_name(lanes->observation, thread));
    return *name;
}

static void on_job(void *context, const struct job *job)
{
    struct lanes *lanes = context;
    struct trace_lane *lane = lane_of(lanes, job->thread);
    uint64_t launch = lanes->observation->run.launch; /* where a picture may start */
    trace_note(lane, TRACE_NOTE_RELEASE, job->release > launch ? job->release : launch, 0);
    trace_note(lane, TRACE_NOTE_DEADLINE, job->deadline, job->is_late);
}

/* A timer that ends a sleep is no signal. */
static void on_ready(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct run_state *run = &lanes->observation->run;
    const struct observed_frame *frame = run->frame;
    if (!event->thread->wait.sync || (!frame && run->thread == event->thread) ||
        (frame && frame->use == USE_KERNEL && frame->task_count == 0)) {
        return;
    }
    const struct trace_lane *waker =
        !frame ? lane_of(lanes, run->thread)
        : frame->task_count > 0
            ? lanes->tasks[frame->tasks[frame->task_count - 1] - lanes->observation->tasks]
            : lanes->exceptions[frame->exception];
    if (waker) {
        trace_note(lane_of(lanes, event->thread), TRACE_NOTE_WAKER, event->time,
                   trace_lane_number(waker));
    }
}

/* "Control (main.c:41)" as a string of the trace; 0 in ticklab's own code. */
static uint32_t place_at(struct lanes *lanes, uint32_t pc)
{
    const struct subject *subject = &lanes->observation->subject;
    struct noted_place *place = &lanes->places[pc % COUNT_OF(lanes->places)];
    if (place->pc != pc) {
        const struct symbol *function = symbols_at(subject->symbols, pc);
        *place = (struct noted_place){pc, 0};
        if (function && !subject_is_library(subject, pc)) {
            char *name = subject_name(subject, function->address, 0);
            char *where = subject_where(subject, pc);
            place->string = lanes_intern(lanes, string_format("%s (%s)", name, where));
            free(where);
            free(name);
        }
    }
    return place->string;
}

/* A thread that leaves at the same place as last time needs no new note. */
static void on_left(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct observed_thread *thread = event->frame->switched_from;
    struct cpu *cpu = lanes->observation->subject.cpu;
    if (!lane_of(lanes, thread) || thread == lanes->observation->run.thread) {
        return;
    }
    uint32_t pcs[MOST_FRAMES];
    size_t count = cpu->backtrace(cpu, thread->id, pcs, MOST_FRAMES);
    uint32_t place = 0;
    for (size_t i = 0; i < count && !place; i++) {
        place = place_at(lanes, pcs[i]);
    }
    trace_note(lane_of(lanes, thread), TRACE_NOTE_PLACE, event->time, place);
}

/* The observation holds the priority that the thread was created with. */
static void note_priority(struct lanes *lanes, const struct observed_thread *thread, uint64_t time)
{
    const struct observation *observation = lanes->observation;
    const struct type_member *field = observation->kernel.fields[TCB_PRIORITY];
    if (!lane_of(lanes, thread) || !field || !thread->tcb) {
        return;
    }
    uint32_t priority = kernel_peek(&observation->subject, thread->tcb, field);
    uint32_t label = priority == thread->priority
                         ? 0
                         : lanes_intern(lanes, string_format("priority %u", priority));
    trace_note(lane_of(lanes, thread), TRACE_NOTE_LABEL, time, label);
}

/* A priority is lent as a thread blocks and taken back as it is woken, so a switch follows. */
static void on_switch(void *context, const struct kernel_event *event)
{
    const struct observed_sync *awaited = event->previous ? event->previous->wait.sync : NULL;
    note_priority(context, event->thread, event->time);
    note_priority(context, event->previous, event->time);
    note_priority(context, awaited ? awaited->holder : NULL, event->time);
}

static void on_holder(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct observed_sync *sync = event->sync;
    if (sync && sync->is_lock) {
        trace_note(lanes->syncs[sync - lanes->observation->syncs], TRACE_NOTE_LABEL, event->time,
                   sync->holder ? name_of(lanes, sync->holder) : 0);
    }
}

void lanes_follow_notes(struct lanes *lanes, struct observation *observation, struct jobs *jobs)
{
    if (!trace_takes_notes(lanes->trace)) {
        return;
    }
    jobs_listen(jobs, on_job, lanes);
    observation_listen(observation, KERNEL_READY, on_ready, lanes);
    observation_listen(observation, KERNEL_LEFT, on_left, lanes);
    observation_listen(observation, KERNEL_SWITCH, on_switch, lanes);
    observation_listen(observation, KERNEL_ACQUIRED, on_holder, lanes);
    observation_listen(observation, KERNEL_RELEASED, on_holder, lanes);
}
