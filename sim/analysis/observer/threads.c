/* Who the threads are, how large their stacks are, and whether they are ready.
 *
 * A thread is first heard of from the scenario, from its TCB or when it runs, whichever comes
 * first. One that is started again after it has ended keeps its record, so a program that does so
 * for ever needs no more memory. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/observer/internal.h"

#define FRAME_BYTES     64U /* the course's first frame of a thread */
#define FRAME_PC_OFFSET 56U

void thread_set_state(struct observer *observer, struct observed_thread *thread,
                      enum thread_state state, uint64_t time)
{
    if (thread->state == state) {
        return;
    }
    thread_settle(observer, thread, time);
    thread->state = state;
    thread->may_be_stopped = false;
    if (observer->run.trace) {
        lanes_thread(observer, thread, time);
    }
}

static struct observed_thread *add(struct observer *observer, uint32_t entry)
{
    if (observer->run.thread_count == MAX_THREADS) {
        observer_unchecked(observer, "Threads beyond the first %u share one entry.",
                           MAX_THREADS - 1);
        return &observer->threads[MAX_THREADS - 1];
    }
    struct observed_thread *thread = &observer->threads[observer->run.thread_count++];
    *thread = (struct observed_thread){.id = NO_THREAD_ID, .entry = entry};
    thread->is_idle = entry != 0 && entry == observer->layout.idle_entry;
    return thread;
}

void threads_declare(struct observer *observer, uint32_t entry)
{
    struct observed_thread *thread = add(observer, entry);
    if (observer->run.trace) {
        lanes_thread(observer, thread, 0);
    }
}

static struct observed_thread *vacant_record(struct observer *observer, uint32_t entry)
{
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        struct observed_thread *thread = &observer->threads[i];
        if (thread->entry == entry && thread->state == THREAD_ABSENT &&
            thread != observer->run.thread) {
            return thread;
        }
    }
    return add(observer, entry);
}

static void watch_member(struct observer *observer, struct observed_thread *thread,
                         const struct type_member *member)
{
    if (member && thread->tcb) {
        words_watch_writes(observer, (thread->tcb + member->offset) & ~3U)->thread = thread;
    }
}

static struct observed_thread *admit(struct observer *observer, uint32_t entry, uint32_t tcb,
                                     uint32_t stack_top, uint64_t time)
{
    const struct kernel_layout *layout = &observer->layout;
    struct observed_thread *thread = vacant_record(observer, entry);
    thread->id = NO_THREAD_ID;
    thread->tcb = tcb;
    thread->stack_top = stack_top;
    thread->stack_size = kernel_layout_peek(&observer->subject, tcb, layout->stack_bytes);
    thread->priority = kernel_layout_peek(&observer->subject, tcb, layout->priority);
    thread->blocked = false;
    thread->wait = (struct observed_wait){0};
    thread->poll = (struct observed_poll){0};
    thread->calls.depth = thread->calls.in_kernel = thread->calls.unrecorded = 0;
    if (!thread->is_idle) {
        watch_member(observer, thread, layout->blocked);
        watch_member(observer, thread, layout->sleep);
    }
    thread_set_state(observer, thread, THREAD_READY, time);
    return thread;
}

static struct observed_thread *living_in(struct observer *observer, uint32_t tcb)
{
    for (unsigned i = 1; tcb != 0 && i < observer->run.thread_count; i++) {
        struct observed_thread *thread = &observer->threads[i];
        if (thread->tcb == tcb && thread->state != THREAD_ABSENT) {
            return thread;
        }
    }
    return NULL;
}

static uint32_t read_pointer(const struct observer *observer, uint32_t address)
{
    return address ? (uint32_t)subject_read(&observer->subject, address, sizeof(uint32_t)) : 0;
}

/* A thread that has yet to run shows as a first frame with the start of a function for its PC. */
static void inspect_tcb(struct observer *observer, uint32_t tcb, uint64_t time)
{
    const struct subject *subject = &observer->subject;
    uint32_t frame = read_pointer(observer, tcb);
    if (frame == 0 || living_in(observer, tcb) ||
        (observer->layout.task && !kernel_layout_peek(subject, tcb, observer->layout.task))) {
        return;
    }
    uint32_t pc = read_pointer(observer, frame + FRAME_PC_OFFSET);
    const struct symbol *function = symbols_at(subject->symbols, pc);
    if (function && function->is_function && pc - function->address <= 1) {
        struct observed_thread *thread =
            admit(observer, function->address, tcb, frame + FRAME_BYTES, time);
        threads_tcb_written(observer, thread, time);
    }
}

void threads_discover(struct observer *observer, uint64_t time)
{
    const struct kernel_layout *layout = &observer->layout;
    const struct symbol *tcbs = layout->tcbs;
    if (!tcbs) {
        tcbs = symbols_at(observer->subject.symbols, read_pointer(observer, layout->run_pointer));
    }
    if (!tcbs || layout->tcb_size == 0) {
        return;
    }
    for (uint32_t offset = 0; offset + layout->tcb_size <= tcbs->size; offset += layout->tcb_size) {
        inspect_tcb(observer, tcbs->address + offset, time);
    }
}

/* A stack reaches down to the start of the innermost array that holds it, or to the top of another
 * stack in that array. */
static uint32_t infer_stack_size(struct observer *observer, uint32_t top)
{
    const struct symbol *symbol = symbols_at(observer->subject.symbols, top - 1);
    if (!symbol || symbol->is_function) {
        return 0;
    }
    uint32_t bottom = symbols_innermost_array(observer->subject.symbols, symbol, top - 1);
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        const struct observed_thread *other = &observer->threads[i];
        if (other->state != THREAD_ABSENT && other->stack_top > bottom && other->stack_top < top) {
            bottom = other->stack_top;
        }
    }
    return top - bottom;
}

/* Whoever had this stack or TCB before has ended, even if no OS_Kill said so. */
static void evict(struct observer *observer, uint32_t stack_top, uint64_t time)
{
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        struct observed_thread *thread = &observer->threads[i];
        if (thread->stack_top == stack_top && thread->id != NO_THREAD_ID) {
            thread_set_state(observer, thread, THREAD_ABSENT, time);
        }
    }
}

static void on_thread(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    if (!observer->run.launched) {
        threads_discover(observer, event->time);
    }
    uint32_t tcb = read_pointer(observer, observer->layout.run_pointer);
    struct observed_thread *thread = living_in(observer, tcb);
    if (!thread || thread->id != NO_THREAD_ID || thread->entry != event->pc) {
        evict(observer, event->address, event->time);
        thread = admit(observer, event->pc, tcb, event->address, event->time);
    }
    thread->id = event->id;
    thread->stack_top = event->address;
    if (thread->stack_size == 0) {
        thread->stack_size = infer_stack_size(observer, event->address);
    }
}

struct observed_thread *threads_find(struct observer *observer, uint32_t id)
{
    struct observed_thread **cached = &observer->private->by_id[id % MAX_THREADS];
    if (*cached && (*cached)->id == id) {
        return *cached;
    }
    for (unsigned i = 0; i < observer->run.thread_count; i++) {
        if (observer->threads[i].id == id) {
            *cached = &observer->threads[i];
            return *cached;
        }
    }
    return observer->run.thread;
}

static void on_stack(void *context, const struct hw_event *event)
{
    struct observed_thread *thread = threads_find(context, event->id);
    if (event->value > thread->stack_used) {
        thread->stack_used = event->value;
    }
}

/* Calls show when a thread stops being ready; only its TCB shows when it is ready again. */
void threads_tcb_written(struct observer *observer, struct observed_thread *thread, uint64_t time)
{
    const struct kernel_layout *layout = &observer->layout;
    if (thread->state == THREAD_ABSENT) {
        return;
    }
    bool was_blocked = thread->blocked;
    thread->blocked = kernel_layout_peek(&observer->subject, thread->tcb, layout->blocked) != 0;
    if (thread->blocked && thread->state != THREAD_SLEEPING) {
        waits_contend(observer, thread, time);
        thread->wait.is_counted |=
            thread->wait.sync && observer_semaphore_value(observer, thread->poll.address) < 0;
    }
    bool woken = was_blocked && !thread->blocked;
    if (!woken && layout->sleep && thread->state == THREAD_SLEEPING) {
        woken = kernel_layout_peek(&observer->subject, thread->tcb, layout->sleep) == 0;
    }
    if (woken) {
        thread_set_state(observer, thread, THREAD_READY, time);
    }
}

void threads_start(struct observer *observer)
{
    struct board *board = observer->subject.cpu->board;
    memset(observer->private->by_id, 0, sizeof observer->private->by_id);
    struct observed_thread *first = add(observer, 0);
    first->id = 0;
    first->stack_size = observer->layout.main_stack_bytes;
    first->state = THREAD_READY;
    recurrence_add(&first->runs, 0);
    observer->run.thread = first;
    board_listen(board, HW_THREAD, on_thread, observer);
    board_listen(board, HW_STACK, on_stack, observer);
}

/* Further threads of one function, or of static functions with one name, are "Task_2", "Task_3". */
char *observer_thread_name(const struct observer *observer, const struct observed_thread *thread)
{
    if (thread == observer->threads || thread->is_idle) {
        return string_copy(thread->is_idle ? "idle" : "main");
    }
    char *function = subject_name(&observer->subject, thread->entry, 0);
    unsigned number = 1;
    for (const struct observed_thread *other = observer->threads + 1; other < thread; other++) {
        char *name = subject_name(&observer->subject, other->entry, 0);
        number += strcmp(name, function) == 0;
        free(name);
    }
    if (number == 1) {
        return function;
    }
    char *name = string_format("%s_%u", function, number);
    free(function);
    return name;
}
