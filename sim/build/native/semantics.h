/* Where an x86 instruction and the board's give different results for the same C: shifts by the
 * operand's width or more, floats that do not fit their integer, and unaligned pairs of words. */
#ifndef SIM_BUILD_NATIVE_SEMANTICS_H
#define SIM_BUILD_NATIVE_SEMANTICS_H

#include "sim/build/native/function.h"
#include "sim/build/native/writer.h"

/* Notes in the steps of `flow` what the ARM build does at the same places in the source. */
void semantics_annotate(struct flow *flow, const struct reference *reference,
                        const struct reference_function *function);

/* Goes before any line, and writes nothing unless that is a shift by a register. */
void semantics_write_shift(struct asm_writer *writer, const struct asm_line *line);

/* Goes after any line, and writes nothing unless that counts leading zeros. */
void semantics_write_zero_count(struct asm_writer *writer, const struct asm_line *line);

/* Goes before a load or a store whose address is in RDI. */
void semantics_write_alignment(struct asm_writer *writer, const struct host_step *step);

/* argument_order.c. The first is part of semantics_annotate(). The second goes before a load or a
 * call, and after a call. */
void semantics_rank_arguments(struct flow *flow, const struct reference *reference,
                              const struct reference_function *function);
void semantics_write_order(struct asm_writer *writer, const struct host_step *step,
                           enum native_check check);

#endif
