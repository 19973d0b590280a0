/* How the observer's files call each other. */
#ifndef SIM_ANALYSIS_OBSERVER_INTERNAL_H
#define SIM_ANALYSIS_OBSERVER_INTERNAL_H

#include "sim/analysis/observer/observer.h"

/* Keeps a rare path out of a listener that runs millions of times a second, which then has no
 * registers to save. */
#define RARE __attribute__((noinline))

/* What a probed function does. */
enum call_role {
    ROLE_PLAIN,
    ROLE_WAIT,
    ROLE_SIGNAL,
    ROLE_INIT_SEMAPHORE,
    ROLE_LOCK,
    ROLE_UNLOCK,
    ROLE_AWAIT, /* waits for a notification */
    ROLE_SLEEP,
    ROLE_KILL,
    ROLE_ADD_THREAD,
    ROLE_ADD_TASK,
    ROLE_ADD_TWO_TASKS,
    ROLE_TASK,
    ROLE_PUT,
    ROLE_GET,
    ROLE_INIT_CHANNEL,
    ROLE_ASSERT,
    ROLE_PANIC,
    ROLE_ABORT,
    ROLE_MARK,
    ROLE_MAIN,
    ROLE_START_LCD,
};

/* How a FIFO's or mailbox's function is called. */
struct channel_form {
    enum channel_kind kind;
    uint32_t key;             /* the put function, if no argument says which channel is meant */
    const struct type *owner; /* else the struct that the first argument points to */
    uint32_t item_size;       /* 0 unless items are plain numbers */
    bool is_signed;           /* are they */
    bool has_status;          /* for its result */
    bool gets_by_pointer;
    bool is_kernel;
    bool is_ours; /* so 0 means success */
};

struct observer_probe {
    uint32_t address;
    enum call_role role;
    bool is_kernel;
    unsigned index;        /* of a mark or a task */
    uint32_t object_size;  /* of what a semaphore's or mutex's function takes a pointer to */
    uint32_t value_offset; /* of a semaphore's value in that */
    struct channel_form form;
};

/* All that is known about one watched word. */
struct watched_word {
    uint32_t address;
    unsigned readers; /* threads that may be polling it */
    bool watch_writes;
    struct observed_sync *sync;
    struct observed_channel *channel;
    struct observed_channel *counter_of;
    struct observed_thread *thread;
    unsigned first_view, view_count;
};

/* A part of a watched variable that has a lane in the trace. */
struct watched_part {
    struct symbol_place place;
    struct trace_lane *lane;
};

/* One of the scenario's names, as found in the program. */
struct named_object {
    enum scenario_name_kind kind;
    uint32_t address, size;
    const struct type *type;
};

#define WORD_SLOTS 8192U
#define MAX_WORDS  (WORD_SLOTS / 2)

struct observer_private {
    ARRAY(struct named_object) named;
    struct string_list unwatched; /* why, for each name under `watch` that was not found */
    ARRAY(struct observer_probe) probes;
    size_t lasting_probes; /* the rest are tasks that this run has added */

    struct observed_thread
        *by_id[MAX_THREADS]; /* the last thread seen with each id, modulo the size */

    unsigned word_count;
    uint16_t word_slots[WORD_SLOTS]; /* an open hash table of indices plus one */
    struct watched_word words[MAX_WORDS + 1];

    ARRAY(struct watched_part) views;
    struct trace_lane *cpu_lane, *mask_lane, *sent_lane, *received_lane, *lcd_lane;
    struct trace_lane *mark_lanes[MARK_COUNT];
};

void notify(struct observer *observer, struct notice notice);

static inline struct observed_calls *current_calls(struct observer *observer)
{
    struct observed_frame *frame = observer->run.frame;
    return frame ? &frame->calls : &observer->run.thread->calls;
}

/* lanes.c: call these only with a trace. */
void lanes_start(struct observer *observer);
void lanes_cpu(struct observer *observer);
void lanes_thread(struct observer *observer, struct observed_thread *thread, uint64_t time);
void lanes_switch(struct observer *observer, const struct observed_frame *frame, uint64_t time);
void lanes_handlers(struct observer *observer, unsigned exception, uint64_t time);
void lanes_task(struct observer *observer, struct observed_task *task, bool active, uint64_t time);
void lanes_pin(struct observer *observer, unsigned pin, uint64_t time);
void lanes_mark(struct observer *observer, unsigned mark, uint64_t time);
void lanes_sync(struct observer *observer, struct observed_sync *sync, uint64_t time);
void lanes_channel(struct observer *observer, struct observed_channel *channel, uint64_t time);
void lanes_word(struct observer *observer, const struct watched_word *word, uint64_t time);

/* flow.c */
void flow_start(struct observer *observer);
void flow_finish(struct observer *observer);

/* Closes the stretch of time that began with the last call. Then say what the next one is. */
static inline void flow_charge(struct observer *observer, uint64_t time, uint64_t cycle)
{
    struct run_state *run = &observer->run;
    if (__builtin_expect(run->trace != NULL, 0)) {
        lanes_cpu(observer);
    }
    run->cycles[run->use] += cycle - run->since_cycle;
    *run->meter += time - run->since;
    run->since_cycle = cycle;
    run->since = time;
}

static inline void flow_classify(struct observer *observer)
{
    struct run_state *run = &observer->run;
    struct observed_frame *frame = observer->run.frame;
    struct observed_thread *thread = run->thread;
    if (frame) {
        run->use = run->asleep ? USE_IDLE : frame->use;
        run->meter = &frame->own_time;
        return;
    }
    if (run->asleep || thread->is_idle) {
        run->use = USE_IDLE;
    } else if (thread->poll.active) {
        run->use = USE_SPIN;
    } else {
        run->use = thread->calls.in_kernel > 0 && run->launched ? USE_KERNEL : USE_WORK;
    }
    run->meter = &thread->on_cpu[run->use];
}

/* A request from before the launch has waited for start-up, and says nothing about timing. */
static inline void interrupt_begin(struct observer *observer, struct observed_interrupt *interrupt,
                                   uint64_t pended_at, uint64_t start)
{
    interrupt->count++;
    if (pended_at >= observer->run.launch) {
        recurrence_add(&interrupt->starts, start);
        tally_add(&interrupt->latency, start - pended_at);
    }
    if (observer->run.depth > interrupt->max_depth) {
        interrupt->max_depth = observer->run.depth;
    }
}

/* threads.c */
void threads_start(struct observer *observer);
void threads_declare(struct observer *observer, uint32_t entry);
void threads_discover(struct observer *observer, uint64_t time);
struct observed_thread *threads_find(struct observer *observer, uint32_t id);
void threads_tcb_written(struct observer *observer, struct observed_thread *thread, uint64_t time);
void thread_set_state(struct observer *observer, struct observed_thread *thread,
                      enum thread_state state, uint64_t time);

/* Books the time since the thread's state last changed, or it last gained or lost the CPU. */
static inline void thread_settle(struct observer *observer, struct observed_thread *thread,
                                 uint64_t time)
{
    if (thread->state != THREAD_READY || thread != observer->run.thread) {
        thread->in_state[thread->state] += time - thread->state_since;
    }
    thread->state_since = time;
    thread->decisions_before = observer->run.decisions;
}

/* roles.c: fills in `probe`, and says whether the function is worth one. */
bool roles_recognise(struct observer *observer, const struct symbol *function,
                     struct observer_probe *probe);

/* calls.c */
void calls_create(struct observer *observer);
void calls_start(struct observer *observer);
void calls_add_task(struct observer *observer, uint32_t function);
struct observed_call *calls_find(const struct observer *observer, struct observed_calls *calls,
                                 enum call_role role);
void calls_abandon(struct observer *observer, const struct observed_frame *frame);

/* waits.c */
struct observed_sync *waits_declare(struct observer *observer, enum sync_kind kind,
                                    uint32_t address, uint32_t size);
void waits_call(struct observer *observer, const struct observer_probe *probe,
                struct observed_call *call, const struct hw_event *event);
void waits_return(struct observer *observer, enum call_role role, const struct observed_call *call,
                  const struct hw_event *event);
void waits_contend(struct observer *observer, struct observed_thread *thread, uint64_t time);
void waits_watch(struct observer *observer, struct observed_thread *thread);
void waits_poll_channel(struct observer *observer, const struct observed_channel *channel,
                        uint64_t time);
void waits_end_channel_poll(struct observer *observer, uint64_t time);
void waits_switched_out(struct observer *observer, uint64_t time);
void waits_start(struct observer *observer);
void waits_finish(struct observer *observer);

/* channel_forms.c */
bool channels_recognise(struct observer *observer, const struct symbol *function,
                        struct observer_probe *probe);

/* channels.c */
struct observed_channel *channels_declare(struct observer *observer, enum channel_kind kind,
                                          uint32_t address, const struct type *type);
void channels_call(struct observer *observer, const struct observer_probe *probe,
                   struct observed_call *call, const struct hw_event *event);
void channels_return(struct observer *observer, const struct observer_probe *probe,
                     const struct observed_call *call, const struct hw_event *event);
void channels_counter_written(struct observer *observer, struct observed_channel *channel,
                              uint64_t time);
uint64_t channel_fill(const struct observed_channel *channel);

/* words.c */
void words_start(struct observer *observer);
struct watched_word *words_get(struct observer *observer, uint32_t address);
struct watched_word *words_watch_writes(struct observer *observer, uint32_t address);
void words_watch_reads(struct observer *observer, uint32_t address, bool on);

/* signals.c */
void signals_start(struct observer *observer);
void signals_launch(struct observer *observer, uint64_t time);
void signals_finish(struct observer *observer);

#endif
