/* A built program on a virtual board, ready to be run any number of times.
 *
 * One run is: simulation_reset(), then attaching listeners, probes and watches, then
 * simulation_run(), or simulation_run_until() any number of times. Nothing is built, read or parsed
 * again, so a short run takes microseconds. The native engine lies at fixed addresses: a process
 * holds one simulation at a time, and a second copy needs fork(). */
#ifndef SIM_RUN_SIMULATION_H
#define SIM_RUN_SIMULATION_H

#include "hw_model/core/inputs.h"
#include "hw_model/engines/cpu.h"
#include "sim/analysis/observer/subject.h"
#include "sim/build/build.h"
#include "sim/input/scenario/scenario.h"
#include "sim/program/symbols.h"

struct simulation {
    const struct scenario *scenario;
    const struct program *program;
    uint64_t duration; /* in ticks */

    struct board *board;
    struct cpu *cpu;
    struct symbols *symbols; /* of the file that `cpu` runs */
    struct arm_image *image; /* null with estimated costs */
    struct subject subject;  /* for reporter_create() */
    char *library_root;
    uint64_t pause_time;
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

#endif
