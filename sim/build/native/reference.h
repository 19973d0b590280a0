/* The ARM build of the program, which is the reference for its timing. */
#ifndef SIM_BUILD_NATIVE_REFERENCE_H
#define SIM_BUILD_NATIVE_REFERENCE_H

#include "hw_model/engines/firmware/stopwatch.h"
#include "hw_model/engines/native/abi.h"
#include "sim/program/symbols.h"
#include "sim/support/error.h"
#include "sim/support/memory.h"

struct reference {
    struct arm_image *image;
    struct arm_timing timing;
    struct symbols *symbols;
    struct arm_stopwatch *stopwatch; /* null if memory ran out */
    struct native_boot boot;
};

struct reference *reference_open(const char *elf_path, struct arm_timing timing,
                                 struct error *error);
void reference_close(struct reference *reference);

/* Does the routine at `address` have a name that contains `part`, or is exactly `name`? */
bool reference_name_has(const struct reference *reference, uint32_t address, const char *part);
bool reference_name_is(const struct reference *reference, uint32_t address, const char *name,
                       size_t length);

#endif
