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
    return group < board->parts->exceptions.ceiling && (!board->primask || group < 0);
}

static void find_due(struct board *board)
{
    const struct exceptions *state = &board->parts->exceptions;
    board->due = preempts(board, state->best_group) ? state->best : 0;
}

static inline void find_best(struct exceptions *state)
{
    unsigned best = 0;
    int priority = THREAD_PRIORITY;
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
    struct exceptions *state = &board->parts->exceptions;
    int ceiling = board->faultmask ? -1 : board->basepri ? board->basepri : THREAD_PRIORITY;
    for (unsigned i = 0; i < state->depth; i++) {
        int priority = state->priority[state->nest[i]];
        ceiling = priority < ceiling ? priority : ceiling;
    }
    state->ceiling = group_of(state, ceiling);
}

static void reconsider(struct board *board)
{
    find_best(&board->parts->exceptions);
    find_ceiling(board);
    find_due(board);
}

void exceptions_reset(struct board *board)
{
    struct exceptions *state = &board->parts->exceptions;
    state->priority[HW_RESET] = -3;
    state->priority[HW_NMI] = -2;
    state->priority[HW_HARD_FAULT] = -1;
    state->enabled.words[0] =
        1U << HW_NMI | 1U << HW_HARD_FAULT | 1U << HW_SVCALL | 1U << HW_PENDSV | 1U << HW_SYSTICK;
    state->control = (struct board_cpu_control){.ccr = CCR_STKALIGN, .fpccr = FPCCR_RESET};
    exceptions_set_prigroup(board, 0);
}

void exceptions_pend(struct board *board, unsigned exception, enum hw_pend_cause cause)
{
    struct exceptions *state = &board->parts->exceptions;
    if (exception_in(&state->pending, exception)) {
        return;
    }
    include(&state->pending, exception, true);
    include(&state->pulsed, exception, false);
    find_best(state);
    find_due(board);
    parts_emit(board, HW_PEND, exception, cause);
}

void exceptions_pulse(struct board *board, unsigned exception)
{
    struct exceptions *state = &board->parts->exceptions;
    if (exception_in(&state->pending, exception) && exception_in(&state->pulsed, exception)) {
        parts_emit(board, HW_OVERRUN, exception, 0);
    }
    exceptions_pend(board, exception, HW_BY_HARDWARE);
    include(&state->pulsed, exception, true);
}

void exceptions_unpend(struct board *board, unsigned exception)
{
    struct exceptions *state = &board->parts->exceptions;
    if (!exception_in(&state->lines, exception) || exception_in(&state->active, exception)) {
        include(&state->pending, exception, false);
        reconsider(board);
    }
}

void exceptions_enable(struct board *board, unsigned exception, bool enabled)
{
    include(&board->parts->exceptions.enabled, exception, enabled);
    reconsider(board);
}

void exceptions_set_priority(struct board *board, unsigned exception, uint32_t priority)
{
    board->parts->exceptions.priority[exception] = (int16_t)(priority & EXCEPTION_PRIORITY_BITS);
    reconsider(board);
}

void exceptions_set_prigroup(struct board *board, unsigned prigroup)
{
    board->parts->exceptions.subpriority_bits = (2 << prigroup) - 1;
    reconsider(board);
}

void peripheral_interrupt(struct peripheral *self, unsigned line, bool high)
{
    struct exceptions *state = &self->board->parts->exceptions;
    unsigned exception = self->exception + line;
    if (high != exception_in(&state->lines, exception)) {
        include(&state->lines, exception, high);
        if (high) {
            exceptions_pend(self->board, exception, HW_BY_HARDWARE);
        }
    }
}

void board_enter(struct board *board, unsigned exception, unsigned entry_cycles)
{
    struct exceptions *state = &board->parts->exceptions;
    include(&state->pending, exception, false);
    if (!exception_in(&state->active, exception)) {
        include(&state->active, exception, true);
        state->nest[state->depth++] = (uint8_t)exception;
    }
    find_best(state);
    find_ceiling(board);
    find_due(board);
    parts_emit(board, HW_ENTER, exception, entry_cycles);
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
    struct exceptions *state = &board->parts->exceptions;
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
            parts_emit(board, HW_MASK, 0, masked);
        }
    }
}

void board_set_faultmask(struct board *board, bool masked)
{
    /* NMI and HardFault handlers cannot set it. */
    if (masked == board->faultmask || (masked && board->parts->exceptions.ceiling < 0)) {
        return;
    }
    board->faultmask = masked;
    reconsider(board);
    if (!board->primask) {
        parts_emit(board, HW_MASK, 0, masked);
    }
}

void board_set_basepri(struct board *board, uint8_t basepri)
{
    board->basepri = basepri & EXCEPTION_PRIORITY_BITS;
    find_ceiling(board);
    find_due(board);
    parts_emit(board, HW_REGISTER, 0, 1);
}

bool board_wakes(const struct board *board)
{
    const struct exceptions *state = &board->parts->exceptions;
    return state->best_group < state->ceiling;
}

unsigned board_raise(struct board *board, unsigned exception, uint32_t cfsr_bits,
                     uint32_t fault_address)
{
    struct exceptions *state = &board->parts->exceptions;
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
    return &board->parts->exceptions.control;
}

int board_exception_priority(const struct board *board, unsigned exception)
{
    int priority = board->parts->exceptions.priority[exception];
    return priority < 0 ? priority : priority >> 5;
}

bool board_exception_pending(const struct board *board, unsigned exception)
{
    return exception_in(&board->parts->exceptions.pending, exception);
}

bool board_exception_enabled(const struct board *board, unsigned exception)
{
    return exception_in(&board->parts->exceptions.enabled, exception);
}

unsigned board_active_exception(const struct board *board)
{
    const struct exceptions *state = &board->parts->exceptions;
    return state->depth > 0 ? state->nest[state->depth - 1] : 0;
}

bool board_exception_preempts(const struct board *board, unsigned exception)
{
    const struct exceptions *state = &board->parts->exceptions;
    return exception_in(&state->enabled, exception) &&
           preempts(board, group_of(state, state->priority[exception]));
}

bool board_exception_armed(const struct board *board, unsigned exception)
{
    const struct peripheral *source = board->parts->sources[exception];
    return source && source->clocked && source->type->armed &&
           board_exception_enabled(board, exception) &&
           source->type->armed(source, exception - source->exception);
}

unsigned board_armed_exceptions(const struct board *board, uint8_t list[HW_EXCEPTION_COUNT])
{
    unsigned count = 0;
    for (unsigned word = 0; word < 3; word++) {
        for (uint64_t enabled = board->parts->exceptions.enabled.words[word]; enabled;) {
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
    struct peripheral *source = board->parts->sources[exception];
    if (board_exception_armed(board, exception) && source->type->fire) {
        source->type->fire(source, exception - source->exception);
    }
}
