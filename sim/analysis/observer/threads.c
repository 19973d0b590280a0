/* Who the threads are, and how large their stacks are.
 *
 * A thread is first heard of from the scenario, from its TCB or when it runs, whichever comes
 * first. One that is started again after it has ended keeps its record, so a program that does so
 * for ever needs no more memory. */
#include <string.h>

#include "sim/analysis/observer/internal.h"

/* The textbook's first frame of a thread: R4 to R11, and then what the CPU unstacks. */
#define FRAME_BYTES     64U
#define FRAME_R0_OFFSET 32U
#define FRAME_PC_OFFSET 56U

static uint32_t read_pointer(const struct observation *observation, uint32_t address)
{
    return address ? (uint32_t)subject_read(&observation->subject, address, sizeof(uint32_t)) : 0;
}

static uint32_t running_tcb(const struct observation *observation)
{
    const struct symbol *running = observation->kernel.running;
    return running ? read_pointer(observation, running->address) : 0;
}

/* The function that a pointer in a frame leads to, with or without its Thumb bit; else 0. */
static uint32_t function_at(const struct observation *observation, uint32_t pointer)
{
    const struct symbol *function = symbols_at(observation->subject.symbols, pointer);
    return function && function->is_function && pointer - function->address <= 1 ? function->address
                                                                                 : 0;
}

/* Some kernels start every thread in one function, and pass it the thread's own in R0. */
static uint32_t body_of(const struct observation *observation, uint32_t entry, uint32_t stack_top)
{
    struct symbols *symbols = observation->subject.symbols;
    uint32_t body = function_at(
        observation, read_pointer(observation, stack_top - FRAME_BYTES + FRAME_R0_OFFSET));
    if (body == 0 || observation->kernel.is_ours) {
        return entry;
    }
    const struct type *type = symbols_type(symbols, symbols_at(symbols, entry));
    return type && type->count == 0 ? entry : body;
}

static struct observed_thread *vacant_record(struct observation *observation, uint32_t entry,
                                             uint32_t body)
{
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        struct observed_thread *thread = &observation->threads[i];
        if (thread->entry == entry && thread->body == body && thread->state == THREAD_ABSENT &&
            thread != observation->run.thread) {
            return thread;
        }
    }
    return observation_add_thread(observation, entry);
}

static struct observed_thread *admit(struct observer *observer, uint32_t entry, uint32_t tcb,
                                     uint32_t stack_top, uint64_t time)
{
    uint32_t body = body_of(&observer->observation, entry, stack_top);
    struct observed_thread *thread = vacant_record(&observer->observation, entry, body);
    struct thread_tracker *tracker = tracker_of(observer, thread);
    thread->id = NO_THREAD_ID;
    thread->body = body;
    thread->tcb = tcb;
    thread->stack_top = stack_top;
    thread->is_blocked = thread->is_spinning = thread->may_be_killed = false;
    thread->awaited_word = 0;
    thread->wait = (struct observed_wait){0};
    tracker->calls.depth = tracker->calls.in_kernel = tracker->calls.unrecorded = 0;
    tracker->poll = (struct poll_detector){0};
    tracker->polling_turns = tracker->marks = 0;
    tracker->made_known_call = tracker->had_sleep_set = false;
    tcb_admit(observer, thread, time);
    APPLY(observer, KERNEL_READY, .time = time, .thread = thread);
    const struct observation *observation = &observer->observation;
    if (observation->kernel.is_ours && !observation->run.launched &&
        kernel_peek(&observation->subject, tcb, observation->kernel.fields[TCB_BLOCKED])) {
        thread->is_blocked = true; /* a periodic thread, until its first release */
        APPLY(observer, KERNEL_SLEEPS, .time = time, .thread = thread);
    }
    return thread;
}

static struct observed_thread *living_in(struct observation *observation, uint32_t tcb)
{
    for (unsigned i = 1; tcb != 0 && i < observation->run.thread_count; i++) {
        struct observed_thread *thread = &observation->threads[i];
        if (thread->tcb == tcb && thread->state != THREAD_ABSENT) {
            return thread;
        }
    }
    return NULL;
}

/* A thread that has yet to run shows as a first frame with the start of a function for its PC. */
static void inspect_tcb(struct observer *observer, uint32_t tcb, uint64_t time)
{
    struct observation *observation = &observer->observation;
    const struct type_member *task = observation->kernel.fields[TCB_ENTRY];
    uint32_t frame = read_pointer(observation, tcb);
    if (frame == 0 || living_in(observation, tcb) ||
        (task && !kernel_peek(&observation->subject, tcb, task))) {
        return;
    }
    uint32_t entry = function_at(observation, read_pointer(observation, frame + FRAME_PC_OFFSET));
    /* In a frame that saves one more register, that word is LR, and the next one is the PC. */
    if (entry != 0 &&
        !function_at(observation, read_pointer(observation, frame + FRAME_PC_OFFSET + 4))) {
        tcb_read_state(observer, admit(observer, entry, tcb, frame + FRAME_BYTES, time), time, 0);
    }
}

void threads_discover(struct observer *observer, uint64_t time)
{
    const struct observation *observation = &observer->observation;
    const struct symbol *tcbs = observation->kernel.tcbs;
    uint32_t size = observation->kernel.tcb ? observation->kernel.tcb->size : 0;
    if (!tcbs) {
        tcbs = symbols_at(observation->subject.symbols, running_tcb(observation));
    }
    if (!tcbs || size == 0 || observation->reader) {
        return;
    }
    for (uint32_t offset = 0; offset + size <= tcbs->size; offset += size) {
        inspect_tcb(observer, tcbs->address + offset, time);
    }
}

/* A stack reaches down to the start of the innermost array that holds it, or to the top of another
 * stack in that array. */
static uint32_t infer_stack_size(const struct observation *observation, uint32_t top)
{
    /* A kernel that is off by a word starts the frame in the next array, but ends it in its own. */
    uint32_t inside = top - (FRAME_BYTES - FRAME_R0_OFFSET);
    const struct symbol *symbol = symbols_at(observation->subject.symbols, inside);
    if (!symbol || symbol->is_function) {
        return 0;
    }
    uint32_t bottom = symbols_innermost_array(observation->subject.symbols, symbol, inside);
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *other = &observation->threads[i];
        if (other->state != THREAD_ABSENT && other->stack_top > bottom && other->stack_top < top) {
            bottom = other->stack_top;
        }
    }
    return top - bottom;
}

/* Whoever had this stack before has ended, even if no call said so. */
static void evict(struct observer *observer, uint32_t stack_top, uint64_t time)
{
    for (unsigned i = 1; i < observer->observation.run.thread_count; i++) {
        struct observed_thread *thread = &observer->observation.threads[i];
        if (thread->stack_top == stack_top && thread->id != NO_THREAD_ID) {
            APPLY(observer, KERNEL_ENDED, .time = time, .thread = thread);
        }
    }
}

static void on_thread(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observation *observation = &observer->observation;
    tcb_find_running(observer, event->address);
    if (!observation->run.launched) {
        threads_discover(observer, event->time);
        tcb_learn_priority(observer, event->time);
    }
    uint32_t tcb = running_tcb(observation);
    struct observed_thread *thread = living_in(observation, tcb);
    if (!thread || thread->id != NO_THREAD_ID || thread->entry != event->pc) {
        evict(observer, event->address, event->time);
        thread = admit(observer, event->pc, tcb, event->address, event->time);
    }
    if (observation->reader) { /* which admits threads by itself, perhaps to a used record */
        *tracker_of(observer, thread) = (struct thread_tracker){0};
    }
    thread->id = event->id;
    thread->stack_top = event->address;
    if (thread->stack_size == 0) {
        thread->stack_size = infer_stack_size(observation, event->address);
    }
}

struct observed_thread *threads_find(struct observer *observer, uint32_t id)
{
    struct observation *observation = &observer->observation;
    struct observed_thread **cached = &observer->by_id[id % MAX_THREADS];
    if (*cached && (*cached)->id == id) {
        return *cached;
    }
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        if (observation->threads[i].id == id) {
            *cached = &observation->threads[i];
            return *cached;
        }
    }
    return observation->run.thread;
}

static void on_stack(void *context, const struct hw_event *event)
{
    struct observed_thread *thread = threads_find(context, event->id);
    if (event->value + thread->stack_slack > thread->stack_used) {
        thread->stack_used = event->value + thread->stack_slack;
    }
}

void threads_reset(struct observer *observer)
{
    struct board *board = observer->observation.subject.cpu->board;
    memset(observer->by_id, 0, sizeof observer->by_id);
    observer->trackers[0] = (struct thread_tracker){0};
    observer->tracker = observer->trackers;
    observer->calls = &observer->tracker->calls;
    board_listen(board, HW_THREAD, on_thread, observer);
    board_listen(board, HW_STACK, on_stack, observer);
}
