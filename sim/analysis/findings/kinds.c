/* Every kind of finding: its name in the report, and what usually lies behind it. */
#include "sim/analysis/findings/internal.h"

static const struct {
    const char *name;
    const char *cause;
} kinds[KIND_COUNT] = {
    [KIND_DEADLOCK] = {"deadlock", "Threads usually deadlock by taking locks in different orders, "
                                   "or by waiting before they signal each other."},
    [KIND_NO_PROGRESS] = {"no_progress", "Usually the interrupt or thread that would end the loop "
                                         "was never started, or cannot run while the loop does."},
    [KIND_CONTRACT] = {"contract", "A call of the kernel did not do what it promises."},
    [KIND_LOST_WAKEUP] = {"lost_wakeup",
                          "Usually OS_Signal tests the count wrongly, or it or OS_Wait changes the "
                          "count and the TCB with interrupts open."},
    [KIND_STARVATION] = {"starvation", "Usually a thread that the scheduler prefers never waits, "
                                       "sleeps or suspends."},
    [KIND_PRIORITY_SPIN] = {"priority_spin",
                            "A spinning thread stays ready, so a priority scheduler never runs the "
                            "lower one that would signal it; use a blocking semaphore."},
    [KIND_PRIORITY_INVERSION] = {"priority_inversion",
                                 "The holder keeps its own low priority while a higher thread "
                                 "waits for it; use a mutex with priority inheritance."},
    [KIND_WAIT_IN_HANDLER] = {"wait_in_handler",
                              "A handler is no thread, so it cannot be set aside; let it signal a "
                              "thread that does the waiting."},
    [KIND_NESTED_SWITCH] = {"nested_switch", "The handler that switches threads must have the "
                                             "lowest priority, 7; set it in SYSPRI3."},
    [KIND_UNCLEARED_INTERRUPT] = {"uncleared_interrupt",
                                  "A handler must acknowledge its interrupt, usually by writing "
                                  "the flag's bit to the peripheral's ICR register."},
    [KIND_MASKED_FOREVER] = {"masked_forever",
                             "Usually a path leaves a critical section without ending it, or a "
                             "loop inside one waits for what only an interrupt can bring."},
    [KIND_MISSED_PERIOD] = {"missed_period",
                            "Usually the handler, a more urgent one or a critical section takes "
                            "longer than the period."},
    [KIND_DEADLINE_MISSED] =
        {"deadline_missed",
         "Shorten the largest of these, or give the thread a higher priority. If the work of all "
         "threads nears 100 % of the CPU, try the edf scheduler."},
    [KIND_STACK_OVERFLOW] = {"stack_overflow",
                             "Usually a large local array or recursion; handlers also run on the "
                             "stack of the thread that they interrupt."},
    [KIND_BAD_SWITCH] = {"bad_switch", "A switch must give each thread back its registers and its "
                                       "stack just as they were."},
    [KIND_OUT_OF_BOUNDS] = {"out_of_bounds",
                            "Usually a loop tests with <= where it should with <, or an index is "
                            "not wrapped; on the board this reaches whatever variable lies next."},
    [KIND_ASSERT] = {"assert", "Something that the program relies on was not so; if that depends "
                               "on timing, look for shared data without a lock."},
    [KIND_PANIC] =
        {"panic", "The system was stopped on purpose, usually because a call broke its contract."},
    [KIND_WILD_ACCESS] = {"wild_access", "Usually a pointer that was never set, an index out of "
                                         "range or a mistyped register address."},
    [KIND_NULL_ACCESS] = {"null_access", "Usually a pointer is used before it is set; address 0 is "
                                         "flash, which can be read but not written."},
    [KIND_NULL_CALL] = {"null_call", "Usually a function pointer that was never set, or a return "
                                     "address or first stack frame that was overwritten."},
    [KIND_THREAD_RETURNED] = {"thread_returned", "This kernel gives a thread nowhere to return to, "
                                                 "so its function must loop for ever."},
    [KIND_NO_HANDLER] = {"no_handler", "Usually the handler's name is not spelled as in the vector "
                                       "table, or the wrong interrupt was enabled."},
    [KIND_CLOCK_OFF] = {"clock_off", "Set the peripheral's bit in its SYSCTL RCGC register, and "
                                     "wait until it is ready, before touching it."},
    [KIND_FAULT] = {"fault", "Usually a stack or a pointer was corrupted earlier; the call stack "
                             "shows only where that came to light."},
    [KIND_RELOAD_TOO_LARGE] = {"reload_too_large",
                               "SysTick counts 24 bits, which is 209 ms at 80 MHz; use a timer for "
                               "a longer period."},
    [KIND_DIVIDE_BY_ZERO] = {"divide_by_zero",
                             "The Cortex-M4 gives 0 for the quotient and goes on, but C promises "
                             "nothing; test the divisor first."},
    [KIND_UNMODELLED_REGISTER] = {"unmodelled_register",
                                  "The virtual board lacks this register, so a real board may "
                                  "behave differently."},
    [KIND_ENGINE_DIFFERENCE] = {"engine_difference",
                                "The native engine runs the host's code, which cannot follow the "
                                "board's here; the firmware engine runs the board's own."},
    [KIND_MISUSE] = {"misuse", "The hardware lets this pass without a fault, but does not do what "
                               "the program seems to expect."},
    [KIND_DATA_RACE] = {"data_race", "Keep the handler out from the first access to the last, with "
                                     "StartCritical and EndCritical, or let only one side write."},
    [KIND_FIFO_REPEAT] = {"fifo_repeat", "Usually two consumers share a FIFO that is made for one, "
                                         "or an index moves before its slot is written."},
    [KIND_FIFO_ORDER] = {"fifo_order",
                         "Usually a put overwrote a slot that was not yet read, because \"full\" "
                         "was judged by a count that drops too early."},
    [KIND_FIFO_LOSS] = {"fifo_loss", "Usually two producers wrote the same slot of a FIFO that is "
                                     "made for one, or a put drops items without counting them."},
    [KIND_INTERRUPT_PRIORITY] =
        {"interrupt_priority",
         "Such a handler can interrupt the kernel while it changes its lists; give the interrupt a "
         "priority with a higher number. Every interrupt starts at 0."},
    [KIND_HEAP_FULL] = {"heap_full", "Raise configTOTAL_HEAP_SIZE, or ask for less; a task's stack "
                                     "is given in words of 4 bytes."},
};

const char *findings_kind_name(size_t index)
{
    return index < KIND_COUNT ? kinds[index].name : NULL;
}

const char *kind_cause(enum finding_kind kind)
{
    return kinds[kind].cause;
}
