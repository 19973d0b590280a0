/* What follows `monitor` in gdb: questions and moves that its own commands have no words for. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/exceptions.h"
#include "sim/run/gdb/internal.h"

typedef void command(struct gdb_server *server, const char *argument, struct text *out);

void gdb_append_time(struct text *out, const struct board *board)
{
    double time_us = (double)board_time(board) / HW_TICKS_PER_US;
    bool is_short = time_us < 1000;
    text_printf(out, "%.12g %s (cycle %" PRIu64 ")", is_short ? time_us : time_us / 1000,
                is_short ? "us" : "ms", board->cycle);
}

static void show_time(struct gdb_server *server, const char *argument, struct text *out)
{
    (void)argument;
    const struct board *board = server->simulation->board;
    gdb_append_time(out, board);
    text_printf(out, ", at %.4g MHz\n", (double)HW_TICKS_PER_US / board->ticks_per_cycle);
}

static void show_interrupts(struct gdb_server *server, const char *argument, struct text *out)
{
    (void)argument;
    const struct board *board = server->simulation->board;
    text_printf(out, "PRIMASK %d, FAULTMASK %d, BASEPRI 0x%02X\nnumber  priority  name\n",
                board->primask, board->faultmask, board->basepri);
    for (unsigned exception = HW_NMI; exception < HW_EXCEPTION_COUNT; exception++) {
        bool is_active = exception_in(&board->exceptions->active, exception);
        bool is_pending = board_exception_pending(board, exception);
        bool is_enabled = board_exception_enabled(board, exception);
        if (is_active || is_pending || (is_enabled && exception >= HW_SYSTICK)) {
            text_printf(out, "%6u  %8d  %-14s%s%s%s\n", exception,
                        board_exception_priority(board, exception), board_exception_name(exception),
                        is_enabled ? "enabled" : "disabled", is_pending ? ", pending" : "",
                        is_active ? ", active" : "");
        }
    }
}

static void arrive(struct gdb_server *server, struct timeline_stop stop, struct text *out)
{
    server->has_moved_unseen = true;
    text_append(out, stop.cause == TIMELINE_AT_END ? "The run ends at " : "Now at ");
    gdb_append_time(out, server->simulation->board);
    text_append(out, ". The next `continue` shows this place, and goes no further.\n");
}

/* A scenario counts "cycles" at 80 MHz. Here they are those that `time` has shown. */
static void go_to(struct gdb_server *server, const char *argument, struct text *out)
{
    char *unit = NULL;
    uint64_t number = strtoull(argument, &unit, 10);
    struct error error;
    if (unit != argument && *argument != '-' &&
        (strcmp(unit + strspn(unit, " "), "cycles") == 0 || (!*unit && number == 0))) {
        arrive(server, timeline_go_to_cycle(&server->timeline, number), out);
    } else if (scenario_parse_time(argument, &number, &error)) {
        arrive(server, timeline_go_to_time(&server->timeline, number), out);
    } else {
        text_printf(out, "goto: %s\n", error.message);
    }
}

static void reset(struct gdb_server *server, const char *argument, struct text *out)
{
    (void)argument; /* front ends say "reset halt" */
    arrive(server, timeline_go_to_cycle(&server->timeline, 0), out);
}

static const struct {
    const char *name, *argument, *help;
    command *function;
} commands[] = {
    {"time", "", "the time and the cycles since reset", show_time},
    {"interrupts", "", "those that are enabled, pending or active", show_interrupts},
    {"goto", "T", "go to a time, earlier or later, as in 1.5ms or 2400cycles", go_to},
    {"reset", "", "go to the start of the run", reset},
};

static void run_command(struct gdb_server *server, const char *line, struct text *out)
{
    size_t length = strcspn(line, " ");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strlen(commands[i].name) == length && strncmp(line, commands[i].name, length) == 0) {
            commands[i].function(server, line + length + strspn(line + length, " "), out);
            return;
        }
    }
    bool asks_for_help = !*line || strcmp(line, "help") == 0;
    text_append(out, asks_for_help ? "" : "There is no such command. These are all:\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        text_printf(out, "monitor %s %-*s %s\n", commands[i].name,
                    (int)(11 - strlen(commands[i].name)), commands[i].argument, commands[i].help);
    }
}

/* The reply is "OK" even to a mistake, since gdb would call an error one of the protocol. */
bool gdb_monitor(struct gdb_server *server, const char *arguments, struct text *reply)
{
    char line[256] = "";
    size_t length = strlen(arguments) / 2;
    if (length >= sizeof line || !gdb_take_bytes(&arguments, line, length) || *arguments) {
        return false;
    }
    run_command(server, line, &server->console);
    gdb_flush_console(server);
    text_append(reply, "OK");
    return true;
}
