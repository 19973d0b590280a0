/* The descriptions of the kernels that ticklab knows. */
#include <stddef.h>

#include "sim/analysis/freertos/freertos.h"
#include "sim/analysis/kernels/description.h"

#define SUCCESS(result) .has_success = true, .success = (result)
#define END             {.name = NULL}

const struct kernel_call board_calls[] = {
    {"main", .role = ROLE_MAIN},
    {"exit", .role = ROLE_EXIT},
    {"abort", .role = ROLE_ABORT},
    {"__assert_func", .role = ROLE_ASSERT},
    {"BSP_Halt", .role = ROLE_PANIC},
    {"BSP_PeriodicTask_Init", .role = ROLE_ADD_TASK},
    {"BSP_PeriodicTask_InitB", .role = ROLE_ADD_TASK},
    {"BSP_PeriodicTask_InitC", .role = ROLE_ADD_TASK},
    {"SerialRxFifo_Put", .role = ROLE_PUT, .put = "SerialRxFifo_Put"},
    {"SerialRxFifo_Get", .role = ROLE_GET, .put = "SerialRxFifo_Put"},
    {"TExaS_Task0", .role = ROLE_MARK, .argument = 0},
    {"TExaS_Task1", .role = ROLE_MARK, .argument = 1},
    {"TExaS_Task2", .role = ROLE_MARK, .argument = 2},
    {"TExaS_Task3", .role = ROLE_MARK, .argument = 3},
    {"TExaS_Task4", .role = ROLE_MARK, .argument = 4},
    {"TExaS_Task5", .role = ROLE_MARK, .argument = 5},
    {"TExaS_Task6", .role = ROLE_MARK, .argument = 6},
    END,
};

/* What Valvano's textbooks gave to ticklab's kernel and to both of UT's courses. */
static const struct kernel_call textbook_calls[] = {
    {"OS_Init", .role = ROLE_INIT},
    {"OS_Launch", .role = ROLE_LAUNCH},
    {"OS_Suspend", .role = ROLE_YIELD},
    {"OS_InitSemaphore", .role = ROLE_INIT_SEMAPHORE},
    {"OS_Wait", .role = ROLE_WAIT},
    {"OS_Signal", .role = ROLE_SIGNAL},
    {"OS_bWait", .role = ROLE_WAIT, .is_binary = true},
    {"OS_bSignal", .role = ROLE_SIGNAL},
    {"OS_Mutex_Acquire", .role = ROLE_LOCK},
    {"OS_Mutex_Release", .role = ROLE_UNLOCK},
    {"OS_Mutex_Lock", .role = ROLE_LOCK},
    {"OS_Mutex_Unlock", .role = ROLE_UNLOCK},
    {"OS_WaitForNotify", .role = ROLE_AWAIT},
    {"OS_Sleep", .role = ROLE_SLEEP},
    {"OS_Delay", .role = ROLE_SLEEP},
    {"OS_Kill", .role = ROLE_KILL},
    {"OS_Panic", .role = ROLE_PANIC},
    {"OS_AddThread", .role = ROLE_ADD_THREAD, .argument = 2},
    {"OS_AddThreads", .role = ROLE_ADD_THREADS},
    {"OS_AddThreads3", .role = ROLE_ADD_THREADS},
    {"OS_AddPeriodicEventThread", .role = ROLE_ADD_TASK, .unit = PERIOD_MS, SUCCESS(1)},
    {"OS_AddPeriodicEventThreads", .role = ROLE_ADD_TWO_TASKS, .unit = PERIOD_MS, SUCCESS(1)},
    END,
};

#define TICKLAB_FIFO(kind)                                                                         \
    {"OS_" kind "Fifo_Put", .role = ROLE_PUT, .put = "OS_" kind "Fifo_Put", SUCCESS(0)},           \
    {                                                                                              \
        "OS_" kind "Fifo_Get", .role = ROLE_GET, .put = "OS_" kind "Fifo_Put", SUCCESS(0)          \
    }

#define MAILBOX(send, receive, ...)                                                                \
    {send, .role = ROLE_PUT, .put = (send), .is_mailbox = true, __VA_ARGS__},                      \
    {                                                                                              \
        receive, .role = ROLE_GET, .put = (send), .is_mailbox = true                               \
    }

static const struct kernel_call ticklab_calls[] = {
    {"OS_AddPeriodicThread", .role = ROLE_ADD_PERIODIC},
    {"BSP_Alarm_Start", .role = ROLE_START_PERIODS},
    {"OS_WaitForPeriod", .role = ROLE_END_JOB},
    {"OS_ThreeBinary_Wait", .role = ROLE_WAIT},
    {"OS_ThreeBinary_Signal", .role = ROLE_SIGNAL},
    TICKLAB_FIFO("ThreeSemaphore"),
    TICKLAB_FIFO("Masked"),
    TICKLAB_FIFO("TwoSemaphore"),
    TICKLAB_FIFO("OneSemaphore"),
    TICKLAB_FIFO("TwoIndex"),
    TICKLAB_FIFO("TwoPointer"),
    MAILBOX("OS_Mailbox_Send", "OS_Mailbox_Receive", SUCCESS(0)),
    MAILBOX("OS_EventMailbox_Send", "OS_EventMailbox_Receive", SUCCESS(0)),
    END,
};

const struct kernel_description ticklab_kernel = {
    .name = "ticklab",
    .signature = {"Kernel_Idle", "RunPt"},
    .prefix = "OS_",
    .running = "RunPt",
    .tcbs = "OS_Threads",
    .scheduler = "Scheduler",
    .idle = "OS_Idle",
    /* Sleepers are blocked as well, and their `sleep` may be a time of day. */
    .fields = {[TCB_BLOCKED] = {"blocked"},
               [TCB_PRIORITY] = {"priority"},
               [TCB_ENTRY] = {"task"},
               [TCB_STACK_BYTES] = {"stack_bytes"}},
    .calls = {ticklab_calls, textbook_calls},
};

/* UT.RTBN.12.01x, "Real-Time Bluetooth Networks". */
static const struct kernel_call rtbn_calls[] = {
    {"OS_InitSemaphore", .role = ROLE_INIT_SEMAPHORE, .stores_value = true},
    {"OS_AddThreads3", .role = ROLE_ADD_THREADS, .is_early_step = true},
    {"OS_FIFO_Init", .role = ROLE_INIT_CHANNEL, .put = "OS_FIFO_Put"},
    {"OS_FIFO_Put", .role = ROLE_PUT, .put = "OS_FIFO_Put", SUCCESS(0)},
    {"OS_FIFO_Get", .role = ROLE_GET, .put = "OS_FIFO_Put"},
    {"OS_MailBox_Init", .role = ROLE_INIT_CHANNEL, .put = "OS_MailBox_Send", .is_mailbox = true},
    MAILBOX("OS_MailBox_Send", "OS_MailBox_Recv", .never_waits = true),
    {"OS_PeriodTrigger0_Init", .role = ROLE_SIGNAL_EVERY, .unit = PERIOD_MS},
    {"OS_PeriodTrigger1_Init", .role = ROLE_SIGNAL_EVERY, .unit = PERIOD_MS},
    {"OS_EdgeTrigger_Init", .role = ROLE_SIGNAL_ON_EDGE},
    {"OS_EdgeTrigger_Restart", .role = ROLE_RESTART_EDGE},
    END,
};

static const struct kernel_description rtbn_kernel = {
    .name = "rtbn",
    .signature = {"RunPt", "StartOS"},
    .prefix = "OS_",
    .running = "RunPt",
    .scheduler = "Scheduler",
    .fields = {[TCB_PRIORITY] = {"priority", "prio", "pri"}},
    .learns_fields = true,
    .calls = {rtbn_calls, textbook_calls},
    .launches_running = true,
    .masks_until_launch = true,
    .has_textbook_fifo = true,
    .dummy_thread = 8,
};

/* UT's EE445M. Its handout's stubs return 0, and many kernels leave that in OS_AddPeriodicThread,
 * so that call has no `success`. */
static const struct kernel_call ee445m_calls[] = {
    {"OS_AddPeriodicThread", .role = ROLE_ADD_TASK, .unit = PERIOD_CYCLES},
    {"OS_Fifo_Init", .role = ROLE_INIT_CHANNEL, .put = "OS_Fifo_Put"},
    {"OS_Fifo_Put", .role = ROLE_PUT, .put = "OS_Fifo_Put", SUCCESS(1)},
    {"OS_Fifo_Get", .role = ROLE_GET, .put = "OS_Fifo_Put"},
    {"OS_MailBox_Init", .role = ROLE_INIT_CHANNEL, .put = "OS_MailBox_Send", .is_mailbox = true},
    MAILBOX("OS_MailBox_Send", "OS_MailBox_Recv", .never_waits = false),
    END,
};

static const struct kernel_description ee445m_kernel = {
    .name = "ee445m",
    .signature = {"OS_AddThread", "OS_Launch"},
    .add_parameters = 3,
    .prefix = "OS_",
    .running = "RunPt",
    .fields = {[TCB_PRIORITY] = {"priority", "prio", "pri"}},
    .learns_fields = true,
    .calls = {ee445m_calls, textbook_calls},
    .launches_running = true,
    .sleeps_in_slices = true,
};

/* The University of Florida's. */
static const struct kernel_call g8rtos_calls[] = {
    {"G8RTOS_Init", .role = ROLE_INIT},
    {"G8RTOS_Launch", .role = ROLE_LAUNCH},
    {"G8RTOS_AddThread", .role = ROLE_ADD_THREAD, .argument = 1},
    {"G8RTOS_KillSelf", .role = ROLE_KILL},
    {"G8RTOS_KillThread", .role = ROLE_KILL_OTHER},
    {"G8RTOS_KillAllOthers", .role = ROLE_KILL_OTHER},
    {"G8RTOS_Add_PeriodicEvent", .role = ROLE_ADD_TASK, .unit = PERIOD_MS},
    {"G8RTOS_InitSemaphore", .role = ROLE_INIT_SEMAPHORE},
    {"G8RTOS_WaitSemaphore", .role = ROLE_WAIT},
    {"G8RTOS_SignalSemaphore", .role = ROLE_SIGNAL},
    {"sleep", .role = ROLE_SLEEP},
    {"G8RTOS_InitFIFO", .role = ROLE_INIT_CHANNEL, .put = "G8RTOS_WriteFIFO", .by_index = true},
    {"G8RTOS_WriteFIFO", .role = ROLE_PUT, .put = "G8RTOS_WriteFIFO", .by_index = true, SUCCESS(0)},
    {"G8RTOS_ReadFIFO", .role = ROLE_GET, .put = "G8RTOS_WriteFIFO", .by_index = true},
    END,
};

static const struct kernel_description g8rtos_kernel = {
    .name = "g8rtos",
    .signature = {"CurrentlyRunningThread", "G8RTOS_Launch"},
    .prefix = "G8RTOS_",
    .running = "CurrentlyRunningThread",
    .fields = {[TCB_PRIORITY] = {"priority"}},
    .learns_fields = true,
    .calls = {g8rtos_calls},
    .launches_running = true,
};

const struct kernel_description guessed_kernel = {
    .name = "guessed",
    .prefix = "OS_",
    .running = "RunPt",
    .scheduler = "Scheduler",
    .learns_fields = true,
    .calls = {ticklab_calls, textbook_calls},
    .sleeps_in_slices = true,
};

const struct kernel_description *const known_kernels[] = {
    &ticklab_kernel, &freertos_kernel, &g8rtos_kernel, &ee445m_kernel, &rtbn_kernel, NULL,
};
