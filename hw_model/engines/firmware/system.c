/* The instructions whose meaning reaches beyond Unicorn: masks, stacks, the exclusive monitor,
 * division, the floating-point unit and sleep.
 *
 * Unicorn still executes each of them, since nothing can be skipped inside an IT block. What it
 * would get wrong is put right in fw_system_finish(), before the next instruction. */
#include "hw_model/engines/firmware/engine.h"

enum { CPS_FAULTMASK = 1, CPS_PRIMASK = 2, CPS_DISABLE = 16 }; /* in its first byte */

#define PRIORITY_BITS 0xE0U
#define CPACR_SHIFT   20
enum { CPACR_PRIVILEGED = 1, CPACR_EVERYONE = 3 };

static void finish_later(struct firmware_engine *engine)
{
    engine->unfinished = true;
    engine->limit = 0;
}

static void set_faultmask(struct firmware_engine *engine, bool masked)
{
    engine->faultmask = masked;
    board_set_faultmask(engine_board(engine), masked);
}

static void set_basepri(struct firmware_engine *engine, uint8_t basepri, bool only_raise)
{
    if (!only_raise || (basepri != 0 && (engine->basepri == 0 || basepri < engine->basepri))) {
        engine->basepri = basepri;
        board_set_basepri(engine_board(engine), basepri);
    }
    finish_later(engine);
}

static void change_mask(struct firmware_engine *engine, const struct arm_instruction *instruction)
{
    if (instruction->sources[0] == ARM_NO_REGISTER) {
        uint8_t bits = 0;
        fw_peek(&engine->cpu, instruction->address, &bits, 1);
        if (bits & CPS_PRIMASK) {
            board_set_primask(engine_board(engine), bits & CPS_DISABLE);
        }
        if (bits & CPS_FAULTMASK) {
            set_faultmask(engine, bits & CPS_DISABLE);
        }
        return;
    }
    uint32_t value = engine_register(engine, instruction->sources[0]);
    if (instruction->special == ARM_PRIMASK) {
        board_set_primask(engine_board(engine), value & 1);
    } else if (instruction->special == ARM_FAULTMASK) {
        set_faultmask(engine, value & 1);
    } else {
        set_basepri(engine, value & PRIORITY_BITS, instruction->special == ARM_BASEPRI_MAX);
    }
}

static void divide(struct firmware_engine *engine, const struct arm_instruction *instruction)
{
    engine->cycle += arm_emulator_divide_cycles(engine->uc, instruction);
    if (engine_register(engine, instruction->sources[1]) != 0) {
        return;
    }
    if (board_cpu_control(engine->board)->ccr & CCR_TRAP_DIVIDE) {
        fw_faults_report(engine, HW_FAULT, CFSR_DIVBYZERO, 0, "division by zero, with its trap on");
    } else if (!(engine->step->marks & MARK_WARNED)) {
        engine->step->marks |= MARK_WARNED;
        board_problem(engine_board(engine), HW_DIVIDE_BY_ZERO, 0, 0,
                      "division by zero, which gives 0 on a Cortex-M4");
    }
}

static void use_fpu(struct firmware_engine *engine)
{
    uint32_t access = board_cpu_control(engine->board)->cpacr >> CPACR_SHIFT & 3;
    if (access == CPACR_EVERYONE || (access == CPACR_PRIVILEGED && engine_is_privileged(engine))) {
        fw_floats_preserve(engine);
    } else {
        fw_faults_report(engine, HW_FAULT, CFSR_NOCP, 0,
                         "floating-point instruction with the unit off in CPACR");
    }
}

/* Unicorn's own monitor knows nothing of exceptions, and would let the store through. */
static void use_monitor(struct firmware_engine *engine, const struct arm_instruction *instruction)
{
    if (instruction->kind == ARM_STORE && !engine->exclusive) {
        engine->store_denied = true;
        finish_later(engine);
    }
    engine->exclusive = instruction->kind == ARM_LOAD;
}

void fw_system_prepare_sp_write(struct firmware_engine *engine)
{
    engine->sp_before = emulator_get(engine->uc, UC_ARM_REG_SP);
    finish_later(engine);
}

void fw_system_prepare(struct firmware_engine *engine)
{
    const struct arm_instruction *instruction = &engine->step->instruction;
    if (instruction->uses_fpu) {
        use_fpu(engine);
    } else if (instruction->exclusive) {
        use_monitor(engine, instruction);
    } else if (instruction->kind == ARM_DIVIDE) {
        divide(engine, instruction);
    } else if (instruction->kind == ARM_MASK) {
        if (engine_is_privileged(engine)) {
            change_mask(engine, instruction);
        }
    } else if (instruction->sources[0] != ARM_NO_REGISTER) {
        fw_system_prepare_sp_write(engine); /* MSR may write a stack pointer, or choose the other */
    } else if (instruction->signals_event) {
        engine->event_register = true;
    } else if (instruction->writes == 0) {
        engine->exclusive = false; /* CLREX */
    }
}

static void finish_sp_write(struct firmware_engine *engine,
                            const struct arm_instruction *instruction)
{
    uint32_t sp = emulator_get(engine->uc, UC_ARM_REG_SP);
    bool is_arithmetic = instruction->kind == ARM_PLAIN && !instruction->moves_constant &&
                         instruction->sources[0] == ARM_NO_REGISTER;
    bool only_aligns = engine->sp_before - sp < 8;
    if (instruction->special == ARM_CONTROL) {
        engine->control = emulator_get(engine->uc, UC_ARM_REG_CONTROL) & ~(uint32_t)CONTROL_FLOAT;
    }
    if (is_arithmetic || only_aligns) {
        fw_threads_note_sp(engine, sp);
    } else {
        fw_threads_sp_loaded(engine, engine->sp_before, sp);
    }
}

void fw_system_finish(struct firmware_engine *engine)
{
    const struct arm_instruction *instruction = &engine->step->instruction;
    engine->unfinished = false;
    if (engine->store_denied) {
        engine->store_denied = false;
        emulator_set(engine->uc, emulator_register((unsigned)__builtin_ctz(instruction->writes)),
                     1);
    } else if (instruction->kind == ARM_MASK) {
        emulator_set(engine->uc, UC_ARM_REG_BASEPRI, engine->basepri);
    } else {
        finish_sp_write(engine, instruction);
    }
}

void fw_system_sleep(struct firmware_engine *engine)
{
    struct board *board = engine_spend(engine, 0);
    if (board->stopped || board_wakes(board)) {
        return;
    }
    if (fw_exceptions_in_fault(engine)) {
        board_stop(board); /* the fault handler has had its say */
        return;
    }
    engine_emit(engine, &(struct hw_event){.kind = HW_SLEEP, .value = 1});
    while (!board->stopped && !board_wakes(board)) {
        board_advance(board, board->deadline);
    }
    engine->start = engine->cycle = board->cycle;
    engine_emit(engine, &(struct hw_event){.kind = HW_SLEEP, .value = 0});
}

void fw_system_wait(struct firmware_engine *engine)
{
    if (engine->step->instruction.awaits_event && engine->event_register) {
        engine->event_register = false;
    } else {
        fw_system_sleep(engine);
    }
}
