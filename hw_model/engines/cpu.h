/* A CPU engine, as its users see it. The native engine and the firmware engine both provide it. */
#ifndef HW_MODEL_ENGINES_CPU_H
#define HW_MODEL_ENGINES_CPU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hw_model/core/board.h"

enum cpu_watch { CPU_WATCH_READ = 1, CPU_WATCH_WRITE = 2 };

struct cpu_debug;
struct cpu_snapshot; /* each engine has its own; free() ends it */

/* Listeners may call everything here but reset, run, save, restore and destroy. */
struct cpu {
    struct board *board;
    unsigned pointer_size; /* of the program: 4 on the board, 8 on the host */

    /* run() returns once the board has reached this cycle and any instruction in progress has
     * ended. Pausing changes no result. A listener may lower it; a reset sets it to HW_NEVER. */
    uint64_t pause_cycle;

    const struct cpu_debug *debug; /* null on the native engine, which has no ARM state */

    /* Back to power-on, after board_reset(). Forgets probes and watches. */
    void (*reset)(struct cpu *cpu);

    /* Runs on, from reset or from where it last returned, until the board has stopped or until
     * `pause_cycle`. A fault that ends the program stops the board. */
    void (*run)(struct cpu *cpu);

    /* Copies the program's state, which is its memory and registers, between two calls of run().
     * Probes, watches and breakpoints are no part of it. Null if memory ran out. A snapshot is
     * restored in place, into the engine that made it and just after the board's, any number of
     * times. A second copy that runs alongside needs fork(), since the native engine lies at fixed
     * addresses. */
    struct cpu_snapshot *(*save)(struct cpu *cpu);
    void (*restore)(struct cpu *cpu, const struct cpu_snapshot *snapshot);

    /* Emits HW_CALL and HW_RETURN with `id` for each call of the function at `address`. */
    void (*probe)(struct cpu *cpu, uint32_t address, uint32_t id);

    /* Sets the cpu_watch bits of the aligned word that holds `address`; 0 ends the watch. */
    void (*watch)(struct cpu *cpu, uint32_t address, unsigned bits);

    /* Emits HW_ACCESS for each access to RAM that another context could reach. An exception that
     * a listener makes due is taken next to it: before it on the native engine, after it on the
     * firmware engine. */
    void (*trace_accesses)(struct cpu *cpu, bool on);

    /* From now on, which passes of a loop are skipped does not depend on what has run before. */
    void (*forget_loops)(struct cpu *cpu);

    /* Emits HW_ACCESS for the aligned word that holds `address` even while trace_accesses is off,
     * and even when it is reached as a local. A reset forgets it. */
    void (*trace_word)(struct cpu *cpu, uint32_t address, bool on);

    /* Emits HW_OUT_OF_BOUNDS where the engine can tell that an index has left this array. `room` is
     * the distance from its end to the next variable. `is_plain` if code that starts from its
     * address always means this array. Arrays come by rising address, and outlast a reset. */
    void (*guard_array)(struct cpu *cpu, uint32_t address, uint32_t size, uint32_t room,
                        bool is_plain);

    /* Copies from the program's memory, at no cost in time. False if it has none there. */
    bool (*peek)(struct cpu *cpu, uint32_t address, void *bytes, size_t size);

    /* Fills `pcs`, innermost first, with an address within each instruction or call in progress:
     * of a suspended `thread`, or of whatever runs now for CPU_RUNNING. Returns how many. */
    size_t (*backtrace)(struct cpu *cpu, uint32_t thread, uint32_t *pcs, size_t capacity);

    void (*destroy)(struct cpu *cpu);
};

#define CPU_RUNNING UINT32_MAX

enum cpu_register {
    CPU_R0 = 0, /* to CPU_R0 + 12 */
    CPU_SP = 13,
    CPU_LR,
    CPU_PC, /* of the next instruction, without the Thumb bit */
    CPU_XPSR,
    CPU_MSP,
    CPU_PSP,
    CPU_PRIMASK,
    CPU_BASEPRI,
    CPU_FAULTMASK,
    CPU_CONTROL,
    CPU_FPSCR,
    CPU_S0, /* to CPU_S0 + 31 */
    CPU_REGISTER_COUNT = CPU_S0 + 32
};

/* Why run() or step() has returned, if a debugger's trap is the cause. */
struct cpu_hit {
    bool breakpoint;
    unsigned watchpoint; /* the cpu_watch bit of the access, or 0 */
    uint32_t address;    /* of the first byte that was both watched and reached */
};

/* What a debugger needs. Nothing here costs a cycle or emits an event of its own. */
struct cpu_debug {
    /* A listener for HW_ENTER may call `get`, and sees the registers from before the stacking. */
    uint32_t (*get)(struct cpu *cpu, enum cpu_register which);
    void (*set)(struct cpu *cpu, enum cpu_register which, uint32_t value);
    bool (*poke)(struct cpu *cpu, uint32_t address, const void *bytes, size_t size); /* SRAM */

    /* Does one thing: executes an instruction, with any exception return that it makes, or enters
     * the exception that is due. Asleep, it lets time pass as run() does, up to the wake-up. */
    void (*step)(struct cpu *cpu);

    /* run() returns when it is about to execute the instruction at `address`, even if that is the
     * first thing it does. step() takes no notice. */
    void (*set_breakpoint)(struct cpu *cpu, uint32_t address, bool on);

    /* run() returns after the instruction or the stacking that reaches one of these bytes of SRAM
     * in one of these ways, through any register or alias. `bits` of 0 ends it. */
    void (*set_watchpoint)(struct cpu *cpu, uint32_t address, uint32_t size, unsigned bits);

    struct cpu_hit (*hit)(struct cpu *cpu); /* of the last run() or step() */
};

#endif
