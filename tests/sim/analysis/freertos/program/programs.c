/* Programs for a kernel with FreeRTOS's interface. A test chooses one by its entry, and the macro
 * FAULT, 1 or 0, chooses between a fault and its correct twin. */
#include "mini.h"

#ifndef FAULT
#define FAULT 0
#endif

#define WORDS    100
#define NVIC_EN0 (*(volatile uint32_t *)0xE000E100)
#define NVIC_SET (*(volatile uint32_t *)0xE000E200)
#define NVIC_PRI (*(volatile uint8_t *)0xE000E400)

QueueHandle_t Samples;
SemaphoreHandle_t First, Second, Poked, Never;
TaskHandle_t Logger, Caller;
volatile uint32_t Count, Blinks;

static void work(uint32_t turns)
{
    for (volatile uint32_t turn = 0; turn < turns; turn++) {
    }
}

static void Spin(void *unused)
{
    for (;;) {
        Count++;
    }
}

static void Produce(void *second_queue)
{
    for (uint32_t item = 0;; item++) {
        vTaskDelay(10);
        xQueueSend(Samples, &item, 0);
        xQueueSend(second_queue, &item, 0);
    }
}

static void Consume(void *unused)
{
    for (uint32_t item;;) {
        xQueueReceive(Samples, &item, portMAX_DELAY);
        xTaskNotifyGive(Logger);
    }
}

static void Log(void *unused)
{
    for (;;) {
        Count += ulTaskNotifyTake(1, portMAX_DELAY);
    }
}

static void Suspend(void *unused)
{
    vTaskSuspend(NULL);
}

static void Quit(void *unused)
{
    if (!FAULT) {
        vTaskDelete(NULL);
    }
}

static void Blink(TimerHandle_t timer)
{
    Blinks++;
}

void pipeline(void)
{
    QueueHandle_t unread = xQueueCreate(3, sizeof(uint32_t));
    vQueueAddToRegistry(unread, "Unread");
    Samples = xQueueCreate(4, sizeof(uint32_t));
    xTaskCreate(Produce, "Sensor", WORDS, unread, 3, NULL);
    xTaskCreate(Consume, "Filter 1", WORDS + 1, NULL, 2, NULL);
    xTaskCreate(Log, "Log", WORDS, NULL, 1, &Logger);
    xTaskCreate(Suspend, "Spare", WORDS, NULL, 1, NULL);
    xTaskCreate(Quit, "Once", WORDS, NULL, 1, NULL);
    xTimerStart(xTimerCreate("Blinker", 25, 1, NULL, Blink), 0);
    vTaskStartScheduler();
}

static void TakeBoth(void *is_reversed)
{
    for (;;) {
        xSemaphoreTake(is_reversed ? Second : First, portMAX_DELAY);
        vTaskDelay(1);
        if (xSemaphoreTake(is_reversed ? First : Second, FAULT ? portMAX_DELAY : 500)) {
            xSemaphoreGive(is_reversed ? First : Second);
        }
        xSemaphoreGive(is_reversed ? Second : First);
    }
}

void lock_order(void)
{
    First = xSemaphoreCreateMutex();
    Second = xSemaphoreCreateMutex();
    xTaskCreate(TakeBoth, "Left", WORDS, NULL, 2, NULL);
    xTaskCreate(TakeBoth, "Right", WORDS, &Second, 2, NULL);
    xTaskCreate(Spin, "Busy", WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}

static void Answer(void *goes_first)
{
    for (;; vTaskDelay(1)) {
        xSemaphoreTake(goes_first ? First : Second, portMAX_DELAY);
        xSemaphoreGive(goes_first ? Second : First);
    }
}

void handshake(void)
{
    First = xSemaphoreCreateBinary();
    Second = xSemaphoreCreateBinary();
    if (!FAULT) {
        xSemaphoreGive(First);
    }
    xTaskCreate(Answer, "Ping", WORDS, &First, 1, NULL);
    xTaskCreate(Answer, "Pong", WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}

static void Rescue(void *semaphore)
{
    for (;;) {
        vTaskDelay(500);
        if (semaphore) {
            xSemaphoreGive(semaphore);
        }
    }
}

/* The third task goes on running, and in the correct twin it has been given a handle. */
void bystander(void)
{
    First = xSemaphoreCreateBinary();
    Second = xSemaphoreCreateBinary();
    xTaskCreate(Answer, "Ping", WORDS, "first", 1, NULL);
    xTaskCreate(Answer, "Pong", WORDS, NULL, 1, NULL);
    xTaskCreate(Rescue, "Third", WORDS, FAULT ? NULL : First, 1, NULL);
    vTaskStartScheduler();
}

static void Echo(void *goes_first)
{
    for (;; vTaskDelay(1)) {
        if (goes_first && !FAULT) {
            xTaskNotifyGive(Logger);
        }
        ulTaskNotifyTake(1, portMAX_DELAY);
        if (!goes_first) {
            xTaskNotifyGive(Caller);
        } else if (FAULT) {
            xTaskNotifyGive(Logger);
        }
    }
}

void notified(void)
{
    xTaskCreate(Echo, "Call", WORDS, "first", 1, &Caller);
    xTaskCreate(Echo, "Response", WORDS, NULL, 1, &Logger);
    xTaskCreate(Rescue, "Third", WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}

static void Guard(void *keeps_it)
{
    for (;; vTaskDelay(5)) {
        xSemaphoreTake(First, portMAX_DELAY);
        while (keeps_it) {
            vTaskDelay(FAULT ? 1000 : 200);
            keeps_it = FAULT ? keeps_it : NULL;
        }
        xSemaphoreGive(First);
    }
}

/* A binary semaphore starts empty, and a mutex free. */
void shut_lock(void)
{
    First = FAULT ? xSemaphoreCreateBinary() : xSemaphoreCreateMutex();
    xTaskCreate(Guard, "Lonely", WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}

/* In the twin, the holder lets go after the run has ended. */
void kept_lock(void)
{
    First = xSemaphoreCreateMutex();
    xTaskCreate(Guard, "Keeper", WORDS, "keeps", 2, NULL);
    xTaskCreate(Guard, "Waiter", WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}

static void Dawdle(TimerHandle_t timer)
{
    xSemaphoreTake(Never, FAULT ? 3 : 0);
}

void slow_callback(void)
{
    Never = xSemaphoreCreateBinary();
    xTimerStart(xTimerCreate("Dawdler", 25, 1, NULL, Dawdle), 0);
    vTaskStartScheduler();
}

static void Hold(void *delay)
{
    if (delay) {
        vTaskDelay(1);
    }
    xSemaphoreTake(First, portMAX_DELAY);
    work(10000);
    xSemaphoreGive(First);
    vTaskDelete(NULL);
}

static void Meddle(void *unused)
{
    vTaskDelay(1);
    work(40000);
    vTaskDelete(NULL);
}

void inversion(void)
{
    First = FAULT ? xSemaphoreCreateBinary() : xSemaphoreCreateMutex();
    if (FAULT) {
        xSemaphoreGive(First);
    }
    xTaskCreate(Hold, "Low", WORDS, NULL, 1, NULL);
    xTaskCreate(Meddle, "Middle", WORDS, NULL, 2, NULL);
    xTaskCreate(Hold, "High", WORDS, &First, 3, NULL);
    vTaskStartScheduler();
}

static void Nap(void *unused)
{
    for (;; Blinks++) {
        vTaskDelay(5);
    }
}

void hog(void)
{
    xTaskCreate(Spin, "Hog", WORDS, NULL, 2, NULL);
    xTaskCreate(Nap, "Meek", WORDS, NULL, FAULT ? 1 : 3, NULL);
    vTaskStartScheduler();
}

/* 8 bytes that the kernel leaves, these, and the 64 of a switch make 400. */
__attribute__((naked)) static void Dig(void *unused)
{
    __asm volatile("sub sp, #328\n 1: b 1b");
}

void deep(void)
{
    xTaskCreate(Dig, "Digger", WORDS - 2 * FAULT, NULL, 1, NULL);
    xTaskCreate(Nap, "Napper", WORDS, NULL, 2, NULL);
    vTaskStartScheduler();
}

void GPIOPortA_Handler(void)
{
    if (Never) {
        xSemaphoreTake(Never, 10);
    }
    xSemaphoreGiveFromISR(Poked, NULL);
}

static void Poke(void *unused)
{
    for (;; vTaskDelay(5)) {
        NVIC_EN0 = NVIC_SET = 1;
        Count += xSemaphoreTake(Poked, portMAX_DELAY);
    }
}

static void start_poking(uint8_t priority)
{
    NVIC_PRI = (uint8_t)(priority << 5);
    Poked = xSemaphoreCreateBinary();
    xTaskCreate(Poke, "Poker", WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}

void urgent(void)
{
    start_poking(FAULT ? 4 : 5);
}

void handler_waits(void)
{
    Never = FAULT ? xSemaphoreCreateBinary() : NULL;
    start_poking(6);
}

void returns(void)
{
    xTaskCreate(Quit, "Once", WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}

void asserts(void)
{
    Samples = FAULT ? NULL : xQueueCreate(4, sizeof(uint32_t));
    xTaskCreate(Produce, "Sensor", WORDS, xQueueCreate(4, sizeof(uint32_t)), 1, NULL);
    vTaskStartScheduler();
}

static void NapInSection(void *unused)
{
    for (;;) {
        if (FAULT) {
            taskDISABLE_INTERRUPTS();
        }
        vTaskDelay(9);
    }
}

void critical(void)
{
    xTaskCreate(NapInSection, "Careless", WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}

static void TakeSysTick(void *unused)
{
    vTaskDelay(3);
    *(volatile uint32_t *)0xE000E010 = FAULT ? 5 : 7;
    Nap(NULL);
}

void tickless(void)
{
    xTaskCreate(TakeSysTick, "Borrower", WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}

static void Supervise(void *unused)
{
    for (;;) {
        vTaskDelay(500);
        xTaskAbortDelay(FAULT ? Caller : Logger);
    }
}

/* In the twin, it is one of the deadlocked tasks that the supervisor would release. */
void supervised(void)
{
    First = xSemaphoreCreateBinary();
    Second = xSemaphoreCreateBinary();
    xTaskCreate(Answer, "Ping", WORDS, "first", 1, &Logger);
    xTaskCreate(Answer, "Pong", WORDS, NULL, 1, NULL);
    xTaskCreate(Supervise, "Supervisor", WORDS, NULL, 1, &Caller);
    vTaskStartScheduler();
}

static void GiveFirst(void *unused)
{
    if (!FAULT) {
        xSemaphoreTake(First, portMAX_DELAY);
    }
    xSemaphoreGive(First);
    Nap(NULL);
}

static void KeepFirst(void *unused)
{
    xSemaphoreTake(First, portMAX_DELAY);
    vTaskDelay(5);
    xSemaphoreGive(First);
    Nap(NULL);
}

void stranger(void)
{
    First = xSemaphoreCreateMutex();
    xTaskCreate(KeepFirst, "Owner", WORDS, NULL, 2, NULL);
    xTaskCreate(GiveFirst, "Stranger", WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}

void early(void)
{
    xTaskCreate(Nap, "Napper", WORDS, NULL, 1, NULL);
    xSemaphoreTake(xSemaphoreCreateBinary(), FAULT ? 7 : 0);
    vTaskStartScheduler();
}

/* The twin starts the scheduler after the run has ended. */
void late(void)
{
    xTaskCreate(Nap, "Napper", WORDS, NULL, 1, NULL);
    for (Count = 0; Count < 1000000; Count += !FAULT) {
        Blinks++;
        if (FAULT) {
            __asm volatile("wfi");
        }
    }
    vTaskStartScheduler();
}

void greedy(void)
{
    xTaskCreate(Nap, "Napper", FAULT ? 9000 : WORDS, NULL, 1, NULL);
    vTaskStartScheduler();
}
