/* A small kernel of our own that has FreeRTOS's names and structures, and just enough of its
 * behaviour for the tests. */
#ifndef MINI_H
#define MINI_H

#include <stddef.h>
#include <stdint.h>

#define portMAX_DELAY UINT32_MAX

#define taskDISABLE_INTERRUPTS() __asm volatile("msr basepri, %0\nisb" : : "r"(5 << 5) : "memory")
#define configASSERT(condition)                                                                    \
    if (!(condition)) {                                                                            \
        taskDISABLE_INTERRUPTS();                                                                  \
        for (;;) {                                                                                 \
        }                                                                                          \
    }

typedef struct task *TaskHandle_t;
typedef struct queue *QueueHandle_t, *SemaphoreHandle_t;
typedef struct timer *TimerHandle_t;

int xTaskCreate(void (*function)(void *), const char *name, uint16_t words, void *argument,
                uint32_t priority, TaskHandle_t *handle);
void vTaskStartScheduler(void);
void vTaskDelay(uint32_t ticks);
int xTaskAbortDelay(TaskHandle_t task);
void vTaskSuspend(TaskHandle_t only_itself);
void vTaskDelete(TaskHandle_t only_itself);
int xTaskNotify(TaskHandle_t task);
uint32_t ulTaskNotifyTake(int clears, uint32_t ticks);

QueueHandle_t xQueueGenericCreate(uint32_t length, uint32_t item_bytes);
QueueHandle_t xQueueCreateMutex(void);
void vQueueAddToRegistry(QueueHandle_t queue, const char *name);
int xQueueGenericSend(QueueHandle_t queue, const void *item, uint32_t ticks);
int xQueueGenericSendFromISR(QueueHandle_t queue, const void *item);
int xQueueReceive(QueueHandle_t queue, void *item, uint32_t ticks);

#define xTaskNotifyGive(task)                   xTaskNotify(task)
#define xQueueCreate(length, item_bytes)        xQueueGenericCreate(length, item_bytes)
#define xQueueSend(queue, item, ticks)          xQueueGenericSend(queue, item, ticks)
#define xSemaphoreCreateBinary()                xQueueGenericCreate(1, 0)
#define xSemaphoreCreateMutex()                 xQueueCreateMutex()
#define xSemaphoreTake(semaphore, ticks)        xQueueReceive(semaphore, NULL, ticks)
#define xSemaphoreGive(semaphore)               xQueueGenericSend(semaphore, NULL, 0)
#define xSemaphoreGiveFromISR(semaphore, woken) xQueueGenericSendFromISR(semaphore, NULL)

/* There can be one, and it is periodic. */
TimerHandle_t xTimerCreate(const char *name, uint32_t ticks, int reloads, void *id,
                           void (*callback)(TimerHandle_t));
#define xTimerStart(timer, ticks) (void)(timer)

void *pvPortMalloc(size_t bytes);

#endif
