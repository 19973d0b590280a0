/* Semaphores, mutexes and sleep, as seen from the calls that a thread makes.
 *
 * Nothing tells us whether a wait blocks or spins, so its semaphore is watched: an instruction that
 * finds it unavailable twice in one call is polling. */
#include <stdlib.h>

#include "sim/analysis/observer/internal.h"

int32_t observer_semaphore_value(const struct observer *observer, uint32_t address)
{
    return (int32_t)subject_read(&observer->subject, address, sizeof(int32_t));
}

uint32_t observer_mutex_wakeups(const struct observer *observer, const struct observed_sync *mutex)
{
    return kernel_layout_peek(&observer->subject, mutex->address, observer->layout.mutex_wakeups);
}

/* Those without a name are "Task.local", "Task.local_2". */
char *observer_sync_name(const struct observer *observer, const struct observed_sync *sync)
{
    if (!sync->first_user) {
        return subject_name(&observer->subject, sync->address, sync->size);
    }
    unsigned number = 1;
    for (const struct observed_sync *other = observer->syncs; other < sync; other++) {
        number += other->first_user == sync->first_user;
    }
    char *user = observer_thread_name(observer, sync->first_user);
    char *name =
        number == 1 ? string_format("%s.local", user) : string_format("%s.local_%u", user, number);
    free(user);
    return name;
}

/* The heap and the stacks have no symbols, except that on the board a thread's stack is part of an
 * array. An image without symbols tells nothing. */
static bool is_nameless(const struct observer *observer, uint32_t address)
{
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        const struct observed_thread *thread = &observer->threads[i];
        if (thread->stack_top - address - 1 < thread->stack_size) {
            return true;
        }
    }
    return !symbols_at(observer->subject.symbols, address) &&
           symbols_find(observer->subject.symbols, "main");
}

struct observed_sync *waits_declare(struct observer *observer, enum sync_kind kind,
                                    uint32_t address, uint32_t size)
{
    struct watched_word *word = words_get(observer, address);
    if (word->sync) {
        return word->sync;
    }
    /* The last record takes all that do not fit, and is not reported. */
    if (observer->run.sync_count == MAX_SYNCS - 1) {
        observer_unchecked(observer,
                           "Semaphores and mutexes beyond the first %u were not followed.",
                           MAX_SYNCS - 1);
        return &observer->syncs[MAX_SYNCS - 1];
    }
    struct observed_sync *sync = &observer->syncs[observer->run.sync_count++];
    *sync = (struct observed_sync){.kind = kind, .address = address, .size = size};
    sync->first_user = is_nameless(observer, address) ? observer->run.thread : NULL;
    word->sync = sync;
    if (observer->run.trace) {
        words_watch_writes(observer, address);
        lanes_sync(observer, sync, observer->run.since);
    }
    return sync;
}

static struct observed_sync *first_use(struct observer *observer,
                                       const struct observer_probe *probe, uint32_t address)
{
    bool is_mutex = probe->role == ROLE_LOCK || probe->role == ROLE_UNLOCK;
    struct observed_sync *sync = waits_declare(observer, is_mutex ? SYNC_MUTEX : SYNC_SEMAPHORE,
                                               address, probe->object_size);
    if (sync->waits == 0 && sync->signals == 0) {
        sync->is_lock = is_mutex || observer_semaphore_value(observer, address) == 1;
    }
    return sync;
}

void waits_watch(struct observer *observer, struct observed_thread *thread)
{
    if (!thread->poll.watching) {
        thread->poll.watching = true;
        words_watch_reads(observer, thread->poll.address, true);
    }
}

static void stop_watching(struct observer *observer, struct observed_poll *poll)
{
    if (poll->watching) {
        poll->watching = false;
        words_watch_reads(observer, poll->address, false);
    }
}

void waits_contend(struct observer *observer, struct observed_thread *thread, uint64_t time)
{
    struct observed_wait *wait = &thread->wait;
    thread_set_state(observer, thread, THREAD_WAITING, time);
    if (wait->sync && !wait->contended) {
        wait->contended = true;
        wait->sync->contended++;
        notify(observer, (struct notice){.kind = NOTICE_WAIT_BEGAN, .thread = thread});
    }
}

static void on_read(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observed_thread *thread = observer->run.thread;
    struct observed_poll *poll = &thread->poll;
    if (observer->run.depth > 0 || !poll->watching || (event->address & ~3U) != poll->address ||
        observer_semaphore_value(observer, poll->address) > 0) {
        return;
    }
    for (unsigned i = 0; i < poll->reader_count; i++) {
        if (poll->readers[i] == event->pc) {
            flow_charge(observer, event->time, event->cycle);
            stop_watching(observer, poll);
            poll->active = true;
            waits_contend(observer, thread, event->time);
            flow_classify(observer);
            if (observer->run.trace) {
                lanes_thread(observer, thread, event->time);
            }
            return;
        }
    }
    if (poll->reader_count < COUNT_OF(poll->readers)) {
        poll->readers[poll->reader_count++] = event->pc;
    }
}

void waits_poll_channel(struct observer *observer, const struct observed_channel *channel,
                        uint64_t time)
{
    struct observed_thread *thread = observer->run.thread;
    thread->poll = (struct observed_poll){.channel = channel, .active = true};
    thread_set_state(observer, thread, THREAD_WAITING, time);
}

void waits_end_channel_poll(struct observer *observer, uint64_t time)
{
    struct observed_thread *thread = observer->run.thread;
    if (observer->run.depth == 0 && thread->poll.channel) {
        thread->poll = (struct observed_poll){0};
        thread_set_state(observer, thread, THREAD_READY, time);
    }
}

/* A kernel's get may poll a flag of its own. It shows when a thread loses the CPU in there, with
 * nothing to get, and the get has never been seen to wait or to return empty-handed. */
void waits_switched_out(struct observer *observer, uint64_t time)
{
    const struct observed_call *get = calls_find(observer, &observer->run.thread->calls, ROLE_GET);
    struct observed_channel *channel = get ? get->object : NULL;
    if (channel && observer->private->probes.items[get->probe].is_kernel &&
        channel->when_empty != GET_DOES_NOT_POLL && channel_fill(channel) == 0) {
        channel->when_empty = GET_POLLS;
        waits_poll_channel(observer, channel, time);
    }
}

/* One semaphore may be built from others. Only the call that the program made is counted. */
static bool is_outermost(struct observer *observer, const struct observed_call *call)
{
    for (const struct observed_call *outer = current_calls(observer)->stack; outer < call;
         outer++) {
        enum call_role role = observer->private->probes.items[outer->probe].role;
        if (role == ROLE_WAIT || role == ROLE_SIGNAL || role == ROLE_LOCK || role == ROLE_UNLOCK) {
            return false;
        }
    }
    return true;
}

static void begin_wait(struct observer *observer, const struct observer_probe *probe,
                       struct observed_call *call, const struct hw_event *event)
{
    struct observed_thread *thread = observer->run.thread;
    struct observed_sync *sync =
        is_outermost(observer, call) ? first_use(observer, probe, call->address) : NULL;
    bool unavailable = probe->role == ROLE_WAIT
                           ? observer_semaphore_value(observer, call->address) <= 0
                           : sync && sync->holder && sync->holder != thread;
    if (observer->run.depth > 0) {
        notify(observer, (struct notice){NOTICE_WAIT_IN_HANDLER, event, .value = unavailable});
        return;
    }
    const struct observed_call *get = calls_find(observer, &thread->calls, ROLE_GET);
    if (get && get->object) {
        ((struct observed_channel *)get->object)->when_empty = GET_DOES_NOT_POLL;
        waits_end_channel_poll(observer, event->time);
    }
    if (sync) {
        call->object = sync;
        sync->waits++;
        thread->wait = (struct observed_wait){sync, event->time, .signals_before = sync->signals};
    }
    if (probe->role == ROLE_WAIT) {
        stop_watching(observer, &thread->poll);
        thread->poll = (struct observed_poll){.address = call->address};
        if (unavailable) {
            waits_watch(observer, thread);
        }
    }
    if (unavailable) {
        waits_contend(observer, thread, event->time);
    }
}

static void end_wait(struct observer *observer, struct observed_sync *sync, uint64_t time)
{
    struct observed_thread *thread = observer->run.thread;
    stop_watching(observer, &thread->poll);
    thread->poll = (struct observed_poll){0};
    if (!sync) {
        return;
    }
    if (thread->wait.contended) {
        notify(observer, (struct notice){.kind = NOTICE_WAIT_ENDED, .thread = thread});
    }
    tally_add(&sync->wait, time - thread->wait.since);
    sync->taken_by[observer_thread_index(observer, thread)]++;
    if (sync->is_lock) {
        sync->holds = sync->holder == thread ? sync->holds + 1 : 1;
        sync->holder = thread;
    }
    thread->wait = (struct observed_wait){0};
}

static void note_overlooked_waiters(struct observer *observer, const struct observed_sync *sync)
{
    for (unsigned i = 1; i < observer->run.thread_count; i++) {
        struct observed_thread *thread = &observer->threads[i];
        if (thread->wait.sync == sync && thread->wait.is_counted && thread->blocked &&
            !thread->wait.overlooked_at &&
            observer_semaphore_value(observer, thread->poll.address) >= 0) {
            thread->wait.overlooked_at = observer->run.decisions;
        }
    }
}

static void give(struct observer *observer, struct observed_sync *sync)
{
    if (!observer->layout.is_ours && sync->contended > 0) {
        note_overlooked_waiters(observer, sync);
    }
    struct observed_thread *thread = observer->run.depth == 0 ? observer->run.thread : NULL;
    sync->signals++;
    if (thread) {
        sync->given_by[observer_thread_index(observer, thread)] = true;
    } else {
        sync->given_by_handler = true;
    }
    if (thread && sync->holder == thread) {
        sync->holder = --sync->holds > 0 ? thread : NULL;
    } else if (sync->kind == SYNC_SEMAPHORE) {
        sync->is_lock = false;
        sync->holder = NULL;
        struct observed_call *put = calls_find(observer, current_calls(observer), ROLE_PUT);
        if (put) {
            put->snapshot++;
        }
    }
}

static void give_way(struct observer *observer, enum thread_state state,
                     const struct hw_event *event)
{
    if (observer->run.depth == 0) {
        thread_set_state(observer, observer->run.thread, state, event->time);
    } else if (state != THREAD_ABSENT) {
        notify(observer, (struct notice){NOTICE_WAIT_IN_HANDLER, event, .value = true});
    }
}

void waits_call(struct observer *observer, const struct observer_probe *probe,
                struct observed_call *call, const struct hw_event *event)
{
    call->address = event->args[0] + probe->value_offset;
    switch (probe->role) {
    case ROLE_WAIT:
    case ROLE_LOCK:
        begin_wait(observer, probe, call, event);
        break;
    case ROLE_SIGNAL:
    case ROLE_UNLOCK:
        if (is_outermost(observer, call)) {
            give(observer, first_use(observer, probe, call->address));
        }
        break;
    case ROLE_INIT_SEMAPHORE:
        waits_declare(observer, SYNC_SEMAPHORE, call->address, probe->object_size)->holder = NULL;
        break;
    case ROLE_AWAIT:
        give_way(observer, THREAD_WAITING, event);
        break;
    case ROLE_SLEEP:
        if (event->args[0] > 0) {
            give_way(observer, THREAD_SLEEPING, event);
        }
        break;
    case ROLE_KILL:
        give_way(observer, THREAD_ABSENT, event);
        break;
    default:
        break;
    }
}

void waits_return(struct observer *observer, enum call_role role, const struct observed_call *call,
                  const struct hw_event *event)
{
    struct observed_thread *thread = observer->run.thread;
    bool is_wait = role == ROLE_WAIT || role == ROLE_LOCK;
    if (observer->run.depth > 0 || (!is_wait && role != ROLE_SLEEP && role != ROLE_AWAIT)) {
        return;
    }
    if (is_wait) {
        end_wait(observer, call->object, event->time);
    }
    /* A call can return just before the switch that it has asked for. Then the TCB knows better. */
    bool yet_to_sleep = role == ROLE_SLEEP && observer->layout.sleep &&
                        thread->state == THREAD_SLEEPING && thread->runs.last < thread->state_since;
    if (!thread->blocked && !yet_to_sleep) {
        thread_set_state(observer, thread, THREAD_READY, event->time);
    }
    if (observer->run.trace) {
        lanes_thread(observer, thread, event->time);
    }
}

void waits_start(struct observer *observer)
{
    board_listen(observer->subject.cpu->board, HW_READ, on_read, observer);
}

/* A wait that the end cuts short may well be the longest. */
void waits_finish(struct observer *observer)
{
    for (unsigned i = 0; i < observer->run.thread_count; i++) {
        const struct observed_wait *wait = &observer->threads[i].wait;
        if (wait->sync && wait->contended) {
            tally_add(&wait->sync->wait, observer->run.end - wait->since);
        }
    }
}
