#include "mini.h"

#include <string.h>

#define PRIORITIES 5
#define ICSR       (*(volatile uint32_t *)0xE000ED04)
#define SHPR3      (*(volatile uint32_t *)0xE000ED20)
#define SYSTICK    ((volatile uint32_t *)0xE000E010)

struct item {
    uint32_t xItemValue;
    struct item *pxNext, *pxPrevious;
    struct task *pvOwner;
    struct list *volatile pxContainer;
};

struct list {
    volatile uint32_t uxNumberOfItems;
    struct item *pxIndex;
    struct {
        uint32_t xItemValue;
        struct item *pxNext, *pxPrevious;
    } xListEnd;
};

struct task {
    uint32_t *pxTopOfStack;
    struct item xStateListItem, xEventListItem;
    volatile uint32_t uxPriority;
    uint32_t *pxStack;
    char pcTaskName[16];
    uint32_t uxBasePriority, ulNotifiedValue;
    uint8_t ucNotifyState;
};

struct queue {
    char *pcHead, *pcWriteTo;
    struct task *xMutexHolder;
    uint32_t read_index;
    struct list xTasksWaitingToSend, xTasksWaitingToReceive;
    volatile uint32_t uxMessagesWaiting;
    uint32_t uxLength, uxItemSize;
};

struct timer {
    const char *pcTimerName;
    struct item xTimerListItem;
    uint32_t xTimerPeriodInTicks;
    void *pvTimerID;
    void (*volatile pxCallbackFunction)(TimerHandle_t);
};

struct task *volatile pxCurrentTCB;
static struct list pxReadyTasksLists[PRIORITIES];
static struct list xDelayedTaskList1, xSuspendedTaskList, xTasksWaitingTermination;
static volatile uint32_t uxCurrentNumberOfTasks, xTickCount;
static uint64_t ucHeap[512];
static volatile size_t xFreeBytesRemaining = sizeof ucHeap;

struct {
    const char *name;
    QueueHandle_t queue;
} xQueueRegistry[1];

static void unmask(void)
{
    __asm volatile("msr basepri, %0\nisb" : : "r"(0) : "memory");
}

static struct item *end_of(struct list *list)
{
    return (struct item *)&list->xListEnd;
}

static void take_out(struct item *item)
{
    if (item->pxContainer) {
        item->pxNext->pxPrevious = item->pxPrevious;
        item->pxPrevious->pxNext = item->pxNext;
        item->pxContainer->uxNumberOfItems--;
        item->pxContainer = NULL;
    }
}

static void clear(struct list *list)
{
    list->xListEnd.pxNext = list->xListEnd.pxPrevious = end_of(list);
}

static void move_to(struct list *list, struct item *item)
{
    take_out(item);
    if (!list->xListEnd.pxNext) {
        clear(list);
    }
    item->pxNext = end_of(list);
    item->pxPrevious = list->xListEnd.pxPrevious;
    item->pxPrevious->pxNext = list->xListEnd.pxPrevious = item;
    item->pxContainer = list;
    list->uxNumberOfItems++;
}

static void make_ready(struct task *task)
{
    take_out(&task->xEventListItem);
    move_to(&pxReadyTasksLists[task->uxPriority], &task->xStateListItem);
    if (pxCurrentTCB && task->uxPriority > pxCurrentTCB->uxPriority) {
        ICSR = 1U << 28;
    }
}

static void leave_cpu(struct list *list)
{
    move_to(list, &pxCurrentTCB->xStateListItem);
    ICSR = 1U << 28;
    unmask();
    taskDISABLE_INTERRUPTS();
}

static void block(struct list *waiters, uint32_t ticks)
{
    if (waiters) {
        move_to(waiters, &pxCurrentTCB->xEventListItem);
    }
    pxCurrentTCB->xStateListItem.xItemValue = xTickCount + ticks;
    leave_cpu(ticks == portMAX_DELAY ? &xSuspendedTaskList : &xDelayedTaskList1);
}

__attribute__((used)) void vTaskSwitchContext(void)
{
    struct list *list = &pxReadyTasksLists[PRIORITIES - 1];
    while (list->uxNumberOfItems == 0) {
        list--;
    }
    pxCurrentTCB = list->xListEnd.pxNext->pvOwner;
}

/* There is no task to save at the first switch. */
__attribute__((naked)) void PendSV_Handler(void)
{
    __asm volatile("cpsid i\n ldr r3, =pxCurrentTCB\n ldr r2, [r3]\n cbz r2, 1f\n"
                   "mrs r0, psp\n stmdb r0!, {r4-r11}\n str r0, [r2]\n"
                   "1: bl vTaskSwitchContext\n ldr r3, =pxCurrentTCB\n ldr r2, [r3]\n"
                   "ldr r0, [r2]\n ldmia r0!, {r4-r11}\n msr psp, r0\n"
                   "mvn lr, #2\n cpsie i\n bx lr\n .ltorg");
}

void SysTick_Handler(void)
{
    taskDISABLE_INTERRUPTS();
    xTickCount++;
    struct item *item = xDelayedTaskList1.xListEnd.pxNext;
    for (uint32_t left = xDelayedTaskList1.uxNumberOfItems; left > 0; left--) {
        struct item *next = item->pxNext;
        if (item->xItemValue == xTickCount) {
            make_ready(item->pvOwner);
        }
        item = next;
    }
    unmask();
}

__attribute__((noinline)) void *pvPortMalloc(size_t bytes)
{
    bytes = (bytes + 7) & ~7U;
    if (bytes > xFreeBytesRemaining) {
        return NULL;
    }
    xFreeBytesRemaining -= bytes;
    return (char *)ucHeap + sizeof ucHeap - xFreeBytesRemaining - bytes;
}

static void prvTaskExitError(void)
{
    configASSERT(0);
}

/* A guard below each stack lets a test overflow it without harm. */
int xTaskCreate(void (*function)(void *), const char *name, uint16_t words, void *argument,
                uint32_t priority, TaskHandle_t *handle)
{
    struct task *task = pvPortMalloc(sizeof *task + 32);
    uint32_t *stack = pvPortMalloc(4U * words);
    if (!task || !stack) {
        return 0;
    }
    uint32_t *frame = (uint32_t *)((uintptr_t)&stack[words - 1] & ~7U) - 16;
    frame[8] = (uint32_t)argument;
    frame[13] = (uint32_t)prvTaskExitError;
    frame[14] = (uint32_t)function & ~1U;
    frame[15] = 0x01000000;
    *task =
        (struct task){frame, .uxPriority = priority, .pxStack = stack, .uxBasePriority = priority};
    task->xStateListItem.pvOwner = task->xEventListItem.pvOwner = task;
    memcpy(task->pcTaskName, name, strlen(name));
    taskDISABLE_INTERRUPTS();
    uxCurrentNumberOfTasks++;
    make_ready(task);
    if (handle) {
        *handle = task;
    }
    unmask();
    return 1;
}

static void prvIdleTask(void *unused)
{
    for (;;) {
        __asm volatile("wfi");
    }
}

void vTaskStartScheduler(void)
{
    xTaskCreate(prvIdleTask, "IDLE", 40, NULL, 0, NULL);
    SHPR3 = 0xE0E00000;
    SYSTICK[1] = 16000 - 1; /* a millisecond, at the clock that the chip starts with */
    SYSTICK[0] = 7;
    ICSR = 1U << 28;
    for (;;) {
    }
}

void vTaskDelay(uint32_t ticks)
{
    taskDISABLE_INTERRUPTS();
    block(NULL, ticks);
    unmask();
}

int xTaskAbortDelay(TaskHandle_t task)
{
    taskDISABLE_INTERRUPTS();
    make_ready(task);
    unmask();
    return 1;
}

void vTaskSuspend(TaskHandle_t only_itself)
{
    taskDISABLE_INTERRUPTS();
    leave_cpu(&xSuspendedTaskList);
}

void vTaskDelete(TaskHandle_t only_itself)
{
    taskDISABLE_INTERRUPTS();
    leave_cpu(&xTasksWaitingTermination);
}

int xTaskNotify(TaskHandle_t task)
{
    taskDISABLE_INTERRUPTS();
    task->ulNotifiedValue++;
    if (task->ucNotifyState == 1) {
        make_ready(task);
    }
    unmask();
    return 1;
}

uint32_t ulTaskNotifyTake(int clears, uint32_t ticks)
{
    taskDISABLE_INTERRUPTS();
    if (pxCurrentTCB->ulNotifiedValue == 0) {
        pxCurrentTCB->ucNotifyState = 1;
        block(NULL, ticks);
    }
    uint32_t value = pxCurrentTCB->ulNotifiedValue;
    pxCurrentTCB->ulNotifiedValue = pxCurrentTCB->ucNotifyState = 0;
    unmask();
    return value;
}

QueueHandle_t xQueueGenericCreate(uint32_t length, uint32_t item_bytes)
{
    struct queue *queue = pvPortMalloc(sizeof *queue + length * item_bytes);
    if (queue) {
        *queue = (struct queue){(char *)(queue + 1), .uxLength = length, .uxItemSize = item_bytes};
        clear(&queue->xTasksWaitingToSend);
        clear(&queue->xTasksWaitingToReceive);
    }
    return queue;
}

QueueHandle_t xQueueCreateMutex(void)
{
    struct queue *mutex = xQueueGenericCreate(1, 0);
    mutex->pcHead = NULL;
    mutex->uxMessagesWaiting = 1;
    return mutex;
}

void vQueueAddToRegistry(QueueHandle_t queue, const char *name)
{
    xQueueRegistry[0].name = name;
    xQueueRegistry[0].queue = queue;
}

static void set_priority(struct task *task, uint32_t priority)
{
    int is_ready = task->xStateListItem.pxContainer == &pxReadyTasksLists[task->uxPriority];
    task->uxPriority = priority;
    if (is_ready) {
        move_to(&pxReadyTasksLists[priority], &task->xStateListItem);
    }
}

static void wake_first(struct list *waiters)
{
    if (waiters->uxNumberOfItems > 0) {
        make_ready(waiters->xListEnd.pxNext->pvOwner);
    }
}

static int put(struct queue *queue, const void *item, uint32_t ticks)
{
    configASSERT(queue);
    taskDISABLE_INTERRUPTS();
    if (queue->uxMessagesWaiting == queue->uxLength && ticks > 0) {
        block(&queue->xTasksWaitingToSend, ticks);
    }
    int has_room = queue->uxMessagesWaiting < queue->uxLength;
    if (has_room && item) {
        uint32_t slot = (queue->read_index + queue->uxMessagesWaiting) % queue->uxLength;
        memcpy(queue->pcHead + slot * queue->uxItemSize, item, queue->uxItemSize);
    }
    if (has_room && queue->xMutexHolder) {
        set_priority(queue->xMutexHolder, queue->xMutexHolder->uxBasePriority);
        queue->xMutexHolder = NULL;
    }
    if (has_room) {
        queue->uxMessagesWaiting++;
        wake_first(&queue->xTasksWaitingToReceive);
    }
    unmask();
    return has_room;
}

int xQueueGenericSend(QueueHandle_t queue, const void *item, uint32_t ticks)
{
    return put(queue, item, ticks);
}

int xQueueGenericSendFromISR(QueueHandle_t queue, const void *item)
{
    return put(queue, item, 0);
}

int xQueueReceive(QueueHandle_t queue, void *item, uint32_t ticks)
{
    taskDISABLE_INTERRUPTS();
    if (queue->uxMessagesWaiting == 0 && ticks > 0) {
        if (queue->xMutexHolder && queue->xMutexHolder->uxPriority < pxCurrentTCB->uxPriority) {
            set_priority(queue->xMutexHolder, pxCurrentTCB->uxPriority);
        }
        block(&queue->xTasksWaitingToReceive, ticks);
    }
    int has_item = queue->uxMessagesWaiting > 0;
    if (has_item && item) {
        uint32_t slot = queue->read_index++ % queue->uxLength;
        memcpy(item, queue->pcHead + slot * queue->uxItemSize, queue->uxItemSize);
    }
    if (has_item) {
        queue->uxMessagesWaiting--;
        queue->xMutexHolder = queue->pcHead ? NULL : pxCurrentTCB;
        wake_first(&queue->xTasksWaitingToSend);
    }
    unmask();
    return has_item;
}

static void prvTimerTask(void *argument)
{
    for (struct timer *timer = argument;; timer->pxCallbackFunction(timer)) {
        taskDISABLE_INTERRUPTS();
        block(NULL, timer->xTimerPeriodInTicks);
        unmask();
    }
}

TimerHandle_t xTimerCreate(const char *name, uint32_t ticks, int reloads, void *id,
                           void (*callback)(TimerHandle_t))
{
    struct timer *timer = pvPortMalloc(sizeof *timer);
    *timer = (struct timer){name, .xTimerPeriodInTicks = ticks, .pxCallbackFunction = callback};
    xTaskCreate(prvTimerTask, "Tmr Svc", 64, timer, PRIORITIES - 1, NULL);
    return timer;
}
