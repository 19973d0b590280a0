/* Faults: each is told as a problem, in the programmer's terms, and then raised as on the chip.
 *
 * A program with a fault handler of its own gets to run it, and may recover. */
#include "hw_model/core/mistakes.h"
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

static enum hw_fault fault_of(enum fault_cause cause)
{
    switch (cause) {
    case CFSR_UNALIGNED:
        return HW_FAULT_UNALIGNED;
    case CFSR_UNDEFINSTR:
        return HW_FAULT_UNDEFINED;
    case CFSR_NOTHING:
        return HW_FAULT_BREAKPOINT;
    case CFSR_NOCP:
        return HW_FAULT_FPU_OFF;
    case CFSR_DIVBYZERO:
        return HW_FAULT_DIVIDE;
    case CFSR_PRECISERR:
        return HW_FAULT_UNPRIVILEGED; /* any other access has a problem of its own */
    case CFSR_INVSTATE:
        return HW_FAULT_THUMB_BIT;
    default:
        return HW_FAULT_OTHER;
    }
}

__attribute__((format(printf, 4, 0))) static bool
report_with_list(struct firmware_engine *engine, struct hw_event problem, enum fault_cause cause,
                 const char *format, va_list arguments)
{
    char text[200];
    vsnprintf(text, sizeof text, format, arguments);
    problem.kind = HW_PROBLEM;
    problem.text = text;
    if (problem.id == HW_FAULT && problem.value == HW_FAULT_OTHER) {
        problem.value = fault_of(cause);
    }
    engine_emit(engine, &problem);
    return fw_faults_abort(engine, cause, problem.address);
}

__attribute__((format(printf, 4, 5))) static void report(struct firmware_engine *engine,
                                                         struct hw_event problem,
                                                         enum fault_cause cause, const char *format,
                                                         ...)
{
    va_list arguments;
    va_start(arguments, format);
    report_with_list(engine, problem, cause, format, arguments);
    va_end(arguments);
}

bool fw_faults_report(struct firmware_engine *engine, enum hw_problem problem,
                      enum fault_cause cause, uint32_t address, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report_with_list(engine, (struct hw_event){.id = problem, .address = address}, cause, format,
                     arguments);
    va_end(arguments);
    return false;
}

static bool is_in_missing_rom(const struct firmware_engine *engine, uint32_t address)
{
    return address - ARM_ROM_BASE < ARM_ROM_SIZE && engine->core.rom_size == 0;
}

bool fw_faults_bad_access(struct firmware_engine *engine, uint32_t address, bool write)
{
    if (address < engine->core.flash_start && board_survives_null_store(engine->board)) {
        if (fw_faults_first_warning(engine)) {
            board_problem(engine_board(engine), HW_FLASH_WRITE, address, 1,
                          "write through a null pointer, at address 0x%X; the store is dropped",
                          address);
        }
        return true;
    }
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

/* The words on a stack that the current jump took its target from, as HW_PROBLEM's `args`. */
static const uint32_t *find_origin(const struct firmware_engine *engine, uint32_t origin[2])
{
    const struct firmware_threads *threads = &engine->state.threads;
    const struct arm_instruction *jump = engine->core.instruction;
    bool has_resumed = threads->just_resumed && engine->state.nesting == 0 &&
                       jump->op != ARM_OP_B && jump->op != ARM_OP_BL && arm_writes_pc(jump);
    origin[0] = has_resumed ? threads->resumed_frame : engine->core.r[ARM_SP] - 4;
    origin[1] = has_resumed ? FRAME_BYTES / 4 : 1;
    bool is_popped = jump->kind == ARM_RETURN && jump->count > 0;
    return (has_resumed || is_popped) && arm_in_sram(origin[0], 4 * origin[1]) ? origin : NULL;
}

void fw_faults_bad_jump(struct firmware_engine *engine)
{
    const struct core *core = &engine->core;
    const struct firmware_state *state = &engine->state;
    uint32_t target = core_target(core);
    enum fault_cause cause = fetch_cause(target);
    uint32_t address = target & ~1U;
    uint32_t origin[2];
    struct hw_event problem = {
        .id = HW_NULL_CALL, .address = address, .args = find_origin(engine, origin)};
    bool is_last_return = core->instruction->kind == ARM_RETURN &&
                          core->calls->entries[core->calls->depth] == CALL_INTERRUPTED;
    fw_calls_cancel(engine);
    if (is_last_return && state->nesting == 0 && !state->threads.just_resumed &&
        state->threads.current->id != 0) {
        report(engine, (struct hw_event){.id = HW_THREAD_RETURNED, .address = address}, cause,
               "the thread's function returned, to 0x%08X, and there is nothing there", address);
    } else if (is_last_return && state->nesting > 0 && !problem.args) {
        report(engine,
               (struct hw_event){
                   .id = HW_FAULT, .address = address, .value = HW_FAULT_LOST_EXC_RETURN},
               cause, "%s's handler returns through 0x%08X, which is no EXC_RETURN value",
               board_exception_name(core->exception), target);
    } else if (core_is_code(core, address)) {
        problem.id = HW_FAULT;
        report(engine, problem, cause, "jump to 0x%08X without the Thumb bit%s", address,
               state->threads.just_resumed ? ": a frame's xPSR needs bit 24" : "");
    } else if (is_in_missing_rom(engine, address) && (target & 1) && !problem.args) {
        report(engine, problem, cause, NEEDS_TIVAWARE);
    } else if (address == 0 && !problem.args) {
        report(engine, problem, cause, "call through a null pointer");
    } else {
        report(engine, problem, cause, "jump to 0x%08X, %s", address,
               arm_in_sram(address, 1) ? "in RAM, where the image puts no code"
                                       : "where there is no code");
    }
}

void fw_faults_bad_return(struct firmware_engine *engine, const struct firmware_return *returning,
                          const char *reason)
{
    const uint32_t origin[] = {returning->frame, FRAME_BYTES / 4};
    struct hw_event problem = {.id = HW_FAULT,
                               .address = returning->frame,
                               .value = HW_FAULT_BAD_RETURN,
                               .args = returning->top ? origin : NULL};
    report(engine, problem, returning->top ? CFSR_INVPC : CFSR_UNSTKERR,
           "%s's handler cannot return with 0x%08X: %s", board_exception_name(returning->exception),
           returning->code, reason);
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
    struct board *board = engine_spend(engine, 0);
    if (!board->stopped &&
        !board_raise(board, fault_exception(engine->state.fault.cause),
                     (uint32_t)engine->state.fault.cause, engine->state.fault.address)) {
        board_stop(board);
    }
}
