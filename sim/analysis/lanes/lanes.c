/* The lanes of what an instrument on the board would show: pins, marks, UART0, the mask, the LCD.
 */
#include <stdlib.h>

#include "sim/analysis/lanes/internal.h"

struct trace_lane *lanes_add(struct lanes *lanes, enum trace_kind kind, char *name,
                             const char *detail)
{
    struct trace_lane *lane = trace_add_lane(lanes->trace, kind, name, detail);
    free(name);
    return lane;
}

uint32_t lanes_intern(struct lanes *lanes, char *name)
{
    uint32_t number = trace_intern(lanes->trace, name);
    free(name);
    return number;
}

static struct trace_lane *add_pin(struct lanes *lanes, unsigned pin)
{
    char name[4];
    pin_name(pin, name);
    for (unsigned i = 0; i < PROFILE_PIN_COUNT; i++) {
        if (profile_pins[i] == pin) {
            return lanes_add(lanes, TRACE_PIN, string_format("profile%u", i), name);
        }
    }
    return trace_add_lane(lanes->trace, TRACE_PIN, name, NULL);
}

static void on_pin(void *context, const struct hw_event *event)
{
    struct lanes *lanes = context;
    struct trace_lane **lane = &lanes->pins[event->id];
    *lane = *lane ? *lane : add_pin(lanes, event->id);
    trace_record(*lane, event->time, event->value != 0);
}

static void on_call(void *context, const struct kernel_event *event)
{
    struct lanes *lanes = context;
    const struct kernel_call *call = &event->function->call;
    if (call->role == ROLE_MARK) {
        struct trace_lane **lane = &lanes->marks[call->argument];
        if (!*lane) {
            *lane = lanes_add(lanes, TRACE_MARK, string_format("task%u", call->argument), "TExaS");
        }
        trace_record(*lane, event->time, 0);
    }
}

static void on_board_event(void *context, const struct hw_event *event)
{
    struct lanes *lanes = context;
    if (event->kind == HW_CLOCK) {
        trace_clock(lanes->trace, event->time, event->value);
    } else if (event->kind == HW_MASK) {
        trace_record(lanes->mask, event->time, event->value);
    } else if (event->kind == HW_PIXEL) {
        trace_record_pixel(lanes->lcd, event->time, event->address >> 16, event->address & 0xFFFF,
                           event->id, event->value);
    } else {
        trace_record(event->kind == HW_UART_TX ? lanes->sent : lanes->received, event->time,
                     event->value);
    }
}

struct lanes *lanes_create(struct observer *observer, struct jobs *jobs, struct trace *trace)
{
    static const enum hw_event_kind kinds[] = {HW_CLOCK, HW_MASK, HW_PIXEL, HW_UART_TX, HW_UART_RX};
    struct observation *observation = observer_observation(observer);
    struct board *board = observation->subject.cpu->board;
    struct lanes *lanes = memory_zeroed(1, sizeof *lanes);
    lanes->observer = observer;
    lanes->observation = observation;
    lanes->trace = trace;
    trace_clock(trace, 0, board->ticks_per_cycle);
    lanes->cpu = trace_add_lane(trace, TRACE_CPU, "CPU", NULL);
    lanes->mask = trace_add_lane(trace, TRACE_MASK, "masked", NULL);
    lanes->sent = trace_add_lane(trace, TRACE_TEXT, "UART0 TX", NULL);
    lanes->received = trace_add_lane(trace, TRACE_TEXT, "UART0 RX", NULL);
    lanes->lcd = trace_add_lane(trace, TRACE_LCD, "LCD", NULL);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        board_listen(board, kinds[i], on_board_event, lanes);
    }
    board_listen(board, HW_PIN, on_pin, lanes);
    observation_listen(observation, KERNEL_CALL, on_call, lanes);
    lanes_follow_cpu(lanes, observation);
    lanes_follow_data(lanes, observation);
    lanes_follow_notes(lanes, observation, jobs);
    lanes_follow_freertos(lanes, observation);
    return lanes;
}

void lanes_destroy(struct lanes *lanes)
{
    if (lanes) {
        free(lanes->parts.items);
        free(lanes);
    }
}
