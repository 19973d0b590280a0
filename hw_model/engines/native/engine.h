/* The native engine's state, and what its files ask of each other.
 *
 * The program runs ahead of the board, counting cycles off a budget that ends at the board's next
 * deadline. Whenever it enters the engine, the board first catches up. An exception that falls due
 * on the way is taken at its own cycle, and the cycles that the program was ahead are spent after
 * it: nothing that others can see happens between two entries, so the order is not observable. */
#ifndef HW_MODEL_ENGINES_NATIVE_ENGINE_H
#define HW_MODEL_ENGINES_NATIVE_ENGINE_H

#include <signal.h>
#include <ucontext.h>

#include "hw_model/engines/firmware/stopwatch.h"
#include "hw_model/engines/native/abi.h"
#include "hw_model/engines/native/native.h"
#include "hw_model/engines/repeats.h"

#define EXCHANGE ((struct native_exchange *)(uintptr_t)NATIVE_EXCHANGE_BASE)
#define SHADOW   ((uint8_t *)(uintptr_t)NATIVE_SHADOW_BASE)

enum {
    NATIVE_MAX_THREADS = 256,
    NATIVE_STACK_SIZE = (NATIVE_STACKS_END - NATIVE_STACKS_BASE) / NATIVE_MAX_THREADS,
    NATIVE_MAX_PROBES = 1024,
    NATIVE_MAX_WATCHES = 16384,
    NATIVE_MAX_GUARDS = 2048,
    NATIVE_GUARDED = 8, /* in a word's shadow: it lies past the end of an array. A reset keeps it */
    NATIVE_UNREAD =
        16, /* in a word's shadow: no startup code sets it, and nothing has reached it */
    NATIVE_UNLISTED = NATIVE_GUARDED | NATIVE_UNREAD, /* the bits that are not in `watches` */
    NATIVE_MAX_WARNED = 64,
    NATIVE_MAX_DROPPED = 2000, /* stores to flash, each of which costs a signal */
    NATIVE_MAX_USES = 128,
    NATIVE_TRACED = 4,                           /* in a word's shadow, beside the cpu_watch bits */
    NATIVE_LIBRARY_BYTES = ARM_SRAM_SIZE - 1024, /* of SRAM: its variables, without its stack */
    NATIVE_LONGEST_COPY = 4096,                  /* that an interrupt can cut */
    NATIVE_BIT_BAND_END = 0x24000000,
    NATIVE_FIRST_LOOK_CYCLES =
        512, /* from an exception to the first look for a loop that repeats */
};

/* A place in the program: an address within an instruction, and its frame pointer. */
struct native_place {
    uint32_t pc;
    const uintptr_t *frame;
};

struct native_context {
    ucontext_t context;
    void *sp; /* where native_swap() left it; null before it has run */
};

struct native_thread {
    uint32_t id;
    uint32_t *frame; /* the 16 words that the kernel made for it; null for main */
    uint32_t entry, argument, on_return;
    bool started, launched_by_jump;
    int32_t stack_peak, stack_room;
    struct native_place place; /* where it was interrupted */
    struct native_context context;
};

struct native_span {
    uintptr_t address;
    uint32_t size;
};

struct native_program {
    void *handle;
    uintptr_t code_end, data_start, data_end;
    void *initial_data;
    void *earlier_data; /* as it was a pass ago; see repeats.c */
    int (*main)(void);
    void (*const *constructors)(void); /* ends with a null */
    const char *vectors;
    unsigned pointer_size;
    unsigned imports; /* how many routines of the image's C library it calls */
    void (*default_handler)(void);
    struct native_boot boot;
    struct native_span unset[2]; /* .noinit and the heap */
};

/* The compiler announces a store before it makes it, so it takes effect at the next entry. */
struct native_store {
    uintptr_t address;
    uint32_t size; /* 0: none */
    uint32_t pc;
    bool in_parts; /* it is a copy; see copies.c */
};

/* What a copy leaves for the next entry. */
struct native_copy {
    uint32_t cycles_ahead;   /* that it has spent, and the program has yet to count */
    struct native_span lent; /* a source that holds what was gathered from it, if any does */
    uint8_t of_source[NATIVE_LONGEST_COPY];      /* the true contents meanwhile */
    uint8_t of_destination[NATIVE_LONGEST_COPY]; /* the contents before the write */
};

struct native_probe {
    uint32_t address, id;
    uint16_t next; /* the same function's next probe, from 1 */
};

/* What one step of a call's arguments has done to one place. */
struct native_use {
    uint32_t address, size, rank;
    bool changes;
    uint64_t value; /* a hash, from the step's first access */
};

struct native_order {
    bool is_open, is_load;
    uint8_t passes[251]; /* of each run of arguments, by a hash of its address */
    const uintptr_t *frame;
    const struct native_thread *thread;
    unsigned nesting, accesses;
    uintptr_t stack_pointer;
    uint32_t rank; /* of the step in progress, or 0 */
    unsigned count, step_start;
    struct native_use uses[NATIVE_MAX_USES];
};

/* What a pass of a loop starts with, besides memory and the stack. */
struct native_pass_start {
    int64_t fetch_debt;
    uint32_t argument, masks;
};

struct native_repeats {
    bool is_on, has_failed, has_started_again, may_unmask;
    unsigned calls, passes; /* the second counts those in a row that were alike */
    const struct call_record *start;
    uint64_t start_address, start_cycle, pass_cycles;
    struct native_pass_start state;
    uint64_t skipped_cycles;
    struct repeats_backoff *backoff, backoffs[REPEATS_PLACES];
    struct repeats_trial trial;
    uint8_t stack[4096];
};

struct native_engine {
    struct cpu cpu;
    struct board *board;
    struct native_program program;
    const struct arm_image *image;
    struct arm_timing timing;
    struct native_library *library;
    struct native_crash *crash;
    struct native_context host;
    unsigned mapped_stacks;

    bool tracing;
    struct native_repeats repeats; /* no trial lasts over a pause, so a snapshot has none */
    unsigned probe_count, watch_count;
    struct native_probe probes[NATIVE_MAX_PROBES];
    uint32_t watches[NATIVE_MAX_WATCHES];
    unsigned guard_count;
    struct native_guard {
        uint32_t array, end;
    } guards[NATIVE_MAX_GUARDS];

    /* The rest is the state of a run, which a snapshot holds. */
    uint64_t budget_end;              /* the cycle at which the budget is 0 */
    uint64_t look_cycle, look_cycles; /* when repeats.c is to look next, and after how long */
    unsigned unfinished;    /* cycles of the current instruction, which no exception cuts short */
    const uintptr_t *frame; /* of the program, where it entered the engine at board->pc */
    struct native_store store;
    volatile bool runs_program; /* or a host function that it called; see host_calls.c */
    bool exclusive;
    bool has_changed_flash;
    unsigned dropped_stores;

    uint8_t active[HW_EXCEPTION_COUNT]; /* exceptions being handled, outermost first */
    unsigned nesting;
    struct {
        void (*function)(void *, uint32_t);
        void *object;
        uint32_t value;
    } service;

    struct native_thread *running;
    struct native_thread *next; /* chosen by a handler, and entered when that one returns */
    unsigned chooser_nesting;
    unsigned thread_count;
    uint32_t last_thread_id;

    unsigned warned_count;
    uint32_t warned[NATIVE_MAX_WARNED];

    uint64_t apb_free_at; /* see arm_peripheral_wait() */
    uint64_t routine_end; /* the cycle at which the last timed routine returns */
    int32_t routine_stack_bytes;
    char format[256]; /* for the sscanf that is about to be called */

    const char *import; /* the name of the library routine that is running, or null */
    struct native_order order;
    struct native_copy copy;
    struct native_thread threads[NATIVE_MAX_THREADS];
};

/* Instrumented code carries no context, so its entries find the engine here. */
extern struct native_engine *native_engine;

/* pace.c */
void native_pass(struct native_engine *engine, uint64_t cycles);
void native_sleep(struct native_engine *engine);
void native_finish_exceptions(struct native_engine *engine);
void native_deepen_stack(struct native_engine *engine);
_Noreturn void native_leave_threads(struct native_engine *engine); /* in threads.c */
_Noreturn void native_stop(struct native_engine *engine);

void native_catch_up_in_full(struct native_engine *engine); /* in access.c */

static inline struct arm_access native_described(uint32_t description)
{
    return (struct arm_access){.cycles = description >> NATIVE_CYCLES_SHIFT & NATIVE_CYCLES_MAX,
                               .is_single = description & NATIVE_SINGLE,
                               .overlaps_previous = description & NATIVE_OVERLAPS_PREVIOUS,
                               .overlaps_next = description & NATIVE_OVERLAPS_NEXT};
}

/* waits.c, for the LaunchPad. The first lets the cycles pass for which the APB is busy. */
void native_wait_for_peripherals(struct native_engine *engine, uintptr_t address,
                                 uint32_t description);
void native_follow_clock(const struct native_engine *engine); /* with the waits of flash */

/* copies.c. These spend cycles ahead of the count. A write is the store that was announced last. */
bool native_copy_has_parts(const struct native_engine *engine, uintptr_t address, size_t size);
void native_copy_read(struct native_engine *engine, struct native_span source,
                      struct native_span destination);
void native_copy_expect_write(struct native_engine *engine);
uint64_t native_copy_finish(struct native_engine *engine,
                            uint64_t cycles); /* the cycles left to pass */

static inline bool native_is_unsettled(const struct native_engine *engine)
{
    return engine->store.size | engine->copy.cycles_ahead;
}

/* How far time may pass unobserved: to the board's next event, or to the pause. */
static inline uint64_t native_deadline(const struct native_engine *engine)
{
    uint64_t deadline = engine->board->deadline;
    return deadline < engine->cpu.pause_cycle ? deadline : engine->cpu.pause_cycle;
}

static inline uint64_t native_cycles_to_deadline(const struct native_engine *engine)
{
    uint64_t deadline = native_deadline(engine);
    return deadline > engine->board->cycle ? deadline - engine->board->cycle : 0;
}

/* Lets cycles pass that no exception can cut short, such as those of stacking. */
static inline void native_spend_whole(struct native_engine *engine, unsigned cycles)
{
    struct board *board = engine->board;
    if (__builtin_expect(board->cycle + cycles < board->deadline, 1)) {
        board->cycle += cycles;
        return;
    }
    board_advance(board, board->cycle + cycles);
    if (board->stopped) {
        native_leave_threads(engine);
    }
}

/* Most entries find nothing due on the way, and only move the clock. The budget tells: it ends
 * before whatever the engine has to do next. */
static inline void native_catch_up(struct native_engine *engine)
{
    struct board *board = engine->board;
    uint64_t now = engine->budget_end - (uint64_t)EXCHANGE->budget;
    engine->runs_program = false;
    if (__builtin_expect((EXCHANGE->budget | (int64_t)(now - board->cycle)) >= 0, 1)) {
        board->cycle = now;
        engine->unfinished = 0;
    } else {
        native_catch_up_in_full(engine);
    }
}

/* Hands the program a new budget, already spent if the engine has work left or the board has
 * stopped. */
static inline void native_resume(struct native_engine *engine)
{
    const struct board *board = engine->board;
    uint64_t end = native_deadline(engine);
    end = end < engine->look_cycle ? end : engine->look_cycle;
    bool at_once = board->due | native_is_unsettled(engine);
    engine->budget_end = (at_once ? board->cycle : end) - 1;
    EXCHANGE->budget = (int64_t)(engine->budget_end - board->cycle);
    engine->runs_program = true;
}

/* Opens every function that the program calls: notes the caller's place, and catches up. */
#define NATIVE_ARRIVE() native_arrive(__builtin_frame_address(0))

static inline struct native_engine *native_arrive(const uintptr_t *own_frame)
{
    struct native_engine *engine = native_engine;
    engine->frame = (const uintptr_t *)own_frame[0];
    engine->board->pc = (uint32_t)own_frame[1] - 1;
    native_catch_up(engine);
    return engine;
}

/* Keeps a store that has been announced but not made from taking effect in this entry. */
static inline struct native_store native_hold_store(bool before_store)
{
    struct native_store held = {0};
    if (before_store) {
        held = native_engine->store;
        native_engine->store.size = 0;
    }
    return held;
}

static inline void native_release_store(struct native_engine *engine, struct native_store held)
{
    if (held.size) {
        engine->store = held;
        if (held.in_parts) {
            native_copy_expect_write(engine);
        }
        EXCHANGE->budget -= (int64_t)(engine->budget_end - (engine->board->cycle - 1));
        engine->budget_end = engine->board->cycle - 1;
    }
}

static inline void native_emit(struct native_engine *engine, enum hw_event_kind kind, uint32_t id,
                               uint32_t value, uint32_t address)
{
    struct board *board = engine->board;
    if (board->listeners[kind].count) {
        board_emit(
            board,
            &(struct hw_event){
                .kind = kind, .id = id, .value = value, .address = address, .pc = board->pc});
    }
}

static inline void native_note_stack(struct native_engine *engine)
{
    if (__builtin_expect(EXCHANGE->stack_room < 0, 0)) {
        native_deepen_stack(engine);
    }
}

static inline int32_t native_stack_depth(const struct native_engine *engine)
{
    return engine->running->stack_peak - EXCHANGE->stack_room;
}

static inline bool native_is_on_bus(uintptr_t address)
{
    return address - 0x40000000U < 0x04000000U || address - 0xE0000000U < 0x00100000U;
}

static inline uintptr_t native_stack_top(const struct native_engine *engine,
                                         const struct native_thread *thread)
{
    return NATIVE_STACKS_END - (uintptr_t)(thread - engine->threads) * NATIVE_STACK_SIZE;
}

static inline bool native_is_on_own_stack(const struct native_engine *engine, uintptr_t address)
{
    return native_stack_top(engine, engine->running) - address - 1 < NATIVE_STACK_SIZE;
}

static inline bool native_is_code(const struct native_engine *engine, uintptr_t address)
{
    return address >= NATIVE_PROGRAM_BASE && address < engine->program.code_end;
}

/* access.c. Constants are no variables, and cannot race. */
bool native_is_variable(const struct native_engine *engine, uintptr_t address, size_t size);
bool native_is_watched(uintptr_t address, uint32_t size, unsigned bits);
void native_tell_access(struct native_engine *engine, uintptr_t address, uint32_t size,
                        bool writes);
unsigned native_change_field(struct native_engine *engine, uintptr_t address, uint32_t size,
                             bool reads_first); /* returns extra cycles */
unsigned native_unaligned_cycles(uintptr_t address, uint32_t size);
void native_choose_accesses(struct native_engine *engine); /* which of them enter the engine */
void native_access_entry(uintptr_t address, uint32_t description);
void native_access(struct native_engine *engine, uintptr_t address, uint32_t size, bool writes);

/* threads.c and swap.S */
void native_swap(void **from_sp, void *to_sp, const ucontext_t *fresh);
void native_run_threads(struct native_engine *engine);
void native_choose_thread(struct native_engine *engine, uint32_t *frame);
void native_enter_chosen_thread(struct native_engine *engine);
void native_pause_threads(struct native_engine *engine); /* until the next native_run_threads() */

/* snapshot.c */
struct cpu_snapshot *native_save(struct cpu *cpu);
void native_restore(struct cpu *cpu, const struct cpu_snapshot *snapshot);

/* services.c and trap.c */
extern void (*const native_services[NATIVE_SERVICE_COUNT])(void);
void native_offer_services(void);
void native_run_inline(struct native_engine *engine, enum native_inline instruction,
                       enum native_special special);
void native_trap_entry(void);
void native_enter_entry(void);
void native_leave_entry(void);

/* What trap_entry.S saves, and restores. */
struct native_registers {
    uint64_t xmm[16][2];
    uint64_t rdi, rsi, rdx, rcx, r8, r9, rax, r10, r11;
};

/* repeats.c. The third is for each access while `repeats.is_on`. */
void native_repeats_begin(struct native_engine *engine);
void native_repeats_forget(struct native_engine *engine); /* where it has looked in vain */
void native_repeats_end(struct native_engine *engine, bool has_skipped);
void native_repeats_note(struct native_engine *engine, uintptr_t address, uint32_t size,
                         bool writes);

/* Something has happened that no pass of a repeating loop does. */
static inline void native_repeats_disturb(struct native_engine *engine)
{
    if (__builtin_expect(engine->repeats.is_on, 0)) {
        native_repeats_end(engine, false);
    }
}

/* guards.c */
void native_guard_array(struct cpu *cpu, uint32_t address, uint32_t size, uint32_t room,
                        bool is_plain);
void native_check_guards(struct native_engine *engine, uintptr_t address, uint32_t size,
                         bool writes);

/* imports.c. `stacked` are the call's arguments past the registers. Returns its cycles. */
uint32_t native_call_import(struct native_engine *engine, struct native_registers *registers,
                            const uintptr_t *stacked);
uint32_t native_string_on_board(const struct native_engine *engine, uintptr_t address);

/* order.c. The second is for each access while `order.is_open`. */
void native_order_check(struct native_engine *engine, enum native_check check,
                        const struct native_registers *registers, uintptr_t stack_pointer);
void native_order_note(struct native_engine *engine, uintptr_t address, uint32_t size, bool writes);

/* library.c. A `pure` routine depends on R0 to R3 alone, so its lap can be remembered. Only the
 * second and the third count as the program's own call, and only the third keeps its writes. */
struct arm_lap native_try_routine(struct native_engine *engine, uint32_t routine,
                                  const uint32_t args[4], bool pure);
uint32_t native_time_routine(struct native_engine *engine, uint32_t routine, const uint32_t args[4],
                             bool pure);
struct arm_lap native_run_routine(struct native_engine *engine, uint32_t routine,
                                  const uint32_t args[ARM_MOST_ARGUMENTS], bool may_be_pure);
void native_library_reset(struct native_engine *engine);
void native_library_destroy(struct native_library *library);

/* crash.c */
bool native_catch_crashes(struct native_engine *engine);
void native_release_crashes(struct native_engine *engine);
void native_report_crash(struct native_engine *engine);
bool native_first_warning_here(struct native_engine *engine);

/* host_calls.c. A system call that must end the run is not made, and gives false. */
#define NATIVE_TRIED_TO_END "the program tried to end or signal a process of the host"
uintptr_t native_replacement_for(const char *name); /* of a host function, or 0 */
bool native_make_system_call(const siginfo_t *call, greg_t *registers, bool is_programs);
void native_guard_system_calls(void);
void native_release_system_calls(void);

/* memory.c */
bool native_map_memory(const struct arm_image *image, char *why, size_t why_size);
void native_unmap_memory(void);
void native_offer_memory(struct native_engine *engine);
void native_forget_memory(struct native_engine *engine); /* what startup code leaves alone */
void native_note_first_access(struct native_engine *engine, uintptr_t address, uint32_t size,
                              bool writes); /* board_memory.c; at each reset */
void native_copy_flash(const struct arm_image *image, uint32_t from, void *to);
void *native_map_stack(struct native_engine *engine, unsigned index);
bool native_load(struct native_program *program, const char *path, char *why, size_t why_size);
void native_unload(struct native_program *program);
bool native_has_memory(const struct native_engine *engine, uintptr_t address, size_t size);

#endif
