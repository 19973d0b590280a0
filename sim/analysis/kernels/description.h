/* What ticklab knows about a family of kernels: how to recognise one, where it keeps its threads,
 * and what each of its calls does. known.c has the tables, and a scenario's `describe` corrects
 * them. */
#ifndef SIM_ANALYSIS_KERNELS_DESCRIPTION_H
#define SIM_ANALYSIS_KERNELS_DESCRIPTION_H

#include <stdbool.h>
#include <stdint.h>

struct observation;

/* What a call does. The comments give its arguments, in order. */
enum call_role {
    ROLE_OTHER, /* only its time counts */
    ROLE_INIT,
    ROLE_LAUNCH,
    ROLE_YIELD,
    ROLE_WAIT,           /* semaphore */
    ROLE_SIGNAL,         /* semaphore */
    ROLE_INIT_SEMAPHORE, /* semaphore, value */
    ROLE_LOCK,           /* mutex */
    ROLE_UNLOCK,         /* mutex */
    ROLE_AWAIT,          /* waits for a notification */
    ROLE_SLEEP,          /* milliseconds */
    ROLE_ADD_PERIODIC,   /* function, stack, priority, its struct os_period */
    ROLE_START_PERIODS,  /* they count from its return */
    ROLE_END_JOB,        /* sleeps until the next release */
    ROLE_KILL,           /* ends the calling thread */
    ROLE_KILL_OTHER,     /* ends threads, and which ones cannot be told */
    ROLE_ADD_THREAD,     /* function; `argument` is its priority */
    ROLE_ADD_THREADS,    /* functions, each perhaps followed by its priority */
    ROLE_ADD_TASK,       /* function, period */
    ROLE_ADD_TWO_TASKS,  /* function, period, function, period */
    ROLE_SIGNAL_EVERY,   /* semaphore, period */
    ROLE_SIGNAL_ON_EDGE, /* semaphore, the interrupt's priority */
    ROLE_RESTART_EDGE,
    ROLE_PUT, /* [channel,] item */
    ROLE_GET, /* [channel,] [where to store the item] */
    ROLE_INIT_CHANNEL,
    ROLE_ASSERT, /* file, line, function, expression */
    ROLE_PANIC,  /* message */
    ROLE_ABORT,
    ROLE_EXIT,   /* status */
    ROLE_MARK,   /* `argument` is the number of the course's mark */
    ROLE_READER, /* the kernel's reader follows it, and knows it by `argument` */
    ROLE_MAIN,
    ROLE_TASK, /* a function that the run has added as a periodic task */
};

enum period_unit { PERIOD_NOT_PROMISED, PERIOD_MS, PERIOD_CYCLES };

struct kernel_call {
    const char *name; /* null ends a table */
    enum call_role role;
    uint8_t argument;
    uint8_t timeout_argument; /* the number, from 1, of the one that limits its wait; or 0 */
    enum period_unit unit;
    bool is_binary;     /* a wait on a semaphore that never rises above 1 */
    bool stores_value;  /* it gives a semaphore its first value as it is, and in no other code */
    bool is_early_step; /* the course calls it only in a step that leaves semaphores unset */
    bool never_waits;   /* a send that must not make its caller wait */

    /* Of a FIFO's or mailbox's call. */
    const char *put; /* the name of its put function, which stands for the channel */
    bool is_mailbox;
    bool by_index; /* the first argument numbers the channel */

    bool has_success; /* the result is `success` if the call did what was asked */
    int success;
};

/* The members of a thread control block (TCB) that mean something to ticklab. */
enum tcb_field {
    TCB_BLOCKED,  /* not zero while the thread waits */
    TCB_SLEEP,    /* not zero while it sleeps */
    TCB_PRIORITY, /* as it was created */
    TCB_NAME,     /* an array of char, or a pointer to one */
    TCB_ENTRY,    /* the thread's function; null in a TCB that is free */
    TCB_STACK_BYTES,
    TCB_FIELD_COUNT,
};

/* For a kernel whose states are best read from its own lists. Such a reader listens to the
 * observation, and applies the events that it derives to it. The observer then takes no thread's
 * state from its TCB or from the way that it left the CPU. */
struct kernel_reader {
    void *(*create)(struct observation *observation);
    void (*start)(void *reader); /* before each run */
    void (*finish)(void *reader);
    void (*destroy)(void *reader);
};

#define DESCRIPTION_LIST_SIZE 4

struct kernel_description {
    const char *name;

    /* The program has every one of these symbols. If `add_parameters` is not 0, the first is a
     * function with that many parameters. */
    const char *signature[DESCRIPTION_LIST_SIZE];
    unsigned add_parameters;

    const char *prefix;  /* time in a function whose name starts so is the kernel's; may be null */
    const char *running; /* the variable that points to the running thread's TCB */
    const char *tcbs;    /* the array of TCBs, if all kernels of the family name it alike */
    const char *scheduler;
    const char *idle; /* the function of the kernel's own idle thread, which is not reported */

    /* A function from each of its main source files, in which no line is the user's to mend. */
    const char *insides[DESCRIPTION_LIST_SIZE];

    /* Each field's usual names. Where a family leaves its TCB to the student, `learns_fields`
     * has the observer find TCB_BLOCKED, TCB_SLEEP and TCB_PRIORITY by how they behave. */
    const char *fields[TCB_FIELD_COUNT][DESCRIPTION_LIST_SIZE];
    bool learns_fields;
    bool higher_is_urgent; /* else priority 0 is the most urgent */

    /* The first row with a function's name holds. Letter case and underscores do not count. */
    const struct kernel_call *calls[DESCRIPTION_LIST_SIZE];

    bool launches_running;   /* its launch starts the thread that `running` points to */
    bool masks_until_launch; /* it promises that no interrupt comes between its init and launch */
    bool sleeps_in_slices;   /* a sleep may be off by a time slice, not only by a millisecond */
    bool has_textbook_fifo;  /* its course teaches a FIFO that can overwrite an item when full */
    unsigned dummy_thread;   /* of this many threads, its course means the last never to run */
    const struct kernel_reader *reader;
};

/* In the order in which they are tried, and null after the last. */
extern const struct kernel_description *const known_kernels[];
extern const struct kernel_description ticklab_kernel;
extern const struct kernel_description guessed_kernel; /* for a program that matches none */

/* The calls of the C library, the board support and the course's grader, under any kernel. Their
 * names must match exactly. */
extern const struct kernel_call board_calls[];

#endif
