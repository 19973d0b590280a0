/* Follows the CPU through handlers, switches and sleep, and charges every cycle to one use.
 *
 * A stretch of time is charged when it ends. So the shares add up by construction, and a switch
 * can still be called waste once it is known which thread it chose. */
#include <string.h>

#include "sim/analysis/observer/internal.h"

/* A handler that is entered this often in a row because its line never fell has not cleared its
 * flag. A FIFO that is served a byte at a time explains a few dozen; a timer has only its flags. */
RARE static unsigned held_line_limit(unsigned exception)
{
    return strstr(board_exception_name(exception), "Timer") ? 4 : 64;
}

/* An expiry that a handler passes on by pending another exception is still an expiry. A request
 * from within a kernel call is a wake-up instead. */
static enum switch_cause cause_of(struct observer *observer, const struct hw_event *pend)
{
    const struct observed_frame *frame = observer->run.frame;
    if (pend->value != HW_BY_SOFTWARE) {
        bool is_timer = pend->id == HW_SYSTICK || observer->layout.is_kernel_timer[pend->id];
        return is_timer ? BY_EXPIRY : BY_INTERRUPT;
    }
    if (!frame) {
        return BY_THREAD;
    }
    bool wakes =
        frame->cause == BY_EXPIRY && frame->exception != HW_SYSTICK && frame->use == USE_INTERRUPT;
    return wakes ? BY_INTERRUPT : frame->cause;
}

static void on_pend(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observed_exception *exception = &observer->run.exceptions[event->id];
    exception->pending = true;
    exception->pended_at = event->time;
    exception->cause = cause_of(observer, event);
    if (event->value != HW_BY_HELD_LINE) {
        exception->held = 0;
    } else if (++exception->held == held_line_limit(event->id)) {
        notify(observer, (struct notice){NOTICE_HELD_LINE, event, .value = event->id});
    }
    if (observer->run.trace) {
        lanes_handlers(observer, event->id, event->time);
    }
}

static enum cpu_use use_of(const struct observer *observer, unsigned exception)
{
    bool is_system = exception == HW_SYSTICK || exception == HW_PENDSV || exception == HW_SVCALL;
    bool is_kernel = is_system || observer->layout.is_kernel_timer[exception] ||
                     observer->run.exceptions[exception].has_switched;
    return is_kernel && observer->run.launched ? USE_KERNEL : USE_INTERRUPT;
}

/* Comes as the thread is interrupted, when its call stack is still to be had. */
RARE static void note_polling(struct observer *observer, const struct hw_event *event)
{
    struct observed_thread *thread = observer->run.thread;
    if (observer->run.depth == 0) {
        thread->polling_turns = 0;
        if (thread->poll.active) {
            notify(observer, (struct notice){NOTICE_KEEPS_POLLING, event, .thread = thread});
        }
    }
}

static void on_enter(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct run_state *run = &observer->run;
    struct observed_exception *exception = &run->exceptions[event->id];
    flow_charge(observer, event->time, event->cycle);
    if (run->thread->polling_turns >= run->thread_count) {
        note_polling(observer, event);
    }
    if (run->depth == MAX_NESTING) {
        run->depth--;
    }
    struct observed_frame *frame = run->frame = &observer->frames[run->depth++];
    frame->exception = event->id;
    frame->use = use_of(observer, event->id);
    frame->cause = exception->pending ? exception->cause : BY_THREAD;
    frame->pended_at = exception->pending ? exception->pended_at : event->time;
    frame->entered_at = event->time;
    frame->own_time = 0;
    frame->switched_from = NULL;
    frame->calls.depth = frame->calls.in_kernel = frame->calls.unrecorded = 0;
    exception->pending = false;
    run->handlers_served++;

    uint64_t start = event->time + event->value * observer->subject.cpu->board->ticks_per_cycle;
    interrupt_begin(observer, &exception->interrupt, frame->pended_at, start);
    flow_classify(observer);
    if (run->trace) {
        lanes_handlers(observer, event->id, event->time);
    }
}

/* A slice of nothing but polling is waste, and so is the switch that grants it. The switch that
 * ends it is waste too if the poller asked for it; a timer would have ended anybody's slice. */
static bool is_wasted_switch(struct observer *observer, const struct observed_frame *frame)
{
    struct observed_poll *next = &observer->run.thread->poll;
    const struct observed_poll *last = frame->switched_from ? &frame->switched_from->poll : next;
    bool was_asked_for = last->active && last->whole_slice && frame->cause == BY_THREAD;
    if (next->active) {
        next->whole_slice = next->channel ? channel_fill(next->channel) == 0
                                          : observer_semaphore_value(observer, next->address) <= 0;
    }
    return was_asked_for || (next->active && next->whole_slice);
}

static void note_decision(struct observer *observer, const struct observed_frame *frame)
{
    struct run_state *run = &observer->run;
    run->decisions++;
    if (is_wasted_switch(observer, frame)) {
        run->use = USE_SPIN;
    }
    run->thread->polling_turns += run->thread->poll.active;
}

static void on_leave(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct run_state *run = &observer->run;
    struct observed_frame *frame = observer->run.frame;
    if (!frame) {
        return;
    }
    struct observed_exception *exception = &run->exceptions[frame->exception];
    if (exception->has_switched ||
        (frame->exception == HW_SYSTICK && run->launched && observer->layout.has_scheduler)) {
        note_decision(observer, frame);
    }
    flow_charge(observer, event->time, event->cycle);
    tally_add(&exception->interrupt.run, frame->own_time);
    if (frame->switched_from) {
        tally_add(&run->switch_cost, frame->own_time);
    }
    run->frame = --run->depth > 0 ? frame - 1 : NULL;
    flow_classify(observer);
    if (run->trace) {
        lanes_switch(observer, frame, event->time);
        lanes_handlers(observer, frame->exception, event->time);
    }
}

static void forget(struct observed_interrupt *interrupt)
{
    *interrupt = (struct observed_interrupt){.lane = interrupt->lane};
}

/* Statistics start over, since start-up would only blur them. */
RARE static void launch(struct observer *observer, const struct hw_event *event)
{
    struct run_state *run = &observer->run;
    flow_charge(observer, event->time, event->cycle);
    run->launched = true;
    run->launch = event->time;
    memset(run->cycles, 0, sizeof run->cycles);
    for (unsigned i = 0; run->handlers_served > 0 && i < HW_EXCEPTION_COUNT; i++) {
        forget(&run->exceptions[i].interrupt);
    }
    for (unsigned i = 0; i < run->task_count; i++) {
        forget(&observer->tasks[i].interrupt);
    }
    for (unsigned i = 0; i < run->depth; i++) {
        observer->frames[i].own_time = 0;
        observer->frames[i].use = use_of(observer, observer->frames[i].exception);
    }
    struct observed_thread *first = &observer->threads[0];
    memset(first->on_cpu, 0, sizeof first->on_cpu);
    first->runs = (struct recurrence){0};
    thread_set_state(observer, first, THREAD_ABSENT, event->time);
    signals_launch(observer, event->time);
}

static void switch_out(struct observer *observer, const struct hw_event *event)
{
    struct run_state *run = &observer->run;
    struct observed_thread *thread = run->thread;
    struct observed_frame *frame = observer->run.frame;
    if (run->depth > 1) {
        notify(observer, (struct notice){.kind = NOTICE_NESTED_SWITCH, .event = event});
    }
    if (frame) {
        frame->switched_from = thread;
        run->use = frame->use = USE_KERNEL;
        run->exceptions[frame->exception].has_switched = true;
    } else {
        flow_charge(observer, event->time, event->cycle);
    }
    recurrence_add(&run->switches, event->time);
    run->switches_by[frame ? frame->cause : BY_THREAD]++;
    tally_add(&thread->slice, event->time - thread->runs.last);
    thread_settle(observer, thread, event->time);
    thread->may_be_stopped = !observer->layout.is_ours && (!frame || frame->cause == BY_THREAD) &&
                             !calls_find(observer, &thread->calls, ROLE_SIGNAL);

    /* What was free when its wait began may be gone by the time it goes on. */
    if (thread->poll.address != 0 && !thread->poll.active) {
        waits_watch(observer, thread);
    } else if (!observer->layout.is_ours && thread->state == THREAD_READY) {
        waits_switched_out(observer, event->time);
    }
}

static void on_switch(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct run_state *run = &observer->run;
    struct observed_thread *last = run->thread;
    struct observed_thread *next = threads_find(observer, event->id);
    if (next == last) {
        return;
    }
    bool is_launch = !run->launched;
    if (is_launch) {
        launch(observer, event);
    } else {
        switch_out(observer, event);
    }
    thread_settle(observer, next, event->time);
    if (next == observer->threads && next->state == THREAD_ABSENT) {
        next->state = THREAD_READY;
    }
    run->thread = next;
    recurrence_add(&next->runs, event->time);
    if (is_launch || run->depth == 0) {
        flow_classify(observer);
        if (run->trace) {
            lanes_thread(observer, last, event->time);
            lanes_thread(observer, next, event->time);
        }
    }
}

static void on_sleep(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    flow_charge(observer, event->time, event->cycle);
    observer->run.asleep = event->value != 0;
    /* An interrupt ends WFI even while it is masked, so that time delays nothing. */
    observer->run.masking.since = event->time;
    flow_classify(observer);
    if (observer->run.trace) {
        lanes_thread(observer, observer->run.thread, event->time);
    }
}

void flow_start(struct observer *observer)
{
    struct board *board = observer->subject.cpu->board;
    flow_classify(observer);
    board_listen(board, HW_PEND, on_pend, observer);
    board_listen(board, HW_ENTER, on_enter, observer);
    board_listen(board, HW_LEAVE, on_leave, observer);
    board_listen(board, HW_SWITCH, on_switch, observer);
    board_listen(board, HW_SLEEP, on_sleep, observer);
}

void flow_finish(struct observer *observer)
{
    struct run_state *run = &observer->run;
    flow_charge(observer, run->end, run->end_cycle);
    for (unsigned i = 0; i < run->depth; i++) {
        const struct observed_frame *frame = &observer->frames[i];
        run->exceptions[frame->exception].interrupt.unfinished = frame->own_time;
        calls_abandon(observer, frame);
    }
    /* `state_since` stays, for findings to see how long things have stood so. */
    for (unsigned i = 0; i < run->thread_count; i++) {
        struct observed_thread *thread = &observer->threads[i];
        if (thread->state != THREAD_READY || thread != run->thread) {
            thread->in_state[thread->state] += run->end - thread->state_since;
        }
    }
}
