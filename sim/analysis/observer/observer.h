/* What the event stream says about a run: who had the CPU, who waited for what, and what the pins
 * did.
 *
 * The observer knows a kernel only by the course's names (OS_Wait, RunPt) and by its debug
 * information, so it serves both engines, and kernels that we did not write. Findings and the
 * report read these structs; only sim/analysis/observer writes them. Times are ticks. Everything
 * has a fixed size and goes by address, so an event needs neither memory nor a name. */
#ifndef SIM_ANALYSIS_OBSERVER_OBSERVER_H
#define SIM_ANALYSIS_OBSERVER_OBSERVER_H

#include "sim/analysis/observer/kernel_layout.h"
#include "sim/analysis/observer/subject.h"
#include "sim/analysis/observer/tally.h"
#include "sim/support/memory.h"
#include "sim/support/text.h"

/* More threads than this do not fit the chip's RAM. */
#define MAX_THREADS       256U
#define MAX_SYNCS         1024U
#define MAX_CHANNELS      256U
#define MAX_TASKS         256U
#define MAX_NESTING       16U
#define MAX_CALL_DEPTH    8U
#define MARK_COUNT        7U
#define PROFILE_PIN_COUNT 7U
#define KEPT_BURSTS       2048U

#define REPORTED_UART_BYTES (1U << 20)
#define CHECKED_UART_BYTES  (1U << 28) /* when an expectation is about the text */

enum cpu_use { USE_WORK, USE_SPIN, USE_KERNEL, USE_INTERRUPT, USE_IDLE, USE_COUNT };

/* A probed function that has not yet returned. */
struct observed_call {
    uint32_t probe;
    uint32_t address;  /* of the object that it works on, or where a get puts its item */
    uint64_t snapshot; /* whatever its return needs to know about its start */
    void *object;
};

struct observed_calls {
    unsigned depth;
    unsigned in_kernel;  /* how many of them are the kernel's */
    unsigned unrecorded; /* further ones, beyond the depth of `stack` */
    struct observed_call stack[MAX_CALL_DEPTH];
};

enum thread_state {
    THREAD_ABSENT,
    THREAD_READY, /* or running */
    THREAD_WAITING,
    THREAD_SLEEPING,
    THREAD_STATE_COUNT,
};

/* The outermost wait that a thread is in. */
struct observed_wait {
    struct observed_sync *sync; /* null if it is in none */
    uint64_t since;
    uint64_t signals_before;
    bool contended;
    bool is_counted;        /* the semaphore went below 0 for it */
    uint64_t overlooked_at; /* the scheduler's count when a signal found no waiter counted; or 0 */
};

/* The semaphore word that a waiting thread may turn out to poll. */
struct observed_poll {
    uint32_t address; /* 0 for none */
    const struct observed_channel
        *channel; /* or the FIFO or mailbox, if its get has a loop of its own */
    uint32_t readers[4];
    unsigned reader_count;
    bool watching;
    bool active;      /* it has been seen to poll */
    bool whole_slice; /* and has done nothing else since it was switched in */
};

struct observed_thread {
    uint32_t id; /* the engine's; NO_THREAD_ID until it runs */
    uint32_t entry;
    uint32_t tcb;
    uint32_t priority; /* as it was created */
    uint32_t stack_top, stack_size, stack_used;
    bool is_idle;
    bool blocked;        /* by its TCB */
    bool may_be_stopped; /* it left the CPU of its own accord, in a way that we cannot read */

    enum thread_state state;
    uint64_t state_since;
    uint64_t in_state[THREAD_STATE_COUNT]; /* of THREAD_READY, only while it does not run */
    uint64_t decisions_before;             /* the scheduler's count at `state_since` */
    uint64_t on_cpu[USE_COUNT];            /* handlers left out */
    struct recurrence runs;
    struct tally slice;
    uint64_t polling_turns; /* since NOTICE_KEEPS_POLLING last came */

    struct observed_wait wait;
    struct observed_poll poll;
    struct observed_calls calls;
    struct trace_lane *lane;
    uint32_t trace_name;
};

#define NO_THREAD_ID UINT32_MAX

enum sync_kind { SYNC_SEMAPHORE, SYNC_MUTEX };

struct observed_sync {
    enum sync_kind kind;
    uint32_t address, size;
    bool is_lock; /* a mutex, or a semaphore that began at 1 and that only its taker has given */
    bool given_by_handler;
    const struct observed_thread *first_user; /* if it has no name, as on a stack */
    struct observed_thread *holder;           /* of a lock */
    unsigned holds;
    uint64_t waits, contended, signals;
    struct tally wait;
    uint64_t taken_by[MAX_THREADS];
    bool given_by[MAX_THREADS];
    struct trace_lane *lane;
    uint32_t trace_name;
};

enum channel_kind { CHANNEL_FIFO, CHANNEL_MAILBOX };

/* What a status code has been seen to mean. */
struct status_code {
    bool known;
    bool means_success;
    bool is_level; /* a put returns how many items there are now */
    uint32_t value;
};

struct observed_channel {
    enum channel_kind kind;
    uint32_t address;        /* of its struct, or else of its put function */
    uint32_t capacity;       /* 0 if unknown */
    const struct type *type; /* of that struct */
    bool is_kernel;          /* its functions are the course's OS_ ones */
    bool is_ours;
    bool has_counters; /* it counts its own traffic, in these words */
    uint32_t puts_address, gets_address;
    uint32_t puts_word, gets_word;
    bool reports_loss;
    enum { GET_UNSEEN, GET_POLLS, GET_DOES_NOT_POLL } when_empty;
    bool has_signed_items;
    uint32_t last_item; /* that a put was called with */
    uint32_t stand_in;  /* what a get without a status last gave for an empty FIFO */
    struct status_code put_code, get_code;
    unsigned putting, getting; /* calls in progress */
    unsigned leaving;          /* those of the gets that found an item there */
    uint64_t puts, gets, lost, peak;
    uint64_t discarded; /* by initialising it again */
    struct trace_lane *lane;
};

/* An exception, or a periodic task that one of them calls. */
struct observed_interrupt {
    uint64_t count;
    struct recurrence starts;
    struct tally latency;
    struct tally run;    /* without what nested over it */
    uint64_t unfinished; /* time in a run that the end cut short */
    unsigned max_depth;
    struct trace_lane *lane;
};

enum switch_cause { BY_EXPIRY, BY_THREAD, BY_INTERRUPT, SWITCH_CAUSE_COUNT };

struct observed_exception {
    struct observed_interrupt interrupt;
    uint64_t pended_at;
    bool pending;
    bool has_switched;
    enum switch_cause cause;
    unsigned held; /* entries in a row because its line stayed high */
};

struct observed_task {
    struct observed_interrupt interrupt;
    uint32_t function;
    unsigned exception; /* that last ran it, or 0 */
};

/* A handler that has not yet returned. */
struct observed_frame {
    unsigned exception;
    enum cpu_use use;
    enum switch_cause cause;
    uint64_t pended_at, entered_at;
    uint64_t own_time;
    struct observed_thread *switched_from; /* null unless it has switched */
    struct observed_calls calls;
};

/* Edges too close together to tell apart in any waveform that starts at the pin's first edge. */
struct observed_burst {
    uint64_t start, end;
    uint64_t edges;
};

struct observed_pin {
    struct recurrence edges;
    struct recurrence rises;
    struct tally high;
    bool level;
    struct trace_lane *lane;
    bool first_level; /* before the first burst */
    unsigned burst_count;
    uint64_t burst_closes; /* an edge before this time joins the last burst */
    struct observed_burst bursts[KEPT_BURSTS];
};

struct observed_masking {
    bool masked;
    uint64_t began;
    uint64_t since; /* the same, or the end of a later WFI */
    uint32_t pc;
    uint64_t longest;
    uint32_t longest_pc;
    uint64_t longest_ended; /* leaves out a stretch that lasts to the end of the run */
};

struct observed_variable {
    char *name;
    struct symbol_place place;
};

/* Rare moments that findings want to hear of. */
enum notice_kind {
    NOTICE_WAIT_BEGAN,      /* thread; only if it is contended */
    NOTICE_WAIT_ENDED,      /* likewise */
    NOTICE_WAIT_IN_HANDLER, /* value: 1 if it cannot pass at once */
    NOTICE_NESTED_SWITCH,   /* before the switch */
    NOTICE_HELD_LINE,       /* value: exception; as it is about to be entered yet again */
    NOTICE_KEEPS_POLLING,   /* thread; once for every round's worth of turns that it polls in */
    NOTICE_CHANNEL_RESET,   /* channel; value: 1 if a put came in between, and may have survived */
    NOTICE_PUT_BEGAN,       /* channel, call; value: the item. Only for FIFOs of plain numbers */
    NOTICE_PUT_ENDED,       /* channel, call; value: 1 if the item was accepted */
    NOTICE_GOT,             /* channel; value: the item */
    NOTICE_THREAD_ADDED,    /* the event has the arguments */
    NOTICE_ASSERT,          /* these three: the event has the arguments */
    NOTICE_PANIC,
    NOTICE_ABORT,
};

struct notice {
    enum notice_kind kind;
    const struct hw_event *event;
    const struct observed_thread *thread;
    const struct observed_channel *channel;
    const struct observed_call *call;
    uint32_t value;
};

typedef void notice_listener(void *context, const struct notice *notice);

/* The part of a run's state that starts as zeros. */
struct run_state {
    struct trace *trace;
    bool launched, asleep, has_added_thread, main_returned, has_started_lcd;
    uint64_t launch, end, end_cycle;

    enum cpu_use use; /* of the cycles since `since_cycle` */
    uint64_t *meter;
    uint64_t since, since_cycle;
    uint64_t cycles[USE_COUNT];

    struct observed_thread *thread; /* that thread mode belongs to */
    unsigned depth;                 /* of handlers */
    struct observed_frame *frame;   /* the innermost of them, or null */

    struct recurrence switches;
    struct tally switch_cost;
    uint64_t switches_by[SWITCH_CAUSE_COUNT];
    uint64_t decisions;       /* runs of the scheduler, whether or not it chose another thread */
    uint64_t handlers_served; /* since reset */

    struct observed_masking masking;
    struct recurrence marks[MARK_COUNT];
    uint64_t uart_count;
    unsigned thread_count, sync_count, channel_count, task_count;
    struct observed_exception exceptions[HW_EXCEPTION_COUNT];
};

struct observer {
    struct subject subject;
    struct kernel_layout layout;
    ARRAY(struct observed_variable) variables;
    notice_listener *listener;
    void *listener_context;

    struct run_state run;
    struct observed_frame frames[MAX_NESTING];
    struct observed_pin pins[HW_PIN_COUNT];
    struct observed_thread threads[MAX_THREADS]; /* the first is main */
    struct observed_sync syncs[MAX_SYNCS];
    struct observed_channel channels[MAX_CHANNELS];
    struct observed_task tasks[MAX_TASKS];
    struct text uart;
    size_t uart_limit;
    struct string_list unchecked;

    struct observer_private *private;
};

struct observer *observer_create(const struct subject *subject, struct error *error);
void observer_destroy(struct observer *observer);
void observer_start(struct observer *observer, struct trace *trace);
void observer_finish(struct observer *observer);

/* Adds the variable with the first `length` characters of `name`, if there is one. */
void observer_watch(struct observer *observer, const char *name, size_t length);

/* Adds a sentence to the report's `unchecked`, unless it is there already. */
__attribute__((format(printf, 2, 3))) void observer_unchecked(struct observer *observer,
                                                              const char *format, ...);

/* Names, which the caller frees. The context is the thread or handler that runs now. */
char *observer_context_name(const struct observer *observer);
char *observer_thread_name(const struct observer *observer, const struct observed_thread *thread);
char *observer_sync_name(const struct observer *observer, const struct observed_sync *sync);
char *observer_channel_name(const struct observer *observer,
                            const struct observed_channel *channel);

/* The pin behind each of the course's profile pins, and a pin's name on the chip: "PF2". */
extern const unsigned observer_profile_pins[PROFILE_PIN_COUNT];
void observer_pin_name(unsigned pin, char name[4]);

int32_t observer_semaphore_value(const struct observer *observer, uint32_t address);
uint32_t observer_mutex_wakeups(const struct observer *observer, const struct observed_sync *mutex);

static inline unsigned observer_thread_index(const struct observer *observer,
                                             const struct observed_thread *thread)
{
    return (unsigned)(thread - observer->threads);
}

static inline uint64_t thread_cpu_time(const struct observed_thread *thread)
{
    return thread->on_cpu[USE_WORK] + thread->on_cpu[USE_SPIN] + thread->on_cpu[USE_KERNEL];
}

#endif
