/* Skips the passes of loops whose outcome is known: a branch to itself, and a countdown.
 *
 * Idle threads and calibrated delays are written so, and take most of many runs. Only passes that
 * end before the board's next deadline are skipped, so no result changes by a cycle. */
#include "hw_model/engines/firmware/engine.h"

enum { ARM_HS = 2, ARM_PL = 5, ARM_HI = 8, ARM_GE = 10, ARM_GT = 12 };

#define MAX_PROLOGUE 4 /* instructions before the loop of a handler that does nothing */

static bool branches_to_itself(const struct arm_instruction *instruction)
{
    return instruction->kind == ARM_BRANCH && instruction->condition == ARM_ALWAYS &&
           instruction->target == instruction->address;
}

static const struct arm_step *step_after(struct firmware_engine *engine,
                                         const struct arm_instruction *instruction)
{
    uint32_t address = instruction->address + instruction->size;
    return engine_is_code(engine, address) ? arm_listing_at(&engine->listing, address) : NULL;
}

/* Each of these holds after a subtraction that leaves a positive number. */
static bool holds_while_positive(unsigned condition)
{
    return condition == ARM_NE || condition == ARM_HS || condition == ARM_PL ||
           condition == ARM_HI || condition == ARM_GE || condition == ARM_GT;
}

/* The cycles in a pass of the loop that `counter` closes: any NOPs, itself, and a branch back. 0 if
 * it closes no such loop. */
static unsigned countdown_cycles(struct firmware_engine *engine, const struct arm_step *counter)
{
    const struct arm_step *branch = step_after(engine, &counter->instruction);
    uint32_t top = branch ? branch->instruction.target : 0;
    if (!branch || branch->instruction.kind != ARM_BRANCH || top > counter->instruction.address ||
        !engine_is_code(engine, top) || !holds_while_positive(branch->instruction.condition)) {
        return 0;
    }
    const struct arm_step *step = arm_listing_at(&engine->listing, top);
    unsigned cycles = step->landing_cycles;
    while (step != counter) {
        if (!step->instruction.is_nop || (step->marks & MARK_PROBE)) {
            return 0;
        }
        step = step_after(engine, &step->instruction);
        cycles += step->cycles;
    }
    return cycles + branch->cycles + branch->taken_cycles;
}

bool fw_loops_can_skip(struct firmware_engine *engine, const struct arm_step *step)
{
    const struct arm_instruction *instruction = &step->instruction;
    if (instruction->counts_down && !instruction->in_it_block && instruction->constant != 0) {
        return countdown_cycles(engine, step) != 0;
    }
    return branches_to_itself(instruction);
}

static uint64_t skip_passes(struct firmware_engine *engine, unsigned pass_cycles, uint64_t most)
{
    uint64_t room = engine->limit > engine->start ? engine->limit - engine->start - 1 : 0;
    uint64_t passes = room / pass_cycles < most ? room / pass_cycles : most;
    engine->start += passes * pass_cycles;
    engine->cycle += passes * pass_cycles;
    return passes;
}

static void skip_countdown(struct firmware_engine *engine, const struct arm_step *step)
{
    const struct arm_step *branch = step_after(engine, &step->instruction);
    int counter = emulator_register((unsigned)__builtin_ctz(step->instruction.writes));
    uint32_t amount = step->instruction.constant;
    uint32_t value = emulator_get(engine->uc, counter);
    unsigned condition = branch->instruction.condition;
    bool is_unsigned = condition == ARM_NE || condition == ARM_HS || condition == ARM_HI;
    if (value <= amount || (!is_unsigned && value > INT32_MAX)) {
        return;
    }
    unsigned pass_cycles = countdown_cycles(engine, step);
    if (pass_cycles != 0) {
        uint64_t passes = skip_passes(engine, pass_cycles, (value - 1) / amount);
        emulator_set(engine->uc, counter, value - (uint32_t)passes * amount);
    }
}

void fw_loops_skip(struct firmware_engine *engine)
{
    const struct arm_step *step = engine->step;
    if (step->instruction.counts_down) {
        skip_countdown(engine, step);
    } else if (fw_exceptions_in_fault(engine)) {
        board_stop(engine_board(engine)); /* the fault handler has had its say */
    } else {
        skip_passes(engine, step->landing_cycles, UINT32_MAX);
    }
}

bool fw_loops_forever(struct firmware_engine *engine, uint32_t address)
{
    const struct arm_step *step = arm_listing_at(&engine->listing, address);
    for (unsigned i = 0; step && i < MAX_PROLOGUE; i++) {
        const struct arm_instruction *instruction = &step->instruction;
        if (instruction->kind != ARM_PLAIN && instruction->stack_bytes <= 0) {
            return branches_to_itself(instruction);
        }
        step = step_after(engine, instruction);
    }
    return false;
}
