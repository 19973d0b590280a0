#include "sim/build/native/clock.h"

#include <string.h>

static bool is_one_of(const struct reference *reference, uint32_t routine, const char *const *names)
{
    while (*names && !reference_name_is(reference, routine, *names, strlen(*names))) {
        names++;
    }
    return *names != NULL;
}

/* gcc's own helpers: arithmetic that the CPU lacks, and the copying and clearing of aggregates. And
 * the rounding of a float as a double, for which the host calls the float's function instead. */
static unsigned typical_call_cycles(struct reference *reference, const struct path_clock *clock,
                                    uint32_t routine)
{
    /* As floats and as the upper halves of doubles, these are ordinary numbers between 2 and 4. */
    uint32_t args[4] = {0x40490FDB, 0x400921FB, 0x402DF854, 0x4005BF0A};
    static const char *const movers[] = {"memcpy", "memmove", "memset", NULL};
    static const char *const rounders[] = {"ceil",  "floor", "nearbyint", "rint",
                                           "round", "trunc", NULL};
    bool moves_memory = is_one_of(reference, routine, movers);
    if (!reference->stopwatch || !(moves_memory || is_one_of(reference, routine, rounders) ||
                                   reference_name_has(reference, routine, "__"))) {
        return 0;
    }
    if (moves_memory) {
        memcpy(args, (uint32_t[]){ARM_WINDOW_BASE, ARM_WINDOW_BASE + ARM_SRAM_SIZE, 16, 0},
               sizeof args);
    }
    for (unsigned i = moves_memory ? 2 : 0; i < 4; i++) {
        args[i] = clock->constants.known >> i & 1 ? clock->constants.values[i] : args[i];
    }
    struct arm_lap lap = arm_stopwatch_call(reference->stopwatch, routine, args);
    return lap.finished ? lap.cycles : 0;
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
    enum { KEPT_BY_CALLS = 0x0FF0 }; /* R4 to R11 */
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

void clock_tick(struct reference *reference, struct path_clock *clock,
                const struct arm_instruction *instruction, bool executed, bool unmatched)
{
    clock->cycles += arm_cycles(&reference->timing, clock->previous, instruction, executed);
    clock->previous = executed && arm_writes_pc(instruction) ? NULL : instruction;
    if (unmatched && instruction->kind == ARM_DIVIDE) {
        clock->cycles += arm_divide_extra_cycles(UINT16_MAX, 10);
    } else if (unmatched && instruction->kind == ARM_CALL && instruction->target) {
        clock->cycles += typical_call_cycles(reference, clock, instruction->target);
    }
    follow_constants(reference, &clock->constants, instruction);
}
