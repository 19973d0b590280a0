/* How the checks record what they find. */
#ifndef SIM_ANALYSIS_FINDINGS_INTERNAL_H
#define SIM_ANALYSIS_FINDINGS_INTERNAL_H

#include "hw_model/core/chip.h"
#include "sim/analysis/findings/findings.h"
#include "sim/analysis/observer/units.h"
#include "sim/analysis/races/races.h"
#include "sim/support/text.h"

enum finding_kind {
    KIND_DEADLOCK,
    KIND_NO_PROGRESS,
    KIND_CONTRACT,
    KIND_LOST_WAKEUP,
    KIND_STARVATION,
    KIND_PRIORITY_SPIN,
    KIND_PRIORITY_INVERSION,
    KIND_WAIT_IN_HANDLER,
    KIND_NESTED_SWITCH,
    KIND_UNCLEARED_INTERRUPT,
    KIND_MASKED_FOREVER,
    KIND_MISSED_PERIOD,
    KIND_DEADLINE_MISSED,
    KIND_STACK_OVERFLOW,
    KIND_BAD_SWITCH,
    KIND_OUT_OF_BOUNDS,
    KIND_ASSERT,
    KIND_PANIC,
    KIND_WILD_ACCESS,
    KIND_NULL_ACCESS,
    KIND_NULL_CALL,
    KIND_THREAD_RETURNED,
    KIND_NO_HANDLER,
    KIND_CLOCK_OFF,
    KIND_FAULT,
    KIND_RELOAD_TOO_LARGE,
    KIND_DIVIDE_BY_ZERO,
    KIND_UNMODELLED_REGISTER,
    KIND_ENGINE_DIFFERENCE,
    KIND_MISUSE,
    KIND_DATA_RACE,
    KIND_FIFO_REPEAT,
    KIND_FIFO_ORDER,
    KIND_FIFO_LOSS,
    KIND_INTERRUPT_PRIORITY,
    KIND_HEAP_FULL,
    KIND_COUNT
};

const char *kind_cause(enum finding_kind kind);

#define MAX_OF_A_KIND 16U

/* What a check has seen. */
struct occurrence {
    enum finding_kind kind;
    bool is_error;
    uint32_t key; /* occurrences of one kind with the same key are one finding */
    const struct observed_thread *thread; /* whom it is about; null for whatever runs now */
    uint32_t pc;                          /* of the instruction, if the running code is to blame */
    bool blames_caller; /* a kernel call's caller, even in the user's own kernel */
    bool has_time;      /* else it is now */
    uint64_t time;
};

/* A wait for a lock that a thread of lower priority holds, as things stood when it began. */
struct inversion {
    const struct observed_thread *holder;
    uint64_t holder_ready, bystander_cpu;
};

struct findings {
    struct observation *observation;
    const struct subject *subject;
    struct jobs *jobs;
    ARRAY(struct finding) list;
    unsigned counts[KIND_COUNT];
    uint32_t last_keys[KIND_COUNT]; /* the last of a kind also counts those beyond the limit */
    bool crashed;        /* so whatever else goes wrong is an effect, and no cause of its own */
    bool knows_cause;    /* of any crash that is still to come */
    bool has_overflowed; /* a stack, for certain */

    struct inversion inversions[MAX_THREADS];
    struct {
        uint32_t asked_bytes; /* of the allocation in progress */
        uint64_t last_call_time;
        const char *forbids_wait; /* why the task's present call must not block, or null */
        const struct kernel_function *early_wait; /* in progress, before the launch */
    } freertos;
    bool has_called_kernel;
    bool is_exiting;             /* the program has called exit(0) */
    bool explained[MAX_THREADS]; /* another finding already says why it does not run */
    struct races *races;
    struct fifo_model *fifos[MAX_CHANNELS];
    struct image_view *image;    /* once it has been needed */
    struct contracts *contracts; /* null unless the kernel is held to them */
};

/* Counts the occurrence. Returns a new finding, without a message as yet, or null for a repeat; so
 * a fault that recurs a million times costs no string work. The pointer lasts until the next call.
 */
struct finding *findings_add(struct findings *findings, struct occurrence occurrence);
struct finding *findings_get(struct findings *findings, enum finding_kind kind, uint32_t key);

/* Ends the run, as a fault on the board would. */
void findings_halt(struct findings *findings);

/* Is this code in a source file of a kernel that the user only calls? */
bool findings_is_inside_kernel(const struct findings *findings, uint32_t pc);

/* Where a thread stands, in the user's terms. The caller frees it. */
char *findings_thread_place(const struct findings *findings, const struct observed_thread *thread);

/* Fills `pcs` with up to FINDING_MAX_FRAMES places: of `thread`, or of what runs now for null. */
size_t findings_backtrace(const struct findings *findings, const struct observed_thread *thread,
                          uint32_t *pcs);

/* Is an interrupt enabled whose source is no timer, and so may come at any time? */
bool findings_input_is_enabled(const struct findings *findings);

void findings_remove(struct findings *findings, size_t index, enum finding_kind kind);

/* Forgets the findings of a kind from `since` on, which have turned out to be effects. */
void findings_retract(struct findings *findings, enum finding_kind kind, uint64_t since);

static inline bool is_passed_over(const struct observation *observation,
                                  const struct observed_thread *thread)
{
    return thread->state == THREAD_READY && thread != observation->run.thread && !thread->is_idle;
}

void faults_start(struct findings *findings);
void faults_finish(struct findings *findings);

void handlers_start(struct findings *findings);
void handlers_finish(struct findings *findings);
void unenabled_finish(struct findings *findings);

/* True if the threads could still be judged: the CPU is not stuck, or only for lack of one. */
bool stall_finish(struct findings *findings);

/* True if handlers have shut the threads out. */
bool progress_check_handlers(struct findings *findings);
void progress_finish(struct findings *findings);
void stuck_finish(struct findings *findings);

/* Has main begun to set up a kernel, and yet to launch it? */
bool stuck_awaits_launch(struct findings *findings);

void contracts_start(struct findings *findings);

/* True if the launch has failed, so that there are no threads to judge. */
bool contracts_check_launch(struct findings *findings);
void contracts_check_wakeups(struct findings *findings);
void contracts_finish(struct findings *findings);

/* Reports a starved thread, and returns true, if the kernel's ring of TCBs leaves it out. */
bool contracts_blame_ring(struct findings *findings, const struct observed_thread *thread);

void deadlock_finish(struct findings *findings);

/* Is an interrupt enabled that the program, rather than the kernel, has a use for? */
bool deadlock_input_may_come(const struct findings *findings);

void inversion_start(struct findings *findings);
void inversion_finish(struct findings *findings);

void starvation_start(struct findings *findings);
void starvation_finish(struct findings *findings);

void deadlines_start(struct findings *findings);
void freertos_findings_start(struct findings *findings);

/* Reports the cause, and returns true, if a null pointer comes of a wait before the first task. */
bool freertos_findings_explain_null(struct findings *findings);
void freertos_waits_start(struct findings *findings);
void freertos_check_tick(struct findings *findings);
void freertos_findings_finish(struct findings *findings);
void data_race_finish(struct findings *findings);

void fifo_order_start(struct findings *findings);

#endif
