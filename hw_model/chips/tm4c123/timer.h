/* The state of a general-purpose timer, shared by its counting and its registers. */
#ifndef HW_MODEL_CHIPS_TM4C123_TIMER_H
#define HW_MODEL_CHIPS_TM4C123_TIMER_H

#include "hw_model/chips/tm4c123/counter.h"
#include "hw_model/chips/tm4c123/tm4c123.h"

/* By word. Where half B has a register of its own, it follows A's. */
enum { CFG, MR, CTL = 3, SYNC, IMR = 6, RIS, MIS, ICR, ILR };
enum { MATCHR = 12, PR = 14, PMR = 16, R = 18, V = 20, PS = 23, PV = 25, WORD_COUNT = 27 };

enum { CFG_JOINED = 0, CFG_RTC = 1, CFG_SPLIT = 4 };
enum { MR_MODE = 3, MR_ONE_SHOT = 1, MR_PERIODIC = 2, MR_CAPTURE = 3, MR_EDGE_TIME = 1 << 2 };
enum { MR_PWM = 1 << 3, MR_UP = 1 << 4, MR_MIE = 1 << 5, MR_WOT = 1 << 6, MR_SNAPS = 1 << 7 };
enum { MR_ILD = 1 << 8, MR_PWMIE = 1 << 9, MR_MRSU = 1 << 10 };

/* Half A's bits. B's lie 8 higher, but for its match flag. */
enum { CTL_ENABLE = 1, CTL_EVENT_SHIFT = 2, CTL_TRIGGER = 1 << 5, CTL_INVERT = 1 << 6 };
enum {
    RIS_TIMEOUT = 1,
    RIS_COUNTED = 2,
    RIS_EDGE = 4,
    RIS_MATCH_A = 1 << 4,
    RIS_MATCH_B = 1 << 11
};
enum timer_edge { RISING = 0, FALLING = 1, BOTH = 3 };
enum timer_mode { STOPPED, TIMING, PWM, EDGE_TIME, EDGE_COUNT };

/* The low bits of SIGNAL_TIMER_CHAIN. Above them lies the `order` of the timer that sends it, or
 * for the last the value of SYNC. */
enum timer_message { TIMER_WAITS, TIMER_TIMED_OUT, TIMER_SYNCHRONISES, TIMER_MESSAGE_BITS = 2 };

struct timer_half {
    struct counter counter;
    enum timer_mode mode;
    struct counter_value captured;
    enum pin_drive output;
    bool waits; /* for the timeout of the half before it */
    struct hw_place enabled;
    uint32_t cut_load; /* what was last written to ILR, if it has more bits than a half */
    struct hw_place loaded;
};

struct timer {
    struct peripheral base;
    unsigned width; /* of a half */
    uint32_t words[WORD_COUNT];
    struct timer_half halves[2];
    uint64_t since;
    bool feeds_dma, feeds_next;
    uint32_t were_unmasked; /* flags, for the checks at the end */
    bool was_polled;
};

static inline bool timer_joined(const struct timer *timer)
{
    return timer->words[CFG] < CFG_SPLIT;
}

/* The mode that a half runs in when it is enabled. */
enum timer_mode timer_configured_mode(const struct timer *timer, unsigned side);

/* A change goes between these two. */
void timer_catch_up(struct timer *timer);
void timer_update(struct timer *timer);

void timer_tell(struct timer *timer, enum timer_message message, uint32_t value);

/* Hands the registers to a half's counter, which keeps its count. */
void timer_configure(struct timer *timer, unsigned side);

/* The mistakes that its use can show, once a half runs. */
void timer_check_running(struct timer *timer, unsigned side);

/* For its peripheral_type. */
void timer_finish(struct peripheral *self, bool cut_short);
const char *timer_muted(struct peripheral *self, unsigned side);
uint64_t timer_steady_until(struct peripheral *self, uint32_t offset);
void timer_wake(struct peripheral *self);
void timer_gate(struct peripheral *self, bool on);
uint32_t timer_on_signal(struct peripheral *self, unsigned signal, uint32_t value);
void timer_on_line(struct peripheral *self, unsigned side, bool level);
bool timer_armed(const struct peripheral *self, unsigned line);
void timer_fire(struct peripheral *self, unsigned line);

#endif
