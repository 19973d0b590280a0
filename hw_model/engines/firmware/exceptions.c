/* Exception entry and return, by the ARMv7-M architecture. Unicorn has neither.
 *
 * The board decides which exception is due. This file moves the registers and counts the cycles. */
#include "hw_model/engines/firmware/engine.h"

#define XPSR_EXCEPTION 0x000001FFU
#define XPSR_PADDED    0x00000200U
#define XPSR_IT        0x0600FC00U
#define XPSR_THUMB     0x01000000U

#define RETURN_BASE 0xFFFFFFE1U
enum { RETURN_PSP = 4, RETURN_THREAD = 8, RETURN_NO_FLOAT = 16 };

#define FPCCR_AUTOMATIC   0x80000000U
#define SCR_SLEEP_ON_EXIT 2U

static const int frame_registers[] = {UC_ARM_REG_R0, UC_ARM_REG_R1,  UC_ARM_REG_R2,
                                      UC_ARM_REG_R3, UC_ARM_REG_R12, UC_ARM_REG_LR};

static void put_word(struct firmware_engine *engine, uint32_t address, uint32_t value)
{
    emulator_store(engine->sram, address, 4, value);
}

static bool is_fault(unsigned exception)
{
    return exception >= HW_HARD_FAULT && exception <= HW_USAGE_FAULT;
}

bool fw_exceptions_in_fault(const struct firmware_engine *engine)
{
    return engine->nesting > 0 && is_fault(engine->active[engine->nesting - 1].exception);
}

/* Unicorn applies the architecture's rules to our writes too: CONTROL needs privilege, and its
 * choice of stack needs thread mode. So a change of either goes by way of privileged thread mode.
 */
static void set_mode(struct firmware_engine *engine, uint32_t xpsr, uint32_t control,
                     bool was_float)
{
    uc_engine *uc = engine->uc;
    if (control != engine->control || was_float) {
        emulator_set(uc, UC_ARM_REG_IPSR, HW_NMI);
        emulator_set(uc, UC_ARM_REG_CONTROL, 0);
        emulator_set(uc, UC_ARM_REG_IPSR, 0);
        emulator_set(uc, UC_ARM_REG_CONTROL, control);
    }
    engine->control = control & ~(uint32_t)CONTROL_FLOAT;
    emulator_set(uc, UC_ARM_REG_XPSR_NZCVQG, xpsr);

    /* The translator keeps its own copy of the mode, which only this write refreshes. */
    emulator_set(uc, UC_ARM_REG_APSR_NZCV, xpsr);
}

/* The vector of the exception that is due. Without a handler the run ends, and this returns 0. */
static uint32_t find_handler(struct firmware_engine *engine)
{
    struct board *board = engine->board;
    uint32_t vector = 0;
    (void)fw_peek(&engine->cpu, board_cpu_control(board)->vtor + 4 * board->due, &vector, 4);
    uint32_t address = vector & ~1U;
    if (address != 0 && address != engine->default_handler &&
        !(engine_is_code(engine, address) && fw_loops_forever(engine, address))) {
        return vector;
    }
    if (!is_fault(board->due)) { /* a fault has been reported by its cause */
        board_problem(board, HW_NO_HANDLER, 0, board->due, "the %s interrupt has no handler",
                      board_exception_name(board->due));
    }
    board_stop(board);
    return 0;
}

static void start_handler(struct firmware_engine *engine, uint32_t vector, uint32_t frame,
                          uint32_t exc_return, unsigned cycles)
{
    unsigned exception = engine->board->due;
    emulator_set(engine->uc, UC_ARM_REG_LR, exc_return);
    engine->active[engine->nesting].exception = exception;
    engine->active[engine->nesting++].frame = frame;
    engine->calls = &engine->handler_calls;
    fw_calls_push(engine->calls, (struct firmware_call){.kind = INTERRUPTED});

    board_enter(engine->board, exception, cycles);
    engine->cycle += cycles;
    engine->vectoring.instruction.address = vector & ~1U;
    engine->step = &engine->vectoring;
    engine->next = 0;
}

static void fill_frame(struct firmware_engine *engine, uint32_t frame, uint32_t pc, uint32_t xpsr)
{
    for (unsigned i = 0; i < FRAME_PC / 4; i++) {
        put_word(engine, frame + 4 * i, emulator_get(engine->uc, frame_registers[i]));
    }
    put_word(engine, frame + FRAME_PC, pc & ~1U);
    put_word(engine, frame + FRAME_XPSR, (xpsr & ~XPSR_THUMB) | (pc & 1 ? XPSR_THUMB : 0));
}

static uint32_t return_code(const struct firmware_engine *engine, bool with_float)
{
    uint32_t code = RETURN_BASE | (with_float ? 0 : RETURN_NO_FLOAT);
    if (engine->nesting == 0) {
        code |= RETURN_THREAD | (engine->control & CONTROL_PSP ? RETURN_PSP : 0);
    }
    return code;
}

static void lock_up(struct firmware_engine *engine, uint32_t frame)
{
    board_problem(engine->board, HW_WILD_ACCESS, frame, 0,
                  "an exception's frame at 0x%08X is outside RAM: the stack pointer is wrong",
                  frame);
    board_stop(engine->board);
}

uint32_t fw_exceptions_enter(struct firmware_engine *engine, uint32_t return_address)
{
    struct board *board = engine_spend(engine, 0);
    board->pc = engine_is_code(engine, return_address & ~1U) ? return_address & ~1U : board->pc;
    if (engine->nesting == 0) {
        fw_threads_interrupt(engine, return_address & ~1U);
    }
    uint32_t vector = board->stopped ? 0 : find_handler(engine);
    if (!vector) {
        return return_address;
    }

    const struct board_cpu_control *control = board_cpu_control(board);
    bool was_float = emulator_get(engine->uc, UC_ARM_REG_CONTROL) & CONTROL_FLOAT;
    bool with_float = was_float && (control->fpccr & FPCCR_AUTOMATIC);
    uint32_t size = with_float ? FLOAT_FRAME_BYTES : FRAME_BYTES;
    uint32_t sp = emulator_get(engine->uc, UC_ARM_REG_SP);
    bool padded = (sp & 4) && (with_float || (control->ccr & CCR_ALIGN));
    uint32_t frame = (sp & ~3U) - size - (padded ? 4 : 0);
    fw_threads_note_sp(engine, frame);
    if (!board->stopped && !arm_in_sram(frame, size)) {
        lock_up(engine, frame);
    }
    if (board->stopped) {
        return return_address;
    }

    uint32_t xpsr = emulator_get(engine->uc, UC_ARM_REG_XPSR);
    uint32_t exc_return = return_code(engine, with_float);
    fill_frame(engine, frame, return_address, xpsr | (padded ? XPSR_PADDED : 0));
    unsigned cycles = BOARD_ENTRY_CYCLES + (with_float ? fw_floats_stack(engine, frame) : 0);
    emulator_set(engine->uc, UC_ARM_REG_SP, frame);
    if (engine->nesting == 0) {
        fw_threads_suspend(engine, frame, return_address & ~1U);
    }
    set_mode(engine, (xpsr & ~(XPSR_EXCEPTION | XPSR_IT)) | board->due,
             engine->control & CONTROL_UNPRIVILEGED, was_float);
    engine->exclusive = false;
    start_handler(engine, vector, frame, exc_return, cycles);
    return vector;
}

/* An exception that is returning. */
struct departure {
    unsigned exception;
    uint32_t code;       /* EXC_RETURN */
    uint32_t frame, top; /* of what it is to unstack; `top` is 0 if that is not in RAM */
    uint32_t xpsr;
    bool other_frame; /* not the one that its entry made */
};

static struct departure describe(struct firmware_engine *engine, uint32_t code)
{
    uint32_t size = code & RETURN_NO_FLOAT ? FRAME_BYTES : FLOAT_FRAME_BYTES;
    struct departure departure = {
        .exception = engine->active[engine->nesting - 1].exception,
        .code = code,
        .frame = emulator_get(engine->uc, code & RETURN_PSP ? UC_ARM_REG_PSP : UC_ARM_REG_SP) & ~3U,
    };
    departure.other_frame = departure.frame != engine->active[engine->nesting - 1].frame;
    if (arm_in_sram(departure.frame, size)) {
        departure.xpsr = sram_word(engine, departure.frame + FRAME_XPSR);
        departure.top = departure.frame + size + (departure.xpsr & XPSR_PADDED ? 4 : 0);
    }
    return departure;
}

/* Null if the architecture allows the return. */
static const char *objection(struct firmware_engine *engine, const struct departure *departure)
{
    bool to_thread = departure->code & RETURN_THREAD;
    uint32_t choices = RETURN_PSP | RETURN_THREAD | RETURN_NO_FLOAT;
    if ((departure->code & ~choices) != RETURN_BASE ||
        (!to_thread && (departure->code & RETURN_PSP))) {
        return "that is no EXC_RETURN value";
    }
    if (!departure->top) {
        return "the stack pointer is outside RAM";
    }
    if (to_thread && engine->nesting > 0 &&
        !(board_cpu_control(engine->board)->ccr & CCR_RETURN_FROM_NESTED)) {
        return "it goes to a thread while another handler is active";
    }
    if (to_thread != ((departure->xpsr & XPSR_EXCEPTION) == 0) ||
        (!to_thread && engine->nesting == 0)) {
        return to_thread ? "the frame on the stack is not a thread's"
                         : "the frame on the stack is not a handler's";
    }
    return NULL;
}

static void announce(struct firmware_engine *engine, const struct departure *departure)
{
    /* A switcher that preempts a handler finds a thread's frame in place of that handler's. */
    if (departure->top && ((departure->code & RETURN_THREAD) || departure->other_frame)) {
        fw_threads_switch_to(engine, departure->frame, departure->top);
    }
    engine_emit(engine, &(struct hw_event){.kind = HW_LEAVE, .id = departure->exception});
}

/* The frame stays where it is, for the next handler to return through. */
static uint32_t tail_chain(struct firmware_engine *engine, const struct departure *departure)
{
    uint32_t vector = engine->board->stopped ? 0 : find_handler(engine);
    if (vector) {
        bool was_float = emulator_get(engine->uc, UC_ARM_REG_CONTROL) & CONTROL_FLOAT;
        set_mode(engine, XPSR_THUMB | engine->board->due, engine->control, was_float);
        start_handler(engine, vector, departure->frame, departure->code, BOARD_TAIL_CHAIN_CYCLES);
    }
    return vector;
}

static uint32_t unstack(struct firmware_engine *engine, const struct departure *departure)
{
    bool with_float = !(departure->code & RETURN_NO_FLOAT);
    bool was_float = emulator_get(engine->uc, UC_ARM_REG_CONTROL) & CONTROL_FLOAT;
    uint32_t control = engine->control | (departure->code & RETURN_PSP ? CONTROL_PSP : 0) |
                       (with_float ? CONTROL_FLOAT : 0);
    set_mode(engine, departure->xpsr, control, was_float);
    emulator_set(engine->uc, UC_ARM_REG_SP, departure->top);
    for (unsigned i = 0; i < FRAME_PC / 4; i++) {
        emulator_set(engine->uc, frame_registers[i], sram_word(engine, departure->frame + 4 * i));
    }
    engine_spend(engine, BOARD_RETURN_CYCLES +
                             (with_float ? fw_floats_unstack(engine, departure->frame) : 0));

    uint32_t pc = sram_word(engine, departure->frame + FRAME_PC) & ~1U;
    return departure->xpsr & XPSR_THUMB ? pc | 1 : pc;
}

static void deactivate(struct firmware_engine *engine, unsigned exception)
{
    struct board *board = engine_spend(engine, 0);
    if (engine->faultmask && exception != HW_NMI) {
        engine->faultmask = false;
        emulator_set(engine->uc, UC_ARM_REG_FAULTMASK, 0);
        board_set_faultmask(board, false);
    }
    fw_calls_leave_handler(engine);
    engine->nesting--;
    engine->exclusive = false;
    engine->event_register = true;
    board_deactivate(board, exception);
}

static uint32_t refuse_return(struct firmware_engine *engine, const struct departure *departure,
                              const char *reason)
{
    announce(engine, departure);
    fw_faults_report(engine, HW_FAULT, departure->top ? CFSR_INVPC : CFSR_UNSTKERR,
                     departure->frame, "%s's handler cannot return with 0x%08X: %s",
                     board_exception_name(departure->exception), departure->code, reason);
    fw_faults_raise(engine);
    return tail_chain(engine, departure);
}

uint32_t fw_exceptions_return(struct firmware_engine *engine, uint32_t exc_return)
{
    if (engine->nesting == 0) { /* a frame's xPSR claimed a handler that was never entered */
        fw_faults_bad_jump(engine, exc_return);
        return exc_return;
    }
    struct board *board = engine->board;
    struct departure departure = describe(engine, exc_return);
    deactivate(engine, departure.exception);
    const char *reason = objection(engine, &departure);
    if (reason) {
        return refuse_return(engine, &departure, reason);
    }

    bool to_thread = exc_return & RETURN_THREAD;
    bool stays = board->due || (to_thread && (board_cpu_control(board)->scr & SCR_SLEEP_ON_EXIT));
    if (stays) {
        announce(engine, &departure);
        fw_system_sleep(engine);
        if (board->due || board->stopped) {
            return tail_chain(engine, &departure);
        }
    }
    uint32_t pc = unstack(engine, &departure);
    if (!stays) {
        announce(engine, &departure);
    }
    if (to_thread) {
        fw_threads_resume(engine);
    }
    return pc;
}
