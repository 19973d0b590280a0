/* A watchdog. Its first timeout raises the interrupt, and a second one with that still raised
 * resets the chip. Watchdog 0 counts the system clock, and watchdog 1 the internal oscillator. */
#include "hw_model/armv7m/exceptions.h"
#include "hw_model/chips/tm4c123/tm4c123.h"

enum {
    LOAD = 0x000,
    VALUE = 0x004,
    CTL = 0x008,
    ICR = 0x00C,
    RIS = 0x010,
    MIS = 0x014,
    TEST = 0x418,
    LOCK = 0xC00
};
enum { CTL_INTERRUPT = 1, CTL_RESET = 2, CTL_AS_NMI = 4, TEST_STALL = 1 << 8 };

#define CTL_WRITE_COMPLETE (1U << 31)
#define UNLOCK_KEY         0x1ACCE551U

struct watchdog {
    struct peripheral base;
    uint32_t load, ctl, test;
    uint32_t value; /* as it was at `since` */
    uint64_t since; /* in clocks of its own source */
    bool runs, locked, timed_out;
};

static uint64_t clocks_now(const struct watchdog *dog)
{
    const struct board *board = dog->base.board;
    return dog->base.unit == 0 ? board->cycle : board_time(board) / TM4C123_PIOSC_TICKS;
}

static uint32_t value_now(const struct watchdog *dog)
{
    uint64_t elapsed = dog->runs ? clocks_now(dog) - dog->since : 0;
    return elapsed < dog->value ? dog->value - (uint32_t)elapsed : 0;
}

static void count_from(struct watchdog *dog, uint32_t value)
{
    dog->value = value;
    dog->since = clocks_now(dog);
    uint64_t expiry = dog->since + value + 1;
    if (!dog->runs || (dog->timed_out && !(dog->ctl & CTL_RESET) && value == 0)) {
        peripheral_wake_at(&dog->base, HW_NEVER);
    } else if (dog->base.unit == 0) {
        peripheral_wake_at(&dog->base, expiry);
    } else {
        peripheral_wake_at_time(&dog->base, expiry * TM4C123_PIOSC_TICKS);
    }
}

static uint32_t watchdog_on_signal(struct peripheral *self, unsigned signal, uint32_t value)
{
    (void)signal, (void)value;
    const struct watchdog *dog = (const struct watchdog *)self;
    return dog->timed_out && (dog->ctl & (CTL_INTERRUPT | CTL_AS_NMI)) == CTL_INTERRUPT;
}

static void update_interrupt(struct peripheral *self)
{
    peripheral_interrupt(self, 0, peripheral_send(self, SIGNAL_WATCHDOG_QUERY, 0));
}

static void watchdog_wake(struct peripheral *self)
{
    struct watchdog *dog = (struct watchdog *)self;
    if (dog->timed_out && (dog->ctl & CTL_RESET)) {
        peripheral_misuse(
            self, "it timed out twice, and resets the chip; write to ICR or LOAD more often");
        peripheral_send(self, SIGNAL_RESET_REQUEST, self->unit ? RESET_WATCHDOG1 : RESET_WATCHDOG0);
        return;
    }
    if (!dog->timed_out && (dog->ctl & CTL_INTERRUPT) && (dog->ctl & CTL_AS_NMI)) {
        exceptions_pend(self->board, HW_NMI, HW_BY_HARDWARE);
    }
    dog->timed_out = true;
    count_from(dog, dog->load);
    update_interrupt(self);
}

static bool watchdog_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    const struct watchdog *dog = (const struct watchdog *)self;
    const uint32_t registers[][2] = {
        {LOAD, dog->load},
        {VALUE, value_now(dog)},
        {CTL, dog->ctl | (self->unit ? CTL_WRITE_COMPLETE : 0)},
        {ICR, 0},
        {RIS, dog->timed_out},
        {MIS, dog->timed_out & dog->ctl},
        {TEST, dog->test},
        {LOCK, dog->locked},
    };
    self->flags_were_read |= offset == RIS || offset == MIS;
    return peripheral_look_up(registers, PERIPHERAL_COUNT(registers), offset, value);
}

/* Only a reset stops it, or clears INTEN. */
static void write_control(struct watchdog *dog, uint32_t value)
{
    uint32_t count = value_now(dog);
    dog->ctl = (value & 7) | (dog->ctl & CTL_INTERRUPT);
    dog->runs |= (dog->ctl & (CTL_INTERRUPT | CTL_RESET)) != 0;
    count_from(dog, count);
}

static bool watchdog_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct watchdog *dog = (struct watchdog *)self;
    if (dog->locked && (offset == LOAD || offset == CTL)) {
        peripheral_misuse(
            self, "a write was ignored, since it is locked; write 0x1ACCE551 to LOCK first");
    } else if (offset == LOAD) {
        dog->load = value;
        count_from(dog, value);
    } else if (offset == CTL) {
        write_control(dog, value);
    } else if (offset == ICR) {
        peripheral_acknowledge(self, offset, 1, dog->timed_out); /* any value will do */
        dog->timed_out = false;
        count_from(dog, dog->load);
    } else if (offset == LOCK) {
        dog->locked = value != UNLOCK_KEY;
    } else if (offset == TEST) {
        dog->test = value & TEST_STALL;
    } else {
        return offset == VALUE || offset == RIS || offset == MIS;
    }
    update_interrupt(self);
    return true;
}

/* It stands still while its clock is off. */
static void watchdog_gate(struct peripheral *self, bool on)
{
    struct watchdog *dog = (struct watchdog *)self;
    count_from(dog, on ? dog->value : value_now(dog));
    if (!on) {
        peripheral_wake_at(self, HW_NEVER);
    }
}

static void watchdog_reset(struct peripheral *self)
{
    struct watchdog *dog = (struct watchdog *)self;
    dog->load = dog->value = UINT32_MAX;
}

const struct peripheral_type watchdog_type = {
    .size = sizeof(struct watchdog),
    .reset = watchdog_reset,
    .read = watchdog_read,
    .write = watchdog_write,
    .wake = watchdog_wake,
    .gate = watchdog_gate,
    .signals = 1U << SIGNAL_WATCHDOG_QUERY,
    .on_signal = watchdog_on_signal,
};
