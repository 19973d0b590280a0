/* The native engine: runs a program that was compiled for the host and instrumented. */
#ifndef HW_MODEL_ENGINES_NATIVE_NATIVE_H
#define HW_MODEL_ENGINES_NATIVE_NATIVE_H

#include <signal.h>

#include "hw_model/armv7m/image.h"
#include "hw_model/armv7m/instruction.h"
#include "hw_model/engines/cpu.h"

/* A program that waits in a host function, such as sleep(), lets no virtual time pass, so no alarm
 * of the board can end its run. This signal does, and is otherwise ignored. */
#define NATIVE_STOP_SIGNAL SIGURG

/* A variable of this name and then a function's, an int64_t, is above 0 if the function's cycles
 * have so far been partly estimated. */
#define NATIVE_DOUBT_PREFIX "native_doubt."

/* Loads the shared object at `path`. `image` is the ARM build that its costs came from, or null;
 * it must outlive the engine. The program lies at fixed addresses, so a process holds one engine at
 * a time. Returns null with the cause in `why`. */
struct cpu *native_create(struct board *board, const char *path, const struct arm_image *image,
                          struct arm_timing timing, char *why, size_t why_size);

/* How many cycles it has only counted so far, in passes of loops that repeat. */
uint64_t native_skipped_cycles(const struct cpu *cpu);

#endif
