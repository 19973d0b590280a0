/* A built program on a virtual board, ready to be run any number of times.
 *
 * One run is: simulation_reset(), then attaching listeners, probes and watches, then
 * simulation_run(), or simulation_run_until() any number of times. While it is paused, it can take
 * more input, and be saved and restored. Nothing is built, read or parsed again, so a short run
 * takes microseconds. The native engine lies at fixed addresses: a process holds one simulation at
 * a time, and a second copy needs fork(). */
#ifndef SIM_RUN_SIMULATION_H
#define SIM_RUN_SIMULATION_H

#include "hw_model/core/inputs.h"
#include "hw_model/engines/cpu.h"
#include "sim/analysis/observer/subject.h"
#include "sim/build/build.h"
#include "sim/input/scenario/dialog.h"
#include "sim/input/scenario/scenario.h"
#include "sim/program/symbols.h"

/* An input that was added during the run. Snapshots share the entries, so none ever changes. */
struct simulation_input {
    struct input input;
    const struct simulation_input *earlier;
};

struct simulation_region {
    void *start;
    size_t size;
};

struct simulation {
    const struct scenario *scenario;
    const struct program *program;
    uint64_t duration; /* in ticks */

    struct board *board;
    struct wired_devices *devices;
    struct cpu *cpu;
    struct symbols *symbols; /* of the file that `cpu` runs */
    struct arm_image *image; /* null with estimated costs */
    struct subject subject;  /* for reporter_create() */
    char *library_root;

    /* With `may_hand_over`, a run ends where the native engine cannot follow the program, and this
     * says why. The caller then starts again on the firmware engine. */
    bool may_hand_over;
    char *native_limit;

    /* The input log, latest first. With the scenario's own inputs, it repeats the run exactly. */
    const struct simulation_input *log;

    ARRAY(struct simulation_input *) logged; /* every entry since the reset, in any history */
    ARRAY(struct simulation_region) kept;    /* see simulation_keep() */
    uint64_t pause_time;
    struct dialog_progress dialog;

    /* After a reset, SPARED does without `before_end`. It turns to MISSED if that was wanted. */
    enum { LOOK_AHEAD_ALLOWED, LOOK_AHEAD_SPARED, LOOK_AHEAD_MISSED } look_ahead;
    struct simulation_snapshot *before_end; /* for look_ahead.h, or null */
};

/* `scenario` and `program` must outlive it. */
struct simulation *simulation_open(const struct scenario *scenario, const struct program *program,
                                   struct error *error);
void simulation_close(struct simulation *simulation); /* takes null too */

/* Back to power-on, with the scenario's inputs and end set, and with nobody listening. */
void simulation_reset(struct simulation *simulation);

void simulation_run(struct simulation *simulation); /* to the end */

/* These run on to a cycle, or to a time in ticks, and finish what is in progress there. A listener
 * or a debugger's trap may pause them sooner. They return false once the run has ended. */
bool simulation_run_until(struct simulation *simulation, uint64_t cycle);
bool simulation_run_until_time(struct simulation *simulation, uint64_t time);

/* Adds an input while paused, and logs it. It starts in the next cycle, unless its time is later:
 * the events of this cycle have happened, so a repeated run could not put it among them. */
void simulation_add_input(struct simulation *simulation, struct input input);

static inline struct input simulation_uart_input(const char *bytes, size_t length)
{
    return (struct input){.kind = INPUT_UART, .text = bytes, .length = length};
}

/* The board, the program and the input log, while paused. A snapshot can be restored any number of
 * times, even after a reset, if no input was added. Listeners stay as they are, and hear the same
 * events again. So does the host's C library, which only a program without an ARM build uses. */
struct simulation_snapshot *simulation_save(struct simulation *simulation);
void simulation_restore(struct simulation *simulation, const struct simulation_snapshot *snapshot);
void simulation_snapshot_free(struct simulation_snapshot *snapshot); /* takes null too */

/* Has every snapshot hold these bytes too: the state of a listener that must go back with the run.
 * Call it after the reset, and before the first snapshot. */
void simulation_keep(struct simulation *simulation, void *state, size_t size);

#endif
