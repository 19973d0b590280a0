/* Virtual time. Each peripheral has one alarm, and the earliest of them is the deadline. Between
 * alarms nothing is computed, so a jump of any length costs the same. */
#include "hw_model/core/parts.h"

static void find_deadline(struct board *board)
{
    const struct board_parts *parts = board->parts;
    uint64_t first = parts->alarms ? parts->alarms->wake_cycle : HW_NEVER;
    board->deadline = first < parts->end_cycle ? first : parts->end_cycle;
}

/* Only a few alarms are ever set at once, so a sorted list is as quick as anything. */
static void insert_alarm(struct peripheral *self)
{
    struct peripheral **link = &self->board->parts->alarms;
    while (*link && ((*link)->wake_cycle < self->wake_cycle ||
                     ((*link)->wake_cycle == self->wake_cycle && (*link)->order < self->order))) {
        link = &(*link)->next_alarm;
    }
    self->next_alarm = *link;
    *link = self;
}

static void remove_alarm(struct peripheral *self)
{
    struct peripheral **link = &self->board->parts->alarms;
    while (*link != self) {
        link = &(*link)->next_alarm;
    }
    *link = self->next_alarm;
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
    if (self->wake_cycle != HW_NEVER) {
        remove_alarm(self);
    }
    self->wake_cycle = cycle < board->cycle ? board->cycle : cycle;
    self->wake_time = time;
    if (cycle != HW_NEVER) {
        insert_alarm(self);
    }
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

uint64_t board_end(const struct board *board)
{
    return board->parts->end_time;
}

void board_stop(struct board *board)
{
    bool cut_short = board->cycle < board->parts->end_cycle;
    struct peripheral *first =
        board->stopped || board->parts->finishing ? NULL : board->parts->peripherals;
    board->parts->finishing = true; /* a listener may stop the board again */
    for (struct peripheral *at = first; at; at = at->next) {
        if (at->clocked && at->type->finish) {
            at->type->finish(at, cut_short);
        }
    }
    board->parts->finishing = false;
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
    struct peripheral *rest = board->parts->alarms;
    board->parts->alarms = NULL;
    while (rest) {
        struct peripheral *peripheral = rest;
        rest = rest->next_alarm;
        if (peripheral->wake_time != HW_NEVER) {
            peripheral->wake_cycle = cycle_from(board, peripheral->wake_time);
        }
        insert_alarm(peripheral);
    }
    board_set_end(board, board->parts->end_time);
    board_emit_simple(board, HW_CLOCK, 0, ticks_per_cycle);
}

static void ring_first_alarm(struct board *board)
{
    struct peripheral *first = board->parts->alarms;
    set_alarm(first, HW_NEVER, HW_NEVER);
    first->type->wake(first);
}

void board_advance_through_alarms(struct board *board, uint64_t cycle)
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
