/* Loads and stores that the engine must see: registers, bit-band aliases and watched words.
 *
 * The program makes the access itself, just after it has told the engine. Registers and aliases
 * are plain memory at their real addresses: a value is put there before a load, and fetched from
 * there after a store. */
#include <string.h>

#include "hw_model/armv7m/bus_timing.h"
#include "hw_model/engines/native/engine.h"

static bool is_alias(uintptr_t address)
{
    return address >= NATIVE_PROGRAM_END && address < NATIVE_BIT_BAND_END;
}

static uint8_t *aliased_byte(uintptr_t alias)
{
    return (uint8_t *)(ARM_SRAM_BASE + (alias - NATIVE_PROGRAM_END) / 32);
}

static unsigned aliased_bit(uintptr_t alias)
{
    return alias / 4 % 8;
}

static uint32_t get(uintptr_t address, uint32_t size)
{
    uint32_t value = 0;
    if (size == sizeof value) {
        memcpy(&value, (const void *)address, sizeof value);
    } else {
        memcpy(&value, (const void *)address, size);
    }
    return value;
}

static void put(uintptr_t address, uint32_t size, uint32_t value)
{
    if (size == sizeof value) {
        memcpy((void *)address, &value, sizeof value);
    } else {
        memcpy((void *)address, &value, size);
    }
}

void native_choose_accesses(struct native_engine *engine)
{
    bool wants_all = engine->tracing || engine->order.is_open || engine->repeats.is_on;
    EXCHANGE->shadowed_words = wants_all ? 0 : NATIVE_SHADOW_SIZE;
}

/* One access of the bus. Returns its wait. */
static inline unsigned transfer_one(struct native_engine *engine, uintptr_t address, uint32_t width,
                                    bool writes)
{
    if (engine->repeats.is_on) {
        native_repeats_note(engine, address, width, writes);
    }
    struct bus_result result =
        writes ? board_write(engine->board, (uint32_t)address, width, get(address, width))
               : board_read(engine->board, (uint32_t)address, width);
    if (result.fault) {
        native_stop(engine);
    }
    if (!writes) {
        put(address, width, result.value);
    }
    if (engine->order.is_open) {
        native_order_note(engine, address, width, writes);
    }
    engine->unfinished += result.wait_cycles;
    return result.wait_cycles;
}

/* Splits what is wider than the bus, such as a copy of a block of registers. */
static unsigned transfer_each(struct native_engine *engine, uintptr_t address, uint32_t size,
                              bool writes)
{
    unsigned wait_cycles = 0;
    while (size) {
        uint32_t width = size >= 4 ? 4 : size >= 2 ? 2 : 1;
        wait_cycles += transfer_one(engine, address, width, writes);
        address += width;
        size -= width;
    }
    return wait_cycles;
}

static inline unsigned transfer(struct native_engine *engine, uintptr_t address, uint32_t size,
                                bool writes)
{
    return size == 4 ? transfer_one(engine, address, 4, writes)
                     : transfer_each(engine, address, size, writes);
}

bool native_is_watched(uintptr_t address, uint32_t size, unsigned bits)
{
    for (uintptr_t word = address / 4; word * 4 < address + size; word++) {
        if (SHADOW[word] & bits) {
            return true;
        }
    }
    return false;
}

static void tell_watchers(struct native_engine *engine, uintptr_t address, uint32_t size,
                          enum cpu_watch bit)
{
    for (uintptr_t word = address & ~(uintptr_t)3; word < address + size; word += 4) {
        if (SHADOW[word / 4] & bit) {
            native_emit(engine, bit == CPU_WATCH_READ ? HW_READ : HW_WRITE, 0, get(word, 4),
                        (uint32_t)word);
        }
    }
}

__attribute__((noinline)) static void commit_to_ram(struct native_engine *engine, uintptr_t address,
                                                    uint32_t size)
{
    if (is_alias(address)) {
        uint8_t *byte = aliased_byte(address);
        unsigned bit = aliased_bit(address);
        *byte = (uint8_t)((*byte & ~(1U << bit)) | (get(address, 1) & 1U) << bit);
        tell_watchers(engine, (uintptr_t)byte, 1, CPU_WATCH_WRITE);
    } else {
        tell_watchers(engine, address, size, CPU_WATCH_WRITE);
    }
}

__attribute__((noinline)) static uint64_t commit_in_full(struct native_engine *engine,
                                                         uint64_t cycles)
{
    if (engine->copy.cycles_ahead || engine->store.in_parts) {
        cycles = native_copy_finish(engine, cycles);
    }
    struct native_store store = engine->store;
    struct board *board = engine->board;
    uint32_t pc = board->pc;
    if (!store.size) {
        return cycles;
    }
    engine->store.size = 0;
    board->pc = store.pc;
    if (native_is_on_bus(store.address) && engine->timing.is_launchpad) {
        native_wait_for_peripherals(engine, store.address, NATIVE_WRITES);
        cycles += transfer(engine, store.address, store.size, true);
        native_follow_clock(engine);
    } else if (native_is_on_bus(store.address)) {
        cycles += transfer(engine, store.address, store.size, true);
    } else {
        commit_to_ram(engine, store.address, store.size);
    }
    board->pc = pc;
    return cycles;
}

/* Settles the last access, and returns the cycles still to pass, of which `cycles` were. Nearly
 * always it is the store of a word to a register. */
static inline uint64_t commit(struct native_engine *engine, uint64_t cycles)
{
    if (engine->store.size != 4 || engine->store.address < BOARD_REGISTERS_BASE ||
        engine->copy.cycles_ahead || engine->timing.is_launchpad) {
        return commit_in_full(engine, cycles);
    }
    uint32_t pc = engine->board->pc;
    engine->store.size = 0;
    engine->board->pc = engine->store.pc;
    cycles += transfer_one(engine, engine->store.address, 4, true);
    engine->board->pc = pc;
    return cycles;
}

void native_catch_up_in_full(struct native_engine *engine)
{
    struct board *board = engine->board;
    int64_t ahead = (int64_t)(engine->budget_end - (uint64_t)EXCHANGE->budget - board->cycle);
    uint64_t cycles = ahead > 0 ? (uint64_t)ahead : 0;
    if (native_is_unsettled(engine)) {
        cycles = commit(engine, cycles);
    }
    if (board->cycle + cycles < native_deadline(engine) && !board->due) {
        board->cycle += cycles;
        engine->unfinished = 0;
    } else {
        native_pass(engine, cycles);
    }
    if (board->cycle >= engine->look_cycle) {
        native_repeats_begin(engine);
    }
}

static void expect_store(struct native_engine *engine, uintptr_t address, uint32_t size)
{
    engine->store = (struct native_store){address, size, engine->board->pc, false};
}

bool native_is_variable(const struct native_engine *engine, uintptr_t address, size_t size)
{
    return native_has_memory(engine, address, size) &&
           (address < NATIVE_PROGRAM_BASE || address >= engine->program.data_start);
}

static void trace(struct native_engine *engine, uintptr_t address, uint32_t size, bool writes)
{
    bool is_exact = writes || !engine->import; /* strlen reads past its string */
    if (engine->order.is_open && is_exact) {
        native_order_note(engine, address, size, writes);
    }
    if (is_exact && native_is_watched(address, size, NATIVE_GUARDED)) {
        native_check_guards(engine, address, size, writes);
    }
    if (engine->tracing || native_is_watched(address, size, NATIVE_TRACED)) {
        board_emit(engine->board, &(struct hw_event){.kind = HW_ACCESS,
                                                     .id = size,
                                                     .value = writes,
                                                     .address = (uint32_t)address,
                                                     .pc = engine->board->pc,
                                                     .text = engine->import});
    }
}

void native_tell_access(struct native_engine *engine, uintptr_t address, uint32_t size, bool writes)
{
    native_repeats_disturb(engine);
    trace(engine, address, size, writes);
    tell_watchers(engine, address, size, writes ? CPU_WATCH_WRITE : CPU_WATCH_READ);
}

/* An address with nothing behind it is about to fault. */
static void access_ram(struct native_engine *engine, uintptr_t address, uint32_t size, bool writes)
{
    if (!native_is_variable(engine, address, size)) {
        return;
    }
    if (engine->repeats.is_on) {
        native_repeats_note(engine, address, size, writes);
    }
    if (native_is_watched(address, size, NATIVE_UNREAD)) {
        native_note_first_access(engine, address, size, writes);
    }
    trace(engine, address, size, writes);
    if (!writes) {
        tell_watchers(engine, address, size, CPU_WATCH_READ);
    } else if (native_is_watched(address, size, CPU_WATCH_WRITE)) {
        expect_store(engine, address, size);
    }
}

static _Noreturn void go_wild(struct native_engine *engine, uintptr_t address, bool writes)
{
    board_problem(engine->board, HW_WILD_ACCESS, (uint32_t)address, 0,
                  "%s 0x%08X, where there is no memory", writes ? "write to" : "read of",
                  (unsigned)address);
    native_stop(engine);
}

static void access_alias(struct native_engine *engine, uintptr_t alias, uint32_t size, bool writes)
{
    uint8_t *byte = aliased_byte(alias);
    if (!native_is_variable(engine, (uintptr_t)byte, 1)) {
        go_wild(engine, alias, writes);
    }
    access_ram(engine, (uintptr_t)byte, 1, writes);
    if (writes) {
        expect_store(engine, alias, size);
    } else {
        put(alias, size < 4 ? size : 4, *byte >> aliased_bit(alias) & 1U);
    }
}

/* The bus splits an unaligned word into two or three accesses, and a halfword into two. gcc copies
 * an aggregate word by word up to a limit, beyond which memcpy goes byte by byte. */
unsigned native_unaligned_cycles(uintptr_t address, uint32_t size)
{
    enum { LONGEST_INLINE_COPY = 64 };
    if (address % 4 == 0 || size > LONGEST_INLINE_COPY) {
        return 0;
    }
    return address % 2 ? size / 4 * 2 + size % 4 / 2 : size / 4;
}

__attribute__((noinline)) static unsigned
access_memory(struct native_engine *engine, uintptr_t address, uint32_t size, bool writes)
{
    if (address < NATIVE_PROGRAM_END) {
        access_ram(engine, address, size, writes);
    } else if (is_alias(address)) {
        access_alias(engine, address, size, writes);
    } else if (address <= UINT32_MAX) {
        go_wild(engine, address, writes);
    }
    return native_unaligned_cycles(address, size);
}

/* Returns the cycles that the access adds to its instruction's. */
__attribute__((always_inline)) static inline unsigned
announce(struct native_engine *engine, uintptr_t address, uint32_t size, bool writes)
{
    if (!native_is_on_bus(address)) {
        return access_memory(engine, address, size, writes);
    }
    if (writes) {
        expect_store(engine, address, size);
        return 0;
    }
    return transfer(engine, address, size, false);
}

/* An interrupt in the cycle between the load and the store loses what it writes there. */
unsigned native_change_field(struct native_engine *engine, uintptr_t address, uint32_t size,
                             bool reads_first)
{
    unsigned extra_cycles = reads_first ? announce(engine, address, size, false) : 0;
    if (reads_first && (native_is_on_bus(address) || native_is_variable(engine, address, size))) {
        uint64_t loaded = 0;
        memcpy(&loaded, (const void *)address, size);
        native_pass(engine, 1);
        engine->copy.cycles_ahead++;
        memcpy((void *)address, &loaded, size);
    }
    return extra_cycles + announce(engine, address, size, true);
}

__attribute__((always_inline)) static inline void
begin_access(struct native_engine *engine, uintptr_t address, uint32_t size, bool writes)
{
    unsigned extra_cycles = announce(engine, address, size, writes);
    native_resume(engine);
    EXCHANGE->budget -= extra_cycles;
}

void native_access(struct native_engine *engine, uintptr_t address, uint32_t size, bool writes)
{
    begin_access(engine, address, size, writes);
}

/* No exception cuts short an access of a register. RAM must take the same time whether it is
 * watched or not, and the engine does not see it when it is not. */
__attribute__((always_inline)) static inline void access_as_described(struct native_engine *engine,
                                                                      uintptr_t address,
                                                                      uint32_t size,
                                                                      uint32_t description)
{
    bool writes = description & NATIVE_WRITES;
    if (!native_is_on_bus(address)) {
        begin_access(engine, address, size, writes);
        return;
    }
    struct arm_bus_delay delay =
        arm_bus_delay(native_described(description), (uint32_t)address, writes);
    int more_cycles = (int)delay.extra - (int)delay.lead; /* than the program will count */
    native_spend_whole(engine, delay.lead);
    if (engine->timing.is_launchpad && !writes) {
        native_wait_for_peripherals(engine, address, description);
    }
    begin_access(engine, address, size, writes);
    EXCHANGE->budget -= more_cycles;
    int own_cycles = (int)(description >> NATIVE_CYCLES_SHIFT & NATIVE_CYCLES_MAX);
    engine->unfinished += (unsigned)(own_cycles + more_cycles);
}

__attribute__((noinline)) static void access_in_full(uintptr_t address, uint32_t description,
                                                     const uintptr_t *own_frame)
{
    uint32_t size = description >> NATIVE_SIZE_SHIFT;
    struct native_store held = native_hold_store(description & NATIVE_BEFORE_STORE);
    struct native_engine *engine = native_arrive(own_frame);
    if ((description & (NATIVE_RANGE | NATIVE_WRITES)) == NATIVE_RANGE &&
        native_is_on_bus(address)) {
        size = (uint32_t)(address % 4 + size + 3) & ~3U; /* the board reads a field's whole word */
        address &= ~(uintptr_t)3;
    }
    if (!(description & NATIVE_IN_PARTS) || !native_copy_has_parts(engine, address, size)) {
        access_as_described(engine, address, size, description);
    } else {
        native_repeats_disturb(engine);
        if (description & NATIVE_WRITES) {
            held = (struct native_store){address, size, engine->board->pc, .in_parts = true};
        } else {
            native_copy_read(engine, (struct native_span){address, size},
                             (struct native_span){held.address, held.size});
        }
        native_resume(engine);
        EXCHANGE->budget -= native_unaligned_cycles(address, size);
    }
    if ((description & NATIVE_ALIGNED) && !native_is_on_bus(address)) {
        EXCHANGE->budget += native_unaligned_cycles(address, size);
    }
    native_release_store(engine, held);
}

__attribute__((noinline)) static void access_word(struct native_engine *engine, uintptr_t address,
                                                  uint32_t description)
{
    access_as_described(engine, address, 4, description);
}

/* Nearly every entry is for one word, and has no store to hold back. The compiler makes much
 * shorter work of a store to a register once it knows that it has one. */
void native_access_entry(uintptr_t address, uint32_t description)
{
    enum {
        TIMING = NATIVE_CYCLES_MAX << NATIVE_CYCLES_SHIFT | NATIVE_SINGLE |
                 NATIVE_OVERLAPS_PREVIOUS | NATIVE_OVERLAPS_NEXT,
        WORD = 4 << NATIVE_SIZE_SHIFT,
    };
    if ((description & ~(uint32_t)(TIMING | NATIVE_WRITES)) != WORD) {
        access_in_full(address, description, __builtin_frame_address(0));
        __asm__ volatile(""); /* no tail call: it reads this frame */
        return;
    }
    struct native_engine *engine = NATIVE_ARRIVE();
    if ((description & NATIVE_WRITES) && native_is_on_bus(address)) {
        access_as_described(engine, address, 4, description);
    } else {
        access_word(engine, address, description);
    }
}
