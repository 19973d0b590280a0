/* The loads and stores that the core does not do by itself: to the bus, the bit-band and watched
 * words, and those that fault. */
#include "hw_model/armv7m/bus_timing.h"
#include "hw_model/engines/firmware/engine.h"

#define BIT_BAND_BASE 0x22000000U
#define BIT_BAND_SIZE (ARM_SRAM_SIZE * 32)
#define ITM_END       0xE0001000U /* unprivileged code may use the trace unit */
#define STIR          0xE000EF00U
#define VTOR          0xE000ED08U
#define MPU_CTRL      0xE000ED94U
#define CCR_USER_STIR 2U
#define FRAME_POINTER 7

#define VECTOR_LOOKUP_CYCLES 100 /* from a read of VTOR to the use of what it gave */

void fw_access_set_masks(struct firmware_engine *engine)
{
    struct core *core = &engine->core;
    uint32_t traced = engine->tracing ? CORE_WATCH_ALL : 0;
    uint32_t guarded = board_cpu_control(engine->board)->mpu_enabled ? CORE_WATCH_ALL : 0;
    core->stack_masks.load = guarded | WORD_WATCHPOINT | WORD_TRACED;
    core->stack_masks.store =
        core->stack_masks.load | CPU_WATCH_WRITE | WORD_STACKED | CORE_WATCH_CODE;
    core->stack_masks.load |= WORD_UNREAD;
    core->masks.load = core->stack_masks.load | CPU_WATCH_READ | traced;
    core->masks.store = core->stack_masks.store | WORD_BELOW_FRAME | traced;
}

static __attribute__((cold)) bool passes_mpu(struct firmware_engine *engine, uint32_t address,
                                             bool write)
{
    const struct core *core = &engine->core;
    bool privileged = core_is_privileged(core) && !(core->instruction->variant & ARM_UNPRIVILEGED);
    return board_mpu_allows(engine->board, address, write ? BOARD_STORE : BOARD_LOAD, privileged) ||
           fw_faults_report(engine, HW_FAULT, CFSR_DACCVIOL, address,
                            "%s 0x%08X, which the MPU forbids%s", write ? "write to" : "read of",
                            address, privileged ? "" : " to an unprivileged thread");
}

static inline bool is_allowed(struct firmware_engine *engine, uint32_t address, bool write)
{
    return !(engine->core.stack_masks.load & CORE_WATCH_ALL) || passes_mpu(engine, address, write);
}

/* SRAM. */

/* Code reaches its own locals through SP, or through R7 when it is not optimised. */
static bool is_local(const struct firmware_engine *engine, uint32_t address)
{
    const struct firmware_stack *stack = engine->state.threads.stack;
    unsigned base = engine->core.instruction->base;
    return base == ARM_SP ||
           (base == FRAME_POINTER && stack && address >= stack->lowest && address < stack->top);
}

static void trace(struct firmware_engine *engine, uint32_t address, uint32_t size, bool write)
{
    fw_debug_note_access(engine, address, size, write ? CPU_WATCH_WRITE : CPU_WATCH_READ);
    if ((*engine_watches(engine, address) & WORD_TRACED) ||
        (engine->tracing && !is_local(engine, address))) {
        engine_emit(engine, &(struct hw_event){
                                .kind = HW_ACCESS, .id = size, .value = write, .address = address});
    }
}

static void note_read(struct firmware_engine *engine, uint32_t address, uint32_t size)
{
    trace(engine, address, size, false);
    for (uint32_t word = address & ~3U; word < address + size; word += 4) {
        if ((*engine_watches(engine, word) & CPU_WATCH_READ) &&
            engine->core.instruction->base != ARM_SP) {
            engine_emit(engine, &(struct hw_event){.kind = HW_READ, .address = word});
        }
    }
}

static void note_write(struct firmware_engine *engine, uint32_t address, uint32_t size)
{
    const struct arm_instruction *instruction = engine->core.instruction;
    trace(engine, address, size, true);
    for (uint32_t word = address & ~3U; word < address + size; word += 4) {
        uint32_t *watches = engine_watches(engine, word);
        *watches &= ~(uint32_t)WORD_STACKED;
        if (*watches & CPU_WATCH_WRITE) {
            engine_emit(engine, &(struct hw_event){.kind = HW_WRITE,
                                                   .address = word,
                                                   .value = sram_word(engine, word)});
        }
        if ((*watches & WORD_BELOW_FRAME) && instruction->needs_aligned &&
            instruction->base != ARM_SP) {
            fw_threads_note_save(engine, core_address(&engine->core, instruction),
                                 (uint32_t)instruction->width * instruction->count);
        }
    }
}

/* Each word of the bit-band stands for one bit of SRAM. */
static uint32_t byte_of_alias(uint32_t address)
{
    return ARM_SRAM_BASE + (address - BIT_BAND_BASE) / 32;
}

static uint32_t read_bit(struct firmware_engine *engine, uint32_t address)
{
    uint8_t byte = 0;
    note_read(engine, byte_of_alias(address), 1);
    core_read(&engine->core, byte_of_alias(address), &byte, 1);
    return byte >> (address / 4 % 8) & 1U;
}

static void write_bit(struct firmware_engine *engine, uint32_t address, uint32_t value)
{
    unsigned bit = 1U << (address / 4 % 8);
    uint8_t byte = 0;
    core_read(&engine->core, byte_of_alias(address), &byte, 1);
    byte = (uint8_t)(value & 1 ? byte | bit : byte & ~bit);
    core_write(&engine->core, byte_of_alias(address), &byte, 1);
    note_write(engine, byte_of_alias(address), 1);
}

/* Kernels and driver libraries do read the vector table at 0, once VTOR has said where it is. */
static void note_read_of_vectors(struct firmware_engine *engine, uint32_t address)
{
    if (engine->core.instruction->base != ARM_PC && fw_faults_first_warning(engine) &&
        engine->core.cycle >= engine->state.vectors_sought_until) {
        board_problem(engine_board(engine), HW_NULL_READ, address, 0,
                      "read through a null pointer, at address 0x%X", address);
    }
}

/* The bus. */

static __attribute__((cold)) bool may_use_unprivileged(struct firmware_engine *engine,
                                                       uint32_t address)
{
    if (address == STIR && (board_cpu_control(engine->board)->ccr & CCR_USER_STIR)) {
        return true;
    }
    return fw_faults_report(engine, HW_FAULT, CFSR_PRECISERR, address,
                            "access to the system register at 0x%08X by an unprivileged thread",
                            address);
}

static void delay_access(struct core *core, struct arm_bus_delay delay)
{
    core->start += delay.lead;
    core->cycle += delay.extra;
}

static void wait_for_peripherals(struct firmware_engine *engine, uint32_t address, bool write)
{
    struct core *core = &engine->core;
    unsigned wait =
        arm_peripheral_wait(&engine->state.apb_free_at,
                            core->start + (write ? 0 : arm_load_lead(core->instruction->access)),
                            write && board_is_on_slow_bus(engine->board, address));
    delay_access(core, (struct arm_bus_delay){wait, wait});
}

void fw_access_follow_clock(struct firmware_engine *engine)
{
    uint64_t clock_hz = HW_TICKS_PER_SECOND / engine->board->ticks_per_cycle;
    core_set_flash_wait(&engine->core, arm_flash_wait(core_timing(&engine->core), clock_hz));
}

static inline __attribute__((always_inline)) bool use_bus(struct firmware_engine *engine,
                                                          uint32_t address, unsigned size,
                                                          bool write, uint32_t *value)
{
    struct core *core = &engine->core;
    bool waits_for_apb = engine->is_launchpad && address < ARM_PRIVATE_BUS_BASE;
    delay_access(core, arm_bus_delay(core->instruction->access, address, write));
    if (waits_for_apb) {
        wait_for_peripherals(engine, address, write);
    }
    struct board *board = engine_board(engine);
    if (address >= ITM_END &&
        (!core_is_privileged(core) || (core->instruction->variant & ARM_UNPRIVILEGED)) &&
        !may_use_unprivileged(engine, address)) {
        return false;
    }
    struct bus_result result = {0};
    if (!board->stopped) {
        result =
            write ? board_write(board, address, size, *value) : board_read(board, address, size);
    }
    core->cycle += result.wait_cycles;
    *value = result.value;
    engine_release_core(engine);
    if (waits_for_apb && write) {
        fw_access_follow_clock(engine);
    }
    return !result.fault || fw_faults_abort(engine, CFSR_PRECISERR, address);
}

/* The core's hooks. Most calls are for registers, so all else is kept out of their way. */

static __attribute__((noinline)) bool load_memory(struct firmware_engine *engine, uint32_t address,
                                                  unsigned size, uint32_t *value)
{
    struct core *core = &engine->core;
    bool loaded = true;
    *value = 0;
    if (arm_in_sram(address, size)) {
        if (*engine_watches(engine, address) & WORD_UNREAD) {
            fw_memory_note_first_read(engine, address, size);
        }
        note_read(engine, address, size);
        core_read(core, address, value, size);
    } else if (address - BIT_BAND_BASE < BIT_BAND_SIZE) {
        *value = read_bit(engine, address);
    } else if (!core_read(core, address, value, size)) {
        loaded = fw_faults_bad_access(engine, address, false);
    } else if (address < core->flash_start) {
        note_read_of_vectors(engine, address);
    }
    engine_release_core(engine);
    return loaded;
}

static __attribute__((noinline)) bool store_memory(struct firmware_engine *engine, uint32_t address,
                                                   unsigned size, uint32_t value)
{
    bool stored = true;
    if (core_write(&engine->core, address, &value, size)) {
        note_write(engine, address, size);
    } else if (address - BIT_BAND_BASE < BIT_BAND_SIZE) {
        write_bit(engine, address, value);
    } else if (address >= engine->core.flash_start && address < ARM_FLASH_SIZE) {
        if (fw_faults_first_warning(engine)) {
            board_problem(engine_board(engine), HW_FLASH_WRITE, address, 0,
                          "write to 0x%08X, which is in flash; the store is dropped", address);
        }
    } else {
        stored = fw_faults_bad_access(engine, address, true);
    }
    engine_release_core(engine);
    return stored;
}

bool fw_access_load(struct core *core, uint32_t address, unsigned size, uint32_t *value)
{
    struct firmware_engine *engine = engine_of(core);
    if (!is_allowed(engine, address, false)) {
        return false;
    }
    if (!core_is_register(address)) {
        return load_memory(engine, address, size, value);
    }
    if (address == VTOR) {
        engine->state.vectors_sought_until = core->cycle + VECTOR_LOOKUP_CYCLES;
    }
    return use_bus(engine, address, size, false, value);
}

bool fw_access_store(struct core *core, uint32_t address, unsigned size, uint32_t value)
{
    if (!is_allowed(engine_of(core), address, true)) {
        return false;
    }
    if (!core_is_register(address)) {
        return store_memory(engine_of(core), address, size, value);
    }
    core->fpu_ready &= address < ARM_SYSTEM_BASE; /* it may be CPACR or FPCCR */
    bool stored = use_bus(engine_of(core), address, size, true, &value);
    if (address == MPU_CTRL) {
        fw_access_set_masks(engine_of(core));
    }
    return stored;
}

bool fw_access_unaligned(struct core *core, uint32_t address)
{
    struct firmware_engine *engine = engine_of(core);
    if (core->instruction->needs_aligned ||
        (board_cpu_control(engine->board)->ccr & CCR_TRAP_UNALIGNED)) {
        return fw_faults_report(engine, HW_FAULT, CFSR_UNALIGNED, address,
                                "unaligned access to 0x%08X", address);
    }
    return true;
}
