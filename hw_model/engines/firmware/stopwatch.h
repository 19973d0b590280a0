/* Times one routine of an image by running it, with no board around it.
 *
 * The cost of soft float, 64-bit division and the C library depends on the arguments, so the native
 * engine asks here for each call. */
#ifndef HW_MODEL_ENGINES_FIRMWARE_STOPWATCH_H
#define HW_MODEL_ENGINES_FIRMWARE_STOPWATCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hw_model/armv7m/cycles.h"
#include "hw_model/armv7m/image.h"

/* Pointer arguments lead into this window, which surrounds SRAM. It is where the native engine
 * keeps its stacks and its program, so a pointer means the same to both. */
#define ARM_WINDOW_BASE 0x18000000U
#define ARM_WINDOW_SIZE 0x0A000000U

/* Both functions take an offset into the window, and are false where there is no such memory. */
struct arm_window {
    bool (*peek)(void *context, uint32_t offset, void *bytes, size_t size);
    bool (*poke)(void *context, uint32_t offset, const void *bytes, size_t size);
    void *context;
    uint8_t *sram; /* what to use as SRAM, or null for the stopwatch's own */
};

struct arm_lap {
    uint32_t cycles;      /* from the first instruction through the return */
    uint32_t stack_bytes; /* at the deepest */
    uint32_t result;      /* R0 */
    uint32_t result_high; /* R1 */
    bool has_effects;     /* it used the window, or stored outside its own stack */
    bool used_registers;  /* of peripherals or of the core, which read as 0 here */
    bool read_null;       /* the start of the vector table, that is */
    bool finished;        /* false after a fault or twenty million cycles */
};

/* Null if memory ran out. `image` must outlive it. */
struct arm_stopwatch *arm_stopwatch_create(const struct arm_image *image, struct arm_timing timing,
                                           struct arm_window window);
void arm_stopwatch_destroy(struct arm_stopwatch *stopwatch);

void arm_stopwatch_set_flash_wait(struct arm_stopwatch *stopwatch, unsigned wait);

/* Runs from the reset vector up to the first instruction of `main_address`, which also sets up
 * the library's data. Registers read as 0. SRAM then keeps its contents from call to call. */
struct arm_lap arm_stopwatch_boot(struct arm_stopwatch *stopwatch, uint32_t main_address);

/* Calls a routine for its work, which it leaves in the window. The arguments past R3 go on the
 * stack. */
enum { ARM_MOST_ARGUMENTS = 20 };
struct arm_lap arm_stopwatch_run(struct arm_stopwatch *stopwatch, uint32_t address,
                                 const uint32_t args[ARM_MOST_ARGUMENTS]);

/* Calls it only for its time. `args` are R0 to R3. What it writes to the window is seen by the rest
 * of the call, and then dropped. */
struct arm_lap arm_stopwatch_call(struct arm_stopwatch *stopwatch, uint32_t address,
                                  const uint32_t args[4]);

#endif
