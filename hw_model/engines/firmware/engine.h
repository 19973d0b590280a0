/* The firmware engine's state, and how its parts call each other.
 *
 * Unicorn executes instructions and calls execute.c before each. Whatever changes the flow from
 * outside (an exception, a fault, sleep, the end) halts Unicorn, and is dealt with in engine.c's
 * loop, where every register may be written. */
#ifndef HW_MODEL_ENGINES_FIRMWARE_ENGINE_H
#define HW_MODEL_ENGINES_FIRMWARE_ENGINE_H

#include "hw_model/armv7m/listing.h"
#include "hw_model/engines/cpu.h"
#include "hw_model/engines/firmware/emulator.h"

#define SRAM_WORDS (ARM_SRAM_SIZE / 4)
#define MAX_CALLS  SRAM_WORDS /* each call but the innermost keeps a word on the stack */
#define MAX_PROBES 4096

enum { CONTROL_UNPRIVILEGED = 1, CONTROL_PSP = 2, CONTROL_FLOAT = 4 };
enum { CCR_RETURN_FROM_NESTED = 1, CCR_TRAP_UNALIGNED = 8, CCR_TRAP_DIVIDE = 16, CCR_ALIGN = 512 };
enum { FRAME_PC = 24, FRAME_XPSR = 28, FRAME_BYTES = 32, FLOAT_FRAME_BYTES = 104 };

/* Causes of faults, as CFSR shows them. */
enum fault_cause {
    CFSR_IACCVIOL = 1 << 0,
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

/* What an instruction needs beyond its cycles, kept in its step's `marks`. */
enum firmware_mark {
    MARK_SEEN = 1 << 0,
    MARK_JUMPS = 1 << 1,
    MARK_WARNED = 1 << 2,
    MARK_ACCESS = 1 << 3, /* its address must be looked at before it executes */
    MARK_PROBE = 1 << 4,
    MARK_CALL = 1 << 5,
    MARK_INDIRECT = 1 << 6,
    MARK_PUSHES = 1 << 7,
    MARK_WRITES_SP = 1 << 8, /* by an amount that only executing it shows */
    MARK_SYSTEM = 1 << 9,
    MARK_LOOP = 1 << 10,
};

/* For each word of SRAM, beside the cpu_watch bits: it is as an exception's entry left it. */
enum { WORD_STACKED = 4 };

enum firmware_halt { RUNNING, HALT_FOR_BOARD, HALT_FOR_FAULT, HALT_FOR_TRAP };

/* A record of the calls in progress, so that neither backtraces nor probes need unwinding. */
struct firmware_call {
    enum { CALLED, PROBED, INTERRUPTED } kind;
    uint32_t value; /* the return address, or the probe's index */
};

struct firmware_calls {
    uint32_t depth;
    struct firmware_call entries[MAX_CALLS];
};

struct firmware_probe {
    uint32_t address, id;
    uint16_t next; /* another on the same function, or 0 */
};

struct firmware_stack {
    uint32_t top, lowest;
    struct firmware_thread *user;
};

struct firmware_thread {
    uint32_t id;
    uint32_t pc;    /* where it will go on, while it is suspended */
    uint32_t frame; /* its SP while it is suspended, else 0 */
    bool by_exception;
    uint32_t deepest_bytes;
    struct firmware_stack stack;
    struct firmware_calls calls;
};

struct firmware_threads {
    struct firmware_thread *current;
    struct firmware_stack *stack;     /* the one that SP is in; null while that is not known */
    struct firmware_stack main_stack; /* for handlers, while threads are on PSP */
    uint32_t saved_down_to; /* how far a handler has filled the suspended thread's stack */
    bool moved;             /* thread mode has loaded SP, and not yet shown why */
    uint32_t moved_from, moved_to;
    bool just_resumed; /* the last jump was an exception's return or a launch */
    uint32_t last_id;
    size_t count, allocated;
    struct firmware_thread *all[SRAM_WORDS + 1]; /* no two have the same top */
    struct firmware_thread *suspended_at[SRAM_WORDS];
};

struct firmware_engine {
    struct cpu cpu; /* first, so that the two convert */
    struct board *board;
    uc_engine *uc;
    uint8_t *sram;
    struct arm_listing listing;

    uint64_t start, cycle; /* the current instruction's first cycle, and the next one's */
    uint64_t limit;        /* no need to look at the board before this cycle */
    struct arm_step *step; /* the current instruction */
    uint32_t next;         /* the address after it */
    bool unfinished;       /* it left something for fw_system_finish() */
    uint32_t sp_before;

    enum firmware_halt halt;
    uint32_t trap; /* Unicorn's number for it */
    struct {
        enum fault_cause cause;
        uint32_t address, pc;
    } fault;

    uint32_t control; /* CONTROL, but for its floating-point bit */
    uint8_t basepri;
    bool faultmask, exclusive, store_denied, event_register;

    unsigned nesting;
    struct {
        unsigned exception;
        uint32_t frame;
    } active[HW_EXCEPTION_COUNT];
    struct arm_step vectoring; /* stands for the jump into a handler */

    uint32_t default_handler;
    uint32_t vectors_end;          /* a pointer below this is a null one with an offset */
    uint64_t vectors_sought_until; /* a cycle shortly after the last read of VTOR */
    uc_context *power_on;
    bool tracing;
    uint8_t words[SRAM_WORDS];

    struct firmware_calls *calls; /* the current thread's, or `handler_calls` */
    struct firmware_calls handler_calls;
    uint16_t probe_count;
    struct firmware_probe probes[MAX_PROBES + 1];
    uint16_t first_probe[ARM_LISTING_STEPS];
    struct firmware_threads threads;
};

static inline uint32_t engine_register(const struct firmware_engine *engine, unsigned number)
{
    return emulator_get(engine->uc, emulator_register(number));
}

/* Where the load or store that is about to execute will begin. */
static inline uint32_t engine_address(const struct firmware_engine *engine,
                                      const struct arm_instruction *instruction)
{
    uint32_t address = instruction->base == ARM_PC ? (instruction->address + 4) & ~3U
                                                   : engine_register(engine, instruction->base);
    if (instruction->index != ARM_NO_REGISTER) {
        address += engine_register(engine, instruction->index) << instruction->index_shift;
    }
    int32_t offset = instruction->offset;
    return address + (uint32_t)offset;
}

static inline uint32_t sram_word_index(uint32_t address)
{
    return (address - ARM_SRAM_BASE) / 4;
}

static inline uint32_t sram_word(const struct firmware_engine *engine, uint32_t address)
{
    uint32_t word;
    memcpy(&word, engine->sram + (address - ARM_SRAM_BASE), sizeof word);
    return word;
}

static inline bool engine_is_code(const struct firmware_engine *engine, uint32_t address)
{
    const struct arm_image *image = engine->listing.image;
    return (address >= engine->vectors_end && address < image->size) ||
           (address >= image->ram_code_start && address < image->ram_code_end);
}

static inline bool engine_is_privileged(const struct firmware_engine *engine)
{
    return engine->nesting > 0 || !(engine->control & CONTROL_UNPRIVILEGED);
}

/* Brings the board up to the current instruction, and has the next one look at it again. */
static inline struct board *engine_board(struct firmware_engine *engine)
{
    engine->board->pc = engine->step->instruction.address;
    if (engine->start > engine->board->cycle) {
        board_advance(engine->board, engine->start);
    }
    engine->limit = 0;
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
    engine->cycle += cycles;
    engine->start = engine->cycle;
    return engine_board(engine);
}

static inline void engine_halt(struct firmware_engine *engine, enum firmware_halt reason)
{
    engine->halt = reason;
    engine->limit = 0;
    uc_emu_stop(engine->uc);
}

/* engine.c */
bool fw_peek(struct cpu *cpu, uint32_t address, void *bytes, size_t size);

/* execute.c */
void fw_execute_instruction(uc_engine *uc, uint64_t address, uint32_t size, void *context);

/* access.c */
bool fw_access_map(struct firmware_engine *engine);
void fw_access_prepare(struct firmware_engine *engine);
bool fw_access_store(uc_engine *uc, uc_mem_type type, uint64_t address, int size, int64_t value,
                     void *context);

/* system.c */
void fw_system_prepare(struct firmware_engine *engine);
void fw_system_prepare_sp_write(struct firmware_engine *engine);
void fw_system_finish(struct firmware_engine *engine);
void fw_system_wait(struct firmware_engine *engine);
void fw_system_sleep(struct firmware_engine *engine);

/* loops.c */
bool fw_loops_can_skip(struct firmware_engine *engine, const struct arm_step *step);
void fw_loops_skip(struct firmware_engine *engine);
bool fw_loops_forever(struct firmware_engine *engine, uint32_t address);

/* exceptions.c. Both return the address at which execution goes on, Thumb bit included. */
uint32_t fw_exceptions_enter(struct firmware_engine *engine, uint32_t return_address);
uint32_t fw_exceptions_return(struct firmware_engine *engine, uint32_t exc_return);
bool fw_exceptions_in_fault(const struct firmware_engine *engine);

/* floats.c. The first two return the cycles that they add to an entry or a return. */
unsigned fw_floats_stack(struct firmware_engine *engine, uint32_t frame);
unsigned fw_floats_unstack(struct firmware_engine *engine, uint32_t frame);
void fw_floats_preserve(struct firmware_engine *engine);

/* faults.c */
void fw_faults_abort(struct firmware_engine *engine, enum fault_cause cause, uint32_t address);
__attribute__((format(printf, 5, 6))) void
fw_faults_report(struct firmware_engine *engine, enum hw_problem problem, enum fault_cause cause,
                 uint32_t address, const char *format, ...);
void fw_faults_bad_access(struct firmware_engine *engine, uint32_t address, bool write);
void fw_faults_bad_jump(struct firmware_engine *engine, uint32_t target);
void fw_faults_raise(struct firmware_engine *engine);

/* calls.c */
void fw_calls_add_probe(struct cpu *cpu, uint32_t address, uint32_t id);
void fw_calls_push(struct firmware_calls *calls, struct firmware_call call);
void fw_calls_enter_probed(struct firmware_engine *engine);
void fw_calls_call(struct firmware_engine *engine);
void fw_calls_cancel(struct firmware_engine *engine);
void fw_calls_jump(struct firmware_engine *engine);
void fw_calls_leave_handler(struct firmware_engine *engine);
bool fw_calls_expects(const struct firmware_calls *calls, uint32_t target);
bool fw_calls_jump_target(const struct firmware_engine *engine,
                          const struct arm_instruction *instruction, uint32_t *target);
size_t fw_calls_backtrace(struct cpu *cpu, uint32_t id, uint32_t *pcs, size_t capacity);

/* threads.c */
bool fw_threads_reset(struct firmware_engine *engine);
void fw_threads_free(struct firmware_threads *threads);
struct firmware_thread *fw_threads_of_stack(const struct firmware_threads *threads, uint32_t id);
void fw_threads_deepen(struct firmware_engine *engine, struct firmware_stack *stack, uint32_t sp);
void fw_threads_sp_loaded(struct firmware_engine *engine, uint32_t from, uint32_t to);
bool fw_threads_launch(struct firmware_engine *engine, uint32_t entry, uint32_t sp);
void fw_threads_settle(struct firmware_engine *engine);
void fw_threads_interrupt(struct firmware_engine *engine, uint32_t pc);
void fw_threads_suspend(struct firmware_engine *engine, uint32_t frame, uint32_t pc);
void fw_threads_note_save(struct firmware_engine *engine, uint32_t address, uint32_t size);
void fw_threads_switch_to(struct firmware_engine *engine, uint32_t frame, uint32_t top);
void fw_threads_resume(struct firmware_engine *engine);

static inline void fw_threads_note_sp(struct firmware_engine *engine, uint32_t sp)
{
    struct firmware_stack *stack = engine->threads.stack;
    if (stack && sp < stack->lowest) {
        fw_threads_deepen(engine, stack, sp);
    }
}

#endif
