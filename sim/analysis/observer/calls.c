/* Probes the functions that have a role, and keeps each context's calls in progress. */
#include "sim/analysis/observer/internal.h"

static struct observer_probe *probe_at(const struct observer *observer, uint32_t address)
{
    for (size_t i = 0; i < observer->private->probes.count; i++) {
        if (observer->private->probes.items[i].address == address) {
            return &observer->private->probes.items[i];
        }
    }
    return NULL;
}

void calls_create(struct observer *observer)
{
    struct observer_private *private = observer->private;
    size_t count;
    const struct symbol *all = symbols_all(observer->subject.symbols, &count);
    for (size_t i = 0; i < count; i++) {
        struct observer_probe probe = {.address = all[i].address};
        if (all[i].is_function && roles_recognise(observer, &all[i], &probe) &&
            !probe_at(observer, probe.address)) {
            *ARRAY_PUSH(&private->probes) = probe;
        }
    }
    private->lasting_probes = private->probes.count;
}

void calls_add_task(struct observer *observer, uint32_t function)
{
    struct cpu *cpu = observer->subject.cpu;
    const struct symbol *symbol = symbols_at(observer->subject.symbols, function);
    if (!symbol || !symbol->is_function || probe_at(observer, symbol->address)) {
        return;
    }
    if (observer->run.task_count == MAX_TASKS) {
        observer_unchecked(observer, "Periodic tasks beyond the first %u were not timed.",
                           MAX_TASKS);
        return;
    }
    unsigned index = observer->run.task_count++;
    observer->tasks[index] = (struct observed_task){.function = symbol->address};
    cpu->probe(cpu, symbol->address, (uint32_t)observer->private->probes.count);
    *ARRAY_PUSH(&observer->private->probes) =
        (struct observer_probe){.address = symbol->address, .role = ROLE_TASK, .index = index};
}

/* A function counts as a periodic task only while a handler calls it. */
static void task_began(struct observer *observer, struct observed_task *task,
                       struct observed_call *call, uint64_t time)
{
    struct observed_frame *frame = observer->run.frame;
    if (!frame) {
        return;
    }
    call->object = task;
    call->snapshot = frame->own_time;
    call->address = frame->use;
    frame->use = USE_INTERRUPT;
    task->exception = frame->exception;
    interrupt_begin(observer, &task->interrupt, frame->pended_at, time);
    if (observer->run.trace) {
        lanes_task(observer, task, true, time);
    }
}

static void task_ended(struct observer *observer, const struct observed_call *call, uint64_t time)
{
    struct observed_frame *frame = observer->run.frame;
    struct observed_task *task = call->object;
    if (!frame || !task) {
        return;
    }
    frame->use = (enum cpu_use)call->address;
    if (frame->own_time >= call->snapshot) {
        tally_add(&task->interrupt.run, frame->own_time - call->snapshot);
    }
    if (observer->run.trace) {
        lanes_task(observer, task, false, time);
    }
}

void calls_abandon(struct observer *observer, const struct observed_frame *frame)
{
    for (unsigned i = 0; i < frame->calls.depth; i++) {
        const struct observed_call *call = &frame->calls.stack[i];
        if (observer->private->probes.items[call->probe].role == ROLE_TASK) {
            struct observed_task *task = call->object;
            task->interrupt.unfinished = frame->own_time - call->snapshot;
        }
    }
}

struct observed_call *calls_find(const struct observer *observer, struct observed_calls *calls,
                                 enum call_role role)
{
    for (unsigned i = calls->depth; i-- > 0;) {
        if (observer->private->probes.items[calls->stack[i].probe].role == role) {
            return &calls->stack[i];
        }
    }
    return NULL;
}

/* The first interval holds the launch. Like the course's grader, drop it once there is another. */
static void mark(struct observer *observer, unsigned index, uint64_t time)
{
    struct recurrence *calls = &observer->run.marks[index];
    if (calls->count == 2) {
        calls->interval = (struct tally){0};
    }
    recurrence_add(calls, time);
    if (observer->run.trace) {
        lanes_mark(observer, index, time);
    }
}

RARE static void begin(struct observer *observer, struct observed_call *call,
                       const struct hw_event *event)
{
    /* A copy, since adding a task moves the table. */
    struct observer_probe probe = observer->private->probes.items[call->probe];
    call->object = NULL;
    switch (probe.role) {
    case ROLE_ADD_TWO_TASKS:
        calls_add_task(observer, event->args[0]);
        calls_add_task(observer, event->args[2]);
        break;
    case ROLE_ADD_TASK:
        calls_add_task(observer, event->args[0]);
        break;
    case ROLE_TASK:
        task_began(observer, &observer->tasks[probe.index], call, event->time);
        break;
    case ROLE_ADD_THREAD:
        notify(observer, (struct notice){.kind = NOTICE_THREAD_ADDED, .event = event});
        break;
    case ROLE_START_LCD:
        observer->run.has_started_lcd = true;
        break;
    case ROLE_MARK:
        mark(observer, probe.index, event->time);
        break;
    case ROLE_PUT:
    case ROLE_GET:
    case ROLE_INIT_CHANNEL:
        channels_call(observer, &probe, call, event);
        break;
    case ROLE_ASSERT:
        notify(observer, (struct notice){.kind = NOTICE_ASSERT, .event = event});
        break;
    case ROLE_PANIC:
        notify(observer, (struct notice){.kind = NOTICE_PANIC, .event = event});
        break;
    case ROLE_ABORT:
        notify(observer, (struct notice){.kind = NOTICE_ABORT, .event = event});
        break;
    default:
        waits_call(observer, &probe, call, event);
        break;
    }
}

RARE static void end(struct observer *observer, const struct observer_probe *probe,
                     const struct observed_call *call, const struct hw_event *event)
{
    switch (probe->role) {
    case ROLE_TASK:
        task_ended(observer, call, event->time);
        break;
    case ROLE_PUT:
    case ROLE_GET:
    case ROLE_INIT_CHANNEL:
        channels_return(observer, probe, call, event);
        break;
    case ROLE_MAIN:
        observer->run.main_returned = true;
        break;
    case ROLE_ADD_THREAD:
        observer->run.has_added_thread = true;
        if (observer->run.launched) {
            threads_discover(observer, event->time);
        }
        break;
    default:
        waits_return(observer, probe->role, call, event);
        break;
    }
}

static void on_call(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    const struct observer_probe *probe = &observer->private->probes.items[event->id];
    struct observed_calls *calls = current_calls(observer);
    flow_charge(observer, event->time, event->cycle);
    if (calls->depth == MAX_CALL_DEPTH) {
        observer_unchecked(observer, "Kernel calls nested more than %u deep were not followed.",
                           MAX_CALL_DEPTH);
        calls->unrecorded++;
        return;
    }
    struct observed_call *call = &calls->stack[calls->depth++];
    call->probe = event->id;
    calls->in_kernel += probe->is_kernel;
    if (probe->role != ROLE_PLAIN) {
        begin(observer, call, event);
    }
    flow_classify(observer);
}

static void on_return(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observed_calls *calls = current_calls(observer);
    if (calls->unrecorded > 0) {
        calls->unrecorded--;
        return;
    }
    unsigned depth = calls->depth;
    while (depth > 0 && calls->stack[depth - 1].probe != event->id) {
        depth--;
    }
    flow_charge(observer, event->time, event->cycle);
    /* Calls above the one that returns were left by a jump. */
    while (depth > 0 && calls->depth >= depth) {
        const struct observed_call *call = &calls->stack[--calls->depth];
        const struct observer_probe *probe = &observer->private->probes.items[call->probe];
        calls->in_kernel -= probe->is_kernel;
        if (probe->role != ROLE_PLAIN) {
            end(observer, probe, call, event);
        }
    }
    flow_classify(observer);
}

void calls_start(struct observer *observer)
{
    struct observer_private *private = observer->private;
    struct cpu *cpu = observer->subject.cpu;
    private->probes.count = private->lasting_probes;
    for (uint32_t i = 0; i < private->probes.count; i++) {
        cpu->probe(cpu, private->probes.items[i].address, i);
    }
    board_listen(cpu->board, HW_CALL, on_call, observer);
    board_listen(cpu->board, HW_RETURN, on_return, observer);
}
