/* What the parts of the rewriter share: the function being written, and its ways into the engine.
 *
 * The compiler leaves R11 to this code, and keeps nothing below the stack pointer. Where a call of
 * the sanitizer's stood, the other scratch registers and the flags are free too. */
#ifndef SIM_BUILD_NATIVE_WRITER_H
#define SIM_BUILD_NATIVE_WRITER_H

#include "hw_model/engines/native/abi.h"
#include "sim/build/native/flow.h"
#include "sim/support/text.h"

#define FIELD(name) (unsigned)(NATIVE_EXCHANGE_BASE + offsetof(struct native_exchange, name))

struct asm_writer {
    const struct flow *flow;
    struct text *out;
    unsigned *labels;
    unsigned entry_label;
    size_t frame_line;          /* that ends the making of the frame, or 0 */
    unsigned fixed_frame_bytes; /* on the host, with RBP, if the frame has a varying part too */
    int pending;                /* cycles that no instruction has charged yet */
    bool store_announced;       /* and not made yet */
    bool keeps_balance;         /* of doubt */
    size_t last_field_store, announced_field_store; /* lines */
};

const struct asm_line *writer_line(const struct asm_writer *writer, size_t at);
unsigned writer_label(struct asm_writer *writer);
bool writer_needs_flags(const struct asm_writer *writer, size_t at);

/* Each charges the pending cycles. With `at`, it keeps the flags if the code there needs them. */
void writer_charge(struct asm_writer *writer, size_t at);
void writer_charge_and_test(struct asm_writer *writer); /* leaves the budget's sign in the flags */
void writer_poll(struct asm_writer *writer,
                 size_t at); /* enters the engine if the budget is spent */

void writer_trap(struct asm_writer *writer, uint32_t request);

/* Traps before line `at`, with the address of its memory operand in R11. */
void writer_trap_at_operand(struct asm_writer *writer, size_t at, const char *operand, int length,
                            uint32_t request);

/* operations.c: any step that does not change the flow, and any line with no work of its own. */
void writer_operation(struct asm_writer *writer, const struct host_step *step);
void writer_plain(struct asm_writer *writer, size_t at);

/* doubt.c */
void doubt_open_balance(struct asm_writer *writer);
void doubt_book(struct asm_writer *writer, int cycles, unsigned doubt);
void doubt_book_block(struct asm_writer *writer, const struct flow_block *block);

/* fields.c. If the first takes an announced store for a bit-field's, the second announces it. */
bool fields_take_store(struct asm_writer *writer, const struct host_step *step);
void fields_announce(struct asm_writer *writer, size_t at);

/* by_value.c. Announces the line's access, if it moves a part of a call's argument or result. */
void by_value_announce(struct asm_writer *writer, size_t at);

/* varying_frame.c. The second writes the line, and is true, only if that resizes the frame. */
unsigned varying_frame_fixed_bytes(const struct flow *flow);
bool varying_frame_write(struct asm_writer *writer, const struct asm_line *line);

#endif
