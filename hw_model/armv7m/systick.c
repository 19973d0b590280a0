/* SysTick: a 24-bit counter that takes RELOAD on the clock after it reaches 0, so that its period
 * is RELOAD + 1. Only the step from 1 to 0 sets COUNTFLAG and requests the exception. */
#include "hw_model/armv7m/exceptions.h"
#include "hw_model/armv7m/system.h"

enum { CTRL = 0x10, RELOAD = 0x14, CURRENT = 0x18 };
enum { ENABLE = 1, INTEN = 2, CLK_SRC = 4, COUNTFLAG = 1 << 16 };

#define COUNTER_MASK        0xFFFFFFU
#define TICKS_PER_REFERENCE 100 /* without CLK_SRC it counts a quarter of 16 MHz */

struct systick {
    struct peripheral base;
    uint32_t ctrl, reload;
    uint32_t current; /* as it was at `since` */
    uint64_t since;   /* in clocks of its own source */
    bool countflag;
    bool was_unmasked;
    uint32_t oversized; /* the last RELOAD that was reported */
};

static uint64_t clocks_now(const struct systick *tick)
{
    const struct board *board = tick->base.board;
    return tick->ctrl & CLK_SRC ? board->cycle : board_time(board) / TICKS_PER_REFERENCE;
}

/* 0 if it rests at zero for good. */
static uint32_t clocks_to_zero(const struct systick *tick)
{
    return tick->current > 0 ? tick->current : tick->reload > 0 ? tick->reload + 1 : 0;
}

static void catch_up(struct systick *tick)
{
    uint64_t elapsed = clocks_now(tick) - tick->since;
    uint32_t to_zero = clocks_to_zero(tick);
    tick->since += elapsed;
    if (!(tick->ctrl & ENABLE) || elapsed == 0 || to_zero == 0) {
        return;
    }
    if (elapsed < to_zero) {
        tick->current = to_zero - (uint32_t)elapsed;
        return;
    }
    uint32_t past_zero = (uint32_t)((elapsed - to_zero) % (tick->reload + 1));
    tick->current = past_zero == 0 ? 0 : tick->reload + 1 - past_zero;
    tick->countflag = true;
}

static bool systick_armed(const struct peripheral *self, unsigned line)
{
    (void)line;
    const struct systick *tick = (const struct systick *)self;
    return (tick->ctrl & (ENABLE | INTEN)) == (ENABLE | INTEN) && clocks_to_zero(tick) > 0;
}

static void set_alarm(struct systick *tick)
{
    uint64_t expiry = tick->since + clocks_to_zero(tick);
    if (!systick_armed(&tick->base, 0)) {
        peripheral_wake_at(&tick->base, HW_NEVER);
    } else if (tick->ctrl & CLK_SRC) {
        peripheral_wake_at(&tick->base, expiry);
    } else {
        peripheral_wake_at_time(&tick->base, expiry * TICKS_PER_REFERENCE);
    }
}

static void systick_wake(struct peripheral *self)
{
    struct systick *tick = (struct systick *)self;
    catch_up(tick);
    set_alarm(tick);
    exceptions_pulse(self->board, HW_SYSTICK);
}

static void systick_fire(struct peripheral *self, unsigned line)
{
    (void)line;
    struct systick *tick = (struct systick *)self;
    tick->since = clocks_now(tick);
    tick->current = 0;
    tick->countflag = true;
    systick_wake(self);
}

static bool systick_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct systick *tick = (struct systick *)self;
    catch_up(tick);
    self->flags_were_read |= (tick->ctrl & ENABLE) && offset != RELOAD;
    switch (offset) {
    case CTRL:
        *value = tick->ctrl | (tick->countflag ? COUNTFLAG : 0);
        tick->countflag = false;
        return true;
    case RELOAD:
        *value = tick->reload;
        return true;
    case CURRENT:
        *value = tick->current;
        return true;
    default:
        return false;
    }
}

static void write_reload(struct systick *tick, uint32_t value)
{
    catch_up(tick);
    tick->reload = value & COUNTER_MASK;
    /* All ones is the usual way to ask for the longest period. */
    if (value > COUNTER_MASK && value != UINT32_MAX && value != tick->oversized) {
        tick->oversized = value;
        board_problem(tick->base.board, HW_RELOAD_TOO_LARGE, 0xE000E000 + RELOAD, value,
                      "SysTick RELOAD holds 24 bits, so %u became %u", value, tick->reload);
    }
}

static bool systick_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct systick *tick = (struct systick *)self;
    if (offset == CURRENT) {
        tick->current = 0;
        tick->countflag = false;
    } else if (offset == RELOAD) {
        write_reload(tick, value);
    } else if (offset == CTRL) {
        catch_up(tick);
        tick->ctrl = value & (ENABLE | INTEN | CLK_SRC);
        tick->was_unmasked |= (value & INTEN) != 0;
    } else {
        return false;
    }
    tick->since = clocks_now(tick);
    set_alarm(tick);
    return true;
}

static bool systick_has_side_effects(uint32_t offset)
{
    return offset == CTRL;
}

static const char *systick_muted(struct peripheral *self, unsigned line)
{
    (void)line;
    struct systick *tick = (struct systick *)self;
    catch_up(tick);
    return tick->countflag && !tick->was_unmasked ? "set INTEN in CTRL, as in 7" : NULL;
}

static void systick_reset(struct peripheral *self)
{
    ((struct systick *)self)->ctrl = CLK_SRC;
}

/* Without its interrupt, nothing wakes it when COUNTFLAG is set. */
static uint64_t systick_steady_until(struct peripheral *self, uint32_t offset)
{
    struct systick *tick = (struct systick *)self;
    catch_up(tick);
    if (offset != CTRL || tick->countflag) {
        return 0;
    }
    if (!(tick->ctrl & ENABLE) || clocks_to_zero(tick) == 0) {
        return HW_NEVER;
    }
    uint64_t expiry = tick->since + clocks_to_zero(tick);
    const struct board *board = self->board;
    return tick->ctrl & CLK_SRC
               ? expiry
               : board->cycle +
                     (expiry * TICKS_PER_REFERENCE - board_time(board)) / board->ticks_per_cycle;
}

const struct peripheral_type systick_type = {
    .size = sizeof(struct systick),
    .reset = systick_reset,
    .read = systick_read,
    .write = systick_write,
    .steady_until = systick_steady_until,
    .has_side_effects = systick_has_side_effects,
    .wake = systick_wake,
    .armed = systick_armed,
    .fire = systick_fire,
    .muted = systick_muted,
};
