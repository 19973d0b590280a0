/* Follows the CPU through handlers, switches and sleep, and charges every cycle to one use.
 *
 * A stretch of time is charged when it ends. So the shares add up by construction, and a switch
 * can still be called waste once it is known which thread it chose. */
#include <string.h>

#include "hw_model/core/chip.h"
#include "sim/analysis/observer/internal.h"

/* A handler that is entered this often in a row because its line never fell has not cleared its
 * flag. A FIFO that is served a byte at a time explains a few dozen; a timer has only its flags. */
RARE static unsigned held_line_limit(unsigned exception)
{
    return board_exception_traits(exception) & CHIP_COUNTS_TIME ? 4 : 64;
}

/* An expiry that a handler passes on by pending another exception is still an expiry. A request
 * from within a periodic task is a wake-up instead. */
static enum switch_cause cause_of(struct observer *observer, const struct hw_event *pend)
{
    const struct observation *observation = &observer->observation;
    const struct observed_frame *frame = observation->run.frame;
    if (pend->value != HW_BY_SOFTWARE) {
        bool is_timer = pend->id == HW_SYSTICK || observation->kernel.is_kernel_timer[pend->id];
        return is_timer ? BY_EXPIRY : BY_INTERRUPT;
    }
    if (!frame) {
        return BY_THREAD;
    }
    if (observer->handler_poll.watching) {
        waits_switch_asked_in_handler(observer, pend->time);
    }
    bool wakes =
        frame->cause == BY_EXPIRY && frame->exception != HW_SYSTICK && frame->use == USE_INTERRUPT;
    return wakes ? BY_INTERRUPT : frame->cause;
}

static void on_pend(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observed_exception *exception = &observer->observation.run.exceptions[event->id];
    exception->pending = true;
    exception->pended_at = event->time;
    exception->cause = cause_of(observer, event);
    if (event->value != HW_BY_HELD_LINE) {
        exception->held = 0;
    } else if (++exception->held == held_line_limit(event->id)) {
        TELL(observer, KERNEL_HELD_LINE, .value = event->id, .time = event->time);
    }
    TELL(observer, KERNEL_PENDED, .value = event->id, .time = event->time);
}

static enum cpu_use use_of(const struct observation *observation, unsigned exception)
{
    bool is_system = exception == HW_SYSTICK || exception == HW_PENDSV || exception == HW_SVCALL;
    bool is_kernel = is_system || observation->kernel.is_kernel_timer[exception] ||
                     observation->run.exceptions[exception].has_switched;
    return is_kernel && observation->run.launched ? USE_KERNEL : USE_INTERRUPT;
}

/* Comes as the thread is interrupted, when its call stack is still to be had. */
RARE static void note_polling(struct observer *observer, uint64_t time)
{
    struct observed_thread *thread = observer->observation.run.thread;
    observer->tracker->polling_turns = 0;
    if (thread->is_spinning) {
        TELL(observer, KERNEL_KEEPS_POLLING, .time = time, .thread = thread);
    }
}

static void on_enter(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observation *observation = &observer->observation;
    struct run_state *run = &observation->run;
    struct observed_exception *exception = &run->exceptions[event->id];
    flow_charge(observer, event->time, event->cycle);
    if (run->depth == 0) {
        if (event->time > observer->left_handlers_at) { /* else it is tail-chained */
            run->thread_mode_until = event->time;
        }
        if (observer->tracker->polling_turns >= run->thread_count) {
            note_polling(observer, event->time);
        }
    } else if (run->depth == MAX_NESTING) {
        run->depth--;
    }
    struct call_stack *calls = observer->calls = &observer->frame_calls[run->depth];
    calls->depth = calls->in_kernel = calls->unrecorded = 0;
    struct observed_frame *frame = run->frame = &observation->frames[run->depth++];
    frame->exception = event->id;
    frame->use = use_of(observation, event->id);
    frame->cause = exception->pending ? exception->cause : BY_THREAD;
    frame->pended_at = exception->pending ? exception->pended_at : event->time;
    frame->entered_at = event->time;
    frame->own_time = 0;
    frame->switched_from = NULL;
    frame->task_count = 0;
    exception->pending = false;
    run->handlers_served++;

    uint64_t start = event->time + event->value * observation->subject.cpu->board->ticks_per_cycle;
    interrupt_begin(run, &exception->interrupt, frame->pended_at, start);
    flow_classify(observer);
    TELL(observer, KERNEL_ENTERED, .value = event->id, .time = event->time);
}

/* A slice of nothing but polling is waste, and so is the switch that grants it. The switch that
 * ends it is waste too if the poller asked for it; a timer would have ended anybody's slice. */
static bool is_wasted_switch(struct observer *observer, const struct observed_frame *frame)
{
    const struct observed_thread *next = observer->observation.run.thread;
    const struct observed_thread *last = frame->switched_from ? frame->switched_from : next;
    struct poll_detector *poll = &observer->tracker->poll;
    bool was_asked_for = last->is_spinning && tracker_of(observer, last)->poll.whole_slice &&
                         frame->cause == BY_THREAD;
    if (!next->is_spinning) {
        return was_asked_for;
    }
    observer->tracker->polling_turns++;
    poll->whole_slice = poll->channel ? channel_fill(poll->channel) == 0
                                      : observation_semaphore_value(&observer->observation,
                                                                    next->awaited_word) <= 0;
    return was_asked_for || poll->whole_slice;
}

static void on_leave(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observation *observation = &observer->observation;
    struct run_state *run = &observation->run;
    struct observed_frame *frame = run->frame;
    if (!frame) {
        return;
    }
    struct observed_exception *exception = &run->exceptions[frame->exception];
    if (exception->has_switched ||
        (frame->exception == HW_SYSTICK && run->launched && observation->kernel.has_scheduler)) {
        run->decisions++;
        TELL(observer, KERNEL_SCHEDULED, .time = event->time);
        if (is_wasted_switch(observer, frame)) {
            run->use = USE_SPIN;
        }
    }
    flow_charge(observer, event->time, event->cycle);
    tally_add(&exception->interrupt.run, frame->own_time);
    if (frame->switched_from) {
        tally_add(&run->switch_cost, frame->own_time);
    }
    run->frame = --run->depth > 0 ? frame - 1 : NULL;
    observer->calls = run->frame ? observer->calls - 1 : &observer->tracker->calls;
    observer->left_handlers_at = event->time;
    flow_classify(observer);
    TELL(observer, KERNEL_LEFT, .value = frame->exception, .time = event->time, .frame = frame);
}

/* Statistics start over at the launch, since start-up would only blur them. */
RARE static void restart_figures(struct observer *observer, uint64_t time)
{
    struct observation *observation = &observer->observation;
    struct run_state *run = &observation->run;
    memset(run->cycles, 0, sizeof run->cycles);
    for (unsigned i = 0; run->handlers_served > 0 && i < HW_EXCEPTION_COUNT; i++) {
        run->exceptions[i].interrupt = (struct observed_interrupt){0};
    }
    for (unsigned i = 0; i < run->task_count; i++) {
        observation->tasks[i].interrupt = (struct observed_interrupt){0};
    }
    for (unsigned i = 0; i < run->depth; i++) {
        observation->frames[i].own_time = 0;
        observation->frames[i].use = use_of(observation, observation->frames[i].exception);
    }
    run->thread_mode_until = time;
    signals_launch(observer, time);
}

static void switch_out(struct observer *observer, const struct hw_event *event)
{
    struct run_state *run = &observer->observation.run;
    struct observed_frame *frame = run->frame;
    if (run->depth > 1) {
        TELL(observer, KERNEL_NESTED_SWITCH, .time = event->time, .pc = event->pc);
    }
    if (frame) {
        frame->switched_from = run->thread;
        run->use = frame->use = USE_KERNEL;
        run->exceptions[frame->exception].has_switched = true;
    }
    if (observer->learns || run->thread->awaited_word != 0) {
        waits_switching_out(observer, event->time);
    }
}

static void on_switch(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct run_state *run = &observer->observation.run;
    struct observed_thread *next = threads_find(observer, event->id);
    if (next == run->thread) {
        return;
    }
    bool is_launch = !run->launched;
    if (is_launch || !run->frame) {
        flow_charge(observer, event->time, event->cycle);
    }
    if (!is_launch) {
        switch_out(observer, event);
    }
    observer->tracker = tracker_of(observer, next);
    observer->calls = run->frame ? observer->calls : &observer->tracker->calls;
    APPLY(observer, KERNEL_SWITCH, .time = event->time, .thread = next, .previous = run->thread);
    if (is_launch) {
        restart_figures(observer, event->time);
    } else if (observer->learns && (next->state != THREAD_READY || observer->tracker->marks != 0)) {
        waits_resumed(observer, event->time);
    }
    if (is_launch || !run->frame) {
        flow_classify(observer);
    }
}

static void on_sleep(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct run_state *run = &observer->observation.run;
    flow_charge(observer, event->time, event->cycle);
    run->asleep = event->value != 0;
    /* An interrupt ends WFI even while it is masked, so that time delays nothing. */
    run->masking.since = event->time;
    run->thread_mode_until = event->time;
    flow_classify(observer);
    TELL(observer, KERNEL_CPU_SLEEP, .value = run->asleep, .time = event->time);
}

void flow_reset(struct observer *observer)
{
    struct board *board = observer->observation.subject.cpu->board;
    observer->left_handlers_at = 0;
    flow_classify(observer);
    board_listen(board, HW_PEND, on_pend, observer);
    board_listen(board, HW_ENTER, on_enter, observer);
    board_listen(board, HW_LEAVE, on_leave, observer);
    board_listen(board, HW_SWITCH, on_switch, observer);
    board_listen(board, HW_SLEEP, on_sleep, observer);
}

void flow_finish(struct observer *observer)
{
    struct run_state *run = &observer->observation.run;
    flow_charge(observer, run->end, run->end_cycle);
    if (run->asleep || (run->depth == 0 && run->end > observer->left_handlers_at)) {
        run->thread_mode_until = run->end;
    }
    for (unsigned i = 0; i < run->depth; i++) {
        const struct observed_frame *frame = &observer->observation.frames[i];
        run->exceptions[frame->exception].interrupt.unfinished = frame->own_time;
        calls_abandon(observer, i);
    }
}
