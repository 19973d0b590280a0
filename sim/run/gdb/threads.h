/* The program's threads, as gdb sees them.
 *
 * The CPU has only the running thread's registers, and each kernel keeps the others' in a way of
 * its own. So they are noted here as each thread is interrupted, which serves any kernel. A handler
 * counts as part of the thread that it has interrupted. A thread is listed once it has run. */
#ifndef SIM_RUN_GDB_THREADS_H
#define SIM_RUN_GDB_THREADS_H

#include "sim/analysis/kernels/kernel.h"
#include "sim/run/simulation.h"
#include "sim/support/text.h"

enum { GDB_MAX_THREADS = 128, GDB_KEPT_REGISTERS = CPU_PSP + 1 };

struct gdb_thread {
    uint32_t number; /* gdb's, which is the engine's plus 1 */
    uint32_t entry, stack_top, tcb;
    uint32_t registers[GDB_KEPT_REGISTERS];
};

struct gdb_threads {
    struct simulation *simulation;
    struct kernel kernel;

    /* This part goes back and forth with the run. The first thread is main. */
    struct {
        unsigned count, running;
        struct gdb_thread all[GDB_MAX_THREADS];
    } now;
};

/* Reads the kernel's description, which may take a short run. So reset the simulation afterwards,
 * and then attach. */
void gdb_threads_open(struct gdb_threads *threads, struct simulation *simulation);
void gdb_threads_attach(struct gdb_threads *threads);
void gdb_threads_free(struct gdb_threads *threads);

uint32_t gdb_threads_running(const struct gdb_threads *threads); /* its number */
bool gdb_threads_has(const struct gdb_threads *threads, uint32_t number);

/* False if a thread that does not run has no such register on record. */
bool gdb_threads_register(const struct gdb_threads *threads, uint32_t number,
                          enum cpu_register which, uint32_t *value);

/* Appends the XML document that names each thread and gives its state. */
void gdb_threads_describe(const struct gdb_threads *threads, struct text *out);

#endif
