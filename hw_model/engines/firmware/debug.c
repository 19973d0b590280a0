/* What a debugger needs of the engine: registers, single steps, breakpoints and watchpoints. */
#include "hw_model/engines/firmware/engine.h"

/* Null for a register that is not simply a word. */
static uint32_t *word_of(struct core *core, enum cpu_register which)
{
    if (which == CPU_MSP || which == CPU_PSP) {
        return core_stack_pointer(core, which == CPU_MSP ? ARM_MSP : ARM_PSP);
    }
    if (which == CPU_FPSCR) {
        return &core->fpscr;
    }
    return which <= CPU_PC ? &core->r[which] : which >= CPU_S0 ? &core->s[which - CPU_S0] : NULL;
}

static uint32_t get_register(struct cpu *cpu, enum cpu_register which)
{
    struct core *core = &((struct firmware_engine *)cpu)->core;
    switch (which) {
    case CPU_XPSR:
        return core_xpsr(core);
    case CPU_PRIMASK:
        return core->primask;
    case CPU_BASEPRI:
        return core->basepri;
    case CPU_FAULTMASK:
        return core->faultmask;
    case CPU_CONTROL:
        return core->control;
    default:
        return *word_of(core, which);
    }
}

static void set_register(struct cpu *cpu, enum cpu_register which, uint32_t value)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    struct core *core = &engine->core;
    struct board *board = engine->board;
    if (value == get_register(cpu, which)) {
        return;
    }
    switch (which) {
    case CPU_PC:
        core_jump(core, value | 1);
        board->pc = value & ~1U;
        break;
    case CPU_XPSR: /* which exception is active is the board's to say */
        core_set_xpsr(core, (value & ~XPSR_EXCEPTION) | core->exception);
        break;
    case CPU_PRIMASK:
        board_set_primask(board, value & 1);
        break;
    case CPU_BASEPRI:
        board_set_basepri(board, (uint8_t)value);
        break;
    case CPU_FAULTMASK:
        board_set_faultmask(board, value & 1);
        break;
    case CPU_CONTROL:
        core_set_mode(core, core->exception, value);
        break;
    default:
        *word_of(core, which) =
            which == CPU_SP || which == CPU_MSP || which == CPU_PSP ? value & ~3U : value;
        break;
    }
    core->primask = board->primask;
    core->basepri = board->basepri;
    core->faultmask = board->faultmask;
}

static bool poke(struct cpu *cpu, uint32_t address, const void *bytes, size_t size)
{
    return core_write(&((struct firmware_engine *)cpu)->core, address, bytes, size);
}

static void step(struct cpu *cpu)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    struct board *board = engine->board;
    engine->hit = (struct cpu_hit){0};
    if (board->deadline <= board->cycle) {
        board_advance(board, board->cycle);
    }
    if (!board->stopped) {
        engine->stepping = engine->pausing = true;
        fw_step(engine);
        engine->stepping = false;
    }
}

static void set_breakpoint(struct cpu *cpu, uint32_t address, bool on)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    if (core_can_hold_code(address)) {
        engine->breakpoints[core_halfword_index(address)] = on;
        core_hook_address(&engine->core, address);
    }
}

static void set_watchpoint(struct cpu *cpu, uint32_t address, uint32_t size, unsigned bits)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    for (uint32_t at = address; at - address < size && arm_in_sram(at, 1); at++) {
        engine->watchpoints[at - ARM_SRAM_BASE] = (uint8_t)bits;
        const uint8_t *word = &engine->watchpoints[(at & ~3U) - ARM_SRAM_BASE];
        uint32_t *watches = engine_watches(engine, at);
        *watches &= ~(uint32_t)WORD_WATCHPOINT;
        *watches |= word[0] || word[1] || word[2] || word[3] ? WORD_WATCHPOINT : 0;
        engine->has_watchpoints = true;
    }
}

void fw_debug_check_access(struct firmware_engine *engine, uint32_t address, uint32_t size,
                           enum cpu_watch access)
{
    for (uint32_t at = address; at < address + size && !engine->hit.watchpoint; at++) {
        if (engine->watchpoints[at - ARM_SRAM_BASE] & access) {
            engine->hit = (struct cpu_hit){.watchpoint = access, .address = at};
            engine->pausing = true;
        }
    }
}

static struct cpu_hit last_hit(struct cpu *cpu)
{
    return ((struct firmware_engine *)cpu)->hit;
}

const struct cpu_debug fw_debug = {
    .get = get_register,
    .set = set_register,
    .poke = poke,
    .step = step,
    .set_breakpoint = set_breakpoint,
    .set_watchpoint = set_watchpoint,
    .hit = last_hit,
};
