/* Which exception runs when: ARMv7-M's rules of priority, masking and nesting.
 *
 * A smaller number is more urgent. Among pending exceptions the whole priority decides, and then
 * the exception's number; preemption looks only at the group, the priority less its low bits. */
#include "hw_model/armv7m/exceptions.h"

#include "hw_model/core/parts.h"

#define THREAD_PRIORITY 256 /* less urgent than any exception */
#define CFSR_MMARVALID  (1U << 7)
#define CFSR_BFARVALID  (1U << 15)
#define HFSR_FORCED     (1U << 30)
#define CCR_STKALIGN    (1U << 9)
#define FPCCR_RESET     0xC0000000U
#define VTOR_BITS       0xFFFFFF80U

/* A store is buffered, and the line that it lowers falls a few cycles later. This is the time of a
 * store and of a return that pops a register or two. */
#define ACKNOWLEDGE_CYCLES 7

static void include(struct exception_set *set, unsigned exception, bool member)
{
    uint64_t bit = 1ULL << (exception % 64);
    uint64_t *word = &set->words[exception / 64];
    *word = member ? *word | bit : *word & ~bit;
}

static int group_of(const struct exceptions *state, int priority)
{
    return priority < 0 ? priority : priority & ~state->subpriority_bits;
}

static bool preempts(const struct board *board, int group)
{
    return group < board->exceptions->ceiling && (!board->primask || group < 0);
}

static void find_due(struct board *board)
{
    const struct exceptions *state = board->exceptions;
    board->due = preempts(board, state->best_group) ? state->best : 0;
}

static inline void find_best(struct exceptions *state)
{
    unsigned best = 0;
    int priority = THREAD_PRIORITY;
#pragma GCC unroll 3
    for (unsigned word = 0; word < 3; word++) {
        uint64_t ready = state->pending.words[word] & state->enabled.words[word];
        while (ready) {
            unsigned exception = 64 * word + parts_take_lowest(&ready);
            if (state->priority[exception] < priority) {
                priority = state->priority[exception];
                best = exception;
            }
        }
    }
    state->best = best;
    state->best_group = group_of(state, priority);
}

static inline void find_ceiling(struct board *board)
{
    struct exceptions *state = board->exceptions;
    int ceiling = board->faultmask ? -1 : board->basepri ? board->basepri : THREAD_PRIORITY;
    for (unsigned i = 0; i < state->depth; i++) {
        int priority = state->priority[state->nest[i]];
        ceiling = priority < ceiling ? priority : ceiling;
    }
    state->ceiling = group_of(state, ceiling);
}

static void reconsider(struct board *board)
{
    find_best(board->exceptions);
    find_ceiling(board);
    find_due(board);
}

void exceptions_reset(struct peripheral *scb, struct exceptions *state)
{
    struct board *board = scb->board;
    board->exceptions = state;
    state->scb = scb;
    state->aligned_vectors = HW_EXCEPTION_COUNT;
    for (struct peripheral *at = board->parts->peripherals; at; at = at->next) {
        for (unsigned line = 0; at->block && line < chip_interrupt_count(at->block); line++) {
            state->sources[at->block->interrupts[line].exception] = at;
        }
    }
    state->priority[HW_RESET] = -3;
    state->priority[HW_NMI] = -2;
    state->priority[HW_HARD_FAULT] = -1;
    state->enabled.words[0] =
        1U << HW_NMI | 1U << HW_HARD_FAULT | 1U << HW_SVCALL | 1U << HW_PENDSV | 1U << HW_SYSTICK;
    state->control = (struct board_cpu_control){.ccr = CCR_STKALIGN, .fpccr = FPCCR_RESET};
    exceptions_set_prigroup(board, 0);
}

void exceptions_request_reset(struct board *board)
{
    if (!board->cpu.restarts) {
        board_need_firmware_engine(
            board, false, "the chip resets, and the native engine cannot go on from there");
        return;
    }
    include(&board->exceptions->enabled, HW_RESET, true);
    include(&board->exceptions->pending, HW_RESET, true);
    reconsider(board);
}

void exceptions_set_vtor(struct board *board, uint32_t vtor)
{
    struct exceptions *state = board->exceptions;
    uint32_t base = vtor & VTOR_BITS;
    state->control.vtor = base;
    state->aligned_vectors = base ? (base & -base) / 4 : HW_EXCEPTION_COUNT;
    peripheral_mark(state->scb, &state->vtor_place);
    if (base != vtor) {
        peripheral_misuse(state->scb,
                          "VTOR has no low 7 bits, so 0x%08X became 0x%08X; align the table to "
                          "1024 bytes",
                          vtor, base);
    }
}

void exceptions_pend(struct board *board, unsigned exception, enum hw_pend_cause cause)
{
    struct exceptions *state = board->exceptions;
    if (exception_in(&state->pending, exception)) {
        return;
    }
    if (exception == state->held && cause != HW_BY_SOFTWARE && board->cycle >= state->held_from) {
        state->has_withheld = true;
        return;
    }
    include(&state->pending, exception, true);
    include(&state->pulsed, exception, false);
    if (state->best) {
        find_best(state);
    } else if (exception_in(&state->enabled, exception)) {
        state->best = exception;
        state->best_group = group_of(state, state->priority[exception]);
    }
    find_due(board);
    board_emit_simple(board, HW_PEND, exception, cause);
}

void exceptions_pulse(struct board *board, unsigned exception)
{
    struct exceptions *state = board->exceptions;
    if (exception_in(&state->pending, exception) && exception_in(&state->pulsed, exception)) {
        board_emit_simple(board, HW_OVERRUN, exception, 0);
    }
    exceptions_pend(board, exception, HW_BY_HARDWARE);
    include(&state->pulsed, exception, true);
}

void exceptions_unpend(struct board *board, unsigned exception)
{
    struct exceptions *state = board->exceptions;
    if (!exception_in(&state->lines, exception) || exception_in(&state->active, exception)) {
        include(&state->pending, exception, false);
        reconsider(board);
    }
}

void exceptions_enable(struct board *board, unsigned exception, bool enabled)
{
    include(&board->exceptions->enabled, exception, enabled);
    if (enabled) {
        include(&board->exceptions->were_enabled, exception, true);
    }
    reconsider(board);
}

/* Portable code fills the bits that a chip may lack with ones, or writes the lowest priority. */
static void check_priority(struct board *board, unsigned exception, uint32_t byte)
{
    uint32_t dropped = byte & ~EXCEPTION_PRIORITY_BITS;
    struct peripheral *scb = board->exceptions->scb;
    if (!dropped || dropped == 0x1F || byte >= EXCEPTION_PRIORITY_BITS ||
        !board_is_news(board, scb, board->exceptions->priority, exception)) {
        return;
    }
    if (exception >= HW_IRQ0 && !board->exceptions->sources[exception]) {
        board_problem(board, HW_MISUSE, 0, 0,
                      "NVIC: a priority has spilt into the byte of %s, which the chip does not "
                      "have; use 0 to 7, in bits 7 to 5 of the interrupt's own byte",
                      board_exception_name(exception));
        return;
    }
    uint32_t meant = byte % 16 ? byte : byte / 16;
    board_problem(board, HW_MISUSE, 0, 0,
                  "%s: %s's priority %u became %u; use bits 7 to 5, as in %u << 5",
                  exception >= HW_IRQ0 ? "NVIC" : "SCB", board_exception_name(exception), meant,
                  byte >> 5, meant < 8 ? meant : 7);
}

void exceptions_set_priority(struct board *board, unsigned exception, uint32_t priority)
{
    check_priority(board, exception, priority & 0xFF);
    board->exceptions->priority[exception] = (int16_t)(priority & EXCEPTION_PRIORITY_BITS);
    reconsider(board);
}

void exceptions_set_prigroup(struct board *board, unsigned prigroup)
{
    board->exceptions->subpriority_bits = (2 << prigroup) - 1;
    reconsider(board);
}

void peripheral_interrupt(struct peripheral *self, unsigned line, bool high)
{
    struct exceptions *state = self->board->exceptions;
    unsigned exception = self->block->interrupts[line].exception;
    if (high != exception_in(&state->lines, exception)) {
        include(&state->lines, exception, high);
        if (high) {
            exceptions_pend(self->board, exception, HW_BY_HARDWARE);
        }
    }
}

/* A handler that looks at the flags first does nothing when it is entered again. */
void peripheral_acknowledge(struct peripheral *self, uint32_t offset, uint32_t value,
                            uint32_t flags)
{
    peripheral_check_clearing(self, offset, value, flags);
    struct exceptions *state = self->board->exceptions;
    unsigned exception = board_active_exception(self->board);
    const struct peripheral *source = state->sources[exception];
    bool is_own =
        source && source->block->interrupts->exception == self->block->interrupts->exception;
    if (is_own && exception_in(&state->lines, exception) && !self->flags_were_read) {
        state->acknowledged.source = self;
        state->acknowledged.exception = exception;
        state->acknowledged.cycle = self->board->cycle;
        state->acknowledged.pc = self->board->pc;
    }
}

__attribute__((noinline)) static void check_acknowledgement(struct board *board, unsigned exception)
{
    struct exceptions *state = board->exceptions;
    state->acknowledged.exception = 0;
    if (board->cycle - state->acknowledged.cycle <= ACKNOWLEDGE_CYCLES &&
        !exception_in(&state->lines, exception)) {
        peripheral_suspect(state->acknowledged.source,
                           (struct hw_suspicion){HW_IF_LAST, .pc = state->acknowledged.pc},
                           "the handler clears its flag with its last store, so on a board it "
                           "can be entered a second time; clear the flag first");
    }
}

__attribute__((cold)) static void warn_of_alignment(struct exceptions *state, unsigned exception)
{
    peripheral_misuse_from(state->scb, &state->vtor_place,
                           "the vector of %s lies beyond the %u bytes to which the table at 0x%08X "
                           "is aligned, so a board may fetch another; align it to 1024 bytes",
                           board_exception_name(exception), 4 * state->aligned_vectors,
                           state->control.vtor);
}

void board_enter(struct board *board, unsigned exception, unsigned entry_cycles)
{
    struct exceptions *state = board->exceptions;
    if (exception >= state->aligned_vectors) {
        warn_of_alignment(state, exception);
    }
    if (exception >= HW_IRQ0 && state->sources[exception]) {
        state->sources[exception]->flags_were_read = false;
    }
    include(&state->pending, exception, false);
    if (!exception_in(&state->active, exception)) {
        include(&state->active, exception, true);
        state->nest[state->depth++] = (uint8_t)exception;
    }
    find_best(state);
    int group = group_of(state, state->priority[exception]);
    state->ceiling = group < state->ceiling ? group : state->ceiling;
    find_due(board);
    board_emit_simple(board, HW_ENTER, exception, entry_cycles);
}

/* A program that forges its stacked xPSR can return from a handler that is not the innermost. */
static void remove_from_nest(struct exceptions *state, unsigned exception)
{
    unsigned kept = 0;
    for (unsigned i = 0; i < state->depth; i++) {
        if (state->nest[i] != exception) {
            state->nest[kept++] = state->nest[i];
        }
    }
    state->depth = kept;
}

void board_deactivate(struct board *board, unsigned exception)
{
    struct exceptions *state = board->exceptions;
    if (state->acknowledged.exception == exception) {
        check_acknowledgement(board, exception);
    }
    include(&state->active, exception, false);
    remove_from_nest(state, exception);
    if (board->faultmask && exception != HW_NMI) {
        board_set_faultmask(board, false);
    }
    find_ceiling(board);
    find_due(board);
    if (exception_in(&state->lines, exception)) {
        exceptions_pend(board, exception, HW_BY_HELD_LINE);
    }
}

void board_set_primask(struct board *board, bool masked)
{
    if (masked != board->primask) {
        board->primask = masked;
        find_due(board);
        if (!board->faultmask) {
            board_emit_simple(board, HW_MASK, 0, masked);
        }
    }
}

void board_set_faultmask(struct board *board, bool masked)
{
    /* NMI and HardFault handlers cannot set it. */
    if (masked == board->faultmask || (masked && board->exceptions->ceiling < 0)) {
        return;
    }
    board->faultmask = masked;
    reconsider(board);
    if (!board->primask) {
        board_emit_simple(board, HW_MASK, 0, masked);
    }
}

void board_set_basepri(struct board *board, uint8_t basepri)
{
    board->basepri = basepri & EXCEPTION_PRIORITY_BITS;
    if (basepri && !board->basepri) {
        peripheral_misuse(board->exceptions->scb,
                          "BASEPRI %u became 0, which masks nothing; use bits 7 to 5", basepri);
    }
    find_ceiling(board);
    find_due(board);
    board_emit_simple(board, HW_REGISTER, 0, 1);
}

bool board_wakes(const struct board *board)
{
    const struct exceptions *state = board->exceptions;
    return state->best_group < state->ceiling;
}

unsigned board_raise(struct board *board, unsigned exception, uint32_t cfsr_bits,
                     uint32_t fault_address)
{
    struct exceptions *state = board->exceptions;
    state->cfsr |= cfsr_bits;
    if (cfsr_bits & CFSR_MMARVALID) {
        state->mmfar = fault_address;
    }
    if (cfsr_bits & CFSR_BFARVALID) {
        state->bfar = fault_address;
    }
    if (!board_exception_preempts(board, exception)) {
        if (!board_exception_preempts(board, HW_HARD_FAULT)) {
            return 0;
        }
        state->hfsr |= HFSR_FORCED;
        exception = HW_HARD_FAULT;
    }
    exceptions_pend(board, exception, HW_BY_SOFTWARE);
    return board->due;
}

struct board_cpu_control *board_cpu_control(struct board *board)
{
    return &board->exceptions->control;
}

int board_exception_priority(const struct board *board, unsigned exception)
{
    int priority = board->exceptions->priority[exception];
    return priority < 0 ? priority : priority >> 5;
}

bool board_exception_pending(const struct board *board, unsigned exception)
{
    return exception_in(&board->exceptions->pending, exception);
}

bool board_exception_enabled(const struct board *board, unsigned exception)
{
    return exception_in(&board->exceptions->enabled, exception);
}

bool board_exception_is_unheard(const struct board *board, unsigned exception)
{
    return exception_in(&board->exceptions->lines, exception) &&
           !exception_in(&board->exceptions->were_enabled, exception);
}

unsigned board_active_exception(const struct board *board)
{
    const struct exceptions *state = board->exceptions;
    return state->depth > 0 ? state->nest[state->depth - 1] : 0;
}

bool board_exception_preempts(const struct board *board, unsigned exception)
{
    const struct exceptions *state = board->exceptions;
    return exception_in(&state->enabled, exception) &&
           preempts(board, group_of(state, state->priority[exception]));
}

static unsigned line_of(const struct peripheral *source, unsigned exception)
{
    unsigned line = 0;
    while (source->block->interrupts[line].exception != exception) {
        line++;
    }
    return line;
}

/* A program that has looked at the flags is polling them. */
const char *board_exception_muted(const struct board *board, unsigned exception)
{
    struct peripheral *source = board->exceptions->sources[exception];
    return source && source->clocked && source->type->muted && !source->flags_were_read
               ? source->type->muted(source, line_of(source, exception))
               : NULL;
}

void board_hold_exception(struct board *board, unsigned exception, uint64_t from_cycle)
{
    board->exceptions->held = exception;
    board->exceptions->held_from = from_cycle;
}

/* A request that the program has acknowledged meanwhile is gone. SysTick's is only a pulse. */
static bool is_withheld(const struct exceptions *state, unsigned exception)
{
    return state->has_withheld && exception == state->held &&
           (exception == HW_SYSTICK || exception_in(&state->lines, exception));
}

bool board_exception_armed(const struct board *board, unsigned exception)
{
    if (is_withheld(board->exceptions, exception)) {
        return board_exception_enabled(board, exception);
    }
    const struct peripheral *source = board->exceptions->sources[exception];
    return source && source->clocked && source->type->armed &&
           board_exception_enabled(board, exception) &&
           source->type->armed(source, line_of(source, exception));
}

bool board_exception_shows_at(const struct board *board, unsigned exception, uint32_t address)
{
    const uint32_t icsr = 0xE000ED04; /* which has SysTick's pending bit */
    const struct peripheral *source = board->exceptions->sources[exception];
    return source && (address - source->address < source->block->size ||
                      (exception == HW_SYSTICK && address == icsr));
}

unsigned board_armed_exceptions(const struct board *board, uint8_t list[HW_EXCEPTION_COUNT])
{
    unsigned count = 0;
    for (unsigned word = 0; word < 3; word++) {
        for (uint64_t enabled = board->exceptions->enabled.words[word]; enabled;) {
            unsigned exception = 64 * word + parts_take_lowest(&enabled);
            if (exception < HW_EXCEPTION_COUNT && board_exception_armed(board, exception)) {
                list[count++] = (uint8_t)exception;
            }
        }
    }
    return count;
}

void board_exception_fire(struct board *board, unsigned exception)
{
    struct peripheral *source = board->exceptions->sources[exception];
    if (is_withheld(board->exceptions, exception)) {
        board->exceptions->held = 0;
        exceptions_pend(board, exception, HW_BY_HARDWARE);
    } else if (board_exception_armed(board, exception) && source->type->fire) {
        source->type->fire(source, line_of(source, exception));
    }
}
