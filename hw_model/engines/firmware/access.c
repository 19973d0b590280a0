/* Loads and stores: the bus, the bit-band, watches, and the accesses that fault.
 *
 * Unicorn reports a store to SRAM as it happens. It serves a load by itself, so the address of a
 * load is worked out beforehand, from the instruction's registers. */
#include "hw_model/engines/firmware/engine.h"

#define BIT_BAND_BASE 0x22000000U
#define BIT_BAND_SIZE (ARM_SRAM_SIZE * 32)
#define ITM_END       0xE0001000U /* unprivileged code may use the trace unit */
#define STIR          0xE000EF00U
#define VTOR          0xE000ED08U
#define CCR_USER_STIR 2U
#define FRAME_POINTER 7

#define VECTOR_LOOKUP_CYCLES 100 /* from a read of VTOR to the use of what it gave */

/* Code reaches its own locals through SP, or through R7 when it is not optimised. */
static bool is_local(const struct firmware_engine *engine, uint32_t address)
{
    const struct firmware_stack *stack = engine->threads.stack;
    unsigned base = engine->step->instruction.base;
    return base == ARM_SP ||
           (base == FRAME_POINTER && stack && address >= stack->lowest && address < stack->top);
}

static void trace(struct firmware_engine *engine, uint32_t address, uint32_t size, bool write)
{
    if (engine->tracing && !is_local(engine, address)) {
        engine_emit(engine, &(struct hw_event){
                                .kind = HW_ACCESS, .id = size, .value = write, .address = address});
    }
}

static void note_read(struct firmware_engine *engine, uint32_t address, uint32_t size)
{
    trace(engine, address, size, false);
    for (uint32_t word = address & ~3U; word < address + size; word += 4) {
        if (engine->words[sram_word_index(word)] & CPU_WATCH_READ) {
            engine_emit(engine, &(struct hw_event){.kind = HW_READ, .address = word});
        }
    }
}

static void note_write(struct firmware_engine *engine, uint32_t address, uint32_t size)
{
    trace(engine, address, size, true);
    for (uint32_t word = address & ~3U; word < address + size; word += 4) {
        uint8_t *flags = &engine->words[sram_word_index(word)];
        *flags &= (uint8_t)~WORD_STACKED;
        if (*flags & CPU_WATCH_WRITE) {
            engine_emit(engine, &(struct hw_event){.kind = HW_WRITE,
                                                   .address = word,
                                                   .value = sram_word(engine, word)});
        }
    }
}

/* The bus splits an unaligned access into two or three. False if it faults instead. */
static bool allow_unaligned(struct firmware_engine *engine, uint32_t address)
{
    const struct arm_instruction *instruction = &engine->step->instruction;
    if (instruction->needs_aligned ||
        (board_cpu_control(engine->board)->ccr & CCR_TRAP_UNALIGNED)) {
        fw_faults_report(engine, HW_FAULT, CFSR_UNALIGNED, address, "unaligned access to 0x%08X",
                         address);
        return false;
    }
    engine->cycle += instruction->width == 4 && (address & 1) ? 2 : 1;
    return true;
}

/* Kernels and driver libraries do read the vector table at 0, once VTOR has said where it is. */
static void note_read_of_vectors(struct firmware_engine *engine, uint32_t address)
{
    engine->step->marks |= MARK_WARNED;
    if (engine->cycle >= engine->vectors_sought_until) {
        board_problem(engine_board(engine), HW_NULL_READ, address, 0,
                      "read through a null pointer, at address 0x%X", address);
    }
}

static __attribute__((noinline)) void prepare_in_full(struct firmware_engine *engine,
                                                      uint32_t address)
{
    const struct arm_instruction *instruction = &engine->step->instruction;
    uint32_t size = (uint32_t)instruction->width * instruction->count;
    if ((address & (instruction->width - 1U)) && !allow_unaligned(engine, address)) {
        return;
    }
    if (instruction->kind == ARM_STORE) {
        fw_threads_note_save(engine, address, size);
    } else if (arm_in_sram(address, size)) {
        note_read(engine, address, size);
    } else if (address < engine->vectors_end && !(engine->step->marks & MARK_WARNED)) {
        note_read_of_vectors(engine, address);
    }
}

void fw_access_prepare(struct firmware_engine *engine)
{
    const struct arm_instruction *instruction = &engine->step->instruction;
    uint32_t address = engine_address(engine, instruction);
    bool simple = instruction->count == 1 && !(address & (instruction->width - 1U));
    bool quiet = address - ARM_SRAM_BASE < ARM_SRAM_SIZE
                     ? !engine->words[sram_word_index(address)] && !engine->tracing
                     : address >= engine->vectors_end;
    if (!simple || !quiet) {
        prepare_in_full(engine, address);
    }
}

bool fw_access_store(uc_engine *uc, uc_mem_type type, uint64_t wide_address, int wide_size,
                     int64_t value, void *context)
{
    (void)uc, (void)type;
    struct firmware_engine *engine = context;
    uint32_t address = (uint32_t)wide_address;
    uint32_t size = (uint32_t)wide_size;
    uint32_t width = engine->step->instruction.width;

    /* Unicorn goes on to repeat an unaligned store byte by byte. */
    if (engine->halt != RUNNING || engine->store_denied || size < width) {
        return true;
    }
    if (!arm_in_sram(address, size)) {
        fw_faults_bad_access(engine, address, true);
        return true;
    }
    bool aligned = !(address & (width - 1));
    if (!aligned && !allow_unaligned(engine, address)) {
        return true;
    }
    emulator_store(engine->sram, address, size, (uint64_t)value);
    if (engine->words[sram_word_index(address)] || engine->tracing || !aligned || size > 4) {
        note_write(engine, address, size);
    }
    return true;
}

static bool on_unmapped(uc_engine *uc, uc_mem_type type, uint64_t address, int size, int64_t value,
                        void *context)
{
    (void)uc, (void)size, (void)value;
    struct firmware_engine *engine = context;
    if (engine->halt == RUNNING) {
        fw_faults_bad_access(engine, (uint32_t)address, type == UC_MEM_WRITE_UNMAPPED);
    }
    return false;
}

static uint64_t read_bit(uc_engine *uc, uint64_t offset, unsigned size, void *context)
{
    (void)uc, (void)size;
    struct firmware_engine *engine = context;
    note_read(engine, ARM_SRAM_BASE + (uint32_t)offset / 32, 1);
    return engine->sram[offset / 32] >> (offset / 4 % 8) & 1U;
}

static void write_bit(uc_engine *uc, uint64_t offset, unsigned size, uint64_t value, void *context)
{
    (void)uc, (void)size;
    struct firmware_engine *engine = context;
    if (engine->halt == RUNNING) {
        uint8_t *byte = &engine->sram[offset / 32];
        unsigned bit = 1U << (offset / 4 % 8);
        *byte = (uint8_t)(value & 1 ? *byte | bit : *byte & ~bit);
        note_write(engine, ARM_SRAM_BASE + (uint32_t)offset / 32, 1);
    }
}

static bool is_open_to_all(struct firmware_engine *engine, uint32_t address)
{
    return address < ITM_END ||
           (address == STIR && (board_cpu_control(engine->board)->ccr & CCR_USER_STIR));
}

static uint32_t use_bus(struct firmware_engine *engine, uint32_t address, unsigned size, bool write,
                        uint32_t value)
{
    struct board *board = engine_board(engine);
    if (engine->halt != RUNNING || board->stopped) {
        return 0;
    }
    if (!engine_is_privileged(engine) && !is_open_to_all(engine, address)) {
        fw_faults_report(engine, HW_FAULT, CFSR_PRECISERR, address,
                         "access to the system register at 0x%08X by an unprivileged thread",
                         address);
        return 0;
    }
    struct bus_result result =
        write ? board_write(board, address, size, value) : board_read(board, address, size);
    engine->cycle += result.wait_cycles;
    if (result.fault) {
        fw_faults_abort(engine, CFSR_PRECISERR, address);
    }
    return result.value;
}

static uint64_t read_peripheral(uc_engine *uc, uint64_t offset, unsigned size, void *engine)
{
    (void)uc;
    return use_bus(engine, ARM_PERIPHERAL_BASE + (uint32_t)offset, size, false, 0);
}

static void write_peripheral(uc_engine *uc, uint64_t offset, unsigned size, uint64_t value,
                             void *engine)
{
    (void)uc;
    use_bus(engine, ARM_PERIPHERAL_BASE + (uint32_t)offset, size, true, (uint32_t)value);
}

static uint64_t read_system(uc_engine *uc, uint64_t offset, unsigned size, void *context)
{
    (void)uc;
    struct firmware_engine *engine = context;
    if (ARM_SYSTEM_BASE + offset == VTOR) {
        engine->vectors_sought_until = engine->cycle + VECTOR_LOOKUP_CYCLES;
    }
    return use_bus(engine, ARM_SYSTEM_BASE + (uint32_t)offset, size, false, 0);
}

static void write_system(uc_engine *uc, uint64_t offset, unsigned size, uint64_t value,
                         void *engine)
{
    (void)uc;
    use_bus(engine, ARM_SYSTEM_BASE + (uint32_t)offset, size, true, (uint32_t)value);
}

bool fw_access_map(struct firmware_engine *engine)
{
    uc_engine *uc = engine->uc;
    uc_hook hook;
    return !uc_mmio_map(uc, BIT_BAND_BASE, BIT_BAND_SIZE, read_bit, engine, write_bit, engine) &&
           !uc_mmio_map(uc, ARM_PERIPHERAL_BASE, ARM_PERIPHERAL_SIZE, read_peripheral, engine,
                        write_peripheral, engine) &&
           !uc_mmio_map(uc, ARM_SYSTEM_BASE, ARM_SYSTEM_SIZE, read_system, engine, write_system,
                        engine) &&
           !uc_hook_add(uc, &hook, UC_HOOK_MEM_READ_UNMAPPED | UC_HOOK_MEM_WRITE_UNMAPPED,
                        on_unmapped, engine, 1, 0);
}
