/* Faults: each is told as a problem, in the programmer's terms, and then raised as on the chip.
 *
 * A program with a fault handler of its own gets to run it, and may recover. */
#include "hw_model/engines/firmware/engine.h"

#include <stdarg.h>
#include <stdio.h>

#define NEEDS_TIVAWARE "a call into the chip's ROM, which needs TivaWare: give it with --library"

#define CFSR_BUS_FAULTS   0x0000FF00U
#define CFSR_USAGE_FAULTS 0xFFFF0000U

bool fw_faults_abort(struct firmware_engine *engine, enum fault_cause cause, uint32_t address)
{
    engine->state.fault.cause = cause;
    engine->state.fault.address = address;
    return false;
}

bool fw_faults_report(struct firmware_engine *engine, enum hw_problem problem,
                      enum fault_cause cause, uint32_t address, const char *format, ...)
{
    char text[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    struct board *board = engine_board(engine);
    if (!board->stopped) {
        board_problem(board, problem, address, 0, "%s", text);
    }
    return fw_faults_abort(engine, cause, address);
}

static bool is_in_missing_rom(const struct firmware_engine *engine, uint32_t address)
{
    return address - ARM_ROM_BASE < ARM_ROM_SIZE && engine->core.rom_size == 0;
}

bool fw_faults_bad_access(struct firmware_engine *engine, uint32_t address, bool write)
{
    if (address < engine->core.flash_start) {
        return fw_faults_report(engine, HW_NULL_WRITE, CFSR_PRECISERR, address,
                                "write through a null pointer, at address 0x%X", address);
    }
    if (!write && is_in_missing_rom(engine, address)) { /* a ROM_ call starts by reading a table */
        return fw_faults_report(engine, HW_WILD_ACCESS, CFSR_PRECISERR, address, NEEDS_TIVAWARE);
    }
    const char *place = "where the chip has no memory";
    if (address < ARM_FLASH_SIZE) {
        place = "which is in flash";
    } else if (address - ARM_ROM_BASE < ARM_ROM_SIZE) {
        place = write ? "which is in ROM" : "past the end of the ROM";
    }
    return fw_faults_report(engine, HW_WILD_ACCESS, CFSR_PRECISERR, address, "%s 0x%08X, %s",
                            write ? "write to" : "read of", address, place);
}

static enum fault_cause fetch_cause(uint32_t target)
{
    bool never_executes = target >= 0xA0000000U || (target >= 0x40000000U && target < 0x60000000U);
    if (!(target & 1)) {
        return CFSR_INVSTATE;
    }
    return never_executes ? CFSR_IACCVIOL : CFSR_IBUSERR;
}

void fw_faults_bad_jump(struct firmware_engine *engine)
{
    uint32_t target = core_target(&engine->core);
    const struct firmware_thread *thread = engine->state.threads.current;
    enum fault_cause cause = fetch_cause(target);
    uint32_t address = target & ~1U;
    bool returned = engine->core.instruction->kind == ARM_RETURN && engine->state.nesting == 0 &&
                    !engine->state.threads.just_resumed && thread->id != 0 &&
                    thread->calls.depth == 0;
    fw_calls_cancel(engine);
    if (returned) {
        fw_faults_report(engine, HW_THREAD_RETURNED, cause, address,
                         "the thread's function returned, to 0x%08X, and there is nothing there",
                         address);
    } else if (core_is_code(&engine->core, address)) {
        fw_faults_report(engine, HW_FAULT, cause, address, "jump to 0x%08X without the Thumb bit%s",
                         address,
                         engine->state.threads.just_resumed ? ": a frame's xPSR needs bit 24" : "");
    } else if (is_in_missing_rom(engine, address) && (target & 1)) {
        fw_faults_report(engine, HW_NULL_CALL, cause, address, NEEDS_TIVAWARE);
    } else if (address == 0) {
        fw_faults_report(engine, HW_NULL_CALL, cause, 0, "call through a null pointer");
    } else {
        fw_faults_report(engine, HW_NULL_CALL, cause, address, "jump to 0x%08X, %s", address,
                         arm_in_sram(address, 1) ? "in RAM, where the image puts no code"
                                                 : "where there is no code");
    }
}

void fw_faults_bad_instruction(struct firmware_engine *engine)
{
    const struct arm_instruction *instruction = engine->core.instruction;
    if (instruction->op == ARM_OP_BKPT) {
        fw_faults_report(engine, HW_FAULT, CFSR_NOTHING, instruction->address,
                         "breakpoint or semihosting call with no debugger attached");
    } else {
        fw_faults_report(
            engine, HW_FAULT, instruction->op == ARM_OP_COPROCESSOR ? CFSR_NOCP : CFSR_UNDEFINSTR,
            instruction->address, "undefined instruction at 0x%08X", instruction->address);
    }
}

bool fw_faults_first_warning(struct firmware_engine *engine)
{
    struct firmware_state *state = &engine->state;
    uint32_t address = engine->core.instruction->address;
    for (unsigned i = 0; i < state->warning_count; i++) {
        if (state->warned_at[i] == address) {
            return false;
        }
    }
    if (state->warning_count == MAX_WARNINGS) {
        return false;
    }
    state->warned_at[state->warning_count++] = address;
    return true;
}

static unsigned fault_exception(enum fault_cause cause)
{
    if ((uint32_t)cause & CFSR_USAGE_FAULTS) {
        return HW_USAGE_FAULT;
    }
    if ((uint32_t)cause & CFSR_BUS_FAULTS) {
        return HW_BUS_FAULT;
    }
    return cause == CFSR_NOTHING ? HW_HARD_FAULT : HW_MEM_MANAGE;
}

/* Makes the fault's exception due, or ends the run where the core would lock up. */
void fw_faults_raise(struct firmware_engine *engine)
{
    engine->state.fault.is_due = true;
    struct board *board = engine_spend(engine, 0);
    if (!board->stopped &&
        !board_raise(board, fault_exception(engine->state.fault.cause),
                     (uint32_t)engine->state.fault.cause, engine->state.fault.address)) {
        board_stop(board);
    }
}
