/* Virtual time. Each peripheral has one alarm, and the earliest of them is the deadline. Between
 * alarms nothing is computed, so a jump of any length costs the same. */
#include "hw_model/core/parts.h"

/* Only a few alarms are ever set at once, so looking at each beats keeping them in order. */
static void find_deadline(struct board *board)
{
    const struct board_parts *parts = board->parts;
    uint64_t deadline = parts->end_cycle;
    for (uint64_t alarms = parts->alarms; alarms;) {
        uint64_t cycle = parts->peripherals[parts_take_lowest(&alarms)]->wake_cycle;
        deadline = cycle < deadline ? cycle : deadline;
    }
    board->deadline = deadline;
}

/* The first cycle that starts at `time` or later. */
static uint64_t cycle_from(const struct board *board, uint64_t time)
{
    if (time == HW_NEVER) {
        return HW_NEVER;
    }
    uint64_t now = board_time(board);
    return time <= now ? board->cycle
                       : board->cycle + (time - now - 1) / board->ticks_per_cycle + 1;
}

static void set_alarm(struct peripheral *self, uint64_t cycle, uint64_t time)
{
    struct board *board = self->board;
    uint64_t bit = 1ULL << self->index;
    self->wake_cycle = cycle < board->cycle ? board->cycle : cycle;
    self->wake_time = time;
    board->parts->alarms = (board->parts->alarms & ~bit) | (cycle == HW_NEVER ? 0 : bit);
    find_deadline(board);
}

void peripheral_wake_at(struct peripheral *self, uint64_t cycle)
{
    set_alarm(self, cycle, HW_NEVER);
}

void peripheral_wake_at_time(struct peripheral *self, uint64_t time)
{
    set_alarm(self, cycle_from(self->board, time), time);
}

void board_set_end(struct board *board, uint64_t time)
{
    struct board_parts *parts = board->parts;
    uint64_t now = board_time(board);
    parts->end_time = time;
    if (board->stopped || time <= now) {
        parts->end_cycle = board->cycle;
    } else {
        parts->end_cycle =
            time == HW_NEVER ? HW_NEVER : board->cycle + (time - now) / board->ticks_per_cycle;
    }
    find_deadline(board);
}

void board_stop(struct board *board)
{
    if (!board->stopped && board->cycle < board->parts->end_cycle) {
        peripheral_send(board->parts->peripherals[ROW_SCB], SIGNAL_CUT_SHORT, 0);
    }
    board->stopped = true;
    board->deadline = board->parts->end_cycle = board->cycle;
}

void schedule_set_clock(struct board *board, uint32_t ticks_per_cycle)
{
    if (ticks_per_cycle == board->ticks_per_cycle) {
        return;
    }
    board->clock_time = board_time(board);
    board->clock_cycle = board->cycle;
    board->ticks_per_cycle = ticks_per_cycle;
    for (uint64_t alarms = board->parts->alarms; alarms;) {
        struct peripheral *peripheral = board->parts->peripherals[parts_take_lowest(&alarms)];
        if (peripheral->wake_time != HW_NEVER) {
            peripheral->wake_cycle = cycle_from(board, peripheral->wake_time);
        }
    }
    board_set_end(board, board->parts->end_time);
    parts_emit(board, HW_CLOCK, 0, ticks_per_cycle);
}

static void ring_first_alarm(struct board *board)
{
    struct board_parts *parts = board->parts;
    for (uint64_t alarms = parts->alarms; alarms;) {
        struct peripheral *peripheral = parts->peripherals[parts_take_lowest(&alarms)];
        if (peripheral->wake_cycle <= board->cycle) {
            set_alarm(peripheral, HW_NEVER, HW_NEVER);
            peripheral->type->wake(peripheral);
            return;
        }
    }
}

__attribute__((noinline)) static void advance_through_alarms(struct board *board, uint64_t cycle)
{
    while (board->deadline <= cycle) {
        board->cycle = board->deadline;
        if (board->cycle >= board->parts->end_cycle) {
            board_stop(board);
            return;
        }
        ring_first_alarm(board);
    }
    board->cycle = cycle;
}

void board_advance(struct board *board, uint64_t cycle)
{
    if (cycle >= board->deadline) {
        advance_through_alarms(board, cycle);
    } else if (cycle > board->cycle) {
        board->cycle = cycle;
    }
}
