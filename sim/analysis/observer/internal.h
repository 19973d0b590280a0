/* The observer's own working state, and how its files call each other. */
#ifndef SIM_ANALYSIS_OBSERVER_INTERNAL_H
#define SIM_ANALYSIS_OBSERVER_INTERNAL_H

#include "sim/analysis/observer/observer.h"

/* Keeps a rare path out of a listener that runs millions of times a second, which then has no
 * registers to save. */
#define RARE __attribute__((noinline))

/* A probed function that has not yet returned. */
struct open_call {
    const struct kernel_function *function;
    uint32_t args[4];
    uint64_t snapshot; /* whatever its return needs to know about its start */
    bool is_kernel;
    void *object; /* the semaphore, channel or task that it works on, or null */
};

struct call_stack {
    unsigned depth;
    unsigned in_kernel;  /* how many of the calls are the kernel's */
    unsigned unrecorded; /* further calls, beyond the depth of `calls` */
    struct open_call calls[MAX_CALL_DEPTH];
};

/* How a waiting thread is found to poll: the same instruction reads its semaphore twice. */
struct poll_detector {
    const struct observed_channel *channel; /* set if a get polls in a loop of its own */
    uint32_t readers[4];
    unsigned reader_count;
    bool watching;
    bool whole_slice; /* it has done nothing but poll since it was switched in */
};

struct thread_tracker {
    struct call_stack calls;
    struct poll_detector poll;
    uint64_t polling_turns; /* since its last KERNEL_KEEPS_POLLING */
    bool had_sleep_set;     /* in its TCB, when that was last read */
    bool made_known_call;   /* its last kernel call in this slice was one with a role */
    uint32_t marks;         /* a bit for each member of its TCB that may be why it has stopped */
};

/* What a status code has been seen, or is described, to mean. */
struct status_code {
    bool known;
    bool means_success;
    bool is_level; /* a put returns how many items there are now */
    uint32_t value;
};

struct channel_tracker {
    uint32_t index; /* of one that its calls name by number */
    bool is_ours;
    bool has_counters; /* it counts its own traffic, in these words */
    uint32_t puts_address, gets_address;
    uint32_t puts_word, gets_word;
    enum { GET_UNSEEN, GET_POLLS, GET_DOES_NOT_POLL } when_empty;
    uint32_t last_item; /* that a put was called with */
    uint32_t stand_in;  /* what a get without a status last gave for an empty FIFO */
    struct status_code put_code, get_code;
    unsigned leaving; /* gets in progress that found an item there */
};

/* All that is known about one watched word. */
struct watched_word {
    uint32_t address;
    unsigned readers; /* threads that may be polling it */
    bool watch_writes;
    uint32_t last_value; /* of a TCB's member, while its meaning is being learnt */
    struct observed_sync *sync;
    struct observed_channel *channel;
    struct observed_channel *counter_of;
    struct observed_thread *thread;
};

/* One of the scenario's names, as found in the program. */
struct named_object {
    enum scenario_name_kind kind;
    uint32_t address, size;
    const struct type *type;
};

/* A thread's function, and the priority that it was added with. */
struct asked_priority {
    uint32_t entry, priority;
};

#define WORD_SLOTS           8192U
#define MAX_WORDS            (WORD_SLOTS / 2)
#define MAX_ASKED_PRIORITIES 16U

struct observer {
    uint64_t *meter;                /* where the present stretch of time will be booked */
    struct thread_tracker *tracker; /* of the running thread */
    struct call_stack *calls;       /* of the running thread or handler */
    uint64_t left_handlers_at;
    bool learns; /* the meaning of the TCB's members is to be found out */

    struct observation observation;

    struct kernel described; /* as it was before any run added to it */
    ARRAY(struct named_object) named;
    struct string_list unwatched; /* why, for each name under `watch` that was not found */
    size_t uart_limit;

    struct kernel_function task_functions[MAX_TASKS];
    struct call_stack frame_calls[MAX_NESTING];
    struct thread_tracker trackers[MAX_THREADS];
    struct channel_tracker channel_trackers[MAX_CHANNELS];
    struct observed_thread *by_id[MAX_THREADS]; /* the last seen with each id, modulo the size */

    struct poll_detector handler_poll; /* of a handler that waits, for `handler_word` */
    uint32_t handler_word;

    uint32_t possible_marks; /* members of the TCB that no running thread has had set */
    unsigned asked_count;
    struct asked_priority asked[MAX_ASKED_PRIORITIES];

    unsigned word_count;
    uint16_t word_slots[WORD_SLOTS]; /* an open hash table of indices plus one */
    struct watched_word words[MAX_WORDS + 1];
};

/* TELL(observer, KERNEL_PENDED, .time = now) builds the event only if somebody listens to it. */
#define TELL(observer, event_kind, ...)                                                            \
    do {                                                                                           \
        if (__builtin_expect((observer)->observation.listeners[event_kind].count > 0, 0)) {        \
            observer_tell(observer, &(struct kernel_event){.kind = (event_kind), __VA_ARGS__});    \
        }                                                                                          \
    } while (0)

#define APPLY(observer, event_kind, ...)                                                           \
    observation_apply(&(observer)->observation,                                                    \
                      &(struct kernel_event){.kind = (event_kind), __VA_ARGS__})

void observer_tell(const struct observer *observer, const struct kernel_event *event);

static inline struct thread_tracker *tracker_of(struct observer *observer,
                                                const struct observed_thread *thread)
{
    return &observer->trackers[thread - observer->observation.threads];
}

/* The running thread, or null in a handler. */
static inline struct observed_thread *acting_thread(const struct observer *observer)
{
    return observer->observation.run.frame ? NULL : observer->observation.run.thread;
}

/* flow.c */
void flow_reset(struct observer *observer);
void flow_finish(struct observer *observer);

/* Closes the stretch of time that began with the last call. Follow it with flow_classify(). */
static inline void flow_charge(struct observer *observer, uint64_t time, uint64_t cycle)
{
    struct run_state *run = &observer->observation.run;
    TELL(observer, KERNEL_CPU_USED, .time = time);
    run->cycles[run->use] += cycle - run->since_cycle;
    *observer->meter += time - run->since;
    run->since_cycle = cycle;
    run->since = time;
}

/* Says what the stretch of time that starts now is used for. */
static inline void flow_classify(struct observer *observer)
{
    struct run_state *run = &observer->observation.run;
    struct observed_frame *frame = run->frame;
    struct observed_thread *thread = run->thread;
    if (frame) {
        run->use = run->asleep ? USE_IDLE : frame->use;
        observer->meter = &frame->own_time;
        return;
    }
    if (run->asleep || thread->is_idle) {
        run->use = USE_IDLE;
    } else if (thread->is_spinning) {
        run->use = USE_SPIN;
    } else {
        run->use = observer->calls->in_kernel > 0 && run->launched ? USE_KERNEL : USE_WORK;
    }
    observer->meter = &thread->on_cpu[run->use];
}

/* A request from before the launch has waited for start-up, and says nothing about timing. */
static inline void interrupt_begin(const struct run_state *run,
                                   struct observed_interrupt *interrupt, uint64_t pended_at,
                                   uint64_t start)
{
    interrupt->count++;
    if (pended_at >= run->launch) {
        recurrence_add(&interrupt->starts, start);
        tally_add(&interrupt->latency, start - pended_at);
    }
    if (run->depth > interrupt->max_depth) {
        interrupt->max_depth = run->depth;
    }
}

/* threads.c */
void threads_reset(struct observer *observer);
void threads_discover(struct observer *observer, uint64_t time);
struct observed_thread *threads_find(struct observer *observer, uint32_t id);

/* tcb.c */
void tcb_reset(struct observer *observer);
void tcb_find_running(struct observer *observer, uint32_t stack_top);
void tcb_admit(struct observer *observer, struct observed_thread *thread, uint64_t time);
void tcb_note_priorities(struct observer *observer, const struct open_call *call);
void tcb_learn_priority(struct observer *observer, uint64_t time);
void tcb_stopping(struct observer *observer, bool is_unexplained, uint64_t time);
void tcb_running(struct observer *observer, struct observed_thread *thread);
void tcb_written(struct observer *observer, struct watched_word *word,
                 const struct hw_event *event);
void tcb_read_state(struct observer *observer, struct observed_thread *thread, uint64_t time,
                    uint32_t pc);
void tcb_finish(struct observer *observer);

/* calls.c */
void calls_reset(struct observer *observer);
void calls_add_task(struct observer *observer, uint32_t function);
struct open_call *calls_find(struct call_stack *stack, enum call_role role);
void calls_abandon(struct observer *observer, unsigned depth);

/* waits.c */
void waits_reset(struct observer *observer);
struct observed_sync *waits_declare(struct observer *observer, enum sync_kind kind,
                                    uint32_t address, uint32_t size);
void waits_call(struct observer *observer, struct open_call *call, const struct hw_event *event);
void waits_return(struct observer *observer, const struct open_call *call,
                  const struct hw_event *event);
void waits_poll_channel(struct observer *observer, const struct observed_channel *channel,
                        uint64_t time);
void waits_end_channel_poll(struct observer *observer, uint64_t time);
void waits_switching_out(struct observer *observer, uint64_t time);
void waits_resumed(struct observer *observer, uint64_t time);
void waits_switch_asked_in_handler(struct observer *observer, uint64_t time);

/* channels.c */
struct observed_channel *channels_declare(struct observer *observer, enum channel_kind kind,
                                          uint32_t address, const struct type *type);
void channels_call(struct observer *observer, struct open_call *call, uint64_t time);
void channels_return(struct observer *observer, const struct open_call *call,
                     const struct hw_event *event);
void channels_counter_written(struct observer *observer, struct observed_channel *channel,
                              uint64_t time);

static inline struct channel_tracker *channel_tracker_of(struct observer *observer,
                                                         const struct observed_channel *channel)
{
    return &observer->channel_trackers[channel - observer->observation.channels];
}

/* words.c */
void words_reset(struct observer *observer);
struct watched_word *words_get(struct observer *observer, uint32_t address);
struct watched_word *words_watch_writes(struct observer *observer, uint32_t address);
void words_watch_reads(struct observer *observer, uint32_t address, bool on);

/* signals.c */
void signals_reset(struct observer *observer);
void signals_start(struct observer *observer);
void signals_launch(struct observer *observer, uint64_t time);
void signals_finish(struct observer *observer);

#endif
