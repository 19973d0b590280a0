/* The floating-point unit's context: who may use it, and its part of an exception's frame, which
 * is filled at once or lazily. */
#include "hw_model/engines/firmware/engine.h"

#define FPCCR_DEFERRED  0x00000001U /* LSPACT */
#define FPCCR_USER      0x00000002U
#define FPCCR_THREAD    0x00000008U
#define FPCCR_ORIGIN    0x0000017AU /* those two, and which faults were ready */
#define FPCCR_LAZY      0x40000000U
#define FPCCR_AUTOMATIC 0x80000000U
#define FPSCR_MODES     0x07C00000U
#define CPACR_SHIFT     20
enum { CPACR_PRIVILEGED = 1, CPACR_EVERYONE = 3 };

enum { STACKED_REGISTERS = 16, FLOAT_WORDS = 17 }; /* S0 to S15 and FPSCR, at a cycle each */

static void save(struct firmware_engine *engine, uint32_t address)
{
    struct core *core = &engine->core;
    core_write(core, address, core->s, STACKED_REGISTERS * sizeof core->s[0]);
    core_write(core, address + 4 * STACKED_REGISTERS, &core->fpscr, sizeof core->fpscr);
    fw_debug_note_access(engine, address, 4 * FLOAT_WORDS, CPU_WATCH_WRITE);
}

/* The first floating-point instruction since anything changed that bears on the unit. */
bool fw_floats_use(struct core *core)
{
    struct firmware_engine *engine = engine_of(core);
    struct board_cpu_control *control = board_cpu_control(engine->board);
    uint32_t access = control->cpacr >> CPACR_SHIFT & 3;
    if (access != CPACR_EVERYONE && !(access == CPACR_PRIVILEGED && core_is_privileged(core))) {
        return fw_faults_report(engine, HW_FAULT, CFSR_NOCP, 0,
                                "floating-point instruction with the unit off in CPACR");
    }

    /* Lazy stacking: entry only made room, and the handler's first use of the unit fills it. */
    if ((control->fpccr & FPCCR_DEFERRED) && arm_in_sram(control->fpcar, 4 * FLOAT_WORDS)) {
        save(engine, control->fpcar);
        core->start += FLOAT_WORDS;
        core->cycle += FLOAT_WORDS;
    }
    control->fpccr &= ~FPCCR_DEFERRED;

    /* A handler or thread that has no floating-point context yet starts one, in FPDSCR's modes. */
    if ((control->fpccr & FPCCR_AUTOMATIC) && !(core->control & CONTROL_FLOAT)) {
        core->control |= CONTROL_FLOAT;
        core->fpscr = (core->fpscr & ~FPSCR_MODES) | control->fpdscr;
    }
    core->fpu_ready = true;
    engine_release_core(engine);
    return true;
}

/* FPCCR notes in what state the room was made, for a fault that comes when it is filled. */
static uint32_t origin_bits(const struct firmware_engine *engine)
{
    const struct board *board = engine->board;
    return (core_is_privileged(&engine->core) ? 0 : FPCCR_USER) |
           (engine->core.exception ? 0 : FPCCR_THREAD) |
           (uint32_t)board_exception_preempts(board, HW_HARD_FAULT) << 4 |
           (uint32_t)board_exception_preempts(board, HW_MEM_MANAGE) << 5 |
           (uint32_t)board_exception_preempts(board, HW_BUS_FAULT) << 6;
}

unsigned fw_floats_stack(struct firmware_engine *engine, uint32_t frame)
{
    struct board_cpu_control *control = board_cpu_control(engine->board);
    if (control->fpccr & FPCCR_LAZY) {
        control->fpcar = frame + FRAME_BYTES;
        control->fpccr = (control->fpccr & ~FPCCR_ORIGIN) | origin_bits(engine) | FPCCR_DEFERRED;
        return 0;
    }
    save(engine, frame + FRAME_BYTES);
    return FLOAT_WORDS;
}

unsigned fw_floats_unstack(struct firmware_engine *engine, uint32_t frame)
{
    struct board_cpu_control *control = board_cpu_control(engine->board);
    if (control->fpccr & FPCCR_DEFERRED) { /* the registers were never disturbed */
        control->fpccr &= ~FPCCR_DEFERRED;
        return 0;
    }
    struct core *core = &engine->core;
    core_read(core, frame + FRAME_BYTES, core->s, STACKED_REGISTERS * sizeof core->s[0]);
    core->fpscr = sram_word(engine, frame + FRAME_BYTES + 4 * STACKED_REGISTERS);
    fw_debug_note_access(engine, frame + FRAME_BYTES, 4 * FLOAT_WORDS, CPU_WATCH_READ);
    return FLOAT_WORDS;
}
