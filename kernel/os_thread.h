/* The memory of threads. The kernel never calls malloc: all of it is reserved at link time. */
#ifndef OS_THREAD_H
#define OS_THREAD_H

#include <stdint.h>

#define OS_DEFAULT_STACK_BYTES 512U
#define OS_MIN_STACK_BYTES     128U

/* A thread control block. */
struct os_thread {
    uint32_t *sp;           /* saved by the port, which needs it to come first */
    struct os_thread *next; /* the ring */
    struct os_thread *previous;
    const void *blocked;          /* what keeps it from running, or null if it is ready */
    struct os_thread *link;       /* the list that it waits in, while it is off the ring */
    struct os_thread *next_queue; /* for queued semaphores */
    struct os_mutex *awaited;     /* for priority inheritance */
    void (*task)(void);           /* null once it has ended */
    uint32_t *stack_top;
    uint32_t stack_bytes;
    uint32_t sleep; /* not zero while it sleeps; the counter variant counts it down */
    uint32_t wake_ms;
    uint32_t priority; /* its own, or a higher one that it has inherited */
    uint32_t own_priority;
    uint32_t mutexes_held;
};

struct os_event_thread {
    void (*task)(void);
    uint32_t period_ms;
    uint32_t remaining_ms;
};

/* What the macros below define. Without this, C++ would keep the constants to itself. */
extern const uint32_t OS_ThreadLimit, OS_StackLimit, OS_EventLimit, OS_IdleStackBytes;

/* Reserves room for `threads` threads, whose stacks, each rounded up to 8 bytes, add up to
 * `stack_bytes`. The place of one that has ended goes only to a thread that fits its stack. A
 * program may say this once, outside any function. If it does not, it gets OS_RESERVE(64, 16384).
 * Start-up does not spend time clearing the section of the stacks. */
#define OS_RESERVE(threads, stack_bytes)                                                           \
    struct os_thread OS_Threads[threads];                                                          \
    const uint32_t OS_ThreadLimit = (threads);                                                     \
    uint32_t OS_Stacks[(stack_bytes) / 4] __attribute__((aligned(8), section(".bss.stacks")));     \
    const uint32_t OS_StackLimit = (stack_bytes)

/* The same for periodic event threads. The default is 16. */
#define OS_RESERVE_EVENTS(events)                                                                  \
    struct os_event_thread OS_Events[events];                                                      \
    const uint32_t OS_EventLimit = (events)

/* The stack of the idle thread, which handlers use too. The default is OS_DEFAULT_STACK_BYTES. */
#define OS_RESERVE_IDLE(stack_bytes)                                                               \
    uint32_t OS_IdleStack[(stack_bytes) / 8 * 2]                                                   \
        __attribute__((aligned(8), section(".bss.stacks")));                                       \
    const uint32_t OS_IdleStackBytes = sizeof OS_IdleStack

#endif
