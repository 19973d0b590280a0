/* Finds a loop whose whole state repeats, and skips its passes; see engines/repeats.h. The core
 * goes through the trial an instruction at a time. */
#include "hw_model/engines/firmware/engine.h"

#define MAX_PASS_INSTRUCTIONS 96

#define LAST_LOOK_CYCLES 16384

struct pass {
    /* Where it starts. */
    uint32_t r[ARM_NO_REGISTER], s[ARM_NO_FLOAT], xpsr, fpscr, other_sp, call_depth;
    struct arm_pipeline pipeline;
    uint8_t control, basepri;
    bool primask, faultmask, exclusive, event;
};

static void take_state(struct pass *pass, const struct core *core)
{
    memset(pass, 0, sizeof *pass);
    memcpy(pass->r, core->r, sizeof pass->r);
    memcpy(pass->s, core->s, sizeof pass->s);
    pass->xpsr = core_xpsr(core);
    pass->fpscr = core->fpscr;
    pass->other_sp = core->other_sp;
    pass->call_depth = core->calls->depth;
    pass->pipeline = core->pipeline;
    pass->control = core->control;
    pass->basepri = core->basepri;
    pass->primask = core->primask;
    pass->faultmask = core->faultmask;
    pass->exclusive = core->exclusive;
    pass->event = core->event;
}

static bool is_back_at(const struct pass *start, const struct core *core)
{
    if (memcmp(start->r, core->r, sizeof start->r) != 0) {
        return false;
    }
    struct pass now;
    take_state(&now, core);
    return memcmp(start, &now, sizeof now) == 0; /* NOLINT: take_state() clears the padding */
}

/* Can the instruction that is about to execute be part of a pass that is skipped? */
static bool may_repeat(struct firmware_engine *engine, struct repeats_trial *trial,
                       const struct arm_instruction *in)
{
    struct core *core = &engine->core;
    if (core->resume_register != 0) { /* the rest of a list has another address */
        return false;
    }
    if (in->count == 0) {
        return in->op != ARM_OP_TB || in->rn == ARM_PC;
    }
    uint32_t address = core_address(core, in);
    uint32_t size = (uint32_t)in->width * in->count;
    if (in->kind == ARM_STORE) {
        return arm_in_sram(address, size) &&
               repeats_note_store(trial, core->sram + (address - ARM_SRAM_BASE), size);
    }
    if (!core_is_register(address)) {
        return true;
    }
    board_advance(engine->board, core->cycle);
    return in->count == 1 && repeats_note_register_read(trial, address);
}

static bool is_masked(const struct core *core)
{
    return core->primask || core->faultmask;
}

/* Executes one pass, and returns its cycles; 0 if there is none. A pass that opens the mask starts
 * where it is open, so that no masked stretch reaches across the passes that are skipped. */
static uint64_t find_pass(struct firmware_engine *engine, struct repeats_trial *trial)
{
    struct core *core = &engine->core;
    struct pass start;
    uint64_t start_cycle = 0;
    for (unsigned i = 0; i < MAX_PASS_INSTRUCTIONS; i++) {
        if (i == 0 || ((start.primask || start.faultmask) && !is_masked(core))) {
            take_state(&start, core);
            start_cycle = core->cycle;
            trial->store_count = 0;
        }
        const struct arm_instruction *next = core_next_instruction(core);
        if (!next || !may_repeat(engine, trial, next) || !fw_execute(engine, 0) ||
            repeats_were_heard(trial)) {
            return 0;
        }
        if (is_back_at(&start, core)) {
            return repeats_memory_is_back(trial) ? core->cycle - start_cycle : 0;
        }
    }
    return 0;
}

/* The first pass may pay for what came before it, such as a lazy frame. So two must agree. */
static bool skip_passes(struct firmware_engine *engine)
{
    struct core *core = &engine->core;
    struct repeats_trial trial;
    repeats_begin(&trial, engine->board);
    uint64_t cycles = find_pass(engine, &trial);
    if (cycles == 0 || find_pass(engine, &trial) != cycles) {
        return false;
    }
    uint64_t skipped = repeats_cycles_to_skip(&trial, cycles, core->cycle, core->limit);
    core->cycle += skipped;
    core->skipped_cycles += skipped;
    return true;
}

static bool try_here(struct firmware_engine *engine)
{
    const struct core *core = &engine->core;
    struct repeats_backoff *backoff = repeats_backoff_at(engine->backoffs, core->r[ARM_PC]);
    if (!repeats_take_chance(backoff) || core->limit - core->cycle < 2 * FIRST_LOOK_CYCLES) {
        return false;
    }
    bool has_skipped = skip_passes(engine);
    repeats_note_outcome(backoff, has_skipped);
    return has_skipped;
}

void fw_repeats_go_on(struct firmware_engine *engine)
{
    uint64_t cycles = FIRST_LOOK_CYCLES;
    if (engine->executes_repeats) {
        fw_execute(engine, UINT32_MAX);
        return;
    }
    do {
        cycles = try_here(engine)            ? FIRST_LOOK_CYCLES
                 : cycles < LAST_LOOK_CYCLES ? 2 * cycles
                                             : cycles;
    } while (engine_is_undisturbed(engine) && fw_execute(engine, cycles));
}
