/* Unicorn translates code before it runs it, which takes far longer than running it. So each
 * instruction gets a fresh place in flash, and is then tried in several states. */
#include "tests/hw_model/engines/firmware/oracle.h"

#include <stdlib.h>
#include <unicorn/unicorn.h>

#include "hw_model/engines/firmware/core/core.h"
#include "tests/support/test.h"

#define FIRST_SLOT     0x2000U /* with room on both sides for literals */
#define SLOT_BYTES     8U
#define LAST_SLOT      (ARM_FLASH_SIZE - FIRST_SLOT)
#define FPSCR_ROUNDING 0x00C00000U
#define BKPT           0xBE00U

/* Unicorn passes on QEMU's numbers for what stopped it. */
enum { TRAP_NONE = -1, TRAP_SVC = 2, TRAP_BREAKPOINT = 7, TRAP_NO_COPROCESSOR = 17 };

struct machine {
    uint32_t r[16], xpsr, fpscr, s[32];
    uint32_t primask, basepri, faultmask, psp;
};

struct oracle {
    struct core core; /* first, so that the two convert */
    struct core_calls calls;
    struct arm_image image;
    uint8_t *their_sram;
    uc_engine *uc;
    uc_context *privileged; /* and with a floating-point context, so that FPSCR holds */
    uint32_t slot;
    uint64_t seed;
    int trap;
    unsigned blocks;
    bool landed_in[ARM_FLASH_SIZE / SLOT_BYTES]; /* so Unicorn has translated what was there */
};

uint32_t oracle_random(struct oracle *oracle)
{
    oracle->seed = oracle->seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((oracle->seed ^ oracle->seed >> 22) >> 32);
}

static uint32_t random_word(struct oracle *oracle)
{
    static const uint32_t edges[] = {0,          1,          2,          31,         32,
                                     33,         0x7F,       0x80,       0xFF,       0x100,
                                     0x7FFF,     0x8000,     0xFFFF,     0x7FFFFFFF, 0x80000000,
                                     0xFFFFFFFF, 0x80008000, 0x7FFF7FFF, 0x80808080, 0x7F7F7F7F};
    uint32_t choice = oracle_random(oracle);
    return choice % 4 == 0   ? edges[choice / 4 % (sizeof edges / sizeof edges[0])]
           : choice % 4 == 1 ? oracle_random(oracle) >> choice / 4 % 32
                             : oracle_random(oracle);
}

/* Exponents at the ends of each format and of the integers, and fractions that round on an edge. */
static uint32_t random_float(struct oracle *oracle)
{
    static const uint8_t exponents[] = {0,   0,   1,   2,   23,  24,  63,  64,  102, 103,
                                        112, 113, 126, 127, 127, 127, 128, 142, 143, 150,
                                        151, 157, 158, 159, 190, 191, 253, 254, 255, 255};
    static const uint32_t fractions[] = {0,        0,        1,      0x7FFFFF, 0x7FFFFE,
                                         0x400000, 0x400001, 0x1000, 0x3000,   0x7FF000};
    uint32_t choice = oracle_random(oracle);
    uint32_t value = oracle_random(oracle);
    if (choice & 3) {
        value = (value & 0x807FFFFF) | (uint32_t)exponents[(choice >> 8) % sizeof exponents] << 23;
    }
    if (choice & 4) {
        value = (value & 0xFF800000) | fractions[(choice >> 20) % (sizeof fractions / 4)];
    }
    return value;
}

static bool load(struct core *core, uint32_t address, unsigned size, uint32_t *value)
{
    *value = 0;
    return core_read(core, address, value, size);
}

static bool store(struct core *core, uint32_t address, unsigned size, uint32_t value)
{
    return core_write(core, address, &value, size);
}

static void on_trap(uc_engine *uc, uint32_t trap, void *oracle)
{
    ((struct oracle *)oracle)->trap = (int)trap;
    uc_emu_stop(uc);
}

/* The instruction is followed by a BKPT, but a branch may land on other code. */
static void on_block(uc_engine *uc, uint64_t address, uint32_t size, void *context)
{
    (void)size;
    struct oracle *oracle = context;
    if (oracle->blocks++ > 0) {
        oracle->landed_in[address / SLOT_BYTES % (ARM_FLASH_SIZE / SLOT_BYTES)] = true;
        uc_emu_stop(uc);
    }
}

static void start_unicorn(struct oracle *oracle)
{
    uc_hook hook;
    for (uint32_t at = 0; at < ARM_FLASH_SIZE; at += 2) {
        memcpy(oracle->image.flash + at, &(uint16_t){BKPT | (oracle_random(oracle) & 0x7F)}, 2);
    }
    oracle->slot = FIRST_SLOT;
    memset(oracle->landed_in, 0, sizeof oracle->landed_in);
    core_forget_code(&oracle->core);
    assert_false(uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &oracle->uc) ||
                 uc_ctl_set_cpu_model(oracle->uc, UC_CPU_ARM_CORTEX_M4) ||
                 uc_ctl_exits_enable(oracle->uc) ||
                 uc_mem_map_ptr(oracle->uc, 0, ARM_FLASH_SIZE, UC_PROT_READ | UC_PROT_EXEC,
                                oracle->image.flash) ||
                 uc_mem_map_ptr(oracle->uc, ARM_SRAM_BASE, ARM_SRAM_SIZE,
                                UC_PROT_READ | UC_PROT_WRITE, oracle->their_sram) ||
                 uc_hook_add(oracle->uc, &hook, UC_HOOK_INTR, on_trap, oracle, 1, 0) ||
                 uc_hook_add(oracle->uc, &hook, UC_HOOK_BLOCK, on_block, oracle, 1, 0));

    static const uint8_t vmov_s0_r0[] = {0x00, 0xEE, 0x10, 0x0A};
    memcpy(oracle->image.flash, vmov_s0_r0, sizeof vmov_s0_r0);
    oracle->blocks = 0;
    assert_false(uc_emu_start(oracle->uc, 1, 0, 0, 0) ||
                 uc_context_alloc(oracle->uc, &oracle->privileged) ||
                 uc_context_save(oracle->uc, oracle->privileged));
}

static void stop_unicorn(struct oracle *oracle)
{
    uc_context_free(oracle->privileged);
    uc_close(oracle->uc);
}

struct oracle *oracle_open(uint64_t seed)
{
    static const struct core_hooks hooks = {.load = load, .store = store};
    struct oracle *oracle = calloc(1, sizeof *oracle);
    assert_non_null(oracle);
    oracle->seed = seed;
    oracle->image.size = ARM_FLASH_SIZE;
    oracle->their_sram = malloc(ARM_SRAM_SIZE);
    assert_true(core_open(&oracle->core, &oracle->image, (struct arm_timing){0}, &hooks));
    for (uint32_t at = 0; at < ARM_SRAM_SIZE; at += 4) {
        uint32_t word = random_word(oracle);
        memcpy(oracle->core.sram + at, &word, 4);
        memcpy(oracle->their_sram + at, &word, 4);
    }
    start_unicorn(oracle);
    return oracle;
}

void oracle_close(struct oracle *oracle)
{
    stop_unicorn(oracle);
    core_close(&oracle->core);
    free(oracle->their_sram);
    free(oracle);
}

/* A base mostly points into SRAM, and an index is small. Unicorn checks no alignment. */
static void choose_state(struct oracle *oracle, const struct arm_instruction *in, uint8_t it_state,
                         struct machine *state)
{
    *state = (struct machine){.psp = random_word(oracle) & ~3U};
    for (unsigned i = 0; i < ARM_PC; i++) {
        state->r[i] = random_word(oracle);
    }
    unsigned base = in->op == ARM_OP_TB ? in->rn : in->base;
    unsigned index = in->op == ARM_OP_TB ? in->rm : in->index;
    if (index < ARM_PC) {
        state->r[index] = oracle_random(oracle) % 256;
    }
    if (base < ARM_PC) {
        uint32_t choice = oracle_random(oracle);
        state->r[base] = ARM_SRAM_BASE + (choice >> 8) % (ARM_SRAM_SIZE - 128);
        state->r[base] &= in->needs_aligned || choice % 4 ? ~3U : ~0U;
    }
    state->r[ARM_SP] &= ~3U;
    state->r[ARM_PC] = in->address;
    state->xpsr = (oracle_random(oracle) & 0xF80F0000) | XPSR_THUMB | (it_state & 3U) << 25 |
                  (uint32_t)(it_state >> 2) << 10;
    if (in->uses_fpu) {
        uint32_t choice = oracle_random(oracle);
        state->fpscr = choice & (choice >> 8 & 1 ? 0xF7C0009F : 0xF0000010);
        if (in->op == ARM_OP_VCVT_FROM_INTEGER && !(in->variant & ARM_ROUNDS)) {
            state->fpscr &= ~FPSCR_ROUNDING; /* Unicorn follows it where the manual does not */
        }
        for (unsigned i = 0; i < 32; i++) {
            state->s[i] =
                in->op == ARM_OP_VCVT_FROM_INTEGER ? random_word(oracle) : random_float(oracle);
        }
    }
}

static void transfer(uc_engine *uc, int id, uint32_t *value, bool writes)
{
    assert_false(writes ? uc_reg_write(uc, id, value) : uc_reg_read(uc, id, value));
}

static void transfer_state(uc_engine *uc, const struct arm_instruction *in, struct machine *state,
                           bool writes)
{
    for (int i = 0; i < ARM_SP; i++) {
        transfer(uc, UC_ARM_REG_R0 + i, &state->r[i], writes);
    }
    if (in->kind == ARM_MASK || in->kind == ARM_SYSTEM) {
        transfer(uc, UC_ARM_REG_PRIMASK, &state->primask, writes);
        transfer(uc, UC_ARM_REG_BASEPRI, &state->basepri, writes);
        transfer(uc, UC_ARM_REG_FAULTMASK, &state->faultmask, writes);
        transfer(uc, UC_ARM_REG_PSP, &state->psp, writes);
        state->basepri &= 0xE0; /* Unicorn has all eight bits of priority */
    }
    transfer(uc, UC_ARM_REG_SP, &state->r[ARM_SP], writes);
    transfer(uc, UC_ARM_REG_LR, &state->r[ARM_LR], writes);
    transfer(uc, writes ? UC_ARM_REG_XPSR_NZCVQG : UC_ARM_REG_XPSR, &state->xpsr, writes);
    for (int i = 0; in->uses_fpu && i <= 32; i++) {
        transfer(uc, i < 32 ? UC_ARM_REG_S0 + i : UC_ARM_REG_FPSCR,
                 i < 32 ? &state->s[i] : &state->fpscr, writes);
    }
}

enum outcome { EXECUTED, UNDEFINED, BAD_ACCESS };

static enum outcome run_theirs(struct oracle *oracle, const struct arm_instruction *in,
                               struct machine *state)
{
    transfer_state(oracle->uc, in, state, true);
    oracle->trap = TRAP_NONE;
    oracle->blocks = 0;
    uc_err error = uc_emu_start(oracle->uc, in->address | 1, 0, 0, 0);
    transfer_state(oracle->uc, in, state, false);
    transfer(oracle->uc, UC_ARM_REG_PC, &state->r[ARM_PC], false);
    state->r[ARM_SP] &= ~3U; /* the architecture keeps these aligned, and Unicorn does not */
    state->psp &= ~3U;
    if (in->exclusive || (in->op == ARM_OP_MSR && in->special == ARM_CONTROL)) {
        uc_context_restore(oracle->uc, oracle->privileged);
    }
    state->fpscr &= 0xF7C0009F;
    if (error == UC_ERR_READ_UNMAPPED || error == UC_ERR_WRITE_UNMAPPED ||
        error == UC_ERR_WRITE_PROT) {
        return BAD_ACCESS;
    }
    bool refused = error == UC_ERR_INSN_INVALID || oracle->trap == TRAP_NO_COPROCESSOR;
    bool stayed = state->r[ARM_PC] == in->address && (state->xpsr & XPSR_THUMB);
    return refused && stayed ? UNDEFINED : EXECUTED;
}

static enum outcome run_ours(struct oracle *oracle, const struct arm_instruction *in,
                             struct machine *state, bool watched)
{
    struct core *core = &oracle->core;
    memcpy(core->r, state->r, sizeof state->r);
    memcpy(core->s, state->s, sizeof state->s);
    core->fpscr = state->fpscr;
    core->control = CONTROL_FLOAT;
    core->basepri = 0;
    core->primask = core->faultmask = core->exclusive = false;
    core->other_sp = state->psp;
    core_jump(core, in->address | 1);
    core_set_xpsr(core, state->xpsr);
    core->calls = &oracle->calls;
    core->calls->depth = 0;

    /* With every word watched, instructions go by their semantics and not by their handlers. */
    core->masks.load = core->masks.store = watched ? CORE_WATCH_ALL : 0;
    core->stack_masks = core->masks;
    core->fpu_ready = !watched;
    core->limit = core->cycle + (watched ? 0 : in->count);
    enum core_stop stop = core_run(core);

    memcpy(state->r, core->r, sizeof state->r);
    memcpy(state->s, core->s, sizeof state->s);
    state->fpscr = core->fpscr;
    state->xpsr = core_xpsr(core);
    if (in->kind == ARM_MASK || in->kind == ARM_SYSTEM) {
        state->primask = core->primask;
        state->basepri = core->basepri;
        state->faultmask = core->faultmask;
        state->psp = *core_stack_pointer(core, ARM_PSP);
    }
    return stop == CORE_UNDEFINED ? UNDEFINED : stop == CORE_REFUSED ? BAD_ACCESS : EXECUTED;
}

static void print_difference(const struct machine *before, const struct machine *ours,
                             const struct machine *theirs)
{
    uint32_t words[3][sizeof *before / 4];
    memcpy(words[0], before, sizeof *before);
    memcpy(words[1], ours, sizeof *ours);
    memcpy(words[2], theirs, sizeof *theirs);
    for (size_t i = 0; i < sizeof *before / 4; i++) {
        print_error("word %2zu of the state was %08X; ours %08X, Unicorn's %08X%s\n", i,
                    words[0][i], words[1][i], words[2][i], words[1][i] != words[2][i] ? "  <" : "");
    }
}

static void compare_once(struct oracle *oracle, const struct arm_instruction *in, uint32_t code,
                         uint8_t it_state)
{
    struct machine before;
    choose_state(oracle, in, it_state, &before);
    struct machine ours = before;
    struct machine theirs = before;
    enum outcome outcome = run_ours(oracle, in, &ours, oracle_random(oracle) % 4 == 0);
    enum outcome their_outcome = run_theirs(oracle, in, &theirs);
    if (in->op == ARM_OP_ISB) { /* Unicorn stops after it without having saved ITSTATE */
        theirs.xpsr = (theirs.xpsr & ~XPSR_CONTINUATION) | (ours.xpsr & XPSR_CONTINUATION);
    }
    if (in->op == ARM_OP_MSR && in->special == ARM_CONTROL) { /* it may now refuse to show PSP */
        theirs.psp = ours.psp;
    }
    bool same_memory =
        in->kind != ARM_STORE || memcmp(oracle->core.sram, oracle->their_sram, ARM_SRAM_SIZE) == 0;
    if (outcome == BAD_ACCESS && their_outcome == BAD_ACCESS) { /* part of it may have been done */
        memcpy(oracle->their_sram, oracle->core.sram, ARM_SRAM_SIZE);
    } else if (outcome != their_outcome || !same_memory ||
               (outcome == EXECUTED && memcmp(&ours, &theirs, sizeof ours) != 0)) {
        print_difference(&before, &ours, &theirs);
        fail_msg("%08X with ITSTATE %02X: outcome %d, and Unicorn's %d; memory %s", code, it_state,
                 outcome, their_outcome, same_memory ? "agrees" : "differs");
    }
}

static uint32_t place(struct oracle *oracle, uint32_t code)
{
    while (oracle->slot < LAST_SLOT && oracle->landed_in[oracle->slot / SLOT_BYTES]) {
        oracle->slot += SLOT_BYTES;
    }
    if (oracle->slot >= LAST_SLOT) {
        stop_unicorn(oracle);
        start_unicorn(oracle);
    }
    uint32_t address = oracle->slot + (oracle_random(oracle) & 2);
    uint32_t in_memory_order = code > 0xFFFF ? code >> 16 | code << 16 : code;
    memcpy(oracle->image.flash + address, &in_memory_order, code > 0xFFFF ? 4 : 2);
    oracle->slot += SLOT_BYTES;
    return address;
}

/* Unicorn's Cortex-M4 accepts these encodings of other ARM cores. On ARMv7-M they are undefined. */
static bool only_unicorn_accepts(uint32_t code)
{
    static const struct {
        uint32_t mask, value;
    } encodings[] = {
        {0xFFFFFFF7, 0x0000B650}, /* SETEND */
        {0xF800D000, 0xF000C000}, /* BLX to ARM state */
        {0xFF1F0000, 0xF80F0000}, /* a store relative to PC */
        {0xFFE000F0, 0xE8C00070}, /* LDREXD and STREXD */
        {0xFF100000, 0xF9000000}, /* NEON's loads and stores */
    };
    for (size_t i = 0; i < sizeof encodings / sizeof encodings[0]; i++) {
        if ((code & encodings[i].mask) == encodings[i].value) {
            return true;
        }
    }
    return false;
}

enum arm_op oracle_compare(struct oracle *oracle, uint32_t code, uint8_t it_state,
                           unsigned state_count)
{
    uint32_t address = place(oracle, code);
    struct arm_instruction in;
    uint8_t next_it_state = it_state;
    arm_decode(oracle->image.flash + address, 4, address, &next_it_state, &in);
    if (in.unpredictable || (in.op == ARM_OP_UNDEFINED && only_unicorn_accepts(code))) {
        memset(oracle->image.flash + address, BKPT >> 8, 4);
        oracle->slot -= SLOT_BYTES;
        return ARM_OP_COUNT;
    }
    oracle->core.flash_end = address + in.size;
    for (unsigned i = 0; i < state_count; i++) {
        compare_once(oracle, &in, code, it_state);
    }
    return in.op;
}
