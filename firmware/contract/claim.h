/* How `ticklab check` and its test programs talk to each other. Both include this file.
 *
 * All programs are in one image, so that it is built once. The levels of port B's pins at reset
 * choose one, like a row of switches.
 *
 * Before each step the program states what will be wrong if that step fails. So the claim is in
 * place even if the step never returns, or the CPU faults. Addresses are the board's. */
#ifndef CONTRACT_CLAIM_H
#define CONTRACT_CLAIM_H

#include <stdint.h>

/* X(NAME, Function), for the program Check_Function. */
#define CHECK_PROGRAMS(X)                                                                          \
    X(INIT_ONLY, InitOnly)                                                                         \
    X(START, Start)                                                                                \
    X(SET_UP, SetUp)                                                                               \
    X(TURNS, Turns)                                                                                \
    X(THREE_TURNS, ThreeTurns)                                                                     \
    X(REGISTERS, Registers)                                                                        \
    X(SLICES, Slices)                                                                              \
    X(SUSPEND, Suspend)                                                                            \
    X(COUNTING, Counting)                                                                          \
    X(COUNTING_ALONE, CountingAlone)                                                               \
    X(WAITING, Waiting)                                                                            \
    X(ONE_WAITER, OneWaiter)                                                                       \
    X(NO_SPINNING, NoSpinning)                                                                     \
    X(SIGNAL_RACE, SignalRace)                                                                     \
    X(WAIT_RACE, WaitRace)                                                                         \
    X(PRIORITIES_MIXED, PrioritiesMixed)                                                           \
    X(PRIORITIES_WIDE, PrioritiesWide)                                                             \
    X(PRIORITIES_ASLEEP, PrioritiesAsleep)                                                         \
    X(MAILBOX, Mailbox)                                                                            \
    X(MAILBOX_ALONE, MailboxAlone)                                                                 \
    X(MAILBOX_OVERRUN, MailboxOverrun)                                                             \
    X(FIFO, Fifo)                                                                                  \
    X(FIFO_BLOCKS, FifoBlocks)                                                                     \
    X(FIFO_FULL, FifoFull)                                                                         \
    X(FIFO_INIT, FifoInit)                                                                         \
    X(FIFO_RACE, FifoRace)                                                                         \
    X(FIFO_BURST, FifoBurst)                                                                       \
    X(SLEEP, Sleep)                                                                                \
    X(SLEEP_TOGETHER, SleepTogether)                                                               \
    X(SLEEP_AND_WAIT, SleepAndWait)                                                                \
    X(SLEEP_ZERO, SleepZero)                                                                       \
    X(SLEEP_LONG, SleepLong)                                                                       \
    X(SLEEP_RACE, SleepRace)                                                                       \
    X(SLEEP_AND_TIMERS, SleepAndTimers)                                                            \
    X(ALL_ASLEEP, AllAsleep)                                                                       \
    X(USUAL_PERIODS, UsualPeriods)                                                                 \
    X(SWAPPED_PERIODS, SwappedPeriods)                                                             \
    X(ODD_PERIODS, OddPeriods)                                                                     \
    X(LONG_PERIODS, LongPeriods)                                                                   \
    X(HUGE_PERIODS, HugePeriods)                                                                   \
    X(MANY_EVENTS, ManyEvents)                                                                     \
    X(ONE_EVENT, OneEvent)                                                                         \
    X(NO_EVENTS, NoEvents)                                                                         \
    X(EDGE, Edge)                                                                                  \
    X(EDGE_RESTART, EdgeRestart)                                                                   \
    X(EDGE_PRIORITY, EdgePriority)

#define CHECK_PROGRAM_NAME(name, function) PROGRAM_##name,
enum check_program { PROGRAM_NONE, CHECK_PROGRAMS(CHECK_PROGRAM_NAME) };

#define CHECK_MOST_THREADS 8U
#define CHECK_TIMER_IRQ    98 /* Wide Timer 2A, which the course leaves free */

/* Port B holds the program, and from this bit up the lab's number less 2. */
#define CHECK_LAB_SHIFT 6

enum claim_state { CLAIM_OPEN, CLAIM_PASSED, CLAIM_FAILED };

/* What kind of thing is wrong, which tells where in the kernel to look. */
enum claim_evidence {
    CLAIM_EFFECT,   /* `function` did the wrong thing */
    CLAIM_ABSENT,   /* it lacks a line */
    CLAIM_DECISION, /* it went the wrong way */
    CLAIM_RESULT,   /* it returned `value` */
    CLAIM_WORD,     /* the word at `address` is wrong */
    CLAIM_COPY,     /* `value` was stored once too often */
    CLAIM_RESET,    /* `function` should have undone all that went before */
    CLAIM_RACE,     /* it did not survive the latest interrupt of the test's timer */
    CLAIM_MASKED,
    CLAIM_UNMASKED,

    /* `address` is a thread's control block. */
    CLAIM_RING, /* the thread after it gets no turn. `value` is that one's block, or its function */
    CLAIM_RAN,  /* it runs, though `function` should have stopped it */
    CLAIM_STOPPED,  /* it does not run, though `function` should have let it go on */
    CLAIM_SLEPT,    /* not for the `value` ms that it asked */
    CLAIM_PRIORITY, /* it runs out of order */

    CLAIM_ITEM, /* `value` did not come out of `function` when it should; `address` did */

    /* `address` is the function or semaphore that was added with a period of `value` ms. */
    CLAIM_PERIOD, /* it never had that period */
    CLAIM_SLIP,   /* it had, and lost it */
};

struct claim {
    uint32_t state;
    uint32_t text; /* a string, in which each % stands for the next of `numbers` */
    int32_t numbers[3];
    uint32_t function; /* a string: the name of the kernel's function that is to blame */
    uint32_t evidence, address, value;
};

#endif
