/* A trace: what a run or a capture did over time, as lanes of timed 32-bit values.
 *
 * This is the recording side. Each lane must be given its events in time order, but lanes are
 * independent, so a recorder may write one of them late, once it knows what a stretch was. Times
 * are ticks of a length that the trace states. query.h reads a trace; files.h saves and loads it.
 */
#ifndef SIM_OUTPUT_TRACE_TRACE_H
#define SIM_OUTPUT_TRACE_TRACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A trace in memory holds this many events, at under 15 bytes each. See trace_focus(). */
#define TRACE_EVENT_LIMIT 50000000U

#define TRACE_LIVE_EVENT_LIMIT 2000000U /* see trace_publish() */

#define TRACE_LCD_SIDE       128U /* unless trace_record_pixel() says otherwise */
#define TRACE_LCD_MAX_PIXELS (320U * 320U)
#define TRACE_LCD_BANK       0xFFFFU

/* The detail of a text lane that spells out a bus's words, with a space after each. */
#define TRACE_HEX_DETAIL "hex"

/* Lanes are shown in this order, and within a kind by name for pins and marks, else as they were
 * added. */
enum trace_kind {
    /* Levels: a value holds until the next. They start as 0, and a repeated value is ignored. */
    TRACE_PIN,      /* 0, 1 or TRACE_UNKNOWN */
    TRACE_THREAD,   /* trace_thread_value() */
    TRACE_HANDLER,  /* trace_handler_value() */
    TRACE_MASK,     /* 1 while interrupts are masked */
    TRACE_CPU,      /* enum trace_cpu_use: what the report charges these cycles to */
    TRACE_SIGNED,   /* an int32_t: a semaphore, a variable */
    TRACE_UNSIGNED, /* a uint32_t: a FIFO's fill, a variable */
    TRACE_REAL,     /* the bits of a float */

    /* Instants. */
    TRACE_FIRST_INSTANT,
    TRACE_MARK = TRACE_FIRST_INSTANT, /* something happened; the value is unused */
    TRACE_TEXT,                       /* a byte on a serial line */
    TRACE_FINDING,                    /* trace_finding_value() */

    /* No rows of their own, and not in a VCD file. */
    TRACE_CALLS, /* the interned name of a function that is entered, or 0 as the innermost returns
                  */
    TRACE_LCD,   /* trace_lcd_value() */
    TRACE_NOTES, /* see trace_note() */
};

#define TRACE_UNKNOWN 2U /* a pin that is neither high nor low, in a simulator's VCD */

/* Thread, handler and CPU values keep their state in the low bits. */
#define TRACE_STATE_COUNT  8U
#define TRACE_STATE(value) ((value) & (TRACE_STATE_COUNT - 1))

enum trace_thread_state {
    TRACE_ABSENT, /* not yet started, or ended */
    TRACE_READY,
    TRACE_RUNNING,
    TRACE_SPINNING,
    TRACE_SWITCHING, /* the kernel is switching to or from it */
    TRACE_WAITING,
    TRACE_SLEEPING,
    TRACE_INTERRUPTED, /* it owns the CPU, but a handler is running */
};

/* Why a thread gave up the CPU. Give it with the switching state that ends the slice, or with the
 * state after that. */
enum trace_reason {
    TRACE_NO_REASON,
    TRACE_SLICE_OVER, /* its time slice ran out */
    TRACE_PREEMPTED,  /* subject: the thread that took over */
    TRACE_YIELDED,
    TRACE_BLOCKED, /* subject: what it waits for */
    TRACE_SLEPT,
    TRACE_ENDED,
};

enum trace_handler_state { TRACE_INACTIVE, TRACE_PENDING, TRACE_ACTIVE, TRACE_NESTED_OVER };

enum trace_cpu_use {
    TRACE_CPU_STARTUP, /* before the launch; counts towards no share */
    TRACE_CPU_WORK,
    TRACE_CPU_SPIN,
    TRACE_CPU_KERNEL,
    TRACE_CPU_INTERRUPT,
    TRACE_CPU_IDLE,
};

/* `subject` is 0 or from trace_intern(). With no reason, it names what is waited or spun for. */
static inline uint32_t trace_thread_value(enum trace_thread_state state, enum trace_reason reason,
                                          uint32_t subject)
{
    return (uint32_t)state | (uint32_t)reason << 4 | subject << 8;
}

/* `depth` is 1 for a handler that interrupted a thread, 2 for one that interrupted that... */
static inline uint32_t trace_handler_value(enum trace_handler_state state, unsigned depth)
{
    return (uint32_t)state | depth << 8;
}

/* `message` is from trace_intern(), in the form "kind: what happened (file:line)". */
static inline uint32_t trace_finding_value(bool is_error, uint32_t message)
{
    return (uint32_t)is_error | message << 8;
}

/* `pixel` is y * width + x, within a bank of TRACE_LCD_BANK pixels. That very number chooses the
 * bank which `rgb565` names. */
static inline uint32_t trace_lcd_value(uint32_t pixel, uint32_t rgb565)
{
    return pixel << 16 | rgb565;
}

#define TRACE_REASON(value)  ((enum trace_reason)((value) >> 4 & 15U))
#define TRACE_SUBJECT(value) ((value) >> 8) /* also a handler's depth, and a finding's message */

enum trace_storage {
    TRACE_IN_MEMORY, /* for the viewer and for pictures */
    TRACE_ON_DISK,   /* constant memory and no limit, but good only for VCD and Perfetto files */
};

struct trace;
struct trace_lane;

struct trace *trace_create(enum trace_storage storage, uint64_t ticks_per_second);
void trace_destroy(struct trace *trace); /* takes null too */

/* `variant` tells stacked runs apart, as in "kernel.semaphore = spin". Either may be null. */
void trace_set_title(struct trace *trace, const char *title, const char *variant);

/* A trace that reaches its limit forgets what came before `time`, to make room. When that is not
 * enough it ends early, and trace_notice() says so. */
void trace_focus(struct trace *trace, uint64_t time);

/* Lanes may be added at any moment. `name` is the report's ("profile0", "PF2", "waiter",
 * "SysTick"); `detail` is shown beside it ("PE1", "semaphore"), and may be null. Both are copied.
 */
struct trace_lane *trace_add_lane(struct trace *trace, enum trace_kind kind, const char *name,
                                  const char *detail);
void trace_rename_lane(struct trace_lane *lane, const char *name);

/* A number above 0 that stands for the string. It searches, so keep the result. */
uint32_t trace_intern(struct trace *trace, const char *string);

/* A time before the lane's last is taken as equal to it. */
void trace_record(struct trace_lane *lane, uint64_t time, uint32_t value);

/* What the viewer writes onto a lane, with the meaning of each one's value. */
enum trace_note {
    TRACE_NOTE_RELEASE,
    TRACE_NOTE_DEADLINE, /* 1 if it was missed */
    TRACE_NOTE_WAKER,    /* trace_lane_number() of the thread or handler whose signal woke it */

    /* These hold until the next, so a repeated value is ignored. Both are from trace_intern(), or
       0. */
    TRACE_NOTE_PLACE, /* in the source, where the thread last left the CPU */
    TRACE_NOTE_LABEL,
    TRACE_NOTE_COUNT
};

/* Only a trace in memory takes notes. `lane` may be null. */
bool trace_takes_notes(const struct trace *trace);
void trace_note(struct trace_lane *lane, enum trace_note note, uint64_t time, uint32_t value);
uint32_t trace_lane_number(const struct trace_lane *lane); /* in the order of adding */

/* The first screen to be drawn on keeps the lane, and one of another size is left out. */
void trace_record_pixel(struct trace_lane *lane, uint64_t time, unsigned width, unsigned height,
                        uint32_t pixel, uint32_t rgb565);

/* From `time` on, a CPU cycle lasts this long. Give the clock at reset too. */
void trace_clock(struct trace *trace, uint64_t time, uint32_t ticks_per_cycle);

/* Lets a trace in memory be read up to `now`, until more is recorded. Beyond its own, smaller limit
 * it forgets its older half, so it can be recorded for ever. */
void trace_publish(struct trace *trace, uint64_t now);

/* Ends the recording, so that the trace may be read. `launch` is when the first thread started,
 * or 0. */
void trace_finish(struct trace *trace, uint64_t launch, uint64_t end);

/* Null, or a sentence for the user on what the limit cut off. */
const char *trace_notice(const struct trace *trace);

#endif
