/* A CPU engine, as its users see it. The native engine and the firmware engine both provide it. */
#ifndef HW_MODEL_ENGINES_CPU_H
#define HW_MODEL_ENGINES_CPU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hw_model/core/board.h"

enum cpu_watch { CPU_WATCH_READ = 1, CPU_WATCH_WRITE = 2 };

/* Listeners may call everything here but reset, run and destroy. */
struct cpu {
    struct board *board;
    unsigned pointer_size; /* of the program: 4 on the board, 8 on the host */

    /* Back to power-on, after board_reset(). Forgets probes and watches. */
    void (*reset)(struct cpu *cpu);

    /* Runs from reset until the board has stopped. A fault that ends the program stops it. */
    void (*run)(struct cpu *cpu);

    /* Emits HW_CALL and HW_RETURN with `id` for each call of the function at `address`. */
    void (*probe)(struct cpu *cpu, uint32_t address, uint32_t id);

    /* Sets the cpu_watch bits of the aligned word that holds `address`; 0 ends the watch. */
    void (*watch)(struct cpu *cpu, uint32_t address, unsigned bits);

    /* Emits HW_ACCESS for each access to RAM that another context could reach. An exception that
     * a listener makes due is taken next to it: before it on the native engine, after it on the
     * firmware engine. */
    void (*trace_accesses)(struct cpu *cpu, bool on);

    /* Copies from the program's memory, at no cost in time. False if it has none there. */
    bool (*peek)(struct cpu *cpu, uint32_t address, void *bytes, size_t size);

    /* Fills `pcs`, innermost first, with an address within each instruction or call in progress:
     * of a suspended `thread`, or of whatever runs now for CPU_RUNNING. Returns how many. */
    size_t (*backtrace)(struct cpu *cpu, uint32_t thread, uint32_t *pcs, size_t capacity);

    void (*destroy)(struct cpu *cpu);
};

#define CPU_RUNNING UINT32_MAX

#endif
