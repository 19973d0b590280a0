/* Accesses, calls and arithmetic, each with the way into the engine that it needs. */
#include <stdlib.h>
#include <string.h>

#include "sim/build/native/costs.h"
#include "sim/build/native/flash.h"
#include "sim/build/native/semantics.h"

/* Jumps to `slow` unless RDI is an aligned address with a shadow, and then tests the bits there
 * that concern the step. Rotating an unaligned word's address puts it beyond the shadow. */
static void test_address(struct asm_writer *writer, const struct host_step *step, unsigned slow)
{
    unsigned size = step->form;
    uint32_t others = step->kind == STEP_STORE ? NATIVE_SHADOW_LOADS : NATIVE_SHADOW_STORES;
    uint32_t bits = ~(others * 0x01010101U) >> (size > 8 ? 0 : size > 4 ? 16 : 24);
    if (size == 2) {
        text_printf(writer->out, "\ttestb $1, %%dil\n\tjne .Ltl%u\n", slow);
    }
    const char *suffix = size > 8 ? "l" : size > 4 ? "w" : "b";
    text_printf(writer->out,
                "\tmovq %%rdi, %%rax\n\t%s $2, %%rax\n\tcmpq %u, %%rax\n\tjae .Ltl%u\n"
                "\ttest%s $%u, %u(%%rax)\n",
                size < 4 ? "shrq" : "rorq", FIELD(shadowed_words), slow, suffix, bits,
                NATIVE_SHADOW_BASE);
}

/* Eight bytes may be a pointer, or a number that the board moves with one LDRD or STRD, which
 * starts afresh after an interrupt. Of an assignment's two accesses, only one may have found its
 * match. */
static bool moves_in_parts(const struct asm_writer *writer, const struct host_step *step)
{
    const struct host_step *first = writer->flow->steps.items;
    const struct host_step *other = step->kind == STEP_STORE ? step + 1 : step - 1;
    bool is_pair = other >= first && other < first + writer->flow->steps.count &&
                   other->line == step->line && other->column == step->column;
    return step->form == 8 ? step->moves_list || (is_pair && other->moves_list)
                           : host_step_bytes(step) > 4;
}

static unsigned timing_description(const struct host_step *step)
{
    return (step->is_aligned ? NATIVE_ALIGNED : 0U) |
           (step->access.is_single ? NATIVE_SINGLE : 0U) |
           (step->access.overlaps_previous ? NATIVE_OVERLAPS_PREVIOUS : 0U) |
           (step->access.overlaps_next ? NATIVE_OVERLAPS_NEXT : 0U);
}

/* RDI holds the address, and RSI the size of a range. */
static void write_access(struct asm_writer *writer, const struct host_step *step)
{
    unsigned cycles = step->own_cycles < NATIVE_CYCLES_MAX ? step->own_cycles : NATIVE_CYCLES_MAX;
    semantics_write_alignment(writer, step);
    semantics_write_order(writer, step, NATIVE_ORDER_LOAD);
    unsigned description =
        step->form << NATIVE_SIZE_SHIFT | cycles << NATIVE_CYCLES_SHIFT | timing_description(step);
    if (step->kind == STEP_STORE) {
        description |= NATIVE_WRITES;
        writer->store_announced = true;
    } else {
        flash_write_read(writer, step);
        description |= writer->store_announced ? NATIVE_BEFORE_STORE : 0;
    }
    description |=
        (moves_in_parts(writer, step) ? NATIVE_IN_PARTS : 0) | (step->form ? 0 : NATIVE_RANGE);
    if (description & (NATIVE_IN_PARTS | NATIVE_RANGE)) {
        writer_charge_and_test(writer);
        text_append(writer->out, step->form ? "\txorl %esi, %esi\n" : "");
        text_printf(writer->out, "\tshll $%u, %%esi\n\torl $%u, %%esi\n\tcall *%u\n",
                    NATIVE_SIZE_SHIFT, description, FIELD(access));
        return;
    }
    /* The usual way only reads the budget, so that no access waits for the one before. */
    unsigned slow = writer_label(writer);
    unsigned done = writer_label(writer);
    text_printf(writer->out, "\tcmpq $%d, %u\n\tjl .Ltl%u\n", writer->pending, FIELD(budget), slow);
    test_address(writer, step, slow);
    text_printf(writer->out,
                "\tje .Ltl%u\n.Ltl%u:\n\tsubq $%d, %u\n\tmovl $%u, %%esi\n\tcall *%u\n"
                "\taddq $%d, %u\n.Ltl%u:\n",
                done, slow, writer->pending, FIELD(budget), description, FIELD(access),
                writer->pending, FIELD(budget), done);
}

/* Work that the board does but the engine cannot time has a flat cost. */
static int estimated_cycles(const struct asm_writer *writer, const struct host_step *step)
{
    bool on_board = writer->flow->estimated || step->match != STEP_UNMATCHED;
    return on_board && step->arm_routine == NATIVE_NO_ROUTINE ? costs_of_routine(step) : 0;
}

static uint32_t timed_request(enum native_trap trap, const struct host_step *step, unsigned xmm)
{
    return NATIVE_REQUEST(trap, step->form, xmm, step->arm_routine) |
           (step->arm_twice ? NATIVE_REQUEST_TWICE : 0);
}

static void pass_constant(struct asm_writer *writer, const struct host_step *step)
{
    text_printf(writer->out, "\tmovl $%u, %u\n\tmovl $%u, %u\n", (uint32_t)step->arm_constant,
                FIELD(constant), (uint32_t)(step->arm_constant >> 32), FIELD(constant) + 4);
}

static enum native_effect effect_of(const struct asm_line *call)
{
    if (asm_calls(call, "memcpy") || asm_calls(call, "memmove")) {
        return NATIVE_COPIES;
    }
    if (asm_calls(call, "sscanf") || asm_calls(call, "vsscanf")) {
        return NATIVE_SCANS;
    }
    if (strncmp(call->operands, "str", strlen("str")) == 0) {
        return asm_calls(call, "strcpy") ? NATIVE_COPIES_STRING : NATIVE_READS_STRINGS;
    }
    return asm_calls(call, "memset") ? NATIVE_FILLS : NATIVE_NO_EFFECT;
}

/* Only the link decides whether a function is the program's or the C library's. The library lies
 * above 4 GiB, so the upper half of its address tells. */
static void write_call(struct asm_writer *writer, const struct host_step *step)
{
    const struct asm_line *line = writer_line(writer, step->at);
    const char *suffix = strstr(line->operands, "@PLT");
    writer_charge(writer, step->at);
    if (suffix) {
        unsigned done = writer_label(writer);
        text_printf(writer->out, "\tcmpl $0, 4+%.*s@GOTPCREL(%%rip)\n\tje .Ltl%u\n",
                    (int)(suffix - line->operands), line->operands, done);
        if (effect_of(line) == NATIVE_COPIES || effect_of(line) == NATIVE_FILLS) {
            text_append(writer->out, "\tmovl %edx, %edx\n"); /* the board's size_t has 32 bits */
        }
        if (step->form == NATIVE_SIZED) {
            pass_constant(writer, step);
        }
        writer_trap(writer, timed_request(NATIVE_LIBRARY, step, effect_of(line)));
        if (estimated_cycles(writer, step)) {
            text_printf(writer->out, "\tsubq $%d, %u\n", estimated_cycles(writer, step),
                        FIELD(budget));
        }
        text_printf(writer->out, ".Ltl%u:\n", done);
    }
    asm_write(line, writer->out);
}

static void write_divide(struct asm_writer *writer, const struct host_step *step)
{
    static const char *const loads[] = {"movzbl %s, %%r11d", "movzwl %s, %%r11d", "movl %s, %%r11d",
                                        "movq %s, %%r11"};
    writer_charge(writer, step->at + 1);
    text_append(writer->out, "\t");
    text_printf(writer->out, loads[step->form & 3], writer_line(writer, step->at)->operands);
    text_append(writer->out, "\n");
    writer_trap(writer, timed_request(NATIVE_DIVIDE, step, 0));
}

static void write_helper(struct asm_writer *writer, const struct host_step *step)
{
    const struct asm_line *line = writer_line(writer, step->at);
    const char *destination = asm_last_operand(line);
    unsigned xmm =
        strncmp(destination, "%xmm", 4) ? 0 : (unsigned)strtoul(destination + 4, NULL, 10);
    int length = (int)asm_first_operand_length(line);
    bool wide = asm_starts(line, "cvtsi") ? line->word[strlen(line->word) - 1] == 'q'
                : asm_starts(line, "cvt") ? strstr(line->word, "sd2") != NULL
                                          : step->form != NATIVE_BINARY_FLOAT;
    bool saves_flags = writer_needs_flags(writer, step->at);
    bool converts = step->arm_conversion > NATIVE_INSTRUCTION;
    writer_charge(writer, step->at);
    if (step->form == NATIVE_RECIPROCAL) {
        pass_constant(writer, step);
    }
    if (converts) {
        text_printf(writer->out, "\tmovq $%u, %u\n", step->arm_conversion, FIELD(constant));
    }
    if (wide) {
        text_printf(writer->out, "\tmovq %.*s, %%r11\n", length, line->operands);
    } else if (strncmp(line->operands, "%xmm", 4) == 0) {
        text_printf(writer->out, "\tmovd %.*s, %%r11d\n", length, line->operands);
    } else {
        text_printf(writer->out, "\tmovl %.*s, %%r11d\n\tmovslq %%r11d, %%r11\n", length,
                    line->operands);
    }
    /* The board loads an operand before it calls the routine, in which an interrupt may change it.
     */
    bool keeps_operand =
        step->form != NATIVE_RECIPROCAL && line->operands[0] != '%' && !asm_starts(line, "cvtsi");
    if (step->swaps_operands) {
        keeps_operand = true;
        text_printf(writer->out, "\tmovaps %s, %%xmm15\n\tmovq %%r11, %s\n\tmovq %%xmm15, %%r11\n",
                    destination, destination);
    }
    text_append(writer->out, keeps_operand ? "\tmovq %r11, %xmm15\n" : "");
    text_append(writer->out, saves_flags ? "\tpushfq\n" : "");
    struct host_step timed = *step;
    if (step->arm_conversion) {
        timed.form = converts ? NATIVE_TO_INTEGER
                     : wide   ? NATIVE_DOUBLE_TO_ANY
                              : NATIVE_FLOAT_TO_ANY;
    }
    writer_trap(writer, timed_request(NATIVE_HELPER, &timed, xmm));
    text_append(writer->out, saves_flags ? "\tpopfq\n" : "");
    if (converts) {
        text_printf(writer->out, "\tmov %u, %s\n", FIELD(constant), destination);
    } else if (keeps_operand) {
        text_printf(writer->out, "\t%s %%xmm15, %s\n", line->word, destination);
    } else {
        asm_write(line, writer->out);
    }
}

static void write_service(struct asm_writer *writer, const struct host_step *step)
{
    writer_charge(writer, step->at);
    text_printf(writer->out, "\tcall *%u\n", FIELD(services) + (unsigned)step->service * 8);
}

/* A barrier or a NOP leaves only its cycles. */
static void write_inline(struct asm_writer *writer, const struct host_step *step)
{
    const char *operand = step->operand;
    int length = operand ? (int)strcspn(operand, ", \t@/") : 0;
    if (!operand && step->kind != STEP_WAIT) {
        return;
    }
    writer_charge(writer, step->at);
    if (operand && step->form == NATIVE_MSR) {
        text_printf(writer->out, "\tmov%s %.*s, %u\n", operand[0] == '$' ? "b" : "", length,
                    operand, FIELD(constant));
    }
    writer_trap(writer,
                NATIVE_REQUEST(NATIVE_INLINE, step->form, step->special, NATIVE_NO_ROUTINE));
    if (operand && step->form == NATIVE_MRS) {
        text_printf(writer->out, "\tmov %u, %.*s\n", FIELD(constant), length, operand);
    }
}

void writer_plain(struct asm_writer *writer, size_t at)
{
    fields_announce(writer, at);
    by_value_announce(writer, at);
    semantics_write_shift(writer, writer_line(writer, at));
    if (!varying_frame_write(writer, writer_line(writer, at))) {
        asm_write(writer_line(writer, at), writer->out);
    }
    semantics_write_zero_count(writer, writer_line(writer, at));
}

void writer_operation(struct asm_writer *writer, const struct host_step *step)
{
    if (step->service != STEP_NO_SERVICE) {
        write_service(writer, step);
    } else if (step->inlined) {
        write_inline(writer, step);
    } else if (step->kind == STEP_LOAD || step->kind == STEP_STORE) {
        if (step->kind == STEP_LOAD || !fields_take_store(writer, step)) {
            write_access(writer, step);
        }
    } else if (step->kind == STEP_CALL) {
        semantics_write_order(writer, step, NATIVE_ORDER_CALL);
        write_call(writer, step);
        semantics_write_order(writer, step, NATIVE_ORDER_RETURN);
    } else if (step->kind == STEP_DIVIDE) {
        write_divide(writer, step);
    } else if (step->kind == STEP_HELPER && (step->arm_routine || step->arm_conversion)) {
        write_helper(writer, step);
    } else {
        writer_plain(writer, step->at);
    }
    if (step->kind == STEP_DIVIDE || step->kind == STEP_HELPER) {
        writer->pending += estimated_cycles(writer, step);
    }
}
