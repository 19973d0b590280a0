/* The second event stream. The board's events say what the hardware did; these say what that meant
 * to the kernel, in the same words for every kernel. Findings and lanes listen to them.
 *
 * Each comment lists the members that the event sets. Where `thread` is the actor, it is null for a
 * handler. A listener sees the observation as the event has left it. */
#ifndef SIM_ANALYSIS_MODEL_KERNEL_EVENT_H
#define SIM_ANALYSIS_MODEL_KERNEL_EVENT_H

#include <stdbool.h>
#include <stdint.h>

enum kernel_event_kind {
    /* A thread's state. Listeners hear only of changes. */
    KERNEL_READY,   /* thread: it was created or woken. pc: the store that woke it, or 0 */
    KERNEL_BLOCKED, /* thread: it cannot go on. sync: what its KERNEL_WAIT named, or null */
    KERNEL_SPINS,   /* the same, for a thread that polls and so stays on the CPU */
    KERNEL_SLEEPS,  /* thread */
    KERNEL_STOPPED, /* thread: it left the CPU, and whether it is ready cannot be told */
    KERNEL_ENDED,   /* thread */

    KERNEL_DECLARED, /* thread: the scenario names it, and it has yet to be created */
    KERNEL_PRIORITY, /* thread; value: its priority from now on, in the kernel's own numbers */

    /* Semaphores and mutexes. A wait ends in KERNEL_ACQUIRED or KERNEL_GAVE_UP, and listeners to
     * those still find it in the thread's `wait`. */
    KERNEL_SYNC_ADDED, /* sync; value: from a kernel's reader, its level so far */
    KERNEL_WAIT,       /* thread, sync: it asks for it */
    KERNEL_ACQUIRED,   /* thread, sync */
    KERNEL_GAVE_UP,    /* thread, sync: its time ran out */
    KERNEL_RELEASED,   /* thread, sync, pc: it starts to signal or unlock */

    /* The CPU. */
    KERNEL_SWITCH,    /* thread: runs from now on; previous. The first one is the launch */
    KERNEL_SCHEDULED, /* the scheduler has run, whether or not it chose another thread */
    KERNEL_PENDED,    /* value: exception */
    KERNEL_ENTERED,   /* value: exception, whose frame is now the innermost */
    KERNEL_LEFT,      /* value: exception; frame: the one that has just ended */
    KERNEL_TASK,      /* task; value: 1 as a handler calls it, 0 as it returns */
    KERNEL_MASK,      /* value: interrupts of this priority and less urgent ones are held off; 0
                         under PRIMASK, and KERNEL_MASK_OPEN if none is */
    KERNEL_CPU_SLEEP, /* value: 1 at WFI, 0 on waking */
    KERNEL_CPU_USED,  /* the stretch that began at `run.since` ends, and counts as `run.use` */

    /* Calls of functions with a role, but for ROLE_OTHER and ROLE_TASK. */
    KERNEL_CALL,    /* thread, function, args, pc */
    KERNEL_RETURN,  /* thread, function, args, pc; value: the result */
    KERNEL_WRITTEN, /* address: a watched word; value, pc; sync, if it is one's value; function:
                       the innermost call with a role that the writer is in, or null */

    /* Only from a kernel's reader. */
    KERNEL_LEVEL, /* sync; value: its count, its event bits, or 1 for a mutex that is held */
    KERNEL_TIMER, /* value: the index of a software timer whose callback is about to run */

    /* FIFOs and mailboxes. The last three come only where items are plain numbers. */
    KERNEL_CHANNEL_LEVEL, /* channel: it is new, or its fill may have changed */
    KERNEL_CHANNEL_RESET, /* channel; value: 1 if a put came in between, and may have survived */
    KERNEL_PUT_BEGAN,     /* channel, function, token; value: the item */
    KERNEL_PUT_ENDED,     /* channel, function, token; value: 1 if the item was accepted */
    KERNEL_GOT,           /* channel, function, thread; value: the item */

    /* Moments at which a check must look, since the call stack is then still to be had. */
    KERNEL_WAIT_IN_HANDLER, /* function, pc; value: 1 once it is certain that the call cannot pass
                             */
    KERNEL_NESTED_SWITCH,   /* pc; before the switch */
    KERNEL_HELD_LINE,       /* value: exception, about to be entered yet again */
    KERNEL_KEEPS_POLLING,   /* thread; once for every round's worth of turns that it polls in */

    KERNEL_EVENT_KIND_COUNT
};

#define KERNEL_MASK_OPEN 8U

struct kernel_event {
    enum kernel_event_kind kind;
    uint32_t value;
    uint64_t time; /* in ticks */
    struct observed_thread *thread;
    union {
        struct observed_sync *sync;
        struct observed_channel *channel;
        struct observed_task *task;
        struct observed_thread *previous;
        const struct observed_frame *frame;
    };
    const struct kernel_function *function;
    union {
        const uint32_t *args; /* the first four */
        const void *token;    /* the same for the beginning and the end of one put */
    };
    uint32_t pc, address;
};

typedef void kernel_listener(void *context, const struct kernel_event *event);

#endif
