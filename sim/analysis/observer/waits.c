/* Semaphores, mutexes and sleep, as seen from the calls that a thread makes.
 *
 * Nothing says whether a wait blocks or spins, so its semaphore is watched: an instruction that
 * finds it unavailable twice in one call is polling. */
#include "sim/analysis/observer/internal.h"

static int32_t value_at(const struct observer *observer, uint32_t address)
{
    return observation_semaphore_value(&observer->observation, address);
}

static uint32_t word_of(const struct open_call *call)
{
    return call->args[0] + call->function->value_offset;
}

/* The heap and the stacks have no symbols, except that on the board a thread's stack is part of an
 * array. An image without symbols tells nothing. */
static bool is_nameless(const struct observation *observation, uint32_t address)
{
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (thread->stack_top - address - 1 < thread->stack_size) {
            return true;
        }
    }
    return !symbols_at(observation->subject.symbols, address) &&
           symbols_find(observation->subject.symbols, "main");
}

struct observed_sync *waits_declare(struct observer *observer, enum sync_kind kind,
                                    uint32_t address, uint32_t size)
{
    struct observation *observation = &observer->observation;
    struct watched_word *word = words_get(observer, address);
    if (word->sync) {
        return word->sync;
    }
    struct observed_sync *sync = word->sync =
        observation_add_sync(observation, kind, address, size);
    sync->first_user = is_nameless(observation, address) ? observation->run.thread : NULL;
    if (observation->listeners[KERNEL_WRITTEN].count > 0) {
        words_watch_writes(observer, address);
    }
    APPLY(observer, KERNEL_SYNC_ADDED, .time = observation->run.since, .sync = sync);
    return sync;
}

static struct observed_sync *sync_of(struct observer *observer, const struct open_call *call)
{
    enum call_role role = call->function->call.role;
    bool is_mutex = role == ROLE_LOCK || role == ROLE_UNLOCK;
    struct observed_sync *sync = waits_declare(observer, is_mutex ? SYNC_MUTEX : SYNC_SEMAPHORE,
                                               word_of(call), call->function->object_size);
    if (sync->waits == 0 && sync->signals == 0) {
        sync->value_offset = call->function->value_offset;
        sync->is_lock = is_mutex || value_at(observer, sync->address) == 1;
    }
    return sync;
}

static void watch_reads(struct observer *observer, struct poll_detector *poll, uint32_t address,
                        bool on)
{
    if (poll->watching != on) {
        poll->watching = on;
        words_watch_reads(observer, address, on);
    }
}

static bool is_second_read(struct poll_detector *poll, uint32_t pc)
{
    for (unsigned i = 0; i < poll->reader_count; i++) {
        if (poll->readers[i] == pc) {
            return true;
        }
    }
    if (poll->reader_count < COUNT_OF(poll->readers)) {
        poll->readers[poll->reader_count++] = pc;
    }
    return false;
}

static void tell_handler_waits(struct observer *observer, const struct open_call *call,
                               bool is_certain, uint64_t time)
{
    TELL(observer, KERNEL_WAIT_IN_HANDLER, .value = is_certain, .time = time,
         .function = call->function, .pc = call->function->symbol->address);
}

/* A handler's wait that polls, or that asks for a switch, has not passed. */
void waits_switch_asked_in_handler(struct observer *observer, uint64_t time)
{
    const struct open_call *wait = calls_find(observer->calls, ROLE_WAIT);
    if (wait) {
        tell_handler_waits(observer, wait, true, time);
    }
}

static void on_read(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observed_thread *thread = acting_thread(observer);
    struct poll_detector *poll = thread ? &observer->tracker->poll : &observer->handler_poll;
    uint32_t word = thread ? thread->awaited_word : observer->handler_word;
    if (!poll->watching || (event->address & ~3U) != word || value_at(observer, word) > 0 ||
        !is_second_read(poll, event->pc)) {
        return;
    }
    watch_reads(observer, poll, word, false);
    if (!thread) {
        waits_switch_asked_in_handler(observer, event->time);
        return;
    }
    flow_charge(observer, event->time, event->cycle);
    APPLY(observer, KERNEL_SPINS, .time = event->time, .thread = thread);
    flow_classify(observer);
}

/* Starts to follow the running thread's wait for the semaphore at `word`, or for none with 0. */
static void await_word(struct observer *observer, uint32_t word)
{
    struct observed_thread *thread = observer->observation.run.thread;
    watch_reads(observer, &observer->tracker->poll, thread->awaited_word, false);
    observer->tracker->poll = (struct poll_detector){0};
    thread->awaited_word = word;
    thread->is_spinning = false;
}

void waits_poll_channel(struct observer *observer, const struct observed_channel *channel,
                        uint64_t time)
{
    await_word(observer, 0);
    observer->tracker->poll.channel = channel;
    APPLY(observer, KERNEL_SPINS, .time = time, .thread = observer->observation.run.thread);
}

void waits_end_channel_poll(struct observer *observer, uint64_t time)
{
    struct observed_thread *thread = acting_thread(observer);
    if (thread && observer->tracker->poll.channel) {
        await_word(observer, 0);
        APPLY(observer, KERNEL_READY, .time = time, .thread = thread);
    }
}

/* A kernel's get may poll a flag of its own. It shows when a thread loses the CPU in there, with
 * nothing to get, and the get has never been seen to wait or to return empty-handed. */
static void detect_polling_get(struct observer *observer, uint64_t time)
{
    const struct open_call *get = calls_find(&observer->tracker->calls, ROLE_GET);
    struct observed_channel *channel = get ? get->object : NULL;
    if (channel && get->is_kernel && channel_fill(channel) == 0 &&
        channel_tracker_of(observer, channel)->when_empty != GET_DOES_NOT_POLL) {
        channel_tracker_of(observer, channel)->when_empty = GET_POLLS;
        waits_poll_channel(observer, channel, time);
    }
}

/* The thread is in a wait that looked free, or in a get whose wait was inlined. */
static bool may_have_blocked(const struct observer *observer)
{
    const struct call_stack *stack = &observer->tracker->calls;
    for (unsigned i = stack->depth; i-- > 0 && !observer->observation.kernel.fields[TCB_BLOCKED];) {
        enum call_role role = stack->calls[i].function->call.role;
        if (role != ROLE_OTHER && role != ROLE_YIELD) {
            return stack->calls[i].is_kernel &&
                   (role == ROLE_WAIT || role == ROLE_LOCK || role == ROLE_GET);
        }
    }
    return false;
}

void waits_switching_out(struct observer *observer, uint64_t time)
{
    const struct run_state *run = &observer->observation.run;
    struct observed_thread *thread = run->thread;
    if (thread->is_spinning) {
        return;
    }
    /* What was free when its wait began may be gone by the time it goes on. */
    if (thread->awaited_word != 0) {
        watch_reads(observer, &observer->tracker->poll, thread->awaited_word, true);
    }
    if (!observer->learns) {
        return;
    }
    if (thread->state == THREAD_READY && thread->awaited_word == 0) {
        detect_polling_get(observer, time);
    }
    bool is_voluntary = !run->frame || run->frame->cause == BY_THREAD;
    if (thread->state == THREAD_READY ? is_voluntary : thread->state != THREAD_ABSENT) {
        tcb_stopping(observer, !observer->tracker->made_known_call || may_have_blocked(observer),
                     time);
    }
    observer->tracker->made_known_call =
        observer->tracker->calls.in_kernel > 0 && observer->tracker->made_known_call;
}

static bool stops_thread(enum call_role role)
{
    return role == ROLE_WAIT || role == ROLE_LOCK || role == ROLE_SLEEP || role == ROLE_AWAIT ||
           role == ROLE_END_JOB;
}

/* A thread that stopped outside any call that says when it ends is ready, now that it runs. */
void waits_resumed(struct observer *observer, uint64_t time)
{
    struct observed_thread *thread = observer->observation.run.thread;
    const struct call_stack *stack = &observer->tracker->calls;
    for (unsigned i = 0; i < stack->depth; i++) {
        if (stops_thread(stack->calls[i].function->call.role)) {
            return;
        }
    }
    if (!thread->is_spinning && thread->state != THREAD_ABSENT) {
        tcb_running(observer, thread);
        APPLY(observer, KERNEL_READY, .time = time, .thread = thread);
    }
}

/* One semaphore may be built from others. Only the call that the program made is counted. */
static bool is_outermost(const struct observer *observer, const struct open_call *call)
{
    for (const struct open_call *outer = observer->calls->calls; outer < call; outer++) {
        enum call_role role = outer->function->call.role;
        if (role == ROLE_WAIT || role == ROLE_SIGNAL || role == ROLE_LOCK || role == ROLE_UNLOCK) {
            return false;
        }
    }
    return true;
}

/* Somebody else's kernel may let the call pass, whatever the value seems to say. */
static void begin_wait_in_handler(struct observer *observer, const struct open_call *call,
                                  bool unavailable, uint64_t time)
{
    bool is_lock = call->function->call.role == ROLE_LOCK;
    tell_handler_waits(observer, call, observer->described.is_ours || (is_lock && unavailable),
                       time);
    watch_reads(observer, &observer->handler_poll, observer->handler_word, false);
    observer->handler_poll = (struct poll_detector){0};
    observer->handler_word = word_of(call);
    watch_reads(observer, &observer->handler_poll, observer->handler_word, !is_lock);
}

static void begin_wait(struct observer *observer, struct open_call *call, uint64_t time)
{
    struct observed_thread *thread = observer->observation.run.thread;
    struct observed_sync *sync = is_outermost(observer, call) ? sync_of(observer, call) : NULL;
    bool is_semaphore = call->function->call.role == ROLE_WAIT;
    bool unavailable = is_semaphore ? value_at(observer, word_of(call)) <= 0
                                    : sync && sync->holder && sync->holder != thread;
    if (!acting_thread(observer)) {
        begin_wait_in_handler(observer, call, unavailable, time);
        return;
    }
    const struct open_call *get = calls_find(observer->calls, ROLE_GET);
    if (get && get->object) {
        channel_tracker_of(observer, get->object)->when_empty = GET_DOES_NOT_POLL;
        waits_end_channel_poll(observer, time);
    }
    if (sync) {
        call->object = sync;
        APPLY(observer, KERNEL_WAIT, .time = time, .thread = thread, .sync = sync);
    }
    if (is_semaphore) {
        await_word(observer, word_of(call));
        watch_reads(observer, &observer->tracker->poll, thread->awaited_word, unavailable);
    }
    if (unavailable) {
        APPLY(observer, KERNEL_BLOCKED, .time = time, .thread = thread);
    }
}

static void release(struct observer *observer, const struct open_call *call, uint64_t time)
{
    struct observed_sync *sync = sync_of(observer, call);
    struct observed_thread *thread = acting_thread(observer);
    bool is_unlock = sync->kind == SYNC_MUTEX || (thread && sync->holder == thread);
    struct open_call *put = is_unlock ? NULL : calls_find(observer->calls, ROLE_PUT);
    if (put) {
        put->snapshot++;
    }
    APPLY(observer, KERNEL_RELEASED, .time = time, .thread = thread, .sync = sync,
          .pc = call->function->symbol->address);
}

static void give_way(struct observer *observer, const struct open_call *call,
                     enum kernel_event_kind kind, uint64_t time)
{
    if (acting_thread(observer)) {
        APPLY(observer, kind, .time = time, .thread = acting_thread(observer));
    } else if (kind != KERNEL_ENDED) {
        tell_handler_waits(observer, call, true, time);
    }
}

void waits_call(struct observer *observer, struct open_call *call, const struct hw_event *event)
{
    switch (call->function->call.role) {
    case ROLE_WAIT:
    case ROLE_LOCK:
        begin_wait(observer, call, event->time);
        break;
    case ROLE_SIGNAL:
    case ROLE_UNLOCK:
        if (is_outermost(observer, call)) {
            release(observer, call, event->time);
        }
        break;
    case ROLE_INIT_SEMAPHORE:
        waits_declare(observer, SYNC_SEMAPHORE, word_of(call), call->function->object_size)
            ->holder = NULL;
        break;
    case ROLE_AWAIT:
        give_way(observer, call, KERNEL_BLOCKED, event->time);
        break;
    case ROLE_SLEEP:
        if (call->args[0] > 0) {
            give_way(observer, call, KERNEL_SLEEPS, event->time);
        }
        break;
    case ROLE_END_JOB:
        give_way(observer, call, KERNEL_SLEEPS, event->time);
        break;
    case ROLE_KILL:
        give_way(observer, call, KERNEL_ENDED, event->time);
        break;
    default:
        break;
    }
}

/* A call can return just before the switch that it has asked for, or leave the switch to the end
 * of the slice. Then the thread has stopped although the call is over. */
static bool is_yet_to_stop(struct observer *observer, struct observed_thread *thread, uint64_t time)
{
    const struct observation *observation = &observer->observation;
    if (thread->state == THREAD_READY || thread->is_spinning ||
        thread->runs.last > thread->state_since) {
        return false;
    }
    tcb_stopping(observer, false, time);
    return thread->is_blocked || observer->tracker->marks != 0 ||
           kernel_peek(&observation->subject, thread->tcb, observation->kernel.fields[TCB_SLEEP]) ||
           observation_switch_is_due(observation);
}

/* Those that are still alive show it when they next run. */
static void doubt_others(struct observer *observer, uint64_t time)
{
    struct observation *observation = &observer->observation;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        struct observed_thread *thread = &observation->threads[i];
        if (thread != observation->run.thread && thread->state != THREAD_ABSENT &&
            !thread->is_spinning) {
            thread->may_be_killed = true;
            thread->is_blocked = false;
            APPLY(observer, KERNEL_STOPPED, .time = time, .thread = thread);
        }
    }
}

void waits_return(struct observer *observer, const struct open_call *call,
                  const struct hw_event *event)
{
    struct observed_thread *thread = acting_thread(observer);
    enum call_role role = call->function->call.role;
    if (role == ROLE_KILL_OTHER) {
        doubt_others(observer, event->time);
    }
    if (!stops_thread(role)) {
        return;
    }
    if (!thread) {
        /* A count below 0 stands for a waiter: the thread that the handler had interrupted. */
        if (role == ROLE_WAIT && !call->function->call.is_binary &&
            value_at(observer, word_of(call)) < 0) {
            tell_handler_waits(observer, call, true, event->time);
        }
        watch_reads(observer, &observer->handler_poll, observer->handler_word, false);
        return;
    }
    bool stays_stopped = thread->is_blocked;
    if (observer->learns) {
        stays_stopped = is_yet_to_stop(observer, thread, event->time);
        if (!stays_stopped && (thread->is_blocked || observer->tracker->marks != 0)) {
            tcb_running(observer, thread);
        }
    }
    if (role == ROLE_WAIT || role == ROLE_LOCK) {
        await_word(observer, 0);
    }
    if (call->object) {
        APPLY(observer, KERNEL_ACQUIRED, .time = event->time, .thread = thread,
              .sync = call->object, .function = call->function, .pc = event->pc);
    }
    if (!stays_stopped && thread->state != THREAD_READY) {
        APPLY(observer, KERNEL_READY, .time = event->time, .thread = thread);
    }
}

void waits_reset(struct observer *observer)
{
    observer->handler_poll.watching = false;
    board_listen(observer->observation.subject.cpu->board, HW_READ, on_read, observer);
}
