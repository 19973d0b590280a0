/* Listens to the watched words and to the kernel's calls, and hands each to the part that knows it.
 */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/freertos/internal.h"

#define HEAP_ALIGNMENT 8U

const struct freertos_facts *freertos_facts(const struct observation *observation)
{
    const struct freertos *reader = observation->reader;
    return observation->kernel.description == &freertos_kernel && reader ? &reader->facts : NULL;
}

struct freertos_calls *freertos_running_calls(struct freertos *reader)
{
    const struct run_state *run = &reader->observation->run;
    return run->frame ? &reader->handler_calls[run->depth - 1]
                      : &freertos_task_of(reader, run->thread)->calls;
}

const struct kernel_function *freertos_outer_call(const struct observation *observation)
{
    return freertos_running_calls(observation->reader)->outer;
}

uint32_t freertos_argument(const struct observation *observation, const struct kernel_event *call,
                           unsigned number)
{
    struct cpu *cpu = observation->subject.cpu;
    if (number <= 4) {
        return call->args[number - 1];
    }
    uint32_t sp = cpu->debug ? cpu->debug->get(cpu, CPU_SP) : 0;
    return freertos_word(observation->reader, sp + 4 * (number - 5));
}

bool freertos_may_block(const struct observation *observation, const struct kernel_event *call)
{
    unsigned number = call->function->call.timeout_argument;
    return number > 0 && freertos_argument(observation, call, number) != 0;
}

uint32_t freertos_function_at(const struct freertos *reader, uint32_t pointer)
{
    const struct symbol *function = symbols_at(reader->observation->subject.symbols, pointer);
    return function && function->is_function && pointer - function->address <= 1 ? function->address
                                                                                 : 0;
}

void freertos_watch(struct freertos *reader, uint32_t address, struct freertos_watch watch)
{
    struct cpu *cpu = reader->observation->subject.cpu;
    if (freertos_in_ram(address)) {
        reader->watches[(address - FREERTOS_RAM_START) / 4] = watch;
        cpu->watch(cpu, address,
                   CPU_WATCH_WRITE | (watch.kind == WATCH_CALLBACK ? CPU_WATCH_READ : 0));
    }
}

static struct freertos_watch *watch_at(struct freertos *reader, uint32_t address)
{
    return freertos_in_ram(address) ? &reader->watches[(address - FREERTOS_RAM_START) / 4] : NULL;
}

/* The count of tasks changes in a critical section, which shows how much the kernel masks. A task
 * that another deletes is then in no list any more. */
static void on_task_count(struct freertos *reader, uint32_t count)
{
    struct observation *observation = reader->observation;
    const struct freertos_layout *layout = &reader->layout;
    const struct board *board = observation->subject.cpu->board;
    if (count > reader->task_count) {
        reader->expects_task = true;
        if (board->basepri || !board->primask) {
            reader->facts.masked_from = board->basepri ? board->basepri >> 5 : KERNEL_MASK_OPEN;
        }
    }
    for (unsigned i = 1; count < reader->task_count && i < observation->run.thread_count; i++) {
        struct observed_thread *thread = &observation->threads[i];
        if (thread->state != THREAD_ABSENT && reader->tasks[i].is_followed &&
            freertos_word(reader, thread->tcb + layout->state_item + layout->item_list) == 0) {
            freertos_end_task(reader, thread);
        }
    }
    reader->task_count = count;
}

/* heap_1 counts what it has given out, and the others what is left. */
static void read_heap(struct freertos *reader)
{
    const struct freertos_layout *layout = &reader->layout;
    struct freertos_heap *heap = &reader->facts.heap;
    if (layout->heap_free || (layout->heap_next && heap->size > 0)) {
        heap->free = layout->heap_free
                         ? freertos_word(reader, layout->heap_free)
                         : heap->size - HEAP_ALIGNMENT - freertos_word(reader, layout->heap_next);
        heap->least_free =
            !heap->has_free || heap->free < heap->least_free ? heap->free : heap->least_free;
        heap->has_free = true;
    }
}

static void on_write(void *context, const struct hw_event *event)
{
    struct freertos *reader = context;
    struct freertos_watch *watch = watch_at(reader, event->address);
    struct observed_thread *threads = reader->observation->threads;
    switch (watch ? watch->kind : WATCH_NONE) {
    case WATCH_TASK_COUNT:
        on_task_count(reader, event->value);
        break;
    case WATCH_READY_LIST:
        freertos_find_new_tasks(reader);
        break;
    case WATCH_TASK_LIST:
        freertos_read_state(reader, &threads[watch->index], event->pc);
        break;
    case WATCH_PRIORITY:
        freertos_read_priority(reader, &threads[watch->index]);
        break;
    case WATCH_COUNT:
        freertos_count_written(reader, &reader->objects[watch->index], event->pc);
        break;
    case WATCH_CALLBACK: /* the timer has been deleted, and its memory serves for something else */
        watch->kind = WATCH_NONE;
        break;
    default:
        break;
    }
}

static void on_read(void *context, const struct hw_event *event)
{
    struct freertos *reader = context;
    const struct freertos_watch *watch = watch_at(reader, event->address);
    const struct observed_thread *actor = freertos_actor(reader);
    if (watch && watch->kind == WATCH_CALLBACK && actor && actor->is_service) {
        recurrence_add(&reader->facts.timers[watch->index].expiries, event->time);
        FREERTOS_APPLY(reader, KERNEL_TIMER, .value = watch->index);
    }
}

static void note_signal(struct freertos *reader, struct observed_sync *sync, uint32_t pc)
{
    FREERTOS_APPLY(reader, KERNEL_RELEASED, .thread = freertos_actor(reader), .sync = sync,
                   .pc = pc);
}

/* An object without a count to watch is followed by its calls. */
static void begin_object_call(struct freertos *reader, const struct kernel_event *event)
{
    struct freertos_object *object = freertos_object_at(reader, event->args[0]);
    if (!object) {
        return;
    }
    enum freertos_call call = freertos_call_of(event->function);
    struct observed_sync *sync = freertos_sync_of(reader, object);
    if (call == FREERTOS_DELETE_OBJECT) {
        object->is_deleted = true;
    } else if (call != FREERTOS_AWAIT_EVENTS && call != FREERTOS_RECEIVE_STREAM) {
        note_signal(reader, sync, event->pc);
    } else if (event->thread) {
        freertos_begin_wait(reader, event->thread, sync);
    }
}

static void begin_outer_call(struct freertos *reader, const struct kernel_event *event)
{
    struct observed_thread *notified = NULL;
    switch (freertos_call_of(event->function)) {
    case FREERTOS_NOTIFY:
    case FREERTOS_NOTIFY_FROM_ISR:
        notified = freertos_thread_at(reader, event->args[0]);
        if (notified) {
            note_signal(reader, freertos_notification(reader, notified), event->pc);
        }
        break;
    case FREERTOS_AWAIT_NOTIFICATION:
        if (event->thread) {
            freertos_begin_wait(reader, event->thread,
                                freertos_notification(reader, event->thread));
        }
        break;
    case FREERTOS_SET_EVENTS:
    case FREERTOS_AWAIT_EVENTS:
    case FREERTOS_SEND_STREAM:
    case FREERTOS_SEND_STREAM_FROM_ISR:
    case FREERTOS_RECEIVE_STREAM:
    case FREERTOS_DELETE_OBJECT:
        begin_object_call(reader, event);
        break;
    case FREERTOS_CREATE_TIMER:
        freertos_running_calls(reader)->timer_callback =
            freertos_argument(reader->observation, event, 5);
        break;
    default:
        break;
    }
}

static void on_call(void *context, const struct kernel_event *event)
{
    struct freertos *reader = context;
    struct freertos_calls *calls = freertos_running_calls(reader);
    if (event->function->call.role == ROLE_READER && calls->depth++ == 0) {
        calls->outer = event->function;
        memcpy(calls->outer_args, event->args, sizeof calls->outer_args);
        begin_outer_call(reader, event);
    }
}

/* Did a call that may have waited get what it wanted? A wait for a queue's item has ended before,
 * when the count changed. */
static bool has_succeeded(const struct kernel_event *event)
{
    if (freertos_call_of(event->function) != FREERTOS_AWAIT_EVENTS) {
        return event->value != 0;
    }
    bool is_sync = freertos_is_rendezvous(event->function);
    uint32_t wanted = event->args[is_sync ? 2 : 1];
    return is_sync || event->args[3] ? (event->value & wanted) == wanted : event->value & wanted;
}

static void end_outer_call(struct freertos *reader, const struct kernel_event *event)
{
    struct freertos_object *queue = NULL;
    switch (freertos_call_of(event->function)) {
    case FREERTOS_CREATE_QUEUE:
        freertos_add_queue(reader, event->value);
        break;
    case FREERTOS_CREATE_EVENTS:
    case FREERTOS_CREATE_STREAM:
        if (freertos_in_ram(event->value)) {
            bool is_stream = freertos_call_of(event->function) == FREERTOS_CREATE_STREAM;
            freertos_add_object(reader, event->value, is_stream ? OBJECT_STREAM : OBJECT_EVENTS);
        }
        break;
    case FREERTOS_CREATE_TIMER:
        if (freertos_in_ram(event->value)) {
            freertos_add_timer(reader, event->value, event->args[0],
                               freertos_running_calls(reader)->timer_callback);
        }
        break;
    case FREERTOS_SEND:
    case FREERTOS_SEND_FROM_ISR:
        queue = event->value == 0 ? freertos_object_at(reader, event->args[0]) : NULL;
        if (queue && queue->channel) {
            queue->channel->lost++;
        }
        break;
    default:
        break;
    }
    if (event->thread && event->thread->state == THREAD_READY) {
        freertos_end_wait(reader, event->thread, has_succeeded(event));
    }
}

static void on_return(void *context, const struct kernel_event *event)
{
    struct freertos *reader = context;
    struct freertos_calls *calls = freertos_running_calls(reader);
    enum freertos_call call = freertos_call_of(event->function);
    if (call == FREERTOS_NO_CALL || calls->depth == 0) {
        return;
    }
    freertos_find_new_tasks(reader);
    if (call == FREERTOS_ALLOCATE || call == FREERTOS_FREE) {
        reader->facts.heap.failures += call == FREERTOS_ALLOCATE && !event->value && event->args[0];
        read_heap(reader);
    }
    if (--calls->depth == 0) {
        end_outer_call(reader, event);
        calls->outer = NULL;
    } else if (call == FREERTOS_CREATE_QUEUE && freertos_call_of(calls->outer) != call) {
        freertos_add_queue(reader, event->value); /* the timer task's, in xTimerCreate */
    }
}

static void read_ticks(struct freertos *reader, uint64_t time)
{
    uint32_t ticks = freertos_word(reader, reader->layout.tick_count);
    reader->facts.last_tick = ticks != reader->ticks ? reader->looked_at : reader->facts.last_tick;
    reader->ticks = ticks;
    reader->looked_at = time;
}

static void on_entered(void *context, const struct kernel_event *event)
{
    struct freertos *reader = context;
    read_ticks(reader, event->time);
    *freertos_running_calls(reader) = (struct freertos_calls){0};
    freertos_find_new_tasks(reader);
}

/* Objects that have not been used get their places in the report too. */
static void finish(void *context)
{
    struct freertos *reader = context;
    read_ticks(reader, board_time(reader->observation->subject.cpu->board));
    for (unsigned i = 0; i < reader->object_count; i++) {
        freertos_sync_of(reader, &reader->objects[i]);
    }
}

static void on_switch(void *context, const struct kernel_event *event)
{
    struct freertos *reader = context;
    struct observation *observation = reader->observation;
    if (event->previous == observation->threads) {
        finish(reader);
    } else if (!freertos_task_of(reader, event->previous)->is_followed) {
        FREERTOS_APPLY(reader, KERNEL_STOPPED, .thread = event->previous);
    }
    if (!freertos_task_of(reader, event->thread)->is_followed) {
        observation_unchecked(
            observation, "FreeRTOS's lists are not laid out as usual, so its tasks' states are "
                         "unknown; build it with debug information.");
    }
}

static void start(void *context)
{
    struct freertos *reader = context;
    struct observation *observation = reader->observation;
    const struct freertos_layout *layout = &reader->layout;
    memset(&reader->facts, 0, sizeof *reader - offsetof(struct freertos, facts));
    reader->facts.tick_count = layout->tick_count;
    reader->facts.suspensions = layout->suspensions;
    reader->facts.heap.size = layout->heap ? layout->heap->size : 0;
    freertos_watch(reader, layout->task_count, (struct freertos_watch){.kind = WATCH_TASK_COUNT});
    for (uint32_t i = 0; i < layout->priorities; i++) {
        freertos_watch(reader, layout->ready_lists + i * layout->list_bytes + layout->list_count,
                       (struct freertos_watch){.kind = WATCH_READY_LIST});
    }
    board_listen(observation->subject.cpu->board, HW_WRITE, on_write, reader);
    board_listen(observation->subject.cpu->board, HW_READ, on_read, reader);
    observation_listen(observation, KERNEL_CALL, on_call, reader);
    observation_listen(observation, KERNEL_RETURN, on_return, reader);
    observation_listen(observation, KERNEL_ENTERED, on_entered, reader);
    observation_listen(observation, KERNEL_SWITCH, on_switch, reader);
}

static void *create(struct observation *observation)
{
    struct freertos *reader = memory_zeroed(1, sizeof *reader);
    reader->observation = observation;
    freertos_read_layout(&reader->layout, observation->subject.symbols);
    return reader;
}

const struct kernel_reader freertos_reader = {create, start, finish, free};
