/* Probes the functions that have a role, and keeps each context's calls in progress. A probe's id
 * is the function's index in the kernel's table; periodic tasks follow those. */
#include <string.h>

#include "sim/analysis/observer/internal.h"

static const struct kernel_function *function_of(const struct observer *observer, uint32_t id)
{
    size_t count = observer->described.functions.count;
    return id < count ? &observer->described.functions.items[id]
                      : &observer->task_functions[id - count];
}

void calls_add_task(struct observer *observer, uint32_t function)
{
    struct observation *observation = &observer->observation;
    const struct symbol *symbol = symbols_at(observation->subject.symbols, function);
    if (!symbol || !symbol->is_function ||
        kernel_function_at(&observation->kernel, symbol->address)) {
        return;
    }
    unsigned index = 0;
    while (index < observation->run.task_count &&
           observation->tasks[index].function != symbol->address) {
        index++;
    }
    if (index == MAX_TASKS) {
        observation_unchecked(observation, "Periodic tasks beyond the first %u were not timed.",
                              MAX_TASKS);
    } else if (index == observation->run.task_count) {
        struct cpu *cpu = observation->subject.cpu;
        observation->tasks[observation->run.task_count++] =
            (struct observed_task){.function = symbol->address};
        observer->task_functions[index] =
            (struct kernel_function){.symbol = symbol, .call = {symbol->name, .role = ROLE_TASK}};
        cpu->probe(cpu, symbol->address, (uint32_t)observer->described.functions.count + index);
    }
}

/* A function counts as a periodic task only while a handler calls it. The call keeps the handler's
 * own time so far, and in args[0] what that time was being counted as. */
static void task_began(struct observer *observer, struct open_call *call, uint64_t time)
{
    struct run_state *run = &observer->observation.run;
    struct observed_frame *frame = run->frame;
    struct observed_task *task =
        &observer->observation.tasks[call->function - observer->task_functions];
    if (!frame) {
        task->is_called_by_thread |= run->launched;
        return;
    }
    call->object = task;
    call->snapshot = frame->own_time;
    call->args[0] = frame->use;
    frame->use = USE_INTERRUPT;
    frame->tasks[frame->task_count++] = task;
    task->exception = frame->exception;
    interrupt_begin(run, &task->interrupt, frame->pended_at, time);
    TELL(observer, KERNEL_TASK, .value = 1, .time = time, .task = task);
}

static void task_ended(struct observer *observer, const struct open_call *call, uint64_t time)
{
    struct observed_frame *frame = observer->observation.run.frame;
    struct observed_task *task = call->object;
    if (!frame || !task) {
        return;
    }
    frame->use = (enum cpu_use)call->args[0];
    frame->task_count--;
    if (frame->own_time >= call->snapshot) {
        tally_add(&task->interrupt.run, frame->own_time - call->snapshot);
    }
    TELL(observer, KERNEL_TASK, .value = 0, .time = time, .task = task);
}

/* The run has ended in the handler at this index of the frames. */
void calls_abandon(struct observer *observer, unsigned depth)
{
    struct observed_frame *frame = &observer->observation.frames[depth];
    const struct call_stack *stack = &observer->frame_calls[depth];
    frame->kernel_calls = stack->in_kernel;
    for (const struct open_call *call = stack->calls; call < stack->calls + stack->depth; call++) {
        if (call->function->call.role == ROLE_TASK) {
            struct observed_task *task = call->object;
            task->interrupt.unfinished = frame->own_time - call->snapshot;
        }
    }
}

struct open_call *calls_find(struct call_stack *stack, enum call_role role)
{
    for (unsigned i = stack->depth; i-- > 0;) {
        if (stack->calls[i].function->call.role == role) {
            return &stack->calls[i];
        }
    }
    return NULL;
}

/* The first interval holds the launch. Like the course's grader, drop it once there is another. */
static void add_mark(struct recurrence *calls, uint64_t time)
{
    if (calls->count == 2) {
        calls->interval = (struct tally){0};
    }
    recurrence_add(calls, time);
}

RARE static void begin(struct observer *observer, struct open_call *call,
                       const struct hw_event *event)
{
    struct run_state *run = &observer->observation.run;
    const struct kernel_call *row = &call->function->call;
    memcpy(call->args, event->args, sizeof call->args);
    call->object = NULL;
    if (row->role == ROLE_TASK) {
        task_began(observer, call, event->time);
        return;
    }
    TELL(observer, KERNEL_CALL, .time = event->time, .thread = acting_thread(observer),
         .function = call->function, .args = call->args, .pc = event->pc);
    switch (row->role) {
    case ROLE_ADD_TWO_TASKS:
        calls_add_task(observer, call->args[0]);
        calls_add_task(observer, call->args[2]);
        break;
    case ROLE_ADD_TASK:
        calls_add_task(observer, call->args[0]);
        break;
    case ROLE_ADD_THREAD:
    case ROLE_ADD_THREADS:
        tcb_note_priorities(observer, call);
        break;
    case ROLE_MARK:
        add_mark(&run->marks[row->argument], event->time);
        break;
    case ROLE_PUT:
    case ROLE_GET:
    case ROLE_INIT_CHANNEL:
        channels_call(observer, call, event->time);
        break;
    default:
        waits_call(observer, call, event);
        break;
    }
}

RARE static void end(struct observer *observer, const struct open_call *call,
                     const struct hw_event *event)
{
    struct run_state *run = &observer->observation.run;
    switch (call->function->call.role) {
    case ROLE_TASK:
        task_ended(observer, call, event->time);
        return;
    case ROLE_PUT:
    case ROLE_GET:
    case ROLE_INIT_CHANNEL:
        channels_return(observer, call, event);
        break;
    case ROLE_MAIN:
        run->main_returned = true;
        break;
    case ROLE_ADD_THREAD:
    case ROLE_ADD_THREADS:
        run->has_added_thread = true;
        if (run->launched) {
            threads_discover(observer, event->time);
        }
        break;
    default:
        waits_return(observer, call, event);
        break;
    }
    if (observer->learns && !run->frame && observer->calls->in_kernel == 0) {
        /* The call explains only a switch that it has asked for. */
        observer->tracker->made_known_call &= observation_switch_is_due(&observer->observation);
    }
    TELL(observer, KERNEL_RETURN, .value = event->value, .time = event->time,
         .thread = acting_thread(observer), .function = call->function, .args = call->args,
         .pc = event->pc);
}

/* A yield under ticklab's kernel is the most frequent call of all, and changes no state. */
static bool needs_a_look(const struct observer *observer, const struct kernel_function *function)
{
    return function->call.role > ROLE_YIELD ||
           (function->call.role != ROLE_OTHER && !observer->described.is_ours);
}

static void on_call(void *context, const struct hw_event *event)
{
    if (event->id >= FIRST_PROFILE_PROBE) {
        return;
    }
    struct observer *observer = context;
    const struct run_state *run = &observer->observation.run;
    const struct kernel_function *function = function_of(observer, event->id);
    struct call_stack *stack = observer->calls;
    flow_charge(observer, event->time, event->cycle);
    if (stack->depth == MAX_CALL_DEPTH) {
        observation_unchecked(&observer->observation,
                              "Kernel calls nested more than %u deep were not followed.",
                              MAX_CALL_DEPTH);
        stack->unrecorded++;
        return;
    }
    struct open_call *call = &stack->calls[stack->depth++];
    call->function = function;
    /* A kernel's own thread, such as OS_IdleTask, never returns from its function. */
    call->is_kernel = function->is_kernel && function->symbol->address != run->thread->body;
    if (call->is_kernel && stack->in_kernel++ == 0 && !run->frame) {
        observer->tracker->made_known_call = function->call.role != ROLE_OTHER;
    }
    if (needs_a_look(observer, function)) {
        begin(observer, call, event);
    }
    flow_classify(observer);
}

static void on_return(void *context, const struct hw_event *event)
{
    if (event->id >= FIRST_PROFILE_PROBE) {
        return;
    }
    struct observer *observer = context;
    const struct kernel_function *function = function_of(observer, event->id);
    struct call_stack *stack = observer->calls;
    if (stack->unrecorded > 0) {
        stack->unrecorded--;
        return;
    }
    unsigned depth = stack->depth;
    while (depth > 0 && stack->calls[depth - 1].function != function) {
        depth--;
    }
    flow_charge(observer, event->time, event->cycle);
    /* Calls above the one that returns were left by a jump. */
    while (depth > 0 && stack->depth >= depth) {
        const struct open_call *call = &stack->calls[--stack->depth];
        stack->in_kernel -= call->is_kernel;
        if (needs_a_look(observer, call->function)) {
            end(observer, call, event);
        }
    }
    flow_classify(observer);
}

/* A call that was open when the chip reset never returns. */
static void on_restart(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    flow_charge(observer, event->time, event->cycle);
    *observer->calls = (struct call_stack){0};
    flow_classify(observer);
}

void calls_reset(struct observer *observer)
{
    struct cpu *cpu = observer->observation.subject.cpu;
    for (uint32_t i = 0; i < observer->described.functions.count; i++) {
        cpu->probe(cpu, observer->described.functions.items[i].symbol->address, i);
    }
    board_listen(cpu->board, HW_CALL, on_call, observer);
    board_listen(cpu->board, HW_RETURN, on_return, observer);
    board_listen(cpu->board, HW_RESTART, on_restart, observer);
}
