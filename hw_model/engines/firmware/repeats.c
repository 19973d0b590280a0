/* Skips a stretch whose whole state repeats, as in a spin lock or a polling loop.
 *
 * When the core has run undisturbed for a while, it goes on an instruction at a time, for real, to
 * see whether it comes back to the same registers and the same memory. If it does, and nothing that
 * it read can change by itself, every further pass is the same one until the board's next event.
 * Those passes are then only counted, so no result changes by a cycle. */
#include "hw_model/engines/firmware/engine.h"

#define MAX_PASS_INSTRUCTIONS 96
#define MAX_PASS_STORES       48 /* words */
#define MAX_FAILURES          7  /* after which a place is tried at every 128th chance */

#define FIRST_LOOK_CYCLES 128
#define LAST_LOOK_CYCLES  16384

struct pass {
    /* Where it starts. */
    uint32_t r[ARM_NO_REGISTER], s[ARM_NO_FLOAT], xpsr, fpscr, other_sp, call_depth;
    struct arm_pipeline pipeline;
    uint8_t control, basepri;
    bool primask, faultmask, exclusive, event;
};

struct trial {
    uint64_t steady_until; /* what it has read from registers holds until then */
    unsigned store_count;
    struct {
        uint32_t address, before;
    } stores[MAX_PASS_STORES];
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

static bool note_store(const struct firmware_engine *engine, struct trial *trial, uint32_t address,
                       uint32_t size)
{
    for (uint32_t word = address & ~3U; word < address + size; word += 4) {
        if (trial->store_count == MAX_PASS_STORES) {
            return false;
        }
        bool is_known = false;
        for (unsigned i = 0; i < trial->store_count; i++) {
            is_known |= trial->stores[i].address == word;
        }
        if (!is_known) {
            trial->stores[trial->store_count].address = word;
            trial->stores[trial->store_count++].before = sram_word(engine, word);
        }
    }
    return true;
}

static bool memory_is_back(const struct firmware_engine *engine, const struct trial *trial)
{
    for (unsigned i = 0; i < trial->store_count; i++) {
        if (sram_word(engine, trial->stores[i].address) != trial->stores[i].before) {
            return false;
        }
    }
    return true;
}

/* Can the instruction that is about to execute be part of a pass that is skipped? */
static bool may_repeat(struct firmware_engine *engine, struct trial *trial,
                       const struct arm_instruction *in)
{
    struct board *board = engine->board;
    if (in->kind == ARM_MASK) {
        return in->special == ARM_BASEPRI || in->special == ARM_BASEPRI_MAX
                   ? board_can_repeat(board, HW_REGISTER)
                   : board_can_repeat(board, HW_MASK);
    }
    if (engine->core.resume_register != 0) { /* the rest of a list has another address */
        return false;
    }
    if (in->count == 0) {
        return in->op != ARM_OP_TB || in->rn == ARM_PC;
    }
    uint32_t address = core_address(&engine->core, in);
    uint32_t size = (uint32_t)in->width * in->count;
    if (in->kind == ARM_STORE) {
        return arm_in_sram(address, size) && note_store(engine, trial, address, size);
    }
    if (!core_is_register(address)) {
        return true;
    }
    board_advance(board, engine->core.cycle);
    uint64_t until = in->count == 1 ? board_steady_until(board, address) : 0;
    trial->steady_until = until < trial->steady_until ? until : trial->steady_until;
    return until > engine->core.cycle && board_can_repeat(board, HW_REGISTER);
}

static bool is_masked(const struct core *core)
{
    return core->primask || core->faultmask;
}

/* Executes one pass, and returns its cycles; 0 if there is none. A pass that opens the mask starts
 * where it is open, so that no masked stretch reaches across the passes that are skipped. */
static uint64_t find_pass(struct firmware_engine *engine, struct trial *trial)
{
    struct core *core = &engine->core;
    struct pass start;
    uint64_t start_cycle = 0;
    uint64_t events = engine->event_count;
    for (unsigned i = 0; i < MAX_PASS_INSTRUCTIONS; i++) {
        if (i == 0 || ((start.primask || start.faultmask) && !is_masked(core))) {
            take_state(&start, core);
            start_cycle = core->cycle;
            trial->store_count = 0;
        }
        const struct arm_instruction *next = core_next_instruction(core);
        if (!next || !may_repeat(engine, trial, next) || !fw_execute(engine, 0) ||
            engine->event_count != events) {
            return 0;
        }
        if (is_back_at(&start, core)) {
            return memory_is_back(engine, trial) ? core->cycle - start_cycle : 0;
        }
    }
    return 0;
}

/* The first pass may pay for what came before it, such as a lazy frame. So two must agree. */
static bool skip_passes(struct firmware_engine *engine)
{
    struct core *core = &engine->core;
    struct trial trial = {.steady_until = HW_NEVER};
    uint64_t cycles = find_pass(engine, &trial);
    if (cycles == 0 || find_pass(engine, &trial) != cycles) {
        return false;
    }
    uint64_t until = trial.steady_until < core->limit ? trial.steady_until : core->limit;
    uint64_t passes = until > core->cycle ? (until - core->cycle) / cycles : 0;
    passes = passes < UINT32_MAX ? passes : UINT32_MAX;
    core->cycle += passes * cycles;
    core->skipped_cycles += passes * cycles;
    return true;
}

/* Looking costs as much as a thousand cycles, so a place where it has failed is left alone for
 * twice as long each time. */
static bool try_here(struct firmware_engine *engine)
{
    const struct core *core = &engine->core;
    struct firmware_backoff *backoff = &engine->backoffs[core->r[ARM_PC] / 32 % BACKOFF_COUNT];
    if (backoff->chances_to_miss > 0 || core->limit - core->cycle < 2 * FIRST_LOOK_CYCLES) {
        backoff->chances_to_miss -= backoff->chances_to_miss > 0;
        return false;
    }
    if (skip_passes(engine)) {
        backoff->failures = 0;
        return true;
    }
    backoff->chances_to_miss = (1U << backoff->failures) - 1;
    backoff->failures += backoff->failures < MAX_FAILURES;
    return false;
}

void fw_repeats_execute(struct firmware_engine *engine)
{
    uint64_t cycles = FIRST_LOOK_CYCLES;
    if (engine->executes_repeats) {
        fw_execute(engine, UINT32_MAX);
        return;
    }
    while (fw_execute(engine, cycles)) {
        cycles = try_here(engine)            ? FIRST_LOOK_CYCLES
                 : cycles < LAST_LOOK_CYCLES ? 2 * cycles
                                             : cycles;
        if (!engine_is_undisturbed(engine)) {
            return;
        }
    }
}
