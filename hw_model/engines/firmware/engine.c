/* The firmware engine's life cycle, and the loop that takes turns between the core and the board.
 */
#include "hw_model/engines/firmware/engine.h"

#include <stdio.h>
#include <stdlib.h>

#include "hw_model/engines/firmware/firmware_engine.h"

static void handle_stop(struct firmware_engine *engine, enum core_stop stop)
{
    switch (stop) {
    case CORE_AT_LIMIT:
    case CORE_PAUSED:
        return;
    case CORE_SUPERVISOR_CALL:
        fw_system_call_supervisor(engine);
        return;
    case CORE_WAITING:
        engine->state.sleep = fw_system_fall_asleep(engine) ? ASLEEP : AWAKE;
        return;
    case CORE_SPINNING:
        if (fw_exceptions_in_fault(engine)) {
            board_stop(engine_board(engine)); /* the fault handler has had its say */
        }
        return;
    case CORE_EXCEPTION_RETURN:
        fw_exceptions_return(engine);
        return;
    case CORE_BAD_JUMP:
        fw_faults_bad_jump(engine);
        break;
    case CORE_UNDEFINED:
    case CORE_BREAKPOINT:
        fw_faults_bad_instruction(engine);
        break;
    case CORE_REFUSED: /* the hook has said why */
        break;
    }
    fw_faults_raise(engine);
}

/* Runs the core for about `cycles`, or with 0 for one instruction. False if anything but the end of
 * that time has stopped it, or is about to. */
inline bool fw_execute(struct firmware_engine *engine, uint64_t cycles)
{
    engine_release_thread(engine);
    enum core_stop stop = core_run_for(&engine->core, cycles);
    if (stop != CORE_AT_LIMIT) {
        handle_stop(engine, stop);
        engine->core.limit = 0;
    }
    return engine_is_undisturbed(engine);
}

static inline void catch_up(struct firmware_engine *engine)
{
    const struct core *core = &engine->core;
    if (core_is_code(core, core->r[ARM_PC]) && engine->state.sleep == AWAKE) {
        engine->board->pc = core->r[ARM_PC];
    }
    if (core->cycle > engine->board->cycle && !engine->board->stopped) {
        board_advance(engine->board, core->cycle);
    }
}

/* Sleeps, enters the exception that is due, or executes instructions for as long as nothing else
 * happens. It leaves the board at the core's time. */
inline void fw_step(struct firmware_engine *engine)
{
    if (engine->is_launchpad) { /* a reset or a snapshot may have changed the clock */
        fw_access_follow_clock(engine);
    }
    if (engine->board->due == HW_RESET) {
        fw_memory_restart(engine);
    } else if (engine->state.sleep != AWAKE) {
        bool on_exit = engine->state.sleep == ASLEEP_ON_EXIT;
        if (fw_system_sleep(engine) && on_exit) {
            fw_exceptions_wake_on_exit(engine);
        }
    } else if (engine->board->due) {
        fw_exceptions_enter(engine);
    } else if (fw_execute(engine, FIRST_LOOK_CYCLES)) {
        fw_repeats_go_on(engine);
    }
    catch_up(engine);
}

static void engine_run(struct cpu *cpu)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    struct board *board = engine->board;
    engine->hit = (struct cpu_hit){0};
    engine->pausing = false;
    if (board->deadline <= board->cycle) { /* such as an input that was added during a pause */
        board_advance(board, board->cycle);
    }
    while (!board->stopped && !engine->pausing && board->cycle < cpu->pause_cycle) {
        fw_step(engine);
    }
}

static bool is_interrupted(struct core *core)
{
    struct firmware_engine *engine = engine_of(core);
    const struct board *board = engine->board;
    if (core->start >= board->deadline) { /* and not for a pause, which must leave no trace */
        engine_board(engine);
        engine_release_core(engine);
    }
    return board->due && !board->stopped;
}

static bool on_arrival(struct core *core)
{
    struct firmware_engine *engine = engine_of(core);
    if (engine->breakpoints[core_halfword_index(core->instruction->address)] && !engine->stepping) {
        engine->hit.breakpoint = engine->pausing = true;
        return false;
    }
    fw_calls_enter_probed(engine);
    engine_release_core(engine);
    return true;
}

static void engine_reset(struct cpu *cpu)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    struct core *core = &engine->core;
    fw_memory_power_on(engine);
    core->ram_code_start = engine->image->ram_code_start;
    core->ram_code_end = engine->image->ram_code_end;
    core->instruction = &engine->state.vectoring;
    fw_calls_forget_probes(engine);
    fw_threads_reset(engine);

    struct firmware_threads threads = engine->state.threads;
    memset(&engine->state, 0, offsetof(struct firmware_state, warned_at));
    engine->state.threads = threads;
    engine->state.vectoring.kind = ARM_JUMP;
    engine->handler_calls.depth = 0;
    if (engine->has_watchpoints) {
        memset(engine->watchpoints, 0, sizeof engine->watchpoints);
    }
    engine->tracing = engine->has_watchpoints = false;
    fw_access_set_masks(engine);
    cpu->pause_cycle = HW_NEVER;
}

static void engine_watch(struct cpu *cpu, uint32_t address, unsigned bits)
{
    const uint32_t both = CPU_WATCH_READ | CPU_WATCH_WRITE;
    if (arm_in_sram(address, 1)) {
        uint32_t *watches = engine_watches((struct firmware_engine *)cpu, address);
        *watches = (*watches & ~both) | (bits & both);
    }
}

static void engine_trace_accesses(struct cpu *cpu, bool on)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    engine->tracing = on;
    fw_access_set_masks(engine);
}

static void engine_forget_loops(struct cpu *cpu)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    memset(engine->backoffs, 0, sizeof engine->backoffs);
}

static void engine_trace_word(struct cpu *cpu, uint32_t address, bool on)
{
    if (arm_in_sram(address, 1)) {
        uint32_t *watches = engine_watches((struct firmware_engine *)cpu, address);
        *watches = (*watches & ~(uint32_t)WORD_TRACED) | (on ? WORD_TRACED : 0);
    }
}

static bool engine_peek(struct cpu *cpu, uint32_t address, void *bytes, size_t size)
{
    return core_read(&((struct firmware_engine *)cpu)->core, address, bytes, size);
}

static void engine_destroy(struct cpu *cpu)
{
    struct firmware_engine *engine = (struct firmware_engine *)cpu;
    for (size_t i = 0; i < engine->records_allocated; i++) {
        free(engine->records[i]);
    }
    core_close(&engine->core);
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

static const struct core_hooks hooks = {
    .load = fw_access_load,
    .store = fw_access_store,
    .arrives = on_arrival,
    .array_size = fw_checks_array_size,
    .leaves_array = fw_checks_leaves_array,
    .is_unaligned = fw_access_unaligned,
    .divides_by_zero = fw_system_divides_by_zero,
    .uses_fpu = fw_floats_use,
    .stack_grows = fw_threads_stack_grows,
    .is_interrupted = is_interrupted,
    .mask_written = fw_system_mask_written,
    .stack_moved = fw_threads_stack_moved,
    .jumps = fw_calls_jump,
};

uint64_t firmware_engine_skipped_cycles(const struct cpu *cpu)
{
    return ((const struct firmware_engine *)cpu)->core.skipped_cycles;
}

struct cpu *firmware_engine_create(struct board *board, const struct arm_image *image,
                                   struct firmware_options options, char *why, size_t why_size)
{
    struct firmware_engine *engine = calloc(1, sizeof *engine);
    if (engine) {
        engine->image = image;
        engine->is_launchpad = options.timing.is_launchpad;
    }
    if (!engine || !core_open(&engine->core, image, options.timing, &hooks) ||
        !fw_threads_reset(engine)) {
        snprintf(why, why_size, "the firmware engine cannot start: out of memory");
        if (engine) {
            engine_destroy(&engine->cpu);
        }
        return NULL;
    }
    engine->cpu = (struct cpu){
        .board = board,
        .pointer_size = 4,
        .debug = &fw_debug,
        .reset = engine_reset,
        .run = engine_run,
        .save = fw_snapshot_save,
        .restore = fw_snapshot_restore,
        .probe = fw_calls_add_probe,
        .watch = engine_watch,
        .trace_accesses = engine_trace_accesses,
        .forget_loops = engine_forget_loops,
        .trace_word = engine_trace_word,
        .guard_array = fw_checks_guard_array,
        .peek = engine_peek,
        .backtrace = fw_calls_backtrace,
        .destroy = engine_destroy,
    };
    engine->board = board;
    engine->executes_repeats = options.executes_repeats;
    engine->default_handler = options.default_handler & ~1U;
    engine->core.flash_start = find_vectors_end(image); /* below it, a pointer is a null one */
    engine_reset(&engine->cpu);
    return &engine->cpu;
}
