/* What happens before each instruction: the count of its cycles, and the look at the board.
 *
 * This runs a hundred million times a second. An instruction is sorted once, into marks, and one
 * without marks costs a few additions and one comparison with the board's next deadline. */
#include "hw_model/engines/firmware/engine.h"

#define MARKS_WITHOUT_WORK (MARK_SEEN | MARK_JUMPS | MARK_WARNED)

static unsigned flow_marks(const struct arm_instruction *instruction)
{
    switch (instruction->kind) {
    case ARM_BRANCH:
    case ARM_TABLE:
        return MARK_JUMPS;
    case ARM_CALL:
        return MARK_JUMPS | MARK_CALL;
    case ARM_RETURN:
    case ARM_JUMP:
        return MARK_JUMPS | MARK_INDIRECT;
    case ARM_DIVIDE:
    case ARM_MASK:
    case ARM_SYSTEM:
        return MARK_SYSTEM;
    default:
        return instruction->uses_fpu || instruction->exclusive ? MARK_SYSTEM : 0;
    }
}

static unsigned memory_marks(const struct arm_instruction *instruction)
{
    unsigned marks = 0;
    if (instruction->stack_bytes > 0) {
        marks |= MARK_PUSHES;
    } else if (instruction->stack_bytes == 0 && (instruction->writes & 1U << ARM_SP)) {
        marks |= MARK_WRITES_SP;
    }

    /* A plain store shows its address as it happens; a load never does. */
    bool pointer = instruction->base < ARM_PC && instruction->base != ARM_SP;
    if (pointer && (instruction->kind != ARM_STORE || instruction->needs_aligned)) {
        marks |= MARK_ACCESS;
    }
    return marks;
}

static void sort(struct firmware_engine *engine, struct arm_step *step)
{
    const struct arm_instruction *instruction = &step->instruction;
    unsigned marks = MARK_SEEN | flow_marks(instruction) | memory_marks(instruction);
    step->marks |= (uint16_t)(marks | (fw_loops_can_skip(engine, step) ? MARK_LOOP : 0));
}

/* The boundary before the instruction at `address`. False if that is not to execute now. */
static bool pass_boundary(struct firmware_engine *engine, uint32_t address)
{
    if (engine->unfinished) {
        fw_system_finish(engine);
    }
    if (!engine_is_code(engine, address)) {
        fw_faults_bad_jump(engine, address | 1);
        return false;
    }
    struct arm_step *step = arm_listing_at(&engine->listing, address);
    if (!(step->marks & MARK_SEEN)) {
        sort(engine, step);
    }

    struct board *board = engine->board;
    board->pc = address;
    if (engine->cycle >= board->deadline) {
        board_advance(board, engine->cycle);
    }
    if (board->stopped || (board->due && !step->instruction.in_it_block)) {
        engine_halt(engine, HALT_FOR_BOARD);
        return false;
    }
    engine->limit = board->due ? 0 : board->deadline;
    return true;
}

static __attribute__((noinline)) void prepare(struct firmware_engine *engine, unsigned marks)
{
    if (marks & MARK_PROBE) {
        fw_calls_enter_probed(engine);
    }
    if (marks & MARK_SYSTEM) {
        fw_system_prepare(engine);
    }
    if (marks & MARK_ACCESS) {
        fw_access_prepare(engine);
    }
    if (marks & MARK_PUSHES) {
        uint32_t sp = emulator_get(engine->uc, UC_ARM_REG_SP);
        fw_threads_note_sp(engine, sp - (uint32_t)engine->step->instruction.stack_bytes);
    }
    if (marks & MARK_WRITES_SP) {
        fw_system_prepare_sp_write(engine);
    }
    if (marks & MARK_CALL) {
        fw_calls_call(engine);
    }
    if (marks & MARK_INDIRECT) {
        fw_calls_jump(engine);
    }
    if (marks & MARK_LOOP) {
        fw_loops_skip(engine);
    }
}

static inline void begin(struct firmware_engine *engine, struct arm_step *step, uint32_t next,
                         uint64_t cycle, bool landed)
{
    engine->start = cycle;
    engine->cycle = cycle + (landed ? step->landing_cycles : step->cycles);
    engine->step = step;
    engine->next = next;
    unsigned work = step->marks & ~(unsigned)MARKS_WITHOUT_WORK;
    if (work == MARK_ACCESS) {
        fw_access_prepare(engine);
    } else if (work) {
        prepare(engine, work);
    }
}

static __attribute__((noinline)) void begin_with_care(struct firmware_engine *engine,
                                                      uint32_t address, uint32_t size)
{
    struct arm_step *step = &engine->listing.steps[arm_listing_index(address)];
    bool landed = address != engine->next && (engine->step->marks & MARK_JUMPS);
    if (engine->halt != RUNNING) {
        return; /* Unicorn finishes an IT block before it halts */
    }
    if (address != engine->next) {
        engine->cycle += arm_listing_gap_cycles(&engine->listing, engine->step, address);
    }
    if (pass_boundary(engine, address)) {
        begin(engine, step, address + size, engine->cycle, landed);
    }
}

/* Every call from here is a tail call, so the usual path saves no registers. */
void fw_execute_instruction(uc_engine *uc, uint64_t address, uint32_t size, void *context)
{
    (void)uc;
    struct firmware_engine *engine = context;
    struct arm_step *step = &engine->listing.steps[arm_listing_index((uint32_t)address)];
    bool landed = address != engine->next;
    uint64_t cycle = engine->cycle + (landed ? engine->step->taken_cycles : 0);
    if (cycle >= engine->limit || !(step->marks & MARK_SEEN) ||
        (landed && !(engine->step->marks & MARK_JUMPS))) {
        begin_with_care(engine, (uint32_t)address, size);
    } else {
        begin(engine, step, (uint32_t)address + size, cycle, landed);
    }
}
