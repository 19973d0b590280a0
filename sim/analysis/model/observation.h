/* What is known about a run: its threads and their states, its semaphores and FIFOs, and the
 * figures of each. It is the same for every kernel, and says nothing of how it was found out.
 *
 * Kernel events change it, through observation_apply(); the observer adds the CPU's times.
 * Findings, lanes and the report get it as const. Times are ticks. Every table has a fixed size, so
 * an event needs no memory, and a table that fills up says so in `unchecked`. */
#ifndef SIM_ANALYSIS_MODEL_OBSERVATION_H
#define SIM_ANALYSIS_MODEL_OBSERVATION_H

#include "sim/analysis/kernels/kernel.h"
#include "sim/analysis/model/figures.h"
#include "sim/analysis/model/kernel_event.h"
#include "sim/support/text.h"

#define MAX_THREADS    256U /* more than fit the chip's RAM */
#define MAX_SYNCS      1024U
#define MAX_CHANNELS   256U
#define MAX_TASKS      256U
#define MAX_NESTING    16U
#define MAX_CALL_DEPTH 8U
#define MAX_LISTENERS  16U /* to one kind of event */
#define NAME_BYTES     64U

#define NO_THREAD_ID UINT32_MAX

#define FIRST_PROFILE_PROBE 0x10000U /* the observer's probes are numbered below it */

enum thread_state {
    THREAD_ABSENT,
    THREAD_READY, /* or running */
    THREAD_WAITING,
    THREAD_SLEEPING,
    THREAD_UNKNOWN,
    THREAD_STATE_COUNT,
};

/* The outermost wait that a thread is in. */
struct observed_wait {
    struct observed_sync *sync; /* null if it is in none */
    uint64_t since;
    uint64_t signals_before; /* the semaphore's count of signals at `since` */
    bool contended;          /* it could not pass at once */
    bool has_timeout;
    bool is_for_room; /* in a queue, and so for a taker rather than a giver */
    bool is_counted;  /* the semaphore went below 0 for it */
};

struct observed_thread {
    uint32_t id;           /* the engine's; NO_THREAD_ID until it runs */
    uint32_t entry;        /* the function that it starts in */
    uint32_t body;         /* the same, or the function that a common entry is given to call */
    char name[NAME_BYTES]; /* the kernel's own name for it, or "" */
    uint32_t tcb;
    uint32_t priority; /* in the kernel's numbers; compare with thread_outranks() */
    uint32_t rank;
    uint32_t base_priority, top_inherited; /* without and with what mutexes have lent it */
    uint64_t inheritances;
    uint32_t stack_slack; /* bytes of `stack_size` above `stack_top`, which count as used */
    uint32_t stack_top, stack_size, stack_used;
    bool is_service; /* another of the kernel's own, which may rightly wait for ever */
    bool is_idle;    /* the kernel's own idle thread */

    enum thread_state state;
    bool is_blocked;       /* the kernel's own record says so */
    bool may_be_killed;    /* by another, since it last ran */
    bool is_spinning;      /* it has been seen to poll in its wait */
    uint32_t awaited_word; /* the value of the innermost semaphore that it waits for, or 0 */
    struct observed_wait wait;
    uint64_t state_since;
    uint64_t decisions_before; /* the scheduler's count at `state_since` */

    uint64_t in_state[THREAD_STATE_COUNT]; /* of THREAD_READY, only while it does not run */
    uint64_t on_cpu[USE_COUNT];            /* handlers left out */
    struct recurrence runs;
    struct tally slice;
};

/* Whatever a thread can wait for. All but the first two come from a kernel's reader. */
enum sync_kind {
    SYNC_SEMAPHORE,
    SYNC_MUTEX,
    SYNC_QUEUE,        /* it is a channel too */
    SYNC_NOTIFICATION, /* of its `first_user` */
    SYNC_EVENTS,
    SYNC_STREAM,
    SYNC_SUSPENSION,
};

struct observed_sync {
    enum sync_kind kind;
    uint32_t address;      /* of its value */
    uint32_t size;         /* of the whole semaphore or mutex */
    uint32_t value_offset; /* in that */
    char name[NAME_BYTES]; /* the kernel's own name for it, or "" */
    bool is_lock; /* a mutex, or a semaphore that began at 1 and that only its taker has given */
    bool given_by_handler, taken_by_handler;
    const struct observed_thread *first_user; /* if it has no name, as on a stack */
    struct observed_thread *holder;           /* of a lock */
    unsigned holds;
    uint32_t handle; /* of one on the heap: the address of a global that points to it, or 0 */
    uint32_t count; /* or bits, as a kernel's reader last saw them; its memory may be gone by now */
    uint64_t waits, contended, signals, wakeups;
    struct tally wait;
    uint64_t taken_by[MAX_THREADS];
    bool given_by[MAX_THREADS];
};

enum channel_kind { CHANNEL_FIFO, CHANNEL_MAILBOX };

struct observed_channel {
    enum channel_kind kind;
    uint32_t address;          /* of its struct, or else of its put function */
    const struct type *type;   /* of that struct */
    char name[NAME_BYTES];     /* where neither of those names it; else "" */
    uint32_t capacity;         /* 0 if unknown */
    unsigned putting, getting; /* calls in progress */
    uint64_t puts, gets, lost, peak;
    uint64_t discarded; /* by initialising it again, or by overwriting */
};

/* A handler that has not yet returned. */
struct observed_frame {
    unsigned exception;
    enum cpu_use use;
    enum switch_cause cause;
    uint64_t pended_at, entered_at;
    uint64_t own_time;
    struct observed_thread *switched_from; /* null unless it has switched */
    unsigned kernel_calls;                 /* in progress at the end of the run */
    unsigned task_count;
    struct observed_task *tasks[MAX_CALL_DEPTH]; /* that it is in, the innermost last */
};

struct observed_variable {
    char *name;
    struct symbol_place place;
};

/* The part of an observation that starts as zeros. */
struct run_state {
    bool launched, asleep, has_added_thread, main_returned;
    uint64_t launch, end, end_cycle;

    enum cpu_use use; /* of the cycles since `since_cycle` */
    uint64_t since, since_cycle;
    uint64_t cycles[USE_COUNT];

    struct observed_thread *thread; /* that thread mode belongs to */
    unsigned depth;                 /* of handlers */
    struct observed_frame *frame;   /* the innermost of them, or null */
    uint64_t thread_mode_until;     /* when the CPU was last out of all handlers for any time */

    struct recurrence switches;
    struct tally switch_cost;
    uint64_t switches_by[SWITCH_CAUSE_COUNT];
    uint64_t decisions;       /* runs of the scheduler */
    uint64_t handlers_served; /* since reset */

    struct observed_masking masking;
    struct recurrence marks[MARK_COUNT];
    uint64_t uart_count;
    unsigned thread_count, sync_count, channel_count, task_count;
    struct observed_exception exceptions[HW_EXCEPTION_COUNT];
};

struct kernel_listeners {
    unsigned count;
    struct {
        kernel_listener *function;
        void *context;
    } entries[MAX_LISTENERS];
};

struct observation {
    struct run_state run;
    struct kernel_listeners listeners[KERNEL_EVENT_KIND_COUNT];
    struct subject subject;
    struct kernel kernel;
    void *reader; /* the state of the description's reader, if it has one */
    ARRAY(struct observed_variable) variables;
    struct text uart; /* the start of what UART0 sent */
    struct string_list unchecked;

    struct observed_frame frames[MAX_NESTING];
    struct observed_thread threads[MAX_THREADS]; /* the first is main */
    struct observed_task tasks[MAX_TASKS];
    struct observed_channel channels[MAX_CHANNELS];
    struct observed_pin pins[HW_PIN_COUNT];
    struct observed_sync syncs[MAX_SYNCS];
};

/* ---- For whoever listens ---- */

/* Lasts until the next observation_reset(). */
void observation_listen(struct observation *observation, enum kernel_event_kind kind,
                        kernel_listener *function, void *context);

/* Adds a sentence to the report's `unchecked`, unless it is there already. */
__attribute__((format(printf, 2, 3))) void observation_unchecked(struct observation *observation,
                                                                 const char *format, ...);

/* Names, which the caller frees. The context is the thread or handler that runs now. */
char *observation_context_name(const struct observation *observation);
char *observation_thread_name(const struct observation *observation,
                              const struct observed_thread *thread);
char *observation_sync_name(const struct observation *observation,
                            const struct observed_sync *sync);
char *observation_channel_name(const struct observation *observation,
                               const struct observed_channel *channel);

int32_t observation_semaphore_value(const struct observation *observation, uint32_t address);
uint64_t channel_fill(const struct observed_channel *channel);

static inline unsigned observation_thread_index(const struct observation *observation,
                                                const struct observed_thread *thread)
{
    return (unsigned)(thread - observation->threads);
}

/* Has the running thread asked for a switch that has yet to begin? */
static inline bool observation_switch_is_due(const struct observation *observation)
{
    const struct observed_exception *exceptions = observation->run.exceptions;
    return (exceptions[HW_SYSTICK].pending && exceptions[HW_SYSTICK].cause == BY_THREAD) ||
           (exceptions[HW_PENDSV].pending && exceptions[HW_PENDSV].cause == BY_THREAD);
}

static inline bool thread_outranks(const struct observed_thread *thread,
                                   const struct observed_thread *other)
{
    return thread->rank < other->rank;
}

static inline uint64_t thread_cpu_time(const struct observed_thread *thread)
{
    return thread->on_cpu[USE_WORK] + thread->on_cpu[USE_SPIN] + thread->on_cpu[USE_KERNEL];
}

/* ---- For whoever feeds it: the observer, a kernel's reader, or a test ---- */

/* Back to a run in which only main has begun, and nobody listens. */
void observation_reset(struct observation *observation);

/* Books the stretches of time that the end of the run cuts short. */
void observation_finish(struct observation *observation, uint64_t time);

/* A record for a thread that starts in `entry`. It is absent until its KERNEL_READY. */
struct observed_thread *observation_add_thread(struct observation *observation, uint32_t entry);

/* Follow it with KERNEL_SYNC_ADDED, once it has its name. */
struct observed_sync *observation_add_sync(struct observation *observation, enum sync_kind kind,
                                           uint32_t address, uint32_t size);

/* Changes the observation as the event says, and then tells the listeners. */
void observation_apply(struct observation *observation, const struct kernel_event *event);

/* Only tells the listeners. That is all there is to do for the kinds from KERNEL_PENDED on. */
static inline void observation_tell(const struct observation *observation,
                                    const struct kernel_event *event)
{
    const struct kernel_listeners *listeners = &observation->listeners[event->kind];
    for (unsigned i = 0; i < listeners->count; i++) {
        listeners->entries[i].function(listeners->entries[i].context, event);
    }
}

#endif
