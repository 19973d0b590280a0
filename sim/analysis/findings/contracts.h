/* What the calls of a described kernel promise, whatever their arguments. Each file of
 * contracts_*.c holds some of the promises. ticklab's own kernel is held to them by its tests
 * instead. */
#ifndef SIM_ANALYSIS_FINDINGS_CONTRACTS_H
#define SIM_ANALYSIS_FINDINGS_CONTRACTS_H

#include "sim/analysis/findings/internal.h"

#define LONGEST_SLICE   (HW_TICKS_PER_SECOND / 50)
#define MAX_PERIODS     16U
#define MAX_MAILBOXES   8U
#define MAILBOX_BACKLOG 8U

/* When a thread should have become ready. */
struct moment {
    bool is_set;
    uint64_t time, decisions; /* the second is the scheduler's count */
    uint32_t pc;              /* of the call that should have woken it */
};

struct sleep_record {
    const struct kernel_function *function; /* null unless the thread is in a sleep */
    uint64_t since;
    uint32_t ms;
};

/* A task that is to run, or a semaphore that is to be signalled, once a period. */
struct period_record {
    const struct kernel_function *function;
    uint32_t subject; /* the task's function, or the semaphore's value */
    uint32_t period;  /* in the call's unit; 0 if the same subject was given twice */
    uint64_t since;
    struct recurrence signals;
};

struct semaphore_record {
    int64_t units; /* at most this many more waits may return */
    bool is_lost;  /* it was written in a way that cannot be accounted for */
    bool was_binary, began_below_0;
    struct moment unanswered; /* the first signal that met a waiter since a wait last returned */
};

struct mailbox_record {
    const struct observed_channel *channel;
    struct {
        uint32_t item;
        bool met_a_receiver; /* it was sent as a receiver was between its wait and its read */
    } sent[MAILBOX_BACKLOG], last;
    unsigned count;
    bool has_overflowed, has_given;
};

struct contracts {
    struct findings *findings;

    struct sleep_record sleeps[MAX_THREADS];
    unsigned period_count;
    struct period_record periods[MAX_PERIODS];

    struct semaphore_record semaphores[MAX_SYNCS];
    struct mailbox_record mailboxes[MAX_MAILBOXES];
    const struct kernel_function *channel_calls[MAX_THREADS]; /* the put or get that each is in */
    struct moment unread[MAX_CHANNELS];                       /* the first put since the last get */
    struct moment overlooked[MAX_THREADS]; /* a signal whose count left this waiter out */
    bool is_being_put[MAX_CHANNELS];
    const struct observed_sync *signalled; /* by a call in progress, while a thread waits for it */
    unsigned receivers_past_wait;
    bool is_past_wait[MAX_THREADS];
    bool has_put;

    const struct kernel_function *edge_init;
    uint32_t edge_semaphore;
    unsigned edge_signals; /* since the last restart */
    bool was_enabled[HW_EXCEPTION_COUNT];

    const struct kernel_function *set_up_call; /* of main's, in progress, begun under the mask */
    const struct kernel_function *unmasker;    /* the last that left interrupts open */
    const struct kernel_function *launcher;    /* once it has returned */
    const struct kernel_function *prioritiser; /* added threads with priorities */
    uint64_t ready_since[MAX_THREADS];
    const struct kernel_function *open_calls[MAX_THREADS]; /* begun with interrupts open */

    struct {
        const struct kernel_function *function; /* null unless the thread has ended by it */
        uint64_t cpu_time;
    } kills[MAX_THREADS];

    const struct kernel_function *adder; /* of all threads at once */
    uint32_t added[4];
    unsigned added_count;
};

/* A broken promise of `function`, laid at its first line. `clause` tells its promises apart. Null
 * for a repeat. It is an error only if `is_certain`, and the function's role is no guess. */
struct finding *contracts_broken(struct contracts *contracts,
                                 const struct kernel_function *function, unsigned clause,
                                 const struct observed_thread *thread, bool is_certain);

/* For a promise that is judged at the end of the run, when no call is in progress to show. */
void contracts_lay_at_call(struct finding *finding, const char *context, uint64_t time);

static inline struct semaphore_record *contracts_semaphore(struct contracts *contracts,
                                                           const struct observed_sync *sync)
{
    return &contracts->semaphores[sync - contracts->findings->observation->syncs];
}

/* Would the scheduler have run the thread by the end of the run, had it been ready since then? */
enum chance { CHANCE_NONE, CHANCE_LIKELY, CHANCE_CERTAIN };
enum chance contracts_chance_to_run(struct contracts *contracts,
                                    const struct observed_thread *thread, struct moment since);

/* The course lets a scheduler assume that some thread is ready. If none was, what it then does to
 * `thread` deserves advice and no more. */
bool contracts_had_choice(const struct contracts *contracts, const struct observed_thread *thread);

void contracts_listen_to_time(struct contracts *contracts);
void contracts_time_call(struct contracts *contracts, const struct kernel_event *event);
void contracts_time_signal(struct contracts *contracts, const struct kernel_event *event);
void contracts_time_finish(struct contracts *contracts);

void contracts_listen_to_data(struct contracts *contracts);
void contracts_data_call(struct contracts *contracts, const struct kernel_event *event);

void contracts_listen_to_wakeups(struct contracts *contracts);
void contracts_note_signal(struct contracts *contracts, const struct kernel_event *event);
void contracts_note_signal_end(struct contracts *contracts, const struct kernel_event *event);

void contracts_note_added(struct contracts *contracts, const struct kernel_event *event);
void contracts_note_kill(struct contracts *contracts, const struct kernel_event *event);
void contracts_threads_finish(struct contracts *contracts);

#endif
