/* How each kernel event changes the threads and semaphores of an observation. */
#include "sim/analysis/model/observation.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void observation_listen(struct observation *observation, enum kernel_event_kind kind,
                        kernel_listener *function, void *context)
{
    struct kernel_listeners *listeners = &observation->listeners[kind];
    assert(listeners->count < MAX_LISTENERS);
    listeners->entries[listeners->count].function = function;
    listeners->entries[listeners->count++].context = context;
}

void observation_unchecked(struct observation *observation, const char *format, ...)
{
    char sentence[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    if (!string_list_has(&observation->unchecked, sentence)) {
        string_list_add(&observation->unchecked, sentence);
    }
}

struct observed_thread *observation_add_thread(struct observation *observation, uint32_t entry)
{
    if (observation->run.thread_count == MAX_THREADS) {
        observation_unchecked(observation, "Threads beyond the first %u share one entry.",
                              MAX_THREADS - 1);
        return &observation->threads[MAX_THREADS - 1];
    }
    struct observed_thread *thread = &observation->threads[observation->run.thread_count++];
    *thread = (struct observed_thread){.id = NO_THREAD_ID, .entry = entry, .body = entry};
    thread->is_idle = entry != 0 && entry == observation->kernel.idle_entry;
    return thread;
}

struct observed_sync *observation_add_sync(struct observation *observation, enum sync_kind kind,
                                           uint32_t address, uint32_t size)
{
    /* The last record takes all that do not fit, and is not reported. */
    struct observed_sync *sync = &observation->syncs[observation->run.sync_count];
    if (observation->run.sync_count < MAX_SYNCS - 1) {
        observation->run.sync_count++;
    } else {
        observation_unchecked(observation,
                              "Semaphores and mutexes beyond the first %u were not followed.",
                              MAX_SYNCS - 1);
    }
    *sync = (struct observed_sync){
        .kind = kind, .address = address, .size = size, .is_lock = kind == SYNC_MUTEX};
    return sync;
}

void observation_reset(struct observation *observation)
{
    memset(&observation->run, 0, sizeof observation->run);
    for (unsigned kind = 0; kind < KERNEL_EVENT_KIND_COUNT; kind++) {
        observation->listeners[kind].count = 0;
    }
    observation->uart.length = 0;
    string_list_free(&observation->unchecked);
    string_list_extend(&observation->unchecked, &observation->subject.unchecked);

    struct observed_thread *first = observation_add_thread(observation, 0);
    first->id = 0;
    first->stack_size = observation->kernel.main_stack_bytes;
    first->state = THREAD_READY;
    recurrence_add(&first->runs, 0);
    observation->run.thread = first;
}

/* Books the time since the thread's state last changed, or it last gained or lost the CPU. */
static void book_state(const struct run_state *run, struct observed_thread *thread, uint64_t time)
{
    if (thread->state != THREAD_READY || thread != run->thread) {
        thread->in_state[thread->state] += time - thread->state_since;
    }
}

static void start_stretch(const struct run_state *run, struct observed_thread *thread,
                          uint64_t time)
{
    book_state(run, thread, time);
    thread->state_since = time;
    thread->decisions_before = run->decisions;
}

/* False if the thread is in that state already. */
static bool set_state(const struct run_state *run, struct observed_thread *thread,
                      enum thread_state state, uint64_t time)
{
    if (thread->state == state) {
        return false;
    }
    start_stretch(run, thread, time);
    thread->state = state;
    return true;
}

static void change_state(struct observation *observation, const struct kernel_event *event,
                         enum thread_state state)
{
    if (set_state(&observation->run, event->thread, state, event->time)) {
        observation_tell(observation, event);
    }
}

static void block(struct observation *observation, const struct kernel_event *event)
{
    struct observed_thread *thread = event->thread;
    struct observed_wait *wait = &thread->wait;
    bool is_news = set_state(&observation->run, thread, THREAD_WAITING, event->time);
    if (wait->sync && !wait->contended) {
        is_news = wait->contended = true;
        wait->sync->contended++;
    }
    if (event->kind == KERNEL_SPINS) {
        is_news = thread->is_spinning = true;
    }
    if (is_news) {
        struct kernel_event told = *event;
        told.sync = wait->sync;
        observation_tell(observation, &told);
    }
}

static void end_wait(struct observation *observation, const struct kernel_event *event)
{
    struct observed_thread *thread = event->thread;
    struct observed_sync *sync = event->sync;
    tally_add(&sync->wait, event->time - thread->wait.since);
    if (event->kind == KERNEL_ACQUIRED) {
        sync->taken_by[observation_thread_index(observation, thread)]++;
        if (sync->is_lock) {
            sync->holds = sync->holder == thread ? sync->holds + 1 : 1;
            sync->holder = thread;
        }
    }
    observation_tell(observation, event);
    thread->wait = (struct observed_wait){0};
}

static void release(struct observation *observation, const struct kernel_event *event)
{
    struct observed_thread *thread = event->thread;
    struct observed_sync *sync = event->sync;
    sync->signals++;
    if (thread) {
        sync->given_by[observation_thread_index(observation, thread)] = true;
    } else {
        sync->given_by_handler = true;
    }
    if (thread && sync->holder == thread) {
        sync->holder = --sync->holds > 0 ? thread : NULL;
    } else if (sync->kind == SYNC_SEMAPHORE) {
        sync->is_lock = false;
        sync->holder = NULL;
    }
}

/* Main's part ends at the launch. Its figures are those of any time that it runs after that. */
static void launch(struct observation *observation, uint64_t time)
{
    struct observed_thread *first = observation->threads;
    observation->run.launched = true;
    observation->run.launch = time;
    memset(first->on_cpu, 0, sizeof first->on_cpu);
    first->runs = (struct recurrence){0};
    change_state(observation, &(struct kernel_event){KERNEL_ENDED, .time = time, .thread = first},
                 THREAD_ABSENT);
}

static void switch_threads(struct observation *observation, const struct kernel_event *event)
{
    struct run_state *run = &observation->run;
    struct observed_thread *next = event->thread;
    if (run->launched) {
        recurrence_add(&run->switches, event->time);
        run->switches_by[run->frame ? run->frame->cause : BY_THREAD]++;
        tally_add(&run->thread->slice, event->time - run->thread->runs.last);
        start_stretch(run, run->thread, event->time);
    } else {
        launch(observation, event->time);
    }
    start_stretch(run, next, event->time);
    if (next->state == THREAD_UNKNOWN ||
        (next == observation->threads && next->state == THREAD_ABSENT)) {
        next->state = THREAD_READY;
        next->may_be_killed = false;
    }
    run->thread = next;
    recurrence_add(&next->runs, event->time);
}

void observation_apply(struct observation *observation, const struct kernel_event *event)
{
    static const enum thread_state states[] = {[KERNEL_READY] = THREAD_READY,
                                               [KERNEL_SLEEPS] = THREAD_SLEEPING,
                                               [KERNEL_STOPPED] = THREAD_UNKNOWN,
                                               [KERNEL_ENDED] = THREAD_ABSENT};
    switch (event->kind) {
    case KERNEL_READY:
    case KERNEL_SLEEPS:
    case KERNEL_STOPPED:
    case KERNEL_ENDED:
        change_state(observation, event, states[event->kind]);
        return;
    case KERNEL_BLOCKED:
    case KERNEL_SPINS:
        block(observation, event);
        return;
    case KERNEL_ACQUIRED:
    case KERNEL_GAVE_UP:
        end_wait(observation, event);
        return;
    case KERNEL_PRIORITY:
        event->thread->priority = event->value;
        event->thread->rank = observation->kernel.higher_is_urgent ? ~event->value : event->value;
        break;
    case KERNEL_WAIT:
        event->sync->waits++;
        event->thread->wait = (struct observed_wait){event->sync, event->time,
                                                     .signals_before = event->sync->signals};
        break;
    case KERNEL_RELEASED:
        release(observation, event);
        break;
    case KERNEL_SWITCH:
        switch_threads(observation, event);
        break;
    case KERNEL_SCHEDULED:
        observation->run.decisions++;
        break;
    default:
        break;
    }
    observation_tell(observation, event);
}

/* `state_since` stays as it is, for findings to see how long things have stood so. */
void observation_finish(struct observation *observation, uint64_t time)
{
    observation->run.end = time;
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        struct observed_thread *thread = &observation->threads[i];
        book_state(&observation->run, thread, time);
        /* A wait that the end cuts short may well be the longest. */
        if (thread->wait.sync && thread->wait.contended) {
            tally_add(&thread->wait.sync->wait, time - thread->wait.since);
        }
    }
}

int32_t observation_semaphore_value(const struct observation *observation, uint32_t address)
{
    const struct type *type = observation->kernel.value_type;
    if (type && type->size < sizeof(int32_t)) {
        return (int32_t)subject_read_integer(&observation->subject,
                                             &(struct symbol_place){address, type->size, type});
    }
    return (int32_t)subject_read(&observation->subject, address, sizeof(int32_t));
}

uint64_t channel_fill(const struct observed_channel *channel)
{
    uint64_t gone = channel->gets + channel->discarded;
    uint64_t fill = channel->puts > gone ? channel->puts - gone : 0;
    uint64_t limit = channel->kind == CHANNEL_MAILBOX ? 1 : channel->capacity;
    return limit > 0 && fill > limit ? limit : fill;
}
