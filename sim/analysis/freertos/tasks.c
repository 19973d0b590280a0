/* Tasks. Each has two list items. Its state item is in a ready list, a delayed list or the
 * suspended list; its event item is in the list of the object that it waits for, if it does. The
 * kernel moves the event item first when a task blocks, so each move of the state item finds the
 * whole story in memory. */
#include <string.h>

#include "sim/analysis/freertos/internal.h"

#define FIRST_XPSR       0x01000000U
#define XPSR_WORD        15U /* of a new task's frame: after R4 to R11 and what the CPU unstacks */
#define MAX_FRAME_WORDS  64U
#define USUAL_SLACK      8U /* the kernel leaves a stack's last word free, and aligns to 8 bytes */
#define NOTIFY_WAITING   1U
#define FOR_EVER_OR_NEAR 0xFFFF0000U /* ticks: portMAX_DELAY in a kernel without suspension */

struct observed_thread *freertos_thread_at(const struct freertos *reader, uint32_t tcb)
{
    struct observation *observation = reader->observation;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        struct observed_thread *thread = &observation->threads[i];
        if (thread->tcb == tcb && thread->state != THREAD_ABSENT) {
            return thread;
        }
    }
    return NULL;
}

/* The address just above the first frame, or 0. Ports save a few more words under it, or fewer. */
static uint32_t find_frame_top(const struct freertos *reader, uint32_t saved_sp)
{
    for (uint32_t word = XPSR_WORD; word < MAX_FRAME_WORDS; word++) {
        uint32_t at = saved_sp + 4 * word;
        if (freertos_word(reader, at) == FIRST_XPSR &&
            freertos_function_at(reader, freertos_word(reader, at - 4))) {
            return at + 4;
        }
    }
    return 0;
}

/* A task that is created again and again keeps one record. */
static struct observed_thread *record_for(struct freertos *reader, uint32_t entry, const char *name)
{
    struct observation *observation = reader->observation;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        struct observed_thread *thread = &observation->threads[i];
        if (thread->state == THREAD_ABSENT && thread != observation->run.thread &&
            thread->entry == entry && strcmp(thread->name, name) == 0) {
            return thread;
        }
    }
    return observation_add_thread(observation, entry);
}

/* The size is the one that was asked for, so use is counted from the same top. */
static void measure_stack(struct freertos *reader, struct observed_thread *thread, uint32_t top)
{
    enum { DEPTH_ARGUMENT = 2 };
    const struct freertos_calls *calls = freertos_running_calls(reader);
    uint32_t usable = top - freertos_word(reader, thread->tcb + reader->layout.stack);
    uint32_t asked = 4 * (uint16_t)calls->outer_args[DEPTH_ARGUMENT];
    bool is_known =
        freertos_call_of(calls->outer) == FREERTOS_CREATE_TASK && asked - usable <= 2 * USUAL_SLACK;
    thread->stack_top = top;
    thread->stack_slack = is_known ? asked - usable : USUAL_SLACK;
    thread->stack_size = usable < FREERTOS_RAM_BYTES ? usable + thread->stack_slack : 0;
}

static void admit(struct freertos *reader, uint32_t tcb)
{
    const struct freertos_layout *layout = &reader->layout;
    uint32_t top = find_frame_top(reader, freertos_word(reader, tcb));
    if (top == 0) {
        return;
    }
    char name[NAME_BYTES];
    freertos_read_name(reader, tcb + layout->name, layout->name_bytes, name);
    struct observed_thread *thread =
        record_for(reader, freertos_function_at(reader, freertos_word(reader, top - 8)), name);
    unsigned index = observation_thread_index(reader->observation, thread);
    memcpy(thread->name, name, sizeof name);
    thread->id = NO_THREAD_ID;
    thread->tcb = tcb;
    thread->is_service = thread->entry == layout->timer_task;
    measure_stack(reader, thread, top);
    reader->tasks[index].calls = (struct freertos_calls){0};
    reader->tasks[index].is_followed = true;
    reader->expects_task = false;
    reader->observation->run.has_added_thread = true;

    struct freertos_watch watch = {WATCH_TASK_LIST, index & 0xFFFU};
    freertos_watch(reader, tcb + layout->state_item + layout->item_list, watch);
    freertos_watch(reader, tcb + layout->event_item + layout->item_list, watch);
    watch.kind = WATCH_PRIORITY;
    freertos_watch(reader, tcb + layout->priority, watch);
    thread->base_priority = freertos_word(reader, tcb + layout->priority);
    FREERTOS_APPLY(reader, KERNEL_PRIORITY, .thread = thread, .value = thread->base_priority);
    FREERTOS_APPLY(reader, KERNEL_READY, .thread = thread);
}

/* A list may be half way through a change, so an item counts only once it says where it is. */
void freertos_find_new_tasks(struct freertos *reader)
{
    const struct freertos_layout *layout = &reader->layout;
    for (uint32_t priority = 0; reader->expects_task && priority < layout->priorities; priority++) {
        uint32_t list = layout->ready_lists + priority * layout->list_bytes;
        uint32_t item = freertos_word(reader, list + layout->list_end + layout->item_next);
        for (unsigned i = 0;
             i < MAX_THREADS && freertos_in_ram(item) && item != list + layout->list_end; i++) {
            uint32_t tcb = freertos_word(reader, item + layout->item_owner);
            if (tcb + layout->state_item == item &&
                freertos_word(reader, item + layout->item_list) == list &&
                !freertos_thread_at(reader, tcb)) {
                admit(reader, tcb);
            }
            item = freertos_word(reader, item + layout->item_next);
        }
    }
}

void freertos_end_wait(struct freertos *reader, struct observed_thread *thread, bool has_got_it)
{
    if (thread->wait.sync) {
        FREERTOS_APPLY(reader, has_got_it ? KERNEL_ACQUIRED : KERNEL_GAVE_UP, .thread = thread,
                       .sync = thread->wait.sync);
    }
}

/* A task that is woken, and finds that another was quicker, goes on with the same wait. */
void freertos_begin_wait(struct freertos *reader, struct observed_thread *thread,
                         struct observed_sync *sync)
{
    if (thread->wait.sync != sync) {
        freertos_end_wait(reader, thread, false);
        FREERTOS_APPLY(reader, KERNEL_WAIT, .thread = thread, .sync = sync);
    }
}

static struct observed_sync *add_plain_sync(struct freertos *reader, enum sync_kind kind,
                                            const char *name, const struct observed_thread *thread)
{
    struct observed_sync *sync = observation_add_sync(reader->observation, kind, 0, 0);
    memcpy(sync->name, name, strlen(name) + 1);
    sync->first_user = thread;
    FREERTOS_APPLY(reader, KERNEL_SYNC_ADDED, .sync = sync);
    return sync;
}

struct observed_sync *freertos_notification(struct freertos *reader, struct observed_thread *thread)
{
    struct freertos_task *task = freertos_task_of(reader, thread);
    if (!task->notification) {
        task->notification = add_plain_sync(reader, SYNC_NOTIFICATION, "notification", thread);
    }
    return task->notification;
}

/* What a task that blocks itself, and is in no object's list, waits for; null if only for time. */
static struct observed_sync *awaited_by_call(struct freertos *reader,
                                             struct observed_thread *thread)
{
    const struct freertos_calls *calls = &freertos_task_of(reader, thread)->calls;
    enum freertos_call call = freertos_call_of(calls->outer);
    if (call == FREERTOS_SEND_STREAM || call == FREERTOS_RECEIVE_STREAM) {
        struct freertos_object *stream = freertos_object_at(reader, calls->outer_args[0]);
        return stream ? freertos_sync_of(reader, stream) : freertos_notification(reader, thread);
    }
    bool was_inlined = call == FREERTOS_NO_CALL && reader->layout.notify_state != 0 &&
                       subject_read(&reader->observation->subject,
                                    thread->tcb + reader->layout.notify_state, 1) == NOTIFY_WAITING;
    return call == FREERTOS_AWAIT_NOTIFICATION || was_inlined
               ? freertos_notification(reader, thread)
               : NULL;
}

static void stop(struct freertos *reader, struct observed_thread *thread, uint32_t list,
                 uint32_t event_list)
{
    const struct freertos_layout *layout = &reader->layout;
    struct freertos_object *object = event_list ? freertos_owner_of_list(reader, event_list) : NULL;
    struct observed_sync *sync = object ? freertos_sync_of(reader, object) : NULL;
    if (!event_list && thread == freertos_actor(reader)) {
        sync = awaited_by_call(reader, thread);
    }
    if (!event_list && !sync && list == layout->suspended) {
        if (!reader->suspension) {
            reader->suspension = add_plain_sync(reader, SYNC_SUSPENSION, "vTaskResume", thread);
        }
        sync = reader->suspension;
    }
    if (!sync) {
        freertos_end_wait(reader, thread, false);
        FREERTOS_APPLY(reader, event_list ? KERNEL_BLOCKED : KERNEL_SLEEPS, .thread = thread);
        return;
    }
    uint32_t ticks = freertos_word(reader, thread->tcb + layout->state_item + layout->item_value) -
                     freertos_word(reader, layout->tick_count);
    freertos_begin_wait(reader, thread, sync);
    thread->wait.has_timeout = list != layout->suspended && ticks < FOR_EVER_OR_NEAR;
    thread->wait.is_for_room =
        object && object->kind != OBJECT_EVENTS && event_list == object->address + layout->senders;
    thread->is_blocked = true;
    FREERTOS_APPLY(reader, KERNEL_BLOCKED, .thread = thread);
}

static void wake(struct freertos *reader, struct observed_thread *thread, uint32_t pc)
{
    if (thread->is_blocked && thread->wait.sync) {
        thread->wait.sync->wakeups++;
    }
    /* These have no count to change, nor a call whose return would end them. */
    const struct observed_sync *sync = thread->wait.sync;
    if (sync && sync->kind > SYNC_QUEUE &&
        (sync == reader->suspension || !freertos_task_of(reader, thread)->calls.outer)) {
        freertos_end_wait(reader, thread, true);
    }
    thread->is_blocked = false;
    FREERTOS_APPLY(reader, KERNEL_READY, .thread = thread, .pc = pc);
}

void freertos_read_state(struct freertos *reader, struct observed_thread *thread, uint32_t pc)
{
    const struct freertos_layout *layout = &reader->layout;
    uint32_t list = freertos_word(reader, thread->tcb + layout->state_item + layout->item_list);
    uint32_t event_list =
        freertos_word(reader, thread->tcb + layout->event_item + layout->item_list);
    struct freertos_task *task = freertos_task_of(reader, thread);
    bool has_moved = task->list != list;
    task->list = list;
    if (list == 0 || thread->state == THREAD_ABSENT) {
        return;
    }
    /* A handler that wakes a task while the scheduler is suspended can move only its event item. */
    if (list - layout->ready_lists < layout->priorities * layout->list_bytes ||
        (event_list != 0 && event_list == layout->pending_ready)) {
        wake(reader, thread, pc);
    } else if (list == layout->terminated) {
        freertos_end_task(reader, thread);
    } else if (has_moved) {
        stop(reader, thread, list, event_list);
    }
}

void freertos_end_task(struct freertos *reader, struct observed_thread *thread)
{
    const struct freertos_layout *layout = &reader->layout;
    const struct freertos_watch none = {.kind = WATCH_NONE}; /* its memory may become another's */
    freertos_watch(reader, thread->tcb + layout->state_item + layout->item_list, none);
    freertos_watch(reader, thread->tcb + layout->event_item + layout->item_list, none);
    freertos_watch(reader, thread->tcb + layout->priority, none);
    thread->is_blocked = false;
    freertos_end_wait(reader, thread, false);
    FREERTOS_APPLY(reader, KERNEL_ENDED, .thread = thread);
}

/* A task that is about to wait for a mutex lends the holder its own priority. */
void freertos_read_priority(struct freertos *reader, struct observed_thread *thread)
{
    uint32_t priority = freertos_word(reader, thread->tcb + reader->layout.priority);
    if (thread->state == THREAD_ABSENT || priority == thread->priority ||
        priority >= reader->layout.priorities) {
        return;
    }
    enum freertos_call call = freertos_call_of(freertos_running_calls(reader)->outer);
    const struct observed_thread *actor = freertos_actor(reader);
    bool is_lent = call != FREERTOS_SET_PRIORITY && priority > thread->priority && actor &&
                   actor != thread && actor->priority == priority;
    bool is_given_back = call != FREERTOS_SET_PRIORITY && priority < thread->priority &&
                         priority >= thread->base_priority;
    if (!is_lent && !is_given_back) {
        thread->base_priority = priority;
    } else if (is_lent) {
        thread->inheritances++;
        thread->top_inherited = priority > thread->top_inherited ? priority : thread->top_inherited;
    }
    FREERTOS_APPLY(reader, KERNEL_PRIORITY, .thread = thread, .value = priority);
}
