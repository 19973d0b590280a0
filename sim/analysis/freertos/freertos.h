/* FreeRTOS, read from its own memory as a run goes, with nothing added to the program.
 *
 * Its tasks, queues, semaphores and mutexes enter the observation as any kernel's do. This header
 * has what only FreeRTOS has: its calls, its software timers and its heap. */
#ifndef SIM_ANALYSIS_FREERTOS_FREERTOS_H
#define SIM_ANALYSIS_FREERTOS_FREERTOS_H

#include "sim/analysis/model/observation.h"

#define FREERTOS_MAX_TIMERS 128U

extern const struct kernel_description freertos_kernel;

/* The `argument` of a call with ROLE_READER. Those before FREERTOS_FROM_ISR are for tasks alone. */
enum freertos_call {
    FREERTOS_TASK_CALL, /* any other such call */
    FREERTOS_CREATE_TASK,
    FREERTOS_CREATE_QUEUE, /* or semaphore, or mutex */
    FREERTOS_CREATE_EVENTS,
    FREERTOS_CREATE_STREAM,
    FREERTOS_CREATE_TIMER,
    FREERTOS_DELETE_OBJECT,
    FREERTOS_SET_PRIORITY,
    FREERTOS_ABORT_WAIT,
    FREERTOS_SEND,
    FREERTOS_RESET_QUEUE,
    FREERTOS_NOTIFY,
    FREERTOS_AWAIT_NOTIFICATION,
    FREERTOS_SET_EVENTS,
    FREERTOS_AWAIT_EVENTS,
    FREERTOS_SEND_STREAM,
    FREERTOS_RECEIVE_STREAM,
    FREERTOS_ALLOCATE,
    FREERTOS_FREE,

    FREERTOS_FROM_ISR, /* any other call that a handler may make */
    FREERTOS_SEND_FROM_ISR,
    FREERTOS_NOTIFY_FROM_ISR,
    FREERTOS_SEND_STREAM_FROM_ISR,

    FREERTOS_FIRST_HOOK, /* where the kernel goes when something is wrong */
    FREERTOS_TASK_RETURNED = FREERTOS_FIRST_HOOK,
    FREERTOS_STACK_HOOK,
    FREERTOS_MALLOC_HOOK,
    FREERTOS_ASSERT_HOOK,

    FREERTOS_NO_CALL,
};

static inline enum freertos_call freertos_call_of(const struct kernel_function *function)
{
    return function && function->call.role == ROLE_READER
               ? (enum freertos_call)function->call.argument
               : FREERTOS_NO_CALL;
}

/* xEventGroupSync, which sets bits and then waits. */
static inline bool freertos_is_rendezvous(const struct kernel_function *function)
{
    return freertos_call_of(function) == FREERTOS_AWAIT_EVENTS &&
           function->call.timeout_argument == 4;
}

struct freertos_timer {
    uint32_t address, callback;
    char name[NAME_BYTES];
    struct recurrence expiries;
};

struct freertos_heap {
    uint32_t size; /* 0 if the program's heap is not an array of the kernel's */
    bool has_free;
    uint32_t free, least_free;
    uint64_t failures;
};

struct freertos_facts {
    unsigned timer_count;
    struct freertos_timer timers[FREERTOS_MAX_TIMERS];
    struct freertos_heap heap;

    uint32_t tick_count, suspensions; /* the addresses of those counts, or 0 */
    uint64_t last_tick;               /* when the first last changed, to within an interrupt */

    /* The kernel's critical sections hold off this priority and all that are less urgent. It is
     * KERNEL_MASK_OPEN if they hold off none, and 0 until one has been seen. */
    unsigned masked_from;
};

/* Null if the program's kernel is another. */
const struct freertos_facts *freertos_facts(const struct observation *observation);

/* The outermost call of the kernel's that the running task or handler is in, or null. */
const struct kernel_function *freertos_outer_call(const struct observation *observation);

/* The argument of this number, from 1, of a KERNEL_CALL that is being told. */
uint32_t freertos_argument(const struct observation *observation, const struct kernel_event *call,
                           unsigned number);

/* Is that call given a time for which it may wait? */
bool freertos_may_block(const struct observation *observation, const struct kernel_event *call);

/* Marks the threads that have the object's address in a register or on their stacks. False if it
 * stands anywhere else but in its handle, since anybody may then come by it. */
bool freertos_find_copies(const struct observation *observation, const struct observed_sync *sync,
                          bool threads[MAX_THREADS]);

/* Its own name, or else its callback's, with a number if it is not the first. The caller frees it.
 */
char *freertos_timer_name(const struct observation *observation, unsigned index);

#endif
