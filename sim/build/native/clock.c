#include "sim/build/native/clock.h"

#include <stdlib.h>
#include <string.h>

enum { KEPT_BY_CALLS = 0x0FF0 }; /* R4 to R11 */

static bool is_one_of(const struct reference *reference, uint32_t routine, const char *const *names)
{
    while (*names && !reference_name_is(reference, routine, *names, strlen(*names))) {
        names++;
    }
    return *names != NULL;
}

/* The cycles of a routine with these operands where the path has no constants; 0 if it fails. */
static unsigned time_with(struct reference *reference, const struct path_constants *constants,
                          uint32_t routine, const uint32_t operands[4], unsigned first_constant)
{
    uint32_t args[4];
    for (unsigned i = 0; i < 4; i++) {
        bool is_known = i >= first_constant && (constants->known >> i & 1);
        args[i] = is_known ? constants->values[i] : operands[i];
    }
    arm_stopwatch_set_flash_wait(reference->stopwatch, reference->timing.flash_wait);
    struct arm_lap lap = arm_stopwatch_call(reference->stopwatch, routine, args);
    return lap.finished ? lap.cycles : 0;
}

/* Charges a call whose operands the host will not supply. Ordinary ones stand in, if the routine is
 * one of gcc's own helpers: arithmetic that the CPU lacks, or the copying and clearing of
 * aggregates. Other operands then show how much they matter. */
static void charge_typical_call(struct reference *reference, struct path_clock *clock,
                                uint32_t routine)
{
    /* As floats and as the upper halves of doubles, the first are numbers between 2 and 4. */
    static const uint32_t numbers[2][4] = {{0x40490FDB, 0x400921FB, 0x402DF854, 0x4005BF0A},
                                           {1000, 0, 7, 0}};
    static const uint32_t spans[2][4] = {{ARM_WINDOW_BASE, ARM_WINDOW_BASE + ARM_SRAM_SIZE, 16},
                                         {ARM_WINDOW_BASE, ARM_WINDOW_BASE + ARM_SRAM_SIZE, 64}};
    static const char *const movers[] = {"memcpy", "memmove", "memset", NULL};
    bool moves_memory = is_one_of(reference, routine, movers);
    unsigned cycles[2] = {0};
    if (reference->stopwatch && (moves_memory || reference_name_has(reference, routine, "__"))) {
        for (unsigned i = 0; i < 2; i++) {
            cycles[i] = moves_memory
                            ? time_with(reference, &clock->constants, routine, spans[i], 2)
                            : time_with(reference, &clock->constants, routine, numbers[i], 0);
        }
    }
    clock->cycles += cycles[0];
    clock->doubt += cycles[0] ? (unsigned)abs((int)cycles[0] - (int)cycles[1]) : UNKNOWN_CALL_DOUBT;
}

/* Where an instruction loads from, or what address it computes, if that is known and in flash. */
static uint32_t flash_operand(const struct reference *reference,
                              const struct path_constants *constants,
                              const struct arm_instruction *code)
{
    enum { ADR = 0xA0, ADR_MASK = 0xF8 };
    const uint8_t *bytes = &reference->image->flash[code->address];
    uint32_t aligned_pc = (code->address + 4) & ~3U;
    uint32_t offset = (uint32_t)code->offset;
    uint32_t address = 0;
    if (code->size == 2 && (bytes[1] & ADR_MASK) == ADR) {
        address = aligned_pc + bytes[0] * 4U;
    } else if (code->kind == ARM_LOAD && code->width == 4 && code->index == ARM_NO_REGISTER) {
        if (code->base == ARM_PC) {
            address = aligned_pc + offset;
        } else if (constants->known >> code->base & 1) {
            address = constants->values[code->base] + offset;
        }
    }
    return address < ARM_FLASH_SIZE - ARM_SP * sizeof address ? address : 0;
}

static void follow_constants(const struct reference *reference, struct path_constants *constants,
                             const struct arm_instruction *code)
{
    uint32_t address = flash_operand(reference, constants, code);
    bool copies = code->kind == ARM_PLAIN && (constants->known >> code->sources[0] & 1);
    uint32_t value = copies                 ? constants->values[code->sources[0]]
                     : code->moves_constant ? code->constant
                                            : address;
    constants->known &= code->kind == ARM_CALL ? KEPT_BY_CALLS : ~(unsigned)code->writes;
    for (unsigned i = 0; i < ARM_SP && (address || copies || code->moves_constant); i++) {
        if (code->kind == ARM_LOAD && (code->moved >> i & 1)) {
            memcpy(&constants->values[i], &reference->image->flash[address], sizeof address);
            constants->known |= 1U << i;
            address += sizeof address;
        } else if (code->kind != ARM_LOAD && (code->writes >> i & 1)) {
            constants->values[i] = value;
            constants->known |= 1U << i;
        }
    }
}

/* An address in flash comes from the literal pool, and stays one as it is copied and added to. */
static void follow_flash_pointers(const struct reference *reference,
                                  struct path_constants *constants,
                                  const struct arm_instruction *code)
{
    bool derives = (code->op == ARM_OP_ADD || code->op == ARM_OP_MOV || code->op == ARM_OP_MLA) &&
                   (constants->into_flash & code->reads);
    bool is_literal = code->op == ARM_OP_LDR && code->base == ARM_PC && code->rd < ARM_SP &&
                      (constants->known >> code->rd & 1) &&
                      constants->values[code->rd] < reference->image->size;
    unsigned changed = code->count ? (code->kind == ARM_LOAD ? code->moved : 0) : code->writes;
    constants->into_flash &= code->kind == ARM_CALL ? KEPT_BY_CALLS : ~changed;
    constants->into_flash |= derives || is_literal || code->op == ARM_OP_ADR ? changed : 0;
}

static void follow_result(struct path_constants *constants, const struct arm_instruction *code)
{
    bool copies = code->op == ARM_OP_MOV && (constants->results >> code->sources[0] & 1);
    constants->results =
        copies ? constants->results | code->writes : constants->results & ~(unsigned)code->writes;
    if (code->kind == ARM_CALL) {
        constants->results = 1;
        constants->result_of = code->target;
    }
}

static unsigned flash_reads(const struct path_constants *constants,
                            const struct arm_instruction *code)
{
    if (code->kind == ARM_TABLE) {
        return 1;
    }
    bool loads = code->count > 0 && code->kind != ARM_STORE && code->base != ARM_PC;
    return loads && (constants->into_flash & (1U << code->base | 1U << code->index))
               ? (code->count * code->width + 3U) / 4
               : 0;
}

void clock_tick(struct reference *reference, struct path_clock *clock,
                const struct arm_instruction *instruction, bool executed, bool unmatched)
{
    clock->cycles +=
        arm_pipeline_issue(&clock->pipeline, &reference->timing, instruction, executed);
    if (unmatched && instruction->kind == ARM_DIVIDE) {
        unsigned typical = arm_divide_extra_cycles(UINT16_MAX, 10);
        clock->cycles += typical;
        clock->doubt += typical;
    } else if (unmatched && instruction->kind == ARM_CALL) {
        charge_typical_call(reference, clock, instruction->target);
    }
    if (executed && (unmatched || instruction->kind != ARM_LOAD)) {
        clock->cycles += reference->timing.flash_wait * flash_reads(&clock->constants, instruction);
    }
    follow_constants(reference, &clock->constants, instruction);
    follow_result(&clock->constants, instruction);
    follow_flash_pointers(reference, &clock->constants, instruction);
}
