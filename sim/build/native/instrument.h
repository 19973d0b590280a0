/* Turns the host compiler's assembly into a program that the native engine can drive: it counts
 * the cycles of the ARM build as it goes, and can be preempted between any two accesses. */
#ifndef SIM_BUILD_NATIVE_INSTRUMENT_H
#define SIM_BUILD_NATIVE_INSTRUMENT_H

#include "hw_model/armv7m/instruction.h"
#include "sim/support/error.h"
#include "sim/support/text.h"

/* What the host gcc needs, beside -S and the ARM build's -Og or -O0, and what the link needs.
 * Both lists end with a null. */
extern const char *const instrument_compile_flags[];
extern const char *const instrument_link_flags[];

/* `elf_path` is the ARM build of the same sources, or null for estimated costs. */
struct instrumenter *instrumenter_create(const char *elf_path, struct arm_timing timing,
                                         struct error *error);
void instrumenter_destroy(struct instrumenter *instrumenter);

/* Can the routines of an ARM build be run, for a program to import them? */
bool instrumenter_can_run_image(const struct instrumenter *instrumenter);

/* Appends the instrumented form of one file's `assembly` to `out`. */
bool instrument_unit(struct instrumenter *instrumenter, const char *assembly, struct text *out,
                     struct error *error);

#endif
