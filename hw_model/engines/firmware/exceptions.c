/* Exception entry and return, by the ARMv7-M architecture.
 *
 * The board decides which exception is due. This file moves the registers and counts the cycles. */
#include "hw_model/engines/firmware/engine.h"

#define XPSR_PADDED 0x00000200U

#define RETURN_BASE 0xFFFFFFE1U
enum { RETURN_PSP = 4, RETURN_THREAD = 8, RETURN_NO_FLOAT = 16 };

#define SCR_SLEEP_ON_EXIT 2U
#define MAX_PROLOGUE      4 /* instructions before the loop of a handler that does nothing */

struct exception_frame {
    uint32_t r0_to_r3[4], r12, lr, pc, xpsr;
};

static bool is_fault(unsigned exception)
{
    return exception >= HW_HARD_FAULT && exception <= HW_USAGE_FAULT;
}

bool fw_exceptions_in_fault(const struct firmware_engine *engine)
{
    const struct firmware_state *state = &engine->state;
    return state->nesting > 0 && is_fault(state->active[state->nesting - 1].exception);
}

/* Entry. */

static bool only_loops(const struct core *core, uint32_t address)
{
    struct arm_instruction in;
    for (unsigned i = 0; i < MAX_PROLOGUE && core_decode(core, address, &in); i++) {
        if (in.kind != ARM_PLAIN && in.stack_bytes <= 0) {
            return in.op == ARM_OP_B && in.condition == ARM_ALWAYS && in.target == address;
        }
        address += in.size;
    }
    return false;
}

/* The vector of the exception that is due. Without a handler the run ends, and this returns 0. */
static uint32_t find_handler(struct firmware_engine *engine)
{
    struct board *board = engine->board;
    if (board->due == HW_RESET) { /* fw_step() sees to that */
        return 0;
    }
    uint32_t *known = &engine->known_handlers[board->due];
    uint32_t vector = 0;
    core_read(&engine->core, board_cpu_control(board)->vtor + 4 * board->due, &vector, 4);
    uint32_t address = vector & ~1U;
    if (address != 0 && (address == *known || (address != engine->default_handler &&
                                               !only_loops(&engine->core, address)))) {
        *known = address;
        return vector;
    }
    if (!is_fault(board->due)) { /* a fault has been reported by its cause */
        board_problem(board, HW_NO_HANDLER, 0, board->due, "the %s interrupt has no handler",
                      board_exception_name(board->due));
    }
    board_stop(board);
    return 0;
}

/* Listeners for HW_ENTER still see the registers of what is interrupted. */
static void start_handler(struct firmware_engine *engine, uint32_t vector, uint32_t frame,
                          uint32_t exc_return, unsigned cycles)
{
    struct core *core = &engine->core;
    struct firmware_state *state = &engine->state;
    unsigned exception = engine->board->due;
    state->active[state->nesting].exception = exception;
    state->active[state->nesting++].frame = frame;
    core->calls = &engine->handler_calls;
    fw_calls_push(core->calls, CALL_INTERRUPTED);
    board_enter(engine->board, exception, cycles);

    *core_stack_pointer(core, exc_return & RETURN_PSP ? ARM_PSP : ARM_MSP) = frame;
    core_set_mode(core, exception, core->control & CONTROL_UNPRIVILEGED);
    core->r[ARM_LR] = exc_return;
    core->exclusive = false;
    core->cycle += cycles;
    core_jump(core, vector);
    state->vectoring.address = vector & ~1U;
    core->instruction = &state->vectoring;
}

static void fill_frame(struct firmware_engine *engine, uint32_t address, bool padded)
{
    struct core *core = &engine->core;
    const uint32_t *r = core->r;
    struct exception_frame frame = {{r[0], r[1], r[2], r[3]},
                                    r[12],
                                    r[ARM_LR],
                                    r[ARM_PC],
                                    core_xpsr(core) | (padded ? XPSR_PADDED : 0)};
    core_write(core, address, &frame, sizeof frame);
    fw_debug_note_access(engine, address, sizeof frame, CPU_WATCH_WRITE);
}

static uint32_t return_code(const struct core *core)
{
    uint32_t code = RETURN_BASE | (core->control & CONTROL_FLOAT ? 0 : RETURN_NO_FLOAT);
    if (core->exception == 0) {
        code |= RETURN_THREAD | (core->control & CONTROL_PSP ? RETURN_PSP : 0);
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

void fw_exceptions_enter(struct firmware_engine *engine)
{
    struct core *core = &engine->core;
    struct firmware_state *state = &engine->state;
    state->vectoring.address = engine->board->pc; /* of what is interrupted, or of a bad jump */
    core->instruction = &state->vectoring;
    struct board *board = engine_spend(engine, 0);
    if (state->nesting == 0) {
        fw_threads_interrupt(engine, core->r[ARM_PC]);
    }
    uint32_t vector = board->stopped ? 0 : find_handler(engine);
    if (!vector) {
        return;
    }

    bool with_float = core->control & CONTROL_FLOAT;
    uint32_t size = with_float ? FLOAT_FRAME_BYTES : FRAME_BYTES;
    uint32_t sp = core->r[ARM_SP];
    bool padded = (sp & 4) && (with_float || (board_cpu_control(board)->ccr & CCR_ALIGN));
    uint32_t frame = sp - size - (padded ? 4 : 0);
    fw_threads_note_sp(engine, frame);
    if (!board->stopped && !arm_in_sram(frame, size)) {
        lock_up(engine, frame);
    }
    if (board->stopped) {
        return;
    }

    fill_frame(engine, frame, padded);
    unsigned cycles = BOARD_ENTRY_CYCLES + (with_float ? fw_floats_stack(engine, frame) : 0);
    if (state->nesting == 0) {
        fw_threads_suspend(engine, frame, core->r[ARM_PC]);
    }
    start_handler(engine, vector, frame, return_code(core), cycles);
}

/* Return. */

static void describe(struct firmware_engine *engine, struct firmware_return *returning)
{
    const struct firmware_state *state = &engine->state;
    uint32_t code = core_target(&engine->core);
    uint32_t size = code & RETURN_NO_FLOAT ? FRAME_BYTES : FLOAT_FRAME_BYTES;
    uint32_t frame = *core_stack_pointer(&engine->core, code & RETURN_PSP ? ARM_PSP : ARM_MSP);
    *returning = (struct firmware_return){
        .exception = state->active[state->nesting - 1].exception,
        .code = code,
        .frame = frame,
        .other_frame = frame != state->active[state->nesting - 1].frame,
    };
    if (arm_in_sram(frame, size)) {
        returning->xpsr = sram_word(engine, frame + FRAME_XPSR);
        returning->top = frame + size + (returning->xpsr & XPSR_PADDED ? 4 : 0);
    }
}

/* Null if the architecture allows the return. */
static const char *objection(struct firmware_engine *engine,
                             const struct firmware_return *returning)
{
    bool to_thread = returning->code & RETURN_THREAD;
    uint32_t choices = RETURN_PSP | RETURN_THREAD | RETURN_NO_FLOAT;
    if ((returning->code & ~choices) != RETURN_BASE ||
        (!to_thread && (returning->code & RETURN_PSP))) {
        return "that is no EXC_RETURN value";
    }
    if (!returning->top) {
        return "the stack pointer is outside RAM";
    }
    if (to_thread && engine->state.nesting > 0 &&
        !(board_cpu_control(engine->board)->ccr & CCR_RETURN_FROM_NESTED)) {
        return "it goes to a thread while another handler is active";
    }
    if (to_thread != ((returning->xpsr & XPSR_EXCEPTION) == 0) ||
        (!to_thread && engine->state.nesting == 0)) {
        return to_thread ? "the frame on the stack is not a thread's"
                         : "the frame on the stack is not a handler's";
    }
    return NULL;
}

static void announce(struct firmware_engine *engine, const struct firmware_return *returning)
{
    /* A switcher that preempts a handler finds a thread's frame in place of that handler's. */
    if (returning->top && ((returning->code & RETURN_THREAD) || returning->other_frame)) {
        fw_threads_switch_to(engine, returning->frame, returning->top);
    }
    engine_emit(engine, &(struct hw_event){.kind = HW_LEAVE, .id = returning->exception});
}

/* The frame stays where it is, for the next handler to return through. */
static void tail_chain(struct firmware_engine *engine, const struct firmware_return *returning)
{
    uint32_t vector = engine->board->stopped ? 0 : find_handler(engine);
    if (vector) {
        start_handler(engine, vector, returning->frame, returning->code, BOARD_TAIL_CHAIN_CYCLES);
    }
}

static void unstack(struct firmware_engine *engine, const struct firmware_return *returning)
{
    struct core *core = &engine->core;
    struct exception_frame frame;
    memcpy(&frame, core->own_sram + (returning->frame - ARM_SRAM_BASE), sizeof frame);
    fw_debug_note_access(engine, returning->frame, sizeof frame, CPU_WATCH_READ);

    bool with_float = !(returning->code & RETURN_NO_FLOAT);
    memcpy(core->r, frame.r0_to_r3, sizeof frame.r0_to_r3);
    core->r[12] = frame.r12;
    core->r[ARM_LR] = frame.lr;
    core->control = (uint8_t)((core->control & CONTROL_UNPRIVILEGED) |
                              (returning->code & RETURN_PSP ? CONTROL_PSP : 0) |
                              (with_float ? CONTROL_FLOAT : 0));
    core_jump(core, frame.pc);
    core_set_xpsr(core, returning->xpsr);
    core->r[ARM_SP] = returning->top;
    engine_spend(engine, BOARD_RETURN_CYCLES +
                             (with_float ? fw_floats_unstack(engine, returning->frame) : 0));
}

static void deactivate(struct firmware_engine *engine, unsigned exception)
{
    struct board *board = engine_spend(engine, 0);
    if (engine->core.faultmask && exception != HW_NMI) {
        engine->core.faultmask = false;
        board_set_faultmask(board, false);
    }
    fw_calls_leave_handler(engine);
    engine->state.nesting--;
    engine->core.exclusive = false;
    engine->core.event = true;
    board_deactivate(board, exception);
}

static void refuse_return(struct firmware_engine *engine, const struct firmware_return *returning,
                          const char *reason)
{
    announce(engine, returning);
    fw_faults_bad_return(engine, returning, reason);
    fw_faults_raise(engine);
    tail_chain(engine, returning);
}

/* A return that has been announced goes on to another handler, or else to its thread after all. */
void fw_exceptions_wake_on_exit(struct firmware_engine *engine)
{
    if (engine->board->due || engine->board->stopped) {
        tail_chain(engine, &engine->state.returning);
    } else {
        unstack(engine, &engine->state.returning);
        fw_threads_resume(engine);
    }
}

void fw_exceptions_return(struct firmware_engine *engine)
{
    if (engine->state.nesting == 0) { /* a frame's xPSR claimed a handler that was never entered */
        fw_faults_bad_jump(engine);
        fw_faults_raise(engine);
        return;
    }
    struct board *board = engine->board;
    struct firmware_return *returning = &engine->state.returning;
    describe(engine, returning);
    deactivate(engine, returning->exception);
    const char *reason = objection(engine, returning);
    if (reason) {
        refuse_return(engine, returning, reason);
        return;
    }

    bool to_thread = returning->code & RETURN_THREAD;
    if (board->due || (to_thread && (board_cpu_control(board)->scr & SCR_SLEEP_ON_EXIT))) {
        announce(engine, returning);
        if (fw_system_fall_asleep(engine)) {
            engine->state.sleep = ASLEEP_ON_EXIT;
        } else {
            fw_exceptions_wake_on_exit(engine);
        }
        return;
    }
    unstack(engine, returning);
    announce(engine, returning);
    if (to_thread) {
        fw_threads_resume(engine);
    }
}
