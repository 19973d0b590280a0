#include "sim/grading/check_table.h"

#include "sim/support/memory.h"

#define ALL_LABS  (CHECK_LAB2 | CHECK_LAB3 | CHECK_LAB4)
#define LABS_2_3  (CHECK_LAB2 | CHECK_LAB3)
#define LABS_3_4  (CHECK_LAB3 | CHECK_LAB4)
#define SEMAPHORE "OS_InitSemaphore OS_Signal OS_Wait "
#define MAILBOX   "OS_MailBox_Send OS_MailBox_Recv "
#define FIFO      "OS_FIFO_Put OS_FIFO_Get "
#define TRIGGERS  "OS_PeriodTrigger0_Init OS_PeriodTrigger1_Init "
#define EDGE      "OS_EdgeTrigger_Init GPIOPortD_Handler OS_EdgeTrigger_Restart "
#define EVENTS_2  "OS_AddPeriodicEventThreads "
#define EVENTS_3  "OS_AddPeriodicEventThread " TICK
#define TICK      "runperiodicevents "

/* clang-format off */
/* edge.c knows these times. */
static const struct check_press bouncing_presses[] = {
    {10000, 5000}, {30000, 100}, {30300, 100}, {30600, 4000}, {34800, 100}, {50000, 5000}, {0}};

/* After the LCD's start-up, and further apart than the lab's 50 ms of debouncing. */
static const struct check_press three_presses[] = {
    {3000000, 100000}, {3500000, 100000}, {4000000, 100000}, {0}};

const struct check check_table[] = {
    {"start", ALL_LABS, "OS_Launch starts a thread, and does not return",
     NULL, CHECK_LAUNCH_FUNCTIONS, PROGRAM_START, .duration_ms = 50},
    {"set-up", ALL_LABS, "Interrupts stay masked from OS_Init to OS_Launch",
     NULL, "OS_Init ", PROGRAM_SET_UP, .duration_ms = 50},
    {"turns", ALL_LABS, "Every thread runs its own function, and gets its turn",
     "start", CHECK_SWITCH_FUNCTIONS, PROGRAM_TURNS, .duration_ms = 100, .fills_arrays = true},
    {"three-threads", CHECK_LAB2, "So do those of OS_AddThreads3",
     "turns", "OS_AddThreads3 ", PROGRAM_THREE_TURNS, .duration_ms = 100},
    {"registers", ALL_LABS, "A thread keeps its registers and its stack",
     "turns", NULL, PROGRAM_REGISTERS, .duration_ms = 100},
    {"slices", ALL_LABS, "A slice lasts as long as asked, and ends outside any handler",
     "turns", NULL, PROGRAM_SLICES, .duration_ms = 100},
    {"suspend", LABS_3_4, "OS_Suspend lets the next thread run",
     "turns", "OS_Suspend ", PROGRAM_SUSPEND, .duration_ms = 100},

    {"counting", ALL_LABS, "A semaphore counts signals and waits",
     "turns", SEMAPHORE, PROGRAM_COUNTING, .alone = PROGRAM_COUNTING_ALONE, .duration_ms = 100},
    {"waiting", ALL_LABS, "Any thread waits at 0, until its own semaphore is signalled",
     "turns suspend counting", SEMAPHORE, PROGRAM_WAITING, .duration_ms = 300},
    {"one-waiter", ALL_LABS, "A signal lets exactly one of several waiters go on",
     "waiting", NULL, PROGRAM_ONE_WAITER, .duration_ms = 800},
    {"blocking", LABS_3_4, "A waiting thread takes no CPU time",
     "one-waiter", NULL, PROGRAM_NO_SPINNING, .duration_ms = 100},
    {"signal-race", ALL_LABS, "OS_Signal may be interrupted at any instruction",
     "one-waiter blocking", NULL, PROGRAM_SIGNAL_RACE, .duration_ms = 1000},
    {"wait-race", ALL_LABS, "OS_Wait may be interrupted at any instruction",
     "one-waiter signal-race", NULL, PROGRAM_WAIT_RACE, .duration_ms = 1000},
    {"priorities", CHECK_LAB4, "The most urgent ready thread runs",
     "one-waiter blocking", NULL, PROGRAM_PRIORITIES_MIXED, .duration_ms = 100},
    {"priority-range", CHECK_LAB4, "Also with priorities up to 254",
     "priorities", NULL, PROGRAM_PRIORITIES_WIDE, .duration_ms = 100},

    {"mailbox", CHECK_LAB2, "The mailbox delivers what was sent, and OS_MailBox_Recv waits for it",
     "counting waiting", MAILBOX, PROGRAM_MAILBOX, .alone = PROGRAM_MAILBOX_ALONE, .duration_ms = 100},
    {"mailbox-overrun", CHECK_LAB2, "OS_MailBox_Send never waits, and no item is received twice",
     "waiting mailbox", NULL, PROGRAM_MAILBOX_OVERRUN, .duration_ms = 100},
    {"fifo", LABS_3_4, "FIFO items come once and in order, and OS_FIFO_Get waits for them",
     "waiting", FIFO, PROGRAM_FIFO, .duration_ms = 100, .fills_arrays = true},
    {"fifo-blocking", LABS_3_4, "A thread that waits for an item takes no CPU time",
     "fifo blocking", NULL, PROGRAM_FIFO_BLOCKS, .duration_ms = 100},
    {"fifo-full", LABS_3_4, "OS_FIFO_Put gives -1 when the FIFO is full, and spoils nothing",
     "fifo", NULL, PROGRAM_FIFO_FULL, .duration_ms = 200, .fills_arrays = true},
    {"fifo-init", LABS_3_4, "OS_FIFO_Init empties a FIFO that has been used",
     "fifo", "OS_FIFO_Init ", PROGRAM_FIFO_INIT, .duration_ms = 100},
    {"fifo-race", LABS_3_4, "OS_FIFO_Put and OS_FIFO_Get may be interrupted at any instruction",
     "fifo-blocking fifo-full signal-race wait-race", NULL, PROGRAM_FIFO_RACE, .duration_ms = 1000},
    {"fifo-burst", LABS_3_4, "A burst does not overwrite an item that a consumer was woken for",
     "fifo-full", NULL, PROGRAM_FIFO_BURST, .duration_ms = 200, .is_advice = true},

    {"sleep", LABS_3_4, "Any thread sleeps as long as asked, whatever the others do",
     "suspend", "OS_Sleep " TICK, PROGRAM_SLEEP, .duration_ms = 1200},
    {"sleep-together", LABS_3_4, "Also while others sleep",
     "sleep", NULL, PROGRAM_SLEEP_TOGETHER, .duration_ms = 100},
    {"sleep-and-wait", LABS_3_4, "Also while some sleep and some wait",
     "one-waiter sleep-together", NULL, PROGRAM_SLEEP_AND_WAIT, .duration_ms = 200},
    {"sleep-priorities", CHECK_LAB4, "The most urgent thread that is awake runs",
     "priorities sleep-and-wait", NULL, PROGRAM_PRIORITIES_ASLEEP, .duration_ms = 100},
    {"sleep-long", LABS_3_4, "A sleep may last seconds, or more than 65535 ms",
     "sleep", NULL, PROGRAM_SLEEP_LONG, .duration_ms = 3000},
    {"sleep-race", LABS_3_4, "The tick may come at any instruction of OS_Sleep",
     "blocking sleep-and-wait", NULL, PROGRAM_SLEEP_RACE, .duration_ms = 4000},
    {"sleep-zero", LABS_3_4, "OS_Sleep(0) only suspends",
     "sleep", NULL, PROGRAM_SLEEP_ZERO, .duration_ms = 100},
    {"all-asleep", LABS_3_4, "The kernel goes on when every thread has slept",
     "sleep-together", NULL, PROGRAM_ALL_ASLEEP, .duration_ms = 30, .is_advice = true},

    {"events", CHECK_LAB2, "Event threads run every 1 and 100 ms",
     "turns slices", EVENTS_2, PROGRAM_USUAL_PERIODS, .duration_ms = 400},
    {"events", CHECK_LAB3, "Event threads run every 1 and 100 ms",
     "turns", EVENTS_3, PROGRAM_USUAL_PERIODS, .duration_ms = 400},
    {"odd-periods", LABS_2_3, "Also every 30 and 7 ms",
     "events", NULL, PROGRAM_ODD_PERIODS, .duration_ms = 1200},
    {"swapped-periods", LABS_2_3, "Also every 10 and 1 ms, added after the main threads",
     "odd-periods", NULL, PROGRAM_SWAPPED_PERIODS, .duration_ms = 200},
    {"long-periods", LABS_2_3, "Also every 400 and 1200 ms, for over a minute",
     "odd-periods", NULL, PROGRAM_LONG_PERIODS, .duration_ms = 68000},
    {"huge-periods", LABS_2_3, "A period may be more than 65535 ms",
     "long-periods", NULL, PROGRAM_HUGE_PERIODS, .duration_ms = 200},
    {"many-events", CHECK_LAB3, "An event thread for which there is no room is refused",
     "events", NULL, PROGRAM_MANY_EVENTS, .duration_ms = 400, .fills_arrays = true},
    {"no-events", LABS_2_3, "No event thread need be added",
     "turns", NULL, PROGRAM_NO_EVENTS, .duration_ms = 1200},
    {"one-event", CHECK_LAB3, "Nor need a second",
     "events odd-periods no-events", NULL, PROGRAM_ONE_EVENT, .duration_ms = 200},
    {"sleep-no-events", CHECK_LAB3, "Threads sleep as long as asked if there is no event thread",
     "no-events sleep", NULL, PROGRAM_SLEEP_AND_TIMERS, .duration_ms = 300},
    {"triggers", CHECK_LAB4, "The triggers signal every 1 and 100 ms",
     "priorities", TRIGGERS, PROGRAM_USUAL_PERIODS, .duration_ms = 600},
    {"odd-periods", CHECK_LAB4, "Also every 30 and 7 ms",
     "triggers", NULL, PROGRAM_ODD_PERIODS, .duration_ms = 1300},
    {"swapped-periods", CHECK_LAB4, "Also every 10 and 1 ms, added after the main threads",
     "odd-periods", NULL, PROGRAM_SWAPPED_PERIODS, .duration_ms = 200},
    {"long-periods", CHECK_LAB4, "Also every 400 and 1200 ms, for over a minute",
     "odd-periods", NULL, PROGRAM_LONG_PERIODS, .duration_ms = 71000},
    {"huge-periods", CHECK_LAB4, "A period may be more than 65535 ms",
     "long-periods", NULL, PROGRAM_HUGE_PERIODS, .duration_ms = 200},
    {"sleep-triggers", CHECK_LAB4, "Threads sleep as long as asked while the triggers run",
     "triggers sleep", NULL, PROGRAM_SLEEP_AND_TIMERS, .duration_ms = 300},
    {"edge", CHECK_LAB4, "A press, which may bounce, gives one signal until the restart",
     "waiting", EDGE, PROGRAM_EDGE, .duration_ms = 100, .presses = bouncing_presses},
    {"edge-restart", CHECK_LAB4, "The restart gives no signal for the bounce of the press before",
     "edge", NULL, PROGRAM_EDGE_RESTART, .duration_ms = 100, .presses = bouncing_presses,
     .is_advice = true},
    {"edge-priority", CHECK_LAB4, "The button's interrupt has the priority asked",
     NULL, "OS_EdgeTrigger_Init", PROGRAM_EDGE_PRIORITY, .duration_ms = 50},

    {"step5", CHECK_LAB2, "The lab's step 5", .entry = "main_step5", .task = "Dummy", .duration_ms = 5000,
     .periods_ms = {1, 0, 0, 0, 0, 1000}},
    {"main", CHECK_LAB2, "The lab's main program", .entry = "main", .task = "Task1", .duration_ms = 6000,
     .periods_ms = {1, 100, 100, 0, 0, 1000}, .jitters_us = {15, 30}},
    {"step2", CHECK_LAB3, "The lab's step 2", .entry = "main_step2", .task = "TaskA", .duration_ms = 2500,
     .periods_ms = {6, 6, 60, 60, 600, 600}},
    {"step3", CHECK_LAB3, "The lab's step 3", .entry = "main_step3", .task = "TaskG", .duration_ms = 1000,
     .periods_ms = {100}},
    {"step4", CHECK_LAB3, "The lab's step 4", .entry = "main_step4", .task = "TaskM", .duration_ms = 500,
     .periods_ms = {10, 0, 20, 30, 50}},
    {"step5", CHECK_LAB3, "The lab's step 5", .entry = "main_step5", .task = "TaskS", .duration_ms = 600,
     .periods_ms = {10, 0, 100, 0, 30, 40, 50}},
    {"main", CHECK_LAB3, "The lab's main program", .entry = "main", .task = "Task7", .duration_ms = 6000,
     .periods_ms = {1, 100, 100, 10, 1000, 1000, 800}},
    {"step1", CHECK_LAB4, "The lab's step 1", .entry = "main_step1", .task = "TaskA", .duration_ms = 600,
     .periods_ms = {20, 20, 50, 50, 100, 100}},
    {"step2", CHECK_LAB4, "The lab's step 2", .entry = "main_step2", .task = "TaskM", .duration_ms = 600,
     .periods_ms = {20, 20, 50, 50, 100, 100}},
    {"step3", CHECK_LAB4, "The lab's step 3", .entry = "main_step3", .task = "TaskQ", .duration_ms = 4500,
     .presses = three_presses, .periods_ms = {50, 50, 200, 200, CHECK_EACH_PRESS}},
    {"main", CHECK_LAB4, "The lab's main program", .entry = "main", .task = "Task7", .duration_ms = 6000,
     .presses = three_presses, .periods_ms = {1, 100, 100, CHECK_EACH_PRESS, 1000, 1000, 800}},
};
/* clang-format on */

const size_t check_count = COUNT_OF(check_table);
