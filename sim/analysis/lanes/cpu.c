/* The lanes of who had the CPU: its uses, each thread, each handler and each periodic task. */
#include "sim/analysis/lanes/internal.h"

static void on_cpu_used(void *context, const struct kernel_event *event)
{
    static const enum trace_cpu_use uses[USE_COUNT] = {
        [USE_WORK] = TRACE_CPU_WORK,     [USE_SPIN] = TRACE_CPU_SPIN,
        [USE_KERNEL] = TRACE_CPU_KERNEL, [USE_INTERRUPT] = TRACE_CPU_INTERRUPT,
        [USE_IDLE] = TRACE_CPU_IDLE,
    };
    struct lanes *lanes = context;
    const struct run_state *run = &lanes->observation->run;
    bool is_startup = !run->launched && lanes->observation->kernel.running;
    if (event->time > run->since) {
        trace_record(lanes->cpu, run->since, is_startup ? TRACE_CPU_STARTUP : uses[run->use]);
    }
}

static enum trace_thread_state state_of(const struct observation *observation,
                                        const struct observed_thread *thread)
{
    static const enum trace_thread_state off_cpu[THREAD_STATE_COUNT] = {
        [THREAD_ABSENT] = TRACE_ABSENT,   [THREAD_READY] = TRACE_READY,
        [THREAD_WAITING] = TRACE_WAITING, [THREAD_SLEEPING] = TRACE_SLEEPING,
        [THREAD_UNKNOWN] = TRACE_WAITING,
    };
    const struct run_state *run = &observation->run;
    if (thread != run->thread) {
        return off_cpu[thread->state];
    }
    if (run->frame) {
        bool switches = run->frame->use == USE_KERNEL &&
                        !observation->kernel.is_kernel_timer[run->frame->exception];
        return switches ? TRACE_SWITCHING : TRACE_INTERRUPTED;
    }
    if (run->asleep) {
        return TRACE_SLEEPING;
    }
    return thread->is_spinning ? TRACE_SPINNING : TRACE_RUNNING;
}

/* What a thread waits for, as a string of the trace. A trace has no state for "unknown". */
static uint32_t awaited_name(struct lanes *lanes, const struct observed_thread *thread)
{
    if (thread->state == THREAD_UNKNOWN) {
        if (lanes->unknown_name == 0) {
            lanes->unknown_name = trace_intern(lanes->trace, "its turn or something unknown");
        }
        return lanes->unknown_name;
    }
    return thread->wait.sync ? lanes->sync_names[thread->wait.sync - lanes->observation->syncs] : 0;
}

static void record_thread(struct lanes *lanes, const struct observed_thread *thread, uint64_t time,
                          enum trace_reason reason, uint32_t subject)
{
    const struct observation *observation = lanes->observation;
    struct trace_lane **lane = &lanes->threads[observation_thread_index(observation, thread)];
    if (thread->is_idle) {
        return;
    }
    if (!*lane) {
        *lane = lanes_add(lanes, TRACE_THREAD, observation_thread_name(observation, thread), NULL);
    }
    enum trace_thread_state state = state_of(observation, thread);
    if (subject == 0 && (state == TRACE_WAITING || state == TRACE_SPINNING)) {
        subject = awaited_name(lanes, thread);
    }
    trace_record(*lane, time, trace_thread_value(state, reason, subject));
}

static void on_thread_changed(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    record_thread(lanes, event->thread ? event->thread : lanes->observation->run.thread,
                  event->time, TRACE_NO_REASON, 0);
}

/* A wait that returns has stopped spinning, even if the thread's state is the same. */
static void on_return(void *context, const struct kernel_event *event)
{
    enum call_role role = event->function->call.role;
    if (event->thread && (role == ROLE_WAIT || role == ROLE_LOCK)) {
        on_thread_changed(context, event);
    }
}

/* A handler's switch is shown when the handler ends. The launch is shown at once. */
static void on_switch(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct run_state *run = &lanes->observation->run;
    if (!run->frame || run->switches.count == 0) {
        record_thread(lanes, event->previous, event->time, TRACE_NO_REASON, 0);
        record_thread(lanes, event->thread, event->time, TRACE_NO_REASON, 0);
    }
}

static enum trace_reason reason_for(const struct observation *observation,
                                    const struct observed_frame *frame)
{
    const struct observed_thread *last = frame->switched_from;
    if (last->state == THREAD_ABSENT) {
        return TRACE_ENDED;
    }
    if (last->state == THREAD_SLEEPING) {
        return TRACE_SLEPT;
    }
    if (last->state == THREAD_WAITING && !last->is_spinning) {
        return TRACE_BLOCKED;
    }
    if (frame->cause == BY_INTERRUPT ||
        (observation->kernel.by_priority && thread_outranks(observation->run.thread, last))) {
        return TRACE_PREEMPTED;
    }
    return frame->cause == BY_EXPIRY ? TRACE_SLICE_OVER : TRACE_YIELDED;
}

static void record_switch(struct lanes *lanes, const struct observed_frame *frame, uint64_t time)
{
    const struct observation *observation = lanes->observation;
    const struct observed_thread *next = observation->run.thread;
    enum trace_reason reason = reason_for(observation, frame);
    uint32_t *name = &lanes->thread_names[observation_thread_index(observation, next)];
    if (reason == TRACE_PREEMPTED && *name == 0) {
        *name = lanes_intern(lanes, observation_thread_name(observation, next));
    }
    record_thread(lanes, frame->switched_from, time, reason, reason == TRACE_PREEMPTED ? *name : 0);
}

static uint32_t active_value(const struct run_state *run, unsigned depth)
{
    return trace_handler_value(depth == run->depth ? TRACE_ACTIVE : TRACE_NESTED_OVER, depth);
}

static void record_handler(struct lanes *lanes, unsigned number, uint64_t time)
{
    const struct run_state *run = &lanes->observation->run;
    uint32_t value =
        trace_handler_value(run->exceptions[number].pending ? TRACE_PENDING : TRACE_INACTIVE, 0);
    for (unsigned depth = 1; depth <= run->depth; depth++) {
        if (lanes->observation->frames[depth - 1].exception == number) {
            value = active_value(run, depth);
        }
    }
    if (!lanes->exceptions[number]) {
        lanes->exceptions[number] =
            trace_add_lane(lanes->trace, TRACE_HANDLER, board_exception_name(number), NULL);
    }
    trace_record(lanes->exceptions[number], time, value);
}

/* One exception's change is a change for all that it nests over. */
static void on_exception(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct observation *observation = lanes->observation;
    if (event->kind == KERNEL_LEFT && event->frame->switched_from) {
        record_switch(lanes, event->frame, event->time);
    }
    record_handler(lanes, event->value, event->time);
    for (unsigned i = 0; i < observation->run.depth; i++) {
        const struct observed_frame *frame = &observation->frames[i];
        record_handler(lanes, frame->exception, event->time);
        for (unsigned j = 0; j < frame->task_count; j++) {
            trace_record(lanes->tasks[frame->tasks[j] - observation->tasks], event->time,
                         active_value(&observation->run, i + 1));
        }
    }
    record_thread(lanes, observation->run.thread, event->time, TRACE_NO_REASON, 0);
}

static void on_task(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct observation *observation = lanes->observation;
    struct trace_lane **lane = &lanes->tasks[event->task - observation->tasks];
    if (!*lane) {
        *lane = lanes_add(lanes, TRACE_HANDLER,
                          subject_name(&observation->subject, event->task->function, 0),
                          board_exception_name(event->task->exception));
    }
    trace_record(*lane, event->time,
                 event->value ? active_value(&observation->run, observation->run.depth)
                              : TRACE_INACTIVE);
}

void lanes_follow_cpu(struct lanes *lanes, struct observation *observation)
{
    static const enum kernel_event_kind thread_changes[] = {
        KERNEL_READY,   KERNEL_BLOCKED, KERNEL_SPINS,    KERNEL_SLEEPS,
        KERNEL_STOPPED, KERNEL_ENDED,   KERNEL_DECLARED, KERNEL_CPU_SLEEP};
    for (size_t i = 0; i < COUNT_OF(thread_changes); i++) {
        observation_listen(observation, thread_changes[i], on_thread_changed, lanes);
    }
    observation_listen(observation, KERNEL_RETURN, on_return, lanes);
    observation_listen(observation, KERNEL_SWITCH, on_switch, lanes);
    observation_listen(observation, KERNEL_PENDED, on_exception, lanes);
    observation_listen(observation, KERNEL_ENTERED, on_exception, lanes);
    observation_listen(observation, KERNEL_LEFT, on_exception, lanes);
    observation_listen(observation, KERNEL_TASK, on_task, lanes);
    observation_listen(observation, KERNEL_CPU_USED, on_cpu_used, lanes);
    record_thread(lanes, observation->run.thread, 0, TRACE_NO_REASON, 0);
}
