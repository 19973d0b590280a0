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
#define EVENTS_3  "OS_AddPeriodicEventThread "

/* clang-format off */
#define PRESS(at, length) "{\"at\": \"" at "\", \"press\": \"button1\", \"for\": \"" length "\"}"

/* edge.c knows these times. */
static const char bouncing_presses[] = "["
    PRESS("10ms", "5ms") ","
    PRESS("30ms", "100us") "," PRESS("30.3ms", "100us") "," PRESS("30.6ms", "4ms") ","
    PRESS("34.8ms", "100us") ","
    PRESS("50ms", "5ms") "]";

/* After the LCD's start-up, and further apart than the lab's 50 ms of debouncing. */
static const char three_presses[] =
    "[{\"at\": \"3s\", \"press\": \"button1\", \"for\": \"100ms\", \"every\": \"500ms\", \"times\": 3}]";

const struct check check_table[] = {
    {"start", ALL_LABS, "OS_Launch starts a thread, and does not return",
     NULL, "OS_AddThreads SetInitialStack OS_Launch StartOS ", "threads.c", "Check_Start", .duration_ms = 50},
    {"set-up", ALL_LABS, "Interrupts stay masked from OS_Init to OS_Launch",
     NULL, "OS_Init ", "threads.c", "Check_SetUp", .duration_ms = 50},
    {"turns", ALL_LABS, "Every thread runs its own function, and gets its turn",
     "start", "SysTick_Handler Scheduler ", "threads.c", "Check_Turns", .duration_ms = 100},
    {"three-threads", CHECK_LAB2, "So do those of OS_AddThreads3",
     "turns", "OS_AddThreads3 ", "threads.c", "Check_ThreeTurns", .duration_ms = 100},
    {"registers", ALL_LABS, "A thread keeps its registers and its stack",
     "turns", NULL, "threads.c", "Check_Registers", .duration_ms = 100},
    {"slices", ALL_LABS, "A slice lasts as long as asked, and ends outside any handler",
     "turns", NULL, "threads.c", "Check_Slices", .duration_ms = 100},
    {"suspend", LABS_3_4, "OS_Suspend lets the next thread run",
     "turns", "OS_Suspend ", "threads.c", "Check_Suspend", .duration_ms = 100},

    {"counting", ALL_LABS, "A semaphore counts signals and waits",
     "turns", SEMAPHORE, "semaphores.c", "Check_Counting", .duration_ms = 100},
    {"waiting", ALL_LABS, "Any thread waits at 0, until its own semaphore is signalled",
     "counting", SEMAPHORE, "semaphores.c", "Check_Waiting", .duration_ms = 300},
    {"one-waiter", ALL_LABS, "A signal lets exactly one of several waiters go on",
     "waiting", NULL, "semaphores.c", "Check_OneWaiter", .duration_ms = 300},
    {"blocking", LABS_3_4, "A waiting thread takes no CPU time",
     "waiting", NULL, "semaphores.c", "Check_NoSpinning", .duration_ms = 100},
    {"signal-race", ALL_LABS, "OS_Signal may be interrupted at any instruction",
     "counting", NULL, "semaphores.c", "Check_SignalRace", .duration_ms = 200},
    {"wait-race", ALL_LABS, "OS_Wait may be interrupted at any instruction",
     "waiting", NULL, "semaphores.c", "Check_WaitRace", .duration_ms = 500},
    {"priorities", CHECK_LAB4, "The most urgent ready thread runs",
     "waiting", NULL, "threads.c", "Check_PrioritiesMixed", .duration_ms = 100},
    {"priority-range", CHECK_LAB4, "Also with priorities up to 254",
     "priorities", NULL, "threads.c", "Check_PrioritiesWide", .duration_ms = 100},

    {"mailbox", CHECK_LAB2, "The mailbox delivers what was sent, and OS_MailBox_Recv waits for it",
     "waiting", MAILBOX, "channels.c", "Check_Mailbox", .duration_ms = 100},
    {"mailbox-overrun", CHECK_LAB2, "OS_MailBox_Send never waits, and no item is received twice",
     "mailbox", NULL, "channels.c", "Check_MailboxOverrun", .duration_ms = 100},
    {"fifo", LABS_3_4, "FIFO items come once and in order, and OS_FIFO_Get waits for them",
     "waiting", FIFO, "channels.c", "Check_Fifo", .duration_ms = 100},
    {"fifo-full", LABS_3_4, "OS_FIFO_Put gives -1 when the FIFO is full, and spoils nothing",
     "fifo", NULL, "channels.c", "Check_FifoFull", .duration_ms = 200},
    {"fifo-init", LABS_3_4, "OS_FIFO_Init empties a FIFO that has been used",
     "fifo", "OS_FIFO_Init ", "channels.c", "Check_FifoInit", .duration_ms = 100},
    {"fifo-race", LABS_3_4, "A handler may put at any instruction of OS_FIFO_Get",
     "fifo wait-race", NULL, "channels.c", "Check_FifoRace", .duration_ms = 500},
    {"fifo-burst", LABS_3_4, "A burst does not overwrite an item that a consumer was woken for",
     "fifo-full", NULL, "channels.c", "Check_FifoBurst", .duration_ms = 200, .is_advice = true},

    {"sleep", LABS_3_4, "Any thread sleeps as long as asked, whatever the others do",
     "suspend", "OS_Sleep ", "timing.c", "Check_Sleep", .duration_ms = 1200},
    {"sleep-together", LABS_3_4, "Also while others sleep",
     "sleep", NULL, "timing.c", "Check_SleepTogether", .duration_ms = 100},
    {"sleep-zero", LABS_3_4, "OS_Sleep(0) only suspends",
     "sleep", NULL, "timing.c", "Check_SleepZero", .duration_ms = 100},
    {"all-asleep", LABS_3_4, "The kernel goes on when every thread has slept",
     "sleep-together", NULL, "threads.c", "Check_AllAsleep", .duration_ms = 30, .is_advice = true},

    {"events", CHECK_LAB2, "Event threads run every 1 and 100 ms",
     "turns slices", EVENTS_2, "timing.c", "Check_UsualPeriods", .duration_ms = 400},
    {"events", CHECK_LAB3, "Event threads run every 1 and 100 ms",
     "turns", EVENTS_3, "timing.c", "Check_UsualPeriods", .duration_ms = 400},
    {"odd-periods", LABS_2_3, "Also every 30 and 7 ms",
     "events", NULL, "timing.c", "Check_OddPeriods", .duration_ms = 1200},
    {"long-periods", LABS_2_3, "Also every 400 and 1200 ms",
     "odd-periods", NULL, "timing.c", "Check_LongPeriods", .duration_ms = 2600},
    {"many-events", CHECK_LAB3, "An event thread for which there is no room is refused",
     "events", NULL, "timing.c", "Check_ManyEvents", .duration_ms = 100},
    {"no-events", LABS_2_3, "No event thread need be added",
     "turns", NULL, "timing.c", "Check_NoEvents", .duration_ms = 300},
    {"triggers", CHECK_LAB4, "The triggers signal every 1 and 100 ms",
     "priorities", TRIGGERS, "timing.c", "Check_UsualPeriods", .duration_ms = 400},
    {"odd-periods", CHECK_LAB4, "Also every 30 and 7 ms",
     "triggers", NULL, "timing.c", "Check_OddPeriods", .duration_ms = 1200},
    {"long-periods", CHECK_LAB4, "Also every 400 and 1200 ms",
     "odd-periods", NULL, "timing.c", "Check_LongPeriods", .duration_ms = 2600},
    {"edge", CHECK_LAB4, "A press, which may bounce, gives one signal until the restart",
     "waiting", EDGE, "edge.c", "Check_Edge", .duration_ms = 100, .inputs = bouncing_presses},
    {"edge-priority", CHECK_LAB4, "The button's interrupt has the priority asked",
     NULL, "OS_EdgeTrigger_Init", "edge.c", "Check_EdgePriority", .duration_ms = 50},

    {"step5", CHECK_LAB2, "The lab's step 5", .entry = "main_step5", .duration_ms = 5000,
     .periods_ms = {1, 0, 0, 0, 0, 1000}},
    {"main", CHECK_LAB2, "The lab's main program", .entry = "main", .duration_ms = 6000,
     .periods_ms = {1, 100, 100, 0, 0, 1000}},
    {"step2", CHECK_LAB3, "The lab's step 2", .entry = "main_step2", .duration_ms = 2500,
     .periods_ms = {6, 6, 60, 60, 600, 600}},
    {"step3", CHECK_LAB3, "The lab's step 3", .entry = "main_step3", .duration_ms = 1000,
     .periods_ms = {100}},
    {"step4", CHECK_LAB3, "The lab's step 4", .entry = "main_step4", .duration_ms = 500,
     .periods_ms = {10, 0, 20, 30, 50}},
    {"step5", CHECK_LAB3, "The lab's step 5", .entry = "main_step5", .duration_ms = 600,
     .periods_ms = {10, 0, 100, 0, 30, 40, 50}},
    {"main", CHECK_LAB3, "The lab's main program", .entry = "main", .duration_ms = 6000,
     .periods_ms = {1, 100, 100, 10, 1000, 1000, 800}},
    {"step1", CHECK_LAB4, "The lab's step 1", .entry = "main_step1", .duration_ms = 600,
     .periods_ms = {20, 20, 50, 50, 100, 100}},
    {"step2", CHECK_LAB4, "The lab's step 2", .entry = "main_step2", .duration_ms = 600,
     .periods_ms = {20, 20, 50, 50, 100, 100}},
    {"step3", CHECK_LAB4, "The lab's step 3", .entry = "main_step3", .duration_ms = 4500,
     .inputs = three_presses, .periods_ms = {50, 50, 200, 200, CHECK_EACH_PRESS}},
    {"main", CHECK_LAB4, "The lab's main program", .entry = "main", .duration_ms = 6000,
     .inputs = three_presses, .periods_ms = {1, 100, 100, CHECK_EACH_PRESS, 1000, 1000, 800}},
};
/* clang-format on */

const size_t check_count = COUNT_OF(check_table);
