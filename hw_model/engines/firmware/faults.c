/* Faults: each is told as a problem, in the programmer's terms, and then raised as on the chip.
 *
 * A program with a fault handler of its own gets to run it, and may recover. */
#include "hw_model/engines/firmware/engine.h"

#include <stdarg.h>
#include <stdio.h>

#define ROM_BASE 0x01000000U
#define ROM_END  0x02000000U

#define CFSR_BUS_FAULTS   0x0000FF00U
#define CFSR_USAGE_FAULTS 0xFFFF0000U

/* Abandons the current instruction. */
void fw_faults_abort(struct firmware_engine *engine, enum fault_cause cause, uint32_t address)
{
    engine->fault.cause = cause;
    engine->fault.address = address;
    engine->fault.pc = engine->step->instruction.address | 1;
    engine_halt(engine, HALT_FOR_FAULT);
}

void fw_faults_report(struct firmware_engine *engine, enum hw_problem problem,
                      enum fault_cause cause, uint32_t address, const char *format, ...)
{
    char text[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    struct board *board = engine_board(engine);
    if (!board->stopped && engine->halt != HALT_FOR_FAULT) {
        board_problem(board, problem, address, 0, "%s", text);
    }
    fw_faults_abort(engine, cause, address);
}

void fw_faults_bad_access(struct firmware_engine *engine, uint32_t address, bool write)
{
    if (address < engine->vectors_end) {
        fw_faults_report(engine, HW_NULL_WRITE, CFSR_PRECISERR, address,
                         "write through a null pointer, at address 0x%X", address);
        return;
    }
    const char *place = "where the chip has no memory";
    if (address < ARM_FLASH_SIZE) {
        place = "which is in flash";
    } else if (address >= ROM_BASE && address < ROM_END) {
        place = "in the driver ROM, which is not modelled; link the driver library instead";
    }
    fw_faults_report(engine, HW_WILD_ACCESS, CFSR_PRECISERR, address, "%s 0x%08X, %s",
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

/* `target` has its Thumb bit, if the jump gave it one. */
void fw_faults_bad_jump(struct firmware_engine *engine, uint32_t target)
{
    const struct firmware_thread *thread = engine->threads.current;
    enum fault_cause cause = fetch_cause(target);
    uint32_t address = target & ~1U;
    bool returned = engine->step->instruction.kind == ARM_RETURN && engine->nesting == 0 &&
                    !engine->threads.just_resumed && thread->id != 0 && thread->calls.depth == 0;
    fw_calls_cancel(engine);
    if (returned) {
        fw_faults_report(engine, HW_THREAD_RETURNED, cause, address,
                         "the thread's function returned, to 0x%08X, and there is nothing there",
                         address);
    } else if (engine_is_code(engine, address)) {
        fw_faults_report(engine, HW_FAULT, cause, address, "jump to 0x%08X without the Thumb bit%s",
                         address,
                         engine->threads.just_resumed ? ": a frame's xPSR needs bit 24" : "");
    } else if (address == 0) {
        fw_faults_report(engine, HW_NULL_CALL, cause, 0, "call through a null pointer");
    } else {
        fw_faults_report(engine, HW_NULL_CALL, cause, address, "jump to 0x%08X, %s", address,
                         arm_in_sram(address, 1) ? "in RAM, where the image puts no code"
                                                 : "where there is no code");
    }
    engine->fault.pc = target;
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
    engine->halt = RUNNING;
    engine->unfinished = engine->store_denied = false;
    struct board *board = engine_spend(engine, 0);
    if (!board->stopped && !board_raise(board, fault_exception(engine->fault.cause),
                                        (uint32_t)engine->fault.cause, engine->fault.address)) {
        board_stop(board);
    }
}
