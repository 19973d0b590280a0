#include "sim/cli/live.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>

#include "sim/cli/exports.h"
#include "sim/cli/live_window.h"
#include "sim/cli/serial.h"
#include "sim/input/scenario/bounds.h"
#include "sim/run/pacer.h"
#include "sim/run/recording.h"
#include "sim/support/interrupt.h"
#include "sim/support/output.h"

enum { REST_MS = 5 };

static bool takes_input(const struct options *options)
{
    return options->values[OPTION_UART] || options->values[OPTION_LIVE];
}

bool live_is_asked(const struct options *options)
{
    return takes_input(options) || options->values[OPTION_REALTIME];
}

bool live_is_open_ended(const struct options *options)
{
    return takes_input(options) && !options->values[OPTION_DURATION];
}

bool live_check(const struct options *options, struct error *error)
{
    const char *record = options->values[OPTION_RECORD];
    if (record && !takes_input(options)) {
        return error_set(error, "ticklab: --record saves what is done by hand; it needs run --uart "
                                "stdio or view --live");
    }
    if (takes_input(options) && options->values[OPTION_REPLAY]) {
        return error_set(error, "ticklab: --replay repeats a run exactly, so it takes no input");
    }
    if (options_is(options, OPTION_UART, "stdio") && exports_use_standard_output(options)) {
        return error_set(error, "ticklab: with --uart stdio, standard output is the program's");
    }
    if (record && options->values[OPTION_PLAY]) {
        return error_set(error, "ticklab: a recording would lack the inputs of --play; move those "
                                "into the scenario");
    }
    return !record || output_check(record, error);
}

/* Once a pipe or a file has been read, the program has the scenario's duration to deal with it. */
static bool has_lasted(const struct serial *serial, uint64_t duration)
{
    return serial->has_ended &&
           board_time(serial->simulation->board) - serial->last_time >= duration;
}

/* A run with no set end keeps to real time while more input may come, or it would race away. */
static bool run_on_serial(struct pacer *pacer, uint64_t duration, const struct options *options,
                          struct error *error)
{
    struct serial serial;
    if (!serial_open(&serial, pacer->simulation, options_is(options, OPTION_UART, "pty"), error)) {
        return false;
    }
    bool is_open_ended = live_is_open_ended(options);
    bool is_paced = options->values[OPTION_REALTIME];
    serial_exchange(&serial, 0);
    serial_exchange(&serial, 0); /* so that a short file is read to its end before reset */
    pacer_set_speed(pacer, is_paced || is_open_ended ? 1 : INFINITY);
    while (!pacer->simulation->board->stopped && !interrupt_requested() && !serial.has_gone &&
           !(is_open_ended && has_lasted(&serial, duration))) {
        if (serial.has_ended && !is_paced) {
            pacer_set_speed(pacer, INFINITY);
        }
        if (is_open_ended && serial.has_ended) {
            pacer->limit = serial.last_time + duration;
        }
        serial_exchange(&serial, pacer_advance(pacer) ? REST_MS : 0);
    }
    pacer_finish(pacer);
    serial_close(&serial);
    return true;
}

static void run_in_real_time(struct pacer *pacer)
{
    pacer_set_speed(pacer, 1);
    while (!pacer->simulation->board->stopped && !interrupt_requested()) {
        (void)poll(NULL, 0, pacer_advance(pacer) ? REST_MS : 0);
    }
    pacer_finish(pacer);
}

struct ending {
    struct run *run;
    const struct options *options;
    uint64_t duration; /* that the scenario has */
    struct error *error;
    bool has_come;
    cJSON *report;
};

/* Ctrl-C is how a run with no set end is meant to end. */
static void finish(void *context)
{
    struct ending *ending = context;
    bool is_cut_short = live_is_open_ended(ending->options)
                            ? interrupt_timed_out()
                            : run_simulation(ending->run)->duration < ending->duration;
    if (!ending->has_come) {
        ending->has_come = true;
        ending->report = run_finish(ending->run, is_cut_short, ending->error);
    }
}

cJSON *live_run(const struct run_request *request, const struct options *options,
                struct error *error)
{
    struct run *run = run_open(request, error);
    if (!run) {
        return NULL;
    }
    struct simulation *simulation = run_simulation(run);
    struct pacer pacer = {simulation, .limit = HW_NEVER};
    struct ending ending = {run, options, simulation->duration, .error = error};
    if (live_is_open_ended(options)) {
        simulation->duration = MAX_TICKS;
        board_set_end(simulation->board, MAX_TICKS);
    }
    bool has_run = true;
    if (options->values[OPTION_LIVE]) {
        has_run = live_window_show(&pacer, request->trace, options, finish, &ending, error);
    } else if (options->values[OPTION_UART]) {
        has_run = run_on_serial(&pacer, ending.duration, options, error);
    } else {
        run_in_real_time(&pacer);
    }
    const char *record = options->values[OPTION_RECORD];
    if (has_run && (!record || recording_save(simulation, record, error))) {
        finish(&ending);
    } else {
        cJSON_Delete(ending.report);
        ending.report = NULL;
    }
    run_close(run);
    return ending.report;
}
