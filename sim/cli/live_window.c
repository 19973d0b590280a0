#include "sim/cli/live_window.h"

#include <string.h>

#include "hw_model/boards/launchpad.h"
#include "sim/run/recording.h"
#include "sim/support/interrupt.h"
#include "sim/support/text.h"
#include "viewer/board.h"
#include "viewer/viewer.h"

/* A click can begin and end between two stretches of the run, so a switch stays in each position
 * for at least as long as a finger would keep it there. */
#define LEAST_HOLD_TICKS (HW_TICKS_PER_SECOND / 20)

struct live_board {
    struct pacer *pacer;
    struct simulation *simulation;
    struct trace *trace;
    void (*on_end)(void *context);
    void *context;

    uint64_t held_until[VIEWER_SWITCH_COUNT];
    struct text sent; /* by UART0, and not yet read */
    size_t read_count;
};

static void set_speed(void *context, double speed)
{
    pacer_set_speed(((struct live_board *)context)->pacer, speed);
}

static enum viewer_progress advance(void *context)
{
    struct live_board *board = context;
    bool has_caught_up = pacer_advance(board->pacer);
    if (board->simulation->board->stopped) {
        board->on_end(board->context);
        return VIEWER_ENDED;
    }
    return has_caught_up ? VIEWER_CAUGHT_UP : VIEWER_BEHIND;
}

static void publish(void *context)
{
    const struct live_board *board = context;
    if (!board->simulation->board->stopped) {
        trace_publish(board->trace, board_time(board->simulation->board));
    }
}

static bool wants_to_close(void *context)
{
    (void)context;
    return interrupt_requested();
}

static void press(void *context, enum viewer_switch which, bool is_down)
{
    static const char *const names[VIEWER_SWITCH_COUNT] = {"SW1", "SW2", "select", "button1",
                                                           "button2"};
    struct live_board *board = context;
    const struct launchpad_switch *named = launchpad_switches;
    while (strcmp(named->name, names[which]) != 0) {
        named++;
    }
    simulation_add_input(board->simulation,
                         (struct input){.kind = INPUT_PIN,
                                        .time = board->held_until[which],
                                        .pin = named->pin,
                                        .drive = is_down ? PIN_LOW : PIN_RELEASED});
    board->held_until[which] = board->simulation->log->input.time + LEAST_HOLD_TICKS;
}

static void sense(void *context, enum viewer_sensor which, double value)
{
    const struct live_board *board = context;
    const struct launchpad_sensor *sensor = launchpad_sensors;
    while (strcmp(sensor->name, viewer_sensors[which].key) != 0) {
        sensor++;
    }
    simulation_add_input(
        board->simulation,
        (struct input){.kind = INPUT_ANALOG, .channel = sensor->channel, .value = value});
}

static void type(void *context, const char *bytes, size_t length)
{
    const struct live_board *board = context;
    simulation_add_input(board->simulation, simulation_uart_input(bytes, length));
}

static void on_sent(void *context, const struct hw_event *event)
{
    text_append_n(&((struct live_board *)context)->sent, &(char){(char)event->value}, 1);
}

static size_t read_sent(void *context, uint8_t *bytes, size_t capacity)
{
    struct live_board *board = context;
    size_t count = board->sent.length - board->read_count;
    count = count < capacity ? count : capacity;
    memcpy(bytes, text_string(&board->sent) + board->read_count, count);
    board->read_count += count;
    if (board->read_count == board->sent.length) {
        board->read_count = board->sent.length = 0;
    }
    return count;
}

static bool save(void *context, const char *path, struct error *error)
{
    return recording_save(((struct live_board *)context)->simulation, path, error);
}

bool live_window_show(struct pacer *pacer, struct trace *trace, const struct options *options,
                      void (*on_end)(void *context), void *context, struct error *error)
{
    struct live_board board = {pacer, pacer->simulation, trace, on_end, .context = context};
    const struct viewer_board face = {
        .context = &board,
        .record_path = options->values[OPTION_RECORD],
        .set_speed = set_speed,
        .advance = advance,
        .publish = publish,
        .wants_to_close = wants_to_close,
        .press = press,
        .sense = sense,
        .type = type,
        .read = read_sent,
        .save = save,
    };
    const struct viewer_request request = {.traces = &trace,
                                           .count = 1,
                                           .from_s = VIEWER_UNSET,
                                           .to_s = VIEWER_UNSET,
                                           .lanes = options->values[OPTION_LANES],
                                           .board = &face};
    board_listen(board.simulation->board, HW_UART_TX, on_sent, &board);
    publish(&board);
    bool was_shown = viewer_show(&request, error);
    pacer_finish(pacer);
    text_free(&board.sent);
    return was_shown;
}
