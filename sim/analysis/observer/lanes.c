/* Writes what the observer knows into a trace. Nothing here runs unless a trace was asked for. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/observer/internal.h"
#include "sim/output/trace/trace.h"

/* Of an array or struct under `watch`, this many numbers get a lane. */
#define MAX_VIEWS_OF_VARIABLE 16U

/* Takes `name`, and frees it. */
static struct trace_lane *add_lane(struct observer *observer, enum trace_kind kind, char *name,
                                   const char *detail)
{
    struct trace_lane *lane = trace_add_lane(observer->run.trace, kind, name, detail);
    free(name);
    return lane;
}

static uint32_t intern(struct observer *observer, char *name)
{
    uint32_t number = trace_intern(observer->run.trace, name);
    free(name);
    return number;
}

void lanes_cpu(struct observer *observer)
{
    static const enum trace_cpu_use uses[USE_COUNT] = {
        [USE_WORK] = TRACE_CPU_WORK,     [USE_SPIN] = TRACE_CPU_SPIN,
        [USE_KERNEL] = TRACE_CPU_KERNEL, [USE_INTERRUPT] = TRACE_CPU_INTERRUPT,
        [USE_IDLE] = TRACE_CPU_IDLE,
    };
    const struct run_state *run = &observer->run;
    bool is_startup = !run->launched && observer->layout.run_pointer != 0;
    if (observer->subject.cpu->board->cycle > run->since_cycle) {
        trace_record(observer->private->cpu_lane, run->since,
                     is_startup ? TRACE_CPU_STARTUP : uses[run->use]);
    }
}

static enum trace_thread_state state_of(const struct observer *observer,
                                        const struct observed_thread *thread)
{
    static const enum trace_thread_state off_cpu[THREAD_STATE_COUNT] = {
        [THREAD_ABSENT] = TRACE_ABSENT,
        [THREAD_READY] = TRACE_READY,
        [THREAD_WAITING] = TRACE_WAITING,
        [THREAD_SLEEPING] = TRACE_SLEEPING,
    };
    const struct run_state *run = &observer->run;
    if (thread != run->thread) {
        return off_cpu[thread->state];
    }
    if (run->depth > 0) {
        const struct observed_frame *frame = &observer->frames[run->depth - 1];
        bool switches =
            frame->use == USE_KERNEL && !observer->layout.is_kernel_timer[frame->exception];
        return switches ? TRACE_SWITCHING : TRACE_INTERRUPTED;
    }
    if (run->asleep) {
        return TRACE_SLEEPING;
    }
    return thread->poll.active ? TRACE_SPINNING : TRACE_RUNNING;
}

static void record_thread(struct observer *observer, struct observed_thread *thread, uint64_t time,
                          enum trace_reason reason, uint32_t subject)
{
    if (thread->is_idle) {
        return;
    }
    if (!thread->lane) {
        thread->lane =
            add_lane(observer, TRACE_THREAD, observer_thread_name(observer, thread), NULL);
    }
    enum trace_thread_state state = state_of(observer, thread);
    if (subject == 0 && thread->wait.sync && (state == TRACE_WAITING || state == TRACE_SPINNING)) {
        subject = thread->wait.sync->trace_name;
    }
    trace_record(thread->lane, time, trace_thread_value(state, reason, subject));
}

void lanes_thread(struct observer *observer, struct observed_thread *thread, uint64_t time)
{
    record_thread(observer, thread, time, TRACE_NO_REASON, 0);
}

static enum trace_reason reason_for(const struct observer *observer,
                                    const struct observed_frame *frame)
{
    const struct observed_thread *last = frame->switched_from;
    if (last->state == THREAD_ABSENT) {
        return TRACE_ENDED;
    }
    if (last->state == THREAD_SLEEPING) {
        return TRACE_SLEPT;
    }
    if (last->state == THREAD_WAITING && !last->poll.active) {
        return TRACE_BLOCKED;
    }
    if (frame->cause == BY_INTERRUPT ||
        (observer->layout.by_priority && observer->run.thread->priority < last->priority)) {
        return TRACE_PREEMPTED;
    }
    return frame->cause == BY_EXPIRY ? TRACE_SLICE_OVER : TRACE_YIELDED;
}

void lanes_switch(struct observer *observer, const struct observed_frame *frame, uint64_t time)
{
    if (!frame->switched_from) {
        return;
    }
    enum trace_reason reason = reason_for(observer, frame);
    struct observed_thread *next = observer->run.thread;
    if (reason == TRACE_PREEMPTED && next->trace_name == 0) {
        next->trace_name = intern(observer, observer_thread_name(observer, next));
    }
    record_thread(observer, frame->switched_from, time, reason,
                  reason == TRACE_PREEMPTED ? next->trace_name : 0);
}

static void record_handler(struct observer *observer, unsigned number, uint64_t time)
{
    struct run_state *run = &observer->run;
    struct observed_exception *exception = &run->exceptions[number];
    uint32_t value = trace_handler_value(exception->pending ? TRACE_PENDING : TRACE_INACTIVE, 0);
    for (unsigned depth = 1; depth <= run->depth; depth++) {
        if (observer->frames[depth - 1].exception == number) {
            value =
                trace_handler_value(depth == run->depth ? TRACE_ACTIVE : TRACE_NESTED_OVER, depth);
        }
    }
    if (!exception->interrupt.lane) {
        exception->interrupt.lane =
            trace_add_lane(run->trace, TRACE_HANDLER, board_exception_name(number), NULL);
    }
    trace_record(exception->interrupt.lane, time, value);
}

void lanes_handlers(struct observer *observer, unsigned exception, uint64_t time)
{
    record_handler(observer, exception, time);
    for (unsigned i = 0; i < observer->run.depth; i++) {
        const struct observed_frame *frame = &observer->frames[i];
        record_handler(observer, frame->exception, time);
        for (unsigned j = 0; j < frame->calls.depth; j++) {
            const struct observed_call *call = &frame->calls.stack[j];
            if (observer->private->probes.items[call->probe].role == ROLE_TASK) {
                const struct observed_task *task = call->object;
                bool on_top = i + 1 == observer->run.depth;
                trace_record(task->interrupt.lane, time,
                             trace_handler_value(on_top ? TRACE_ACTIVE : TRACE_NESTED_OVER, i + 1));
            }
        }
    }
    lanes_thread(observer, observer->run.thread, time);
}

void lanes_task(struct observer *observer, struct observed_task *task, bool active, uint64_t time)
{
    if (!task->interrupt.lane) {
        task->interrupt.lane =
            add_lane(observer, TRACE_HANDLER, subject_name(&observer->subject, task->function, 0),
                     board_exception_name(task->exception));
    }
    trace_record(task->interrupt.lane, time,
                 active ? trace_handler_value(TRACE_ACTIVE, observer->run.depth) : TRACE_INACTIVE);
}

void lanes_pin(struct observer *observer, unsigned pin, uint64_t time)
{
    struct trace_lane **lane = &observer->pins[pin].lane;
    if (!*lane) {
        char name[4];
        observer_pin_name(pin, name);
        for (unsigned i = 0; i < PROFILE_PIN_COUNT; i++) {
            if (observer_profile_pins[i] == pin) {
                *lane = add_lane(observer, TRACE_PIN, string_format("profile%u", i), name);
            }
        }
        *lane = *lane ? *lane : trace_add_lane(observer->run.trace, TRACE_PIN, name, NULL);
    }
    trace_record(*lane, time, observer->pins[pin].level);
}

void lanes_mark(struct observer *observer, unsigned mark, uint64_t time)
{
    struct trace_lane **lane = &observer->private->mark_lanes[mark];
    if (!*lane) {
        *lane = add_lane(observer, TRACE_MARK, string_format("task%u", mark), "TExaS");
    }
    trace_record(*lane, time, 0);
}

/* A mutex starts with its depth, so both kinds show the word at their address. */
void lanes_sync(struct observer *observer, struct observed_sync *sync, uint64_t time)
{
    if (!sync->lane) {
        sync->trace_name = intern(observer, observer_sync_name(observer, sync));
        sync->lane = add_lane(observer, TRACE_SIGNED, observer_sync_name(observer, sync),
                              sync->kind == SYNC_MUTEX ? "mutex" : "semaphore");
        time = 0; /* no call has touched it yet, so it has had this value all along */
    }
    trace_record(sync->lane, time, (uint32_t)observer_semaphore_value(observer, sync->address));
}

void lanes_channel(struct observer *observer, struct observed_channel *channel, uint64_t time)
{
    if (!channel->lane) {
        channel->lane = add_lane(observer, TRACE_UNSIGNED, observer_channel_name(observer, channel),
                                 channel->kind == CHANNEL_FIFO ? "FIFO" : "mailbox");
    }
    trace_record(channel->lane, time, (uint32_t)channel_fill(channel));
}

/* A lane holds 32 bits, so a double is narrowed to a float. */
static void record_view(struct observer *observer, const struct watched_part *view, uint64_t time)
{
    const struct symbol_place *place = &view->place;
    union {
        float real;
        uint32_t bits;
    } value;
    if (place->type && place->type->kind == TYPE_FLOAT) {
        value.real = (float)subject_read_real(&observer->subject, place);
    } else {
        value.bits = (uint32_t)subject_read_integer(&observer->subject, place);
    }
    trace_record(view->lane, time, value.bits);
}

void lanes_word(struct observer *observer, const struct watched_word *word, uint64_t time)
{
    if (word->sync) {
        lanes_sync(observer, word->sync, time);
    }
    for (unsigned i = word->first_view; i < word->first_view + word->view_count; i++) {
        record_view(observer, &observer->private->views.items[i], time);
    }
}

/* Takes `name`. */
static void add_view(struct observer *observer, struct symbol_place place, char *name,
                     const char *detail)
{
    struct observer_private *private = observer->private;
    for (size_t i = 0; i < private->views.count; i++) {
        const struct symbol_place *known = &private->views.items[i].place;
        if (known->address == place.address && known->type == place.type) {
            free(name);
            return;
        }
    }
    enum type_kind type = place.type ? place.type->kind : TYPE_UNSIGNED;
    enum trace_kind kind = type == TYPE_SIGNED ? TRACE_SIGNED : TRACE_UNSIGNED;
    struct watched_part view = {
        place, add_lane(observer, type == TYPE_FLOAT ? TRACE_REAL : kind, name, detail)};
    for (uint32_t at = place.address & ~3U; at < place.address + place.size; at += 4) {
        struct watched_word *word = words_watch_writes(observer, at);
        word->first_view = word->view_count > 0 ? word->first_view : (unsigned)private->views.count;
        word->view_count = (unsigned)private->views.count + 1 - word->first_view;
    }
    *ARRAY_PUSH(&private->views) = view;
    record_view(observer, &view, 0);
}

/* A 64-bit integer takes two lanes. `file` is "", or "uart.c:" for a variable named with it. */
static void add_number(struct observer *observer, struct symbol_place place, const char *file,
                       const char *detail)
{
    char *name = subject_name(&observer->subject, place.address, place.size);
    enum type_kind kind = place.type ? place.type->kind : TYPE_UNSIGNED;
    if (place.size == sizeof(uint64_t) && (kind == TYPE_SIGNED || kind == TYPE_UNSIGNED)) {
        add_view(observer, (struct symbol_place){place.address, 4, NULL},
                 string_format("%s%s", file, name), "bits 0 to 31");
        add_view(observer, (struct symbol_place){place.address + 4, 4, place.type},
                 string_format("%s%s.high", file, name), "bits 32 to 63");
    } else {
        add_view(observer, place, string_format("%s%s", file, name),
                 !detail && kind == TYPE_POINTER ? "address" : detail);
    }
    free(name);
}

struct places {
    struct symbol_place *items;
    size_t count, capacity;
};

/* Stops at one more than gets a lane. A struct's pointers would crowd out its numbers. */
static void list_numbers(struct symbol_place place, bool with_pointers, struct places *numbers)
{
    const struct type *type = place.type;
    if (type && (type->kind == TYPE_ARRAY || type->kind == TYPE_STRUCT)) {
        for (uint32_t i = 0; i < type->count && numbers->count <= MAX_VIEWS_OF_VARIABLE; i++) {
            list_numbers(place_part(&place, i), with_pointers && type->kind == TYPE_ARRAY, numbers);
        }
    } else if (place.size <= sizeof(uint64_t) &&
               (with_pointers || !type || type->kind != TYPE_POINTER)) {
        *ARRAY_PUSH(numbers) = place;
    }
}

static void add_variable(struct observer *observer, const struct observed_variable *variable)
{
    const char *colon = strchr(variable->name, ':');
    char *file = string_copy_n(variable->name, colon ? (size_t)(colon + 1 - variable->name) : 0);
    struct places numbers = {0};
    list_numbers(variable->place, true, &numbers);
    for (size_t i = 0; i < numbers.count && i < MAX_VIEWS_OF_VARIABLE; i++) {
        bool hides_more = i + 1 == MAX_VIEWS_OF_VARIABLE && i + 1 < numbers.count;
        add_number(observer, numbers.items[i], file, hides_more ? "watch the rest by name" : NULL);
    }
    free(numbers.items);
    free(file);
}

static void on_board_event(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observer_private *private = observer->private;
    if (event->kind == HW_CLOCK) {
        trace_clock(observer->run.trace, event->time, event->value);
    } else if (event->kind == HW_MASK) {
        trace_record(private->mask_lane, event->time, event->value);
    } else if (event->kind == HW_LCD) {
        trace_record(private->lcd_lane, event->time, trace_lcd_value(event->id, event->value));
    } else {
        trace_record(event->kind == HW_UART_TX ? private->sent_lane : private->received_lane,
                     event->time, event->value);
    }
}

void lanes_start(struct observer *observer)
{
    static const enum hw_event_kind kinds[] = {HW_CLOCK, HW_MASK, HW_LCD, HW_UART_TX, HW_UART_RX};
    struct observer_private *private = observer->private;
    struct trace *trace = observer->run.trace;
    struct board *board = observer->subject.cpu->board;
    trace_clock(trace, 0, board->ticks_per_cycle);
    private->cpu_lane = trace_add_lane(trace, TRACE_CPU, "CPU", NULL);
    private->mask_lane = trace_add_lane(trace, TRACE_MASK, "masked", NULL);
    private->sent_lane = trace_add_lane(trace, TRACE_TEXT, "UART0 TX", NULL);
    private->received_lane = trace_add_lane(trace, TRACE_TEXT, "UART0 RX", NULL);
    private->lcd_lane = trace_add_lane(trace, TRACE_LCD, "LCD", NULL);
    for (unsigned i = 0; i < MARK_COUNT; i++) {
        private->mark_lanes[i] = NULL;
    }
    lanes_thread(observer, observer->run.thread, 0);
    private->views.count = 0;
    for (size_t i = 0; i < observer->variables.count; i++) {
        add_variable(observer, &observer->variables.items[i]);
    }
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        board_listen(board, kinds[i], on_board_event, observer);
    }
}
