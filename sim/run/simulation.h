/* A built program on a virtual board, ready to be run any number of times.
 *
 * One run is: simulation_reset(), then attaching listeners, probes and watches, then
 * simulation_run(). Nothing is built, read or parsed again, so a short run takes microseconds. The
 * native engine lies at fixed addresses: a process holds one simulation at a time. */
#ifndef SIM_RUN_SIMULATION_H
#define SIM_RUN_SIMULATION_H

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
};

/* `scenario` and `program` must outlive it. */
struct simulation *simulation_open(const struct scenario *scenario, const struct program *program,
                                   struct error *error);
void simulation_close(struct simulation *simulation); /* takes null too */

/* Back to power-on, with the scenario's inputs and end set, and with nobody listening. */
void simulation_reset(struct simulation *simulation);

void simulation_run(struct simulation *simulation);

#endif
