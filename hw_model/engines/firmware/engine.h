/* The firmware engine's state, and how its parts call each other.
 *
 * The core in core/ executes instructions. The engine joins it to the board: its hooks do the
 * accesses that leave plain memory and follow calls and stacks, and between two runs of the core
 * it takes exceptions, raises faults and sleeps. */
#ifndef HW_MODEL_ENGINES_FIRMWARE_ENGINE_H
#define HW_MODEL_ENGINES_FIRMWARE_ENGINE_H

#include "hw_model/engines/cpu.h"
#include "hw_model/engines/firmware/core/core.h"
#include "hw_model/engines/repeats.h"

#define MAX_PROBES   16384
#define MAX_ARRAYS   2048
#define MAX_WARNINGS 1024

enum { CCR_RETURN_FROM_NESTED = 1, CCR_TRAP_UNALIGNED = 8, CCR_TRAP_DIVIDE = 16, CCR_ALIGN = 512 };
enum { FRAME_PC = 24, FRAME_XPSR = 28, FRAME_BYTES = 32, FLOAT_FRAME_BYTES = 104 };

/* Causes of faults, as CFSR shows them. */
enum fault_cause {
    CFSR_IACCVIOL = 1 << 0,
    CFSR_DACCVIOL = 1 << 1 | 1 << 7, /* with MMFAR valid */
    CFSR_IBUSERR = 1 << 8,
    CFSR_PRECISERR = 1 << 9 | 1 << 15, /* with BFAR valid */
    CFSR_UNSTKERR = 1 << 11,
    CFSR_UNDEFINSTR = 1 << 16,
    CFSR_INVSTATE = 1 << 17,
    CFSR_INVPC = 1 << 18,
    CFSR_NOCP = 1 << 19,
    CFSR_UNALIGNED = 1 << 24,
    CFSR_DIVBYZERO = 1 << 25,
    CFSR_NOTHING = 0, /* a breakpoint, which goes straight to HardFault */
};

/* The bits of a word's `watches` in the core. The lowest two are enum cpu_watch. */
enum {
    WORD_WATCHPOINT = 1 << 2,  /* a debugger watches one of its bytes */
    WORD_STACKED = 1 << 3,     /* it is as an exception's entry left it */
    WORD_BELOW_FRAME = 1 << 4, /* a switcher that saves more registers would write it next */
    WORD_TRACED = 1 << 5,
    WORD_UNREAD = 1 << 8, /* since power-on */
    WORD_PROGRAM_STATE = WORD_STACKED | WORD_BELOW_FRAME | WORD_UNREAD,
};

/* Between the return addresses in a struct core_calls stand the marks of an exception's entry, and
 * of each probe, which is twice its index. So neither backtraces nor probes need unwinding. */
enum { CALL_INTERRUPTED = 0 };

struct firmware_probe {
    uint32_t address, id;
    uint16_t next; /* another on the same function, or 0 */
};

struct firmware_stack {
    uint32_t top, lowest;
    struct firmware_thread *user;
};

/* What a thread had when an exception suspended it, and must get back. */
enum { KEPT_REGISTERS = 8, KEPT_FLOATS = 16 };
struct firmware_kept {
    uint32_t r[KEPT_REGISTERS], s[KEPT_FLOATS];
    uint32_t sp;       /* 0 unless it is so suspended */
    uint32_t reported; /* the registers that it has been said to lose */
    bool is_checked, has_floats;
};

struct firmware_thread {
    uint32_t id;
    uint32_t pc;    /* where it will go on, while it is suspended */
    uint32_t frame; /* its SP while it is suspended, else 0 */
    bool by_exception;
    uint32_t deepest_bytes;
    struct firmware_stack stack;
    struct firmware_kept kept;
    struct core_calls calls; /* last, so that a snapshot can leave out what is not in use */
};

struct firmware_threads {
    struct firmware_thread *current;
    struct firmware_stack *stack;     /* the one that SP is in; null while that is not known */
    struct firmware_stack main_stack; /* for handlers, while threads are on PSP */
    uint32_t saved_down_to; /* how far a handler has filled the suspended thread's stack */
    bool moved;             /* thread mode has loaded SP, and not yet shown why */
    uint32_t moved_from, moved_to;
    bool just_resumed;      /* the last jump was an exception's return or a launch */
    uint32_t resumed_frame; /* where that took PC from */
    uint32_t last_id;
    size_t count;
};

/* An exception that is returning. */
struct firmware_return {
    unsigned exception;
    uint32_t code;       /* EXC_RETURN */
    uint32_t frame, top; /* of what it is to unstack; `top` is 0 if that is not in RAM */
    uint32_t xpsr;
    bool other_frame; /* not the one that its entry made */
};

/* With the core and the threads' records, all that a snapshot holds. */
struct firmware_state {
    enum { AWAKE, ASLEEP, ASLEEP_ON_EXIT } sleep;
    struct firmware_return returning; /* which waits, while ASLEEP_ON_EXIT */
    struct arm_instruction vectoring; /* stands for the instruction while an exception is entered */

    struct {
        enum fault_cause cause;
        uint32_t address;
    } fault;

    unsigned nesting;
    struct {
        unsigned exception;
        uint32_t frame;
    } active[HW_EXCEPTION_COUNT];
    struct firmware_threads threads;

    uint64_t apb_free_at;          /* see arm_peripheral_wait() */
    uint64_t vectors_sought_until; /* a cycle shortly after the last read of VTOR */
    unsigned warning_count;
    uint32_t warned_at[MAX_WARNINGS];
};

struct firmware_engine {
    struct cpu cpu; /* first, so that the two convert */
    struct board *board;
    const struct arm_image *image;
    uint32_t default_handler;
    uint32_t known_handlers[HW_EXCEPTION_COUNT]; /* each was found to do more than loop */
    bool is_launchpad;                           /* as in its arm_timing */
    bool tracing;

    /* For repeats.c. They bear only on how fast a run goes. */
    bool executes_repeats;
    struct repeats_backoff backoffs[REPEATS_PLACES];

    bool stepping;
    bool pausing; /* the core is to stop after this instruction, and run() to return */
    struct cpu_hit hit;
    bool has_watchpoints;

    struct core core;
    struct firmware_state state;
    struct core_calls handler_calls;

    /* A record lasts as long as the engine, so a snapshot can point to it. */
    size_t records_allocated;
    struct firmware_thread *records[SRAM_WORDS + 1]; /* no two in use have the same top */
    struct firmware_thread *suspended_at[SRAM_WORDS];

    size_t array_count;
    struct firmware_array {
        uint32_t address, size;
        bool is_plain;
    } arrays[MAX_ARRAYS];

    uint16_t probe_count;
    struct firmware_probe probes[MAX_PROBES + 1];
    uint16_t first_probe[CORE_HALFWORDS];
    bool breakpoints[CORE_HALFWORDS];
    uint8_t watchpoints[ARM_SRAM_SIZE]; /* enum cpu_watch bits */
    uint8_t own_flash[ARM_FLASH_SIZE];  /* in use once the program has changed its flash */
};

static inline struct firmware_engine *engine_of(struct core *core)
{
    return (struct firmware_engine *)((char *)core - offsetof(struct firmware_engine, core));
}

static inline uint32_t sram_word(const struct firmware_engine *engine, uint32_t address)
{
    uint32_t word;
    memcpy(&word, engine->core.own_sram + (address - ARM_SRAM_BASE), sizeof word);
    return word;
}

static inline uint32_t *engine_watches(struct firmware_engine *engine, uint32_t address)
{
    return &engine->core.watches[sram_word_index(address)];
}

/* Brings the board up to the start of the current instruction. */
static inline struct board *engine_board(struct firmware_engine *engine)
{
    engine->board->pc = engine->core.instruction->address;
    if (engine->core.start > engine->board->cycle) {
        board_advance(engine->board, engine->core.start);
    }
    return engine->board;
}

static inline void engine_emit(struct firmware_engine *engine, struct hw_event *event)
{
    struct board *board = engine_board(engine);
    event->pc = event->pc ? event->pc : board->pc;
    if (!board->stopped) {
        board_emit(board, event);
    }
}

/* Ends the current instruction, and lets `cycles` more pass. */
static inline struct board *engine_spend(struct firmware_engine *engine, unsigned cycles)
{
    engine->core.cycle += cycles;
    engine->core.start = engine->core.cycle;
    return engine_board(engine);
}

/* Tells the core how far it may run on by itself. Every hook ends with this, since whatever it did
 * may have moved the board's deadline. */
static inline void engine_release_core(struct firmware_engine *engine)
{
    const struct board *board = engine->board;
    uint64_t pause = engine->cpu.pause_cycle;
    uint64_t limit = board->deadline < pause ? board->deadline : pause;
    engine->core.limit = (board->due | board->stopped | engine->pausing) ? 0 : limit;
}

static inline bool engine_is_undisturbed(const struct firmware_engine *engine)
{
    return engine->core.cycle < engine->core.limit;
}

/* Does what engine_release_core() does, after anything that may have changed the thread or its
 * stack. */
static inline void engine_release_thread(struct firmware_engine *engine)
{
    const struct firmware_threads *threads = &engine->state.threads;
    engine->core.stack_floor = threads->stack ? threads->stack->lowest : 0;
    engine->core.reports_jumps = threads->moved;
    engine_release_core(engine);
}

/* engine.c */
bool fw_execute(struct firmware_engine *engine, uint64_t cycles);
void fw_step(struct firmware_engine *engine);

/* repeats.c: takes over once the core has run this long undisturbed. It executes until something
 * else happens, and skips what it can of that. */
#define FIRST_LOOK_CYCLES 128
void fw_repeats_go_on(struct firmware_engine *engine);

/* access.c */
bool fw_access_load(struct core *core, uint32_t address, unsigned size, uint32_t *value);
bool fw_access_store(struct core *core, uint32_t address, unsigned size, uint32_t value);
bool fw_access_unaligned(struct core *core, uint32_t address);
void fw_access_set_masks(struct firmware_engine *engine);
void fw_access_follow_clock(struct firmware_engine *engine); /* with the waits of flash */

/* memory.c */
void fw_memory_power_on(struct firmware_engine *engine);
void fw_memory_restart(struct firmware_engine *engine);
void fw_memory_note_first_read(struct firmware_engine *engine, uint32_t address, unsigned size);

/* system.c */
void fw_system_mask_written(struct core *core, enum arm_special mask);
bool fw_system_divides_by_zero(struct core *core);
void fw_system_call_supervisor(struct firmware_engine *engine);
bool fw_system_fall_asleep(struct firmware_engine *engine);
bool fw_system_sleep(struct firmware_engine *engine);

/* exceptions.c */
void fw_exceptions_enter(struct firmware_engine *engine);
void fw_exceptions_return(struct firmware_engine *engine);
void fw_exceptions_wake_on_exit(struct firmware_engine *engine);
bool fw_exceptions_in_fault(const struct firmware_engine *engine);

/* floats.c. The first two return the cycles that they add to an entry or a return. */
unsigned fw_floats_stack(struct firmware_engine *engine, uint32_t frame);
unsigned fw_floats_unstack(struct firmware_engine *engine, uint32_t frame);
bool fw_floats_use(struct core *core);

/* faults.c. The first three are false, for a hook to return; fw_faults_raise() must follow them. */
bool fw_faults_abort(struct firmware_engine *engine, enum fault_cause cause, uint32_t address);
__attribute__((format(printf, 5, 6))) bool
fw_faults_report(struct firmware_engine *engine, enum hw_problem problem, enum fault_cause cause,
                 uint32_t address, const char *format, ...);
bool fw_faults_bad_access(struct firmware_engine *engine, uint32_t address, bool write);
void fw_faults_bad_jump(struct firmware_engine *engine);
void fw_faults_bad_return(struct firmware_engine *engine, const struct firmware_return *returning,
                          const char *reason);
void fw_faults_bad_instruction(struct firmware_engine *engine);
void fw_faults_raise(struct firmware_engine *engine);
bool fw_faults_first_warning(struct firmware_engine *engine); /* of the current instruction? */

/* checks.c */
void fw_checks_suspend(struct firmware_engine *engine, struct firmware_kept *kept);
void fw_checks_resume(struct firmware_engine *engine, struct firmware_kept *kept);
void fw_checks_guard_array(struct cpu *cpu, uint32_t address, uint32_t size, uint32_t room,
                           bool is_plain);
uint32_t fw_checks_array_size(struct core *core, uint32_t address, bool *is_plain);
void fw_checks_leaves_array(struct core *core, uint32_t array, uint32_t address);

/* calls.c */
void fw_calls_add_probe(struct cpu *cpu, uint32_t address, uint32_t id);
void fw_calls_forget_probes(struct firmware_engine *engine);
void fw_calls_push(struct core_calls *calls, uint32_t entry);
void fw_calls_enter_probed(struct firmware_engine *engine);
void fw_calls_jump(struct core *core, uint32_t target);
void fw_calls_cancel(struct firmware_engine *engine);
void fw_calls_leave_handler(struct firmware_engine *engine);
bool fw_calls_expects(const struct core_calls *calls, uint32_t target);
size_t fw_calls_backtrace(struct cpu *cpu, uint32_t id, uint32_t *pcs, size_t capacity);

/* threads.c */
bool fw_threads_reset(struct firmware_engine *engine);
struct firmware_thread *fw_threads_with_id(const struct firmware_engine *engine, uint32_t id);
void fw_threads_stack_grows(struct core *core, uint32_t sp);
void fw_threads_stack_moved(struct core *core, uint32_t from);
void fw_threads_note_sp(struct firmware_engine *engine, uint32_t sp);
bool fw_threads_launch(struct firmware_engine *engine, uint32_t entry, uint32_t sp);
void fw_threads_settle(struct firmware_engine *engine);
void fw_threads_interrupt(struct firmware_engine *engine, uint32_t pc);
void fw_threads_suspend(struct firmware_engine *engine, uint32_t frame, uint32_t pc);
void fw_threads_note_save(struct firmware_engine *engine, uint32_t address, uint32_t size);
void fw_threads_switch_to(struct firmware_engine *engine, uint32_t frame, uint32_t top);
void fw_threads_resume(struct firmware_engine *engine);

/* snapshot.c */
struct cpu_snapshot *fw_snapshot_save(struct cpu *cpu);
void fw_snapshot_restore(struct cpu *cpu, const struct cpu_snapshot *snapshot);

/* debug.c */
extern const struct cpu_debug fw_debug;
void fw_debug_check_access(struct firmware_engine *engine, uint32_t address, uint32_t size,
                           enum cpu_watch access);

static inline void fw_debug_note_access(struct firmware_engine *engine, uint32_t address,
                                        uint32_t size, enum cpu_watch access)
{
    if (engine->has_watchpoints) {
        fw_debug_check_access(engine, address, size, access);
    }
}

#endif
