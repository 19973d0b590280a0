/* The firmware engine's life cycle, and the loop that restarts Unicorn after each halt. */
#include "hw_model/engines/firmware/engine.h"

#include <stdio.h>
#include <stdlib.h>

#include "hw_model/engines/firmware/firmware_engine.h"

/* Unicorn passes on QEMU's numbers, and has no names for them. */
enum { TRAP_SVC = 2, TRAP_FETCH = 3, TRAP_BREAKPOINT = 7, TRAP_EXCEPTION_RETURN = 8 };

#define XPSR_THUMB_SHIFT 24

static void on_trap(uc_engine *uc, uint32_t trap, void *context)
{
    (void)uc;
    struct firmware_engine *engine = context;
    if (engine->halt == RUNNING) {
        engine->trap = trap;
        engine_halt(engine, HALT_FOR_TRAP);
    }
}

static void call_supervisor(struct firmware_engine *engine)
{
    struct board *board = engine_spend(engine, 0);
    unsigned due = board->stopped ? HW_SVCALL : board_raise(board, HW_SVCALL, 0, 0);
    if (due == HW_HARD_FAULT || due == 0) {
        board_problem(board, HW_FAULT, 0, 0,
                      "SVC with interrupts masked, or in a handler that it cannot preempt");
    }
    if (due == 0) {
        board_stop(board);
    }
}

static void refuse_instruction(struct firmware_engine *engine)
{
    uint32_t address = engine->step->instruction.address;
    fw_faults_report(engine, HW_FAULT, CFSR_UNDEFINSTR, address, "undefined instruction at 0x%08X",
                     address);
}

static uint32_t after_trap(struct firmware_engine *engine, uint32_t pc)
{
    switch (engine->trap) {
    case TRAP_EXCEPTION_RETURN:
        return fw_exceptions_return(engine, pc);
    case TRAP_SVC:
        call_supervisor(engine);
        break;
    case TRAP_FETCH:
        fw_faults_bad_jump(engine, pc);
        break;
    case TRAP_BREAKPOINT:
        fw_faults_report(engine, HW_FAULT, CFSR_NOTHING, pc & ~1U,
                         "breakpoint or semihosting call with no debugger attached");
        break;
    default:
        refuse_instruction(engine);
        break;
    }
    return pc;
}

/* Unicorn also halts by itself: after WFI, WFE and YIELD, and at what it cannot execute. */
static void after_own_halt(struct firmware_engine *engine, uint32_t pc)
{
    const struct arm_instruction *last = &engine->step->instruction;
    if (!(pc & 1) || !engine_is_code(engine, pc - 1)) {
        fw_faults_bad_jump(engine, pc);
    } else if (pc - 1 == last->address) {
        refuse_instruction(engine);
    } else if (last->kind == ARM_WAIT) {
        fw_system_wait(engine);
    }
}

/* Runs from `pc` to the next halt, and returns where to go on. */
static uint32_t run_until_halt(struct firmware_engine *engine, uint32_t pc)
{
    engine->limit = 0;
    uc_emu_start(engine->uc, pc, 0, 0, 0);
    pc = emulator_get(engine->uc, UC_ARM_REG_PC) |
         (emulator_get(engine->uc, UC_ARM_REG_XPSR) >> XPSR_THUMB_SHIFT & 1);

    enum firmware_halt halt = engine->halt;
    if (halt == HALT_FOR_FAULT || engine->board->stopped) {
        return pc;
    }
    engine->halt = RUNNING;
    if (engine->unfinished) {
        fw_system_finish(engine);
    }
    if (halt == HALT_FOR_TRAP) {
        return after_trap(engine, pc);
    }
    if (halt == RUNNING) {
        after_own_halt(engine, pc);
    }
    return pc;
}

/* After entry and return, the board is looked at by the next instruction, like any other time. */
static void engine_run(struct cpu *cpu)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    struct board *board = engine->board;
    uint32_t pc = arm_image_word(engine->listing.image, 4 * HW_RESET);
    while (!board->stopped) {
        if (engine->halt == HALT_FOR_FAULT) {
            pc = engine->fault.pc;
            fw_faults_raise(engine);
        } else if (board->due) {
            pc = fw_exceptions_enter(engine, pc);
        } else {
            pc = run_until_halt(engine, pc);
        }
    }
}

static void forget_marks(struct firmware_engine *engine, uint32_t start, uint32_t end)
{
    for (uint32_t address = start; address < end; address += 2) {
        engine->listing.steps[arm_listing_index(address)].marks = 0;
        engine->first_probe[arm_listing_index(address)] = 0;
    }
}

static void engine_reset(struct cpu *cpu)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    const struct arm_image *image = engine->listing.image;
    uc_context_restore(engine->uc, engine->power_on);
    emulator_set(engine->uc, UC_ARM_REG_SP, arm_image_word(image, 0) & ~3U);
    emulator_set(engine->uc, UC_ARM_REG_LR, UINT32_MAX);
    memset(engine->sram, 0, ARM_SRAM_SIZE);
    memset(engine->words, 0, sizeof engine->words);
    forget_marks(engine, 0, image->size);
    forget_marks(engine, image->ram_code_start, image->ram_code_end);

    engine->start = engine->cycle = engine->limit = engine->vectors_sought_until = 0;
    engine->vectoring = (struct arm_step){.marks = MARK_JUMPS, .instruction.kind = ARM_JUMP};
    engine->step = &engine->vectoring;
    engine->next = 0;
    engine->halt = RUNNING;
    engine->control = engine->nesting = engine->handler_calls.depth = 0;
    engine->basepri = 0;
    engine->probe_count = 0;
    engine->unfinished = engine->faultmask = engine->exclusive = false;
    engine->store_denied = engine->event_register = engine->tracing = false;
    fw_threads_reset(engine);
}

static void engine_watch(struct cpu *cpu, uint32_t address, unsigned bits)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    if (arm_in_sram(address, 1)) {
        uint8_t *word = &engine->words[sram_word_index(address)];
        *word = (uint8_t)((*word & WORD_STACKED) | (bits & (CPU_WATCH_READ | CPU_WATCH_WRITE)));
    }
}

static void engine_trace_accesses(struct cpu *cpu, bool on)
{
    ((struct firmware_engine *)cpu)->tracing = on;
}

bool fw_peek(struct cpu *cpu, uint32_t address, void *bytes, size_t size)
{
    const struct firmware_engine *engine = (const struct firmware_engine *)cpu;
    if (size <= ARM_SRAM_SIZE && arm_in_sram(address, (uint32_t)size)) {
        memcpy(bytes, engine->sram + (address - ARM_SRAM_BASE), size);
        return true;
    }
    if (address < ARM_FLASH_SIZE && size <= ARM_FLASH_SIZE - address) {
        memcpy(bytes, engine->listing.image->flash + address, size);
        return true;
    }
    return false;
}

static void engine_destroy(struct cpu *cpu)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    if (engine->power_on) {
        uc_context_free(engine->power_on);
    }
    if (engine->uc) {
        uc_close(engine->uc);
    }
    fw_threads_free(&engine->threads);
    arm_listing_close(&engine->listing);
    free(engine->sram);
    free(engine);
}

/* A table may stop short of the last interrupt. It lasts while its words could be vectors. */
static uint32_t find_vectors_end(const struct arm_image *image)
{
    uint32_t end = 4 * HW_NMI;
    uint32_t first_code = arm_image_word(image, 4 * HW_RESET) & ~1U;
    for (; end < 4 * HW_EXCEPTION_COUNT && end + 4 <= first_code; end += 4) {
        uint32_t vector = arm_image_word(image, end);
        bool reserved = end / 4 > HW_USAGE_FAULT && end / 4 < HW_SVCALL; /* may hold a checksum */
        if (vector != 0 && !reserved &&
            (!(vector & 1) || (vector >= image->size && !arm_in_sram(vector, 1)))) {
            break;
        }
        first_code = vector > end && vector < first_code ? vector & ~1U : first_code;
    }
    return end;
}

static bool open_emulator(struct firmware_engine *engine, const struct arm_image *image)
{
    struct emulator_hooks hooks = {fw_execute_instruction, fw_access_store, engine};
    uc_hook hook;
    engine->uc = arm_emulator_open(image, engine->sram, hooks);
    return engine->uc && fw_access_map(engine) &&
           !uc_hook_add(engine->uc, &hook, UC_HOOK_INTR, on_trap, engine, 1, 0) &&
           !uc_context_alloc(engine->uc, &engine->power_on) &&
           !uc_context_save(engine->uc, engine->power_on);
}

struct cpu *firmware_engine_create(struct board *board, const struct arm_image *image,
                                   struct firmware_options options, char *why, size_t why_size)
{
    struct firmware_engine *engine = calloc(1, sizeof *engine);
    if (engine) {
        engine->sram = arm_emulator_create_sram();
    }
    if (!engine || !engine->sram ||
        !arm_listing_open(&engine->listing, image, engine->sram, options.timing) ||
        !open_emulator(engine, image) || !fw_threads_reset(engine)) {
        snprintf(why, why_size, "the firmware engine cannot start: Unicorn is out of memory");
        if (engine) {
            engine_destroy(&engine->cpu);
        }
        return NULL;
    }
    engine->cpu = (struct cpu){
        .board = board,
        .pointer_size = 4,
        .reset = engine_reset,
        .run = engine_run,
        .probe = fw_calls_add_probe,
        .watch = engine_watch,
        .trace_accesses = engine_trace_accesses,
        .peek = fw_peek,
        .backtrace = fw_calls_backtrace,
        .destroy = engine_destroy,
    };
    engine->board = board;
    engine->default_handler = options.default_handler & ~1U;
    engine->vectors_end = find_vectors_end(image);
    engine_reset(&engine->cpu);
    return &engine->cpu;
}
